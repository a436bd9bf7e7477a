# Base graphics.

inks <- function(count) rep_len(grDevices::palette.colors(8, "Okabe-Ito")[-5], count)

# Calls draw(part, title) for each. A page holds nine at most.
in_panels <- function(parts, draw) {
  if (length(parts) > 1) {
    before <- graphics::par(mfrow = grDevices::n2mfrow(min(length(parts), 9)), mar = c(4, 4, 2, 1))
    on.exit(graphics::par(before))
    was_asking <- grDevices::devAskNewPage(length(parts) > 9 && grDevices::dev.interactive())
    on.exit(grDevices::devAskNewPage(was_asking), add = TRUE)
  }
  Map(draw, parts, names(parts))
}

split_in_order <- function(rows, keys) split(rows, factor(keys, unique(keys)))

# The user's arguments take the place of ours.
plot_with <- function(ours, ...) do.call(graphics::plot, utils::modifyList(ours, list(...)))

plot.salvage_estimates <- function(x, ...) {
  in_panels(split_in_order(x$estimates, x$estimates$h), function(rows, title) {
    at <- seq_len(nrow(rows))
    plot_with(list(
      x = at, y = rows$estimate, pch = 19, col = inks(nrow(rows)), xaxt = "n", main = title,
      xlim = c(0.5, nrow(rows) + 0.5),
      ylim = range(rows[c("estimate", "lower", "upper")], na.rm = TRUE),
      xlab = "estimator", ylab = "estimate, with its 95% interval"
    ), ...)
    graphics::segments(at, rows$lower, at, rows$upper, col = inks(nrow(rows)))
    graphics::axis(1, at, rows$estimator)
  })
  invisible(x)
}

# Against n where cells differ in that alone, and otherwise against the cell.
plot.salvage_study <- function(x, ...) {
  rows <- x$results
  in_panels(split_in_order(rows, paste0(rows$experiment, ": ", rows$h)), function(rows, title) {
    lines <- split_in_order(rows, rows$estimator)
    along <- if (anyDuplicated(lines[[1]]$n) > 0) "cell" else "n"
    shown <- if (any(is.finite(rows$mse))) "mse" else "variance"
    y <- rows[[shown]]
    plot_with(list(
      x = range(rows[[along]]), y = if (any(is.finite(y))) range(y, finite = TRUE) else 0:1,
      type = "n", main = title, xlab = along, ylab = shown,
      log = if (isTRUE(all(y > 0))) "y" else ""
    ), ...)
    for (k in seq_along(lines)) {
      graphics::lines(lines[[k]][c(along, shown)], type = "o", pch = k, col = inks(k)[k])
    }
    graphics::legend(
      "topright", names(lines), pch = seq_along(lines), col = inks(length(lines)), bty = "n"
    )
  })
  invisible(x)
}

# In one dimension w against the point, and in more the first two coordinates.
plot.salvage_proposals <- function(x, ...) {
  rows <- as.data.frame(x)[seq_len(min(nrow(x), 5000)), ]
  middle <- function(values) sort(values)[ceiling(length(values) * c(0.01, 0.99))]
  plot_with(list(
    x = rows[[1]], y = rows[[2]], xlab = names(rows)[1], ylab = names(rows)[2],
    xlim = middle(rows[[1]]), ylim = if (names(rows)[2] == "w") 0:1 else middle(rows[[2]]),
    pch = ifelse(rows$accepted, 20, 4), col = inks(7)[ifelse(rows$accepted, 5, 6)]
  ), ...)
  graphics::legend(
    "bottomright", c("accepted", "rejected"), pch = c(20, 4), col = inks(7)[5:6], bg = "white"
  )
  invisible(x)
}

plot.salvage_bound <- function(x, ...) {
  if (x$status != "finite") fail("there is no bound to plot", x$message, "invalid")
  accepted <- ceiling(2000 * max(x$acceptance, 0, na.rm = TRUE))
  plot(quietly(draw(c(attr(x, "fields"), as_extent(max(accepted, 1), 1, NULL)), TRUE)), ...)
  invisible(x)
}

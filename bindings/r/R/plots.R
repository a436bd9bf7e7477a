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
      xlab = "estimator", ylab = "95% interval"
    ), ...)
    graphics::segments(at, rows$lower, at, rows$upper, col = inks(nrow(rows)))
    graphics::axis(1, at, rows$estimator)
  })
  invisible(x)
}

# The column that tells an experiment's cells apart, beside n.
axis_of <- function(rows) {
  params <- names(rows)[seq(match("n", names(rows)), match("h", names(rows)) - 1)][-1]
  varied <- Filter(function(name) length(unique(rows[[name]])) > 1, params)
  if (length(varied) == 0) "n" else if (length(varied) == 1) varied else "cell"
}

# There it hides nothing. `panel` is drawn here, once the margin has been widened.
with_legend_beside <- function(panel, labels, ...) {
  inches <- min(max(graphics::strwidth(labels, "inches")) + 0.7, 0.35 * graphics::par("fin")[1])
  before <- graphics::par(mar = replace(graphics::par("mar"), 4, inches / graphics::par("csi")))
  on.exit(graphics::par(before))
  force(panel)
  corner <- c(graphics::grconvertX(1, "npc"), graphics::grconvertY(1, "npc"))
  graphics::legend(corner[1], corner[2], labels, bty = "n", xpd = NA, ...)
}

# A line for each estimator and each of `sizes`. Cells have no order, so they get no lines.
plot_errors <- function(rows, title, along, estimators, sizes, ...) {
  shown <- if (any(is.finite(rows$mse))) "mse" else "variance"
  y <- rows[[shown]]
  plot_with(list(
    x = range(rows[[along]]), y = if (any(is.finite(y))) range(y, finite = TRUE) else 0:1,
    type = "n", main = title, xlab = along, ylab = shown,
    log = if (isTRUE(all(y > 0))) "y" else "", xaxt = if (along == "cell") "n" else "s"
  ), ...)
  if (along == "cell") graphics::axis(1, unique(rows$cell))
  for (line in split_in_order(rows, paste(rows$estimator, match(rows$n, sizes)))) {
    k <- match(line$estimator[1], estimators)
    graphics::lines(
      line[order(line[[along]]), c(along, shown)], type = if (along == "cell") "p" else "o",
      pch = k, col = inks(k)[k], lty = match(line$n[1], sizes, nomatch = 1)
    )
  }
}

plot.salvage_study <- function(x, ...) {
  rows <- x$results
  in_panels(split_in_order(rows, paste0(rows$experiment, ": ", rows$h)), function(rows, title) {
    along <- axis_of(rows)
    estimators <- unique(rows$estimator)
    sizes <- if (along %in% c("n", "cell")) numeric() else unique(rows$n)
    with_legend_beside(
      plot_errors(rows, title, along, estimators, sizes, ...),
      c(estimators, sprintf("n = %.0f", sizes)), pch = c(seq_along(estimators), NA * sizes),
      lty = c(rep(0, length(estimators)), seq_along(sizes)),
      col = c(inks(length(estimators)), rep("grey40", length(sizes)))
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
    "bottomright", c("accepted", "rejected"), pch = c(20, 4), col = inks(7)[5:6],
    inset = c(0, 1), horiz = TRUE, bty = "n", xpd = NA
  )
  invisible(x)
}

plot.salvage_bound <- function(x, ...) {
  if (x$status != "finite") fail("there is no bound to plot", x$message, "invalid")
  accepted <- ceiling(2000 * max(x$acceptance, 0, na.rm = TRUE))
  plot(quietly(draw(c(attr(x, "fields"), as_extent(max(accepted, 1), 1, NULL)), TRUE)), ...)
  invisible(x)
}

# `fields` are those of the request, from which plots and weighted draws are made.
new_result <- function(answer, class, fields = NULL) {
  seed <- answer[["seed"]]
  if (!is.null(seed) && as.double(seed) < 2^53) answer$seed <- as.double(seed)
  structure(
    answer[names(answer) != "text"],
    text = answer$text, fields = fields, class = c(class, "salvage_result")
  )
}

new_estimates <- function(answer, fields) {
  for (name in intersect(c("estimates", "quantiles", "weights"), names(answer))) {
    answer[[name]] <- list2DF(answer[[name]])
  }
  new_result(answer, "salvage_estimates", fields)
}

print.salvage_result <- function(x, ...) {
  cat(attr(x, "text"))
  invisible(x)
}

as.data.frame.salvage_bound <- function(x, ...) {
  list2DF(x[c("status", "proposal", "log_bound", "bound", "acceptance", "certified", "message")])
}

as.data.frame.salvage_estimates <- function(x, ...) x$estimates

as.data.frame.salvage_study <- function(x, ...) x$results

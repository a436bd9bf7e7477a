# Draws with their recycled weights, in the format of the posterior package.
# nolint start: object_name_linter, object_length_linter. It does not know posterior's generics.

as_draws_df.salvage_proposals <- function(x, estimator = NULL, ...) {
  as_draws_df.salvage_estimates(quietly(sv_recycle(as.data.frame(x), progress = FALSE)), estimator)
}

# Data that only an h has used are refused without it.
draw_again <- function(fields) {
  tryCatch(draw(fields, TRUE), salvage_input_error = function(error) {
    draw(fields[setdiff(names(fields), c("table", "file"))], TRUE)
  })
}

as_draws_df.salvage_estimates <- function(x, estimator = NULL, ...) {
  fields <- attr(x, "fields")
  if (!is.null(fields[["target"]])) {
    return(as_draws_df.salvage_proposals(quietly(draw_again(fields)), estimator))
  }
  if (is.null(fields[["given"]])) fail("the log is a file", "read it, and recycle the data frame")
  fields$estimators <- if (!is.null(estimator)) estimator else if (is.na(x$n)) "snis" else "rb"
  fields$weights <- TRUE
  weights <- quietly(recycle(fields))$weights[[fields$estimators[1]]]
  if (any(weights < 0)) {
    fail(paste("some weights of", estimator, "are negative"), 'give estimator = "rb"', "invalid")
  }
  roles <- c("w", "log_w", "accepted", "u")
  named <- Map(function(role, given) if (is_string(given)) given else if (is.null(given)) role,
               roles, fields[roles])
  columns <- Filter(is_numbers, fields$given[setdiff(names(fields$given), unlist(named))])
  draws <- posterior::as_draws_df(list2DF(lapply(columns, function(x) as.double(x)[weights > 0])))
  posterior::weight_draws(draws, weights[weights > 0])
}

as_draws.salvage_proposals <- as_draws_df.salvage_proposals

as_draws.salvage_estimates <- as_draws_df.salvage_estimates

# nolint end

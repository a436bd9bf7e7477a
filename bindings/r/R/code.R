# A user's functions, as the library calls them.

log_density <- function(fn, dim = NULL, lower = NULL, upper = NULL, log_integral = NULL,
                        quantile = NULL) {
  if (!is.function(fn)) wrong_type("fn", fn, "a vectorised function")
  if (!is.null(quantile) && !is.function(quantile)) wrong_type("quantile=", quantile, "a function")
  if (length(log_integral) > 1) wrong_type("log_integral=", log_integral, "one number")
  structure(
    list(
      fn = fn, dim = if (!is.null(dim)) as_whole("dim=", dim),
      lower = as_numbers("lower=", lower), upper = as_numbers("upper=", upper),
      log_integral = as_numbers("log_integral=", log_integral), quantile = quantile
    ),
    class = "salvage_log_density"
  )
}

# In one dimension it gets a vector, unless `as_matrix`.
batch_function <- function(fn, name, as_matrix = FALSE) {
  force(fn)
  evaluate <- function(points, dimension, is_planning) {
    if (as_matrix || dimension > 1) points <- matrix(points, ncol = dimension, byrow = TRUE)
    # A search goes far out, where NaN and underflow are to be expected.
    values <- if (is_planning) suppressWarnings(fn(points)) else fn(points)
    if (!is_numbers(values)) wrong_type(paste("the result of", name), values, "numbers")
    if (length(values) != NROW(points)) not_vectorised(name, points, values)
    as.double(values)
  }
  structure(list(evaluate = evaluate, name = name), class = "salvage_function")
}

not_vectorised <- function(name, points, values) {
  fail(
    sprintf(
      "%s is not vectorised: given %d points, it returned a length of %.0f",
      name, NROW(points), length(values)
    ),
    if (is.matrix(points)) {
      "a point is a row: write x[, 1] and rowSums(), or wrap it as function(x) apply(x, 1, f)"
    } else {
      "use ifelse() and pmax() for if and max(), or wrap it in Vectorize()"
    }
  )
}

as_law <- function(name, law) {
  if (is.null(law) || is_string(law)) return(law)
  if (is.function(law)) {
    fail(
      paste(name, "is a function, which could be a density or its log"),
      "write log_density(fn), with a function that gives the log"
    )
  }
  if (!inherits(law, "salvage_log_density")) {
    wrong_type(name, law, 'a formula in a string, such as "normal(0, 1)", or a log_density()')
  }
  law$density <- batch_function(law$fn, name, !is.null(law$dim))
  if (!is.null(law$quantile)) {
    law$quantile <- batch_function(law$quantile, paste("the quantile function of", name))
  }
  structure(law, class = "salvage_law")
}

# A list of strings and functions, each with a name.
named_functions <- function(h) {
  if (is.null(h)) return(list())
  h <- if (is.function(h)) list(h) else as.list(h)
  if (length(h) == 0) fail("h= is empty", "give at least one function, or leave it out")
  labels <- if (is.null(names(h))) character(length(h)) else names(h)
  for (k in seq_along(h)) {
    if (!is_string(h[[k]]) && !is.function(h[[k]])) {
      wrong_type("an entry of h=", h[[k]], "a formula in a string, or a vectorised function")
    }
    if (!nzchar(labels[k])) labels[k] <- if (is.function(h[[k]])) paste0("h", k) else h[[k]]
  }
  names(h) <- make.unique(labels, "_")
  h
}

as_functions <- function(h) {
  h <- named_functions(h)
  for (k in which(vapply(h, is.function, logical(1)))) {
    h[[k]] <- batch_function(h[[k]], paste("the function", names(h)[k]))
  }
  h
}

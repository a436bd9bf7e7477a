sv_recycle <- function(values, w = NULL, accepted = NULL, h = NULL, estimators = NULL,
                       quantiles = NULL, log_w = NULL, u = NULL, importance = FALSE,
                       acceptance_rate = NULL, weights = FALSE, let = NULL, progress = TRUE) {
  roles <- list(w = w, log_w = log_w, accepted = accepted, u = u)
  recycle(c(
    as_log(values, named_functions(h)),
    Map(function(x, name) if (is_string(x)) x else as_numbers(name, x),
        roles, paste0(names(roles), "=")),
    list(
      estimators = as_names("estimators=", estimators), let = as_definitions(let),
      quantiles = as_numbers("quantiles=", quantiles), weights = as_toggle("weights=", weights),
      importance = as_toggle("importance=", importance),
      acceptance_rate = as_formula_text("acceptance_rate=", acceptance_rate)
    )
  ), progress)
}

recycle <- function(fields, progress = FALSE) {
  new_estimates(checked(.Call(native_recycle, fields, new_caller(NULL, progress))), fields)
}

# The values of a function become a column.
as_log <- function(values, h) {
  called <- which(vapply(h, is.function, logical(1)))
  if (is_string(values)) {
    if (length(called) > 0) fail("h= has a function, and the log is a file", "read the file first")
    return(list(file = as_path("values", values), h = h))
  }
  columns <- columns_of(values)
  given <- columns
  for (k in called) {
    name <- paste0(names(h)[k], "(values)")
    columns[name] <- list(h[[k]](values))
    h[[k]] <- name
  }
  list(table = as_table(columns), h = h, given = given)
}

columns_of <- function(values) {
  if (is.matrix(values)) {
    if (is.null(colnames(values))) {
      colnames(values) <- if (ncol(values) == 1) "x" else paste0("x", seq_len(ncol(values)))
    }
    return(as.list(as.data.frame(values)))
  }
  if (!is.list(values)) return(list(x = values))
  if (!is_named(values)) fail("values has a column with no name", "write list(x2 = x^2)")
  as.list(values)
}

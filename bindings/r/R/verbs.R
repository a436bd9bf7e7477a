# sv_bound, sv_sample and sv_estimate.

as_problem <- function(target, proposal, data, let, starts, bound = NULL, log_bound = NULL) {
  if (is.null(target)) fail("the target is NULL", "give a formula in a string, or a log_density()")
  if (is.matrix(data)) data <- as.data.frame(data)
  if (!is.null(data) && !is_string(data) && !(is.list(data) && is_named(data))) {
    wrong_type("data=", data, "a data frame, or a list as in list(y = y)")
  }
  list(
    target = as_law("the target", target), proposal = as_law("the proposal", proposal),
    bound = as_formula_text("bound=", bound), log_bound = as_formula_text("log_bound=", log_bound),
    file = if (is_string(data)) as_path("data=", data),
    table = if (is.list(data)) as_table(data, "data=: ", !is.data.frame(data)),
    let = as_definitions(let), starts = as_starts(starts)
  )
}

as_starts <- function(starts) {
  if (is.data.frame(starts)) starts <- as.matrix(starts)
  if (is.matrix(starts)) starts <- split(starts, row(starts))
  lapply(without_nulls(if (is.list(starts)) starts else list(starts)), as_numbers, name = "starts=")
}

as_extent <- function(n, seed, max_proposals) {
  list(
    n = as_count("n", n), seed = as_count("seed=", seed),
    max_proposals = as_count("max_proposals=", max_proposals)
  )
}

sv_bound <- function(target, proposal = NULL, data = NULL, let = NULL, starts = NULL,
                     progress = TRUE) {
  problem <- as_problem(target, proposal, data, let, starts)
  found <- checked(.Call(native_bound, problem, new_caller(NULL, progress)))
  if (found$status != "finite") found$text <- paste0(found$text, found$message, "\n")
  found$parameters <- unlist(found$parameters)
  new_result(found, "salvage_bound", problem)
}

sv_sample <- function(target, n, proposal = NULL, data = NULL, seed = NULL, all = FALSE,
                      let = NULL, bound = NULL, log_bound = NULL, starts = NULL,
                      max_proposals = NULL, threads = NULL, progress = TRUE) {
  problem <- as_problem(target, proposal, data, let, starts, bound, log_bound)
  draw(c(problem, as_extent(n, seed, max_proposals)), as_toggle("all=", all), threads, progress)
}

draw <- function(fields, all, threads = NULL, progress = FALSE) {
  fields$all <- all
  columns <- checked(.Call(native_sample, fields, new_caller(threads, progress)))
  if (!all) return(if (length(columns) == 1) columns[[1]] else do.call(cbind, columns))
  columns$accepted <- columns$accepted > 0
  structure(list2DF(columns), class = c("salvage_proposals", "data.frame"))
}

sv_estimate <- function(target, n, h = NULL, estimators = NULL, quantiles = NULL, data = NULL,
                        seed = NULL, proposal = NULL, let = NULL, bound = NULL, log_bound = NULL,
                        starts = NULL, max_proposals = NULL, threads = NULL, progress = TRUE) {
  fields <- c(
    as_problem(target, proposal, data, let, starts, bound, log_bound),
    as_extent(n, seed, max_proposals),
    list(
      h = as_functions(h), estimators = as_names("estimators=", estimators),
      quantiles = as_numbers("quantiles=", quantiles)
    )
  )
  result <- checked(.Call(native_estimate, fields, new_caller(threads, progress)))
  fields$seed <- result$seed
  new_estimates(result, fields)
}

sv_run <- function(suite, replications = NULL, out = NULL, seed = NULL, precision = NULL,
                   threads = NULL, progress = TRUE) {
  if (!is_string(suite) && !(is.list(suite) && is_named(suite) && length(suite) > 0)) {
    wrong_type("the suite", suite, "a name, a path, or a list of a suite's keys")
  }
  if (length(precision) > 1) wrong_type("precision=", precision, "a share, such as 0.01")
  fields <- list(
    suite = if (is_string(suite)) path.expand(suite) else as_experiment(suite),
    replications = as_count("replications=", replications), seed = as_count("seed=", seed),
    precision = as_numbers("precision=", precision), out = as_path("out=", out)
  )
  study <- checked(.Call(native_run, fields, new_caller(threads, progress)))
  study$results <- list2DF(study$results)
  new_result(study, "salvage_study")
}

# The keys of a suite, or of one of its experiments.
as_experiment <- function(keys) {
  if (!is.list(keys)) wrong_type("an experiment", keys, "a list of its keys")
  keys <- without_nulls(keys)
  Map(as_key, keys, if (is.null(names(keys))) "" else names(keys))
}

as_key <- function(value, key) {
  switch(key,
    experiment = ,
    experiments = lapply(if (is_named(value)) list(value) else value, as_experiment),
    target = ,
    proposal = as_law(paste("the", key), value),
    h = as_functions(value),
    data = if (is.list(value)) as_data(value) else as_setting(value, key),
    let = as.list(as_definitions(value)),
    starts = as_setting(lapply(unname(as_starts(value)), as.list), key),
    estimators = as.list(as_names("estimators", value)),
    as_setting(value, key)
  )
}

# A table may have columns of text beside its data.
as_data <- function(columns) {
  lapply(Filter(is_numbers, as.list(columns)), function(x) {
    x <- as_numbers("data", x)
    if (length(x) == 1 && !is.data.frame(columns)) x else as.list(x)
  })
}

# Of the types that the library takes: lists, and vectors of length 1.
as_setting <- function(value, key) {
  if (is.list(value) || length(value) != 1 || !is.null(names(value))) {
    return(lapply(without_nulls(as.list(value)), as_setting, key = key))
  }
  if (!(is_string(value) || is_numbers(value)) || is.na(value)) {
    wrong_type(paste("the suite's", key), value, "text, numbers or a list, and no NA")
  }
  if (is.numeric(value)) as.double(value) else value
}

test_that("NA is an error that names the row", {
  refused <- function(call, row) {
    expect_error(call, paste0("row ", row, ":.* NA"), class = "salvage_input_error")
  }
  log <- log_of_a_sampler(10)
  for (column in names(log)) {
    broken <- log
    broken[4, column] <- NA
    refused(sv_recycle(broken), 4)
  }
  for (y in list(c(1, NA, 3), c(1L, NA, 3L), c(TRUE, NA, FALSE))) {
    refused(sv_sample("log_density(-sum((y - x)^2))", 5, data = data.frame(y)), 2)
  }
  expect_error(sv_run(list(target = "log_density(-sum((y - x)^2))", n = 5, h = "x",
                           data = data.frame(y = c(1, NA)))), "row 2", class = "salvage_error")
})

test_that("a refusal says why, in R's words", {
  refused <- function(call, says) {
    error <- expect_error(call, says, fixed = TRUE, class = "salvage_error")
    expect_false(grepl("--[a-z]", conditionMessage(error)))
  }
  sqrt_or_na <- function(x) x^0.5
  refused(sv_sample(dnorm, 5), "log_density(fn)")
  refused(sv_sample(quartic, 2.5), "2.5")
  refused(sv_sample(quartic, 5, seed = -1), "seed=")
  refused(sv_sample(quartic, 5, seed = NA_real_), "seed=")
  refused(sv_sample(quartic, 5, threads = 0), "threads=")
  refused(sv_sample("normal(0, 1)", 500, "cauchy(0, 1)", bound = 1), "bound=")
  refused(sv_sample(log_density(function(x) -sum(x^2), 2), 5), "not vectorised")
  refused(sv_sample(log_density(function(x) -x^2 - max(abs(x))), 5), "not vectorised")
  refused(sv_sample(log_density(function(x) log(x) - x), 5), "NA or not a number")
  refused(sv_estimate(quartic, 50, function(x) "a"), "class character")
  refused(sv_estimate(quartic, 50, sqrt_or_na), "ifelse(")
  refused(sv_recycle(factor(3:4), c(0.5, 0.5), 0:1), "class factor")
  refused(sv_recycle(1:3, c(0.5, 0.5), c(0, 1, 1)), "w has 2 values")
  refused(sv_recycle(1:2, c(0.5, 2)), "importance=TRUE")
  expect_error(sv_sample("cauchy(0, 1)", 5, "normal(0, 1)"), class = "salvage_invalid_error")
  expect_error(sv_run("gamma", 10, "/dev/null/out"), class = "salvage_run_error")
})

test_that("a doubt is a warning, which a handler may leave by", {
  expect_warning(sv_estimate("cauchy(0, 1)", 1000, seed = 1), "heavy-tail",
                 class = "salvage_warning")
  expect_s3_class(tryCatch(sv_sample(normal, 10), warning = identity), "salvage_warning")
})

test_that("an error in the user's function comes back as itself, and unwinds", {
  own <- errorCondition("mine", class = "own")
  for (call in list(
    function(f) sv_sample(log_density(f), 1e6),
    function(f) sv_estimate(quartic, 1e6, f),
    function(f) sv_run(list(target = quartic, n = 10, h = f), 1e5, threads = 4),
    function(f) sv_estimate(quartic, 100, function(x) sv_estimate(quartic, 1e6, f))
  )) {
    calls <- exits <- 0
    failing <- function(x) {
      on.exit(exits <<- exits + 1)
      if ((calls <<- calls + 1) > 10) stop(own)
      -x^2
    }
    expect_identical(tryCatch(call(failing), own = identity), own)
    expect_equal(c(calls, exits), c(11, 11))
  }
  expect_length(sv_sample(quartic, 5), 5)
})

test_that("an interrupt stops the work within a second, and a folder resumes", {
  # It is processor time that counts, so that a busy machine cannot fail the test.
  seconds_to_stop <- function(work) {
    system(sprintf("(sleep 0.3; kill -INT %d)", Sys.getpid()), wait = FALSE)
    used <- system.time(outcome <- tryCatch(work, interrupt = function(e) "stopped"), FALSE)
    expect_identical(outcome, "stopped")
    used[["user.self"]]
  }
  expect_lt(seconds_to_stop(sv_estimate(quartic, 1e10, threads = 1, progress = FALSE)), 1.3)
  expect_lt(seconds_to_stop(searched(sv_estimate(normal, 1e9, progress = FALSE))), 1.3)
  out <- tempfile()
  expect_lt(seconds_to_stop(sv_run("gamma", 3e5, out, threads = 1, progress = FALSE)), 1.3)
  expect_identical(sv_run("gamma", 3e5, out, progress = FALSE)$results,
                   sv_run("gamma", 3e5, progress = FALSE)$results)
})

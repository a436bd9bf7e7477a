test_that("draws follow their law, and are the program's", {
  expect_gt(ks.test(sv_sample("gamma(2.5, rate=2)", 2e4, seed = 1), pgamma, 2.5, 2)$p.value, 1e-6)
  seed <- "18446744073709551615"
  expect_same_table(
    data.frame(x = sv_sample(quartic, 1000, seed = seed)),
    program("sample", "--target", quartic, "-n", 1000, "--seed", seed)
  )
})

test_that("with no seed, set.seed decides, and with one R's generator is left alone", {
  draws <- function(seed) {
    set.seed(seed)
    list(sv_sample(quartic, 5), sv_sample(quartic, 5))
  }
  expect_identical(draws(1), draws(1))
  expect_length(unique(c(draws(1), draws(2))), 4)
  before <- .Random.seed
  sv_sample(quartic, 5, seed = 1)
  expect_identical(.Random.seed, before)
  first <- sv_estimate(quartic, 100)
  expect_identical(sv_estimate(quartic, 100, seed = first$seed)$estimates, first$estimates)
})

test_that("a function gets a row for each point, within its limits", {
  f <- function(x) {
    stopifnot(ncol(x) == 2, x >= 0)
    -x[, 1] - 3 * x[, 2]
  }
  expect_warning(x <- sv_sample(log_density(f, 2, c(0, 0)), 2e4, seed = 1), "searched")
  expect_equal(dimnames(x), list(NULL, c("x1", "x2")))
  expect_gt(min(ks.test(x[, 1], pexp)$p.value, ks.test(x[, 2], pexp, 3)$p.value), 1e-6)
})

test_that("a proposal can be a function", {
  logistic <- log_density(function(x) dlogis(x, log = TRUE), quantile = qlogis)
  expect_gt(ks.test(searched(sv_sample(normal, 2e4, logistic, seed = 1)), pnorm)$p.value, 1e-6)
})

test_that("a bound is found, or why there is none", {
  found <- sv_bound("normal(0, 1)", "cauchy(0, scale=?)")
  expect_equal(c(found$bound, found$parameters), c(sqrt(2 * pi / exp(1)), scale = 1),
               tolerance = 1e-3)
  expect_true(as.data.frame(found)$certified)
  expect_output(print(sv_bound("cauchy(0, 1)", "normal(0, 1)")), "no bound")
})

test_that("estimates are the program's, and a function gives what its formula gives", {
  both <- sv_estimate(quartic, 1e4, list(code = function(x) x * x, "x^2"), seed = 3)$estimates
  expect_near(both, gamma(0.75) / gamma(0.25))
  expect_identical(both$estimate[both$h == "code"], both$estimate[both$h == "x^2"])
  result <- sv_estimate(quartic, 1e4, "x^2", seed = 3)
  options <- c("estimate", "--target", quartic, "-n", 1e4, "--h", "x^2", "--seed", 3,
               "--estimators", "ar,rb,cv")
  expect_same_table(as.data.frame(result), program(options, "--format", "csv"))
  expect_identical(capture.output(result), program(options))
})

test_that("data can be a data frame, a list with constants, or a file", {
  file <- tempfile()
  write.csv(data.frame(y = c(1, 2, 6)), file, row.names = FALSE)
  frame <- data.frame(y = c(1L, 2L, 6L), who = c("a", NA, "c"))
  for (data in list(frame, list(y = c(1, 2, 6)), file)) {
    result <- sv_estimate("log_density(-sum((y - x)^2)/2)", 1e4, data = data, seed = 1)
    expect_near(result$estimates, 3)
  }
  result <- sv_estimate("density(prod(dnorm(y, x, s)))", 1e4, "(x - m)^2", quantiles = 0.5,
                        data = list(y = c(1, 2, 6), s = 3), let = list(m = 3), seed = 1)
  expect_near(result$estimates, 3)
  expect_equal(result$quantiles$estimate, rep(3 * qchisq(0.5, 1), 3), tolerance = 0.12)
})

test_that("a log recycles in any form", {
  log <- log_of_a_sampler()
  result <- sv_recycle(log, weights = TRUE)
  expect_near(result$estimates, 1)
  expect_equal(unname(colSums(result$weights * log$x2)[c("ar", "rb", "cv")]),
               result$estimates$estimate)
  for (other in list(
    sv_recycle(list(x2 = log$x2), log$w, log$accepted),
    sv_recycle(as.matrix(log)),
    sv_recycle(cbind(log, note = "text"), h = "x2"),
    sv_recycle(setNames(log, c("x2", "p", "ok")), "p", "ok"),
    sv_recycle(log, h = list(x2 = function(rows) rows$x2))
  )) {
    expect_identical(other$estimates, result$estimates)
  }
  weighted <- sv_recycle(log$x2, log_w = log(log$w) - 1000, importance = TRUE)
  expect_equal(weighted$estimates$estimate, weighted.mean(log$x2, log$w))
  expect_equal(weighted$ess, sum(log$w)^2 / sum(log$w^2))
})

test_that("a study is the program's, by name and from a list", {
  keys <- list(target = "gamma(a, rate=1)", proposal = "exponential(rate=0.2)", n = c(5, 10),
               params = list(a = 2:3), h = c(tail = "x > 1"), estimators = "ar")
  out <- tempfile()
  study <- sv_run(list(seed = 5, experiment = list(keys)), 300, out)
  expect_identical(sv_run(keys, 300, seed = 5)$results, study$results)
  expect_equal(study$results$truth, pgamma(1, study$results$a, lower.tail = FALSE))
  expect_same_table(as.data.frame(study), readLines(file.path(out, "results.csv")))
  expect_same_table(as.data.frame(sv_run("gamma", 1000)),
                    program("run", "gamma", "--replications", 1000, "--format", "csv"))
})

test_that("a study calls R functions on R's thread, whatever the threads", {
  keys <- list(target = normal, proposal = "laplace(0, 1)", n = 10, h = function(x) {
    # On another thread R would measure its stack from the wrong end.
    stopifnot(abs(Cstack_info()[["current"]]) < 8e6)
    x^2
  })
  rows <- lapply(c(1, 4), function(threads) {
    sv_run(keys, 5000, seed = 1, threads = threads, progress = FALSE)$results
  })
  expect_identical(rows[[1]], rows[[2]])
  expect_lt(max(abs(rows[[1]]$mean - 1) / sqrt(rows[[1]]$variance / 5000)), 5)
})

test_that("the beta-binomial example of LearnBayes has its published bound and acceptance", {
  skip_if_not_installed("LearnBayes")
  data("cancermortality", package = "LearnBayes", envir = environment())
  fit <- LearnBayes::laplace(LearnBayes::betabinexch, c(-7, 6), cancermortality)
  found <- sv_bound(
    "log_density(sum(lbeta(a + y, b + n - y) - lbeta(a, b)) + x2 - 2*softplus(x2))",
    "mvt(4, mode, spread)", cancermortality,
    let = list(a = "exp(x2)*plogis(x1)", b = "exp(x2)*plogis(-x1)", mode = fit$mode,
               spread = 2 * fit$var)
  )
  expect_equal(round(found$log_bound, 2), -569.28)
  expect_equal(round(100 * found$acceptance), 24)
})

test_that("a column log.w is the log weight, and no function takes the name of another", {
  log <- data.frame(x = c(1, 2, 4), log.w = log(c(1, 1, 2)))
  h <- list(h2 = function(d) d$x, function(d) -d$x)
  result <- suppressWarnings(as.data.frame(sv_recycle(log, h = h, importance = TRUE)))
  expect_equal(result$estimate, c(11, -11) / 4)
})

test_that("a study takes data and definitions as sv_estimate does", {
  study <- sv_run(list(
    target = "log_density(-sum((y - x)^2)/s^2 - sum((z - x)^2))", n = 5, h = "x",
    data = list(y = c(1, 2), s = 2), let = list(z = c(4, 6))
  ), 10)
  expect_equal(as.data.frame(study)$truth[1], (3 / 4 + 10) / (2 / 4 + 2))
})

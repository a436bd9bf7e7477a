test_that("each result plots, and leaves the graphical parameters as they were", {
  file <- tempfile(fileext = ".pdf")
  labels <- function(result) {
    pdf(file, compress = FALSE, useKerning = FALSE)
    before <- par("mfrow", "mar")
    expect_identical(plot(result), result)
    expect_equal(par("mfrow", "mar"), before)
    dev.off()
    paste(readLines(file, encoding = "latin1", skipNul = TRUE), collapse = " ")
  }
  expect_match(labels(sv_estimate(quartic, 500, c("x", "x > 1"))), "(x > 1)", fixed = TRUE)
  expect_match(labels(sv_recycle(log_of_a_sampler())), "(cv)", fixed = TRUE)
  expect_match(labels(sv_run("student-cauchy", 100)), "(iar)", fixed = TRUE)
  expect_match(labels(sv_run("gamma", 100)), "(mse)", fixed = TRUE)
  normals <- function(...) {
    keys <- list(target = "normal(m, s)", proposal = "cauchy(0, 1)", n = c(5, 9), h = "x")
    labels(sv_run(c(keys, list(params = list(...))), 100))
  }
  expect_match(normals(m = 0, s = 1), "(n)", fixed = TRUE)
  expect_match(normals(m = 0, s = 1:2), "\\(s\\).*\\(n = 9\\)")
  expect_match(normals(m = 0:1, s = 1:2), "(cell)", fixed = TRUE)
  expect_match(labels(sv_bound("normal(0, 1)", "cauchy(0, 1)")), "(rejected)", fixed = TRUE)
  expect_match(labels(sv_sample("density(exp(-x1^2 - x2^4))", 50, all = TRUE)), "(x2)",
               fixed = TRUE)
})

test_that("draws and their recycled weights convert to the posterior package's format", {
  skip_if_not_installed("posterior")
  mean_of <- function(draws, values) sum(weights(draws) * values)
  result <- sv_estimate("normal(0, 1)", 1000, "x^2", "rb", proposal = "cauchy(0, 1)")
  proposals <- sv_sample("normal(0, 1)", 1000, "cauchy(0, 1)", seed = result$seed, all = TRUE)
  for (draws in list(posterior::as_draws_df(result), posterior::as_draws(proposals))) {
    expect_equal(posterior::variables(draws), "x")
    expect_equal(mean_of(draws, draws$x^2), result$estimates$estimate)
  }
  log <- log_of_a_sampler()
  for (result in list(sv_recycle(log, estimators = "rb"),
                      sv_recycle(log["x2"], log$w, importance = TRUE))) {
    draws <- posterior::as_draws_df(result)
    expect_equal(mean_of(draws, draws$x2), result$estimates$estimate)
  }
  plain <- posterior::as_draws_df(sv_sample("density(exp(-a^2 - b^4), variables=[a, b])", 10))
  expect_equal(posterior::variables(plain), c("a", "b"))
})

test_that("estimates convert where only an h uses the data", {
  skip_if_not_installed("posterior")
  result <- sv_estimate("normal(0, 1)", 100, h = "sum(x*y)", data = list(y = 1:3), seed = 1)
  expect_gte(posterior::ndraws(posterior::as_draws_df(result)), 100)
})

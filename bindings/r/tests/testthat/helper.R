quartic <- "density(exp(-x^4))"
normal <- log_density(function(x) -x^2 / 2)

# What the program prints, where a checkout has named it.
program <- function(...) {
  skip_if(Sys.getenv("SALVAGE") == "", "the program is not at hand")
  system2(Sys.getenv("SALVAGE"), shQuote(c(...)), stdout = TRUE, stderr = FALSE)
}

# R's own reader of numbers can be off in the last bit.
expect_same_table <- function(ours, lines) {
  theirs <- read.csv(text = lines, colClasses = vapply(ours, class, ""), check.names = FALSE)
  expect_equal(ours, theirs, tolerance = 1e-15)
}

searched <- function(work) suppressWarnings(work, classes = "salvage_warning")

log_of_a_sampler <- function(rows = 5000) {
  set.seed(1)
  x <- rcauchy(rows)
  w <- (1 + x^2) * exp((1 - x^2) / 2) / 2
  data.frame(x2 = x^2, w = w, accepted = runif(rows) <= w)
}

expect_near <- function(rows, truth) expect_lt(max(abs(rows$estimate - truth) / rows$se), 5)

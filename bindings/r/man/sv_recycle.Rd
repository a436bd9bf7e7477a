\name{sv_recycle}
\alias{sv_recycle}
\title{Better Estimates from Your Own Rejection Sampler}
\description{Estimates means from every proposal of a sampler, the rejected ones too.}
\usage{
sv_recycle(values, w = NULL, accepted = NULL, h = NULL, estimators = NULL,
           quantiles = NULL, log_w = NULL, u = NULL, importance = FALSE,
           acceptance_rate = NULL, weights = FALSE, let = NULL, progress = TRUE)
}
\arguments{
  \item{values}{a data frame, a named list, a matrix, a vector or the path of a table, with a row for
    each proposal in the order drawn. Columns with no names are called \code{x}, or \code{x1},
    \code{x2}, \dots.}
  \item{w, log_w}{the chance of acceptance \eqn{f / (M g)} or its log, or the name of its column. By
    default the column of this name.}
  \item{accepted, u}{likewise the flag, or the uniform that was compared with \code{w}.}
  \item{h}{formulas of the columns in strings, or functions of \code{values} that return a value for
    each row. By default every other column.}
  \item{estimators, quantiles, let, progress}{as for \code{\link{sv_estimate}}.}
  \item{importance}{whether \code{w} is a ratio \eqn{f / g} with no bound, known up to a constant.
    There are then no flags.}
  \item{acceptance_rate}{the exact rate, which \code{"iar"}, \code{"iar_rescaled"} and \code{"mis"} need.}
  \item{weights}{whether to keep each estimator's weights, as the data frame \code{weights}.}
}
\value{
  As for \code{\link{sv_estimate}}. With \code{importance} it also has \code{ess} and
  \code{weights_pareto_k}.
}
\examples{
set.seed(1)
x <- rcauchy(10000)
w <- (1 + x^2) * exp((1 - x^2) / 2) / 2
sv_recycle(list(x2 = x^2), w, accepted = runif(10000) <= w)
}

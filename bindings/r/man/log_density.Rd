\name{log_density}
\alias{log_density}
\title{A Function as a Target or a Proposal}
\description{
  Describes a distribution by a vectorised function that gives the log of its density. Its bound can
  only be searched for, not proved, so there is a warning. Every draw is checked against it.
}
\usage{
log_density(fn, dim = NULL, lower = NULL, upper = NULL, log_integral = NULL,
            quantile = NULL)
}
\arguments{
  \item{fn}{takes a matrix with a row for each point, and returns a value for each: \code{-Inf}
    outside the support. In one dimension, with no \code{dim}, it takes a vector. The density need not
    be normalised. It is called on R's own thread only.}
  \item{dim}{by default that of the limits, the proposal or the starts; or else 1.}
  \item{lower, upper}{one limit, or one for each axis. \code{fn} is never called outside them.}
  \item{log_integral}{the log of the density's integral, which \code{"iar"} and \code{"mis"} need: 0
    if it is normalised.}
  \item{quantile}{for a proposal in one dimension, its vectorised quantile function. A proposal that
    has none is itself drawn by rejection.}
}
\value{An object to give as \code{target} or \code{proposal}.}
\examples{
quadrant <- log_density(function(x) -rowSums(x^2), dim = 2, lower = c(0, 0))
plot(sv_sample(quadrant, 500, seed = 1))
}

\name{salvage-package}
\alias{salvage}
\alias{salvage-package}
\docType{package}
\title{Accept-Reject Monte Carlo that Recycles Its Rejected Draws}
\description{
  Draw from any density with \code{\link{sv_sample}}, get means with standard errors from
  \code{\link{sv_estimate}}, get more from your own sampler's rejected draws with
  \code{\link{sv_recycle}}, and compare estimators with \code{\link{sv_run}}.
}
\section{Conditions}{
  An error has the class \code{salvage_error}, and one of \code{salvage_input_error} (something is
  malformed), \code{salvage_invalid_error} (the mathematics does not allow it) and
  \code{salvage_run_error} (the work could not be done). A doubt is a warning of the class
  \code{salvage_warning}. Progress and notes are messages. An error in your own function reaches you
  unchanged.
}
\references{
  Casella, G. and Robert, C. P. (1995). Recycling rejected values in accept-reject methods.

  Casella, G., Robert, C. P. and Wells, M. T. (2000). Rao-Blackwellization of generalized
  accept-reject schemes.
}
\keyword{package}

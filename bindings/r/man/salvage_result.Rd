\name{salvage_result}
\alias{salvage_result}
\alias{print.salvage_result}
\alias{as.data.frame.salvage_bound}
\alias{as.data.frame.salvage_estimates}
\alias{as.data.frame.salvage_study}
\alias{plot.salvage_bound}
\alias{plot.salvage_estimates}
\alias{plot.salvage_proposals}
\alias{plot.salvage_study}
\alias{as_draws.salvage_estimates}
\alias{as_draws.salvage_proposals}
\alias{as_draws_df.salvage_estimates}
\alias{as_draws_df.salvage_proposals}
\title{Print, Convert and Plot Results}
\description{
  A result prints as the program's table, and converts to a data frame. Its plot shows each estimate
  with its interval; each estimator's mean squared error, against the param that varies or else n;
  or, for a bound or for
  \code{sv_sample(all = TRUE)}, accepted and rejected proposals.

  With the \pkg{posterior} package, \code{as_draws} and \code{as_draws_df} give the proposals with
  their recycled weights, of \code{sv_sample(all = TRUE)}, \code{sv_estimate} or \code{sv_recycle}.
  Its summaries ignore weights: call its \code{resample_draws} first, or use its \code{weights}.
}
\usage{
\method{print}{salvage_result}(x, \dots)
\method{as.data.frame}{salvage_estimates}(x, \dots)
\method{plot}{salvage_estimates}(x, \dots)
\method{as_draws_df}{salvage_estimates}(x, estimator = NULL, \dots)
}
\arguments{
  \item{x}{a result.}
  \item{estimator}{whose weights to give: by default \code{"rb"}, or with no flags \code{"snis"}.
    Those of \code{"cv"} can be negative, which is an error.}
  \item{\dots}{for \code{plot}, graphical parameters.}
}
\value{\code{print} and \code{plot} return \code{x}, invisibly.}
\examples{
result <- sv_estimate("normal(0, 1)", 1000, "x^2", proposal = "cauchy(0, 1)", seed = 1)
as.data.frame(result)
plot(result)
if (requireNamespace("posterior", quietly = TRUE)) posterior::as_draws_df(result)
}

\name{sv_run}
\alias{sv_run}
\title{Run a Simulation Study}
\description{Compares estimators over many replications, on all cores.}
\usage{
sv_run(suite, replications = NULL, out = NULL, seed = NULL, precision = NULL,
       threads = NULL, progress = TRUE)
}
\arguments{
  \item{suite}{the name of a predefined suite, such as \code{"student-cauchy"} or \code{"gamma"}; the
    path of a TOML file; or a list of a suite's keys, with a list of lists as \code{experiment}. The
    keys of a lone experiment may stand at the top. Its \code{target}, \code{proposal}, \code{h} and
    \code{data} are as for \code{\link{sv_estimate}}.}
  \item{replications}{for each cell, in place of the suite's number. With \code{precision}, the cap.}
  \item{out}{a folder to save the run and its report in. After an interrupt the same call goes on from
    there. A study with R functions in it can have none.}
  \item{seed}{by default the suite's or the folder's, and otherwise as for \code{\link{sv_sample}}.}
  \item{precision}{run each cell until the standard error of its mean squared error is this share of it.}
  \item{threads, progress}{as for \code{\link{sv_sample}}.}
}
\value{
  A list of the \code{seed} and the data frame \code{results}, which has a row for each cell, function
  and estimator.
}
\examples{
study <- sv_run(list(target = "student_t(3)", proposal = "cauchy(0, 1)", n = c(10, 25, 50),
                     h = "x > 2"), replications = 2000, seed = 1, threads = 2)
study
plot(study)
}

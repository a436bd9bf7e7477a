\name{sv_sample}
\alias{sv_sample}
\alias{sv_bound}
\alias{sv_estimate}
\title{Draw from a Density, Bound It, or Estimate Means Under It}
\description{
  \code{sv_sample} makes independent draws by rejection. \code{sv_bound} finds the least \eqn{M} with
  \eqn{f \le M g}. \code{sv_estimate} makes the draws of \code{sv_sample}, and estimates means from
  them and from the rejected ones.
}
\usage{
sv_sample(target, n, proposal = NULL, data = NULL, seed = NULL, all = FALSE,
          let = NULL, bound = NULL, log_bound = NULL, starts = NULL,
          max_proposals = NULL, threads = NULL, progress = TRUE)

sv_bound(target, proposal = NULL, data = NULL, let = NULL, starts = NULL,
         progress = TRUE)

sv_estimate(target, n, h = NULL, estimators = NULL, quantiles = NULL, data = NULL,
            seed = NULL, proposal = NULL, let = NULL, bound = NULL, log_bound = NULL,
            starts = NULL, max_proposals = NULL, threads = NULL, progress = TRUE)
}
\arguments{
  \item{target}{a formula in a string, such as \code{"gamma(2.5, rate=1)"} or
    \code{"density(exp(-x^4))"}; or a \code{\link{log_density}}. In several dimensions the variables
    are \code{x1}, \code{x2}, \dots. R's \code{dnorm} and its kin can stand inside a formula.}
  \item{n}{how many draws to accept.}
  \item{proposal}{as \code{target}. By default an envelope is built. A \code{?} in a formula is tuned.}
  \item{data}{a data frame, a named list or the path of a table, whose columns a formula names inside
    \code{sum()} or \code{prod()}. An entry of length 1 in a list is a constant.}
  \item{seed}{a whole number, or its digits in a string. It gives the results of the program's
    \option{--seed}. With none, one is drawn from R's generator, so \code{\link{set.seed}} works.}
  \item{all}{whether to return every proposal.}
  \item{let}{a named list of formulas, numbers, vectors or matrices, for the other formulas to use.}
  \item{bound, log_bound}{\eqn{M} or its log, which is checked. By default the least is found.}
  \item{starts}{points near modes that a search might miss: a list, the rows of a matrix, or one point.}
  \item{max_proposals}{stop with an error after this many. The default is about a minute's worth.}
  \item{threads}{by default every core. No result depends on it.}
  \item{progress}{whether to show notes, and the progress of long work.}
  \item{h}{formulas in strings, or vectorised functions, perhaps in a named list. A function gets
    points in the shape that \code{sv_sample} returns. By default each coordinate.}
  \item{estimators}{by default \code{"ar"}, the plain average, and the recycled \code{"rb"} and
    \code{"cv"}. The others are \code{"snis"}, \code{"iar"}, \code{"iar_rescaled"} and \code{"mis"}.}
  \item{quantiles}{those to give of each \code{h}, as in \code{c(0.05, 0.5, 0.95)}.}
}
\value{
  \code{sv_sample} gives a vector, or in several dimensions a matrix with a row for each draw. With
  \code{all = TRUE} it gives a data frame of the coordinates, \code{w} and \code{accepted}.

  \code{sv_bound} gives a list with \code{status}, \code{message}, \code{bound}, \code{log_bound},
  \code{argmax}, \code{acceptance}, \code{certified} and the tuned \code{parameters}. That there is no
  bound is a result, not an error.

  \code{sv_estimate} gives a list with the data frames \code{estimates} and \code{quantiles}, and
  \code{n}, \code{proposals}, \code{acceptance}, \code{seed}, \code{log_evidence} and
  \code{log_evidence_se}.
}
\seealso{\link{salvage_result} for their methods, and \link{salvage} for errors and warnings.}
\examples{
x <- sv_sample("density(exp(-x^4))", 1000, seed = 1)
hist(x)

sv_bound("normal(0, 1)", "cauchy(0, scale=?)")

# The bioassay of Racine and others (1986), with a flat prior.
bioassay <- data.frame(dose = c(-0.86, -0.3, -0.05, 0.73), n = 5, y = c(0, 1, 3, 5))
sv_estimate("density(prod(dbinom(y, n, plogis(a + b*dose))), variables=[a, b])", 10000,
            quantiles = c(0.025, 0.975), data = bioassay, seed = 1)
}

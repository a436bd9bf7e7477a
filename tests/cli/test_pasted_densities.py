"""The same text is given to salvage and to R or SciPy, and must mean the same."""
import functools
import subprocess

import numpy as np
import pytest
import scipy.stats

from driver import evaluated

# Each point is x1, a real; x2, a positive; x3, a share; x4, a count. They serve as parameters too.
RNG = np.random.default_rng(3)
POINTS = np.column_stack([RNG.normal(0, 3, 60), RNG.gamma(2, 2, 60), RNG.uniform(0, 1, 60),
                          RNG.integers(0, 12, 60)])

IN_R = """
dnorm(x1); dnorm(x1, 1, 2); dnorm(2, x1, x2); dnorm(x1, sd=3); dnorm(sd=x2, 1, mean=x1)
dnorm(x1*100, 0, 1, TRUE); dnorm(x1, log=T); stats::dnorm(x1, log=FALSE); dnorm(50, log=TRUE)
dcauchy(x1, 1, 2); dcauchy(x1, scale=x2, log=TRUE); dlogis(x1, 1, 2); dlogis(0, location=x1)
dlnorm(x1); dlnorm(x1, 1, 2); dlnorm(3, meanlog=x1, sdlog=x2, log=TRUE)
dt(x1, 3); dt(x1, df=x2, log=TRUE); dt(x1, 1e9); dt(x1, Inf)
dunif(x1); dunif(x1, -2, 3); dunif(2, max=x2); dunif(x1, min=-1, log=TRUE)
dbeta(x3, 2, 3); dbeta(x1, 0.5, 1); dbeta(0.3, x2, shape2=x3, log=TRUE); dbeta(x3/1e12, 3, 1e12)
dgamma(x1, 2); dgamma(x2, 2, 3); dgamma(x2, 2, scale=3); dgamma(x2, shape=0.5, rate=x3)
dgamma(2, x2, x3, log=TRUE); dgamma(0, 1, x2); dexp(x1); dexp(x1, 3); dexp(2, rate=x2, log=TRUE)
dweibull(x1, 2); dweibull(x1, 0.7, 3); dweibull(2, shape=x2, scale=x3, log=TRUE)
dchisq(x1, 3); dchisq(4, df=x2, log=TRUE); df(x1, 3, 7); df(2, x2, df2=x3); df(x2, 2e4, 4)
dpois(x4, 3); dpois(3, x2); dpois(x4, lambda=x2, log=TRUE); dpois(x4, 0); dpois(x4 - 3, 2)
dpois(1000, x2, log=TRUE); dbinom(x4, 10, 0.3); dbinom(7, 10, x3); dbinom(3, x4, x3)
dbinom(x4, size=10, prob=1); dbinom(0, 5, 0); dbinom(x4, 1e12, 3e-12); dbinom(3, 1e12, x3/1e11)
dbinom(900, 2000, x3, log=TRUE); dbinom(1, 1, plogis(x1)); dgeom(x4, 0.2); dgeom(3, prob=x3)
dnbinom(x4, 2.5, 0.3); dnbinom(x4, size=x2, prob=x3); dnbinom(x4, 3, mu=x2, log=TRUE)
dhyper(x4, 8, 5, 7); dhyper(2, x4, 9, k=6); dhyper(x4, 1e12, 3e12, 10)
pnorm(x1); pnorm(x1, 1, 2); pnorm(x1, lower.tail=FALSE); pnorm(x1*100, log.p=TRUE)
pnorm(1, x1, x2, FALSE, TRUE); pnorm(-50, log=TRUE); plogis(x1); plogis(x1, 1, 2, lower.tail=FALSE)
qlogis(x3); pcauchy(x1, 1, 2); pexp(x1, 2); pexp(x1, x2, lower.tail=FALSE, log.p=TRUE)
pweibull(x1, 2, 3); pweibull(2, x2, 3, FALSE); plnorm(x1, 1, 2); punif(x1, -1, 4)
besselK(x2, 0.3); besselI(x2, nu=2); besselJ(x2, 1.5); besselK(x2, 2, expon.scaled=TRUE)
choose(x4, 3); lchoose(20, x4); beta(x2, x3); lbeta(x2, 1e15); digamma(x2); lfactorial(x4)
round(x4/2); round(x1, digits=1); 2*x1 %% 3; -x4 %% 5; sign(x4 - 3); trunc(x1); atan2(x1, x2)
"""

IN_SCIPY = """
stats.norm.pdf(x1); stats.norm.pdf(x1, 1, 2); scipy.stats.norm.logpdf(2, loc=x1, scale=x2)
norm.pdf(x1, scale=3); stats.norm(1, 2).pdf(x1); stats.norm(scale=x2).logpdf(x1)
stats.norm.cdf(x1, 1, 2); stats.norm.logsf(100*x1); stats.norm.logcdf(x1); stats.norm.sf(x1)
stats.cauchy.pdf(x1, 1, 2); stats.cauchy.sf(x1); stats.laplace.logpdf(x1, 1, x2)
stats.laplace.cdf(x1, 1, 2); stats.logistic.pdf(x1, 1, 2); stats.logistic.cdf(x1, scale=2)
stats.gumbel_r.logpdf(x1, 1, 2); stats.gumbel_r.cdf(x1); stats.gumbel_r.sf(x1, 0, 2)
stats.rayleigh.pdf(x1, 1, 2); stats.rayleigh.cdf(x1); stats.halfnorm.pdf(x1, scale=2)
stats.halfcauchy.logpdf(x1, 0, 5); stats.t.pdf(x1, 3, 1, 2); stats.t.logpdf(1, df=x2, loc=x1)
stats.vonmises.pdf(x1, 2); stats.vonmises.logpdf(1, x2, x1); stats.uniform.pdf(x1, 1, 2)
stats.uniform.cdf(x1, -1, 3); stats.beta.pdf(x1, 2, 3, -1, 4); stats.beta.logpdf(0.2, a=x2, b=x3)
stats.triang.pdf(x1, 0.3, -2, 5); stats.triang.pdf(x3, 0); stats.triang.pdf(0.4, x3)
stats.gamma.pdf(x2, 2, 3); stats.gamma.pdf(x2, 2, scale=3); stats.gamma.logpdf(2, a=x2, scale=x3)
stats.gamma(2, 1, 3).pdf(x2); stats.chi2.pdf(x1, 3); stats.invgamma.pdf(x1, 3, scale=2)
stats.invgamma.logpdf(2, x2); stats.invgauss.pdf(x1, 2, scale=3); stats.invgauss.logpdf(2, mu=x2)
stats.f.pdf(x1, 3, 7); stats.f.logpdf(2, dfn=x2, dfd=4); stats.expon.pdf(x1, 2)
stats.expon.logpdf(x1, scale=x2); stats.expon.logsf(x1, 0, 2); stats.weibull_min.pdf(x1, 2, 1, 3)
stats.weibull_min.sf(x1, 2); stats.lognorm.pdf(x1, 0.5, 0, 2); stats.lognorm.cdf(x1, s=x2)
stats.pareto.pdf(x2, 3); stats.pareto.logpdf(x2, 2, scale=3); stats.pareto.sf(x2, 2)
stats.poisson.pmf(x4, 3); stats.poisson.logpmf(3, x2); stats.poisson.pmf(x4, mu=3, loc=2)
stats.poisson.pmf(x4/2, 3); stats.binom.pmf(x4, 10, 0.3); stats.binom.logpmf(7, n=10, p=x3)
stats.bernoulli.pmf(x4, x3); stats.geom.pmf(x4, 0.2); stats.geom.logpmf(3, x3)
stats.nbinom.pmf(x4, 2.5, x3); stats.hypergeom.pmf(x4, 20, 7, 12); stats.randint.pmf(x4, 2, 9)
stats.zipf.pmf(x4, 2.5); stats.zipf.logpmf(3, 1 + x2)
"""


def calls(text):
    return [call.strip() for line in text.strip().splitlines() for call in line.split(";")]


@functools.cache
def from_r():
    columns = [f"x{k + 1} <- c({', '.join(map(repr, column.tolist()))})"
               for k, column in enumerate(POINTS.T)]
    prints = [f'cat(sprintf("%.17g", {call} + 0*x1), "\\n")' for call in calls(IN_R)]
    done = subprocess.run(["Rscript", "-"], input="\n".join(columns + prints), text=True,
                          capture_output=True, check=True)
    return {call: np.array(line.split(), float)
            for call, line in zip(calls(IN_R), done.stdout.splitlines(), strict=True)}


def assert_means(call, expected):
    assert np.any(np.isfinite(expected) & (expected != 0))
    is_log = np.any(expected < 0) or call.startswith("l")
    np.testing.assert_allclose(np.array(evaluated(call, POINTS))[:, 0], expected, rtol=1e-11,
                               atol=1e-13 if is_log else 1e-300)


@pytest.mark.parametrize("call", calls(IN_R))
def test_as_in_r(call):
    assert_means(call, from_r()[call])


@pytest.mark.parametrize("call", calls(IN_SCIPY))
def test_as_in_scipy(call):
    names = {"scipy": scipy, "stats": scipy.stats, "norm": scipy.stats.norm}
    with np.errstate(all="ignore"):
        assert_means(call, eval(call, names | {f"x{k + 1}": x for k, x in enumerate(POINTS.T)}))

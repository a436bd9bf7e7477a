"""What is taken as an array, a function or a distribution, and what is refused."""
import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import salvage
from salvage import Density, LogDensity

X, W, FLAGS = [3, 1, 4, 1, 5, 9], [0.5, 0.25, 0.75, 0.5, 0.125, 0.5], [1, 0, 1, 0, 0, 1]
NORMAL = LogDensity(lambda x: -x * x / 2)


@pytest.mark.parametrize("form", [
    list, tuple, pd.Series, np.float32, np.ma.array, lambda v: np.array(v, ">f8"),
    lambda v: np.repeat(np.array(v, float), 3)[::3], lambda v: np.array(v[::-1], float)[::-1],
    lambda v: np.array(v)[:, None], lambda v: np.array(v, object),
    lambda v: pd.Series(v).convert_dtypes(), lambda v: pd.Series(v, index=[5, 4, 3, 2, 1, 0]),
    lambda v: np.rec.fromarrays([np.int8(FLAGS), np.float64(v)]).f1])
def test_every_form_of_array_gives_the_same(form):
    result = salvage.recycle({"x": form(X)}, form(W), form(FLAGS))
    assert result["x", "ar"].estimate == pytest.approx(16 / 3)
    assert result.to_dict() == salvage.recycle(*map(np.float64, (X, W, FLAGS))).to_dict()
    assert salvage.estimate("normal(0, 1)", 10, "sum(y) + 0*x", data={"y": form(X)}, seed=1,
                            estimators="ar").estimates[0].estimate == pytest.approx(23)


@pytest.mark.parametrize("call, says", [
    (lambda: salvage.recycle(X, W[:-1], FLAGS), "w has 5 values, and x has 6"),
    (lambda: salvage.recycle(X, np.ones((6, 2)), FLAGS), "w= has the shape (6, 2)"),
    (lambda: salvage.recycle([math.nan, *X[1:]], W, FLAGS), "row 1 (index 0)"),
    (lambda: salvage.recycle(X, [*W[:5], math.nan], FLAGS), "row 6 (index 5)"),
    (lambda: salvage.recycle(np.ma.masked_equal(X, 4), W, FLAGS), "row 3 (index 2)"),
    (lambda: salvage.recycle(X, W, pd.array([*FLAGS[:5], None], "boolean")), "row 6 (index 5)"),
    (lambda: salvage.recycle(X, np.multiply(W, 2), FLAGS), "importance=True"),
    (lambda: salvage.recycle(list("abcdef"), W, FLAGS), "give real numbers"),
    (lambda: salvage.recycle(np.add(X, 1j), W, FLAGS), "complex128"),
    (lambda: salvage.recycle(X, W, FLAGS, log_w=W), "log_w=: it cannot go with w="),
    (lambda: salvage.sample("log_density(-sum((y - x)^2))", 5, data={"y": [1, math.nan]}), "y"),
    (lambda: salvage.sample("log_density(-sum((y - x)^2))", 5, data=[1, 2]), "a DataFrame"),
    (lambda: salvage.sample("normal(0, 1)", 2.5), "n is 2.5"),
    (lambda: salvage.sample("normal(0, 1)", 5, seed=-1), "seed= is -1"),
    (lambda: salvage.sample("normal(0, 1)", 5, seed=1, rng=2), "keep one"),
    (lambda: salvage.sample("normal(0, 1)", 500, "cauchy(0, 1)", bound=1), "bound="),
    (lambda: salvage.sample(np.exp, 5), "salvage.LogDensity(f)"),
    (lambda: salvage.sample(stats.gamma, 5), "freeze it"),
    (lambda: salvage.sample(stats.dirichlet([1, 2, 3]), 5), "free coordinates"),
    (lambda: salvage.sample(stats.norm([0, 1]), 5), "arrays"),
    (lambda: salvage.sample(stats.norm(0, -1), 5), "does not allow"),
    (lambda: salvage.sample(LogDensity(lambda x: np.log(x) - x), 5), "NaN"),
    (lambda: salvage.sample(LogDensity(lambda x: -math.fabs(x)), 5), "not vectorised"),
    (lambda: salvage.sample(LogDensity(lambda x: -x if x > 0 else x), 5), "not vectorised"),
    (lambda: salvage.sample(LogDensity(lambda x: -np.sum(x * x), 2), 5), "not vectorised"),
    (lambda: salvage.sample(LogDensity(lambda x: -x[0]**2 - x[1]**2, 2), 5), "not vectorised"),
    (lambda: salvage.sample(LogDensity(lambda x: -x * x, 2), 5), "returned the shape"),
    (lambda: salvage.sample(LogDensity(lambda x: -x * x - np.abs(x).mean()), 5), "not vectorised"),
    (lambda: salvage.sample(LogDensity(lambda x: None), 5), "returned None"),
    (lambda: salvage.estimate("normal(0, 1)", 50, math.sin), "sin is not vectorised"),
    (lambda: salvage.estimate("normal(0, 1)", 50, lambda x: x - x.mean()), "not vectorised"),
    (lambda: salvage.estimate("normal(0, 1)", 50, np.log), "NaN"),
    (lambda: salvage.estimate("normal(0, 1)", 50, estimators="rc"), "estimators="),
    (lambda: salvage.sample(LogDensity(stats.cauchy.logpdf), 5, "normal(0, 1)"), "too light"),
    (lambda: salvage.sample(NORMAL, 5, stats.expon()), "the proposal has none"),
    (lambda: salvage.run({"target": NORMAL, "n": 5, "h": "x"}, 10, "out"), "code"),
    (lambda: salvage.run({"target": "normal(0, 1)", "m": 5}), "m")])
def test_a_refusal_says_why_in_pythons_words(call, says):
    with pytest.raises(ValueError, match=re.escape(says)) as raised:
        call()
    assert isinstance(raised.value, salvage.Error) and not re.search("--[a-z]", str(raised.value))


def test_the_kinds_of_error():
    with pytest.raises(salvage.InputError):
        salvage.sample("normal(0, 1", 5)
    with pytest.raises(salvage.InvalidError):
        salvage.sample("cauchy(0, 1)", 5, "normal(0, 1)")
    with pytest.raises(TypeError):
        salvage.sample(None, 5)
    with pytest.raises(RuntimeError) as raised:
        salvage.run("gamma", 10, "/dev/null/out")
    assert type(raised.value) is salvage.RunError


def test_a_doubt_is_a_warning_at_the_callers_line():
    with pytest.warns(salvage.SalvageWarning, match="h = x: heavy-tail") as caught:
        salvage.estimate("cauchy(0, 1)", 1000, "x", seed=1)
    assert {warning.filename for warning in caught} == {__file__}


@pytest.mark.parametrize("law", [
    stats.norm(-3, 2), stats.t(2.5, 1, 3), stats.cauchy(1, 2), stats.laplace(-1, 3),
    stats.logistic(2, 3), stats.gumbel_r(1, 2), stats.expon(-1, 3), stats.uniform(-2, 5),
    stats.triang(0.3, 1, 2), stats.truncnorm(-1, 2, 5, 3), stats.vonmises(2), stats.beta(2, 5),
    stats.vonmises(2, 1), stats.gamma(0.5, scale=3), stats.gamma(3, -2, 4), stats.chi2(3, 1, 2),
    stats.invgamma(3, scale=2), stats.invgauss(0.5, scale=3), stats.lognorm(0.5, scale=2),
    stats.weibull_min(1.5, scale=2), stats.pareto(3, scale=2), stats.rayleigh(scale=2),
    stats.chi2(4), stats.f(4, 7), stats.beta(2, 3, loc=-1, scale=4), stats.halfnorm(1, 2),
    stats.halfcauchy(0, 5), stats.gennorm(3, 1e4, 0.01), stats.genextreme(0.2), stats.rice(1.5),
    stats.norm], ids=lambda law: getattr(law, "dist", law).name)
def test_scipys_continuous_laws(law):
    assert stats.kstest(salvage.sample(law, 20_000, seed=1), law.cdf).pvalue > 1e-6


@pytest.mark.parametrize("law", [
    stats.poisson(4), stats.poisson(4, loc=-2), stats.binom(12, 0.3), stats.bernoulli(0.2),
    stats.nbinom(3, 0.4), stats.hypergeom(30, 10, 8), stats.zipf(2.5), stats.geom(0.3),
    stats.randint(-2, 5), stats.skellam(3, 5), stats.betabinom(10, 2, 3),
    stats.rv_discrete(values=([1, 4], [0.3, 0.7]))()], ids=lambda law: law.dist.name)
def test_scipys_discrete_laws(law):
    x = salvage.sample(law, 20_000, seed=1)
    points = np.unique(x)
    assert (law.pmf(points) > 0).all()
    assert max(abs(np.mean(x <= k) - law.cdf(k)) for k in points) < 2.7 / len(x)**0.5


def test_scipys_multivariate_laws():
    mean, cov = [1, -2], np.array([[2, 0.5], [0.5, 1]])
    for law, line in ((stats.multivariate_normal(mean, cov), stats.norm(-1, 2)),
                      (stats.multivariate_t(mean, cov, 4), stats.t(4, -1, 2))):
        assert stats.kstest(salvage.sample(law, 20_000, seed=1).sum(1), line.cdf).pvalue > 1e-6


@pytest.mark.parametrize("target", ["normal(0, 1)", NORMAL, Density(stats.norm.pdf)])
@pytest.mark.parametrize("proposal", [
    "laplace(0, 1)", stats.hypsecant(), LogDensity(lambda x: -np.abs(x)),
    LogDensity(stats.logistic.logpdf, ppf=stats.logistic.ppf, log_integral=0)])
def test_any_target_under_any_proposal(target, proposal):
    assert stats.kstest(salvage.sample(target, 20_000, proposal, seed=1), "norm").pvalue > 1e-6


def test_a_searched_bound_is_near_the_least():
    found = salvage.bound(LogDensity(stats.norm.logpdf), stats.cauchy())
    assert 1 <= found.bound / math.sqrt(2 * math.pi / math.e) < 1.15 and not found.certified

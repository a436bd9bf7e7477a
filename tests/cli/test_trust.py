"""No wrong number in silence, and no false alarm, where doubles fall short of the mathematics."""
import json
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from driver import DATA, as_json, refused, salvage, suite


def estimate(target, proposal, h, *more, n=200000, seed=1):
    given = ["--proposal", proposal] if proposal else []
    return as_json("estimate", "--target", target, *given, f"--h={h}", "-n", n, "--seed", seed,
                   *more)


def is_near(result, mean):
    return all(abs(row["estimate"] - mean) <= 5 * row["se"] for row in result["estimates"])


def study(target, h, proposal=None, **keys):
    path = suite(target=json.dumps(target), proposal=proposal and json.dumps(proposal),
                 h=json.dumps([h]), **keys)
    return as_json("run", path)["results"][0]


def bound(target, proposal):
    done = salvage("bound", "--target", target, "--proposal", proposal, "--format", "json",
                   code=None)
    return json.loads(done.stdout) | {"said": done.stderr}


def mean_under(density, h, *edges):
    def total(function):
        return sum(integrate.quad(function, a, b, epsabs=0, epsrel=1e-12)[0] for a,
                   b in zip(edges, edges[1:]))
    return total(lambda x: density(x) * h(x)) / total(density)


LOGISTIC = "exp(x)/(1 + exp(x))"


@pytest.mark.parametrize("target, proposal, h, mean", [
    # w from the unrounded variate
    ("beta(0.05, 0.05)", "beta(0.02, 0.02)", "x", 0.5),
    ("beta(1, 0.03)", "beta(1, 0.01)", "x", 1 / 1.03),
    ("beta(0.05, 0.1)", "mixture(0.5, beta(0.02, 0.03), 0.5, uniform())", "x", 1 / 3),
    ("density(x^-0.95*(1 - x)^-0.9, lower=0, upper=1)", "beta(0.02, 0.02)", "x", 1 / 3),
    ("gamma(0.002)", "gamma(0.001, rate=0.5)", "x > 1e-100", special.gammaincc(0.002, 1e-100)),
    ("product(beta(0.05, 0.1), normal())", "product(beta(0.02, 0.03), cauchy())", "x1", 1 / 3),
    ("weibull(0.004)", "weibull(0.004, 2)", "x > 1", math.exp(-1)),
    ("pareto(0.004)", "pareto(0.002)", "x > 1e10", 1e10**-0.004),
    ("student_t(0.01)", "student_t(0.005)", "abs(x) > 1e10", 2 * stats.t.sf(1e10, 0.01)),
    # no proposal is needed
    ("beta(0.1, 0.1)", None, "x", 0.5),
    ("gamma(0.02)", None, "x > 0.1", special.gammaincc(0.02, 0.1)),
    ("student_t(0.1)", None, "x > 1", stats.t.sf(1, 0.1)),
    ("density((x - 2)^-0.9*(3 - x)^-0.8, lower=2, upper=3)", None, "x", 2 + 1 / 3),
    ("mass(x^-1.5, lower=1)", None, "x == 1", 1 / special.zeta(1.5)),
    ("mass(x^-1.01, lower=1)", None, "x > 1e20", special.zeta(1.01, 1e20) / special.zeta(1.01)),
    ("mass(gamma(x)/gamma(x + 2), lower=1)", None, "x == 1", 0.5),
    ("mass(1/x - 1/(x + 1), lower=1)", None, "x == 1", 0.5),
    ("mass(gamma(x)/gamma(x + 1.5), lower=1)", None, "x == 1", 1 / 3),
    # a proof covers the kernel's rounding
    ("density(exp(1e12*(cos(x) - 1)), lower=-pi, upper=pi)", None, "1e12*x^2", 1),
    ("density(exp(1e10*cos(x)), lower=-pi, upper=pi)", None, "1e10*x^2", 1),
    ("truncated(normal(), lower=1e5)", None, "1e5*(x - 1e5)", 1),
    ("truncated(normal(), lower=1e5)", "exponential(rate=1e5, loc=1e5)", "1e5*(x - 1e5)", 1),
    ("gamma(1e14)", None, "(x - 1e14)^2/1e14", 1),
    ("density((2 + sin(3*x))/(1 + x^2))", None, "abs(x) < 1", 0.5),
    ("density((2 + sin(3*x))/(1 + x^2))", "cauchy()", "abs(x) < 1", 0.5),
    # forms that overflow or cancel as typed
    ("density(exp(-x^2/2)*log(1 + exp(x)))", None, "x", 0.6203018467249227),
    (f"density({LOGISTIC}*(1 - {LOGISTIC}))", None, "x^2", math.pi**2 / 3),
    (f"density({LOGISTIC}*(1 - {LOGISTIC}))", "cauchy()", "x^2", math.pi**2 / 3),
    ("density(1 - tanh(x)^2)", "cauchy()", "x^2", math.pi**2 / 12),
    ("density(1 - erf(x), lower=0)", "cauchy()", "x", math.sqrt(math.pi) / 4),
    ("cauchy()", None, LOGISTIC, 0.5),
    ("cauchy()", None, "log(x + sqrt(1 + x^2))", 0),
])
def test_a_mean_is_right_and_raises_no_alarm(target, proposal, h, mean):
    result = estimate(target, proposal, h)
    assert is_near(result, mean)
    assert result["warnings"] == [] and result["estimates"][1]["flags"] == []


def test_a_chain_forms_its_ratio_from_the_unrounded_variate():
    row = study("beta(0.05, 0.05)", "x", "beta(0.02, 0.02)", scheme='"metropolis"', n=2000)
    assert row["mean"] == pytest.approx(0.5, abs=0.003)


@pytest.mark.parametrize("target, proposal, h, share", [
    ("gamma(0.001, rate=0.001)", "gamma(0.001, rate=0.001)", "log(x)",
     special.gammainc(0.001, 4.5e-311)),
    ("beta(2, 0.15)", None, "log(1 - x)", special.betainc(0.15, 2, 2.0**-46)),
    ("beta(0.05, 0.1)", "beta(0.02, 0.03)", "x < 1 - 2e-16", special.betainc(0.1, 0.05, 2.0**-51)),
    ("mass(x^-1.01, lower=1)", None, "log(x)", special.zeta(1.01, 2.0**248) / special.zeta(1.01)),
])
def test_a_mean_that_depends_on_mass_that_doubles_cannot_place_says_how_much(target, proposal, h,
                                                                             share):
    warning = estimate(target, proposal, h, n=1000)["warnings"][0]
    assert "cannot place" in warning
    assert float(warning.split(": ")[1].split("%")[0]) == pytest.approx(100 * share, rel=0.15)


def test_a_sample_warns_of_its_tied_draws():
    assert "tied" in salvage("sample", "--target", "beta(0.05, 0.05)", "-n", 1, "--seed", 1).stderr
    assert salvage("sample", "--target", "beta(0.5, 0.5)", "-n", 1, "--seed", 1).stderr == ""


@pytest.mark.parametrize("target, proposal, says", [
    ("density(exp(1e13*cos(x)), lower=-pi, upper=pi)", None, "rewrite it"),
    ("density(exp(1e14*cos(x)), lower=-pi, upper=pi)", "cauchy(0, 1e-7)", "rewrite it"),
    ("log_density(1e15*log(x) - 1e15*x, lower=0)", None, "rewrite it"),
    ("normal(1e16, 1)", None, "coarsely rounded"),
])
def test_rounding_that_can_bias_the_draws_is_told(target, proposal, says):
    assert says in estimate(target, proposal, "x", n=100)["warnings"][0]


def test_rounding_that_swamps_a_density_is_refused():
    refused("sample", "--target", "density(exp(1e16*cos(x)), lower=-pi, upper=pi)", "-n", 1, code=3,
            says=["rounding", "rewrite it"])


def test_a_tail_that_cannot_be_evaluated_is_cut_and_decides_nothing():
    target = "density(pi/2 - atan(exp(abs(x))))"
    result = estimate(target, "cauchy()", "x^2")
    assert is_near(result, mean_under(lambda x: math.atan(math.exp(-x)), lambda x: x * x, 0, 100))
    assert len(result["warnings"]) == 1 and "is cut to" in result["warnings"][0]
    assert "undecided" in estimate(target, "cauchy()", "exp(0.6*x)", n=100)["warnings"][0]


def test_an_overflow_is_no_evidence():
    h = "sin(exp(exp(x)))*exp(x)"
    assert "undecided" in estimate("normal()", None, h, n=1000)["warnings"][0]
    assert not {"no-mean", "infinite-variance"} & set(study("normal()", h)["flags"])


@pytest.mark.parametrize("target, h, truth", [
    ("normal(0, 0.2)", "max(exp(x) - 1, 0)", 0.09096153179328212),
    ("normal()", "log(1 + exp(x))", 0.8060591833474398),
    ("normal()", "max(exp(x), 2)",
     2 * stats.norm.cdf(math.log(2)) + math.exp(0.5) * stats.norm.cdf(1 - math.log(2))),
    ("normal()", "exp(x) - x", math.exp(0.5)),
    ("normal()", "log(erfc(x/sqrt(2))/2)", -1),
    ("poisson(4)", "log(factorial(x))", 3.6318501443605262),
    ("poisson(4)", "log(1 + 2^x)",
     stats.poisson.expect(lambda k: np.logaddexp(0, k * math.log(2)), (4,))),
    ("uniform()", "abs(x - 0.501)", 0.250001),
    ("uniform()", "max(x - 0.9999, 0)", 5e-9),
    ("normal()", "max(x - 2.503, 0)", 0.001985586863620003),
    ("density(exp(-abs(x - 0.501)), lower=0, upper=1)", "x < 0.501",
     -math.expm1(-0.501) / (2 - math.exp(-0.501) - math.exp(-0.499))),
    ("beta(0.1, 0.1)", "x^2", 11 / 24),
])
def test_a_truth_is_right_and_has_its_moments(target, h, truth):
    row = study(target, h)
    assert row["truth"] == pytest.approx(truth, rel=1e-9, abs=0)
    assert not {"no-mean", "infinite-variance"} & set(row["flags"])


@pytest.mark.parametrize("target, h, truth", [
    ("beta(2, 0.2)", "x > 1 - 1e-10", special.betainc(0.2, 2, 1 - (1 - 1e-10))),
    ("gamma(0.01)", "x < 1e-80", special.gammainc(0.01, 1e-80)),
    ("gamma(0.01)", "log(x)", special.digamma(0.01)),
    ("uniform()", "x < 1e-80", 1e-80),
    ("cauchy()", "x > 1e80", 1e-80 / math.pi),
])
def test_a_truth_beyond_reach_is_right_or_empty(target, h, truth):
    row = study(target, h)
    assert row["truth"] is None or row["truth"] == pytest.approx(truth, rel=1e-9, abs=0)
    assert not {"no-mean", "infinite-variance"} & set(row["flags"])


@pytest.mark.parametrize("h, truth", [
    ("abs(x1 - 0.501)*x2", 0.250001 / 2), ("x1 + x2 > 1.5", 1 / 8), ("abs(x1 - x2)", 1 / 3),
    ("(x1 - 0.3)^2 + (x2 - 0.6)^2 < 0.001", math.pi / 1000),
])
def test_a_truth_in_a_plane_sees_kinks_and_small_regions(h, truth):
    square = "product(uniform(), uniform())"
    assert study(square, h, square)["truth"] == pytest.approx(truth, rel=1e-7)


@pytest.mark.parametrize("last, h, flags", [
    ("student_t(2)", "x1*x3", {"infinite-variance"}),
    ("student_t(2)", "sqrt(x1^2 + x2^2 + x3^2)", {"infinite-variance"}),
    ("cauchy()", "max(x1, x2, x3)", {"no-mean", "infinite-variance"}),
    ("normal()", "1/(x1^2 + x3^2)", {"no-mean", "infinite-variance"}),
    ("normal()", "1/(x1^2 + x2^2 + x3^2)", {"infinite-variance"}),
    ("normal()", "x1/x3", {"no-mean", "infinite-variance"}),
    ("cauchy()", "x1*x2*atan(x3)", set()),
])
def test_a_product_has_the_flags_of_its_worst_factor(last, h, flags):
    law = f"product(normal(), normal(), {last})"
    assert {"no-mean", "infinite-variance"} & set(study(law, h, law)["flags"]) == flags


@pytest.mark.parametrize("proposal, flags", [
    ("cauchy()", {"no-mean", "infinite-variance"}), ("student_t(3)",
                                                     {"infinite-variance"}), ("laplace()", set()),
])
def test_a_chain_has_the_flags_of_its_start(proposal, flags):
    row = study("normal()", "x^2", proposal, scheme='"metropolis"', n=100)
    assert {"no-mean", "infinite-variance"} & set(row["flags"]) == flags and row["truth"] == 1


@pytest.mark.parametrize("target, proposal", [
    ("density(cos(x)^2/(1 + x^2))", "student_t(1.01)"),
    ("density((2 + sin(0.3*x))/(1 + x^2))", "student_t(1.001)"),
    ("density(1/sqrt(cos(x)), lower=0, upper=pi/2)", "uniform(0, pi/2)"),
    ("density(1/sqrt(sin(x)), lower=1, upper=pi)", "uniform(0, 4)"),
    ("density(x1*exp(-x1*cosh(x2))*cosh(2/3*x2), lower=0)",
     "product(exponential(rate=0.5), exponential(rate=0.5))"),
    ("density(1 - tanh(x)^2)", "normal()"),
])
def test_slow_or_hidden_growth_has_no_bound(target, proposal):
    assert bound(target, proposal)["status"] == "unbounded"


@pytest.mark.parametrize("a, b", [(1e29, 1e29), (1e-20, 1e20), (1e-29, 1)])
@pytest.mark.parametrize("sd", [1.3, 1.2])
def test_a_verdict_does_not_depend_on_units(a, b, sd):
    def in_units(a, b):
        covariance = [[a * a, a * b / 2], [a * b / 2, b * b]]
        return bound(f"mvnormal([{20 * a}, {20 * b}], {covariance})",
                     f"product(normal({15 * a}, {sd * a}), normal({20 * b}, {sd * b}))")
    # The longest axis of the target has a variance of 1.5.
    assert in_units(a, b)["status"] == in_units(1, 1)["status"] == ("finite" if sd**2 > 1.5
                                                                    else "unbounded")


@pytest.mark.parametrize("r", [0.3, 0.5, 0.8, 0.9])
def test_rounded_constants_do_not_pass_for_growth(r):
    result = bound(f"density(exp(-(x1^2 - 2*{r}*x1*x2 + x2^2)/(2*(1 - {r}^2))))",
                   f"mvnormal([0, 0], [[1, {r}], [{r}, 1]])")
    assert result["bound"] == pytest.approx(2 * math.pi * math.sqrt(1 - r * r), rel=1e-3)


def test_a_rate_that_the_pilot_cannot_measure_is_called_so():
    pair = ["log_density(-50*((x1 - 30)^2 + (x2 - x1)^2 + (x3 - x2)^2))",
            "mvt(3, [0, 0, 0], [[1, 0, 0], [0, 1, 0], [0, 0, 1]])"]
    result = bound(*pair)
    assert result["acceptance"] is None and "too low to measure" in result["said"]
    refused("sample", "--target", pair[0], "--proposal", pair[1], "-n", 10, code=3,
            says="too low to measure")


@pytest.mark.parametrize("target, proposal", [
    ("density(x^-1.02, lower=1)", "normal()"),
    ("lognormal(0, 30)", "normal()"),
    ("mvt(3, [2e30, 0], [[1e58, 0], [0, 1e-40]])", "product(normal(), normal())"),
    ("log_density(-1e6*(x1 - x2)^2 - log(1 + x1^4))", "product(normal(), normal())"),
])
def test_what_is_suggested_would_finish(target, proposal):
    remedy = bound(target, proposal)["message"].split("; ", 1)[1]
    if " would work" in remedy:
        assert bound(target, remedy.split(" would work")[0])["acceptance"] >= 1e-4
    else:
        assert remedy.startswith(("leave the proposal out", "choose a proposal"))


P = "exp(x1 + x2*dose)/(1 + exp(x1 + x2*dose))"
A, B, K = "exp(x2)/(1 + exp(-x1))", "exp(x2)/(1 + exp(x1))", "exp(x2)"


@pytest.mark.parametrize("target, proposal, data, h, mean", [
    (f"density(prod(({P})^y*(1 - {P})^(n - y)))",
     "mvt(4, [0.85, 7.75], [[1.04, 3.55], [3.55, 23.7]])",
     "bioassay.csv", "x2", 11.635556085),
    (f"log_density(sum(lgamma({A} + y) + lgamma({B} + n - y) - lgamma({K} + n)"
     f" - lgamma({A}) - lgamma({B}) + lgamma({K})) + x2 - 2*log(1 + {K}),"
     " lower=[-12, -5], upper=[-2, 22])",
     "mvt(4, [-6.82, 7.58], [[0.158, -0.297], [-0.297, 2.70]])", "cancer.csv", "x1", -6.8153935),
])
def test_a_textbook_posterior_as_typed(target, proposal, data, h, mean):
    result = estimate(target, proposal, h, "--data", DATA / data, n=20000)
    assert is_near(result, mean) and result["warnings"] == []

import json
import math

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats

from driver import DATA, as_json, refused, salvage, suite, write

REFERENCE = json.loads((DATA / "envelopes.json").read_text())
FINITE = [case for case in REFERENCE if case["status"] == "finite"]


def bound(target, proposal=None, code=0):
    return as_json("bound", "--target", target, *(["--proposal", proposal] if proposal else []),
                   code=code)


def sample(target, proposal=None, n=100_000):
    text = salvage("sample", "--target", target, *(["--proposal", proposal] if proposal else []),
                   "-n", n, "--seed", 1).stdout
    return np.loadtxt(text.splitlines()[1:], delimiter=",")


def numeric(density, lower, upper):
    grid = np.linspace(lower, upper, 2_000_001)
    total = integrate.cumulative_trapezoid(density(grid), grid, initial=0)
    return lambda x: np.interp(x, grid, total / total[-1])


def follows(values, cdf):
    return stats.kstest(values, cdf).pvalue > 1e-5


def follows_masses(values, law):
    """A chi-square test on about 20 bins of equal mass."""
    edges = np.unique(law.ppf(np.linspace(0.001, 0.999, 21)))
    edges = edges[law.sf(edges) > 1e-9]
    counts = np.bincount(np.searchsorted(edges, values), minlength=len(edges) + 1)
    return stats.chisquare(counts, len(values) * np.diff([0, *law.cdf(edges), 1])).pvalue > 1e-5


SPIKE = 5e-5 * math.sqrt(math.pi) / math.sqrt(2 * math.pi)
CDFS = {
    "gamma-4.3-from-gamma-4-as-scale": stats.gamma(4.3, scale=6.2).cdf,
    "normal-from-cauchy": stats.norm.cdf,
    "oscillating-normal": numeric(lambda x: np.exp(-x**2 / 2) * (
        np.sin(6 * x)**2 + 3 * np.cos(x)**2 * np.sin(4 * x)**2 + 1), -9, 9),
    "truncated-normal-100-101": lambda x: -np.expm1(stats.norm.logsf(x) - stats.norm.logsf(100)),
    "genetic-linkage-posterior": numeric(lambda x: (2 + x)**69 * (1 - x)**20 * x**11, 0, 1),
    "gamma-over-one-plus-x": numeric(lambda x: x * np.exp(-0.02 * x) / (1 + x), 0, 1500),
    "double-triangle-jump": lambda x: np.where(x <= 1, x**2 / 4, 1 - 0.75 * (2 - x)**2),
    "gamma-4.85-tuned-rate": stats.gamma(4.85).cdf,
    "student5-infinite-variance-integrand": stats.t(5).cdf,
    "student-from-cauchy": stats.t(3).cdf,
    "square-in-a-box": lambda x: x**3 / 3,
    "beta-from-power": stats.beta(0.5, 3).cdf,
    "arcsine-from-two-powers": stats.beta(0.5, 0.5).cdf,
    "small-gamma-from-weibull": stats.gamma(0.5).cdf,
    "tune-exponential": stats.gamma(3, scale=0.5).cdf,
    "tune-cauchy": stats.norm.cdf,
    "narrow-spike": lambda x: (stats.norm.cdf(x) + SPIKE * (x > 3.3)) / (1 + SPIKE),
}


@pytest.mark.parametrize("case", REFERENCE, ids=lambda case: case["id"])
def test_reference_verdicts_and_bounds(case):
    out = bound(case["target"], case["proposal"], code=0 if case["status"] == "finite" else 3)
    assert out["status"] == case["status"]
    if case["status"] != "finite":
        suggested = out["message"].split("; ")[-2].removesuffix(" would work")
        assert bound(case["target"], suggested)["status"] == "finite"
        return
    last_digit = 10 ** (math.floor(math.log10(abs(case["log_bound"]))) - 9)
    excess = 1e-3 if isinstance(case["mean"], list) else 1e-4
    assert -last_digit <= out["log_bound"] - case["log_bound"] <= excess
    assert out["acceptance"] == pytest.approx(case["acceptance"], rel=1e-8)
    assert out["parameters"] == pytest.approx(case.get("parameters", {}), rel=0.005)
    assert out["certified"] and "interval arithmetic over [" in out["message"]


@pytest.mark.parametrize("case", FINITE, ids=lambda case: case["id"])
@pytest.mark.parametrize("built", [False, True])
def test_reference_samples_follow_their_targets(case, built):
    x = sample(case["target"], None if built else case["proposal"])
    assert np.all(np.abs(x.mean(axis=0) - case["mean"]) < 5 * x.std(axis=0) / math.sqrt(len(x)))
    if case["id"] == "half-disc-2d":
        assert follows(np.hypot(*x.T), lambda r: r**3)
        assert follows(np.arctan2(x[:, 1], x[:, 0]), lambda angle: (1 - np.cos(angle)) / 2)
    elif case["id"] == "ten-point-table":
        probs = [0.11, 0.12, 0.09, 0.08, 0.12, 0.10, 0.09, 0.09, 0.10, 0.10]
        assert follows_masses(x, stats.rv_discrete(values=(range(1, 11), probs)))
    else:
        assert follows(x, CDFS[case["id"]])


@pytest.mark.parametrize("case", FINITE, ids=lambda case: case["id"])
def test_reference_truths_and_observed_acceptance(case):
    means = np.atleast_1d(case["mean"])
    name = suite(target=f'"{case["target"]}"', proposal=f'"{case["proposal"]}"', n=100,
                 h=[f"x{k + 1}" for k in range(len(means))], estimators=["ar"])
    out = as_json("run", name)
    assert [row["truth"] for row in out["results"]] == pytest.approx(means, rel=1e-8, abs=1e-12)
    rate = case["acceptance"]
    assert abs(out["results"][0]["acceptance"] - rate) < 5 * math.sqrt(
        rate * (1 - rate) / out["proposals"])


@pytest.mark.parametrize("target, proposal, log_bound", [
    ("density(exp(-x)/(1 + exp(-x))^2)", "laplace()", math.log(2)),  # a limit, lost in rounding
    ("density(atan(x)*exp(-x), lower=0)", "exponential(rate=1)", math.log(math.pi / 2)),
    ("density(log(1 + x)/(1 + log(1 + x))/(1 + x)^2, lower=0)", "density(1/(1 + x)^2, lower=0)",
     None),
    ("density(exp(-x^2/2) + exp(-(x - 50)^2*1e14))", "cauchy()", math.log(2501 * math.pi)),
    ("density((x > 0)*(x < 1)*x^1.5)", "uniform(-1, 3)", math.log(4)),
    ("density(floor(x) + 1, 0, 4.5)", "uniform(0, 5)", math.log(25)),
    ("density(exp(50*cos(x)), -pi, pi)", "uniform(-pi, pi)", 50 + math.log(2 * math.pi)),
    ("log_density(-x^2/2 + log(2 + sin(1/x)), 0, 1)", "uniform()", math.log(3)),
    ("density(x^900*(1 - x)^1100, 0, 1)", "uniform()", 900 * math.log(.45) + 1100 * math.log(.55)),
    ("mixture(0.5, normal(), 0.5, normal(0, 0.5))", "normal()", math.log(1.5)),
    ("truncated(gamma(0.5, rate=1), upper=1)", "beta(0.5, 1)",
     math.log(2 / math.sqrt(math.pi) / math.erf(1))),
    ("density(sin(pi*x), 0, 1)", "beta(2, 2)", math.log(2 / 3)),  # 0/0 at both edges
    ("density(exp(-x1^2/2 - x2)/sqrt(x2), lower=[-inf, 0])",
     "product(cauchy(), gamma(0.5, rate=1))", math.log(2 * math.pi**1.5) - 0.5),
    ("density(exp(-(x1^2 + x2^2 + x3^2 + x4^2)/2)"
     " + 100*exp(-((x1 - 2)^2 + (x2 + 1)^2 + x3^2 + x4^2)/1e-6))",
     "product(cauchy(), cauchy(), cauchy(), cauchy())",
     math.log((100 + math.exp(-2.5)) * 10 * math.pi**4)),
    ("poisson(4)", "geometric(0.2)", -4 + math.log(5**4 / 24 / 0.2)),
    ("mvnormal([0, 0], [[1, 0.8], [0.8, 1]])", "product(normal(0, 1.4), normal(0, 1.4))",
     math.log(1.96 / 0.6)),
    ("product(normal(), normal(), normal(), normal())",
     "mvt(4, [0, 0, 0, 0], [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]])",
     math.log(16 * 4 / 6) - 2),
])
def test_further_bounds(target, proposal, log_bound):
    found = bound(target, proposal)["log_bound"]
    if log_bound is None:  # the limit 0 is approached as 1/log x, and has to be extrapolated
        assert abs(found) < 1e-3
    else:
        assert -1e-10 <= found - log_bound <= 1e-4


@pytest.mark.parametrize("target, proposal, says", [
    ("density(1/sqrt(abs(x - 0.3)), 0, 1)", "uniform()", "pole at x = 0.3"),
    ("density(-log(x), 0, 1)", "uniform()", "pole at x = 0"),
    ("density(log(log(3 + x))*exp(-x), lower=0)", "exponential(rate=1)", "tail is too light"),
    ("density(log(1 + 1/x^2), lower=1)", "pareto(1.2)", "tail is too light"),
    ("density(exp(-x1^2/2 - (x2 - x1^2)^2/2))", "product(laplace(), laplace())", "too light"),
    ("lognormal()", "exponential(rate=0.001)", "tail is too light"),
    ("geometric(0.1)", "poisson(10)", "tail is too light"),
    ("cauchy()", "normal(0, ?)", "no value of ?"),
    ("mvnormal([0, 0], [[1, 0.8], [0.8, 1]])", "product(normal(), normal())", "too light"),
    ("density(1/sqrt(x1^2 + x2^2), -1, 1)", "product(uniform(-1, 1), uniform(-1, 1))",
     "pole at x = (0, 0)"),
    ("uniform(0, 3)", "mixture(1, uniform(0, 1), 1, uniform(2, 3))", "0.333333 of the"),
    ("normal()", "uniform(-50, 50)", f"exp({math.log(2) + stats.norm.logsf(50):.6f}"),
    ("poisson(3)", "binomial(10, 0.3)", f"{stats.poisson(3).sf(10):.6g} of the"),
])
def test_further_pairs_without_a_bound(target, proposal, says):
    out = bound(target, proposal, code=3)
    assert says in out["message"] and out["log_bound"] is None and not out["certified"]


def test_a_bound_that_was_only_searched_for_is_not_certified():
    out = bound("density(sin(x)^2/x^2)", "cauchy()")
    peak = optimize.minimize_scalar(lambda x: -math.sin(x)**2 * (1 + 1 / x**2), bracket=(1, 1.5))
    assert out["log_bound"] == pytest.approx(math.log(-math.pi * peak.fun), abs=1e-5)
    assert not out["certified"]


@pytest.mark.parametrize("target, proposal, parameters", [
    ("normal(3, 2)", "cauchy(?, ?)", {"loc": 3, "scale": 2}),
    ("normal(1e5, 0.01)", "laplace(?, ?)", {"loc": 1e5, "scale": 0.01}),
    ("normal(0, 3)", "normal(0, ?)", {"sd": 3}),  # at the very edge of the values with a bound
    ("gamma(4.85, rate=1)", "gamma(4, rate=?)", {"rate": 4 / 4.85}),
    ("truncated(normal(), lower=4)", "exponential(rate=?, loc=4)", {"rate": 2 + math.sqrt(5)}),
    ("beta(2, 5)", "uniform(0, ?)", {"upper": 1}),
    ("poisson(4)", "geometric(?)", {"p": 0.2}),
    ("product(normal(), normal(0, 5))", "product(cauchy(0, ?), cauchy(0, ?))",
     {"scale": 1, "scale_2": 5}),
])
def test_tuning(target, proposal, parameters):
    out = bound(target, proposal)
    assert out["parameters"] == pytest.approx(parameters, rel=0.005)
    assert bound(target, out["proposal"])["log_bound"] == out["log_bound"]


@pytest.mark.parametrize("target, cdf", [
    ("cauchy(5, 1e-3)", stats.cauchy(5, 1e-3).cdf),
    ("pareto(0.3)", stats.pareto(0.3).cdf),
    ("lognormal(0, 5)", stats.lognorm(5).cdf),
    ("gamma(0.05, rate=1)", stats.gamma(0.05).cdf),
    ("beta(0.2, 0.3)", stats.beta(0.2, 0.3).cdf),
    ("density(-log(x), 0, 1)", lambda x: x - special.xlogy(x, x)),
    ("mixture(0.3, normal(-200, 0.01), 0.7, normal(3000, 5))",
     lambda x: 0.3 * stats.norm.cdf(x, -200, 0.01) + 0.7 * stats.norm.cdf(x, 3000, 5)),
    ("truncated(normal(), lower=1000)",
     lambda x: -np.expm1(stats.norm.logsf(x) - stats.norm.logsf(1000))),
    ("density(exp(-abs(x))*(2 + sin(30*x)))",
     numeric(lambda x: np.exp(-abs(x)) * (2 + np.sin(30 * x)), -30, 30)),
])
def test_a_built_envelope_accepts_95_percent_and_is_exact(target, cdf):
    assert bound(target)["acceptance"] >= 0.95
    assert follows(sample(target), cdf)


@pytest.mark.parametrize("text, law", [
    ("poisson(3.5)", stats.poisson(3.5)), ("poisson(1e5)", stats.poisson(1e5)),
    ("binomial(12, 0.3)", stats.binom(12, 0.3)), ("binomial(5000, 0.7)", stats.binom(5000, 0.7)),
    ("geometric(0.1)", stats.geom(0.1, loc=-1)), ("discrete_uniform(-3, 4)", stats.randint(-3, 5)),
    ("categorical([1, 0, 3, 4], start=2)", stats.rv_discrete(values=([2, 4, 5], [1/8, 3/8, .5]))),
    ("mass(1/x^3, lower=1)", stats.zipf(3)),
])
def test_discrete_samplers_and_masses(text, law):
    assert follows_masses(sample(text, text), law)  # all accepted, so this tests the sampler
    assert follows_masses(sample(text), law)  # and this the mass function
    row = as_json("run", suite(target=f'"{text}"', proposal=None))["results"][0]
    assert row["truth"] == pytest.approx(law.mean(), rel=1e-9)


def test_samplers_of_composite_proposals():
    cut = "truncated(gamma(3, rate=1), lower=30)"
    assert follows(sample(cut, cut), lambda x: 1 - stats.gamma(3).sf(x) / stats.gamma(3).sf(30))
    mix = "mixture(1, gamma(2.5, rate=1), 3, mixture(1, uniform(-2, -1), 1, normal(9, 1)))"
    assert follows(sample(mix, mix), lambda x: (2 * stats.gamma(2.5).cdf(x) + 3 * stats.norm.cdf(
        x - 9) + 3 * np.clip(x + 2, 0, 1)) / 8)
    shape = [[2, -0.6, 0], [-0.6, 1, 0.3], [0, 0.3, 0.5]]
    for text, law in [(f"mvnormal([1, 2, 3], {shape})", stats.chi2(3, scale=1 / 3)),
                      (f"mvt(4, [1, 2, 3], {shape})", stats.f(3, 4))]:
        own = text, "mvt(2, [1, 2, 2], [[2, 0, 0], [0, 1, 0], [0, 0, 1]])"
        for proposal in own:
            x = sample(text, proposal, n=30_000) - [1, 2, 3]
            assert follows(np.einsum("ij,jk,ik->i", x, np.linalg.inv(shape), x) / 3, law.cdf)


@pytest.mark.parametrize("target, says", [
    ("density(sin(x), 0, 7)", "negative at x = 3."), ("density(x*exp(-x))", "negative at x = -"),
    ("density((x - 3.3)^2 - 1e-10, 0, 5)", "negative at x = 3.3"),
    ("density(sqrt(x)*exp(-x^2))", "not a number at x = -"),
    ("density(1/x, 0, 1)", "too strong a pole at x = 0"),
    ("density(1/(1 + abs(x)))", "falls too slowly"), ("density(1)", "no finite integral"),
    ("mass(1/x, lower=1)", "no finite integral"), ("mass(1/x^2, lower=0)", "at x = 0"),
    ("density(1/(1 + x1^2 + x2^2))", "no finite integral"),
    ("density(x > 2, 0, 1)", "zero everywhere"), ("truncated(beta(2, 2), lower=3)", "nothing lies"),
    ("mvnormal([0, 0], [[1, 2], [2, 1]])", "not positive definite"),
    ("mixture(1, normal(), 1, poisson(2))", "some are discrete"),
    ("normal(?, 1)", "only stand for a parameter of the proposal"),
    ("exp(-x^2)", "write density(exp(-x^2))"),
])
def test_a_bad_target_is_refused_and_says_where(target, says):
    refused("bound", "--target", target, says=says)


def test_every_command_checks_the_bound_before_it_starts():
    pair = ["--target", "density(exp(-x^2/2) + 5*exp(-(x - 3.3)^2/1e-10))", "--proposal",
            "cauchy()", "-n", 1]
    refused("sample", *pair, "--bound", 4, code=3, says=["--bound", "too small", "x = 3.3"])
    refused("estimate", *pair, "--h", "x", "--log-bound", 5, code=3, says="too small")
    assert salvage("sample", *pair, "--bound", 200).stdout.count("\n") == 2
    refused("sample", "--target", "poisson(3)", "--proposal", "cauchy()", "-n", 1, says="discrete")


def test_a_far_tail_needs_no_proposal():
    row = as_json("estimate", "--target", "density(exp(-x^2/2), lower=100, upper=101)", "-n", "1e5",
                  "--h", "x", "--seed", 1)["estimates"][1]
    assert abs(row["estimate"] - 100.009998) < 5 * row["se"] < 2e-4


def test_a_posterior_whose_likelihood_underflows():
    y = np.random.default_rng(1).normal(3, 1, 5000)
    write("y\n" + "\n".join(map(str, y)), "y.csv")
    rows = as_json("estimate", "--target", "density(prod(exp(-(y - x)^2/2)/sqrt(2*pi)))", "--data",
                   "y.csv", "-n", "2e4", "--seed", 1, "--h", "x",
                   f"(x - {y.mean()})^2")["estimates"]
    for row, exact in zip(rows, [y.mean(), y.mean(), 1 / 5000, 1 / 5000]):
        assert abs(row["estimate"] - exact) < 5 * row["se"]
    name = suite("seed = 1\nreplications = 100", data='"y.csv"', proposal=None,
                 target='"log_density(-sum((y - x)^2)/2)"')
    assert as_json("run", name)["results"][0]["truth"] == pytest.approx(y.mean(), abs=1e-11)


def test_data_is_checked():
    target = '"log_density(-sum((y - z*x)^2))"'
    refused("run", suite(target=target, data="{ y = [1, 2], z = [1] }"), says="has 1 value")
    refused("run", suite(target=target, data="{ y = [1, 2] }"), says='unknown name "z"')
    refused("run", suite(target=target, data='"none.csv"'), says="cannot read none.csv")
    refused("run", suite(target='"log_density(-sum((y - x)^2))"', data="{ y = [1], x = [2] }"),
            says="both a data vector and a variable")


def ball(dimension, squared_radius):
    """A ball, and the cube about the unit ball."""
    return (f"density({' + '.join(f'x{k + 1}^2' for k in range(dimension))} < {squared_radius})",
            f"product({', '.join(['uniform(-1, 1)'] * dimension)})")


@pytest.mark.parametrize("dimension, squared_radius",
                         [(3, 1.1), (4, 1.5), (5, 2), (6, 4), (9, 1.2)])
def test_a_ball_that_pokes_out_of_its_cube(dimension, squared_radius):
    out = bound(*ball(dimension, squared_radius), code=3)
    assert out["status"] == "support-mismatch"
    if dimension == 5:
        assert float(out["message"].split("about ")[1].split()[0]) == pytest.approx(0.25, abs=0.04)
    assert bound(*ball(dimension, 1))["certified"]


def test_a_tail_that_rounding_hides_is_not_certified():
    pair = ["density(pi/2 - atan(exp(abs(x))))", "normal(0, 3)"]
    out = bound(*pair)
    assert not out["certified"] and "lost in rounding" in out["message"]
    assert "lost in rounding" in salvage("sample", "--target", pair[0], "--proposal", pair[1], "-n",
                                         1, code=3).stderr


def test_a_truncated_proposal_takes_its_arguments_in_any_order():
    first, second = (as_json("bound", "--target", "gamma(3)", "--proposal", proposal)
                     for proposal in ("truncated(cauchy(2, ?), lower=0)",
                                      "truncated(lower=0, distribution=cauchy(2, ?))"))
    assert first["log_bound"] == second["log_bound"]


def test_tuning_a_covariance():
    target = "mvnormal([3, -2], [[1, 0.5], [0.5, 2]])"
    out = bound(target, "mvt(4, [?, ?], [[?, ?], [?, ?]])")
    assert out["parameters"] == pytest.approx(
        {"loc": 3, "loc_2": -2, "variance": 1, "covariance": 0.5, "variance_2": 2}, rel=0.02)


def test_truths_and_flags_in_several_dimensions():
    def rows(target, proposal, h):
        return as_json("run", suite(target=f'"{target}"', proposal=f'"{proposal}"', h=h,
                                    estimators=["ar"]))["results"]

    parts = "chi_squared(1), uniform(), beta(0.5, 0.5))"
    found = rows("product(normal(), " + parts, "product(cauchy(), " + parts,
                 ["x1^2", "x1^2 + x2 + x3 + x4", "x1^2*x2"])
    assert [row["truth"] for row in found] == pytest.approx([1, 3, 1], rel=1e-7)
    assert "no-mean" not in found[2]["flags"]
    student = "mvt(2, [0, 0], [[1, 0], [0, 1]])"
    assert "infinite-variance" in rows(student, student, ["x1"])[0]["flags"]


@pytest.mark.parametrize("target, is_covered", [
    ("density(exp(-x^4))", True), ("density(x^-0.99, lower=0, upper=1)", False),
    ("density((1 + abs(x))^-1.05)", False)])
def test_steps_claim_all_the_mass_only_where_they_hold_it(target, is_covered):
    assert ("all but 1e-12" in as_json("bound", "--target", target)["message"]) == is_covered

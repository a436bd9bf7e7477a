"""Models as people write them, each held to SciPy's quadrature or to a closed form."""
import math

import numpy as np
import pytest
from scipy import integrate, special, stats

from driver import DATA, as_csv, as_json, refused, rows_of, salvage, suite, table, write

ROUNDED = np.array([0, 1, -1, 30])


def mean_under(density, cuts, h=lambda x: x):
    def total(function):
        return sum(integrate.quad(function, a, b, epsabs=0, epsrel=1e-12, limit=500)[0]
                   for a, b in zip(cuts, cuts[1:]))
    return total(lambda x: h(x) * density(x)) / total(density)


def mean_of_masses(mass, lower, upper):
    k = np.arange(lower, upper + 1.0)
    return np.sum(k * mass(k)) / np.sum(mass(k))


def assert_right(target, h, mean, *options, proved=True, n=20_000, **keys):
    done = salvage("estimate", "--target", target, "--h", h, "-n", n, "--seed", 1, *options,
                   "--format", "csv")
    assert done.stderr == ""
    for row in rows_of(done.stdout):
        assert abs(float(row["estimate"]) - mean) <= 5 * float(row["se"]) + 1e-12 * abs(mean)
        assert row["flags"] == ""
    assert as_json("bound", "--target", target, *options)["certified"] or not proved
    if keys or not options:
        study = suite("seed = 1\nreplications = 8", target=f'"{target}"', proposal=None,
                      h=f'["{h}"]', **keys)
        truth = as_json("run", study)["results"][0]["truth"]
        assert truth == pytest.approx(mean, rel=1e-8)


FORMULAS = {
    "Maxwell-Juttner": ("density(x*sqrt(x^2 - 1)*exp(-x/0.3)/kv(2, 1/0.3), lower=1)", "x",
                        0.9 + special.kv(1, 1 / 0.3) / special.kv(2, 1 / 0.3)),
    "Airy": ("density(x*(2*j1(x)/x)^2, lower=0, upper=20)", "x < 3.8317059702",
             (1 - special.j0(3.8317059702)**2) / (1 - special.j0(20)**2 - special.j1(20)**2)),
    "Airy across 0": ("density((2*TMath::BesselJ1(x)/x)^2, lower=-9, upper=12)", "x",
                      mean_under(lambda x: (special.j1(x) / x)**2, [-9, 0, 12])),
    "generalised inverse Gaussian": (
        "density(x^(-1.5)*exp(-(2*x + 3/x)/2)/besselK(sqrt(6), -0.5), lower=0)", "x", 1.5**0.5),
    "variance gamma": ("density(abs(x)^1.5*kv(1.5, 2*abs(x))*exp(x))", "x", 4 / 3),
    "noncentral chi-square": ("density(exp(-x/2)*x^0.75*iv(1.5, sqrt(900*x)), lower=0)", "x", 905),
    "Skellam": ("mass((5/2)^(x/2)*iv(x, 2*sqrt(10)))", "x", 3),
    "concentration": ("log_density(40*x - 50*log(i0(x)), lower=0)", "x",
                      mean_under(lambda x: np.exp(25 - 10 * x) / special.i0e(x)**50 / 1e30,
                                 [0, 3, 10, 60])),
    "order of K": ("density(kv(x, 2)*exp(-x^2), lower=0)", "x",
                   mean_under(lambda x: special.kv(x, 2) * np.exp(-x * x), [0, 12])),
    "Johnson SU": ("density(exp(-(1 + 2*asinh(x))^2/2)/hypot(1, x))", "x",
                   -math.exp(1 / 8) * math.sinh(0.5)),
    "Fisher z": ("density(dnorm(atanh(x), 0.5, 0.2)/(1 - x^2), lower=-1, upper=1)", "atanh(x)",
                 0.5),
    "overlap of discs": ("density(x*(acos(x) - x*sqrt(1 - x^2)), lower=0, upper=1)", "x",
                         64 / 45 / math.pi),
    "Planck in sinh": ("density(x^4/sinh(x/2)^2, lower=0)", "x",
                       5 * special.zeta(5) / special.zeta(4)),
    "sawtooth": ("density(mod(x, 2)*exp(-x), lower=0)", "x % 2 < 1",
                 (1 - 2 / math.e) / (1 - 3 / math.e**2)),
    "rounded": ("normal(0.3, 1)", "round(x)",
                mean_of_masses(lambda k: stats.norm.cdf(k + 0.2) - stats.norm.cdf(k - 0.8), -9, 9)),
    "parity": ("poisson(1.5)", "x % 2", (1 - math.exp(-3)) / 2),
    "beta-binomial": ("mass(choose(3000, x)*beta(x + 2, 3000 - x + 5), lower=0)", "x", 6000 / 7),
    "Yule": ("mass(beta(x, 6.5), lower=1)", "x", 5.5 / 4.5),
    "conjugate": ("density(dbeta(x, 2, 3)*dbinom(700, 2000, x))", "x", 702 / 2005),
    "conjugate in logs": ("log_density(dgamma(x, 2, 3, log=TRUE) + dpois(400, 2*x, log=TRUE))", "x",
                          402 / 5),
    "population": ("mass(dhyper(7, 60, x - 60, 50)/x, lower=103, upper=5000)", "x",
                   mean_of_masses(lambda n: stats.hypergeom.pmf(7, n, 60, 50) / n, 103, 5000)),
    "trials": ("mass(dbinom(4, x, 0.3)*dpois(x, 20))", "x", 18),
    "skew normal": ("density(2*stats.norm.pdf(x)*stats.norm.cdf(4*x))", "x",
                    stats.skewnorm(4).mean()),
    "censored": ("density(dexp(x, 1)*dweibull(2, x, 3)*pweibull(4, x, 3, lower.tail=FALSE))", "x",
                 mean_under(lambda k: np.exp(-k) * stats.weibull_min.pdf(2, k, 0, 3)
                            * stats.weibull_min.sf(4, k, 0, 3), [0, 5, 30])),
    "rounded data with an outlier": (
        "density(prod(pnorm([0, 1, -1, 30] + 0.5, x) - pnorm([0, 1, -1, 30] - 0.5, x)))", "x",
        mean_under(lambda m: 1e140 * np.prod(special.ndtr(0.5 - abs(m - ROUNDED))
                                             - special.ndtr(-0.5 - abs(m - ROUNDED))),
                   [0, 7, 15])),
    "a far logistic bin": ("density(plogis(61 - x) - plogis(60 - x), lower=0, upper=3)", "x",
                           mean_under(np.exp, [0, 3])),
    "a far exponential bin": ("density(pexp(61, x) - pexp(60, x), lower=1)", "x",
                              mean_under(lambda r: np.exp(60 - 60 * r) * -np.expm1(-r), [1, 2])),
    "recapture": ("mass(dhyper(7, 50, x - 50, 40), lower=83)", "x < 300",
                  np.sum(stats.hypergeom.pmf(7, np.arange(83, 300), 50, 40))
                  / np.sum(stats.hypergeom.pmf(7, np.arange(83, 30_000), 50, 40))),
        "the spread of rounded data": (
        "density(prod(pnorm([0, 1, 9] + 0.5, 0, x) - pnorm([0, 1, 9] - 0.5, 0, x)), "
        "lower=0, upper=0.7)", "x",
        mean_under(lambda s: 1e30 * np.prod(special.ndtr((0.5 - np.array([0, 1, 9])) / s)
                                            - special.ndtr((-0.5 - np.array([0, 1, 9])) / s)),
                   [0.2, 0.7])),
    "summaries of data": ("density(x^-length(c(1, 5, 3)), lower=max(c(1, 5, 3)))",
                          "x < mean(c(8, 12)) + min([0, 4])", 0.75),
    "degrees of freedom": ("density(dgamma(x, 2, 0.1)*dt(3, x)*dt(-0.5, x))", "x",
                           mean_under(lambda v: v * np.exp(-v / 10) * stats.t.pdf(3, v)
                                      * stats.t.pdf(0.5, v), [0, 20, 600])),
    "power law": ("density(stats.zipf.pmf(1, x)^5*stats.zipf.pmf(30, x), lower=1)", "x",
                  mean_under(lambda s: 30**-s / special.zeta(s)**6, [1, 3, 30])),
    "in logs of a table": ("density(exp(interp(log(x), [0, 1, 3], [0, 1, -5])), lower=1, upper=20)",
                           "x", mean_under(lambda x: min(x, math.e**4 / x**3), [1, math.e, 20])),
}


@pytest.mark.parametrize("name", FORMULAS)
def test_formula(name):
    assert_right(*FORMULAS[name])


def test_a_tail_in_which_the_terms_cancel_is_cut_off():
    out = as_json("estimate", "--target", "density(prod(dnorm(np.array([1.2, 0.4]), x)/pnorm(x)))",
                  "--h", "x", "-n", 1e4, "--seed", 1)
    mean = mean_under(lambda m: np.exp(np.sum(stats.norm.logpdf([1.2, 0.4], m)
                                              - special.log_ndtr(m))), [-60, 0, 9])
    assert abs(out["estimates"][0]["estimate"] - mean) < 5 * out["estimates"][0]["se"]
    assert "negligible mass" in out["warnings"][0]


FAMILIES = [
    ("von_mises(3, 0)", "x", 3), ("von_mises(1, 1e-9)", "(x - 1)^2", math.pi**2 / 3 - 2e-9),
    ("von_mises(-1, 700)", "cos(x + 1)", special.i1e(700) / special.i0e(700)),
    ("von_mises(0, 1e40)", "1e40*x^2", 1),
    ("inverse_gamma(0.05, scale=3)", "x < 1e9", special.gammaincc(0.05, 3e-9)),
    ("inverse_gamma(1e6, scale=1e-20)", "1e26*x", 1e6 / (1e6 - 1)),
    ("inverse_gaussian(2, 3)", "1/x", 5 / 6), ("inverse_gaussian(1, 1e12)", "1e12*(x - 1)^2", 1),
    ("inverse_gaussian(1e9, 1e-3)", "1e-3/x", 1 + 1e-12),
    ("f(1e12, 12)", "x", 1.2), ("f(3, 1e12)", "x", 1),
    ("f(0.1, 0.2)", "x < 2", stats.f.cdf(2, 0.1, 0.2)),
    ("gumbel(1e9, 2)", "x - 1e9", 2 * np.euler_gamma), ("rayleigh(1e-30)", "1e60*x^2", 2),
    ("triangular(1, 4, 4)", "x", 3),
    ("negative_binomial(1e-3, 0.01)", "x > 0", 1 - 0.01**1e-3),
    ("negative_binomial(1e12, 1 - 2^-38)", "x", 1e12 / (2**38 - 1)),
    ("negative_binomial(2, 1e-10)", "x/1e10", 2), ("hypergeometric(1e14, 3e14, 40)", "x", 10),
    ("hypergeometric(5, 3, 8)", "x", 5), ("hypergeometric(1e6, 1e6, 1e6)", "x", 5e5),
    ("zipf(1.05)", "x <= 2", (1 + 2**-1.05) / special.zeta(1.05)),
    ("zipf(6)", "x", special.zeta(5) / special.zeta(6)), ("zipf(1e3)", "x", 1),
    ("beta(100, 1e15)", "1e13*x", 1),
]


@pytest.mark.parametrize("family, h, mean", FAMILIES, ids=[entry[0] for entry in FAMILIES])
@pytest.mark.parametrize("is_proposal", [False, True])
def test_family_at_extreme_parameters(family, h, mean, is_proposal):
    pair = ["--target", family, *(["--proposal", family] if is_proposal else [])]
    for row in as_json("estimate", *pair, "--h", h, "-n", 1e5, "--seed", 1,
                       "--estimators", "ar,iar")["estimates"]:
        assert abs(row["estimate"] - mean) <= 5 * row["se"] + 1e-9 * mean


@pytest.mark.parametrize("target, proposal, mean", [
    ("von_mises(0, 4)", "von_mises(0, 1)", 0), ("poisson(5)", "negative_binomial(5, 0.5)", 5),
    ("mass(x^-6.5, lower=1)", "zipf(6)", special.zeta(5.5) / special.zeta(6.5)),
    ("binomial(5, 0.3)", "hypergeometric(30, 70, 8)", 1.5),
    ("beta(2, 3)", "triangular(0, 0.3, 1)", 0.4),
    ("gamma(3, rate=2)", "f(4, 9)", 1.5),
    ("inverse_gaussian(2, 3)", "inverse_gamma(1, scale=1)", 2),
    ("gumbel(0, 1)", "gumbel(0, ?)", np.euler_gamma),
    ("weibull(3)", "rayleigh(1)", math.gamma(4 / 3)),
    ("beta(2, 2)", "tabulated([0, 0.5, 1], [0.1, 2, 0])", 0.5),
    ("tabulated([0, 1, 3], [0, 2, 0])", "histogram([0, 1], [1, 3], [2, 3])", 4 / 3),
])
def test_family_as_a_proposal(target, proposal, mean):
    assert_right(target, "x", mean, "--proposal", proposal)


def moment(xs, ys, power):
    """Of a table: Simpson's rule is exact on each stretch."""
    def at(x):
        return x**power * np.interp(x, xs, ys)
    return np.sum(np.diff(xs) * (at(xs[:-1]) + 4 * at((xs[:-1] + xs[1:]) / 2) + at(xs[1:])))


@pytest.mark.parametrize("target, power", [
    ("tabulated(e, f)", 0), ("density(interp(x, e, f), lower=0, upper=50)", 0),
    ("density(x*np.interp(x, e, f), lower=0, upper=50)", 1),
    ("truncated(tabulated(e, 2*f), lower=-1)", 0)])
def test_a_rough_table_with_zeros(target, power):
    rng = np.random.default_rng(1)
    e = np.concatenate([[0], np.sort(rng.uniform(0, 50, 3000)), [50]])
    f = rng.poisson(20 * np.exp(-e / 10)).astype(float)
    mean = moment(e, f, power + 1) / moment(e, f, power)
    assert_right(target, "x", mean, "--data", table("f.csv", e=e, f=f), data='"f.csv"')


def test_a_histogram_with_gaps_and_empty_bins():
    bins = table("bins.csv", centre=[0.1, 0.3, 0.5, 0.7, 2.1], count=[4, 0, 1, 2, 3])
    target = "histogram(centre - 0.1, centre + 0.1, count)"
    assert_right(target, "x", 0.86, "--data", bins, data='"bins.csv"')
    draws = np.array(salvage("sample", "--target", target, "--data", bins, "-n", 1e4,
                             "--seed", 1).stdout.split()[1:], float)
    assert not np.any((0.2 < draws) & (draws < 0.4) | (0.8 < draws) & (draws < 2))
    refused("estimate", "--target", "uniform(0, 0.8)", "--proposal", target, "--data", bins,
            "-n", 10, "--h", "x", code=3, says="never draws")


@pytest.mark.parametrize("target, says", [
    ("tabulated(a, b)", "in row 3, a is 2, which is not above the 3"),
    ("tabulated(b, c)", "in row 2, c is -1, but must not be negative"),
    ("histogram(b, b + 2, a)", "in row 2, the bin from 2 overlaps"),
    ("histogram(b, b, a)", "in row 1, the bin from 1 to 1 has no width"),
    ("histogram(a, a + 0.5, b)", "in row 3"), ("tabulated(b, 0*a)", "no mass"),
    ("tabulated(b, [1, 2])", "ys has 2 values, and b has 3"),
    ("density(interp(x, a, b), lower=0, upper=1)", "in row 3"),
    ("density(interp(x, b, log(c)), lower=0, upper=1)", "in row 2"),
    ("density(interp(x, b, a))", "no finite integral"),
])
def test_a_bad_table_is_refused_by_its_row(target, says):
    data = table("t.csv", a=[1, 3, 2], b=[1, 2, 3], c=[1, -1, 1])
    refused("sample", "--target", target, "--data", data, "-n", 1, says=says)


def test_own_names_and_definitions_change_no_draw():
    pair = ["--data", DATA / "bioassay.csv", "--proposal", "mvt(4, [1, 10], [[2, 5], [5, 40]])",
            "-n", 50, "--seed", 1]
    plain = salvage("sample", "--target", "log_density(sum(y*(x1 + x2*dose) - "
                    "n*log(1 + exp(x1 + x2*dose))))", *pair).stdout
    named = salvage("sample", "--target", "log_density(sum(term), variables=[a, b])",
                    "--let", "term = y*t - n*log(1 + exp(t))", "--let", "t <- a + b*dose",
                    *pair, "--plot", "draws.svg").stdout
    assert named == plain.replace("x1,x2", "a,b")
    assert ">b<" in open("draws.svg").read()


def test_own_names_in_a_suite_free_x_for_data():
    study = suite(target='"log_density(-sum(r^2)/2/s^2, variables=[slope])"', proposal=None,
                  let='{ r = "y - fit", fit = "slope*x", twice = "2*slope" }',
                  params="{ s = [1, 2] }",
                  data="{ x = [1, 2, 3], y = [2, 3, 7] }", h='["slope", "twice"]')
    assert [float(row["truth"]) for row in rows_of(as_csv("run", study))] == pytest.approx(
        [29 / 14] * 2 + [29 / 7] * 2 + [29 / 14] * 2 + [29 / 7] * 2)
    assert "fit = slope*x" in " ".join(salvage("run", study, "--out", "out").stdout.split())
    assert ">slope<" in open("out/figures/1-envelope-1.svg").read()


def test_definitions_serve_a_log_and_short_data():
    log = write("a,w,accepted\n1,0.5,1\n2,0.5,0\n4,0.5,1\n", "log.csv")
    assert as_json("recycle", log, "--let", "b = dnorm(a, log=TRUE)", "--h", "b")["estimates"][0][
        "estimate"] == pytest.approx(stats.norm.logpdf([1, 4]).mean())
    assert_right("density(prod(dpois(y, rate)), lower=0, variables=rate)", "rate", 13 / 3,
                 "--let", "y = [2, 7, 3]")


@pytest.mark.parametrize("options, says", [
    (["--target", "density(theta*(1 - theta), lower=0, upper=1)"], "variables=[theta]"),
    (["--target", "log_density(dnorm(1, mu, tau, log=TRUE))"], "variables=[mu, tau]"),
    (["--target", "log_density(-a^2 - b^2, variables=[a])"], "variables=[a, b]"),
    (["--target", "density(exp(-a^2), variables=[a])"], "the variable is called a"),
    (["--target", "density(exp(-a^2), variables=[a, a])"], "twice"),
    (["--target", "density(exp(-pi^2), variables=[pi])"], "meaning of its own"),
    (["--target", "density(a, variables=[a], lower=[0, 0], upper=1)"], "number of limits"),
    (["--target", "density(a, variables=[a])", "--let", "a = 1"], "both defined and a variable"),
    (["--target", "normal(a)", "--let", "a = b", "--let", "b = 2*a"], "a uses b uses a"),
    (["--target", "normal(0)", "--let", "x = 1"], "cannot name a definition"),
    (["--target", "normal(0)", "--let", "a"], "defines no name"),
    (["--target", "normal(0)", "--let", "a = 1", "--let", "a = 2"], "twice"),
    (["--target", "normal(a30)", "--let", "a0 = 1",
      *(f"--let=a{k + 1} = a{k} + a{k}" for k in range(30))], "100,000 parts"),
    (["--target", "density(dgamma(x, 1e12))"], "normal approximation"),
    (["--target", "density(sihn(x))"], 'did you mean "sinh"'),
    (["--target", "density(dpois(x, 3))"], "mass("),
])
def test_a_wrong_name_is_refused_with_the_remedy(options, says):
    refused("estimate", *options, "--h", "x", "-n", 10, says=says)


ROWS = 30_000
LONG = {
    "robust": ("log_density(sum(dt(y - x, 4, log=TRUE)))",
               lambda d, x: stats.t.logpdf(d["y"] - x, 4), 3, 0.08),
    "logistic": ("density(dcauchy(x)*prod(dbinom(b, 1, plogis(x*t))))",
                 lambda d, x: np.append(special.log_expit((2 * d["b"] - 1) * x * d["t"]),
                                        -np.log1p(x * x)), 0.7, 0.15),
    "dispersion": ("log_density(sum(dnbinom(k, size=x, mu=90, log=TRUE)) + dexp(x, log=TRUE))",
                   lambda d, x: np.append(stats.nbinom.logpmf(d["k"], x, x / (x + 90)), -x), 2,
                   0.2),
    "spread": ("log_density(sum(stats.norm.logpdf(y, 3 + 0.01*t, x)), lower=0)",
               lambda d, x: stats.norm.logpdf(d["y"], 3 + 0.01 * d["t"], x), 1.42, 0.15),
}


@pytest.mark.parametrize("name", LONG)
def test_long_data(name):
    target, terms, centre, reach = LONG[name]
    rng = np.random.default_rng(2)
    t = rng.normal(size=ROWS)
    data = {"y": 3 + rng.standard_t(4, ROWS), "t": t, "k": rng.negative_binomial(2, 2 / 92, ROWS),
            "b": 1.0 * (rng.random(ROWS) < special.expit(0.7 * t))}
    grid = np.linspace(centre - reach, centre + reach, 101)
    weights = special.softmax([terms(data, x).sum() for x in grid])
    assert max(weights[0], weights[-1]) < 1e-12
    assert_right(target, "x", weights @ grid, "--data", table("long.csv", **data), n=500,
                 data='"long.csv"')

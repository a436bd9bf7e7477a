"""Envelopes that are built in several dimensions, held to closed forms, grids and importance
sampling in NumPy."""
import json
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import optimize, special, stats

from driver import DATA, as_csv, as_json, refused, rows_of, salvage, simd_paths, suite, table

N = 20_000


def draws_of(target, *options, n=N):
    done = salvage("sample", "--target", target, *options, "-n", n, "--seed", 1)
    return np.loadtxt(done.stdout.splitlines(), delimiter=",", skiprows=1).T, done.stderr


def assert_uniform(*columns):
    """Each alone, and each pair on a grid."""
    for k, u in enumerate(columns):
        assert stats.kstest(u, "uniform").pvalue > 1e-5
        for v in columns[:k]:
            counts = np.histogram2d(u, v, bins=6, range=[[0, 1], [0, 1]])[0]
            assert stats.chisquare(counts.ravel()).pvalue > 1e-6


def terms(form, count, sign=" + "):
    return sign.join(form.format(k=k + 1, j=k) for k in range(count))


normal = special.ndtr


def two_bumps(x):
    far = x[0] > 500
    return [normal(np.where(far, (x[0] - 1000) / 0.01, x[0])), normal(x[1] + 7 * far),
            normal(x[2]), normal(x[3]), (far + np.random.default_rng(1).random(N)) / 2]


# By name: a target, whether it is proved, the least rate, and the map from draws to independent
# uniforms.
EXACT = {
    "a thin normal in odd units": (
        "log_density(-((x1 - 3e8)/1e2)^2/2 - ((x2*1e9 - (x1 - 3e8)/1e2)/1e-4)^2/2)", True, 0.8,
        lambda x: [normal((x[0] - 3e8) / 1e2), normal((x[1] * 1e9 - (x[0] - 3e8) / 1e2) / 1e-4)]),
    "a quadratic form, multiplied out": (
        "density(exp(-(x1^2 - 1.8*x1*x2 + x2^2)/0.38 - x3^2/2 - x4^2/2))", True, 0.7,
        lambda x: [normal(x[0]), normal((x[1] - 0.9 * x[0]) / 0.19**0.5), *normal(x[2:])]),
    "a walk with Laplace steps": (
        "log_density(-abs(x1) - abs(x2 - x1) - abs(x3 - x2) - abs(x4 - x3))", True, 0.5,
        lambda x: stats.laplace.cdf(np.diff(x, axis=0, prepend=0))),
    "gammas on their limits": (
        "density(x2^2*x3^0.5*exp(-max(x1 + x2 + x3 + 2*(3 - x4), -1)), lower=[0, 0, 0, -inf], "
        "upper=[inf, inf, inf, 3])", True, 0.7,
        lambda x: [special.gammainc(a, y) for a, y in zip([1, 3, 1.5, 1], [*x[:3], 6 - 2 * x[3]])]),
    "a walk of ten steps": (
        "log_density(-(x1^2 + " + terms("(x{k} - x{j})^2", 10).split(" + ", 1)[1] + ")/2)", True,
        0.28, lambda x: normal(np.diff(x, axis=0, prepend=0))),
    "a disc": ("density(x1^2 + x2^2 < 1, lower=-1, upper=1)", True, 0.7,
               lambda x: [x[0]**2 + x[1]**2, np.arctan2(*x) / 2 / math.pi + 0.5]),
    "a thin shell": (
        "density(abs(x1^2 + x2^2 + x3^2 - 1) < 0.02, lower=-2, upper=2)", True, 0.2,
        lambda x: [(x[2] / np.linalg.norm(x, axis=0) + 1) / 2,
                   np.arctan2(*x[:2]) / 2 / math.pi + 0.5]),
    "order statistics": ("density((x1 < x2)*(x2 < x3), lower=0, upper=1)", True, 0.5,
                         lambda x: [x[0] / x[1], (x[1] / x[2])**2, x[2]**3]),
    "a banana in two more dimensions": (
        "log_density(-x1^2/200 - (x2 + 0.03*x1^2 - 3)^2/2 - (x3 - x1)^2/2 - (x4 - x3)^2/2)", False,
        0.1,
        lambda x: normal([x[0] / 10, x[1] + 0.03 * x[0]**2 - 3, x[2] - x[0], x[3] - x[2]])),
    "a far and narrow mode": (
        "density(exp(-(x1^2 + x2^2 + x3^2 + x4^2)/2)"
        " + 100*exp(-(((x1 - 1000)/0.01)^2 + (x2 + 7)^2 + x3^2 + x4^2)/2))", False, 0.4, two_bumps),
    "Cauchy tails": (
        "density(1/(" + terms("(1 + x{k}^2)", 4, "*") + ")*(x1*x2*x3*x4 > 0))", False, 0.1,
        lambda x: stats.halfcauchy.cdf(abs(x))),
    "independent parts": (
        "density(x1^-0.5*exp(-x1 - (x2 - x4)^2/2 - x4^2/2)/(1 + x3^2), "
        "lower=[0, -inf, -inf, -inf])",
        False, 0.85, lambda x: [special.gammainc(0.5, x[0]), *normal([x[1] - x[3], x[3]]),
                                stats.cauchy.cdf(x[2])]),
    "poles at both limits": (
        "density((x1*(1 - x1))^-0.5*x2^-0.8*exp(-x2/x1)*x1^-0.2, lower=0, upper=[1, inf])", False,
        0.2, lambda x: [stats.beta.cdf(x[0], 0.5, 0.5), special.gammainc(0.2, x[1] / x[0])]),
    "a Dirichlet": (
        "density(x1^-0.5*x2*x3^2*x4*(1 - x1 - x2 - x3 - x4)^3*(x1 + x2 + x3 + x4 < 1), lower=0, "
        "upper=1)", False, 0.1,
        lambda x: [special.betainc(a, rest, x[k] / (1 - x[:k].sum(0)))
                   for k, (a, rest) in enumerate([(0.5, 11), (2, 9), (3, 6), (2, 4)])]),
    "a t in ten dimensions": (
        "density((1 + (" + terms("x{k}^2", 10) + ")/3)^-6.5)", False, 0.2,
        lambda x: [stats.t.cdf(x[k] / np.sqrt((3 + (x[:k]**2).sum(0)) / (3 + k)), 3 + k)
                   for k in range(10)]),
    "a named mixture": ("mixture(1, mvnormal([0, 0], [[1, 0], [0, 1]]), "
                        "1, mvnormal([0, 0], [[1, 0], [0, 1]]))", True, 1, normal),
}


@pytest.mark.parametrize("name", EXACT)
def test_draws_follow_the_target(name):
    target, is_proved, least_rate, to_uniforms = EXACT[name]
    found = as_json("bound", "--target", target)
    assert found["acceptance"] >= least_rate and (found["certified"] or not is_proved)
    x, said = draws_of(target)
    assert ("searched" in said) == ("searched" in found["message"])
    assert_uniform(*to_uniforms(x))


def test_many_modes_in_independent_coordinates():
    x, said = draws_of("log_density(" + terms("9*x{k}^2 - x{k}^4", 24) + ")")
    assert said == "" and stats.chisquare(np.bincount([1, 2, 4, 8] @ (x[-4:] > 0))).pvalue > 1e-5


def test_masses_on_the_integers():
    x, _ = draws_of("mass(dpois(x1, 3)*dbinom(x2, x1, 0.4))")
    jitter = np.random.default_rng(1).random((2, N))
    assert_uniform(*(stats.poisson.cdf(k - 1, mean) + u * stats.poisson.pmf(k, mean)
                     for k, mean, u in zip([x[1], x[0] - x[1]], [1.2, 1.8], jitter)))


def by_importance(log_density, shape):
    """The mean, the standard deviation and the log evidence, from a t at the mode."""
    centre = optimize.minimize(lambda b: -log_density(b[None])[0], np.zeros(len(shape))).x
    for count in (20_000, 20_000, 80_000):
        law = stats.multivariate_t(centre, shape, df=6, seed=1)
        points = law.rvs(count)
        logs = log_density(points) - law.logpdf(points)
        w = special.softmax(logs)
        centre, shape = w @ points, np.cov(points.T, aweights=w)
    assert 1 / (w @ w) > N
    return centre, np.sqrt(np.diag(shape)), special.logsumexp(logs) - math.log(count)


LIKELIHOODS = {
    "logistic": ("y*t - log(1 + exp(t))", lambda y, t: y * t - np.logaddexp(0, t)),
    "from dbinom": ("dbinom(y, 1, plogis(t), log=TRUE)", lambda y, t: y * t - np.logaddexp(0, t)),
    "from p": ("y*log(1/(1 + exp(-t))) + (1 - y)*log(1 - 1/(1 + exp(-t)))",
               lambda y, t: y * t - np.logaddexp(0, t)),
    "probit": ("dbinom(y, 1, pnorm(t), log=TRUE)", lambda y, t: special.log_ndtr((2 * y - 1) * t)),
    "Poisson": ("dpois(k, exp(t), log=TRUE)", lambda k, t: stats.poisson.logpmf(k, np.exp(t))),
    "normal": ("dnorm(z, t, 2, log=TRUE)", lambda z, t: stats.norm.logpdf(z, t, 2)),
    "median": ("-abs(z - t)", lambda z, t: -abs(z - t)),
    "robust": ("dt(z - t, 4, log=TRUE)", lambda z, t: stats.t.logpdf(z - t, 4)),
}
PRIORS = {"0": lambda b: 0, "-(a^2 + b^2 + c^2 + d^2)/8": lambda b: -(b**2).sum(1) / 8,
          "-3*(abs(b) + abs(c) + abs(d))": lambda b: -3 * abs(b[:, 1:]).sum(1)}


@pytest.mark.parametrize("name", LIKELIHOODS)
def test_regression(name):
    number = list(LIKELIHOODS).index(name)
    rows, prior = [40, 200][number % 2], list(PRIORS)[number % 3]
    rng = np.random.default_rng(number)
    u, v = rng.normal(size=(2, rows))
    design = np.column_stack([np.ones(rows), 5 + u, u + v, rng.random(rows) < 0.4])
    t = design @ [-2, 0.5, 0, 0.5]
    data = {"y": rng.random(rows) < special.expit(t), "k": rng.poisson(np.exp(t)),
            "z": t + rng.normal(size=rows)}
    formula, of_rows = LIKELIHOODS[name]
    response = data["k" if name == "Poisson" else "y" if number < 4 else "z"]
    mean, sd, log_evidence = by_importance(
        lambda b: of_rows(response, b @ design.T).sum(1) + PRIORS[prior](b),
        4 * np.linalg.inv(design.T @ design))
    out = as_json(
        "estimate", "--target", f"log_density(sum({formula}) + {prior}, variables=[a, b, c, d])",
        "--let", "t = a + b*u + c*v + d*g", "--h", *"abcd", "-n", N, "--seed", 1, "--estimators",
        "cv", "--data", table("d.csv", u=design[:, 1], v=design[:, 2], g=design[:, 3], **data))
    assert out["acceptance"] > 0.4 and bool(out["warnings"]) == (name == "robust")
    assert np.all(abs([row["estimate"] for row in out["estimates"]] - mean) < 7 * sd / N**0.5)
    assert abs(out["log_evidence"] - log_evidence) < 5 * math.hypot(out["log_evidence_se"], 0.002)


def test_regression_with_an_unknown_spread_and_years_as_a_covariate():
    rng = np.random.default_rng(1)
    year, u = np.arange(1990.0, 2020), rng.normal(size=30)
    y = 1e6 + 300 * (year - 2000) + 1e3 * rng.normal(size=30)
    design = np.column_stack([np.ones(30), year, u])
    best, (squares,), *_ = np.linalg.lstsq(design, y, rcond=None)
    x, said = draws_of("density(prod(dnorm(y, a + b*year + c*u, s))/s, variables=[a, b, c, s], "
                       "lower=[-inf, -inf, -inf, 0])", "--data",
                       table("d.csv", y=y, year=year, u=u))
    whitened = np.linalg.qr(design)[1] @ (x[:3] - best[:, None]) / x[3]
    assert_uniform(*normal(whitened), stats.chi2.cdf(squares / x[3]**2, 27))
    assert "searched" in said


def test_labels_that_switch_are_both_found():
    y = np.random.default_rng(1).normal(np.repeat([20, 31], [40, 20]), 1)
    x, _ = draws_of("density(prod(p*dnorm(y, a, s) + (1 - p)*dnorm(y, b, s))*dnorm(a, 25, 10)"
                    "*dnorm(b, 25, 10)*dexp(s, 1), lower=[-inf, -inf, 0, 0], "
                    "upper=[inf, inf, inf, 1], variables=[a, b, s, p])",
                    "--data", table("d.csv", y=y))
    swapped = x[0] > x[1]
    assert abs(swapped.mean() - 0.5) < 2.5 / N**0.5
    assert_uniform(stats.beta.cdf(np.where(swapped, 1 - x[3], x[3]), 41, 21))


CANCER = ["--target", "log_density(sum(lbeta(K*eta + y, K*(1 - eta) + n - y) - lbeta(K*eta, "
          "K*(1 - eta))) + v - 2*log(1 + K), variables=[u, v])", "--let", "eta = expit(u)",
          "--let", "K = exp(v)", "--data", DATA / "cancer.csv"]


def test_the_beta_binomial_posterior():
    out = as_json("estimate", *CANCER, "--h", "v", "-n", N, "--seed", 1)
    assert out["acceptance"] > 0.25
    assert abs(out["log_evidence"] + 570.7086106) < 5 * out["log_evidence_se"]
    for row in out["estimates"]:
        assert abs(row["estimate"] - 7.9393178) < 5 * row["se"]


SCHOOLS = ("log_density(" + terms("-(x{k} - x9)^2/(2*x10^2) - (x{k} - {k})^2/200", 8, " ")
           + " - 8*log(x10) - x9^2/50 - log(1 + x10^2/25), lower=[" + "-inf, " * 9 + "0])")


@pytest.mark.parametrize("target, says", [
    ("log_density(sum([0, 0, 1, 1]*(x1 + x2*[1, 2, 3, 4]) - softplus(x1 + x2*[1, 2, 3, 4])))",
     "improper|no finite integral"),
    ("log_density(-(x1 + x2 + x3 - 1)^2 - (x1 - x2)^2 - x4^2)", "improper|no finite integral"),
    ("log_density(-(0.3*x1 + 0.7*x2 - 1)^2 - (x3 - x4)^2 - x4^2)", "improper|no finite integral"),
    ("density(exp(-x1^2 - (x2 - x1)^2 - x3*x1^2/(1 + x3) - x4^2)/x3, lower=[-inf, -inf, 0, -inf])",
     "improper|no finite integral"),
    ("density(prod(dnorm([-15, 12, 3, -9, 20, -18], x1, sqrt(1 + x2^2)))/x2, lower=[-inf, 0])",
     "improper|no finite integral"),
    ("density(prod(dnorm([50, 110, 140], x1 + exp(x2)*[1, 2, 3])))", "improper|no finite integral"),
    ("density((x1 + x2 < 1)*(x1*x2*(1 - x1 - x2))^-0.5, lower=0, upper=1)", "pole"),
    (SCHOOLS, "out of reach"), ("log_density(-(" + terms("x{k}^2", 21) + ")^2)", "up to 20")])
def test_what_cannot_be_drawn_from_is_refused_with_a_remedy(target, says):
    done = salvage("sample", "--target", target, "-n", 5, code=None)
    assert done.returncode in (2, 3) and done.stdout == ""
    assert any(part in done.stderr for part in says.split("|")) and "\n  " in done.stderr


@pytest.mark.parametrize("a, b", [(10, 6), (3, 4)])
def test_a_weak_pole_on_a_slanted_edge_is_not_cut_off_as_rounding(a, b):
    done = salvage("estimate", "--target", f"density((x1 + x2 < 1)*x1^{a - 1}*x2^{b - 1}"
                   "*(1 - x1 - x2)^-0.1, lower=0, upper=1)", "--h", "x1", "-n", 5000, "--seed", 1,
                   "--format", "json", code=None)
    assert done.returncode in (0, 3) and "cut to" not in done.stderr
    for row in json.loads(done.stdout)["estimates"] if done.stdout else []:
        assert abs(row["estimate"] - a / (a + b + 0.9)) < 5 * row["se"]


SEARCHED = EXACT["a banana in two more dimensions"][0]


def test_every_output_says_that_a_bound_was_searched_for():
    for form in ("table", "csv", "json"):
        given = ["--target", SEARCHED, "--format", form]
        assert "searched" in salvage("bound", *given).stdout
        assert "searched" in salvage("estimate", *given, "--h", "x1", "-n", 100).stdout
        study = suite("seed = 1\nreplications = 20", target=f'"{SEARCHED}"', proposal=None,
                      h='["x1"]')
        assert "searched" in salvage("run", study, "--out", form, "--format", form).stdout
    assert "searched" in Path("csv/report.html").read_text()


# Nothing in the formula gives the place of its bump away, and one draw in 450,000 hits it: a run
# expects about ten that exceed the bound, and the search a small fraction of one.
HIDDEN = ("density(exp(-(x1^4 + x2^2 + x3^2 + x4^2)/2)*(2 + cos(x1))"
          "*(1 + 0.8*(mod(x1 + x2 + pi*x3 + e*x4, 9) < 2e-5)))")


def test_a_bound_that_a_draw_exceeds_is_raised_or_stops_the_stream():
    given = ["--target", HIDDEN, "-n", 5e6, "--seed", 1]
    done = salvage("estimate", *given, "--h", "x2^2", "--format", "json")
    assert "bound is raised" in done.stderr
    for row in json.loads(done.stdout)["estimates"]:
        assert abs(row["estimate"] - 1) < 5 * row["se"] + 1e-4
    with open("/dev/null", "w") as nowhere:
        stopped = salvage("sample", *given, stdout=nowhere, code=3)
    assert "discard the values" in stopped.stderr and "--log-bound" in stopped.stderr


def test_a_start_must_be_a_point_of_the_support():
    refused("bound", "--target", SEARCHED, "--starts", "1,2", says="give each start 4 numbers")
    refused("bound", "--target", "density(x1*x2, lower=0, upper=1)", "--starts", "0.5,2",
            says="no point of the target's support")


@pytest.mark.parametrize("name", ["a walk with Laplace steps", "a disc", "poles at both limits"])
def test_the_same_bytes_on_any_path_and_from_a_stored_plan(name):
    study = suite("seed = 1\nreplications = 300", target=f'"{EXACT[name][0]}"', proposal=None,
                  h='{ a = "x1 > 0.3" }', truth="{ a = 0.4 }", n="[5, 700]")
    expected = as_csv("run", study, "--out", "out", "--threads", 1)
    for path in simd_paths():
        assert as_csv("run", study, "--threads", 3, env={"SALVAGE_SIMD": path}) == expected
    assert '"search":"space_envelope"' in Path("out/plan.jsonl").read_text()
    assert salvage("rerun", "out").stdout.startswith("identical")
    assert len(rows_of(salvage("replay", "out", "--cell", 1, "--replication", 3).stdout)) >= 5


@pytest.mark.parametrize("command", [["bound"], ["sample", "-n", 500],
                                     ["estimate", "-n", 500, "--h", "a"]])
def test_corner_plot(command):
    salvage(*command, "--target", "log_density(-a^2 - (b - a)^2 - abs(c), variables=[a, b, c])",
            "--plot", "c.svg")
    picture = ElementTree.parse("c.svg").getroot()
    assert [path.get("data-pair") for path in picture.iterfind(".//{*}path[@data-pair]")] == [
        "1 2", "1 3", "2 3"]
    assert {"a", "b", "c"} <= {text.text for text in picture.iterfind(".//{*}text")}

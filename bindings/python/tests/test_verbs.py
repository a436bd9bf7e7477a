"""Each verb, against closed forms and against the program."""
import doctest
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import salvage
from driver import DATA, as_csv, as_json, table
from driver import salvage as program

QUARTIC = "density(exp(-x^4))"
QUARTIC_SQUARE = special.gamma(0.75) / special.gamma(0.25)
BIOASSAY = "log_density(sum(y*t - n*log(1 + exp(t))), variables=[a, b])"


def drawn_by_program(*args):
    return np.loadtxt(io.StringIO(program("sample", *args).stdout), delimiter=",", skiprows=1)


def log_of_a_sampler(rows=5000):
    rng = np.random.default_rng(1)
    x = rng.standard_cauchy(rows)
    w = (1 + x**2) * np.exp((1 - x**2) / 2) / 2
    return x, w, rng.random(rows) <= w


def is_near(row, truth):
    return abs(row.estimate - truth) < 5 * row.se


def test_a_formula_gives_the_programs_draws():
    x = salvage.sample(QUARTIC, 1000, seed=1)
    assert x.shape == (1000,) and x.dtype == np.float64 and x.flags.writeable
    assert np.array_equal(x, drawn_by_program("--target", QUARTIC, "-n", 1000, "--seed", 1))


def test_every_proposal_in_two_dimensions():
    pair = ("density(exp(-a^2 - b^4), variables=[a, b])", "product(cauchy(0, 1), cauchy(0, 1))")
    log = salvage.sample(pair[0], 100, pair[1], seed=2**64 - 1, all=True)
    assert list(log) == ["a", "b", "w", "accepted"] and log["accepted"].sum() == 100
    assert np.array_equal(np.column_stack(list(log.values())), drawn_by_program(
        "--target", pair[0], "--proposal", pair[1], "-n", 100, "--seed", 2**64 - 1, "--all"))


def test_a_frozen_distribution():
    law = stats.skewnorm(4)
    assert stats.kstest(salvage.sample(law, 20_000, seed=1), law.cdf).pvalue > 1e-6
    assert salvage.sample(law, 1000).shape == (1000,)


def test_a_log_density_gets_a_matrix_within_its_limits():
    def f(x):
        assert x.ndim == 2 and x.shape[1] == 2 and (x >= 0).all()
        return -x[:, 0] - x[:, 1]**2 / 2

    x = salvage.sample(salvage.LogDensity(f, dim=2, lower=[0, 0]), 20_000, seed=1)
    assert x.shape == (20_000, 2)
    for column, law in zip(x.T, (stats.expon, stats.halfnorm)):
        assert stats.kstest(column, law.cdf).pvalue > 1e-6


def test_a_sampler_takes_a_generator():
    sampler = salvage.Sampler("gamma(2.5, rate=1)", proposal=None, threads=None)
    x = sampler.rvs(20_000, random_state=np.random.default_rng(1))
    assert stats.kstest(x, stats.gamma(2.5).cdf).pvalue > 1e-6
    assert isinstance(sampler.rvs(), float) and sampler.rvs(0).shape == (0,)
    assert salvage.Sampler("mvnormal([0, 0], [[1, 0], [0, 1]])").rvs((4, 3)).shape == (4, 3, 2)


@pytest.mark.parametrize("target, proposal", [
    ("normal(0, 1)", "cauchy(0, scale=?)"), ("cauchy(0, 1)", "normal(0, 1)")])
def test_bound_equals_the_programs(target, proposal):
    found = salvage.bound(target, proposal)
    options = ("bound", "--target", target, "--proposal", proposal)
    assert found.to_dict() == as_json(*options, code=None)
    assert repr(found).startswith(program(*options, code=None).stdout.rstrip())
    assert list(found.to_pandas()["status"]) == [found.status]


def test_estimate_equals_the_programs():
    result = salvage.estimate(QUARTIC, 10_000, h=["x^2"], estimators=None, quantiles=[0.1, 0.5],
                              data=None, seed=3)
    options = ("estimate", "--target", QUARTIC, "-n", 10_000, "--h", "x^2", "--estimators",
               "ar,rb,cv", "--quantiles", "0.1,0.5", "--seed", 3)
    assert result.to_dict() == as_json(*options)
    assert repr(result) + "\n" == program(*options).stdout
    assert all(is_near(row, QUARTIC_SQUARE) for row in result)
    assert list(result.to_pandas()["estimator"]) == ["ar", "rb", "cv"]
    assert list(result.to_pandas("quantiles")["p"]) == [row.p for row in result.quantiles]


@pytest.mark.parametrize("form", [
    lambda frame: frame, lambda frame: frame.to_dict("list"), lambda frame: frame.to_records(),
    lambda frame: frame.assign(batch="first", lost=np.nan), lambda _: DATA / "bioassay.csv"])
def test_data_in_any_form_give_the_programs_result(form):
    result = salvage.estimate(BIOASSAY, 500, data=form(pd.read_csv(DATA / "bioassay.csv")),
                              let={"t": "a + b*dose"}, estimators="ar", seed=1)
    assert result.to_dict() == as_json(
        "estimate", "--target", BIOASSAY, "--data", DATA / "bioassay.csv", "--let",
        "t = a + b*dose", "-n", 500, "--h", "a", "--h", "b", "--estimators", "ar", "--seed", 1)


def test_a_callable_h_gives_what_its_formula_gives():
    result = salvage.estimate("normal(0, 1)", 5000, {"code": np.square, "formula": "x*x",
                                                     "tail": lambda x: x > 1},
                              proposal="cauchy(0, 1)", seed=1)
    for estimator in ("ar", "rb", "cv"):
        assert result["code", estimator][2:4] == result["formula", estimator][2:4]
    assert is_near(result["tail"], stats.norm.sf(1))


def test_a_callable_h_is_read_in_order_on_several_threads():
    def rows(h, threads):
        result = salvage.estimate("normal(0, 1)", 10**6, {"h": h}, "cv", [0.1, 0.5], seed=1,
                                  proposal="cauchy(0, 1)", threads=threads)
        return [row.estimate for row in result.estimates + result.quantiles]

    assert rows(lambda x: x * x, 2) == rows("x*x", 1)


def test_recycle_equals_the_programs():
    x, w, accepted = log_of_a_sampler()
    theirs = as_json("recycle", table("log.csv", x2=x**2, w=w, accepted=accepted), "--h", "x2",
                     "--estimators", "ar,rb,cv")
    frame = pd.DataFrame({"x2": x**2, "w": w, "accepted": accepted})
    for result in (salvage.recycle({"x2": x**2}, w=w, accepted=accepted), salvage.recycle(frame),
                   salvage.recycle(frame, frame.w, frame.accepted),
                   salvage.recycle(frame.assign(note="text"), h="x2"),
                   salvage.recycle(frame.rename(columns={"w": "p"}), w="p"),
                   salvage.recycle(frame, h={"x2": lambda rows: rows.x2}),
                   salvage.recycle(Path("log.csv"), h="x2")):
        assert result.to_dict() == theirs
    assert is_near(result["x2"], 1)


def test_importance_weights():
    x = np.random.default_rng(1).normal(0, 2, 5000)
    log_w = stats.norm.logpdf(x, 1) - stats.norm.logpdf(x, 0, 2) - 1000
    result = salvage.recycle(x, log_w=log_w, importance=True)
    assert result["x"].estimate == pytest.approx(np.average(x, weights=special.softmax(log_w)))
    assert abs(result.log_evidence + 1000) < 5 * result.log_evidence_se
    assert result.to_dict() == as_json("recycle", table("log.csv", x=x, log_w=log_w), "--h", "x",
                                       "--importance")


def test_the_weights_give_the_estimates():
    x, w, accepted = log_of_a_sampler()
    result = salvage.recycle(x**2, w, accepted, weights=True)
    assert list(result.weights) == ["ar", "rb", "cv"]
    for name, weights in result.weights.items():
        assert weights @ x**2 == pytest.approx(result["x", name].estimate, rel=1e-12)


def test_run_by_name_by_path_and_by_keys():
    study = salvage.run("gamma", replications=1000, out=None)
    assert study.to_dict() == as_json("run", "gamma", "--replications", 1000)
    assert repr(study) + "\n" == program("run", "gamma", "--replications", 1000).stdout
    written = pd.read_csv(io.StringIO(as_csv("run", "gamma", "--replications", 1000)),
                          float_precision="round_trip")
    assert list(study.to_pandas()) == list(written)
    assert list(study.to_pandas()["mse"]) == list(written["mse"])

    Path("own.toml").write_text("""title = "own"\nseed = 5\nreplications = 300\n[[experiment]]
        target = "student_t(3)"\nproposal = "cauchy(0, 1)"\nn = [5, 10]\nh = ["x > 1"]""")
    keys = {"target": stats.t(3), "proposal": "cauchy(0, 1)", "n": np.array([5, 10]), "h": "x > 1"}
    top = {"title": "own", "seed": 5, "replications": 300}
    mse = [row["mse"] for row in as_json("run", "own.toml")["results"]]
    for suite in (Path("own.toml"), {**top, "experiment": [keys]}, {**top, **keys}):
        assert [row["mse"] for row in salvage.run(suite).results] == mse


def test_a_folder_from_a_dict_is_verified_by_the_program():
    salvage.run({"target": "log_density(-sum((y - x)^2)/2)", "n": 5, "h": "x",
                 "data": pd.DataFrame({"y": [1, 2, 6], "who": list("abc")})}, 200, "out", seed=1)
    program("rerun", "out")
    assert pd.read_csv("out/results.csv")["truth"][0] == pytest.approx(3)


@pytest.mark.parametrize("name", ["log.w", "log w"])
def test_a_role_is_found_under_the_name_that_a_formula_would_write(name):
    log = {"x": [1, 2, 4], name: np.log([1, 1, 2])}
    with pytest.warns(salvage.SalvageWarning):
        assert salvage.recycle(log, h="x", importance=True)["x"].estimate == pytest.approx(11 / 4)


def test_no_function_takes_the_name_of_another():
    def h2(x):
        return x

    rows = salvage.estimate("uniform(0, 1)", 100, [h2, lambda x: -x], "ar", seed=1).estimates
    assert [row.h for row in rows] == ["h2", "h2_2"] and rows[0].estimate == -rows[1].estimate


def test_a_study_takes_data_and_definitions_as_estimate_does():
    study = salvage.run({"target": "log_density(-sum((y - x)^2)/s^2 - sum((z - x)^2))", "n": 5,
                         "data": {"y": [1, 2], "s": 2, 2020: [0, 0]}, "let": {"z": [4, 6]},
                         "h": "x"}, 10, seed=1)
    assert study.results[0]["truth"] == pytest.approx((3 / 4 + 10) / (2 / 4 + 2))


def test_a_study_of_code():
    study = salvage.run({"target": salvage.LogDensity(lambda x: -x * x / 2), "n": 10,
                         "proposal": stats.logistic(), "h": {"square": np.square}}, 2000, seed=1)
    for row in study.results:
        assert abs(row["mean"] - 1) < 5 * (row["variance"] / 2000)**0.5


@pytest.mark.parametrize("make, cell", [
    (lambda: salvage.bound("normal(0, 1)", "cauchy(0, 1)"), "normal(mean=0, sd=1)"),
    (lambda: salvage.estimate(QUARTIC, 500, {"<b>&": "x"}, seed=1), "&lt;b&gt;&amp;"),
    (lambda: salvage.recycle(*log_of_a_sampler()), "cv"),
    (lambda: salvage.run("student-cauchy", 100), "x &gt;= 1.96")])
def test_a_notebook_shows_tables_and_charts(make, cell):
    html = make()._repr_html_()
    assert "<table" in html and "<svg" in html and cell in html and "<b>&" not in html


def test_the_examples_of_the_docstrings_run():
    failed, attempted = doctest.testmod(salvage)
    assert failed == 0
    assert attempted == sum(path.read_text().count(">>> ")
                            for path in Path(salvage.__file__).parent.glob("*.py"))

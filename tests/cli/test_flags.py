"""The flags and warnings of one run or log: rare where all is well, and usual where it is not."""
import numpy as np
import pytest

from driver import as_json


def recycle(x, w, accepted, *more):
    np.savetxt("log.csv", np.column_stack([x, w, accepted]), delimiter=",", header="x,w,accepted",
               comments="")
    return as_json("recycle", "log.csv", "--h", "x", *more)


def share_flagged(draw, n, logs=100):
    """Each log is one column, of which every row is accepted."""
    columns = draw(np.random.default_rng(1), (n, logs))
    names = [f"c{k}" for k in range(logs)]
    np.savetxt("log.csv", np.column_stack([columns, np.ones((n, 2))]), delimiter=",", comments="",
               header=",".join([*names, "w", "accepted"]))
    rows = as_json("recycle", "log.csv", "--estimators", "ar",
                   *(f"--h={name}" for name in names))["estimates"]
    return np.mean(["heavy-tail" in row["flags"] for row in rows])


@pytest.mark.parametrize("n", [100, 200, 1000, 10000])
@pytest.mark.parametrize("draw", [
    lambda rng, size: rng.exponential(size=size),
    lambda rng, size: rng.normal(size=size),
    lambda rng, size: rng.binomial(20, 0.5, size),
    lambda rng, size: rng.poisson(0.7, size),
    lambda rng, size: rng.geometric(0.3, size),
    lambda rng, size: np.round(rng.laplace(size=size), 1),
    lambda rng, size: np.maximum(rng.normal(size=size) - 1, 0),
], ids=["exponential", "normal", "binomial", "poisson", "geometric", "rounded", "hinge"])
def test_a_light_tail_is_seldom_flagged(draw, n):
    assert share_flagged(draw, n, 200) < 0.05


@pytest.mark.parametrize("draw", [
    lambda rng, size: rng.standard_cauchy(size),
    lambda rng, size: -rng.pareto(1.2, size),
    lambda rng, size: rng.zipf(2, size),
], ids=["cauchy", "lower tail", "zipf"])
def test_a_heavy_tail_is_caught(draw):
    assert share_flagged(draw, 2000) > 0.9


@pytest.mark.parametrize("target, h",
                         [("normal()", "1/(1 + exp(-5*(x - 4)))"), ("lognormal(0, 3)", "x")])
def test_a_variance_that_is_known_to_be_finite_outranks_the_fit(target, h):
    row = as_json("estimate", "--target", target, "--h", h, "-n", 2000, "--seed", 1)["estimates"][0]
    assert row["pareto_k"] > 0.5 and "heavy-tail" not in row["flags"]


def log_of(ratio, rows, digits=17):
    rng = np.random.default_rng(1)
    x = rng.standard_cauchy(rows)
    w = np.round(ratio(x), digits)
    return x, w, rng.random(rows) < w


def normal_over_cauchy(x):
    return np.exp((1 - x**2) / 2) * (1 + x**2) / 2


@pytest.mark.parametrize("factor, rows, digits", [
    (1.5, 2000, 17), (1.02, 2000, 17), (1.3, 2000, 3), (5, 500, 17),
])
def test_a_clipped_w_is_told(factor, rows, digits):
    result = recycle(*log_of(lambda x: np.minimum(factor * normal_over_cauchy(x), 1), rows, digits))
    assert "clipped" in result["warnings"][0]


@pytest.mark.parametrize("ratio, digits", [
    (normal_over_cauchy, 17), (normal_over_cauchy, 2), (normal_over_cauchy, 4),
    (lambda x: 1.0 * (abs(x) < 1), 17), (lambda x: 0.9**np.floor(abs(x)), 17),
], ids=["tight", "two digits", "four digits", "truncation", "discrete"])
def test_a_w_that_merely_reaches_1_is_not(ratio, digits):
    assert recycle(*log_of(ratio, 20000, digits))["warnings"] == []


@pytest.mark.parametrize("accepted", [1, 4])
def test_worth_and_few_draws_rest_on_every_draw_that_an_estimator_uses(accepted):
    x = np.random.default_rng(1).normal(size=4000)
    flags = np.arange(4000) % (4000 // accepted) == 4000 // accepted - 1
    plain, weighted = recycle(x, np.full(4000, accepted / 4000), flags, "--estimators",
                              "ar,snis")["estimates"]
    assert "few-draws" in plain["flags"] and weighted["flags"] == []
    assert weighted["worth"] == pytest.approx(4000, rel=0.01)

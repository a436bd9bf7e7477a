"""cv, quantiles, the evidence and importance weights, held to NumPy, closed forms and R's loo."""
import math
import re
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy import special, stats

from driver import as_csv, as_json, refused, rows_of, salvage, table

PAIR = ["--target", "density(x^2*exp(-x), lower=0)", "--proposal", "exponential(rate=0.3)",
        "--seed", 1]


def random_log(rows, seed):
    rng = np.random.default_rng(seed)
    w = rng.random(rows) ** rng.choice([0.2, 1, 8]) * (rng.random(rows) < 0.8)
    w[0], w[-1] = 0, 1 if seed % 2 else w[-1]
    w[1] = 1 if rows < 50 else w[1] * 1e-200
    return rng.normal(3, 1, rows), w, rng.random(rows) < w


def cv_weights(w, a):
    running = np.cumsum(w)
    shares = np.divide(a - w, running, out=np.zeros_like(w), where=running > 0)
    return w * (1 + np.cumsum(shares[::-1])[::-1]) / a.sum()


@pytest.mark.parametrize("rows", [2, 7, 8, 9, 100, 4096, 4097, 30_001])
def test_cv_is_its_formula(rows):
    x, w, a = random_log(rows, rows)
    out = as_json("recycle", table("log.csv", x=x, w=w, accepted=a), "--h", "x",
                  "--estimators", "cv", "--weights-out", "v.csv")["estimates"][0]
    so_far = np.cumsum(w * x) / np.maximum(np.cumsum(w), 1e-300)
    assert out["estimate"] == pytest.approx(np.sum(w * x + (a - w) * so_far) / a.sum(), rel=1e-12)
    if a.sum() > 1:
        assert out["se"] == pytest.approx(np.linalg.norm(w * (x - out["estimate"])) / a.sum())
    assert np.loadtxt("v.csv", skiprows=1) == pytest.approx(cv_weights(w, a), abs=1e-14)


@pytest.mark.parametrize("rows", [1, 100, 2000, 4999])
def test_quantiles_of_equal_weights_are_numpys(rows):
    ps = [0.001, 0.025, 0.07, 0.1, 0.25, 0.29, 1 / 3, 0.5, 0.57, 0.9, 0.999]
    x = np.random.default_rng(rows).standard_cauchy(rows)
    asked = ["--h", "x", "floor(x)", "--quantiles", ",".join(map(repr, ps))]
    flagged = table("a.csv", x=x, w=np.ones(rows), accepted=np.ones(rows))
    for log in ([flagged, "--estimators", "ar,rb,cv,snis"],
                [table("b.csv", x=x, w=np.full(rows, 7.3)), "--importance"]):
        found = as_json("recycle", *log, *asked)["quantiles"]
        assert len(found) in (22, 88)
        for row in found:
            values = x if row["h"] == "x" else np.floor(x)
            assert row["estimate"] == np.quantile(values, row["p"], method="inverted_cdf")


def test_weighted_quantiles_and_woodruffs_intervals():
    x, w, a = random_log(3000, 2)
    order = np.argsort(x)
    running = np.cumsum(cv_weights(w, a)[order])

    def quantile(p):
        return x[order][np.argmax(running >= p)]

    log = [table("log.csv", x=x, w=w, accepted=a), "--h", "x", "--estimators", "cv",
           "--quantiles", "5%,0.5,0.9999"]
    *usual, extreme = as_json("recycle", *log)["quantiles"]
    for row in usual:
        below = x <= quantile(row["p"])
        reach = 1.959964 * np.linalg.norm(w * (below - cv_weights(w, a) @ below)) / a.sum()
        assert [row["lower"], row["estimate"], row["upper"]] == [
            quantile(row["p"] + k * reach) for k in (-1, 0, 1)]
    assert extreme["upper"] is None
    assert "?: too few draws" in salvage("recycle", *log).stdout
    assert [row["p"] for row in rows_of(as_csv("recycle", *log))] == ["", "0.05", "0.5", "0.9999"]


def test_estimate_and_recycle_agree_and_find_the_evidence():
    asked = ["--h", "x", "--estimators", "ar,cv", "--quantiles", "0.1,0.5"]
    direct = as_json("estimate", *PAIR, "-n", 5000, *asked)
    recycled = as_json("recycle", "-", *asked,
                       input=salvage("sample", *PAIR, "-n", 5000, "--all").stdout)
    assert direct["quantiles"] == recycled["quantiles"]
    for row in direct["quantiles"]:
        assert abs(row["estimate"] - stats.gamma(3).ppf(row["p"])) < row["upper"] - row["lower"]
    assert abs(direct["log_evidence"] - math.log(2)) < 5 * direct["log_evidence_se"] < 0.05
    assert direct["log_evidence"] - recycled["log_evidence"] == pytest.approx(
        as_json("bound", *PAIR[:4])["log_bound"])
    assert "log evidence: 0." in salvage("estimate", *PAIR, "-n", 5000, *asked).stdout


def test_a_run_too_long_to_store_has_the_same_summaries_on_any_threads():
    asked = ["estimate", *PAIR, "-n", 3e6, "--h", "x", "--estimators", "cv", "--quantiles", 0.5]
    one = as_json(*asked, "--threads", 1)
    assert one == as_json(*asked, "--threads", 3) and one["proposals"] > 4.2e6
    assert one["quantiles"][0]["estimate"] == pytest.approx(stats.gamma(3).median(), abs=0.005)


@pytest.mark.parametrize("given, says", [
    ("50", "for 50% write 0.5"), ("0", "above 0 and below 1"), ("0.1,,0.2", "--quantiles"),
    ("nan", "--quantiles"), ("0.1;0.9", "--quantiles"), (",".join(["0.5"] * 101), "limit is 100")])
def test_bad_quantiles(given, says):
    refused("estimate", *PAIR, "-n", 10, "--h", "x", "--quantiles", given, says=says)


def test_quantiles_past_their_memory_are_refused_before_any_draw():
    refused("estimate", *PAIR, "-n", 1e10, "--h", "x", "--quantiles", 0.5, says="held in memory")


def importance(*args, **columns):
    return as_json("recycle", table("log.csv", **columns), "--importance", "--h", "x", *args)


@pytest.mark.parametrize("shift", [-5000, 0, 900])
def test_importance_weights_on_any_scale(shift):
    x = np.random.default_rng(1).normal(0, 2, 5000)
    log_w = stats.norm.logpdf(x, 1) - stats.norm.logpdf(x, 0, 2)
    w = np.exp(log_w)
    columns = {"log_w": log_w + shift} if shift else {"w": w, "accepted": w > 9}
    out = importance(x=x, **columns)
    (row,) = out["estimates"]
    assert row["estimator"] == "snis" and row["estimate"] == pytest.approx(w @ x / w.sum())
    assert out["log_evidence"] - shift == pytest.approx(special.logsumexp(log_w) - math.log(5000))
    assert out["log_evidence_se"] == pytest.approx(stats.sem(w) / w.mean())
    assert out["ess"] == pytest.approx(w.sum()**2 / (w @ w))
    assert out["weights_pareto_k"] < 0 and out["warnings"] == []


def index_by_loo(log_values):
    np.savetxt("values.txt", log_values, fmt="%.17g")
    script = "cat(sprintf('%.15g', loo::psis(scan('values.txt'), r_eff=1)$diagnostics$pareto_k))"
    return float(subprocess.run(["Rscript", "-e", script], capture_output=True, check=True).stdout)


@pytest.mark.parametrize("rows, shape", [(30, 0.4), (226, 0.1), (4000, 1.2), (50_000, 0.5)])
def test_the_pareto_index_is_that_of_loo(rows, shape):
    log_w = np.sort(shape * np.random.default_rng(rows).exponential(size=rows))
    out = importance(x=np.ones(rows), log_w=log_w)
    index = index_by_loo(log_w)
    assert out["weights_pareto_k"] == pytest.approx(index, abs=1e-9)
    assert any("too uneven" in text for text in out["warnings"]) == (index > 0.7)


def test_so_is_that_of_h():
    x = np.random.default_rng(3).pareto(3, 3001) + 1
    out = importance(x=x, w=np.ones(x.size))
    assert out["estimates"][0]["pareto_k"] == pytest.approx(index_by_loo(np.log(x)), abs=1e-9)
    assert out["weights_pareto_k"] is None and out["warnings"] == []


def test_rows_of_no_weight_and_a_small_cluster_do_not_mislead_the_warning():
    rng = np.random.default_rng(1)
    w = rng.pareto(0.9, 1000) + 1
    cut = rng.permutation(np.append(w, np.zeros(99_000)))
    assert importance(x=rng.random(cut.size), w=cut)["weights_pareto_k"] == pytest.approx(
        index_by_loo(np.log(w)))
    merged = np.where(rng.random(10_000) < 0.015, 3, 1) + 0.01 * rng.random(10_000)
    assert importance(x=rng.random(10_000), w=merged)["warnings"] == []


def test_quantiles_at_an_atom_and_beyond_the_weights():
    (row,) = as_json("estimate", *PAIR, "-n", 1e4, "--h", "max(x, 3)", "--estimators", "ar",
                     "--quantiles", 0.001)["quantiles"]
    assert row["lower"] == row["estimate"] == row["upper"] == 3
    log = table("log.csv", x=[1, 99, 2, 3], w=[0.2, 0.01, 0.2, 0.2], accepted=[1, 0, 0, 1])
    (row,) = as_json("recycle", log, "--h", "x", "--acceptance-rate", 0.5, "--estimators", "iar",
                     "--quantiles", 0.9)["quantiles"]
    assert row["estimate"] is None


def test_one_weight_that_dwarfs_the_rest_gets_a_warning():
    rng = np.random.default_rng(1)
    (warning,) = importance(x=rng.random(500), log_w=1e5 * rng.normal(size=500))["warnings"]
    assert "too uneven" in warning and "is 1 of 500" in warning


def test_rows_of_nested_sampling_and_of_mcmc_get_a_warning():
    rng = np.random.default_rng(1)
    volume = np.cumprod(rng.beta(200, 1, 2000))
    x = 10 * volume * rng.choice([-1, 1], 2000)
    (warning,) = importance(x=x, log_w=np.log(volume) - x * x / 2)["warnings"]
    assert "ordered or dependent" in warning
    walkers = [rng.normal(size=20)]
    for _ in range(300):
        walkers.append(0.9 * walkers[-1] + 0.436 * rng.normal(size=20))
    x = np.ravel(walkers)
    (warning,) = importance(x=x, w=rng.random(x.size))["warnings"]
    assert "dependent in x" in warning and "the estimates stand" in warning


def test_a_sorted_log_gets_a_warning():
    x, w, a = random_log(1000, 1)
    order = np.argsort(x)
    (warning,) = as_json("recycle", table("log.csv", x=x[order], w=w[order], accepted=a[order]),
                         "--h", "x", "--estimators", "cv")["warnings"]
    assert "restore the order drawn" in warning


@pytest.mark.parametrize("columns, options, says", [
    ({"w": [0.5, 2]}, [], "give --importance"), ({"log_w": [-1, 2]}, [], "give --importance"),
    ({"w": [0.5, -2]}, ["--importance"], "w is -2, but a weight must be finite, and not negative"),
    ({"w": [0.5, math.inf]}, ["--importance"], "--log-w"),
    ({"log_w": [0.5, math.inf]}, ["--importance"], "must be finite"),
    ({"w": [0, 0]}, ["--importance"], "has a w above 0"),
    ({"w": [1, 2]}, ["--importance", "--estimators", "cv"], "choose from snis"),
    ({"w": [1, 2]}, ["--importance", "--accepted", "x"], "cannot go with --importance"),
    ({"weight": [1, 2]}, ["--importance"], "--w 2 or --log-w 2"),
])
def test_bad_weights(columns, options, says):
    refused("recycle", table("log.csv", x=[1, 0], **columns), "--h", "x", *options, says=says)


def panels(name):
    return list(ElementTree.parse(name).getroot().iterfind("{*}g/{*}svg"))


def band_area(panel):
    (band,) = (path for path in panel.iterfind("{*}path") if path.get("fill-opacity"))
    x, y = np.array(re.findall(r"([\d.]+) ([\d.]+)", band.get("d")), float).T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def test_the_recycled_histogram_has_the_narrower_band():
    salvage("estimate", *PAIR[:2], "--proposal", "cauchy(0, 30)", "--seed", 1, "-n", 500,
            "--h", "x", "x < 2", "1", "--plot", "h.svg")
    drawn = panels("h.svg")
    assert [panel.get("data-chart") for panel in drawn] == ["accepted", "recycled"] * 3
    assert band_area(drawn[1]) < 0.9 * band_area(drawn[0])
    importance("--plot", "w.svg", x=np.arange(50), w=np.ones(50))
    assert [panel.get("data-chart") for panel in panels("w.svg")] == ["recycled"]

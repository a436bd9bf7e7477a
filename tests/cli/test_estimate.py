import math

import pytest
from scipy import stats

from driver import as_csv, as_json, predefined, refused, rows_of, salvage, simd_paths

STUDENT = ["estimate", "--target", "student_t(3)", "--proposal", "cauchy(0, 1)", "--seed", 1]


def by_name(out):
    return {(row["h"], row["estimator"]): row for row in out["estimates"]}


def test_estimates_have_the_right_value_error_and_worth():
    out = as_json(*STUDENT, "-n", "1e5", "--h", "x >= 1.96", "--h", "-x > 0")
    rows = by_name(out)
    p = 0.0724261042824
    assert out["n"] == 100_000 and out["acceptance"] == pytest.approx(0.7698, abs=0.006)
    assert list(rows)[:2] == [("x >= 1.96", "ar"), ("x >= 1.96", "rb")]
    for name in ("ar", "rb"):
        row = rows["x >= 1.96", name]
        assert abs(row["estimate"] - p) < 5 * row["se"]
        assert row["upper"] - row["lower"] == pytest.approx(2 * 1.959964 * row["se"])
        assert row["flags"] == []
    assert rows["x >= 1.96", "ar"]["se"] == pytest.approx(math.sqrt(p * (1 - p) / 1e5), rel=0.03)
    assert rows["x >= 1.96", "ar"]["worth"] == 100_000
    # The reference study has mse 8.94e-4 for ar and 6.06e-4 for rb at n = 75.
    assert rows["x >= 1.96", "rb"]["worth"] == pytest.approx(1.49e5, rel=0.05)


def test_a_run_too_long_to_store_is_the_same_on_any_threads_and_path():
    command = [*STUDENT, "-n", "4e6", "--h", "x > 1", "--estimators", "ar, iar,rb"]
    expected = as_csv(*command, "--threads", 1)
    assert as_csv(*command, "--threads", 3) == expected
    assert as_csv(*command, env={"SALVAGE_SIMD": simd_paths()[0]}) == expected


def test_heavy_tails_and_few_draws_are_flagged():
    rows = by_name(as_json(*STUDENT, "-n", "1e5", "--h", "x", "x^2", "x > 60", "sin(x)"))
    assert rows["x", "ar"]["pareto_k"] == pytest.approx(1 / 3, abs=0.15)
    assert rows["x^2", "ar"]["pareto_k"] == pytest.approx(2 / 3, abs=0.2)
    assert [rows[h, "ar"]["flags"] for h in ("x", "x^2", "x > 60", "sin(x)")] == [
        [], ["heavy-tail"], ["few-draws"], []]
    # rb uses the many rejected draws out there.
    rare = rows["x > 60", "rb"]
    assert rare["flags"] == [] and rare["lower"] < stats.t.sf(60, 3) < rare["upper"]
    assert "\nfew-draws: " in salvage(*STUDENT, "-n", 10, "--h", "x").stdout


def test_one_draw_has_no_standard_error():
    assert by_name(as_json(*STUDENT, "-n", 1, "--h", "x"))["x", "ar"]["se"] is None


def test_refusals():
    refused(*STUDENT, "-n", 10, says="--h")
    refused(*STUDENT, "-n", 10, "--h", "y", says=["--h", 'unknown name "y"'])
    refused(*STUDENT, "-n", 10, "--h", "x", "--estimators", "ar,rbb", says='did you mean "rb"')
    refused(*STUDENT, "-n", 100, "--h", "log(x)", code=3, says="not a finite number at x = -")
    refused(*STUDENT, "-n", 100, "--h", "x", "--max-proposals", 105, code=3, says="limit of 105")
    for limit in (20, 105):  # refused beforehand, and reached
        refused(*STUDENT, "-n", 100, "--h", "x", "--max-proposals", limit, code=3,
                says="raise --max-proposals")


@pytest.mark.parametrize("name", predefined())
def test_rb_is_unbiased_and_no_worse_than_ar_in_every_suite(name):
    rows = rows_of(as_csv("run", name))
    plain = {(row["cell"], row["h"]): row for row in rows if row["estimator"] == "ar"}
    recycled = [row for row in rows if row["estimator"] == "rb"]
    assert recycled
    for row in recycled:
        if "infinite-variance" in row["flags"]:
            continue
        ar = plain[row["cell"], row["h"]]
        # rb is the conditional mean of ar, so their difference has the variance that rb removes.
        removed = max(float(ar["variance"]) - float(row["variance"]), 0.01 * float(ar["variance"]))
        assert abs(float(row["mean"]) - float(ar["mean"])) <= 5 * math.sqrt(
            removed / int(row["completed"])) + 1e-12, row
        if row["reduction"]:
            assert float(row["reduction"]) >= -4 * float(row["reduction_se"]) - 1e-6, row
        # A Metropolis chain is biased by its start.
        if row["bias"] and name != "metropolis":
            assert abs(float(row["bias"])) <= 5 * float(row["bias_se"]) + 1e-12, row

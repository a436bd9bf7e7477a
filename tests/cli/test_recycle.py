import itertools
import math
from pathlib import Path

import numpy as np
import pytest

from driver import as_json, refused, rows_of, salvage, write

RATE = 4 / math.sqrt(27)


def draws(count=4000, seed=1):
    rng = np.random.default_rng(seed)
    x = rng.standard_cauchy(count)
    w = 8 * (1 + x * x) / (3 + x * x) ** 2
    u = rng.random(count)
    return x, w, u, (u <= w).astype(int)


def log(name="log.csv", **columns):
    rows = (",".join(repr(float(value)) for value in row) for row in zip(*columns.values()))
    return write("\n".join([",".join(columns), *rows, ""]), name)


def estimates(*args, **options):
    return {row["estimator"]: row for row in as_json("recycle", *args, **options)["estimates"]}


@pytest.mark.parametrize("last_flag", [0, 1])
def test_weights_match_enumeration_however_the_log_ends(last_flag):
    w, flags, x = [0.2, 0.5, 0.9, 0.35, 0.6], [0, 1, 1, 0, last_flag], [1, 2, 3, 4, 5]
    sets = list(itertools.combinations(range(4), 2))
    chance = [math.prod(w[i] if i in s else 1 - w[i] for i in range(4)) for s in sets]
    exact = [sum(c for c, s in zip(chance, sets) if i in s) / sum(chance) for i in range(4)]
    exact = np.array(exact + [last_flag]) / sum(flags)
    out = estimates(log(x=x, w=w, accepted=flags), "--h", "x", "--weights-out", "v.csv")
    weights = rows_of(Path("v.csv").read_text())
    assert list(weights[0]) == ["ar", "rb"]
    assert [float(row["rb"]) for row in weights] == pytest.approx(exact, abs=1e-15)
    assert out["rb"]["estimate"] == pytest.approx(exact @ x, abs=1e-14)
    assert out["ar"]["estimate"] == pytest.approx(np.dot(flags, x) / sum(flags))


def test_standard_errors_follow_their_formulas():
    x, w, _, a = draws(5001)
    h, n = np.cos(x) + 2, a.sum()
    out = estimates(log(x=x, w=w, accepted=a), "--h", "cos(x) + 2", "--acceptance-rate", RATE)
    d = {name: row["estimate"] for name, row in out.items()}
    q = w * (1 - w)
    k = (q * h).sum() / (n * (1 - RATE))
    rescaled = h - d["iar_rescaled"]
    influence = {
        "ar": a * (h - d["ar"]) * math.sqrt(n / (n - 1)),
        "rb": w * (h - d["rb"]) + ((q * h).sum() / q.sum() - d["rb"]) * (a - w),
        "iar": w * h - d["iar"] * a + k * (a - RATE),
        "mis": w * h - d["mis"] * a + k * (a - RATE),
        "iar_rescaled": w * rescaled + (q * rescaled).sum() / (n * (1 - RATE)) * (a - RATE),
        "snis": w * (h - d["snis"]) * n / w.sum()}
    assert {name: row["se"] for name, row in out.items()} == pytest.approx(
        {name: math.sqrt((y * y).sum()) / n for name, y in influence.items()}, rel=1e-10)


def test_every_way_of_giving_w_and_the_flags_agrees():
    x, w, u, a = draws()
    expected = as_json("recycle", log(x=x, w=w, accepted=a), "--h", "x > 1")
    assert expected["warnings"] == [] and expected["n"] == a.sum()
    assert as_json("recycle", "-", "--h", "x > 1", input=Path("log.csv").read_text()) == expected
    assert as_json("recycle", log(x=x, w=w, u=u), "--h", "x > 1") == expected
    other = estimates(log(y=x, lw=np.log(w), v=u), "--h", "y > 1", "--log-w", "lw", "--u", "v")
    assert other["rb"]["estimate"] == pytest.approx(expected["estimates"][1]["estimate"], rel=1e-12)


def test_h_may_use_several_columns():
    x, w, u, a = draws()
    out = estimates(log(a=x, b=u, w=w, accepted=a), "--h", "b*(a > 0)")
    assert out["ar"]["estimate"] == pytest.approx((u * (x > 0))[a == 1].mean())


def test_without_flags_there_is_snis_alone_and_the_reason():
    x, w, _, _ = draws()
    out = estimates(log(x=x, w=w), "--h", "x > 1")
    assert list(out) == ["snis"]
    assert out["snis"]["estimate"] == pytest.approx(w[x > 1].sum() / w.sum())
    assert "neither an accepted nor a u column" in salvage("recycle", "log.csv", "--h", "x").stderr
    refused("recycle", "log.csv", "--h", "x", "--estimators", "rb", says="--accepted")


def test_estimators_that_need_the_rate_say_so():
    x, w, _, a = draws()
    assert "--acceptance-rate" in salvage("recycle", log(x=x, w=w, accepted=a), "--h", "x").stdout
    for name in ("iar", "iar_rescaled", "mis"):
        refused("recycle", "log.csv", "--h", "x", "--estimators", name, says="--acceptance-rate")
    assert "implausible" in salvage("recycle", "log.csv", "--h", "x", "--acceptance-rate",
                                    0.6).stderr


def test_a_heavy_tail_is_flagged_from_the_log_alone():
    x, w, _, a = draws(100_000)
    assert estimates(log(x=x, w=w, accepted=a), "--h", "x^2")["rb"]["flags"] == ["heavy-tail"]


@pytest.mark.parametrize("row, says", [
    ("1,1.5,1", "w is 1.5"), ("1,-0.1,0", "--log-w"), ("1,0,1", "accepted, though w = 0"),
    ("1,1,0", "rejected, though w = 1"), (",0.5,1", "x is missing"), ("1,NA,1", "w is missing"),
    ("1,nan,1", "w is missing"), ("1,0.5,", "accepted is missing"), ("1,0.5,2", "flag is 2"),
    ("one,0.5,1", "not a number"), ("1,0.5", "2 fields")])
@pytest.mark.parametrize("before", [0, 2])
def test_a_bad_row_is_named(row, says, before):
    text = "x,w,accepted\n" + "0.1,0.5,1\n" * before + row + "\n0.2,0.5,1\n0.3,0.5,0\n"
    refused("recycle", write(text, "log.csv"), "--h", "x",
            says=[f"log.csv:{before + 2}: row {before + 1}:", says])


def test_no_acceptance_is_an_error():
    refused("recycle", log(x=[1, 2], w=[0.1, 0.2], accepted=[0, 0]), "--h", "x",
            says="none of rows 1 to 2 is accepted")


def test_suspect_logs_get_a_warning_with_the_likely_cause():
    x, w, u, a = draws()
    order = np.argsort(a, kind="stable")
    for columns, cause in [((x[a == 1], w[a == 1], a[a == 1]), "only the accepted draws"),
                           ((x[order], w[order], a[order]), "sorted"),
                           ((x, w / 2, a), "the M that the sampler used"),
                           ((x, w * 0.999, 1 - a), "marks rejections"),
                           ((x, w * 0.999, np.roll(a, 1)), "out of step")]:
        name = log(**dict(zip(("x", "w", "accepted"), columns)))
        assert cause in salvage("recycle", name, "--h", "x").stderr


def test_honest_logs_get_no_warning():
    for seed in range(40):
        x, w, _, a = draws(5 + 7 * seed, seed)
        assert salvage("recycle", log(x=x, w=w, accepted=a), "--h", "x").stderr == ""


def test_the_log_is_never_overwritten():
    before = Path(log(x=[1], w=[0.5], accepted=[1])).read_text()
    refused("recycle", "log.csv", "--h", "x", "--weights-out", "./log.csv", says="the log itself")
    assert Path("log.csv").read_text() == before
    assert estimates("log.csv", "--h", "x")["rb"]["estimate"] == 1


def test_with_only_accepted_rows_rb_claims_no_gain():
    x, w, _, a = draws()
    out = estimates(log(x=x[a == 1], w=w[a == 1], accepted=a[a == 1]), "--h", "x > 1")
    assert out["rb"]["se"] == pytest.approx(out["ar"]["se"])


def test_scales_beyond_a_double_give_the_right_value_or_none():
    x, w, _, a = draws()
    plain = estimates(log(x=x, w=w), "--h", "x > 1")["snis"]
    tiny = estimates(log(x=x, log_w=np.log(w) - 900), "--h", "x > 1")["snis"]
    assert (tiny["estimate"], tiny["se"]) == pytest.approx((plain["estimate"], plain["se"]))
    assert estimates(log(x=x, w=w, accepted=a), "--h", "1e-170*x")["ar"]["se"] is None


def test_a_constant_h_that_is_no_number_is_called_so():
    refused("recycle", write("x,w\n1,0.5\n", "log.csv"), "--h", "sqrt(-1)", code=3,
            says="not a finite number")

import json
import math
import os
import pty
import subprocess
from pathlib import Path

import pytest

from driver import (DATA, PROGRAM, as_csv, as_json, predefined, refused, rows_of, salvage, suite,
                    write)

COLUMNS = ("cell,experiment,n,a,h,estimator,replications,completed,truth,mean,bias,bias_se,"
           "variance,mse,mse_se,reduction,reduction_se,coverage,coverage_se,acceptance,flags")
ESTIMATORS = ["ar", "iar", "iar_rescaled", "mis", "snis", "rb"]


def test_estimators_match_the_independent_simulation():
    reference = rows_of((DATA / "studies.csv").read_text())
    pairs = sorted({(row["target"], row["proposal"]) for row in reference})
    checked = 0
    for target, proposal in pairs:
        wanted = [row for row in reference if row["target"] == target]
        name = suite("seed = 1\nreplications = 500_000", target=f'"{target}"',
                     proposal=f'"{proposal}"', n=sorted({int(row["n"]) for row in wanted}),
                     h=sorted({row["h"] for row in wanted}), estimators=ESTIMATORS)
        ours = {(r["n"], r["h"], r["estimator"]): r for r in rows_of(as_csv("run", name))}
        for row in wanted:
            if row["estimator"] not in ESTIMATORS:
                continue
            got = ours[row["n"], row["h"], row["estimator"]]
            assert float(got["truth"]) == pytest.approx(float(row["truth"]), abs=1e-11)
            # With an infinite fourth moment the standard errors are too small.
            allowed = (0.05 * float(row["mse"]) if target.startswith("student") and row["h"] == "x"
                       else 5 * math.hypot(float(row["mse_se"]), float(got["mse_se"])))
            assert abs(float(got["mse"]) - float(row["mse"])) < allowed, row
            checked += 1
    assert checked == 20 * len(ESTIMATORS)


def test_flags_are_raised_and_explained():
    rows = {(r["h"], r["estimator"]): r["flags"] for r in as_json(
        "run", suite(target='"student_t(3)"', h=["x", "x^2", "x < 1.96", "x^3"],
                     estimators=["ar", "iar", "snis"]), "--replications", "2e4")["results"]}
    assert rows["x", "ar"] == ["heavy-tail"]
    assert "infinite-variance" in rows["x^2", "iar"]
    assert "infinite-variance" not in rows["x^2", "snis"]  # w x^2 is bounded
    assert rows["x < 1.96", "iar"] == ["worse-than-ar"]
    assert rows["x < 1.96", "snis"] == []
    assert "no-mean" in rows["x^3", "ar"]
    table = salvage("run", "study.toml").stdout
    for flag in ("heavy-tail", "infinite-variance", "worse-than-ar", "no-mean"):
        assert f"\n{flag}: " in table


def test_the_headline_table_shows_the_printed_values_and_why_they_differ():
    table = salvage("run", "student-cauchy", "--replications", 1000).stdout
    first = next(line for line in table.splitlines() if line.startswith("10 "))
    assert " 0.148 " in first
    assert "cannot come from Student t(3)" in " ".join(table.split())


def test_csv_json_and_folder_agree():
    text = as_csv("run", "gamma", "--replications", "1_000", "--out", "out")
    assert text.splitlines()[0] == COLUMNS
    assert Path("out/results.csv").read_text() == text
    assert Path("out/suite.toml").read_text() == salvage("show", "gamma").stdout
    results = as_json("run", "gamma", "--replications", "1e3")
    assert [float(r["mse"]) for r in rows_of(text)] == [r["mse"] for r in results["results"]]
    record = json.loads(Path("out/run.json").read_text())
    assert (record["complete"], record["seed"]) == (True, 1995)
    assert record["proposals"] == results["proposals"]


@pytest.mark.parametrize("name", predefined())
def test_a_shown_suite_runs_to_the_same_results(name):
    copy = write(salvage("show", name).stdout)
    assert as_csv("run", copy, "--replications", 20) == as_csv("run", name, "--replications", 20)


def test_a_grid_has_one_cell_per_combination():
    rows = rows_of(as_csv("run", suite(params="{ s = [1, 2], m = [0, '1/2'] }", n=[5, 6],
                                       target='"normal(m, s)"', estimators=["ar"])))
    assert [(r["cell"], r["s"], r["m"], r["n"], r["truth"]) for r in rows] == [
        (str(k + 1), s, m, n, m) for k, (s, m, n) in enumerate(
            (s, m, n) for s in "12" for m in ("0", "0.5") for n in "56")]


def test_a_picked_seed_is_printed_and_repeats_the_run():
    first = salvage("run", suite(top="replications = 100"), "--format", "csv")
    seed = first.stderr.split()[1].rstrip(":")
    assert as_csv("run", "study.toml", "--seed", seed) == first.stdout
    assert as_csv("run", "study.toml", "--seed", int(seed) + 1) != first.stdout


@pytest.mark.parametrize("keys, says", [
    ({"target": '"gamma(2, 3)"'}, ["study.toml:4:10: gamma(2, 3)", "gamma(2, rate=3)"]),
    ({"estimator": '["ar"]'}, ["study.toml:8:", 'did you mean "estimators"']),
    ({"estimators": '["ira"]'}, ["study.toml:8:", "ira", "iar"]),
    ({"n": 0}, ["study.toml:6:5", "n is 0", "whole number"]),
    ({"n": 2.5}, ["n is 2.5"]),
    ({"n": None}, ["n is missing"]),
    ({"n": []}, ["empty list"]),
    ({"h": '["x", "x"]'}, ["twice"]),
    ({"h": '["x +"]'}, ["study.toml:7:6", "ends too early"]),
    ({"h": '["x > limt"]', "params": "{ limit = 1 }"}, ['did you mean "limit"']),
    ({"params": "{ x = 1 }"}, ["cannot name a param"]),
    ({"params": "{ s = [1, -1] }", "target": '"normal(0, s)"'}, ["must be positive", "s = -1"]),
    ({"truth": "{ y = 1 }"}, ['unknown key "y"']),
    ({"target": "normal(0, 1)"}, ["study.toml:4:", "double quotes"]),
    ({"scheme": '"accept_reject"'}, ['did you mean "accept-reject"']),
    ({"seed": 3}, ["whole suite"]),
])
def test_a_bad_suite_names_place_value_and_remedy(keys, says):
    refused("run", suite(**keys), says=says)


@pytest.mark.parametrize("args, says", [
    (["run", "studnet-cauchy"], 'did you mean "student-cauchy"'),
    (["rnu", "gamma"], "run"),
    (["run", "gamma", "--thread", "2"], 'did you mean "--threads"'),
    (["run", "gamma", "--output", "o"], 'did you mean "--out"'),
    (["sample", "--target", "normal(0, 1)", "--out", "draws.csv"], "> FILE"),
    (["estimate", "--target", "normal(0, 1)", "--output=means.csv"], "> FILE"),
    (["run", "gamma", "--threads", "0"], "--threads"),
    (["run", "gamma", "--replications", "-1"], "whole number"),
    (["run", "gamma", "--seed", "nan"], "whole number"),
    (["run", "gamma", "--format", "cvs"], "csv"),
    (["show", "gama"], 'did you mean "gamma"'),
    (["run"], "SUITE"),
    ([], "Usage"),
])
def test_a_bad_command_line_is_explained(args, says):
    refused(*args, says=says)


def test_an_unknown_simd_path_is_refused():
    refused("list", env={"SALVAGE_SIMD": "sse9"}, says="scalar")


def test_mathematically_invalid_runs_exit_with_3():
    refused("run", suite(target='"cauchy(0, 1)"', proposal='"normal(0, 1)"'), code=3,
            says="tail is too light")
    refused("run", suite(bound=1.2), code=3, says="too small")
    refused("run", suite(max_proposals=14), code=3, says=["cell 1", "replication", "limit of 14"])


def test_a_limit_can_be_counted():
    row = rows_of(as_csv("run", suite(n=1, max_proposals=2, on_limit='"count"'),
                         "--replications", "1e5"))[0]
    chance = 1 - (1 - math.sqrt(math.e / (2 * math.pi))) ** 2
    assert abs(int(row["completed"]) - 1e5 * chance) < 5 * math.sqrt(1e5 * chance * (1 - chance))
    assert "incomplete" in row["flags"]


@pytest.mark.parametrize("on_terminal", [True, False])
def test_progress_shows_rate_and_time_left(on_terminal):
    reader, writer = pty.openpty() if on_terminal else os.pipe()
    with subprocess.Popen([PROGRAM, "run", "gamma", "--replications", "1e12", "--threads", "1"],
                          stderr=writer) as process:
        shown = ""
        while " left" not in shown:
            shown += os.read(reader, 4096).decode()
        process.terminate()
    assert "proposals/s" in shown
    assert ("\r[" in shown) == on_terminal
    assert process.returncode == 130


def test_an_event_too_rare_to_be_seen_is_flagged_and_rb_is_not_blamed():
    for row in as_json("run", suite(n=20, h=["x > 5", "x > 1"]))["results"]:
        assert ("misses-truth" in row["flags"]) == (row["h"] == "x > 5")
        assert "worse-than-ar" not in row["flags"]
    assert "misses-truth" in as_json("run", suite(truth="{ x = 0.5 }"))["results"][0]["flags"]

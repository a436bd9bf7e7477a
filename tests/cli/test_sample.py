import json
import subprocess

import pytest

from driver import PROGRAM, as_json, refused, rows_of, salvage, simd_paths

PAIR = ["--target", "gamma(2.5, rate=1)", "--proposal", "exponential(rate=0.4)", "--seed", 3]


@pytest.mark.parametrize("pair", [PAIR, ["--target", "student_t(3)", "--seed", 3]])
def test_the_same_values_on_any_threads_and_path_and_for_any_n(pair):
    expected = salvage("sample", *pair, "-n", "5e4", "--threads", 1).stdout
    assert expected.startswith("x\n") and expected.count("\n") == 50_001
    for threads in (2, 16):
        assert salvage("sample", *pair, "-n", "5e4", "--threads", threads).stdout == expected
    for path in simd_paths():
        assert salvage("sample", *pair, "-n", "5e4", env={"SALVAGE_SIMD": path}).stdout == expected
    for n in (1, 7, 20_000):
        assert salvage("sample", *pair, "-n", n).stdout.splitlines() == expected.split()[:n + 1]


def test_all_proposals_recycle_to_what_estimate_gives():
    log = salvage("sample", *PAIR, "-n", 30_000, "--all").stdout
    rows = rows_of(log)
    assert list(rows[0]) == ["x", "w", "accepted"] and rows[-1]["accepted"] == "1"
    assert [row["x"] for row in rows if row["accepted"] == "1"] == salvage(
        "sample", *PAIR, "-n", 30_000).stdout.split()[1:]
    assert as_json("recycle", "-", "--h", "x", input=log)["estimates"] == as_json(
        "estimate", *PAIR, "-n", 30_000, "--h", "x")["estimates"]


def test_json_holds_the_same_values():
    out = json.loads(salvage("sample", *PAIR, "-n", 9000, "--format", "json").stdout)
    values = salvage("sample", *PAIR, "-n", 9000).stdout.split()[1:]
    assert out == {"columns": ["x"], "rows": [[float(value)] for value in values]}


def test_it_streams_and_ends_quietly_when_the_pipe_closes():
    with subprocess.Popen([PROGRAM, "sample", "--target", "normal()", "-n", "1e10", "--seed", "1"],
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        assert process.stdout.readline() == b"x\n"
        process.stdout.close()
        assert process.wait(60) == 0
        assert b"write" not in process.stderr.read()


def test_a_very_low_acceptance_rate_is_announced_or_refused():
    pair = ["--target", "normal(0, 1e-5)", "--proposal", "cauchy()", "--seed", 1]
    assert "acceptance rate is only 8e-06: expect about 1.3e+06 proposals" in salvage(
        "sample", *pair, "-n", 10).stderr
    refused("sample", *pair, "-n", 10, "--max-proposals", "1e5", code=3, says="limit of 100,000")
    refused("sample", "--target", "normal(0, 1e-15)", "--proposal", "cauchy()", "-n", 10, code=3,
            says="would take about 1.25e+16 proposals")

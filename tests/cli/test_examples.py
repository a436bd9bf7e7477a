"""The C++ examples print what they should. EXAMPLES names another folder to take them from."""
import math
import os
import subprocess
from pathlib import Path

import pytest

from driver import as_csv, salvage, suite, write

FOLDER = Path(os.environ.get("EXAMPLES")
              or Path(os.environ.get("SALVAGE", "build/salvage")).resolve().parent
              / "tests/examples")


def output_of(example):
    return subprocess.run([FOLDER / example], capture_output=True, text=True, check=True).stdout


def printed(example):
    text = output_of(example)
    return {words[0]: (float(words[1]), float(words[3].rstrip(",")))
            for words in map(str.split, text.splitlines()) if "+-" in words}


def test_the_verbs_of_one_problem_give_what_the_program_does():
    pair = ["--target", "gamma(3, rate=2)", "--proposal", "exponential(rate=?)"]
    log = write("x,w,accepted\n0.3,0.2,0\n1.9,0.5,0\n0.8,0.9,1\n1.1,0.3,1\n", "log.csv")
    assert output_of("draws") == (
        salvage("bound", *pair, "--format", "json").stdout
        + as_csv("sample", *pair, "-n", 5, "--seed", 1)
        + salvage("estimate", *pair, "-n", 1000, "--h", "x", "x > 3", "--seed", 1).stdout
        + as_csv("recycle", log, "--h", "x"))


def test_the_verbs_of_a_study_give_what_the_program_does():
    study = suite("seed = 1", target='"student_t(3)"', h='["x > 2"]')
    assert output_of("folders") == (
        as_csv("run", study, "--out", "own") + "identical\n"
        + salvage("replay", "own", "--cell", 1, "--replication", 42).stdout
        + "joined/report.html\n")
    assert Path("joined/figures/1-mse-1.svg").read_text() == Path(
        "own/figures/1-mse-1.svg").read_text()


@pytest.mark.parametrize("example", ["recycle", "batch"])
def test_a_normal_has_unit_variance(example):
    out = printed(example)
    assert all(abs(value - 1) < 5 * error for value, error in out.values())
    assert out["rb"][1] < 0.9 * out["ar"][1]


def test_study():
    out = printed("study")
    p = math.erfc(1 / math.sqrt(2)) / 2
    assert abs(out["ar"][0] - p * (1 - p) / 20) < 5 * out["ar"][1]
    assert out["rb"][0] < 0.9 * out["ar"][0]


def test_replicate():
    mean, error = printed("replicate")["mean"]
    assert abs(mean - math.e) < 5 * error < 0.005

"""Past a limit the refusal is clear, within 1 GB of memory. Output that fails is never ignored."""
import resource
import subprocess

import pytest

from driver import PROGRAM, as_csv, refused, rows_of, salvage, suite, write

PAIR = ["--target", "normal(0, 1)", "--proposal", "cauchy(0, 1)", "--seed", "1"]


def one_gigabyte():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))


def past_limit(*args, says):
    assert len(refused(*args, says=says, preexec_fn=one_gigabyte)) < 600


def numbers(count):
    return str(list(range(1, count + 1)))


SUITES = {
    "file size": ({"note": '"' + "a" * 2**22 + '"'}, "4 MB"),
    "formula length": ({"h": '["' + "x+" * 60_000 + 'x"]'}, "100,000"),
    "brackets": ({"h": '["' + "(" * 40_000 + "x" + ")" * 40_000 + '"]'}, "500"),
    "signs": ({"h": '["' + "-" * 80_000 + 'x"]'}, "500"),
    "powers": ({"h": '["' + "x^" * 40_000 + 'x"]'}, "500"),
    "nested lists": ({"n": "[" * 100_000 + "]" * 100_000}, "nest"),
    "sums over data": ({"data": f"{{ y = {numbers(400_000)} }}",
                        "h": '["sum(' + "+".join(f"sin({k}*x*y)" for k in range(99)) + ')"]'},
                       "200,000,000"),
    "cells": ({"params": "{ " + ", ".join(f"p{k} = {numbers(100)}" for k in range(12)) + " }"},
              "100,000"),
    "functions": ({"h": str([f"x + {k}" for k in range(300)])}, "256"),
    "n": ({"n": "1e12"}, "100,000,000,000"),
    "dimensions": ({"target": '"product(' + ", ".join(["normal(0, 1)"] * 65) + ')"'}, "64"),
    "states": ({"scheme": '"cftp"', "chain": '"random_walk(states=1e9, up=0.4, down=0.5)"',
                "target": None, "proposal": None}, "from 2 to 1000"),
}


@pytest.mark.parametrize("limit", SUITES)
def test_limits_of_a_suite(limit):
    keys, says = SUITES[limit]
    past_limit("run", suite(**keys), says=says)


def test_limits_of_options_and_tables():
    past_limit("run", suite(), "--threads", 5000, says="4,096")
    past_limit("run", suite(), "--replications", "1e16", says="1,000,000,000,000,000")
    past_limit("estimate", *PAIR, "--h", "x", "-n", "1e12", says="100,000,000,000")
    past_limit("recycle", write("x,w\n" + "1" * 2**23, "log.csv"), "--h", "x", says="4 MB")
    write("y\n" + "1.5\n" * 1_000_001, "y.csv")
    past_limit("run", suite(data='"y.csv"', h='["sum(x*y)"]'), says="1,000,000 rows")
    with open("y.csv", "ab") as sparse:
        sparse.truncate(2**33)
    past_limit("run", "study.toml", says="256 MB")


@pytest.mark.parametrize("command", [["run"], ["recycle", "--h", "x"]])
def test_a_file_without_end_is_refused(command):
    past_limit(*command, "/dev/zero", says="/dev/zero")


def test_ten_thousand_cells_run_within_the_cap():
    study = suite("seed = 1\nreplications = 8", params=f"{{ a = {numbers(100)} }}", n=numbers(100),
                  h='["x^2 + a"]', estimators='["ar"]')
    rows = rows_of(as_csv("run", study, preexec_fn=one_gigabyte))
    assert [round(float(row["truth"]), 6) for row in rows] == [
        a + 1 for a in range(1, 101) for _ in range(100)]


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen([PROGRAM, "sample", *PAIR, "-n", "1e8"], stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE) as process:
        assert process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
        assert process.wait(timeout=60) in (0, -13)  # SIGPIPE, as for any filter


@pytest.mark.parametrize("command", [
    ["list"], ["--help"], ["--version"], ["show", "gamma"], ["bound", *PAIR[:4]],
    ["sample", *PAIR, "-n", "1"], ["sample", *PAIR, "-n", "1e6"],
    ["estimate", *PAIR, "-n", "10", "--h", "x"], ["run", "gamma", "--replications", "10"]])
def test_a_failed_write_is_an_error(command):
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, *command], stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "No space left" in done.stderr


def test_threads_that_do_not_fit_the_cap_are_an_error_and_no_crash():
    command = ["run", suite(), "--threads"]
    assert as_csv(*command, 32, preexec_fn=one_gigabyte) == as_csv(*command, 1)
    refused("run", "gamma", "--replications", "1e7", "--threads", 4096, code=1,
            says="fewer", preexec_fn=one_gigabyte)


def test_a_deep_formula_does_not_depend_on_the_stack_limit():
    def lift_limit():
        most = resource.getrlimit(resource.RLIMIT_STACK)[1]
        resource.setrlimit(resource.RLIMIT_STACK, (most, most))

    salvage("estimate", "--target", "uniform()", "-n", 10, "--h", "sin(" * 400 + "x" + ")" * 400,
            preexec_fn=lift_limit)


@pytest.mark.parametrize("terms", [400, 600, 9000])
def test_a_long_flat_sum_is_no_nesting(terms):
    signs = [-1 if k % 3 == 1 else 1 for k in range(terms)]
    text = "x" + "".join(f"{sign * k:+}*x" for k, sign in enumerate(signs))
    row = rows_of(as_csv("estimate", "--target", "uniform()", "-n", 9, "--h", f"({text})/x"))[0]
    assert float(row["estimate"]) == pytest.approx(1 + sum(k * s for k, s in enumerate(signs)))
    assert "nested" not in refused("estimate", *PAIR, "-n", 9, "--h", "x*" * 600 + "x",
                                   says="chain")

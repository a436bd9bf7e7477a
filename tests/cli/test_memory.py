"""Large inputs that are legal run within 1 GB of memory."""
import json
import resource
from pathlib import Path

import numpy as np
import pytest

from driver import as_csv, refused, rows_of, salvage, suite


def capped_at(megabytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))


def numbers(count):
    return str(list(range(1, count + 1)))


def built_envelopes(cells):
    return suite("seed = 1\nreplications = 8", params=f"{{ a = {numbers(cells)} }}", proposal=None,
                 target='"density(exp(-(x - a)^4))"', estimators='["ar"]')


def test_cells_that_are_made_again_have_the_same_draws():
    whole = rows_of(as_csv("run", built_envelopes(300), "--out", "out"))
    assert salvage("rerun", "out").stdout == "identical\n"
    draws = rows_of(salvage("replay", "out", "--cell", 300, "--replication", 1).stdout)
    alone = suite("seed = 1\nreplications = 8", params="{ a = [300] }", proposal=None,
                  target='"density(exp(-(x - a)^4))"', estimators='["ar"]')
    assert rows_of(as_csv("run", alone, "--out", "one")) == [{**whole[-1], "cell": "1"}]
    assert draws == rows_of(salvage("replay", "one", "--cell", 1, "--replication", 1).stdout)


@pytest.mark.long
def test_twenty_thousand_built_envelopes():
    rows = rows_of(as_csv("run", built_envelopes(20_000), "--out", "out",
                          preexec_fn=capped_at(1024)))
    assert np.allclose([float(row["mean"]) for row in rows], np.arange(1, 20_001), 0, 0.5)


@pytest.mark.long
@pytest.mark.parametrize("form, lines_each", [("table", 1), ("json", 22), ("csv", 1)])
def test_a_million_rows(form, lines_each):
    study = suite("seed = 1\nreplications = 8", n=numbers(2000), proposal=None,
                  h=str([f"x + {k}" for k in range(250)]), max_proposals=10**6)
    with open("printed", "w") as file:
        salvage("run", study, "--format", form, *["--out", "out"] * (form == "csv"), stdout=file,
                preexec_fn=capped_at(1024))
    with open("printed") as file:
        assert sum(1 for _ in file) > lines_each * 10**6


def test_results_in_pieces_are_one_table():
    study = suite("seed = 1\nreplications = 8", n=numbers(40),
                  h=str([f"x + {k}" for k in range(30)]))
    rows = rows_of(as_csv("run", study, "--out", "out"))
    text = salvage("run", study, "--format", "json").stdout
    assert [float(row["mean"]) for row in rows] == [r["mean"] for r in json.loads(text)["results"]]
    assert len(rows) == 2400 and salvage("run", study, "--out", "out").stderr == ""


def test_long_chains_run_on_the_threads_that_fit():
    command = ["run", suite("seed = 1\nreplications = 16", scheme='"metropolis"', n=2_000_000)]
    done = salvage(*command, "--threads", 8, "--format", "csv", preexec_fn=capped_at(1024))
    assert "so they run on" in done.stderr and done.stdout == as_csv(*command, "--threads", 2)


def test_a_log_past_its_limit_is_refused_before_it_is_read():
    # Reading on would meet the damaged row first.
    row = b"1,1,1\n"
    Path("log.csv").write_bytes(b"x,w,accepted\n" + row * 10**5 + b"?\n" + row * 35 * 10**6)
    refused("recycle", "log.csv", "--h", "x", says="100,000,000 values")
    Path("log.csv").unlink()

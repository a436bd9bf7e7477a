"""Runs the program as a user would."""
import csv
import functools
import io
import json
import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT / "tests" / "data"
PROGRAM = os.environ.get("SALVAGE", str(ROOT / "build" / "salvage"))


def salvage(*args, code=0, env=None, stdout=subprocess.PIPE, **options):
    done = subprocess.run([PROGRAM, *map(str, args)], stdout=stdout, stderr=subprocess.PIPE,
                          encoding="utf-8", env={**os.environ, **(env or {})}, timeout=300,
                          **options)
    assert code is None or done.returncode == code, done.stderr
    return done


def evaluated(formula, points, env=None):
    """At each point: the value, the log of its size, and the ends of its enclosure."""
    tool = os.environ.get("SALVAGE_EVALUATE", str(ROOT / "build" / "tests" / "evaluate"))
    line = "\t".join([formula, *(" ".join(repr(float(x)) for x in point) for point in points)])
    done = subprocess.run([tool], input=line, capture_output=True, encoding="utf-8",
                          env={**os.environ, **(env or {})}, timeout=60)
    assert done.returncode == 0, done.stderr
    return [[float(word) for word in row.split()] for row in done.stdout.splitlines()]


def refused(*args, code=2, says=(), **options):
    message = salvage(*args, code=code, **options).stderr
    for part in [says] if isinstance(says, str) else says:
        assert part in message
    return message


def as_json(*args, **options):
    return json.loads(salvage(*args, "--format", "json", **options).stdout)


def as_csv(*args, **options):
    return salvage(*args, "--format", "csv", **options).stdout


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def write(text, name="study.toml"):
    Path(name).write_text(text, encoding="utf-8")
    return name


def table(name, **columns):
    np.savetxt(name, np.column_stack(list(columns.values())), delimiter=",", comments="",
               header=",".join(columns), fmt="%.17g")
    return name


def suite(top="seed = 1\nreplications = 1000", name="study.toml", **keys):
    """A suite of one experiment. Values are TOML; None leaves a key out."""
    keys = {"target": '"normal(0, 1)"', "proposal": '"cauchy(0, 1)"', "n": 10, "h": '["x"]', **keys}
    lines = [f"{key} = {value}" for key, value in keys.items() if value is not None]
    return write("\n".join([top, "[[experiment]]", *lines, ""]), name)


@functools.cache
def simd_paths():
    return [path for path in ("scalar", "neon", "avx2", "avx512")
            if salvage("list", code=None, env={"SALVAGE_SIMD": path}).returncode == 0]


def predefined():
    return [row["suite"] for row in rows_of(as_csv("list"))]

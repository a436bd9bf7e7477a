"""The C++ examples print what they should. EXAMPLES names another folder to take them from."""
import math
import os
import subprocess
from pathlib import Path

FOLDER = Path(os.environ.get("EXAMPLES")
              or Path(os.environ.get("SALVAGE", "build/salvage")).resolve().parent
              / "tests/examples")


def printed(example):
    text = subprocess.run([FOLDER / example], capture_output=True, text=True, check=True).stdout
    return {words[0]: (float(words[1]), float(words[3].rstrip(",")))
            for words in map(str.split, text.splitlines()) if "+-" in words}


def test_recycle():
    out = printed("recycle")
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

"""What --format latex prints compiles with no package, and fits the page."""
import re
import subprocess
from pathlib import Path

import pytest

from driver import predefined, salvage, suite, write


def compiled(*args):
    table = salvage("run", *args, "--replications", 100, "--format", "latex").stdout
    write("\\documentclass{article}\\begin{document}\n" + table + "\\end{document}\n", "page.tex")
    done = subprocess.run(["pdflatex", "-halt-on-error", "-no-shell-escape", "page.tex"],
                          stdin=subprocess.DEVNULL, capture_output=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1000:]
    log = Path("page.log").read_text(errors="replace")
    assert not re.findall("Overfull.*|Float too large.*|Missing character.*", log)
    return table


@pytest.mark.parametrize("name", predefined())
def test_a_predefined_suite_fits(name):
    compiled(name)


def test_any_name_compiles():
    names = ["π ≥ 3", "θ² − σ₁ ≤ ∞ ± 1", "naïve café, Łódź", "平均 😀 þ «", "$a_b^c$ & #~%\\\\{",
             "W" * 150]
    params = ", ".join(f"parameter_{k} = [1e-9]" for k in range(12))
    table = compiled(suite('title = "' + " ".join(names) + '"', params="{" + params + "}",
                           note='"' + "long text, " * 900 + '"',
                           h="{" + ", ".join(f'"{name}" = "x"' for name in names) + "}",
                           n=str(list(range(1, 90))), coverage="true"))
    assert r"$\pi$ $\ge$ 3" in table and "U+5E73" in table


def test_each_part_of_a_wide_table_tells_its_rows_apart():
    table = compiled(suite(target='"normal(prior_location, prior_scale)"', proposal=None,
                           params="{prior_location = [1, 2], prior_scale = [1, 3], threshold = 2}",
                           h='{ "probability above the threshold" = "x > threshold" }',
                           coverage="true"))
    parts = table.split(r"\begin{tabular}")[1:]
    assert len(parts) > 1
    for part in parts:
        assert re.findall(r"^(\w+) &", part, re.M) == ["row", *"12345678"]

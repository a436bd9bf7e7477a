import math
import re
import shlex
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest

from browser import look_at
from driver import as_csv, predefined, refused, rows_of, salvage, suite, write

HOSTILE = "</svg><script>alert(1)</script> 50% a_b & c | *d* \\e {f} $g$ #h [i](j)"


def saved_rows():
    return {(row["cell"], row["h"], row["estimator"]): row
            for row in rows_of(Path("out/results.csv").read_text())}


def pixel_of(ticks, value, is_log):
    (a, at_a), (b, at_b) = ticks[0], ticks[-1]
    scale = math.log if is_log else float
    return at_a + (scale(value) - scale(a)) / (scale(b) - scale(a)) * (at_b - at_a)


def check_page(page):
    """Returns how many points were found where results.csv puts them."""
    assert page["overflow"] <= 0
    assert not {"script", "link", "img", "iframe"} & set(page["tags"])
    rows = saved_rows()
    for chart in page["charts"]:
        assert chart["faults"] == [], chart["title"]
        assert 11 * chart["scale"] >= 9.5  # the size of its labels, in pixels
        assert len(chart["yTicks"]) >= 2 and chart["xTicks"], chart["title"]
        figure = ElementTree.parse(Path("out", chart["file"])).getroot()
        assert figure.attrib["data-chart"] == chart["kind"]
        for point in chart["points"]:
            row = rows[point["cell"], point["h"], point["estimator"]]
            value, is_log = float(row[chart["kind"]]), chart["kind"] in ("mse", "variance")
            height = pixel_of(chart["yTicks"], value, is_log)
            assert point["at"][1] == pytest.approx(height, abs=0.6)
            if "n" in chart["labels"] and len(chart["xTicks"]) > 1:  # series stand side by side
                assert point["at"][0] == pytest.approx(
                    pixel_of(chart["xTicks"], int(row["n"]), True), abs=9 * chart["scale"])
            if point["bar"] and not is_log:
                half = 1.96 * float(row[chart["kind"] + "_se"])
                assert point["bar"] == pytest.approx(abs(
                    pixel_of(chart["yTicks"], value + half, False)
                    - pixel_of(chart["yTicks"], value - half, False)), abs=0.3)
    return sum(len(chart["points"]) for chart in page["charts"])


PICTURES = {"student-cauchy": "envelope", "dimensions": "points", "generalized": "survival",
            "perfect-sampling": "states", "thinning": "envelope", "metropolis": "trace"}


@pytest.mark.parametrize("name", predefined())
def test_charts_show_the_results_with_no_label_hidden(name):
    salvage("run", name, "--replications", 3000, "--out", "out")
    for width in (1280, 360):
        page = look_at("out/report.html", width)
        assert check_page(page) >= len(saved_rows())
    kinds = {chart["kind"] for chart in page["charts"]}
    assert {"mse", "reduction", "bias", "weights", PICTURES.get(name, "mse")} <= kinds


def test_200_cells_on_a_phone():
    params = f"{{ s = {[0.5 + k / 10 for k in range(25)]}, a_very_long_name = [0, 1e9] }}"
    salvage("run", suite(params=params, target='"normal(a_very_long_name, s)"', coverage="true",
                         proposal='"cauchy(a_very_long_name, 1)"', n=[2, 5, 10, 1000],
                         estimators=["ar", "iar_rescaled", "snis", "rb"]),
            "--replications", 100, "--out", "out")
    page = look_at("out/report.html", 360)
    assert check_page(page) > 600
    assert len(page["charts"]) < 20 and "coverage" in {chart["kind"] for chart in page["charts"]}


def test_the_findings_and_the_command_are_those_of_the_run():
    text = as_csv("run", suite(n=[5, 50]), "--seed", 77, "--replications", 2000, "--out", "out")
    page = Path("out/report.html").read_text()
    low, high = sorted(float(r["reduction"]) for r in rows_of(text) if r["estimator"] == "rb")
    assert f"rb reduces the error of plain averaging by {low:.0f}% to {high:.0f}%" in page
    command = shlex.split(re.search("<pre>(salvage run .*)", page)[1])
    assert as_csv(*command[1:], cwd="out") == text
    assert not re.search(r"https?://(?!www\.w3\.org/2000/svg)", page)


def test_report_writes_the_same_page_again_and_keeps_a_users_figure():
    salvage("run", suite(), "--out", "out")
    page = Path("out/report.html").read_text()
    Path("out/report.html").unlink()
    salvage("report", "out")
    assert Path("out/report.html").read_text() == page
    write("mine", "out/figures/mine.svg")
    salvage("run", "study.toml", "--out", "out", "--replications", 2000)
    assert Path("out/figures/mine.svg").exists() and Path("out/report.html").read_text() != page
    salvage("run", "study.toml", "--out", "part", "--shard", "1/2")
    refused("report", "part", says="is a shard")


def hostile_suite():
    return write(f"""title = '{HOSTILE}'
        note = '- {HOSTILE}'
        seed = 1
        replications = 100
        [[experiment]]
        name = '{HOSTILE}'
        target = "normal()"
        n = [5, 10]
        h = {{ '{HOSTILE}' = "x" }}""")


def test_a_name_stays_text_in_html_and_svg():
    salvage("run", hostile_suite(), "--out", "out")
    page = look_at("out/report.html", 360)
    assert check_page(page) > 0
    assert page["title"] == HOSTILE and page["text"].count(HOSTILE) > 5
    assert f"Error for {HOSTILE}" in [chart["title"] for chart in page["charts"]]


def test_a_name_stays_text_in_markdown_and_latex():
    markdown = salvage("run", hostile_suite(), "--format", "markdown").stdout
    escaped = (r"&lt;/svg&gt;&lt;script&gt;alert(1)&lt;/script&gt; 50% a\_b &amp; c \| \*d\* \\e "
               r"{f} \$g\$ \#h \[i\](j)")
    assert markdown.startswith(f"# {escaped}\n") and f"\n\\- {escaped}\n" in markdown
    table = [line for line in markdown.splitlines() if line.startswith("|")]
    assert len(table) == 6 and len({len(re.findall(r"(?<!\\)\|", line)) for line in table}) == 1

    latex = salvage("run", "study.toml", "--format", "latex").stdout.replace(r"\allowbreak{}", "")
    assert (r"\textless{}/script\textgreater{} 50\% a\_b \& c \textbar{} {*}d{*} "
            r"\textbackslash{}e \{f\} \$g\$ \#h {[}i{]}(j)") in latex
    assert not re.search(r"(?<!\\)[%#_]", latex) and latex.isascii()
    parts = latex.split(r"\begin{tabular}")[1:]
    assert len(parts) == 2  # the name makes it too wide for one
    for part in parts:
        rows = [line for line in part.splitlines() if line.endswith(r" \\")]
        assert len(rows) == 5 and len({len(re.findall(r"(?<!\\)&", line)) for line in rows}) == 1


def test_the_median_of_an_even_number_of_reductions():
    text = as_csv("run", suite(n="[2, 100]", estimators='["rb"]'), "--out", "out")
    low, high = (float(row["reduction"]) for row in rows_of(text))
    assert f"median of {(low + high) / 2:.0f}%" in Path("out/report.html").read_text()


def test_the_folders_suite_finds_data_that_came_from_another_folder():
    Path("data").mkdir()
    write("y\n1.5\n2\n", "data/y.csv")
    first = as_csv("run", suite(data='"data/y.csv"', h='["sum(x * y)"]'), "--out", "out")
    assert as_csv("run", "suite.toml", cwd="out") == as_csv("run", "out/suite.toml") == first

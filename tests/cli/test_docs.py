"""Runs what the README and the docs show. Every block marked sh, toml, python, r or cpp is run, in
one folder and in the order of the README's contents; a text block that follows a command must be in
its output. Blocks marked bash install or submit things, and are only parsed."""
import os
import pty
import re
import subprocess
import sys
from pathlib import Path

import pytest

from driver import PROGRAM, ROOT, salvage, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
ENVIRONMENT = {**os.environ, "PATH": f"{Path(PROGRAM).parent}:{os.environ['PATH']}"}


def run(*command):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", env=ENVIRONMENT)
    assert done.returncode == 0, done.stderr
    return done.stdout


def commands():
    return re.findall(r"^  (\w+)  ", re.split("(?i)subcommands:", salvage("--help").stdout)[1],
                      re.M)


def in_reading_order():
    contents = PAGES[0].read_text().split("## The manual")[1]
    pages = [PAGES[0]]
    for name in re.findall(r"\]\((docs/[^)#]*)\)", contents):
        pages += [ROOT / name, *sorted((ROOT / name).with_suffix("").glob("*.md"))]
    return pages


def output_of(language, block):
    if language == "sh":
        return run("bash", "-euo", "pipefail", "-c", block)
    if language == "bash":
        return run("bash", "-n", "-c", block)
    if language == "toml":
        return salvage("run", write(block)).stdout
    if language == "python":
        return run(sys.executable, "-c", block)
    if language == "r":
        return run("Rscript", write(block, "block.R"))
    if language == "cpp":
        [name] = [path.stem for path in (ROOT / "docs/examples").glob("*.cpp")
                  if block in path.read_text()]
        return run(Path(PROGRAM).parent / "tests" / "examples" / name)
    return ""


def test_the_whole_manual_runs_in_one_folder():
    assert sorted(in_reading_order()) == sorted(PAGES)
    output = []
    for page in in_reading_order():
        for language, block in re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S):
            if language == "text":
                assert set(block.splitlines()) - {"..."} <= set(output), page
            else:
                output = output_of(language, block).splitlines()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    text = page.read_text()
    prose = re.sub(r"^```.*?^```", "", text, flags=re.M | re.S)
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        headings = re.findall("^#+ (.*)", linked.read_text(), re.M) if anchor else []
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-")
                                        for h in headings]


def test_the_readme_figure_is_real_output():
    salvage("run", "student-cauchy", "--replications", 10, "--out", "out")
    drawn = Path("out/figures/1-envelope-1.svg").read_text()
    assert (ROOT / "docs/envelope.svg").read_text() == drawn


def test_every_command_has_help_with_an_example_that_works():
    write("x,w,accepted\n1,0.5,1\n2,0.5,0\n", "log.csv")
    for k in (1, 2, 3):
        salvage("run", "gamma", "--replications", 50, "--shard", f"{k}/3", "--out", f"part-{k}")
    reference = (ROOT / "docs/commands.md").read_text()
    manual = salvage("manual").stdout.replace("\\-", "-")
    assert len(commands()) == 13 and salvage("help").stdout == salvage("--help").stdout
    for command in commands():
        text = salvage(command, "--help").stdout
        assert salvage(command, "-h").stdout == salvage("help", command).stdout == text
        run("bash", "-euc", text.split("Example:\n")[1])
        for flag in re.findall(r"^  (--?[\w-]+) ", text, re.M):
            assert flag in reference and flag in manual
    assert re.fullmatch(r"salvage \d+\.\d+\.\d+ .*\n", salvage("--version").stdout)


@pytest.mark.parametrize("typed, offered", [
    ("re", "rerun replay report recycle"), ("run stu", "student-cauchy"),
    ("run gamma --pre", "--precision"), ("run gamma --format l", "latex")])
def test_completion(typed, offered):
    assert run("bash", "-c", f"""source <(salvage completion); COMP_WORDS=(salvage {typed})
        COMP_CWORD={len(typed.split())}; _salvage; echo "${{COMPREPLY[@]}}" """).strip() == offered


@pytest.mark.parametrize("no_color", ["", "1"])
def test_no_color(no_color):
    reader, writer = pty.openpty()
    with subprocess.Popen([PROGRAM, "run", "thinning", "--replications", "10"], stdout=writer,
                          env={**os.environ, "TERM": "xterm", "NO_COLOR": no_color}):
        assert (b"\x1b[" in os.read(reader, 1 << 16)) == (no_color == "")
    assert "\x1b" not in salvage("run", "thinning", "--replications", 10).stdout

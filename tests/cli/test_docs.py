"""Runs what the README and the docs show. A block marked sh, toml, python or r is run, in the order
of its page; a text block that follows a command must be in its output. Blocks marked bash install
or submit things, and are only parsed."""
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_blocks_run_and_links_lead_somewhere(page):
    text = page.read_text()
    output = ""
    for language, block in re.findall(r"^```(\w*)\n(.*?)^```", text, re.M | re.S):
        if language == "sh":
            output = run("bash", "-euo", "pipefail", "-c", block)
        elif language == "bash":
            run("bash", "-n", "-c", block)
            for name in re.findall(r"^experiments/run (\S+)", block, re.M):
                output = salvage("run", name).stdout
        elif language == "toml":
            output = salvage("run", write(block)).stdout
        elif language == "python":
            run(sys.executable, "-c", block)
        elif language == "r":
            output = run("Rscript", write(block, "block.R"))
        elif language == "text":
            assert all(line in output.splitlines() for line in block.splitlines() if line != "...")
        elif language == "cpp":
            assert any(block in path.read_text() for path in (ROOT / "docs/examples").iterdir())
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

"""A command that writes a folder finishes it when repeated, and spoils nothing of the user's."""
import itertools
import json
import os
import shutil
import signal
import stat
from pathlib import Path

import pytest

from driver import DATA, PROGRAM, as_csv, refused, salvage, suite, write

KILLER = str(Path(PROGRAM).parent / "tests" / "libkill_at.so")
RUN = ["run", "study.toml", "--threads", 1]


def study(title="First", note="old"):
    write("y\n0.5\n1.5\n", "y.csv")
    return suite(f'title = "{title}"\nseed = 1\nreplications = 40', note=f'"{note}"',
                 target='"log_density(-sum((y - x)^2))"', data='"y.csv"')


def finished(folder):
    """All but what tells how the folder came about."""
    files = {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*")
             if path.is_file() and path.name != "checkpoint.older"}
    record = json.loads(files["run.json"])
    return {**files, "run.json": [record[key] for key in ("complete", "proposals", "seed")]}


def shards():
    for k in (1, 2):
        salvage(*RUN, "--shard", f"{k}/2", "--out", f"part-{k}")


def a_run(then=lambda: None):
    salvage(*RUN, "--out", "start")
    then()


COMMANDS = {
    "run": (lambda: None, [*RUN, "--out"]),
    "shard": (lambda: None, [*RUN, "--shard", "1/2", "--out"]),
    "extend": (a_run, [*RUN, "--replications", 90, "--out"]),
    "retitle": (lambda: a_run(lambda: study("Second", "new")), [*RUN, "--out"]),
    "merge": (shards, ["merge", "part-1", "part-2", "--out"]),
    "report": (a_run, ["report"])}


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_that_is_killed_at_any_change_finishes_when_repeated(name):
    prepare, command = COMMANDS[name]
    study()
    prepare()

    def fresh(folder):
        shutil.rmtree(folder, ignore_errors=True)
        return shutil.copytree("start", folder) if Path("start").exists() else folder

    salvage(*command, fresh("whole"))
    for change in itertools.count(1):
        code = salvage(*command, fresh("out"), code=None,
                       env={"LD_PRELOAD": KILLER, "KILL_AT": str(change)}).returncode
        if code != -signal.SIGKILL:
            break
        salvage(*command, "out")
        assert finished("out") == finished("whole"), change
    assert code == 0 and change > 8


def test_a_corrected_title_or_note_reaches_the_report():
    salvage("run", study(), "--out", "out")
    results = Path("out/results.csv").read_text()
    for title, note in (("Second", "old"), ("Second", "mended"), ("Third", "mended again")):
        assert "up to date" in salvage("run", study(title, note), "--out", "out").stderr
        page = Path("out/report.html").read_text()
        assert f"<h1>{title}</h1>" in page and f">{note}</p>" in page
        assert salvage("rerun", "out").stdout == "identical\n"
        assert Path("out/results.csv").read_text() == results
    more = ["run", study("Fourth", "last"), "--replications", 90]
    assert as_csv(*more, "--out", "out") == as_csv(*more)
    salvage("report", "out")


def test_a_title_can_be_corrected_in_the_folders_own_suite():
    salvage("run", study(), "--out", "out")
    write(Path("out/suite.toml").read_text().replace("First", "Second"), "out/suite.toml")
    salvage("run", "out/suite.toml", "--out", "out")
    assert "<h1>Second</h1>" in Path("out/report.html").read_text()


def test_another_programs_run_json_does_not_block_a_suite():
    write('{"mine": 1}', "run.json")
    assert as_csv("run", suite(name="suite.toml")) == as_csv("run", suite())


def test_edited_results_are_kept_when_a_run_is_extended():
    salvage("run", study(), "--out", "out")
    for count, kept in ((50, "results-edited.csv"), (60, "results-edited-2.csv")):
        write(f"mine, before {count}", "out/results.csv")
        assert kept in salvage("run", "study.toml", "--out", "out", "--replications", count).stderr
        assert Path("out", kept).read_text() == f"mine, before {count}"


def test_a_released_folder_takes_a_corrected_note():
    shutil.copytree(DATA / "format-1" / "finished", "out")
    shutil.copytree("out", "mine")
    os.remove("mine/run.json")
    text = Path("mine/suite.toml").read_text()
    write(text.replace("[[experiment]]", '[[experiment]]\nnote = "mended"', 1), "mine/suite.toml")
    count = json.loads(Path("out/run.json").read_text())["replications"]
    salvage("run", "mine/suite.toml", "--replications", count, "--out", "out")
    assert ">mended</p>" in Path("out/report.html").read_text()
    assert salvage("rerun", "out").stdout == "identical\n"


def test_what_a_file_manager_leaves_does_not_occupy_a_folder():
    Path("out").mkdir()
    for name in (".DS_Store", "Thumbs.db", "._x"):
        write("theirs", "out/" + name)
    salvage("run", study(), "--out", "out")
    assert Path("out/.DS_Store").read_text() == "theirs"
    refused("run", "out", says=["run folder", "out/suite.toml"])


def test_weights_can_go_to_standard_output():
    command = ["recycle", write("x,w,accepted\n1,0.5,0\n2,0.5,1\n", "log.csv"), "--h", "x"]
    estimates = salvage(*command, "--weights-out", "weights.csv").stdout
    for name in ("/dev/stdout", "/dev/fd/1", "both.txt"):
        with open("both.txt", "w") as file:
            salvage(*command, "--weights-out", name, stdout=file)
        assert Path("both.txt").read_text() == Path("weights.csv").read_text() + estimates


def test_a_file_that_is_replaced_keeps_its_mode():
    salvage("run", study(), "--out", "out")
    private = [Path(write("", "weights.csv")), Path(write("", "plot.svg")),
               *(path for path in Path("out").rglob("*") if path.is_file())]
    for path in private:
        path.chmod(0o600)
    salvage("run", "study.toml", "--out", "out", "--replications", 90)
    salvage("recycle", write("x,w\n1,0.5\n2,0.5\n", "log.csv"), "--h", "x", "--weights-out",
            "weights.csv", "--plot", "plot.svg")
    assert {stat.S_IMODE(path.stat().st_mode) for path in private} == {0o600}

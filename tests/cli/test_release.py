"""Holds the release to both promises: what was written against it works, and its folders open."""
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

from driver import DATA, PROGRAM, as_csv, rows_of, salvage

RELEASE = DATA / "release"
RESULTS = (RELEASE / "folders/finished/results.csv").read_text()
EXTENDED = (RELEASE / "folders/extended.csv").read_text()
SUITE = RELEASE / "every-scheme.toml"


@pytest.fixture
def folders():
    shutil.copytree(RELEASE / "folders", ".", dirs_exist_ok=True)


def assert_identical(folder):
    assert salvage("rerun", folder).stdout.startswith("identical")


def run_quietly(*args):
    done = salvage(*args, "--format", "csv")
    assert "warning" not in done.stderr
    return done


@pytest.mark.parametrize("saved", sorted((RELEASE / "suites").iterdir()), ids=lambda p: p.stem)
def test_predefined_suites_keep_their_bytes(saved):
    assert as_csv("run", saved.stem) == saved.read_text()


def test_seeds_give_the_same_draws():
    blocks = ("\n" + (RELEASE / "draws.out").read_text()).split("\n$ ")[1:]
    assert len(blocks) == len((RELEASE / "draws.txt").read_text().splitlines())
    for block in blocks:
        command, expected = block.split("\n", 1)
        out = salvage(*shlex.split(command), "--seed", 1, cwd=RELEASE).stdout
        if command.startswith("estimate"):
            # The release fitted its Pareto shape to the two tails folded together.
            out, expected = (str([row | {"pareto_k": ""} for row in rows_of(text)])
                             for text in (out, expected))
        assert out.strip() == expected.strip(), command


@pytest.mark.parametrize("name", ["recycle", "study", "replicate", "digits"])
def test_programs_written_against_it_print_the_same(name):
    program = Path(PROGRAM).parent / "tests" / f"released_{name}"
    assert subprocess.run([program], capture_output=True, text=True, check=True).stdout == (
        RELEASE / "examples" / f"{name}.out").read_text()


@pytest.mark.parametrize("folder", ["finished", "unfinished", "shard-1", "shard-2"])
def test_its_folders_rerun_as_identical(folders, folder):
    assert_identical(folder)


def test_a_finished_folder_opens_replays_reports_and_extends(folders):
    assert run_quietly("run", SUITE, "--out", "finished").stdout == RESULTS
    assert salvage("replay", "finished", "--cell", 5, "--replication", 7).stdout == Path(
        "replayed.csv").read_text()
    salvage("report", "finished")
    assert "formula-in-i" in Path("finished/report.html").read_text()
    done = run_quietly("run", "finished/suite.toml", "--out", "finished", "--replications", 6000)
    assert "going on from the 37,500" in done.stderr and done.stdout == EXTENDED
    assert_identical("finished")


def test_an_unfinished_folder_resumes(folders):
    done = run_quietly("run", SUITE, "--out", "unfinished")
    assert "going on from the 10,500" in done.stderr and done.stdout == RESULTS
    assert_identical("unfinished")


@pytest.mark.parametrize("second", ["shard-2", "made-now"])
def test_its_shards_merge_also_with_those_of_today(folders, second):
    salvage("run", SUITE, "--shard", "2/2", "--out", second)
    assert run_quietly("merge", "shard-1", second, "--out", "whole").stdout == RESULTS
    assert run_quietly("run", SUITE, "--out", "whole", "--replications", 6000).stdout == EXTENDED

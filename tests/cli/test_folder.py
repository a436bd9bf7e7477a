import json
import os
import random
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from driver import DATA, PROGRAM, as_csv, as_json, refused, rows_of, salvage, suite, write

MPIRUN = ["mpirun", "--oversubscribe", *(["--allow-run-as-root"] if os.geteuid() == 0 else []),
          "--mca", "btl", "self,vader", "--mca", "oob_tcp_if_include", "lo"]
MIXED = """
seed = 6
replications = 10_007
[[experiment]]
target = "student_t(3)"
proposal = "cauchy(0, 1)"
n = [3, 40, 600]
h = ["x", "x > 1"]
coverage = true
[[experiment]]
scheme = "fill"
chain = "random_walk(4, 0.3, 0.4)"
steps = 5
n = 1
max_proposals = 2
on_limit = "count"
h = ["x"]
"""


def results(folder="out"):
    return Path(folder, "results.csv").read_text()


def record(folder="out"):
    return json.loads(Path(folder, "run.json").read_text())


def contents(folder="out"):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def start(*args, launcher=()):
    return subprocess.Popen([*launcher, PROGRAM, *map(str, args)], stdout=subprocess.DEVNULL,
                            stderr=subprocess.DEVNULL)


def wait_for(condition, process):
    deadline = time.monotonic() + 120
    while not condition():
        assert process.poll() is None and time.monotonic() < deadline
        time.sleep(0.005)


def saved_work():
    path = Path("out/checkpoint")
    return path.read_bytes() if path.exists() else None


def wait_for_a_new_checkpoint(process, before):
    wait_for(lambda: saved_work() not in (before, None), process)


def unfinished(folder="out", *flags):
    """A folder whose run was interrupted, and the command that made it."""
    command = ["run", write(MIXED), "--replications", "1e9", "--out", folder, *flags]
    with start(*command) as process:
        wait_for(Path(folder, "checkpoint").exists, process)
        process.terminate()
    return command


def test_sigkill_and_resume_to_the_bytes_of_a_plain_run():
    chance = random.Random(7)
    command = ["run", write(MIXED), "--replications", 600_000]
    kills = 0
    for _ in range(20):
        with start(*command, "--out", "out", "--threads", chance.randint(1, 4)) as process:
            time.sleep(0.75 * chance.random())
            process.kill()
        kills += process.returncode == -signal.SIGKILL
        if Path("out/run.json").exists():
            assert record()["complete"] == Path("out/results.csv").exists()
    assert kills >= 10
    assert as_csv(*command, "--out", "out") == as_csv(*command) == results()


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_saves_and_exits_with_130(interruption):
    # One replication of the second cell would take minutes.
    command = ["run", suite(n=[10, 10**10]), "--out", "out"]
    with start(*command) as process:
        wait_for(Path("out/suite.toml").exists, process)
        time.sleep(0.5)
        process.send_signal(interruption)
        assert process.wait(30) == 130
    assert not record()["complete"] and record()["proposals"] > 10_000
    assert not Path("out/results.csv").exists()


def test_extending_computes_only_what_is_new():
    salvage("run", write(MIXED), "--out", "out")
    before = record()["proposals"]
    assert as_csv("run", "study.toml", "--out", "out", "--replications", 25_000) == as_csv(
        "run", "study.toml", "--replications", 25_000) == results()
    assert record()["latest"]["proposals"] == record()["proposals"] - before
    finished = contents()
    assert as_csv("run", "study.toml", "--out", "out", "--replications", 25_000) == results()
    assert contents() == finished


def test_an_interrupted_extension_has_no_results_but_keeps_the_old_ones():
    old = as_csv("run", write(MIXED), "--out", "out")
    with start("run", "study.toml", "--out", "out", "--replications", "1e9") as process:
        wait_for(lambda: not record()["complete"], process)
        process.terminate()
    assert not Path("out/results.csv").exists() and not Path("out/report.html").exists()
    assert Path("out/superseded.csv").read_text() == old


def test_a_picked_seed_is_kept_for_the_resume():
    salvage("run", suite(top="replications = 100"), "--out", "out")
    assert as_csv("run", "study.toml", "--out", "out", "--replications", 200) == as_csv(
        "run", "study.toml", "--replications", 200, "--seed", record()["seed"])


def test_precision():
    command = ["run", suite(target='"student_t(3)"', n=[1, 30], h=["x^2", "x > 2"]), "--precision"]
    text = as_csv(*command, "1%", "--threads", 1)
    assert text == as_csv(*command, 0.01, "--threads", 3)
    rows = [row for row in rows_of(text) if row["h"] == "x > 2"]  # x^2 is not waited for
    assert all(float(row["mse_se"]) <= 0.01 * float(row["mse"]) for row in rows)
    counts = [int(row["replications"]) for row in rows]
    assert counts[0] > counts[-1]
    half = rows_of(as_csv("run", "study.toml", "--replications", counts[0] // 2))[2]
    assert float(half["mse_se"]) > 0.01 * float(half["mse"])

    capped = salvage(*command, "2%", "--replications", 3000, "--out", "out")
    assert "reached the cap of 3,000" in capped.stderr
    assert as_csv(*command, "1%", "--out", "out") == text
    assert salvage("rerun", "out").stdout == "identical\n"
    refused(*command, "5%", "--out", "out", says="finer precision")
    refused(*command, 1, says="write it as in 1%")


@pytest.mark.parametrize("shards, replications", [(1, 10_007), (3, 10_007), (7, 10_007), (7, 50)])
def test_shards_merge_in_any_order(shards, replications):
    command = ["run", write(MIXED), "--replications", replications]
    names = [f"part-{k}" for k in range(1, shards + 1)]
    for k, name in enumerate(names):
        salvage(*command, "--shard", f"{k + 1}/{shards}", "--out", name)
        assert not Path(name, "results.csv").exists()
    assert salvage("rerun", names[-1]).stdout == "identical\n"
    random.Random(shards).shuffle(names)
    assert as_csv("merge", *names, "--out", "out") == as_csv(*command) == results()
    more = ["run", "study.toml", "--replications", 12_000]
    assert as_csv(*more, "--out", "out") == as_csv(*more)


def test_merge_refuses_by_name():
    for name, flags in [("a", ["1/3"]), ("b", ["2/3"]), ("c", ["3/3"]), ("again", ["2/3"]),
                        ("seeded", ["3/3", "--seed", 9]), ("halves", ["2/2"]),
                        ("longer", ["3/3", "--replications", 10_008])]:
        salvage("run", write(MIXED), "--out", name, "--shard", *flags)
    salvage("run", suite(), "--out", "other", "--shard", "3/3")
    salvage("run", suite(), "--out", "whole")
    unfinished("slow", "--shard", "1/1")
    before = contents(".")
    for names, says in [("a c", "missing 1 shard: 2/3"), ("a b c again", "in b and in again"),
                        ("slow", "in slow is unfinished"), ("a b seeded", "seeded is foreign"),
                        ("a halves", "halves is foreign"), ("a b longer", "longer is foreign"),
                        ("a b other", "other is foreign"), ("a whole", "whole is a whole run"),
                        ("a b none", "none is not a run folder")]:
        refused("merge", *names.split(), "--out", "out", says=says)
    refused("merge", "a", "b", "c", "--out", "a", says="holds shard 1/3")
    refused("merge", "a", "b", "c", "--out", "whole", says="another suite")
    refused("run", write(MIXED), "--out", "a", "--shard", "2/3", says="holds shard 1/3")
    assert contents(".") == before and not Path("out").exists()
    refused("run", "study.toml", "--out", "d", "--shard", "0/3", says="from 1 to 3")
    refused("run", "study.toml", "--shard", "1/3", says="--out")
    refused("run", suite(top=""), "--out", "d", "--shard", "1/3", says="--seed")


def mpirun(ranks, *args, code=0, program=PROGRAM):
    done = subprocess.run([*MPIRUN, "-n", str(ranks), program, *map(str, args)], timeout=300,
                          capture_output=True, encoding="utf-8")
    assert done.returncode == code, done.stderr
    return done


@pytest.mark.parametrize("ranks", [2, 3])
def test_mpi_ranks_give_the_same_bytes_and_survive_a_kill(ranks):
    write("y\n0.5\n1.5\n", "y.csv")
    with_data = suite(target='"log_density(-sum((y - x)^2))"', data='"y.csv"', name="data.toml")
    for command in (["run", write(MIXED)], ["run", with_data, "--precision", "2%"]):
        assert mpirun(ranks, *command, "--format", "csv").stdout == as_csv(*command)

    command = ["run", "study.toml", "--replications", 500_000]
    with start(*command, "--out", "out", "--threads", 1,
               launcher=[*MPIRUN, "-n", str(ranks)]) as launcher:
        wait_for_a_new_checkpoint(launcher, None)
        children = Path(f"/proc/{launcher.pid}/task/{launcher.pid}/children").read_text().split()
        os.kill(int(children[-1]), signal.SIGKILL)
        assert launcher.wait(60) != 0
    assert not record()["complete"]
    assert "going on from" in mpirun(5 - ranks, *command, "--out", "out").stderr
    assert results() == as_csv(*command)


def test_ranks_extend_a_folder_whose_note_was_corrected():
    salvage("run", suite(note='"old"'), "--out", "out")
    command = ["run", suite(note='"mended"'), "--replications", 2000]
    mpirun(2, *command, "--out", "out")
    assert results() == as_csv(*command)


def test_under_mpi_an_error_is_that_of_a_plain_run():
    name = suite(max_proposals=34, n=10, top="seed = 1\nreplications = 1e5")
    assert salvage("run", name, code=3).stderr in mpirun(3, "run", name, code=3).stderr
    assert "neither a file" in mpirun(2, "run", "none.toml", code=2).stderr


@pytest.mark.parametrize("script, alone", [
    ("run study.toml --shard $((RANK + 1))/2 --out out-$RANK", None),
    ("run study.toml --seed $RANK --out out-$RANK", "study.toml --seed {}"),
    ("run $RANK/study.toml --out out-$RANK", "{}/study.toml"),
    ("run study.toml --no-mpi --format csv > out-$RANK/results.csv", "study.toml")])
def test_ranks_with_different_runs_work_alone(script, alone):
    suite()
    for rank in "01":
        os.mkdir(rank)
        os.mkdir("out-" + rank)
        suite(n=5 + int(rank), name=rank + "/study.toml")
    mpirun(2, "-c", f"RANK=$OMPI_COMM_WORLD_RANK; {PROGRAM} {script}", program="sh")
    if alone is None:
        assert as_csv("merge", "out-0", "out-1", "--out", "whole") == as_csv("run", "study.toml")
    for rank in "01" if alone else "":
        assert results("out-" + rank) == as_csv("run", *alone.format(rank).split())


def test_ranks_in_folders_of_their_own_work_alone():
    for rank in "01":
        os.mkdir(rank)
        suite(n=5 + int(rank), name=rank + "/study.toml")
    mpirun(2, "-c", f"cd $OMPI_COMM_WORLD_RANK; {PROGRAM} run study.toml --out out", program="sh")
    assert [results(f"{rank}/out") for rank in "01"] == [
        as_csv("run", f"{rank}/study.toml") for rank in "01"]


def test_a_task_of_slurm_works_alone():
    task = {"PMI_SIZE": "4", "PMI_RANK": "2"}
    assert salvage("sample", "--target", "uniform()", "-n", 1, "--seed", 1, env=task).stderr == ""
    done = salvage("run", suite(), "--format", "csv", env=task)
    assert done.stdout == as_csv("run", "study.toml") and "works alone" in done.stderr
    assert salvage("run", "study.toml", env={**task, "SALVAGE_MPI": "off"}).stderr == ""


def test_a_build_without_mpi_says_that_each_rank_works_alone():
    program = str(Path(PROGRAM).parent / "tests" / "salvage_without_mpi")
    assert "has no MPI" in mpirun(2, "run", suite(), program=program).stderr
    assert mpirun(1, "run", suite(), "--format", "csv", program=program).stdout == as_csv(
        "run", suite())


def test_a_folder_of_something_else_is_refused_and_intact():
    salvage("run", write(MIXED), "--out", "out")
    Path("mine").mkdir()
    write("keep me", "mine/results.csv")
    Path("theirs").mkdir()
    write('{"steps": 3}', "theirs/run.json")
    other = suite(name="other.toml")
    before = contents(".")
    refused("run", other, "--out", "out", says="another suite")
    refused("run", "study.toml", "--out", "out", "--seed", 7, says="seed 6, not 7")
    refused("run", "study.toml", "--out", "out", "--replications", 99, says="already holds 10,007")
    refused("run", "study.toml", "--out", "mine", says="holds other files, such as results.csv")
    refused("run", "study.toml", "--out", "theirs", says="not ours")
    refused("run", "study.toml", "--out", "study.toml", says="not a folder")
    assert contents(".") == before


def test_a_second_process_is_refused():
    command = ["run", write(MIXED), "--replications", "1e9", "--out", "out", "--threads", 1]
    with start(*command) as process:
        wait_for_a_new_checkpoint(process, None)
        refused(*command, code=1, says="in use by another")
        process.terminate()
    assert process.returncode == 130
    assert salvage("rerun", "out").stdout.startswith("identical")


@pytest.mark.parametrize("damage", [lambda b: b[:200] + bytes([b[200] ^ 1]) + b[201:],
                                    lambda b: b[:len(b) // 2], lambda b: b""])
def test_a_damaged_checkpoint_is_refused_and_the_one_before_is_usable(damage):
    salvage("run", write(MIXED), "--out", "out", "--replications", 5000)
    salvage("run", "study.toml", "--out", "out")
    Path("out/checkpoint").write_bytes(damage(saved_work()))
    before = contents()
    command = ["run", "study.toml", "--replications", 11_000]
    refused(*command, "--out", "out", code=1, says=["out/checkpoint is damaged", "before it"])
    assert contents() == before
    Path("out/checkpoint").unlink()
    assert "from the 20,000 replications" in salvage(*command, "--out", "out").stderr
    assert results() == as_csv(*command)


@pytest.mark.parametrize("room", [0, 2000])
def test_a_full_disk_is_an_error_and_loses_nothing(room):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    old = as_csv("run", write(MIXED), "--out", "out")
    before = saved_work()
    command = ["run", "study.toml", "--replications", 11_000]
    refused(*command, "--out", "out", code=1, says=["cannot write out/", "make room"],
            preexec_fn=limit_files)
    assert saved_work() == before and not list(Path("out").glob("*.partial"))
    kept = "out/results.csv" if record()["complete"] else "out/superseded.csv"
    assert Path(kept).read_text() == old
    assert as_csv(*command, "--out", "out") == as_csv(*command)


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new, 1))


def test_a_finished_run_warns_of_edited_results_and_keeps_them():
    assert "edited" not in salvage("run", suite(), "--out", "out").stderr
    edit("out/results.csv", "mse", "MSE")
    assert "results.csv has been edited" in salvage("run", suite(), "--out", "out").stderr
    assert "MSE" in results()


def test_rerun_needs_only_the_folder_and_names_the_first_difference():
    Path("inputs").mkdir()
    write("y\n0.5\n1.5\n", "inputs/y.csv")
    salvage("run", suite(target='"log_density(-sum((y - x)^2))"', data='"inputs/y.csv"'), "--out",
            "first")
    shutil.rmtree("inputs")
    Path("study.toml").unlink()
    assert salvage("rerun", "first", "--threads", 3).stdout == "identical\n"
    mse = rows_of(results("first"))[1]["mse"]
    reseed = ("run.json", '"seed": 1', '"seed": 2')
    for edits, says in [
            ([("results.csv", mse, "0.5")], [f'line 3 (cell 1), column mse: saved "0.5", '
                                             f'recomputed "{mse}"', "results.csv has been edited"]),
            ([("suite.toml", "n = 10", "n = 11")], ["column n", "suite.toml or its data"]),
            ([("data-file-1", "1.5", "1.6")], ["column truth", "its data have been edited"]),
            ([reseed], ["run.json has been edited"]),
            ([reseed, ("run.json", '"numerics": ', '"numerics": 9')], ["numerics version 9"]),
            ([reseed, ("run.json", '"sleef": "', '"sleef": "0.')], ["sleef was 0."])]:
        shutil.rmtree("out", ignore_errors=True)
        shutil.copytree("first", "out")
        for name, old, new in edits:
            edit(Path("out", name), old, new)
        verdict = salvage("rerun", "out", code=1).stdout
        assert all(part in verdict for part in says), verdict


@pytest.mark.parametrize("cell", [1, 2, 3])
def test_replayed_draws_recycle_to_the_saved_results(cell):
    rows = rows_of(as_csv("run", write(MIXED), "--replications", 11, "--out", "out"))
    estimates = [as_json("recycle", "-", "--h", "x", input=salvage(
        "replay", "out", "--cell", cell, "--replication", r).stdout)["estimates"]
        for r in range(1, 12)]
    for k, row in enumerate(r for r in rows if r["cell"] == str(cell) and r["h"] == "x"):
        assert sum(e[k]["estimate"] for e in estimates) / 11 == pytest.approx(float(row["mean"]),
                                                                              abs=1e-13)
    refused("replay", "out", "--cell", 5, "--replication", 1, says="from 1 to 4")
    refused("replay", "out", "--cell", 1, "--replication", 12, says="from 1 to 11")


def test_a_checkpoint_grows_with_the_logarithm_of_the_replications():
    sizes = []
    for blocks in (2**3 - 1, 2**6 - 1, 2**9 - 1):  # all ones in binary: the most subtrees
        salvage("run", suite(n=1), "--replications", 4096 * blocks, "--out", "out")
        sizes.append(len(saved_work()))
    assert 0 < sizes[1] - sizes[0] == sizes[2] - sizes[1]


def test_a_finished_folder_of_format_1_opens():
    shutil.copytree(DATA / "format-1" / "finished", "out")
    saved = rows_of(results())
    opened = rows_of(as_csv("run", "out/suite.toml", "--out", "out"))
    assert [{key: row[key] for key in saved[0]} for row in opened] == saved
    assert salvage("replay", "out", "--cell", 1, "--replication", 5).stdout.startswith("x,w,acc")
    more = ["run", "out/suite.toml", "--replications", 9000]
    assert as_csv(*more, "--out", "out") == as_csv(*more)


def test_an_unfinished_folder_of_format_1_opens():
    shutil.copytree(DATA / "format-1" / "unfinished", "out")
    assert not record()["complete"]
    command = ["run", "out/suite.toml"]
    assert "going on from" in salvage(*command, "--out", "out").stderr
    assert results() == as_csv(*command)


def test_results_keep_their_bits_while_the_numerics_version_stays():
    """If this fails, raise numerics_version and save the folder anew in tests/data/numerics."""
    folder = DATA / "numerics"
    assert f"numerics {record(folder)['numerics']}," in salvage("--version").stdout
    assert salvage("rerun", folder).stdout == "identical\n"


def test_a_newer_format_is_refused():
    salvage("run", suite(), "--out", "out")
    edit("out/run.json", '"format": 2', '"format": 99')
    refused("run", "study.toml", "--out", "out", says="use a newer salvage")

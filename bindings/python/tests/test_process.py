"""Seeds, threads, signals, forks and pickles."""
import multiprocessing
import os
import pickle
import pty
import select
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest

import salvage
from driver import as_json

QUARTIC = "density(exp(-x^4))"


def log_normal(x):
    return -x * x / 2


def draws(**seed):
    return salvage.sample(QUARTIC, 5, **seed).tolist()


def python(code, **options):
    return subprocess.Popen([sys.executable, "-c", code], encoding="utf-8", **options)


@pytest.mark.parametrize("name", ["seed", "rng", "random_state"])
def test_seeds_behave_as_in_scipy(name):
    assert draws(**{name: 7}) == draws(seed=np.int32(7)) != draws(seed=8)
    for kind in (np.random.default_rng, np.random.RandomState):
        generator = kind(1)
        first = draws(**{name: generator})
        assert first == draws(seed=kind(1)) != draws(**{name: generator})


def test_no_seed_follows_numpys_own():
    results = []
    for _ in range(2):
        np.random.seed(3)
        results.append([draws(), draws(), salvage.Sampler(QUARTIC).rvs(5).tolist()])
    assert results[0] == results[1] and results[0][0] != results[0][1]


@pytest.mark.parametrize("threads", [1, 2])
def test_successive_calls_continue_the_stream(threads):
    sampler = salvage.Sampler(QUARTIC, threads=threads, random_state=4)
    parts = [sampler.rvs(size) for size in (1, 7, 100_000, 3)]
    assert sampler.rvs(5, random_state=9).tolist() == draws(seed=9)
    whole = np.concatenate([*parts, sampler.rvs(50_000)])
    assert np.array_equal(whole, salvage.sample(QUARTIC, len(whole), seed=4))


@pytest.mark.parametrize("target", [QUARTIC, salvage.LogDensity(log_normal)])
def test_a_pickled_sampler_goes_on_from_where_it_was(target):
    sampler = salvage.Sampler(target, seed=1)
    sampler.rvs(10)
    assert np.array_equal(pickle.loads(pickle.dumps(sampler)).rvs(100), sampler.rvs(100))


def test_results_and_errors_pickle():
    for result in (salvage.bound(QUARTIC), salvage.estimate(QUARTIC, 99), salvage.run("gamma", 9)):
        copy = pickle.loads(pickle.dumps(result))
        assert (copy.to_dict(), repr(copy)) == (result.to_dict(), repr(result))
    assert type(pickle.loads(pickle.dumps(salvage.InputError("cause")))) is salvage.InputError


def large_mean(seed):
    return salvage.sample(QUARTIC, 300_000, seed=seed, threads=2).mean()


def test_it_works_after_a_fork():
    here = [large_mean(seed) for seed in range(4)]
    with multiprocessing.get_context("fork").Pool(2) as pool:
        assert pool.map_async(large_mean, range(4)).get(120) == here


def test_python_runs_while_we_compute():
    sampler = salvage.Sampler(QUARTIC, threads=1)
    worker = threading.Thread(target=sampler.rvs, args=(3 * 10**7,))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only the worker can hand the GIL over
    turns = 0
    try:
        worker.start()
        while worker.is_alive():
            turns += 1
            time.sleep(0.001)
    finally:
        sys.setswitchinterval(interval)
    assert turns > 20


def test_a_callable_runs_on_the_calling_thread():
    seen = set()

    def noted(x):
        seen.add(threading.get_ident())
        return log_normal(x)

    salvage.estimate(salvage.LogDensity(noted), 100_000, noted, threads=2)
    salvage.run({"target": salvage.LogDensity(noted), "n": 10, "h": noted}, 3000, threads=2)
    assert seen == {threading.get_ident()}


@pytest.mark.parametrize("kind", [ZeroDivisionError, ValueError, KeyboardInterrupt])
@pytest.mark.parametrize("call", [
    lambda f: salvage.sample(salvage.LogDensity(f), 10**6),
    lambda f: salvage.estimate(QUARTIC, 10**6, f),
    lambda f: salvage.sample(QUARTIC, 10**6, salvage.LogDensity(f)),
    lambda f: salvage.run({"target": QUARTIC, "n": 10, "h": f}, 10**5)])
def test_a_users_exception_comes_back_as_itself(kind, call):
    own, calls = kind("mine"), []

    def failing(x):
        calls.append(1)
        if len(calls) > 10:
            raise own
        return log_normal(x)

    with pytest.raises(kind) as raised:
        call(failing)
    assert raised.value is own and raised.traceback[-1].name == "failing"


def interrupted(call, is_under_way=lambda: True):
    """The seconds of its own processor time that it takes to raise KeyboardInterrupt."""
    child = python(f"""if True:
        import signal, numpy as np, salvage
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
        signal.alarm(120)
        y = np.random.default_rng(1).standard_t(4, 60_000)
        print(flush=True)
        try:
            {call}
        except KeyboardInterrupt:
            print(flush=True)
            input()""", stdin=subprocess.PIPE, stdout=subprocess.PIPE)

    def used():
        fields = Path(f"/proc/{child.pid}/stat").read_text().rsplit(")")[-1].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    with child:
        child.stdout.readline()
        start = used()
        while child.poll() is None and (used() < start + 0.5 or not is_under_way()):
            time.sleep(0.01)
        start = used()
        child.send_signal(signal.SIGINT)
        assert child.stdout.readline() == "\n"
        seconds = used() - start
        child.stdin.write("\n")
    assert child.returncode == 0
    return seconds


@pytest.mark.parametrize("call", [
    "salvage.estimate('normal(0, 1)', 10**10, estimators='ar', threads=1)",
    "salvage.estimate(salvage.LogDensity(lambda x: -x*x), 10**10, estimators='ar')",
    "salvage.sample('log_density(-sum((y - x)^2)/2)', 10**8, data={'y': y}, threads=1)",
    "salvage.run('gamma', 10**9, threads=1)"])
def test_ctrl_c_stops_the_work(call):
    assert interrupted(call) < 1


def test_an_interrupted_folder_resumes():
    interrupted("salvage.run('gamma', 10**9, 'out', threads=1)", Path("out").exists)
    assert any(Path("out").glob("checkpoint*"))
    interrupted("salvage.run('student-cauchy', 10**6, 'other', threads=1)", Path("other").exists)
    assert (salvage.run("student-cauchy", 10**6, "other").to_dict()["results"]
            == as_json("run", "student-cauchy", "--replications", 10**6)["results"])


def test_long_work_shows_its_progress():
    reader, writer = pty.openpty()
    with python("import salvage; salvage.run('gamma', 10**9, threads=1)", stderr=writer) as child:
        try:
            shown = b""
            while shown.count(b"%") < 2:
                assert select.select([reader], [], [], 60)[0], shown
                shown += os.read(reader, 1 << 16)
        finally:
            child.kill()
    assert b"\r" in shown.split(b"%")[1]


def test_the_interpreter_can_exit_under_a_busy_thread():
    assert python("""if True:
        import salvage, threading, time
        threading.Thread(target=salvage.run, args=("gamma", 10**9), daemon=True).start()
        time.sleep(0.3)""").wait(60) == 0


def test_python_copies_no_array_of_float64():
    x, w = np.random.default_rng(1).random((2, 10**6))
    accepted = np.random.default_rng(2).random(10**6) < w
    tracemalloc.start()
    salvage.recycle({"x": x}, w, accepted)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 10


def test_numpy_is_the_only_dependency():
    assert python("""if True:
        import sys
        sys.modules.update(scipy=None, pandas=None)
        import salvage
        result = salvage.estimate(salvage.LogDensity(lambda x: -x*x), 100)
        assert "<svg" in result._repr_html_() and salvage.run("gamma", 10).results""").wait() == 0

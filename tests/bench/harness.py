"""Runs programs side by side, and reports ratios of medians."""
import json
import os
import statistics
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Optional

BUILD = Path(__file__).resolve().parents[2] / "build"
ROUNDS = 5


@dataclass
class Timing:
    seconds: float
    proposals: float
    answers: list[float]

    @property
    def cost(self) -> float:
        """In nanoseconds a proposal."""
        return 1e9 * self.seconds / self.proposals


def output_of(*command: object, simd: str = "") -> tuple[float, Any]:
    """The wall time of a whole process, and the JSON that it prints."""
    start = time.perf_counter()
    done = subprocess.run([str(word) for word in command], capture_output=True, check=True,
                          env={**os.environ, "SALVAGE_SIMD": simd})
    seconds = time.perf_counter() - start
    return seconds, json.loads(done.stdout)


def has_simd(path: str) -> bool:
    return subprocess.run([BUILD / "salvage", "list"], capture_output=True,
                          env={**os.environ, "SALVAGE_SIMD": path}).returncode == 0


def toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value)


def suite_file(folder: str, replications: float, keys: dict[str, object]) -> Path:
    lines = ["seed = 1", f"replications = {replications}", "[[experiment]]"]
    path = Path(folder) / "study.toml"
    path.write_text("\n".join(lines + [f"{key} = {toml(value)}" for key, value in keys.items()]))
    return path


def study(replications: float, keys: dict[str, object], *flags: object, threads: int = 1,
          simd: str = "") -> Timing:
    """Times salvage on a suite of one experiment, start-up included."""
    with tempfile.TemporaryDirectory() as folder:
        seconds, out = output_of(BUILD / "salvage", "run", suite_file(folder, replications, keys),
                                 "--threads", threads, "--format", "json", *flags, simd=simd)
    return Timing(seconds, out["proposals"], [row["mse"] for row in out["results"]])


def kernels(pattern: str) -> dict[str, float]:
    """The median nanoseconds a value of the matching cases of kernels.cpp."""
    out = output_of(BUILD / "tests/bench/bench_kernels", f"--benchmark_filter={pattern}",
                    f"--benchmark_repetitions={ROUNDS}", "--benchmark_min_time=0.15",
                    "--benchmark_enable_random_interleaving", "--benchmark_format=json")[1]
    return {case["run_name"]: 1e9 / case["items_per_second"] for case in out["benchmarks"]
            if case.get("aggregate_name") == "median"}


def peak_megabytes(*args: object) -> float:
    done = subprocess.run(["/usr/bin/time", "-f", "%M", str(BUILD / "salvage"), *map(str, args)],
                          capture_output=True, check=True)
    return int(done.stderr.split()[-1]) / 1024


def side_by_side(contenders: dict[str, Callable[[], Timing]],
                 rounds: int = ROUNDS) -> dict[str, Timing]:
    """Each one's median run. They take turns, so that a slow spell hits all alike."""
    runs: dict[str, list[Timing]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, contender in contenders.items():
            runs[name].append(contender())
    return {name: next(run for run in all_runs
                       if run.cost == statistics.median_low(other.cost for other in all_runs))
            for name, all_runs in runs.items()}


def check_same_answers(runs: dict[str, Timing], tolerances: list[Optional[float]]) -> None:
    """Relative tolerances, one per answer; None for an answer with no finite variance."""
    first, *others = runs
    for name in others:
        for ours, theirs, tolerance in zip(runs[first].answers, runs[name].answers, tolerances,
                                           strict=True):
            if tolerance is not None and not abs(theirs / ours - 1) <= tolerance:
                raise SystemExit(f"{name} gives {theirs} where {first} gives {ours}")


class Report:
    def __init__(self) -> None:
        self.missed = 0

    def costs(self, runs: dict[str, Timing]) -> None:
        self.note("ns a proposal: " + ", ".join(f"{n} {run.cost:.3g}" for n, run in runs.items()))

    @staticmethod
    def note(text: str) -> None:
        print(f"    {text}", flush=True)

    def figure(self, name: str, value: float, unit: str = "x", least: Optional[float] = None,
               most: Optional[float] = None) -> None:
        met = (least is None or value >= least) and (most is None or value <= most)
        self.missed += not met
        goal = (f"at least {least:g}" if least is not None else
                f"at most {most:g}" if most is not None else "")
        verdict = "" if not goal else "ok" if met else "MISSED"
        print(f"{name:<66}{value:>8.3g} {unit:<3} {goal:<14}{verdict}".rstrip(), flush=True)

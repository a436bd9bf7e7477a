"""The parts of the benchmark that measure time and memory, and how they grow."""
import tempfile
from typing import Callable

import peers
import workloads
from harness import (BUILD, Report, Timing, output_of, peak_megabytes, side_by_side, study,
                     suite_file)
from ratios import ESTIMATE
from workloads import HEADLINE, Keys


def start_up(report: Report) -> None:
    runs = side_by_side({"tiny": lambda: study(100, {**HEADLINE, "n": 10}, threads=2)}, rounds=21)
    report.figure("start-up to results, tiny suite", 1e3 * runs["tiny"].seconds, "ms", most=50)


def recycle(report: Report) -> None:
    def measure(rows: int, rounds: int) -> tuple[float, float]:
        with tempfile.NamedTemporaryFile("w") as log:
            peers.write_log(log.name, rows)
            command = ["recycle", log.name, "--h", "x", "--format", "json"]
            runs = side_by_side({"log": lambda: Timing(output_of(BUILD / "salvage", *command)[0],
                                                       rows, [])}, rounds)
            return runs["log"].seconds, peak_megabytes(*command)

    few, many = measure(10**6, 5), measure(10**7, 3)
    report.figure("recycle, a million rows, reading included", few[0], "s", most=1)
    report.note(f"{few[1]:.0f} MB; ten million rows take {many[0] / few[0]:.1f} times as long, "
                f"and {many[1]:.0f} MB")


def study_memory(replications: float, keys: Keys) -> float:
    with tempfile.TemporaryDirectory() as folder:
        return peak_megabytes("run", suite_file(folder, replications, keys), "--format", "csv")


def memory(report: Report) -> None:
    few, many = (study_memory(count, {**HEADLINE, "n": 10}) for count in (1e5, 1e8))
    report.figure("peak memory at 10^8 replications", many, "MB", most=64)
    report.figure("the same against 10^5 replications", many / few, most=1.1)
    few, many = (peak_megabytes(*ESTIMATE, "-n", n) for n in ("1e7", "1e8"))
    report.figure("peak memory of estimate -n 1e8 with rb", many, "MB", most=200)
    report.figure("the same against -n 1e7", many / few)


def growth(report: Report) -> None:
    base: Keys = {**HEADLINE, "estimators": ["ar", "rb"], "n": 100}

    def cells(count: int) -> Keys:
        return {**base, "proposal": "cauchy(0, s)", "params": {"s": [
            1 + k / count / 10 for k in range(count)]}}

    pairs: list[tuple[str, tuple[float, Keys], tuple[float, Keys]]] = [
            ("replications, from 10^5", (1e5, base), (1e6, base)),
            ("n, from 10", (2e5, {**base, "n": 10}), (2e5, base)),
            ("n, from 100", (1e5, base), (1e5, {**base, "n": 1000})),
            ("n, from 10^4", (1e3, {**base, "n": 10**4}), (1e3, {**base, "n": 10**5})),
            ("cells, from 10^3", (100, cells(1000)), (100, cells(10_000)))]
    for name, small, large in pairs:
        runs = side_by_side({"small": lambda: study(*small), "large": lambda: study(*large)}, 3)
        report.figure(f"time at ten times the {name}",
                      runs["large"].seconds / runs["small"].seconds)
        report.note(f"from {runs['small'].seconds:.2g} s; memory from {study_memory(*small):.0f} "
                    f"to {study_memory(*large):.0f} MB")


def planning(target: str, data: str) -> tuple[float, float]:
    """The seconds and megabytes to one draw, with the reading of the data."""
    command = ["sample", "--target", target, "--data", data, "-n", 1, "--seed", 1, "--threads", 1,
               "--format", "json"]
    runs = side_by_side({"plan": lambda: Timing(output_of(BUILD / "salvage", *command)[0], 1, [])},
                        rounds=3)
    return runs["plan"].seconds, peak_megabytes(*command)


def long_data(report: Report) -> None:
    sizes = [10**3, 10**4, 10**5, 10**6]
    with tempfile.TemporaryDirectory() as folder:
        files = {rows: workloads.write_long_data(f"{folder}/{rows}.csv", rows) for rows in sizes}
        for name, target in workloads.LONG_POSTERIORS.items():
            costs = {rows: planning(target, files[rows]) for rows in sizes}
            report.figure(f"planning 10^4 rows: {name}", costs[10**4][0], "s", most=1)
            report.note(", ".join(f"{rows:,} rows {seconds:.2g} s and {megabytes:.0f} MB"
                                  for rows, (seconds, megabytes) in costs.items()))
            for k, what in enumerate(("time", "memory")):
                report.figure(f"its {what} for each row, at 10^6 against 10^3",
                              costs[10**6][k] / costs[10**3][k] / 1000, most=1)
        for name, target in workloads.TABLES.items():
            report.figure(f"planning a table of 10^5 points: {name}",
                          planning(target, files[10**5])[0], "s", most=1)


def efficiency(report: Report) -> None:
    """Is recycling free? A study of one estimator also computes ar, which is charged to it."""
    def only(estimator: str, replications: float, keys: Keys) -> Callable[[], Timing]:
        return lambda: study(replications, {**keys, "n": 50, "estimators": [estimator]})

    targets: list[tuple[str, float, Keys]] = [
            ("t(3) from Cauchy, h = x >= 1.96", 2e6, {**HEADLINE, "h": ["x >= 1.96"]}),
            ("gamma(2.434) from gamma(2), h = x", 1e6, {**workloads.gamma(2.434), "h": ["x"]}),
            ("posterior of 100 Cauchy observations, h = x", 1e5,
             workloads.posterior("-log(1 + (y - x)^2)"))]
    for name, replications, keys in targets:
        runs = side_by_side({estimator: only(estimator, replications, keys) for estimator in (
            "ar", "rb", "cv", "iar", "iar_rescaled", "mis", "snis")})
        print(f"mse x time against ar, n = 50: {name} ({runs['ar'].cost:.3g} ns a proposal)")
        for estimator, run in list(runs.items())[1:]:
            error, cost = run.answers[0] / runs["ar"].answers[0], run.cost / runs["ar"].cost
            report.note(f"{estimator:<14}{error:.2f} x {cost:.2f} = {error * cost:.2f}")
            if estimator == "cv":
                report.figure("cv", error * cost, most=0.8 if name.startswith("t(3)") else 1)

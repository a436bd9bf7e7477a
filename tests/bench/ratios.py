"""The parts of the benchmark that compare salvage with its peers and with itself."""
import tempfile
from typing import Callable

import numpy as np

import peers
import workloads
from harness import (BUILD, Report, Timing, check_same_answers, has_simd, kernels, output_of,
                     side_by_side, study)
from workloads import HEADLINE, HEADLINE_TOLERANCES, SIZES

ESTIMATE = ["estimate", "--target", "student_t(3)", "--proposal", "cauchy(0, 1)", "--h", "x > 1",
            "--seed", "1", "--format", "json"]


def headline_run(replications: float, threads: int = 1, simd: str = "",
                 **changes: object) -> Callable[[], Timing]:
    return lambda: study(replications, {**HEADLINE, **changes}, threads=threads, simd=simd)


def against_peers(sizes: list[int], replications: int,
                  ours: dict[str, Callable[[], Timing]]) -> tuple[dict[str, Timing], float]:
    """The runs, and the cost of the fastest peer."""
    def plain() -> Timing:
        out = output_of(BUILD / "tests/bench/bench_plain", replications, *sizes)[1]
        return Timing(out["seconds"], out["proposals"], out["mse"])

    theirs = {"plain C++": plain, "NumPy": lambda: peers.HEADLINE.run(sizes, replications),
              "Numba": lambda: peers.numba_headline(sizes, replications)}
    runs = side_by_side({**ours, **theirs})
    check_same_answers(runs, HEADLINE_TOLERANCES * len(sizes))
    return runs, min(runs[name].cost for name in theirs)


def headline(report: Report) -> None:
    goals = {path: goal for path, goal in (("avx512", 8), ("avx2", 4.5)) if has_simd(path)}
    runs, fastest = against_peers(SIZES, 100_000, {p: headline_run(1e6, simd=p) for p in goals})
    for path, goal in goals.items():
        report.figure(f"headline study against the fastest peer, {path}", fastest / runs[path].cost,
                      least=goal)
    report.costs(runs)
    runs, fastest = against_peers([10], 1_000_000, {"salvage": headline_run(1e7, n=10)})
    report.figure("its n = 10 cell alone", fastest / runs["salvage"].cost, least=4)
    report.costs(runs)


def formula(report: Report) -> None:
    runs = side_by_side({"family": headline_run(1e6), "formula": headline_run(
        1e6, target="density(2/(pi*sqrt(3)) * (1 + x^2/3)^(-2))")})
    check_same_answers(runs, HEADLINE_TOLERANCES * len(SIZES))
    report.figure("the target as a formula, against the named family",
                  runs["formula"].cost / runs["family"].cost, most=1.25)


def recycling(report: Report) -> None:
    goals = {"rb": 1.6, "cv": 1.2}
    runs = side_by_side({"without": headline_run(1e6), **{
        name: headline_run(1e6, estimators=["ar", "iar", name]) for name in goals}})
    for name, goal in goals.items():
        report.figure(f"headline study with {name}, against without",
                      runs[name].cost / runs["without"].cost, most=goal)
    report.costs(runs)


def rb(report: Report) -> None:
    costs = kernels("rb_|proposals")
    ours = [cost for name, cost in costs.items() if name.startswith("rb_weights")]
    report.figure("rb weights against drawing the proposals, N = 10^6",
                  costs["rb_weights/1000000"] / costs["proposals/1000000"], most=1)
    report.figure("rb weights: dearest against cheapest value, N = 10^3 to 10^7",
                  max(ours) / min(ours), most=1.5)
    for name in sorted(costs):
        report.note(f"{name}: {costs[name]:.3g} ns a value")


def gamma(report: Report) -> None:
    for a, replications in ((2.434, 100_000), (20.62, 50_000)):
        peer = peers.gamma_study(a)
        runs = side_by_side({"salvage": lambda: study(5 * replications, workloads.gamma(a)),
                             "NumPy": lambda: peer.run([10, 50], replications)})
        check_same_answers(runs, [0.06] * 8)
        report.figure(f"gamma study against NumPy, shape {a}",
                      runs["NumPy"].cost / runs["salvage"].cost, least=3)
        report.costs(runs)


def posterior(report: Report) -> None:
    models: list[tuple[str, str, Callable[[peers.Array], peers.Array]]] = [
        ("normal", "-(y - x)^2/2", lambda r: -0.5 * (r * r)),
        ("Cauchy", "-log(1 + (y - x)^2)", lambda r: -np.log(1 + r * r))]
    for name, text, log_likelihood in models:
        peer = peers.posterior_study(workloads.OBSERVATIONS, log_likelihood,
                                     workloads.POSTERIOR_PROPOSAL)
        runs = side_by_side({"salvage": lambda: study(1e5, workloads.posterior(text)),
                             "NumPy": lambda: peer.run([50], 10_000)})
        check_same_answers(runs, [0.08] * 2)
        report.figure(f"posterior of 100 {name} observations against NumPy",
                      runs["NumPy"].cost / runs["salvage"].cost, least=3)
        report.costs(runs)


def threads(report: Report) -> None:
    def estimate(count: int) -> Timing:
        seconds, out = output_of(BUILD / "salvage", *ESTIMATE, "-n", "1e8", "--threads", count)
        return Timing(seconds, out["proposals"], [row["estimate"] for row in out["estimates"]])

    for name, one, two in [("headline study", headline_run(2e6), headline_run(2e6, 2)),
                           ("estimate -n 1e8", lambda: estimate(1), lambda: estimate(2))]:
        runs = side_by_side({"one": one, "two": two})
        check_same_answers(runs, [0.0] * len(runs["one"].answers))
        report.figure(f"two threads against one, {name}", runs["one"].cost / runs["two"].cost,
                      least=1.85)
        report.costs(runs)


def checkpoints(report: Report) -> None:
    """Long runs differ by more than 2% by chance, so the cost is read from short ones, in which
    the save stands out. It includes the results and the report, which a long run writes once."""
    def saved() -> Timing:
        with tempfile.TemporaryDirectory(dir=BUILD) as folder:  # on a disk, as /tmp may not be
            return study(2e4, HEADLINE, "--out", folder)

    runs = side_by_side({"without": headline_run(2e4), "with": saved}, rounds=41)
    check_same_answers(runs, [0.0] * len(runs["with"].answers))
    seconds = runs["with"].seconds - runs["without"].seconds
    report.figure("writing a whole run folder, against the 2 s between checkpoints",
                  100 * seconds / 2, "%", most=2)
    report.note(f"{1e3 * seconds:.2g} ms")

"""The benchmark. With no arguments it runs every part; it exits with 1 if a goal is missed."""
import sys
import tempfile
from typing import Callable, Optional

import peers
from harness import (BUILD, Report, Timing, check_same_answers, kernels, output_of, peak_megabytes,
                     side_by_side, study, suite_file)

SIZES = [10, 25, 50, 75]
HEADLINE: dict[str, object] = {"target": "student_t(3)", "proposal": "cauchy(0, 1)", "n": SIZES,
                               "h": ["x", "x^2", "x >= 1.96"], "estimators": ["ar", "iar"]}
# Per n. The squared errors for x have no finite variance, and those for x^2 no finite mean.
HEADLINE_TOLERANCES: list[Optional[float]] = [0.2, 0.2, None, None, 0.04, 0.04]


def headline_run(replications: float, threads: int = 1, simd: str = "",
                 **changes: object) -> Callable[[], Timing]:
    return lambda: study(replications, threads=threads, simd=simd, **{**HEADLINE, **changes})


def plain(sizes: list[int], replications: int) -> Timing:
    out = output_of(BUILD / "tests/bench/bench_plain", replications, *sizes)[1]
    return Timing(out["seconds"], out["proposals"], out["mse"])


def headline(report: Report) -> None:
    runs = side_by_side({"salvage": headline_run(1e6), "two threads": headline_run(1e6, threads=2),
                         "plain C++": lambda: plain(SIZES, 100_000),
                         "NumPy": lambda: peers.numpy_headline(SIZES, 100_000)})
    check_same_answers(runs, HEADLINE_TOLERANCES * len(SIZES))
    fastest = min(runs["plain C++"].cost, runs["NumPy"].cost)
    report.figure("headline study against the fastest peer", fastest / runs["salvage"].cost, least=3)
    report.figure("two threads against one", runs["salvage"].cost / runs["two threads"].cost,
                  least=1.8)
    report.costs(runs)


def rb(report: Report) -> None:
    runs = side_by_side({"without": headline_run(5e5),
                         "with": headline_run(5e5, estimators=["ar", "iar", "rb"])})
    report.figure("headline study with rb, against without", runs["with"].cost / runs["without"].cost,
                  most=3)
    report.costs(runs)
    costs = kernels("rb_|proposals")
    ours = [cost for name, cost in costs.items() if name.startswith("rb_weights")]
    report.figure("rb weights: dearest against cheapest value, N = 10^3 to 10^7",
                  max(ours) / min(ours), most=1.5)
    report.figure("rb weights against drawing the proposals, N = 10^6",
                  costs["rb_weights/1000000"] / costs["proposals/1000000"], most=1)
    for name in sorted(costs):
        report.note(f"{name}: {costs[name]:.3g} ns a value")


def envelope(report: Report) -> None:
    ours = kernels("built_envelope")["built_envelope/1000000"]
    theirs = side_by_side(peers.unuran_samplers(1_000_000))
    report.figure("t(3) from a built envelope against SciPy's fastest UNU.RAN sampler",
                  min(run.cost for run in theirs.values()) / ours, least=1)
    report.note(f"ns a value: salvage {ours:.3g}, "
                + ", ".join(f"{name} {run.cost:.3g}" for name, run in theirs.items()))


def recycle(report: Report) -> None:
    with tempfile.NamedTemporaryFile("w") as log:
        peers.write_log(log.name, 1_000_000)
        runs = side_by_side({"recycle": lambda: Timing(output_of(
            BUILD / "salvage", "recycle", log.name, "--h", "x", "--format", "json")[0], 1e6, [])})
    report.figure("recycle, a million rows, reading included", runs["recycle"].seconds, "s", most=1)


def checkpoints(report: Report) -> None:
    def saved() -> Timing:
        with tempfile.TemporaryDirectory(dir=BUILD) as folder:  # on a disk, as /tmp may not be
            return study(8e6, "--out", folder, threads=2, simd="", **HEADLINE)

    runs = side_by_side({"without": headline_run(8e6, threads=2), "with": saved})
    report.figure("cost of --out, with its checkpoints",
                  100 * (runs["with"].cost / runs["without"].cost - 1), "%", most=2)
    report.note(f"in a run of {runs['with'].seconds:.2g} s")


def memory(report: Report) -> None:
    with tempfile.TemporaryDirectory() as folder:
        few, many = (peak_megabytes("run", suite_file(folder, count, **{**HEADLINE, "n": 10}))
                     for count in (1e5, 1e8))
    report.figure("peak memory at 10^8 replications", many, "MB", most=64)
    report.figure("the same against 10^5 replications", many / few, most=1.1)


PARTS = {"headline": headline, "rb": rb, "envelope": envelope, "recycle": recycle,
         "checkpoints": checkpoints, "memory": memory}


def main() -> int:
    names = sys.argv[1:] or list(PARTS)
    if not set(names) <= set(PARTS):
        raise SystemExit("the parts are " + ", ".join(PARTS))
    report = Report()
    for name in names:
        PARTS[name](report)
    return 1 if report.missed else 0


if __name__ == "__main__":
    sys.exit(main())

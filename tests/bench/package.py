"""The parts of the benchmark on the Python package, and on drawing against SciPy's samplers."""
import functools
import math
import subprocess
import sys
import tempfile
import time
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import numpy as np
from scipy import special, stats
from scipy.stats import sampling

import peers
from harness import BUILD, Report, Timing, side_by_side
from posteriors import DATA

sys.path.insert(0, str(BUILD / "python"))
import salvage  # noqa: E402

Array = Any
COUNT = 10**7


@dataclass
class Shape:
    """One density, as a formula and as SciPy's samplers take it."""
    formula: str
    pdf: Callable[[float], float]
    dpdf: Callable[[float], float]
    domain: tuple[float, float] = (-math.inf, math.inf)


SHAPES = {
    "exp(-x^4)": Shape("density(exp(-x^4))", lambda x: math.exp(-x**4),
                       lambda x: -4 * x**3 * math.exp(-x**4)),
    "t(3)": Shape("density((3 + x^2)^-2)", peers.StudentKernel.pdf, peers.StudentKernel.dpdf),
    "gamma(2.5)": Shape("density(x^1.5*exp(-x), lower=0)",
                        lambda x: x * math.sqrt(x) * math.exp(-x),
                        lambda x: (1.5 - x) * math.sqrt(x) * math.exp(-x), (0, math.inf))}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def drawn(sampler: Any) -> Timing:
    seconds, values = timed(lambda: sampler.rvs(COUNT))
    return Timing(seconds, COUNT, [np.mean(values > 1)])


def builders_for(shape: Shape) -> dict[str, Callable[[], Any]]:
    """UNU.RAN's three for a density. Hermite inversion is given the polynomial's cdf."""
    def options() -> dict[str, Any]:
        return {"domain": shape.domain, "random_state": np.random.default_rng(1)}

    def hermite() -> Any:
        return sampling.NumericalInverseHermite(
            sampling.NumericalInversePolynomial(shape, center=0.5, **options()), order=1,
            u_resolution=1e-8, **options())

    return {
        "salvage": lambda: salvage.Sampler(shape.formula, threads=1, seed=1, progress=False),
        "rejection": lambda: sampling.TransformedDensityRejection(shape, center=0.5, **options()),
        "polynomial inversion": lambda: sampling.NumericalInversePolynomial(shape, center=0.5,
                                                                            **options()),
        "Hermite inversion": hermite}


def against_scipy(report: Report, title: str, runs: dict[str, Timing], goal: float) -> None:
    own, *others = runs.values()
    if any(abs(other.answers[0] - own.answers[0]) > 4 / COUNT**0.5 for other in others):
        raise SystemExit(f"SciPy and salvage differ: {title}")
    report.figure(title, min(other.cost for other in others) / own.cost, least=goal)
    report.costs(runs)


def rvs(report: Report) -> None:
    for name, shape in SHAPES.items():
        built = {who: timed(build) for who, build in builders_for(shape).items()}
        runs = side_by_side({who: functools.partial(drawn, sampler)
                             for who, (_, sampler) in built.items()})
        against_scipy(report, f"Sampler.rvs against the fastest of UNU.RAN: {name}", runs, 2.5)
        report.note("ms to set up: " + ", ".join(f"{who} {1000 * seconds:.3g}"
                                                 for who, (seconds, _) in built.items()))


def saved(shape: Shape) -> Timing:
    """The whole program, writing a file on a disk."""
    command = [str(BUILD / "salvage"), "sample", "--target", shape.formula, "-n", str(10 * COUNT),
               "--seed", "1", "--threads", "1", "--format", "npy"]
    with tempfile.NamedTemporaryFile(dir=BUILD) as file:
        seconds = timed(lambda: subprocess.run(command, stdout=file, check=True))[0]
        return Timing(seconds, 10 * COUNT, [np.mean(np.load(file.name, mmap_mode="r")[:COUNT] > 1)])


def npy(report: Report) -> None:
    """SciPy's samplers are not charged for their set-up, nor for saving."""
    for name, shape in SHAPES.items():
        contenders = {who: functools.partial(drawn, build())
                      for who, build in builders_for(shape).items()}
        runs = side_by_side({**contenders, "salvage": functools.partial(saved, shape)})
        against_scipy(report, f"sample to .npy against the fastest of UNU.RAN: {name}", runs, 3)


def resident_megabytes(key: str) -> float:
    return int(Path("/proc/self/status").read_text().split(key + ":")[1].split()[0]) / 1024


def recycle_in_memory(report: Report) -> None:
    rng = np.random.default_rng(1)
    x, w = (column.ravel() for column in peers.student_proposals(rng, (COUNT, 1)))
    accepted = rng.random(COUNT) <= w
    Path("/proc/self/clear_refs").write_text("5")  # the peak starts again
    before = resident_megabytes("VmRSS")
    run = side_by_side({"recycle": lambda: Timing(
        timed(lambda: salvage.recycle({"x": x}, w, accepted))[0], COUNT, [])})["recycle"]
    report.figure("recycle of 10^7 values in memory, with ar, rb, cv", run.seconds, "s", most=0.5)
    report.figure("the memory that it adds, against one column of float64",
                  (resident_megabytes("VmHWM") - before) / (x.nbytes / 2**20), most=0.5)


def bioassay_callables() -> dict[str, Callable[[Array], Array]]:
    rows: Array = np.genfromtxt(DATA / "bioassay.csv", delimiter=",", names=True)
    dose, n, y = rows["dose"], rows["n"], rows["y"]

    def by_numpy(points: Array) -> Array:
        t = points[:, :1] + points[:, 1:] * dose
        return (y * t - n * np.logaddexp(0, t)).sum(axis=1)

    def by_scipy(points: Array) -> Array:
        chance = special.expit(points[:, :1] + points[:, 1:] * dose)
        return stats.binom.logpmf(y, n, chance).sum(axis=1)

    return {"NumPy": by_numpy, "SciPy": by_scipy}


def share_outside(function: Callable[[Array], Array], verb: Callable[..., Any], n: int) -> Timing:
    inside = 0.0

    def clocked(points: Array) -> Array:
        nonlocal inside
        start = time.perf_counter()
        values = function(points)
        inside += time.perf_counter() - start
        return values

    seconds = timed(lambda: verb(salvage.LogDensity(clocked, dim=2), n, seed=1, threads=1,
                                 progress=False))[0]
    return Timing(seconds - inside, seconds, [])


def own_share(report: Report) -> None:
    cases: list[tuple[Callable[..., Any], int]] = [
        (salvage.sample, 7), (salvage.sample, 6), (salvage.estimate, 6)]
    for style, function in bioassay_callables().items():
        for name, run in side_by_side({
                f"{verb.__name__} 10^{k}": functools.partial(share_outside, function, verb, 10**k)
                for verb, k in cases}, 3).items():
            report.figure(f"our share of the time, bioassay in {style}: {name}",
                          run.seconds / run.proposals, "", most=0.25)
            report.note(f"{run.seconds:.3g} of {run.proposals:.3g} s, planning included")


def python(report: Report) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", salvage.SalvageWarning)
        rvs(report)
        recycle_in_memory(report)
        own_share(report)

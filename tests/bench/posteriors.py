"""The part of the benchmark in several dimensions: planning, and draws against emcee."""
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable

import emcee
import numpy as np

from harness import BUILD, Report, Timing, output_of, side_by_side

Array = Any
DATA = Path(__file__).resolve().parents[1] / "data"
DRAWS = 10**6


@dataclass
class Regression:
    """Of y successes in n trials, with a normal prior of this precision."""
    file: str
    covariates: list[str]
    precision: float

    def options(self) -> list[str]:
        trials = "n*" if self.file == "bioassay.csv" else ""
        names = [f"x{k + 1}" for k in range(len(self.covariates) + 1)]
        line = " + ".join(["x1", *(f"{x}*{a}" for x, a in zip(names[1:], self.covariates))])
        prior = " + ".join(f"{x}^2" for x in names)
        return ["--data", str(DATA / self.file), "--let", f"t = {line}", "--target",
                f"log_density(sum(y*t - {trials}log(1 + exp(t))) - {self.precision}*({prior})/2)"]

    def vectorised(self) -> Callable[[Array], Array]:
        rows: Array = np.genfromtxt(DATA / self.file, delimiter=",", names=True)
        design = np.array([np.ones(len(rows)), *(rows[name] for name in self.covariates)])
        trials = rows["n"] if self.file == "bioassay.csv" else np.ones(len(rows))
        pull = design @ rows["y"]
        return lambda b: (b @ pull - np.log1p(np.exp(b @ design)) @ trials
                          - self.precision / 2 * (b * b).sum(1))


REGRESSIONS = {
    "bioassay": Regression("bioassay.csv", ["dose"], 0),
    "logistic, 5 x 100": Regression("logistic-5.csv", [f"a{k}" for k in range(1, 5)], 0.04),
    "logistic, 10 x 300": Regression("logistic-10.csv", [f"a{k}" for k in range(1, 10)], 0.04)}

# By name: the seconds allowed, and the options.
OTHERS: dict[str, tuple[float, list[str]]] = {
    "beta-binomial": (1, [
        "--data", str(DATA / "cancer.csv"), "--let", "a = exp(x2)*expit(x1)", "--let",
        "b = exp(x2)*expit(-x1)", "--target",
        "log_density(sum(lbeta(a + y, b + n - y) - lbeta(a, b)) + x2 - 2*softplus(x2))"]),
    "eight schools": (1, [
        "--data", str(DATA / "eight_schools.csv"), "--target",
        "density(prod(dnorm(y, x1, sqrt(sigma^2 + x2^2)))*dnorm(x1, 0, 5)*dcauchy(x2, 0, 5), "
        "lower=[-inf, 0])"]),
    "banana": (1, ["--target", "log_density(-x1^2/200 - (x2 + 0.03*x1^2 - 3)^2/2)"]),
    "hydrogen 2p": (1, ["--target", "density(x3^2*exp(-sqrt(x1^2 + x2^2 + x3^2)))"]),
    "logistic, 10 x 300, with a Cauchy prior": (10, [
        *REGRESSIONS["logistic, 10 x 300"].options()[:-1], "log_density(sum(y*t - softplus(t)) - "
        + " - ".join(f"log(1 + x{k}^2/6.25)" for k in range(1, 11)) + ")"])}


def ours(options: list[str], draws: int) -> Timing:
    seconds, out = output_of(BUILD / "salvage", "estimate", *options, "-n", draws, "--h", "x2",
                             "--estimators", "ar", "--seed", 1, "--threads", 1, "--format", "json")
    return Timing(seconds, draws, [out["estimates"][0]["estimate"], out["acceptance"]])


def by_emcee(model: Regression, walkers: int) -> Timing:
    """Its burn-in is not timed. Draws count as many as its autocorrelation time makes effective."""
    dimension, steps = len(model.covariates) + 1, 5000
    np.random.seed(1)
    sampler = emcee.EnsembleSampler(walkers, dimension, model.vectorised(), vectorize=True)
    state = sampler.run_mcmc(0.1 * np.random.randn(walkers, dimension), 1000)
    sampler.reset()
    start = time.perf_counter()
    sampler.run_mcmc(state, steps)
    seconds = time.perf_counter() - start
    effective = walkers * steps / sampler.get_autocorr_time(tol=0).mean()
    second = sampler.get_chain()[:, :, 1]
    return Timing(seconds, effective, [second.mean(), second.std() / effective**0.5])


def posteriors(report: Report) -> None:
    allowed = {name: (1.0 if len(model.covariates) < 3 else 10.0, model.options())
               for name, model in REGRESSIONS.items()}
    for name, (most, options) in {**allowed, **OTHERS}.items():
        run = side_by_side({"plan": lambda: ours(options, 1000)}, 3)["plan"]
        report.figure(f"planning: {name}", run.seconds, "s", most=most)
        report.note(f"acceptance {run.answers[1]:.2f}")
    for name, model in REGRESSIONS.items():
        runs = side_by_side({"salvage": lambda: ours(model.options(), DRAWS),
                             "emcee, 32 walkers": lambda: by_emcee(model, 32),
                             "emcee, 256 walkers": lambda: by_emcee(model, 256)}, 3)
        own, *peers = runs.values()
        if any(abs(peer.answers[0] - own.answers[0]) > 6 * peer.answers[1] for peer in peers):
            raise SystemExit(f"emcee and salvage differ on {name}")
        report.figure(f"effective draws against emcee, planning included: {name}",
                      min(peer.cost for peer in peers) / own.cost, least=100)
        report.note(", ".join(f"{who} {run.cost / 1000:.3g}" for who, run in runs.items())
                    + " microseconds each")

#!/usr/bin/env python3
"""Random densities and integrands as people type them, held to an oracle: natural.py COUNT [SEED]

Each is a formula of z = (x - shift)/scale. The oracle has its own NumPy form of it, and
integrates in z by the tanh-sinh rule between the known kinks. It shares nothing with the program.
"""
import collections
import dataclasses
import json
import math
import random
import subprocess
import sys
import tempfile
import time

import numpy as np
from scipy import special

from driver import PROGRAM

INF = math.inf
SECONDS = 10
N, REPLICATIONS = 20, 2000
# Of the mean of |h|, by dimension, as docs/bounds.md promises.
TRUTH_TOLERANCE = {1: 1e-9, 2: 1e-7, 3: 1e-7}
STANDARD_ERRORS = 5.5


@dataclasses.dataclass
class Part:
    """A function of z. `power` is that of its growth far out: -inf for a light tail."""
    text: str
    value: object
    kinks: tuple = ()
    power: float = 0
    support: tuple = (-INF, INF)
    has_pole: bool = False


def softplus(z):
    return np.logaddexp(0, z)


def kernel(rng):
    a, b = rng.choice([0.5, 1.5, 2, 3.7]), rng.choice([0.6, 1, 2.5, 4])
    nu = rng.choice([1, 1.5, 2.5, 3.5, 5.5, 9])
    logistic = "exp(Z)/(1 + exp(Z))"
    light, half = {"power": -INF}, {"power": -INF, "support": (0, INF)}
    return rng.choice([
        Part("exp(-Z^2/2)", lambda z: np.exp(-z**2 / 2), **light),
        Part("exp(-Z^4 + 2*Z^2)", lambda z: np.exp(z**2 * (2 - z**2)), **light),
        Part("exp(-abs(Z - 0.3))", lambda z: np.exp(-abs(z - 0.3)), (0.3,), **light),
        Part("exp(Z)/(1 + exp(Z))^2", lambda z: special.expit(z) * special.expit(-z), **light),
        Part(f"{logistic}*(1 - {logistic})", lambda z: special.expit(z) * special.expit(-z),
             **light),
        Part("1/cosh(Z)", lambda z: 1 / np.cosh(z), **light),
        Part("(1 - tanh(Z)^2)", lambda z: np.cosh(z)**-2.0, **light),
        Part("exp(Z - exp(Z))", lambda z: np.exp(z - np.exp(z)), **light),
        Part("exp(-Z^2/2)*(1 + erf(2*Z))", lambda z: np.exp(-z**2 / 2) * special.erfc(-2 * z),
             **light),
        Part("exp(-sqrt(1 + Z^2) + Z/2)", lambda z: np.exp(z / 2 - np.hypot(1, z)), **light),
        Part("exp(-log(1 + exp(Z)) - 2*log(1 + exp(-Z)))",
             lambda z: np.exp(-softplus(z) - 2 * softplus(-z)), **light),
        Part("(exp(-(Z + 3)^2) + 0.4*exp(-(Z - 2)^2/2))",
             lambda z: np.exp(-(z + 3)**2) + 0.4 * np.exp(-(z - 2)**2 / 2), **light),
        Part(f"(1 + Z^2/{nu})^(-{(nu + 1) / 2})", lambda z: (1 + z**2 / nu)**(-(nu + 1) / 2),
             power=-nu - 1),
        Part(f"1/(1 + abs(Z))^{nu + 1}", lambda z: (1 + abs(z))**(-nu - 1.0), power=-nu - 1),
        Part(f"Z^({a} - 1)*exp(-Z)", lambda z: np.exp((a - 1) * np.log(z) - z), has_pole=a < 1,
             **half),
        Part("Z^3/(exp(Z) - 1)", lambda z: z**3 / np.expm1(z), **half),
        Part("exp(-log(Z)^2*2)/Z", lambda z: np.exp(-np.log(z)**2 * 2 - np.log(z)), **half),
        Part(f"(1 - exp(-Z))^{a}*exp(-Z)", lambda z: (-np.expm1(-z))**a * np.exp(-z), **half),
        Part("(1 - erf(Z))", special.erfc, **half),
        Part(f"Z^(-{nu} - 1)*exp(-1/Z)", lambda z: np.exp(-(nu + 1) * np.log(z) - 1 / z), (),
             -nu - 1, (0, INF)),
        Part(f"Z^({a} - 1)*(1 - Z)^{b}", lambda z: z**(a - 1) * (1 - z)**b, (), -INF, (0, 1),
             a < 1),
        Part("exp(3*cos(Z))", lambda z: np.exp(3 * np.cos(z)), (), -INF, (-3, 3)),
        Part("(1 - cos(Z))", lambda z: 2 * np.sin(z / 2)**2, (), -INF, (0, 6)),
        Part("max(1 - abs(Z), 0)", lambda z: np.maximum(1 - abs(z), 0), (-1, 1), -INF, (-2, 2)),
        Part("log(1 + Z)", np.log1p, (), -INF, (0, 5)),
    ])


def place_in(support, rng):
    return round(rng.uniform(max(support[0], -1.5) + 0.05, min(support[1], 1.5) - 0.05), 3)


def tilt(base, rng):
    c, k = place_in(base.support, rng), rng.choice([1, 3, 10])
    plain = Part("1", np.ones_like)
    choices = [
        plain, plain, plain,
        Part(f"1/(1 + exp(-{k}*(Z - {c})))", lambda z: special.expit(k * (z - c))),
        Part(f"(1 - 1/(1 + exp(-{k}*Z)))", lambda z: special.expit(-k * z)),
        Part(f"(1 + 2*(Z > {c}))", lambda z: 1 + 2.0 * (z > c), (c,)),
        Part(f"min(1, exp(Z - {c}) + 0.1)", lambda z: np.minimum(1, np.exp(z - c) + 0.1),
             (c + math.log(0.9),)),
    ]
    if base.power == -INF:
        choices += [Part(f"log(1 + exp({k}*Z))", lambda z: softplus(k * z)),
                    Part("(1.2 + sin(2*Z))", lambda z: 1.2 + np.sin(2 * z)),
                    Part(f"abs(Z - {c})", lambda z: abs(z - c), (c,)),
                    Part("log(2 + Z^2)", lambda z: np.log(2 + z**2))]
        return rng.choice(choices)
    return rng.choice(choices[:3] + choices[5:])  # which keep both tails as they are


def integrand(base, rng):
    c, k = place_in(base.support, rng), rng.choice([1, 3, 10])
    choices = [
        Part("Z", lambda z: z, power=1),
        Part("Z^2", lambda z: z**2, power=2),
        Part(f"abs(Z - {c})", lambda z: abs(z - c), (c,), 1),
        Part(f"max(Z - {c}, 0)", lambda z: np.maximum(z - c, 0), (c,), 1),
        Part(f"(Z > {c})", lambda z: 1.0 * (z > c), (c,)),
        Part(f"(abs(Z - {c}) < 0.04)", lambda z: 1.0 * (abs(z - c) < 0.04), (c - 0.04, c + 0.04)),
        Part(f"log(1 + exp({k}*Z))", lambda z: softplus(k * z), power=1),
        Part(f"exp({k}*Z)/(1 + exp({k}*Z))", lambda z: special.expit(k * z)),
        Part("log(1 + Z^2)", lambda z: np.log1p(z**2)),
        Part("log(cosh(Z))", lambda z: np.logaddexp(z, -z) - math.log(2), power=1),
        Part("atan(Z)", np.arctan),
        Part("sqrt(abs(Z))", lambda z: np.sqrt(abs(z)), power=0.5),
    ]
    if base.power == -INF:
        choices += [Part("sin(3*Z)", lambda z: np.sin(3 * z)),
                    Part("(1 - cos(Z))", lambda z: 1 - np.cos(z))]
    if base.power == -INF and "log(Z)" not in base.text:
        choices += [Part("max(exp(Z/10) - 1, 0)",
                         lambda z: np.maximum(np.expm1(np.minimum(z, 3000) / 10), 0))]
    return rng.choice(choices)


def coupling(rng):
    """A bounded function of two coordinates, A and B, that stays above 0 and so keeps the tails."""
    return rng.choice([
        ("1", lambda a, b: np.ones_like(a * b)),
        ("(0.1 + exp(A + B)/(1 + exp(A + B)))", lambda a, b: 0.1 + special.expit(a + b)),
        ("(1.1 - 1/(1 + exp(A - B)))", lambda a, b: 1.1 - special.expit(b - a)),
        ("(1.5 + tanh(A)*tanh(B))", lambda a, b: 1.5 + np.tanh(a) * np.tanh(b)),
        ("exp(atan(A)*atan(B)/2)", lambda a, b: np.exp(np.arctan(a) * np.arctan(b) / 2)),
    ])


def rule(support, kinks, far):
    """Nodes and weights. The pieces are short out to 80, and then grow to `far`."""
    steps = [1 / 16, 1 / 4, 1 / 2, *range(8), *range(8, 40, 2), *range(40, 81, 4)]
    steps += [80 * 4.0**k for k in range(1, round(math.log(far / 80, 4)) + 1)]
    cuts = {side * step for step in steps for side in (-1, 1)} | set(kinks) | set(support)
    cuts = np.array(sorted(cut for cut in cuts if support[0] <= cut <= support[1]
                           and math.isfinite(cut)))
    t = np.arange(-45, 46) / 10
    share, rest = special.expit(np.pi * np.sinh(t)), special.expit(-np.pi * np.sinh(t))
    lower, upper = cuts[:-1, None], cuts[1:, None]
    nodes = np.where(t < 0, lower + (upper - lower) * share, upper - (upper - lower) * rest)
    weights = (upper - lower) * share * rest * np.pi * np.cosh(t) / 10
    return nodes.ravel(), weights.ravel()


class Coordinate:
    def __init__(self, rng, name, is_linked):
        self.base = kernel(rng)
        while is_linked and (self.base.has_pole or self.base.power > -INF):
            self.base = kernel(rng)
        self.tilt, self.h = tilt(self.base, rng), integrand(self.base, rng)
        self.scale = float(f"{10**rng.uniform(-20, 20):.2g}") if rng.random() < 0.6 else 1
        is_shifted = rng.random() < 0.5 and not self.base.has_pole
        self.shift = 0
        if is_shifted:
            self.shift = float(f"{rng.choice([-1, 1]) * self.scale * 10**rng.uniform(-1, 3):.3g}")
        self.z = f"({name} - {self.shift})" if self.shift else name
        self.z = self.z if self.scale == 1 else f"({self.z}/{self.scale})"
        self.lower, self.upper = (self.inward(end, side) for end,
                                  side in zip(self.base.support, (1, -1)))

    def inward(self, end, side):
        """The limit in x, on the side where the formula is defined."""
        x = self.shift + end * self.scale
        while math.isfinite(x) and side * ((x - self.shift) / self.scale - end) < 0:
            x = math.nextafter(x, side * INF)
        return x

    def density(self):
        return self.base.text.replace("Z", self.z) + ("" if self.tilt.text == "1" else
                                                      "*" + self.tilt.text.replace("Z", self.z))

    def proposal(self):
        if math.isfinite(self.upper):
            return f"uniform({self.lower}, {self.upper})"
        cauchy = f"cauchy({self.shift}, {1.5 * self.scale})"
        return cauchy if self.lower == -INF else f"truncated({cauchy}, lower={self.lower})"

    def masses(self):
        nodes, weights = rule(self.base.support, self.base.kinks + self.tilt.kinks + self.h.kinks,
                              700 if self.base.power == -INF else 1e40)
        masses = np.nan_to_num(weights * self.base.value(nodes) * self.tilt.value(nodes))
        kept = masses > (1e-24 if self.base.power == -INF else 0)
        return nodes[kept], masses[kept]


class Case:
    def __init__(self, seed):
        rng = random.Random(seed)
        self.dimension = rng.choice([1, 1, 1, 2, 2, 3])
        names = ["x"] if self.dimension == 1 else [f"x{i + 1}" for i in range(self.dimension)]
        self.links = [coupling(rng) for _ in names[1:]]
        is_linked = any(text != "1" for text, _ in self.links)
        self.axes = [Coordinate(rng, name, is_linked) for name in names]
        while self.dimension > 1 and any(axis.base.has_pole for axis in self.axes):
            self.axes = [Coordinate(rng, name, is_linked) for name in names]
        self.in_h = rng.sample(range(self.dimension), rng.choice([1, min(2, self.dimension)]))
        factors = [axis.density() for axis in self.axes]
        factors += [text.replace("A", a.z).replace("B", b.z)
                    for (text, _), a, b in zip(self.links, self.axes, self.axes[1:]) if text != "1"]
        lower, upper = (", ".join(str(getattr(axis, end)) for axis in self.axes)
                        for end in ("lower", "upper"))
        self.keys = {"target": f"density({'*'.join(factors)}, lower=[{lower}], upper=[{upper}])",
                     "n": N,
                     "h": ["*".join(self.axes[i].h.text.replace("Z", self.axes[i].z)
                                    for i in self.in_h)]}
        if self.dimension > 1 or (rng.random() < 0.3 and not self.axes[0].base.has_pole):
            self.keys["proposal"] = f"product({', '.join(axis.proposal() for axis in self.axes)})"

    def has_moment(self, order):
        return all(self.axes[i].base.power + order * self.axes[i].h.power < -1 for i in self.in_h)

    def moments(self):
        """The means of h, |h| and h^2. The coordinates form a chain, summed by matrix products."""
        sums = None
        for i, axis in enumerate(self.axes):
            nodes, masses = axis.masses()
            h = axis.h.value(nodes) if i in self.in_h else np.ones_like(nodes)
            own = masses * np.array([np.ones_like(h), h, abs(h), h**2])
            if sums is not None:
                text, link = self.links[i - 1]
                own *= (sums[0].sum(1, keepdims=True) if text == "1"
                        else sums[0] @ link(sums[1][:, None], nodes))
            sums = own, nodes
        totals = sums[0].sum(1)
        return totals[1:] / totals[0]

    def fault_in(self, row):
        for flag, order in (("no-mean", 1), ("infinite-variance", 2)):
            if (flag in row["flags"]) == self.has_moment(order):
                return f"{row['estimator']} has the flags {row['flags']}"
        if not self.has_moment(1):
            return None if row["truth"] is None else "it has a truth, and no mean"
        with np.errstate(all="ignore"):
            mean, size, square = self.moments()
        promised = TRUTH_TOLERANCE[self.dimension] * size
        if row["truth"] is not None and not abs(row["truth"] - mean) <= promised:
            return f"the truth is {row['truth']}, not {mean}"
        allowed = STANDARD_ERRORS * math.sqrt(max(square - mean**2,
                                                  0) / (N * REPLICATIONS)) + 1e-9 * size
        # Without a fourth moment, or where h is seldom seen, the mean of a run is far from normal.
        is_normal = self.has_moment(4) and size**2 * N * REPLICATIONS > 30 * square
        if is_normal and not abs(row["mean"] - mean) <= allowed:
            return f"the mean of {row['estimator']} is {row['mean']}, not {mean} to {allowed:.2g}"
        return None

    def suite(self):
        return f"replications = {REPLICATIONS}\n[[experiment]]\n" + "".join(
            f"{key} = {json.dumps(value)}\n" for key, value in self.keys.items())

    def outcome(self, seed):
        """One of right, no truth, refused, slow and wrong; the reason; and the seconds."""
        start = time.monotonic()
        with tempfile.NamedTemporaryFile("w", suffix=".toml") as file:
            file.write(self.suite())
            file.flush()
            done = subprocess.run([PROGRAM, "run", file.name, "--seed", str(seed), "--threads",
                                   "1", "--format", "json"],
                                  capture_output=True, text=True, timeout=300)
        seconds = time.monotonic() - start
        if done.returncode != 0:
            return "refused" if done.returncode in (2, 3) else "wrong", done.stderr.strip(), seconds
        rows = json.loads(done.stdout)["results"]
        said = [line for line in done.stderr.splitlines() if not line.startswith("progress")]
        if fault := self.fault_in(rows[0]) or self.fault_in(rows[1]):
            return "wrong", fault, seconds
        is_empty = rows[0]["truth"] is None and self.has_moment(1) and self.dimension < 3
        return "no truth" if is_empty else "right", " ".join(said), seconds


def main(count, first):
    tally, longest = collections.Counter(), 0
    for seed in range(first, first + count):
        case = Case(seed)
        verdict, reason, seconds = case.outcome(seed)
        tally.update([verdict] + ["slow"] * (seconds > SECONDS))
        tally.update(["warned"] * bool(reason and verdict == "right"))
        longest = max(longest, seconds)
        if verdict != "right" or reason or seconds > SECONDS:
            print(f"{seed}: {verdict} in {seconds:.1f} s: {reason}\n{case.suite()}", flush=True)
    print(f"{dict(tally)}; the longest took {longest:.1f} s")
    return 1 if tally["wrong"] or tally["slow"] or 100 * tally["refused"] >= count else 0


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 1))

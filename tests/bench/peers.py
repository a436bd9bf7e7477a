"""The benchmark's studies as a user would write them in NumPy, on one thread."""
import math
import time
from typing import Any, Callable

import numpy as np
from scipy.stats import sampling

from harness import Timing

Array = Any  # NumPy's own array types differ from version to version
Propose = Callable[[Any, tuple[int, int]], tuple[Array, Array]]
STUDENT_RHO = 4 / (3 * math.sqrt(3))
STUDENT_TRUTH = [0.0, 3.0, 0.0724261042824]


def numpy_study(propose: Propose, rho: float, functions: Callable[[Array], list[Array]],
                truths: list[float], sizes: list[int], replications: int,
                batch: int = 500) -> Timing:
    """ar and iar. Each row of a batch is one replication, drawn with room to spare."""
    rng = np.random.default_rng(1995)
    start = time.perf_counter()
    proposals = 0
    mse: list[float] = []
    for n in sizes:
        room = int((n + 6 * math.sqrt(n * (1 - rho))) / rho) + 4
        errors = np.zeros((len(truths), 2))
        for _ in range(replications // batch):
            x, w = propose(rng, (batch, room))
            flags = rng.random(x.shape) <= w
            last = np.argmax(np.cumsum(flags, axis=1) >= n, axis=1)
            drawn = np.arange(room) <= last[:, None]
            flags &= drawn
            odds = (last + 1 - n) * (rho / ((n - 1) * (1 - rho))) + 1e-300
            recycled = w / (w + odds[:, None] * (1 - w)) * drawn
            recycled[np.arange(batch), last] = 1
            for k, h in enumerate(functions(x)):
                for e, weights in enumerate((flags, recycled)):
                    errors[k, e] += np.sum(((weights * h).sum(axis=1) / n - truths[k]) ** 2)
            proposals += int(last.sum()) + batch
        mse += list(errors.ravel() / replications)
    return Timing(time.perf_counter() - start, proposals, mse)


def student_proposals(rng: Any, shape: tuple[int, int]) -> tuple[Array, Array]:
    x = np.tan(np.pi * (rng.random(shape) - 0.5))
    squared = x * x
    return x, 8 * (1 + squared) / (3 + squared) ** 2


def numpy_headline(sizes: list[int], replications: int) -> Timing:
    return numpy_study(student_proposals, STUDENT_RHO, lambda x: [x, x * x, x >= 1.96],
                       STUDENT_TRUTH, sizes, replications)


def write_log(path: str, rows: int) -> None:
    """The log of a user's sampler for the headline pair."""
    rng = np.random.default_rng(1995)
    x, w = student_proposals(rng, (rows, 1))
    np.savetxt(path, np.hstack([x, w, rng.random(x.shape) <= w]), fmt="%.17g", delimiter=",",
               header="x,w,accepted", comments="")


class StudentKernel:
    @staticmethod
    def pdf(x: float) -> float:
        return (3 + x * x) ** -2

    @staticmethod
    def dpdf(x: float) -> float:
        return -4 * x * (3 + x * x) ** -3


def unuran_samplers(count: int) -> dict[str, Callable[[], Timing]]:
    """SciPy's automatic samplers for t(3). Their set-up is not timed."""
    def timed(method: Any) -> Callable[[], Timing]:
        sampler = method(StudentKernel(), random_state=np.random.default_rng(1995))

        def draw() -> Timing:
            start = time.perf_counter()
            sampler.rvs(count)
            return Timing(time.perf_counter() - start, count, [])
        return draw

    return {"rejection": timed(sampling.TransformedDensityRejection),
            "inversion": timed(sampling.NumericalInversePolynomial)}

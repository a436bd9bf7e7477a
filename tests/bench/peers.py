"""The benchmark's studies as a user would write them in NumPy and Numba, on one thread."""
import ctypes
import math
import time
from dataclasses import dataclass
from typing import Any, Callable

import numba
import numpy as np
from scipy import integrate, optimize, stats

from harness import Timing

Array = Any  # NumPy's own array types differ from version to version
STUDENT_RHO = 4 / (3 * math.sqrt(3))
STUDENT_TRUTH = (0.0, 3.0, 0.0724261042824)

# Left alone, malloc returns NumPy's temporaries to the system and faults them in again, which can
# double its time. The peers are to be at their best.
M_TRIM_THRESHOLD, M_MMAP_THRESHOLD = -1, -3
ctypes.CDLL(None).mallopt(M_TRIM_THRESHOLD, 1 << 30)
ctypes.CDLL(None).mallopt(M_MMAP_THRESHOLD, 1 << 25)


@dataclass
class NumpyStudy:
    """ar and iar. Each row of a batch is one replication, drawn with room to spare."""
    propose: Callable[[Any, tuple[int, int]], tuple[Array, Array]]
    rho: float
    functions: Callable[[Array], list[Array]]
    truths: list[float]
    batch: int = 1000

    def run(self, sizes: list[int], replications: int) -> Timing:
        rng = np.random.default_rng(1995)
        start = time.perf_counter()
        proposals = 0
        mse: list[float] = []
        for n in sizes:
            errors = np.zeros((len(self.truths), 2))
            for _ in range(replications // self.batch):
                proposals += self.add_batch(rng, n, errors)
            mse += list(errors.ravel() / replications)
        return Timing(time.perf_counter() - start, proposals, mse)

    def add_batch(self, rng: Any, n: int, errors: Array) -> int:
        room = int((n + 6 * math.sqrt(n * (1 - self.rho))) / self.rho) + 4
        x, w = self.propose(rng, (self.batch, room))
        flags = rng.random(x.shape) <= w
        last = np.argmax(np.cumsum(flags, axis=1) >= n, axis=1)
        drawn = np.arange(room) <= last[:, None]
        flags &= drawn
        odds = (last + 1 - n) * (self.rho / ((n - 1) * (1 - self.rho))) + 1e-300
        recycled = w / (w + odds[:, None] * (1 - w)) * drawn
        recycled[np.arange(self.batch), last] = 1
        for k, h in enumerate(self.functions(x)):
            for e, weights in enumerate((flags, recycled)):
                errors[k, e] += np.sum(((weights * h).sum(axis=1) / n - self.truths[k]) ** 2)
        return int(last.sum()) + self.batch


def student_proposals(rng: Any, shape: tuple[int, int]) -> tuple[Array, Array]:
    x = np.tan(np.pi * (rng.random(shape) - 0.5))
    squared = x * x
    return x, 8 * (1 + squared) / (3 + squared) ** 2


HEADLINE = NumpyStudy(student_proposals, STUDENT_RHO, lambda x: [x, x * x, x >= 1.96],
                      list(STUDENT_TRUTH))


def gamma_study(a: float) -> NumpyStudy:
    """gamma(a, rate=2a) from gamma(2, rate=4). The ratio is largest at x = 1/2."""
    def propose(rng: Any, shape: tuple[int, int]) -> tuple[Array, Array]:
        x = rng.gamma(2, 0.25, shape)
        return x, np.exp((a - 2) * (np.log(2 * x) + 1 - 2 * x))

    target = stats.gamma(a, scale=0.5 / a)
    return NumpyStudy(propose, stats.gamma(2, scale=0.25).pdf(0.5) / target.pdf(0.5),
                      lambda x: [x, x > 0.7], [0.5, target.sf(0.7)])


def posterior_study(y: list[float], log_likelihood: Callable[[Array], Array],
                    proposal: tuple[float, float]) -> NumpyStudy:
    """The location of the data y under a flat prior, from a Cauchy proposal."""
    data = np.array(y)
    loc, scale = proposal

    def log_ratio(x: Array) -> Array:
        return (log_likelihood(data - x[..., None]).sum(axis=-1) + np.log(
            math.pi * scale * (1 + ((x - loc) / scale) ** 2)))

    def propose(rng: Any, shape: tuple[int, int]) -> tuple[Array, Array]:
        x = loc + scale * np.tan(np.pi * (rng.random(shape) - 0.5))
        return x, np.exp(log_ratio(x) - log_bound)

    def moment(order: int) -> float:
        return float(integrate.quad(lambda x: x**order * math.exp(
            log_likelihood(data - x).sum() - log_bound), loc - 20 * scale, loc + 20 * scale)[0])

    log_bound = max(-optimize.minimize_scalar(lambda x: -log_ratio(np.array(x)), method="bounded",
                                              bounds=sorted([loc, loc + side * scale])).fun
                    for side in (-3, 3))
    # A small batch keeps the table of residuals in the cache.
    return NumpyStudy(propose, moment(0), lambda x: [x], [moment(1) / moment(0)], batch=10)


@numba.njit(fastmath=True)
def numba_cell(n: int, replications: int) -> tuple[int, Array]:
    xs, ws, errors, proposals = np.empty(50 * n + 200), np.empty(50 * n + 200), np.zeros(6), 0
    for _ in range(replications):
        count, missing = 0, n
        ar_mean = ar_square = ar_tail = iar_mean = iar_square = iar_tail = 0.0
        while missing > 0:
            x = math.tan(math.pi * (np.random.random() - 0.5))
            xs[count], ws[count] = x, 8 * (1 + x * x) / (3 + x * x) ** 2
            if np.random.random() <= ws[count]:
                missing -= 1
                ar_mean, ar_square, ar_tail = ar_mean + x, ar_square + x * x, ar_tail + (x >= 1.96)
            count += 1
        odds = (count - n) * STUDENT_RHO / ((n - 1) * (1 - STUDENT_RHO))
        ws[count - 1] = 1
        for i in range(count):
            weight, x = ws[i] / (ws[i] + odds * (1 - ws[i])), xs[i]
            iar_mean += weight * x
            iar_square += weight * x * x
            iar_tail += weight * (x >= 1.96)
        for k, total in enumerate((ar_mean, iar_mean, ar_square, iar_square, ar_tail, iar_tail)):
            errors[k] += (total / n - STUDENT_TRUTH[k // 2]) ** 2
        proposals += count
    return proposals, errors / replications


def numba_headline(sizes: list[int], replications: int) -> Timing:
    numba_cell(2, 1)  # compiling is not timed
    start = time.perf_counter()
    cells = [numba_cell(n, replications) for n in sizes]
    return Timing(time.perf_counter() - start, sum(cell[0] for cell in cells),
                  [mse for cell in cells for mse in cell[1]])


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

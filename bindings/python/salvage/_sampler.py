"""A problem that is planned once."""
import copy
import os
import threading
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Optional, Union, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Floats, as_count
from ._calls import Caller
from ._problems import Law, Let, Number, Problem
from ._seeds import Seed, drawn_seed, seed_of


class Sampler:
    """A target that is planned once and drawn from many times, as in scipy.stats.sampling.

    The arguments are as for `sample`. With a seed, successive calls of `rvs` give the draws of one
    `sample`. Threads can share a sampler. One that is pickled is planned again, and goes on from
    where it was.

    Examples
    --------
    >>> import numpy as np, salvage
    >>> sampler = salvage.Sampler("density(exp(-x^4))", seed=1)
    >>> both = np.concatenate([sampler.rvs(2), sampler.rvs(3)])
    >>> np.array_equal(both, salvage.sample("density(exp(-x^4))", 5, seed=1))
    True
    >>> sampler.rvs((2, 3), random_state=np.random.default_rng(1)).shape
    (2, 3)
    """

    def __init__(self, target: Law, proposal: Optional[Law] = None, threads: Optional[int] = None,
                 *, data: Any = None, let: Let = None, bound: Number = None,
                 log_bound: Number = None, starts: Optional[ArrayLike] = None, seed: Seed = None,
                 rng: Seed = None, random_state: Seed = None, progress: bool = True) -> None:
        self._problem = Problem(target, proposal, data, let, starts, bound, log_bound)
        self._threads, self._progress = threads, progress
        self._seed, self._used = seed_of(seed=seed, rng=rng, random_state=random_state), 0
        self._plan(warns=True)
        # A pickle must hold what was planned, whatever becomes of the caller's arrays.
        self._problem = replace(self._problem, data=copy.deepcopy(data), let=copy.deepcopy(let),
                                starts=copy.deepcopy(starts))

    def _plan(self, warns: bool) -> None:
        self._locks: dict[int, threading.RLock] = {}
        with Caller(self._threads, self._progress, warns) as caller:
            self._planned = _native.Sampler(self._problem.native(), caller)

    def __getstate__(self) -> dict[str, Any]:
        return {key: item for key, item in vars(self).items() if key not in ("_planned", "_locks")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._plan(warns=False)

    def __repr__(self) -> str:
        return f"salvage.Sampler({self._problem.target!r}, {self._problem.proposal!r})"

    @property
    def dim(self) -> int:
        """How many coordinates a draw has."""
        return self._planned.dimension

    def set_random_state(self, random_state: Seed = None) -> None:
        """Start the sampler's own stream again from this seed."""
        self._seed, self._used = seed_of(random_state=random_state), 0

    @overload
    def rvs(self, size: None = ..., random_state: Seed = ..., *, seed: Seed = ...,
            rng: Seed = ...) -> Any: ...

    @overload
    def rvs(self, size: Union[float, Iterable[int]], random_state: Seed = ..., *, seed: Seed = ...,
            rng: Seed = ...) -> Floats: ...

    def rvs(self, size: Union[None, float, Iterable[int]] = None, random_state: Seed = None, *,
            seed: Seed = None, rng: Seed = None) -> Any:
        """Draw an array of this shape, with a last axis of `dim` in several dimensions.

        With no size it is one draw. A seed given here serves this call alone, and leaves the
        sampler's own stream where it was.
        """
        if isinstance(size, Iterable):
            shape = [as_count("size", count) for count in size]
        else:
            shape = [] if size is None else [as_count("size", size)]
        draws = np.empty(shape + [self.dim] if self.dim > 1 else shape)
        given = seed_of(seed=seed, rng=rng, random_state=random_state)
        with Caller(self._threads, self._progress) as caller:
            if given is not None or self._seed is None:
                self._planned.fill(draws.reshape(-1), drawn_seed() if given is None else given, 0,
                                   caller)
            else:
                # A forked child may have inherited a lock that is held.
                with self._locks.setdefault(os.getpid(), threading.RLock()):
                    self._used = self._planned.fill(draws.reshape(-1), self._seed, self._used,
                                                    caller)
        return draws[()]

"""Targets and proposals that are functions."""
from dataclasses import dataclass
from typing import ClassVar, Optional

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import as_list, optional_count
from ._code import Vectorised, batch_function
from ._errors import wrong_type


@dataclass(frozen=True, eq=False)
class LogDensity:
    """A distribution, by a vectorised function that gives the log of its density.

    The density need not be normalised. Outside its support the function returns ``-inf``.

    Parameters
    ----------
    f : callable
        Maps an ``(m, dim)`` array to m values. In one dimension with no `dim`, it gets shape
        ``(m,)``. It is called on the calling thread only.
    dim : int, optional
        By default that of the limits, the proposal or the starts; or else 1.
    lower, upper : float or array_like, optional
        `f` is never called outside them.
    log_integral : float, optional
        The log of the density's integral: 0 if it is normalised. ``iar`` and ``mis`` need it, and
        the evidence needs that of a proposal.
    ppf : callable, optional
        For a proposal in one dimension, its vectorised quantile function. A proposal that has none
        is itself drawn by rejection.

    Examples
    --------
    >>> import salvage
    >>> quadrant = salvage.LogDensity(lambda x: -(x**2).sum(axis=1), dim=2, lower=[0, 0])
    >>> salvage.sample(quadrant, 100, seed=1).shape
    (100, 2)
    """

    f: Vectorised
    dim: Optional[int] = None
    lower: Optional[ArrayLike] = None
    upper: Optional[ArrayLike] = None
    log_integral: Optional[float] = None
    ppf: Optional[Vectorised] = None

    _is_log: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if not callable(self.f):
            raise wrong_type("f", self.f, "a vectorised function")
        optional_count("dim=", self.dim)


class Density(LogDensity):
    """As `LogDensity`, for a function that gives the density itself.

    Prefer the log where the density can underflow, as a likelihood does.

    Examples
    --------
    >>> import numpy as np, salvage
    >>> x = salvage.sample(salvage.Density(np.sin, lower=0, upper=np.pi), 100, seed=1)
    >>> bool(0 < x.min() and x.max() < np.pi)
    True
    """

    _is_log = False


def batch_target(density: LogDensity, name: str) -> _native.BatchTarget:
    code = batch_function(density.f, name, density.dim is not None, not density._is_log)
    return _native.BatchTarget(code, density.log_integral, optional_count("dim=", density.dim),
                               _limits("lower=", density.lower, -np.inf),
                               _limits("upper=", density.upper, np.inf))


def batch_proposal(density: LogDensity, name: str) -> _native.BatchProposal:
    return _native.BatchProposal(
        batch_target(density, name),
        None if density.ppf is None else batch_function(density.ppf, f"the ppf of {name}"))


def _limits(name: str, limits: Optional[ArrayLike], none: float) -> list[float]:
    """None stands for no limit, as in the bounds of scipy.optimize."""
    if isinstance(limits, (list, tuple)):
        return as_list(name, [none if limit is None else limit for limit in limits])
    return as_list(name, limits)

"""bound, sample and estimate."""
from typing import Any, Literal, Optional, Union, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arguments import Floats, Names, as_count, as_list, as_names, optional_count
from ._calls import Caller
from ._problems import Functions, Law, Let, Number, Problem, named_functions, native_functions
from ._results import Bound, Estimates
from ._seeds import Seed, seed_of


def bound(target: Law, proposal: Optional[Law] = None, data: Any = None, *, let: Let = None,
          starts: Optional[ArrayLike] = None, progress: bool = True) -> Bound:
    """Find the least M with f <= M g. That there is none is a result, not an error.

    The arguments are as for `sample`.

    Examples
    --------
    >>> import salvage
    >>> found = salvage.bound("normal(0, 1)", "cauchy(0, scale=?)")
    >>> round(found.bound, 3), found.certified
    (1.52, True)
    >>> salvage.bound("cauchy(0, 1)", "normal(0, 1)").status
    'unbounded'
    """
    problem = Problem(target, proposal, data, let, starts).native()
    with Caller(None, progress) as caller:
        found = _native.bound(problem, False, caller)
    has_chart = isinstance(problem.target, _native.Formula) and problem.code_proposal is None

    def render(form: _native.Format) -> str:
        if form != _native.Format.html or not has_chart:
            return found.render(form)
        with Caller(None, progress, warns=False) as caller:
            return _native.bound(problem, True, caller).render(form)

    return Bound(render)


@overload
def sample(target: Law, n: float, proposal: Optional[Law] = ..., data: Any = ..., seed: Seed = ...,
           *, all: Literal[False] = ..., **options: Any) -> Floats: ...


@overload
def sample(target: Law, n: float, proposal: Optional[Law] = ..., data: Any = ..., seed: Seed = ...,
           *, all: Literal[True], **options: Any) -> dict[str, NDArray[Any]]: ...


def sample(  # type: ignore[misc]
        target: Law, n: float, proposal: Optional[Law] = None, data: Any = None, seed: Seed = None,
        *, all: bool = False, let: Let = None, bound: Number = None, log_bound: Number = None,
        starts: Optional[ArrayLike] = None, max_proposals: Optional[float] = None,
        rng: Seed = None, random_state: Seed = None, threads: Optional[int] = None,
        progress: bool = True) -> Union[Floats, dict[str, NDArray[Any]]]:
    """Draw n independent values from a target. The first k do not depend on n.

    Parameters
    ----------
    target : str, frozen scipy.stats distribution, LogDensity or Density
        A string is a formula, such as ``"gamma(2.5, rate=1)"`` or ``"density(exp(-x^4))"``.
    n : int
    proposal : as `target`, optional
        By default an envelope is built. A ``?`` in a formula is tuned.
    data : dict, DataFrame or path, optional
        The columns that a formula names inside ``sum(...)``. A dict may hold numbers too.
    seed, rng, random_state : int or numpy.random.Generator, optional
        Three names for one thing. An integer gives the draws of the program's ``--seed``. With
        none, the generator that ``numpy.random.seed`` sets is used.
    all : bool
        Return every proposal, as a dict of the coordinates, ``w`` and ``accepted``.
    let : dict, optional
        Names for the formulas to use, as in ``{"t": "a + b*dose"}``.
    bound, log_bound : float or str, optional
        M with f <= M g, which is checked. By default the least is found.
    starts : array_like, optional
        Points near modes that a search might miss.
    max_proposals : int, optional
        Stop with an error after this many. The default is about a minute's worth.
    threads : int, optional
        The default is every core. The draws do not depend on it.
    progress : bool
        Whether long work shows its progress, and notes, on standard error.

    Returns
    -------
    ndarray of shape (n,), or (n, d) in d dimensions

    Examples
    --------
    >>> import salvage, scipy.stats
    >>> salvage.sample(scipy.stats.gamma(2.5), 3, seed=1).shape
    (3,)
    >>> salvage.sample("density(exp(-x1^2 - x2^4))", 3, seed=1).shape
    (3, 2)
    >>> list(salvage.sample("normal(0, 1)", 3, "cauchy(0, 1)", seed=1, all=True))
    ['x', 'w', 'accepted']
    """
    problem = Problem(target, proposal, data, let, starts, bound, log_bound).native()
    with Caller(threads, progress) as caller:
        names, values = _native.sample(
            problem, as_count("n", n, 1), seed_of(seed=seed, rng=rng, random_state=random_state),
            optional_count("max_proposals=", max_proposals), bool(all), caller)
    rows = np.asarray(values).reshape(-1, len(names))
    if all:
        return {**dict(zip(names, rows.T)), "accepted": rows[:, -1] > 0}
    return rows if len(names) > 1 else rows.reshape(-1)


def estimate(target: Law, n: float, h: Functions = None, estimators: Names = None,
             quantiles: Optional[ArrayLike] = None, data: Any = None, seed: Seed = None, *,
             proposal: Optional[Law] = None, histograms: bool = False, let: Let = None,
             bound: Number = None, log_bound: Number = None, starts: Optional[ArrayLike] = None,
             max_proposals: Optional[float] = None, rng: Seed = None, random_state: Seed = None,
             threads: Optional[int] = None, progress: bool = True) -> Estimates:
    """Estimate means under a target, with standard errors, from one run of n acceptances.

    Parameters
    ----------
    h : formula or vectorised callable, a list of them, or a dict that names them
        By default each coordinate. A callable gets points in the shape that `sample` returns.
    estimators : list of str, optional
        By default ``ar``, the plain average, and the recycled ``rb`` and ``cv``.
    quantiles : array_like, optional
        Those to give of each h, as in ``[0.05, 0.5, 0.95]``.
    histograms : bool
        Whether a notebook also shows the histogram of each h.

    The others are as for `sample`, which gives the same draws for the same seed.

    Examples
    --------
    >>> import salvage
    >>> result = salvage.estimate("log_density(-sum((y - x)^2)/2)", 10_000,
    ...                           data={"y": [1, 2, 6]}, seed=1)
    >>> round(result["x"].estimate, 1), result["x"].estimator
    (3.0, 'cv')
    """
    functions = native_functions(named_functions(h))
    problem = Problem(target, proposal, data, let, starts, bound, log_bound)
    with Caller(threads, progress) as caller:
        return Estimates(_native.estimate(
            problem.native(functions), as_count("n", n, 1), functions,
            as_names("estimators=", estimators),
            seed_of(seed=seed, rng=rng, random_state=random_state),
            optional_count("max_proposals=", max_proposals), as_list("quantiles=", quantiles),
            bool(histograms), caller).render)

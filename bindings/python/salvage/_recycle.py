"""recycle."""
import os
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import Names, as_array, as_column, as_list, as_names, columns_of, is_path
from ._calls import Caller
from ._errors import InputError
from ._problems import Function, Functions, Let, Number, definitions_of, formula_of, named_functions
from ._results import Estimates

Column = Union[str, ArrayLike, None]
_ROLES = ("w", "log_w", "accepted", "u")


def recycle(values: Any, w: Column = None, accepted: Column = None, h: Functions = None,
            estimators: Names = None, quantiles: Optional[ArrayLike] = None, *,
            log_w: Column = None, u: Column = None, importance: bool = False,
            acceptance_rate: Number = None, weights: bool = False, histograms: bool = False,
            let: Let = None, progress: bool = True) -> Estimates:
    """Get better estimates from every proposal of your own rejection sampler, in the order drawn.

    Parameters
    ----------
    values : dict, DataFrame, array_like or path
        One row for each proposal. The columns of a plain array are called x, or x1, x2, ...
    w, log_w : array_like or str, optional
        The chance of acceptance f / (M g), or its log; or the column of `values` that holds it. By
        default that is the column of this name.
    accepted, u : array_like or str, optional
        Likewise the flag, or the uniform that was compared with w.
    h : formula or callable, a list of them, or a dict that names them
        By default every other column. A callable gets `values`, and returns one value a row.
    estimators, quantiles, histograms, let, progress
        As for `estimate`.
    importance : bool
        Whether w is a ratio f/g with no bound, known up to a constant. There are then no flags.
    acceptance_rate : float, optional
        The exact rate, which ``iar``, ``iar_rescaled`` and ``mis`` need.
    weights : bool
        Whether to keep each estimator's weights, in the result's `weights`.

    Examples
    --------
    >>> import numpy as np, salvage
    >>> rng = np.random.default_rng(1)
    >>> x = rng.standard_cauchy(20_000)
    >>> w = (1 + x**2) * np.exp((1 - x**2) / 2) / 2
    >>> result = salvage.recycle({"x2": x**2}, w=w, accepted=rng.random(x.size) <= w)
    >>> round(result["x2"].estimate, 1), result["x2", "cv"].se < result["x2", "ar"].se
    (1.0, True)
    """
    request = _native.RecycleRequest()
    request.estimators = as_names("estimators=", estimators)
    request.quantiles = as_list("quantiles=", quantiles)
    request.importance, request.keep_weights = bool(importance), bool(weights)
    request.chart, request.let = bool(histograms), definitions_of(let)
    if acceptance_rate is not None:
        request.acceptance_rate = formula_of("acceptance_rate=", acceptance_rate)
    roles = []
    for role, given in zip(_ROLES, (w, log_w, accepted, u)):
        if isinstance(given, str):
            setattr(request, role, given)
        elif given is not None:
            roles.append((role, as_column(f"{role}=", given)))
    table = _columns(request, values, named_functions(h))
    with Caller(None, progress) as caller:
        result, kept = _native.recycle(request, [name for name, _ in table],
                                       lambda k: as_column(*table[k]), roles, caller)
    return Estimates(result.render, {name: np.asarray(column) for name, column in kept.items()})


def _table_of(values: Any) -> list[tuple[str, Any]]:
    table = columns_of(values)
    if table is not None:
        return table
    array = as_array("values", values)
    if array.ndim == 2 and array.shape[1] > 1:
        return [(f"x{k}", column) for k, column in enumerate(array.T, 1)]
    return [("x", array)]


def _columns(request: _native.RecycleRequest, values: Any,
             functions: dict[str, Function]) -> list[tuple[str, Any]]:
    """Gives the request its functions. The values of a callable become a column."""
    texts = {name: h if isinstance(h, str) else f"{name}(values)" for name, h in functions.items()}
    request.h = [_native.Function(name, formula_of("h=", text)) for name, text in texts.items()]
    callables = {texts[name]: h for name, h in functions.items() if not isinstance(h, str)}
    if not is_path(values):
        return _table_of(values) + [(text, h(values)) for text, h in callables.items()]
    if callables:
        raise InputError("h= has a callable, and the log is a file\n  give formulas, or read it")
    request.file = os.fsencode(values)
    return []

"""A user's function, as the library calls it."""
from typing import Any, Callable

import numpy as np

from . import _native
from ._arguments import Floats, as_array
from ._errors import InputError

Vectorised = Callable[[Any], Any]

# So many points are tried one by one, to tell a function that takes only one from a wrong one.
_POINTS_TRIED = 7


def batch_function(function: Vectorised, name: str, as_matrix: bool = False,
                   in_logs: bool = False) -> _native.BatchFunction:
    """In one dimension it gets a vector, unless `as_matrix`. `in_logs` takes logs of its values."""
    has_worked = False

    def evaluate(coordinates: bytearray, dimension: int) -> Floats:
        nonlocal has_worked
        points = np.frombuffer(coordinates)
        if as_matrix or dimension > 1:
            points = points.reshape(-1, dimension)
        first = points[:_POINTS_TRIED].copy() if not has_worked else None
        try:
            given = function(points)
        except (TypeError, ValueError, IndexError) as error:
            if first is not None and _takes_only_one(function, first):
                raise _not_vectorised(name, points, f"it raised {error!r}") from error
            raise
        values = _values(given, name, points)
        has_worked = has_worked or len(points) > 1
        return np.log(values, out=np.empty(len(values)), dtype=float) if in_logs else values

    return _native.BatchFunction(evaluate, name)


def _takes_only_one(function: Vectorised, points: Floats) -> bool:
    def works(argument: Any) -> bool:
        try:
            return function(argument.copy()) is not None
        except Exception:
            return False

    return all(map(works, points)) and not works(points)


def _values(given: Any, name: str, points: Floats) -> Floats:
    if type(given) is np.ndarray and given.dtype == np.float64 and given.shape == points.shape[:1]:
        return given
    if given is None:
        raise InputError(f"{name} returned None\n  return one value for each point")
    values = as_array(f"the result of {name}", given)
    if values.shape in ((len(points),), (len(points), 1)) or values.size == len(points) == 1:
        return values.reshape(-1)
    raise _not_vectorised(name, points, f"it returned the shape {values.shape}")


def _not_vectorised(name: str, points: Floats, symptom: str) -> InputError:
    advice = ("write x[:, 0] for a coordinate, and sum over axis=1" if points.ndim > 1
              else "use NumPy's functions, and np.where for if")
    return InputError(
        f"{name} is not vectorised: given points of shape {points.shape}, {symptom}\n"
        f"  it must return the shape ({len(points)},): {advice}")

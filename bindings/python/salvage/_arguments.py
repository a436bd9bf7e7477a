"""Numbers, names and arrays, as the library takes them."""
import numbers
import os
from collections.abc import Iterable, Mapping
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError, InputError, wrong_type

Floats = NDArray[np.float64]
Path = Union[str, "os.PathLike[str]"]
Names = Union[str, Iterable[str], None]


def is_number(value: object) -> bool:
    return isinstance(value, numbers.Real) or (isinstance(value, np.ndarray) and value.ndim == 0)


def as_count(name: str, value: Any, least: int = 0) -> int:
    if not is_number(value) or isinstance(value, bool):
        raise wrong_type(name, value, "a whole number")
    if not (least <= value < 2**64 and value == int(value)):
        raise InputError(f"{name} is {value}\n  give a whole number from {least} to 2**64 - 1")
    return int(value)


def optional_count(name: str, value: Any, least: int = 1) -> Optional[int]:
    return None if value is None else as_count(name, value, least)


def as_names(name: str, value: Names) -> list[str]:
    """From "ar,rb" or ["ar", "rb"]."""
    if value is None:
        return []
    names = value.split(",") if isinstance(value, str) else value
    listed: list[Any] = list(names) if isinstance(names, Iterable) else [names]
    if not all(isinstance(item, str) for item in listed):
        raise wrong_type(name, value, 'names, as in ["ar", "cv"]')
    return [item.strip() for item in listed]


def as_array(name: str, values: Any) -> NDArray[Any]:
    """Of float64 or bool, and no copy if it is already. What is missing becomes NaN."""
    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind in "biuf":
        values = np.where(values.mask, np.nan, np.asarray(values))
    try:
        array = np.asarray(values)
        if array.dtype == object:
            array = _from_objects(values, array)
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"{name} is not an array of numbers: {error}") from None
    if array.dtype.kind not in "biuf":
        raise ArgumentError(f"{name} holds values of type {array.dtype}\n  give real numbers")
    return array if array.dtype == bool else array.astype(np.float64, copy=False)


def _from_objects(values: Any, array: NDArray[Any]) -> NDArray[Any]:
    if hasattr(values, "isna"):
        array = np.where(np.asarray(values.isna()), None, array)  # type: ignore[call-overload]
    if array.ndim == 0 or any(isinstance(item, (str, bytes)) for item in array.flat):
        raise TypeError("it holds text" if array.ndim else f"it is a {type(values).__name__}")
    return array.astype(np.float64)


def as_column(name: str, values: Any) -> NDArray[Any]:
    array = as_array(name, values)
    if array.ndim == 2 and array.shape[1] == 1:
        return array[:, 0]
    if array.ndim != 1:
        raise InputError(f"{name} has the shape {array.shape}, but must have one dimension\n"
                         "  give one value for each row, and each column under its own name")
    return array


def as_list(name: str, values: Any) -> list[float]:
    """Of one number or several."""
    if values is None:
        return []
    return [float(x) for x in as_column(name, [values] if is_number(values) else values)]


def columns_of(table: Any) -> Optional[list[tuple[str, Any]]]:
    """Of a dict, a data frame or a structured array; None for anything else."""
    if isinstance(table, Mapping) or (hasattr(table, "columns") and hasattr(table, "items")):
        return [(str(name), column) for name, column in table.items()]
    names = getattr(getattr(table, "dtype", None), "names", None) or getattr(
        table, "column_names", getattr(table, "columns", None))
    return None if names is None else [(str(name), table[name]) for name in names]


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))

"""From the arguments of a verb to the library's problem and functions."""
import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Optional, Protocol, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import as_array, as_column, columns_of, is_number, is_path
from ._code import Vectorised, batch_function
from ._densities import LogDensity, batch_proposal, batch_target
from ._errors import ArgumentError, InputError, wrong_type
from ._scipy import from_object, starts_of


class _HasSupport(Protocol):
    def support(self) -> Any: ...


class _HasLogPdf(Protocol):
    def logpdf(self, x: Any, /) -> Any: ...


class _HasPdf(Protocol):
    def pdf(self, x: Any, /) -> Any: ...


Law = Union[str, LogDensity, _HasSupport, _HasLogPdf, _HasPdf]
Number = Union[float, str, None]
Let = Optional[Mapping[str, Union[str, ArrayLike]]]
Function = Union[str, Vectorised]
Functions = Union[Function, Iterable[Function], Mapping[str, Function], None]


def law_of(law: Any, name: str) -> Union[str, LogDensity]:
    known = law if isinstance(law, (str, LogDensity)) else from_object(law, name)
    if known is not None:
        return known
    if callable(law):
        raise ArgumentError(f"{name} is a function, which could be a density or its log\n"
                            "  write salvage.LogDensity(f) or salvage.Density(f)")
    raise wrong_type(name, law, "a formula, a frozen scipy.stats distribution or a LogDensity")


def formula_of(name: str, value: Any) -> _native.Formula:
    """From text, a number or a list of numbers."""
    text = value if isinstance(value, str) else repr(as_array(name, value).astype(float).tolist())
    return _native.Formula(text, name)


def definitions_of(let: Let) -> dict[str, _native.Formula]:
    if let is not None and not isinstance(let, Mapping):
        raise wrong_type("let=", let, 'a dict, as in {"t": "a + b*dose"}')
    return {str(key): formula_of("let=", value) for key, value in (let or {}).items()}


def named_functions(h: Functions) -> dict[str, Function]:
    if h is None:
        return {}
    if isinstance(h, Mapping):
        named = {str(name): function for name, function in h.items()}
    else:
        named = {}
        listed = h if isinstance(h, Iterable) and not isinstance(h, str) else [h]
        for place, function in enumerate(listed, 1):
            name = function if isinstance(function, str) else getattr(function, "__name__", "<")
            if not isinstance(function, str) and name.startswith("<"):
                name = f"h{place}"
            while named.get(name, function) != function:
                name += f"_{place}"
            named[name] = function
    for function in named.values():
        if not (isinstance(function, str) or callable(function)):
            raise wrong_type("an entry of h=", function, "a formula or a vectorised function")
    if not named:
        raise InputError("h= is empty\n  give at least one function, or leave it out")
    return named


def native_functions(named: dict[str, Function]) -> list[_native.Function]:
    return [_native.Function(name, formula_of("h=", h) if isinstance(h, str)
                             else batch_function(h, f"the function {name}"))
            for name, h in named.items()]


@dataclass(frozen=True, eq=False)
class Problem:
    """As the user has given it."""

    target: Law
    proposal: Optional[Law]
    data: Any
    let: Let
    starts: Optional[ArrayLike]
    bound: Number = None
    log_bound: Number = None

    def native(self, h: Sequence[_native.Function] = ()) -> _native.Problem:
        problem = _native.Problem()
        target = law_of(self.target, "the target")
        problem.target = (formula_of("target=", target) if isinstance(target, str)
                          else batch_target(target, "the target"))
        problem.starts = self._starts(target)
        texts = {"bound": self.bound, "log_bound": self.log_bound}
        proposal = None if self.proposal is None else law_of(self.proposal, "the proposal")
        if isinstance(proposal, LogDensity):
            problem.code_proposal = batch_proposal(proposal, "the proposal")
        else:
            texts["proposal"] = proposal
        for field, text in texts.items():
            if text is not None:
                setattr(problem, field, formula_of(f"{field}=", text))
        problem.let = definitions_of(self.let)
        if is_path(self.data):
            problem.data_file = os.fsencode(self.data)
        elif self.data is not None:
            _use_data(problem, list(h), self.data)
        return problem

    def _starts(self, target: Union[str, LogDensity]) -> list[list[float]]:
        if self.starts is None:
            is_converted = not isinstance(target, str) and target is not self.target
            return starts_of(self.target) if is_converted else []
        points = as_array("starts=", self.starts).astype(float)
        if points.ndim > 2:
            raise InputError(f"starts= has the shape {points.shape}\n  give a list of points")
        # A flat list is one point, unless the target is code in one dimension.
        is_on_a_line = isinstance(target, LogDensity) and target.dim in (None, 1) and all(
            np.size(np.array(limit, object)) == 1 for limit in (target.lower, target.upper))
        return [[float(x) for x in point]
                for point in (points.reshape(-1, 1) if is_on_a_line and points.ndim < 2
                              else np.atleast_2d(points))]


def _use_data(problem: _native.Problem, h: list[_native.Function], data: Any) -> None:
    columns = columns_of(data)
    if columns is None:
        raise wrong_type("data=", data, 'a DataFrame, or a dict as in {"y": y}')
    lone = [is_number(values) for _, values in columns]
    table = [(f"data=: {name}", [x] if is_number(x) else x) for name, x in columns]
    problem.use_data(h, [name for name, _ in columns], lambda k: as_column(*table[k]), lone)

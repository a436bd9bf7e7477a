"""What the verbs return. Each holds what the library has rendered, and shows it."""
import functools
import json
import math
from typing import Any, Callable, Generic, NamedTuple, Optional, TypeVar, Union, overload

from ._arguments import Floats
from ._errors import InputError
from ._native import Format

Render = Callable[[Format], str]
_Value = TypeVar("_Value")


def _known(value: Any) -> Any:
    return math.nan if value is None else value


class _Result:
    def __init__(self, render: Render) -> None:
        self._render: Optional[Render] = render
        self._texts: dict[str, str] = {}

    def _text(self, form: Format) -> str:
        if form.name not in self._texts and self._render is not None:
            self._texts[form.name] = self._render(form)
        return self._texts[form.name]

    def __getstate__(self) -> dict[str, Any]:
        for form in (Format.table, Format.json, Format.html):
            self._text(form)
        return {**vars(self), "_render": None}

    def __repr__(self) -> str:
        return self._text(Format.table).rstrip("\n")

    def _repr_html_(self) -> str:
        return self._text(Format.html)

    @functools.cached_property
    def _fields(self) -> dict[str, Any]:
        return self.to_dict()

    def to_dict(self) -> dict[str, Any]:
        """What the program prints with ``--format json``. What is unknown is None."""
        fields: dict[str, Any] = json.loads(self._text(Format.json))
        return fields


class _Field(Generic[_Value]):
    """An attribute that is the key of its name in `to_dict`."""

    def __init__(self, unknown: Any = math.nan) -> None:
        self._unknown = unknown

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, result: None, owner: type) -> "_Field[_Value]": ...

    @overload
    def __get__(self, result: _Result, owner: type) -> _Value: ...

    def __get__(self, result: Optional[_Result], owner: type) -> Any:
        if result is None:
            return self
        value = result._fields.get(self._name)
        return self._unknown if value is None else value


def _frame(rows: list[dict[str, Any]], columns: Optional[tuple[str, ...]] = None) -> Any:
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas() needs pandas: install it, or use to_dict()") from error
    return pandas.DataFrame(
        [{key: ";".join(value) if key == "flags" else _known(value) for key, value in row.items()}
         for row in rows], columns=columns)


class Bound(_Result):
    """The least M with f <= M g, or in `message` why there is none. What is unknown is NaN."""

    status = _Field[str]()
    message = _Field[str]()
    proposal = _Field[str]()
    parameters = _Field[dict[str, float]]()
    bound = _Field[float]()
    log_bound = _Field[float]()
    argmax = _Field[Union[float, list[float]]]()
    acceptance = _Field[float]()
    acceptance_is_exact = _Field[bool]()
    certified = _Field[bool]()

    def __repr__(self) -> str:
        table = super().__repr__()
        return table if self.status == "finite" else f"{table}\n{self.message}"

    def to_pandas(self) -> Any:
        """A DataFrame of one row."""
        return _frame([self.to_dict()])


class Estimate(NamedTuple):
    """One estimator on one function, with a 95% interval. What is unknown is NaN."""

    h: str
    estimator: str
    estimate: float
    se: float
    lower: float
    upper: float
    worth: float
    pareto_k: float
    flags: list[str]


class Quantile(NamedTuple):
    """The p-quantile of one function by one estimator, with a 95% interval."""

    h: str
    estimator: str
    p: float
    estimate: float
    lower: float
    upper: float


class Estimates(_Result):
    """What `estimate` or `recycle` gives. What is unknown is NaN.

    ``result[h, estimator]`` is an `Estimate`, and ``result[h]`` is that of the last estimator.
    """

    n = _Field[Optional[int]](None)
    proposals = _Field[int]()
    acceptance = _Field[float]()
    seed = _Field[Optional[int]](None)
    log_evidence = _Field[float]()
    log_evidence_se = _Field[float]()
    ess = _Field[float]()
    weights_pareto_k = _Field[float]()
    warnings = _Field[list[str]]()

    def __init__(self, render: Render, weights: Optional[dict[str, Floats]] = None) -> None:
        super().__init__(render)
        #: After ``recycle(..., weights=True)``: by estimator, the weight of each row.
        self.weights = weights or {}

    @property
    def estimates(self) -> list[Estimate]:
        return [Estimate(*(_known(row[key]) for key in Estimate._fields))
                for row in self._fields["estimates"]]

    @property
    def quantiles(self) -> list[Quantile]:
        return [Quantile(*(_known(row[key]) for key in Quantile._fields))
                for row in self._fields.get("quantiles", [])]

    def __iter__(self) -> Any:
        return iter(self.estimates)

    def __getitem__(self, key: Union[str, tuple[str, str]]) -> Estimate:
        for row in reversed(self.estimates):
            if key in (row.h, (row.h, row.estimator)):
                return row
        raise KeyError(f"{key!r} is not among {[row[:2] for row in self.estimates]}")

    def to_pandas(self, table: str = "estimates") -> Any:
        """A DataFrame of the "estimates" or of the "quantiles"."""
        columns = {"estimates": Estimate._fields, "quantiles": Quantile._fields}.get(table)
        if columns is None:
            raise InputError(f'there is no table {table!r}\n  give "estimates" or "quantiles"')
        return _frame(self._fields.get(table, []), columns)


class Study(_Result):
    """What `run` gives. `results` has a row for each cell, function and estimator."""

    title = _Field[str]()
    seed = _Field[int]()
    proposals = _Field[int]()
    results = _Field[list[dict[str, Any]]]()

    def to_pandas(self) -> Any:
        """A DataFrame of the rows of results.csv."""
        return _frame(self.results)

"""run."""
import os
from collections.abc import Iterable, Mapping
from typing import Any, Optional, Union

import numpy as np

from . import _native
from ._arguments import Path, as_array, columns_of, is_number, is_path, optional_count
from ._calls import Caller
from ._code import batch_function
from ._densities import batch_proposal
from ._errors import InputError, wrong_type
from ._problems import law_of, named_functions
from ._results import Study
from ._scipy import starts_of
from ._seeds import Seed, seed_of


def run(suite: Union[Path, Mapping[str, Any]], replications: Optional[float] = None,
        out: Optional[Path] = None, seed: Seed = None, *, precision: Optional[float] = None,
        rng: Seed = None, random_state: Seed = None, threads: Optional[int] = None,
        progress: bool = True) -> Study:
    """Run a study, which compares estimators over many replications.

    Parameters
    ----------
    suite : str, path or dict
        The name of a predefined suite, a TOML file, or a suite's keys, with a list of dicts under
        ``"experiment"``. The keys of a lone experiment may stand at the top. Its target, proposal,
        h and data are as for `estimate`.
    replications : int, optional
        For each cell, in place of the suite's number. With `precision`, the cap.
    out : path, optional
        A folder to save the run in. After an interruption the same call goes on from there. A study
        with callables can have none.
    seed, rng, random_state : int or numpy.random.Generator, optional
        By default the suite's seed or the folder's, and otherwise as for `sample`.
    precision : float, optional
        Run each cell until the standard error of its mse is this share of it.

    Examples
    --------
    >>> import salvage
    >>> study = salvage.run({"target": "student_t(3)", "proposal": "cauchy(0, 1)", "n": 10,
    ...                      "h": ["x > 2"]}, replications=1000, seed=1)
    >>> [(row["estimator"], row["reduction"] > 10) for row in study.results[1:]]
    [('rb', True)]
    """
    if isinstance(suite, Mapping):
        source = _native.SuiteSource(_plain(suite, ""))
    elif is_path(suite):
        source = _native.SuiteSource(os.fsencode(suite))
    else:
        raise wrong_type("the suite", suite, "a name, a path or a dict")
    if out is not None and not is_path(out):
        raise wrong_type("out=", out, "the path of a folder")
    if precision is not None and not is_number(precision):
        raise wrong_type("precision=", precision, "a share, such as 0.01")
    with Caller(threads, progress) as caller:
        return Study(_native.run(
            source, seed_of(seed=seed, rng=rng, random_state=random_state),
            optional_count("replications=", replications), precision,
            None if out is None else os.fsencode(out), caller).render)


def _plain(value: Any, key: str) -> Any:
    """Of the types that the native module takes."""
    if isinstance(value, (_native.BatchFunction, _native.BatchProposal)):
        return value
    if isinstance(value, Mapping):
        entries = _experiment(value) if key in ("", "experiment", "experiments") else value
        return {str(name): _plain(item, str(name))
                for name, item in entries.items() if item is not None}
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if is_path(value):
        return os.fspath(value)
    if is_number(value):  # a double cannot hold every seed
        return str(value) if key == "seed" and value > 2**53 else float(value)
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        return [_plain(item, key) for item in value]
    raise wrong_type(f"the suite's {key}", value, "text, a number, a list or a dict")


def _experiment(given: Mapping[str, Any]) -> dict[str, Any]:
    keys = {name: value for name, value in given.items() if value is not None}
    for role in keys.keys() & {"target", "proposal"}:
        law = law_of(keys[role], f"the {role}")
        keys[role] = law if isinstance(law, str) else batch_proposal(law, f"the {role}")
        if role == "target" and not isinstance(law, str) and law is not given[role]:
            keys.setdefault("starts", starts_of(given[role]) or None)
    if "h" in keys:
        keys["h"] = {name: h if isinstance(h, str) else batch_function(h, f"the function {name}")
                     for name, h in named_functions(keys["h"]).items()}
    if (columns := columns_of(keys.get("data"))) is not None:
        keys["data"] = _numeric(columns)
    return keys


def _numeric(columns: list[tuple[str, Any]]) -> dict[str, Any]:
    """A table may have columns of text beside its data."""
    data = {}
    for name, column in columns:
        try:
            data[name] = as_array(name, column).astype(float).tolist()
        except InputError:
            if isinstance(column, (str, list)):
                data[name] = column
    return data

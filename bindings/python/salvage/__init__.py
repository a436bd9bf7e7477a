"""Accept-reject Monte Carlo that recycles its rejected draws.

Draw from any density with `sample` or a `Sampler`, get means with standard errors from `estimate`,
get more from your own sampler's rejected draws with `recycle`, and compare estimators with `run`.

>>> import salvage
>>> salvage.sample("density(exp(-x^4))", 1000, seed=1).shape
(1000,)
"""
from . import _native
from ._densities import Density, LogDensity
from ._errors import ArgumentError, Error, InputError, InvalidError, RunError, SalvageWarning
from ._recycle import recycle
from ._results import Bound, Estimate, Estimates, Quantile, Study
from ._sampler import Sampler
from ._studies import run
from ._verbs import bound, estimate, sample

__version__: str = _native.version
__all__ = ["ArgumentError", "Bound", "Density", "Error", "Estimate", "Estimates", "InputError",
           "InvalidError", "LogDensity", "Quantile", "RunError", "SalvageWarning", "Sampler",
           "Study", "bound", "estimate", "recycle", "run", "sample"]

for _name in __all__:
    globals()[_name].__module__ = __name__

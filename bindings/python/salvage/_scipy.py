"""A distribution of scipy.stats as a formula, whose bound is proved, or failing that as code.

SciPy is never imported here: whoever has one of its distributions has done that.
"""
import sys
from typing import Any, Callable, Optional, Union

import numpy as np

from ._densities import Density, LogDensity
from ._errors import InputError

# By SciPy's name, of its shapes, loc and scale. Those with no loc or no scale are listed apart.
_FAMILIES = {
    "norm": "normal({loc}, {scale})",
    "t": "student_t({df}, {loc}, {scale})",
    "cauchy": "cauchy({loc}, {scale})",
    "laplace": "laplace({loc}, {scale})",
    "logistic": "logistic({loc}, {scale})",
    "gumbel_r": "gumbel({loc}, {scale})",
    "expon": "exponential(scale={scale}, loc={loc})",
    "uniform": "uniform({loc}, {upper})",
    "triang": "triangular({loc}, {loc} + {c}*{scale}, {upper})",
    "truncnorm": "truncated(normal({loc}, {scale}), lower={lower}, upper={upper})",
    "randint": "discrete_uniform({lower}, {upper})",
    "vonmises": "density(exp({kappa}*cos((x - {loc})/{scale}))/(2*pi*{scale}*i0({kappa})), "
                "lower={loc} - pi*{scale}, upper={loc} + pi*{scale})",
}
_FROM_ZERO = {
    "gamma": "gamma({a}, scale={scale})",
    "invgamma": "inverse_gamma({a}, scale={scale})",
    "invgauss": "inverse_gaussian({mu}*{scale}, {scale})",
    "lognorm": "lognormal(log({scale}), {s})",
    "weibull_min": "weibull({c}, {scale})",
    "pareto": "pareto({b}, {scale})",
    "rayleigh": "rayleigh({scale})",
}
_STANDARD = {
    "beta": "beta({a}, {b})",
    "chi2": "chi_squared({df})",
    "f": "f({dfn}, {dfd})",
    "vonmises": "von_mises(0, {kappa})",
    "poisson": "poisson({mu})",
    "binom": "binomial({n}, {p})",
    "bernoulli": "binomial(1, {p})",
    "nbinom": "negative_binomial({n}, {p})",
    "hypergeom": "hypergeometric({n}, {M} - {n}, {N})",
    "zipf": "zipf({a})",
}
_IN_FORMULAS = {*_FROM_ZERO, *_STANDARD, "halfnorm", "halfcauchy", "geom"}

# A law on the integers that has no formula is listed, down to tails of this mass.
_TAIL, _MOST_LISTED = 1e-14, 4000


def from_object(law: Any, name: str) -> Union[str, LogDensity, None]:
    """None if it is no distribution."""
    stats = sys.modules.get("scipy.stats")
    if stats is not None:
        generic = (stats.rv_continuous, stats.rv_discrete)
        if isinstance(law, generic):
            if law.numargs:
                raise InputError(f"{name} is {law.name} without its parameters\n"
                                 f"  freeze it, as in scipy.stats.{law.name}({law.shapes})")
            law = law()
        if isinstance(getattr(law, "dist", None), generic):
            return _univariate(law, name, stats)
        if isinstance(law, stats.gaussian_kde):
            return LogDensity(_Transposed(law.logpdf), law.d, log_integral=0)
        if type(law).__name__ == "multivariate_normal_frozen":
            return f"mvnormal({_list(law.mean)}, {_list(law.cov)})"
        if type(law).__name__ == "multivariate_t_frozen":
            return f"mvt({_list(law.df)}, {_list(law.loc)}, {_list(law.shape)})"
        if type(law).__module__ == "scipy.stats._multivariate":
            kind = type(law).__name__.removesuffix("_frozen").removesuffix("_gen")
            raise InputError(f"{name} is SciPy's {kind}, but of its multivariate laws only a "
                             "frozen normal or t can serve\n  write its density as a formula, or "
                             "as a salvage.LogDensity of its free coordinates")
    return _by_its_methods(law)


def starts_of(law: Any) -> list[list[float]]:
    """Where a search should begin, as a narrow law may be far from 0."""
    if hasattr(law, "dataset"):
        return [[float(x) for x in point] for point in law.dataset.T[:100]]
    median = _method(law, "median", "mode")
    return [] if median is None else [[float(x) for x in np.ravel(median())]]


class _Transposed:
    def __init__(self, function: Callable[[Any], Any]) -> None:
        self.function = function

    def __call__(self, points: Any) -> Any:
        return self.function(points.T)


def _list(values: Any) -> str:
    return repr(np.asarray(values, float).tolist())


def _method(law: Any, *names: str) -> Optional[Callable[..., Any]]:
    return next(filter(callable, (getattr(law, name, None) for name in names)), None)


def _by_its_methods(law: Any, log_integral: Optional[float] = None) -> Optional[LogDensity]:
    """As scipy.stats.sampling reads one."""
    support = _method(law, "support")
    lower, upper = (None, None) if support is None else support()
    for kind, method in ((LogDensity, "logpdf"), (Density, "pdf")):
        if (f := _method(law, method)) is not None:
            return kind(f, getattr(law, "dim", None), lower, upper, log_integral,
                        _method(law, "ppf", "icdf"))
    return None


def _univariate(law: Any, name: str, stats: Any) -> Union[str, LogDensity, None]:
    family = law.dist.name
    is_discrete = isinstance(law.dist, stats.rv_discrete)
    keys = [*(law.dist.shapes or "").replace(",", " ").split(), "loc", "scale"]
    given = {"loc": 0, "scale": 1, **dict(zip(keys, law.args)), **law.kwds}
    if any(np.size(value) != 1 for value in given.values()):
        raise InputError(f"{name} has parameters that are arrays\n  give one distribution")
    values = {key: float(np.ravel(value)[0]) for key, value in given.items()}
    lower, upper = (float(np.ravel(end)[0]) for end in law.support())
    if np.isnan(lower + values["loc"]):
        raise InputError(f"{name} has parameters that SciPy does not allow: {values}")
    if law.dist.__class__ is getattr(stats, family, None).__class__:
        texts = {key: repr(value) if value >= 0 else f"({value!r})"
                 for key, value in {**values, "lower": lower, "upper": upper}.items()}
        forms = {**_FAMILIES, **(_FROM_ZERO if values["loc"] == 0 else {}),
                 **(_STANDARD if (values["loc"], values["scale"]) == (0, 1) else {})}
        if family in forms:
            return forms[family].format(**texts)
        if family in _IN_FORMULAS:
            kind, method, used = ("mass", "pmf", keys[:-1]) if is_discrete else (
                "density", "pdf", keys)
            return (f"{kind}(stats.{family}.{method}(x, {', '.join(texts[key] for key in used)}), "
                    f"lower={lower!r}, upper={upper!r})")
    return _listed(law, name) if is_discrete else _by_its_methods(law, log_integral=0)


def _listed(law: Any, name: str) -> str:
    points = law.median() + np.arange(-_MOST_LISTED, _MOST_LISTED + 1.0)
    masses = law.pmf(points)
    kept = np.flatnonzero((np.cumsum(masses) > _TAIL) & (np.cumsum(masses[::-1])[::-1] > _TAIL))
    if not (0 < len(kept) <= _MOST_LISTED and abs(masses.sum() - 1) < 1e-9 and points[0] % 1 == 0):
        raise InputError(f"{name} does not lie on {_MOST_LISTED:,} neighbouring integers or fewer\n"
                         '  write it as a formula, as in "mass(1/x^3, lower=1)"')
    return f"categorical({_list(masses[kept])}, start={points[kept[0]]:.0f})"

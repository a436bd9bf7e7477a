"""The studies that the benchmark gives to salvage, as the keys of an experiment."""
from typing import Optional

import numpy as np

Keys = dict[str, object]

SIZES = [10, 25, 50, 75]
HEADLINE: Keys = {"target": "student_t(3)", "proposal": "cauchy(0, 1)", "n": SIZES,
                  "h": ["x", "x^2", "x >= 1.96"], "estimators": ["ar", "iar"]}
# Per n. The squared errors for x have no finite variance, and those for x^2 no finite mean.
HEADLINE_TOLERANCES: list[Optional[float]] = [0.2, 0.2, None, None, 0.04, 0.04]


def gamma(a: float) -> Keys:
    return {"target": f"gamma({a}, rate={2 * a})", "proposal": "gamma(2, rate=4)", "n": [10, 50],
            "h": ["x", "x > 0.7"], "estimators": ["ar", "iar"]}


OBSERVATIONS = [float(y) for y in np.random.default_rng(1).standard_normal(100).round(4)]
POSTERIOR_PROPOSAL = (0.0, 0.15)


def posterior(log_likelihood: str) -> Keys:
    return {"target": f"log_density(sum({log_likelihood}))", "data": {"y": OBSERVATIONS},
            "proposal": f"cauchy{POSTERIOR_PROPOSAL}", "n": [50], "h": ["x"],
            "estimators": ["ar", "iar"]}


LONG_POSTERIORS = {
    "normal": "log_density(-sum((y - x)^2)/2)",
    "Student": "log_density(-2.5*sum(log(1 + (y - x)^2/4)))",
    "logistic": "log_density(sum(b*x*t - log(1 + exp(x*t))))",
    "logistic, from dbinom": "log_density(sum(dbinom(b, 1, plogis(x*t), log=TRUE)))"}
TABLES = {"tabulated": "tabulated(row, count)", "histogram": "histogram(row, row + 1, count)",
          "interp": "density(x*interp(x, row, count), lower=0, upper=1e5)"}


def write_long_data(path: str, rows: int) -> str:
    rng = np.random.default_rng(1)
    t = rng.standard_normal(rows)
    columns = {"y": 3 + rng.standard_t(4, rows), "t": t,
               "b": rng.random(rows) < 1 / (1 + np.exp(-0.7 * t)), "row": np.arange(rows),
               "count": rng.poisson(1000 * np.exp(-5 * np.arange(rows) / rows))}
    np.savetxt(path, np.column_stack(list(columns.values())), fmt="%.7g", delimiter=",",
               header=",".join(columns), comments="")
    return path

"""Each function against NumPy and SciPy, and within its own enclosure, on every SIMD path."""
import numpy as np
import pytest
from scipy import special

from driver import evaluated, simd_paths

COUNT = 400


def wide(rng):
    return rng.choice([-1, 1], COUNT) * 10 ** rng.uniform(-12, 12, COUNT)


def vast(rng):
    return rng.choice([-1, 1], COUNT) * 10 ** rng.uniform(-290, 290, COUNT)


def line(rng):
    return np.concatenate([[0, 1, -1, 0.5, 2.5, -1.5], rng.uniform(-30, 30, COUNT - 6)])


def unit(rng):
    return np.append(rng.uniform(-1, 1, COUNT // 2), 1 - 10 ** rng.uniform(-15, -1, COUNT // 2))


def positive(low, high):
    return lambda rng: 10 ** rng.uniform(low, high, COUNT)


def whole(low, high):
    return lambda rng: rng.integers(low, high, COUNT).astype(float)


def log_i(order, x):
    return np.log(special.ive(order, x)) + x


def log_k(order, x):
    return np.log(special.kve(order, x)) - x


# The formula, its oracle, its arguments, and its error: relative, and absolute where it has zeros.
FUNCTIONS = [
    ("sinh(x)", np.sinh, [lambda rng: np.append(wide(rng) % 710, [-709.9, 710.2])], 1e-15, 0),
    ("asin(x)", np.arcsin, [unit], 1e-15, 0),
    ("np.arccos(x)", np.arccos, [unit], 1e-15, 0),
    ("atan2(x1, x2)", np.arctan2, [line, lambda rng: line(rng)[::-1]], 1e-15, 0),
    ("np.arctan2(x1, x2)", np.arctan2, [wide, wide], 1e-15, 0),
    ("asinh(x)", np.arcsinh, [vast], 1e-15, 0),
    ("acosh(x)", np.arccosh, [lambda rng: 1 + abs(vast(rng))], 1e-15, 0),
    ("atanh(x)", np.arctanh, [unit], 1e-15, 0),
    ("cbrt(x)", np.cbrt, [vast], 1e-15, 0),
    ("hypot(x1, x2)", np.hypot, [vast, vast], 1e-15, 0),
    ("sign(x)", np.sign, [line], 0, 0),
    ("round(x)", np.round, [line], 0, 0),
    ("np.round(x, 2)", lambda x: np.round(x, 2), [line], 0, 0),
    ("np.round(x, decimals=-1)", lambda x: np.round(x, -1), [line], 0, 0),
    ("std::round(x)", lambda x: np.sign(x) * np.floor(abs(x) + 0.5), [line], 0, 0),
    ("Math.round(x)", lambda x: np.floor(x + 0.5), [line], 0, 0),
    ("trunc(x)", np.trunc, [line], 0, 0),
    ("mod(x1, x2)", np.mod, [wide, wide], 0, 0),
    ("x1 %% x2", np.mod, [whole(-50, 50), whole(1, 9)], 0, 0),
    ("abs(x) % 0.1", lambda x: abs(x) % 0.1, [line], 0, 0),
    ("fmod(x1, x2)", np.fmod, [wide, wide], 0, 0),
    ("expit(x)", special.expit, [lambda rng: 20 * line(rng)], 1e-15, 0),
    ("log_expit(x)", special.log_expit, [lambda rng: 20 * line(rng)], 1e-15, 0),
    ("logit(x)", special.logit, [lambda rng: abs(unit(rng))], 1e-15, 1e-15),
    ("softplus(x)", lambda x: np.logaddexp(0, x), [wide], 1e-15, 0),
    ("np.logaddexp(x1, x2)", np.logaddexp, [line, wide], 1e-15, 1e-15),
    ("xlogy(x1, x2)", special.xlogy, [whole(0, 3), whole(0, 3)], 1e-15, 0),
    ("np.clip(x, -1, 2)", lambda x: np.clip(x, -1, 2), [line], 0, 0),
    ("np.sinc(x)", np.sinc, [line], 1e-15, 1e-15),
    ("beta(x1, x2)", special.beta, [positive(-3, 2), positive(-3, 2)], 1e-12, 0),
    ("lbeta(x1, x2)", special.betaln, [positive(-9, 2), positive(-9, 2)], 1e-13, 2e-13),
    ("lbeta(x, 2)", lambda x: -np.log(x) - np.log1p(x), [positive(-99, 99)], 1e-14, 1e-13),
    ("choose(x1, x2)", np.vectorize(lambda n, k: special.comb(int(n), int(k), exact=True), "d"),
     [whole(0, 44), whole(-2, 46)], 0, 0),
    ("special.binom(x1, x2)", special.binom, [positive(1, 2.5), positive(-2, 1)], 1e-12, 0),
    ("lchoose(x, 3)", lambda n: np.log(n * (n - 1) * (n - 2) / 6), [whole(5, 10**15)], 1e-14, 0),
    ("digamma(x)", special.digamma, [lambda rng: line(rng) + 0.01], 1e-13, 1e-13),
    ("psi(x)", special.digamma, [positive(-99, 99)], 1e-14, 1e-15),
    ("zeta(x)", special.zeta, [lambda rng: 1 + positive(-9, 2)(rng)], 1e-14, 0),
    ("i0(x)", special.i0, [lambda rng: 20 * line(rng)], 1e-12, 0),
    ("scipy.special.i1(x)", special.i1, [line], 1e-13, 0),
    ("i0e(x)", special.i0e, [wide], 1e-13, 0),
    ("i1e(x)", special.i1e, [wide], 1e-13, 0),
    ("k0(x)", special.k0, [positive(-99, 2.7)], 1e-12, 0),
    ("k1(x)", special.k1, [positive(-99, 2.7)], 1e-12, 0),
    ("k0e(x)", special.k0e, [positive(-9, 99)], 1e-12, 0),
    ("k1e(x)", special.k1e, [positive(-9, 99)], 1e-12, 0),
    ("j0(x)", special.j0, [line], 1e-14, 1e-15),
    ("TMath::BesselJ1(x)", special.j1, [line], 1e-14, 1e-15),
    ("iv(x1, x2)", special.iv, [positive(-3, 1.7), positive(-2, 2.5)], 1e-12, 0),
    ("iv(x1, x2)", special.iv, [whole(-9, 9), line], 1e-12, 0),
    ("iv(-0.7, x)", lambda x: special.iv(-0.7, x), [positive(-9, 2)], 1e-12, 0),
    ("besselI(x, 2.5, TRUE)", lambda x: special.ive(2.5, x), [positive(-9, 8)], 1e-12, 0),
    ("kv(x1, x2)", special.kv, [line, positive(-2, 2.5)], 1e-12, 0),
    ("besselK(x, 2/3)", lambda x: special.kv(2 / 3, x), [positive(-99, 2.7)], 1e-12, 0),
    ("besselk(2/3, x)", lambda x: special.kv(2 / 3, x), [positive(-9, 2)], 1e-12, 0),
    ("jv(x1, x2)", special.jv, [positive(-3, 2), positive(-1, 3)], 1e-11, 1e-13),
    ("jn(x1, x2)", special.jv, [whole(-9, 9), line], 1e-12, 1e-14),
    ("besselJ(x, -2.3)", lambda x: special.jv(-2.3, x), [positive(-3, 3)], 1e-12, 1e-13),
    ("ndtr(x)", special.ndtr, [line], 1e-12, 0),
    ("log_ndtr(x)", special.log_ndtr, [wide], 1e-14, 1e-15),
    ("interp(x, [-3, 0, 0.5, 20], [1, -2, -2, 7])",
     lambda x: np.interp(x, [-3, 0, 0.5, 20], [1, -2, -2, 7]), [line], 1e-15, 2e-15),
]

# Where the value is no double: the formula, the log of its size, and its arguments.
LOGARITHMS = [
    ("sinh(x)", lambda x: x - np.log(2) + np.log(-np.expm1(-2 * x)), [positive(-9, 99)]),
    ("i0(x)", lambda x: np.log(special.i0e(x)) + x, [positive(0, 99)]),
    ("i0(1e6)*x", lambda x: np.log(special.i0e(1e6) * x) + 1e6, [positive(0, 1)]),
    ("iv(x1, x2)", log_i, [positive(-1, 3), positive(3, 8)]),
    ("iv(400, x)", lambda x: 400 * np.log(x / 2) - special.gammaln(401)
     + np.log(special.hyp0f1(401, x * x / 4)), [positive(-99, 2)]),
    ("kv(x1, x2)", log_k, [positive(-1, 3), positive(3, 8)]),
    ("kv(40.5, x)", lambda x: special.gammaln(40.5) + 39.5 * np.log(2) - 40.5 * np.log(x),
     [positive(-99, -8)]),
    ("kv(x1, x2)", lambda v, x: special.gammaln(v) + (v - 1) * np.log(2) - v * np.log(x),
     [positive(0.5, 6), positive(-99, -8)]),
    ("beta(x, x)", lambda x: np.log(2 * np.sqrt(np.pi / x)) - x * np.log(4), [positive(13, 99)]),
    ("beta(1e15, 3)*x", lambda x: np.log(2e-45 * x), [positive(0, 1)]),
    ("choose(2*x, x)", lambda x: x * np.log(4) - np.log(np.pi * x) / 2, [whole(10**13, 10**15)]),
    ("expit(x)", special.log_expit, [wide]),
    ("softplus(-x)", lambda x: -x, [positive(2, 99)]),
    ("x/gamma(500)", lambda x: np.log(x) - special.gammaln(500), [positive(0, 1)]),
]


def drawn(arguments):
    rng = np.random.default_rng(14)
    return [argument(rng) for argument in arguments]


@pytest.mark.parametrize("formula, oracle, arguments, relative, absolute", FUNCTIONS,
                         ids=[entry[0] for entry in FUNCTIONS])
def test_value(formula, oracle, arguments, relative, absolute):
    columns = drawn(arguments)
    found = [np.array(evaluated(formula, list(zip(*columns)), {"SALVAGE_SIMD": path}))
             for path in simd_paths()]
    assert all(other.tobytes() == found[0].tobytes() for other in found)
    value, _, lower, upper = found[0].T
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(value, oracle(*columns), rtol=relative, atol=absolute + 1e-300)
    assert np.all((lower <= value) & (value <= upper))
    finite = np.isfinite(value)
    assert np.median((upper - lower)[finite] / (1 + abs(value[finite]))) < 1e-10


@pytest.mark.parametrize("formula, oracle, arguments", LOGARITHMS,
                         ids=[entry[0] for entry in LOGARITHMS])
def test_logarithm(formula, oracle, arguments):
    columns = drawn(arguments)
    logarithm = np.array(evaluated(formula, list(zip(*columns))))[:, 1]
    np.testing.assert_allclose(logarithm, oracle(*columns), rtol=1e-13, atol=1e-11)

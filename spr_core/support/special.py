"""Special functions from `math` and NumPy alone, so that the solver and the pictures need no SciPy.

Each is tested against its namesake in `scipy.special`.
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np
from numpy.typing import ArrayLike

from spr_core.support.arrays import Floats

LOG_SQRT_2PI = math.log(2 * math.pi) / 2
_LOG_FACTORIALS = np.array([math.log(math.factorial(n)) for n in range(64)])
_STIRLING = (1 / 1188, -1 / 1680, 1 / 1260, -1 / 360, 1 / 12)  # in powers of 1/n², highest first
_FAR_TAIL = -30.0  # erfc underflows not far beyond


def _each(function: Callable[[float], float], values: Floats) -> Floats:
    found = np.fromiter(map(function, values.ravel().tolist()), np.float64, values.size)
    return found.reshape(values.shape)


def expit(x: ArrayLike) -> Floats:
    """Return 1/(1 + e⁻ˣ), the chance whose log-odds are x."""
    with np.errstate(over="ignore"):
        return np.asarray(1 / (1 + np.exp(-np.asarray(x, dtype=float))))


def xlogy(x: ArrayLike, y: ArrayLike) -> Floats:
    """Return x·log y, which is 0 where x is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(x, 0), 0.0, np.multiply(x, np.log(y)))


def xlog1py(x: ArrayLike, y: ArrayLike) -> Floats:
    """Return x·log(1 + y), which is 0 where x is."""
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(x, 0), 0.0, np.multiply(x, np.log1p(y)))


def stirling_rest(n: Floats) -> Floats:
    """Return log n! − log(√(2πn)·(n/e)ⁿ), for whole n of at least 1."""
    small = np.minimum(n, 15)
    exact = _LOG_FACTORIALS[small.astype(np.intp)] - (small + 0.5) * np.log(small) + small
    return np.where(n < 15, exact - LOG_SQRT_2PI, np.polyval(_STIRLING, 1 / (n * n)) / n)


def log_factorial(n: ArrayLike) -> Floats:
    """Return log n! for whole n. It is infinite below 0, where 1/n! is 0."""
    whole = np.asarray(n)
    last = len(_LOG_FACTORIALS) - 1
    logs = np.asarray(_LOG_FACTORIALS[whole.clip(0, last).astype(np.intp)])
    if (large := whole > last).any():
        x = whole[large] + 1.0
        rest = ((_STIRLING[2] / (x * x) + _STIRLING[3]) / (x * x) + _STIRLING[4]) / x
        logs[large] = (x - 0.5) * np.log(x) - x + LOG_SQRT_2PI + rest
    logs[whole < 0] = np.inf
    return logs


def ndtr(z: ArrayLike) -> Floats:
    """Return the standard normal CDF."""
    return _each(math.erfc, np.asarray(z, dtype=float) * -math.sqrt(0.5)) / 2


def log_ndtr(z: Floats) -> Floats:
    """Return the log of the standard normal CDF, however far out."""
    tail = ndtr(-np.abs(z).clip(max=-_FAR_TAIL))
    logs = np.where(z > 0, np.log1p(-tail), np.log(tail))
    far = z[z < _FAR_TAIL]
    series = np.polyval([-135135, 10395, -945, 105, -15, 3, -1, 0], 1 / (far * far))
    logs[z < _FAR_TAIL] = np.log1p(series) - far * far / 2 - np.log(-far) - LOG_SQRT_2PI
    return logs


def ndtri(chance: ArrayLike) -> Floats:
    """Return the standard normal quantile of chances strictly between 0 and 1."""
    return _each(NormalDist().inv_cdf, np.asarray(chance, dtype=float))


def i0e(x: float) -> float:
    """Return e⁻ˣ·I₀(x), the scaled Bessel function, for x of at least 0."""
    if x < 700:
        return float(np.i0(x)) * math.exp(-x)
    series = np.polyval([3675 / 32768, 75 / 1024, 9 / 128, 1 / 8, 1], 1 / x)
    return float(series) / math.sqrt(2 * math.pi * x)

"""The regularised incomplete beta function at whole parameters, which is a binomial's tail.

SciPy's is used where it is installed, since it is several times faster. Elsewhere, as in a browser,
the beta density is integrated here. A series would need about √n terms, and this rule takes the
same few at any n.
"""

import math
from fractions import Fraction
from functools import cache
from importlib import import_module
from types import ModuleType

import numpy as np

from spr_core.support.arrays import Floats
from spr_core.support.special import LOG_SQRT_2PI, stirling_rest

# The double-exponential rule for a function that falls from 0 to ∞ (Takahasi and Mori).
_STEP = 1 / 16
_GRID = np.arange(-58, 72) * _STEP
_NODES = np.exp(_GRID - np.exp(-_GRID))
_WEIGHTS = _STEP * _NODES * (1 + np.exp(-_GRID))
_SERIES = [1 / power for power in range(19, 1, -2)]
_BATCH = 2_000


@cache
def _scipy() -> ModuleType | None:
    try:
        return import_module("scipy.special")
    except ImportError:
        return None


def incomplete_beta(a: Floats, b: Floats, chance: float, rest: float) -> Floats:
    """Return I(a, b) at `chance`, for whole a and b from 1. `rest` is 1 − chance, in full."""
    if (special := _scipy()) is None:
        return by_quadrature(a, b, chance, rest)
    found = special.betainc(a, b, chance) if chance <= rest else special.betaincc(b, a, rest)
    return np.asarray(found)


def by_quadrature(a: Floats, b: Floats, chance: float, rest: float) -> Floats:
    """Do the work of `incomplete_beta` with NumPy alone."""
    a, b = np.broadcast_arrays(a, b)
    if min(chance, rest) < 1e-300:
        return np.full(a.shape, float(chance > rest))
    parts = (np.array_split(side.ravel(), side.size // _BATCH + 1) for side in (a, b))
    with np.errstate(over="ignore"):
        found = [_integral(x, y, chance, rest) for x, y in zip(*parts, strict=True)]
    return np.concatenate(found).reshape(a.shape)


def _integral(a: Floats, b: Floats, chance: float, rest: float) -> Floats:
    """Integrate over the log-odds, from the given ones away from the peak: the smaller tail."""
    if chance > rest:
        a, b = b, a
    p, size = min(chance, rest), a + b
    excess = _excess(a, size, p)
    deviance = _deviance(a, size * p, excess) + _deviance(b, size * (1 - p), -excess)
    corrections = stirling_rest(size) - stirling_rest(a) - stirling_rest(b) - LOG_SQRT_2PI
    height = np.sqrt(a * b / size) * np.exp(corrections - deviance)
    width = 1 / (np.abs(excess) + np.sqrt(size * p * (1 - p)))
    shift = np.outer(np.where(excess > 0, -width, width), _NODES).clip(max=700)
    fall = size[:, None] * _curvature(shift, p) - excess[:, None] * shift
    tail = height * width * (np.exp(-fall) @ _WEIGHTS)
    return np.asarray(np.where((excess > 0) == (chance <= rest), tail, 1 - tail))


def _excess(count: Floats, size: Floats, chance: float) -> Floats:
    """Return count − size·chance, with no rounding before the subtraction."""
    exact = Fraction(chance)
    pairs = zip(count.tolist(), size.tolist(), strict=True)
    top, bottom = exact.numerator, exact.denominator
    return np.array([(int(k) * bottom - int(n) * top) / bottom for k, n in pairs])


def _deviance(count: Floats, mean: Floats, excess: Floats) -> Floats:
    """Return count·log(count/mean) − excess, by Loader's series where the two nearly cancel."""
    v = excess / (count + mean)
    near = excess * v + 2 * count * v**3 * np.polyval(_SERIES, v * v)
    return np.where(np.abs(v) < 0.15, near, count * np.log(count / mean) - excess)


def _curvature(shift: Floats, p: float) -> Floats:
    """Return log(1 − p + p·e^shift) − p·shift, as a sum of terms that do not cancel."""
    return np.log1p((1 - p) * _beyond_linear(-p * shift) + p * _beyond_linear((1 - p) * shift))


def _beyond_linear(x: Floats) -> Floats:
    """Return eˣ − 1 − x."""
    series = x * x * np.polyval([1 / math.factorial(n) for n in range(9, 1, -1)], x)
    return np.where(np.abs(x) < 0.05, series, np.expm1(x) - x)

"""Normalising, merging and prefix sums, with each running sum kept as two doubles.

e^ε reaches 5e21, so the mass of a block needs an absolute error near 1e-32.
"""

import math

import numpy as np

from spr_core.compiled.jit import compiled, inlined
from spr_core.support.arrays import Floats, Indices

# Ratios this close are one ratio that rounding has split, as with 0.1/0.3 and 0.2/0.6.
TIE = 2.0**-50


@inlined
def _add(high: float, low: float, term: float) -> tuple[float, float]:
    """Add a term to the unevaluated sum high + low (Knuth's two-sum)."""
    total = high + term
    part = total - high
    low += (high - (total - part)) + (term - part)
    high = total + low
    return high, low - (high - total)


@inlined
def _product(a: float, b: float) -> tuple[float, float]:
    """Return a·b and its rounding error (Dekker's product)."""
    a_split, b_split = a * 134217729.0, b * 134217729.0
    a_high, b_high = a_split - (a_split - a), b_split - (b_split - b)
    a_low, b_low = a - a_high, b - b_high
    product = a * b
    return product, ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low


@compiled
def _rescale(weights: Floats) -> tuple[float, float]:
    """Return two powers of two that together bring the largest weight near 1, exactly."""
    largest = 0.0
    for weight in weights:
        largest = max(largest, weight)
    exponent = -math.frexp(largest)[1]
    return 2.0 ** (exponent // 2), 2.0 ** (exponent - exponent // 2)


@compiled
def normalise(weights0: Floats, weights1: Floats, rows: Floats, packed: Indices, mask: int) -> int:
    """Fill a row (P0, P1, P0 − P1, key) for each symbol, where the key is P0/P1 times a constant.

    The difference comes from the weights, not from the rounded probabilities, so it keeps its
    digits when the two are nearly equal. So does the ratio, so that equal ratios stay equal.

    Sorting values is many times faster than `argsort`, so `packed` gets each key's bits, with the
    symbol's index in place of those under `mask`. Symbols with no mass are left out of it.

    Returns:
        The number of symbols with mass.
    """
    size = len(weights0)
    first0, second0 = _rescale(weights0)
    first1, second1 = _rescale(weights1)
    total0 = rest0 = total1 = rest1 = 0.0
    for i in range(size):
        total0, rest0 = _add(total0, rest0, weights0[i] * first0 * second0)
        total1, rest1 = _add(total1, rest1, weights1[i] * first1 * second1)
    bits, count = rows.view(np.int64), 0
    for i in range(size):
        weight0, weight1 = weights0[i] * first0 * second0, weights1[i] * first1 * second1
        left, left_error = _product(weight0, total1)
        right, right_error = _product(weight1, total0)
        errors = (left_error - right_error) + (weight0 * rest1 - weight1 * rest0)
        rows[i, 0] = weight0 / total0
        rows[i, 1] = weight1 / total1
        rows[i, 2] = ((left - right) + errors) / (total0 * total1)
        rows[i, 3] = weight0 / weight1
        packed[count] = bits[i, 3] & ~mask | i
        count += weight0 + weight1 > 0
    return count


@compiled
def merge_ties(masses: Floats, starts: Indices, tilts: Floats, sums: Floats) -> int:
    """Merge sorted symbols of equal ratio into classes.

    Each cut gets a row of `sums`: running sums of P0, P1 and P0 − P1, each as two doubles. P1 is
    summed from the top, where it is small, so that it is most precise where a ratio needs it.
    `starts` gets where each class starts, and then the end; `tilts` gets each class's tilt.

    Returns:
        The number of classes.
    """
    size = len(masses)
    count, reach = 0, -1.0
    for i in range(size):
        if masses[i, 3] > reach:
            starts[count], reach = i, masses[i, 3] * (1 + TIE)
            count += 1
    starts[count] = size

    sums[0, 0] = sums[0, 1] = sums[0, 4] = sums[0, 5] = sums[count, 2] = sums[count, 3] = 0.0
    high0 = low0 = high1 = low1 = high_gap = low_gap = 0.0
    for j in range(count):
        mass0 = mass1 = gap = 0.0
        for i in range(starts[j], starts[j + 1]):
            mass0, mass1, gap = mass0 + masses[i, 0], mass1 + masses[i, 1], gap + masses[i, 2]
            high0, low0 = _add(high0, low0, masses[i, 0])
            high_gap, low_gap = _add(high_gap, low_gap, masses[i, 2])
        sums[j + 1, 0], sums[j + 1, 1] = high0, low0
        sums[j + 1, 4], sums[j + 1, 5] = high_gap, low_gap
        tilt = gap / min(mass0, mass1) if gap != 0 and count > 1 else 0.0
        tilts[j] = max(tilt, tilts[j - 1]) if j else tilt
    for j in range(count - 1, -1, -1):
        for i in range(starts[j], starts[j + 1]):
            high1, low1 = _add(high1, low1, -masses[i, 1])
        sums[j, 2], sums[j, 3] = high1, low1
    return count


@inlined
def block_column(
    sums: Floats, start: int, end: int, expm1_eps: float
) -> tuple[float, float, float]:
    """Return u = 1 + expm1_eps·P0, v = 1 + expm1_eps·P1 and u − v, for classes start to end − 1."""
    a, b = np.uintp(start), np.uintp(end)  # unsigned, so that Numba skips its wrap-around test
    u = 1 + expm1_eps * ((sums[b, 0] - sums[a, 0]) + (sums[b, 1] - sums[a, 1]))
    v = 1 + expm1_eps * ((sums[b, 2] - sums[a, 2]) + (sums[b, 3] - sums[a, 3]))
    return u, v, expm1_eps * ((sums[b, 4] - sums[a, 4]) + (sums[b, 5] - sums[a, 5]))

"""The exact fast search: find the price at which the kernel returns the optimum.

A partition is an array of cuts, from 0 to the number of classes. `expm1_eps` is e^ε − 1. The
method and its proof are in docs/mathematics.md.
"""

import math

import numpy as np

from spr_core.compiled.jit import compiled
from spr_core.compiled.kernel import best_at_price, clamped_score
from spr_core.compiled.scores import Score, output_score, tangent
from spr_core.compiled.sums import block_column
from spr_core.support.arrays import Floats, Indices

# A block must add more than this share of the total, so that rounding never buys one.
ROUNDING = 2.0**-51
_SETTLED = 1e-14
_COARSE_CUTS, _ZOOM = 24, 6


@compiled
def tilt_range(sums: Floats, tilts: Floats, expm1_eps: float) -> tuple[float, float, int, int]:
    """Return the least and greatest tilt of any block, and the first and last cut worth trying.

    Taking in one more class pushes an end block's tilt outward only while that class lies beyond
    it, so each scan stops at its extreme. No optimum cuts among the classes that it passed.
    """
    size = len(tilts)
    first, last = 0, size
    min_tilt = max_tilt = 0.0
    while first < size - 1 and tilts[first] <= min_tilt:
        first += 1
        u, _, gap = block_column(sums, 0, first, expm1_eps)
        min_tilt = min(min_tilt, gap / u)
    while last > 1 and tilts[last - 1] >= max_tilt:
        last -= 1
        _, v, gap = block_column(sums, last, size, expm1_eps)
        max_tilt = max(max_tilt, gap / v)
    # One cut to spare on each side covers a comparison that rounding has turned.
    return min_tilt, max_tilt, max(min(first, last) - 1, 1), min(max(first, last) + 1, size - 1)


@compiled
def _tangents(
    tilts: Floats, score: Score, min_tilt: float, max_tilt: float, first: int, last: int
) -> Floats:
    """Fill in the tangent of each class next to an allowed cut, clipped so that it is finite."""
    size = len(tilts)
    table = np.empty((size + 2, 3))
    table[0, 0], table[size + 1, 0] = -math.inf, math.inf
    for j in range(first - 1, last + 1):
        tilt = min(max(tilts[j], min_tilt), max_tilt)
        table[j + 1, 0] = tilt
        table[j + 1, 1], table[j + 1, 2] = tangent(score, tilt)
    return table


@compiled
def _clamped_total(
    sums: Floats, tangents: Floats, expm1_eps: float, score: Score, cuts: Indices
) -> float:
    total = lost = 0.0
    for i in range(len(cuts) - 1):  # Kahan's sum: slopes are differences of these totals
        term = clamped_score(sums, tangents, expm1_eps, score, cuts[i], cuts[i + 1]) - lost
        lost = ((total + term) - total) - term
        total += term
    return total


@compiled
def splice(few: Indices, many: Indices, blocks: int) -> Indices:
    """Join the head of `many` to the tail of `few`, so that there are exactly `blocks` blocks.

    If both are best at one price, so is the result (Aggarwal, Schieber and Tokuyama, 1994).
    """
    offset = blocks - (len(few) - 1)
    i = 0
    while many[i + offset + 1] > few[i + 1]:
        i += 1
    cuts = np.empty(blocks + 1, np.intp)
    for j in range(blocks + 1):
        cuts[j] = many[j] if j <= i + offset else few[j - offset]
    return cuts


@compiled
def _settle(
    sums: Floats,
    tangents: Floats,
    expm1_eps: float,
    score: Score,
    allowed: Indices,
    budget: int,
    start: Indices,
    hint: float,
) -> tuple[Indices, float]:
    """Return the best partition on the allowed cuts, and the price if the budget binds.

    `start` is within the budget, and `hint` is a guess at that price. Both affect speed alone.
    """

    def worth(total: float, cuts: Indices) -> float:
        return total / (expm1_eps + (len(cuts) - 1)) + ROUNDING * abs(total)

    few = many = np.zeros(2, np.intp)
    few[1] = allowed[-1]
    few_total = many_total = _clamped_total(sums, tangents, expm1_eps, score, few)
    kept = start
    floor = worth(_clamped_total(sums, tangents, expm1_eps, score, start), start)
    price = max(floor, hint)
    too_low, too_high, guesses = floor, math.inf, 8
    on_chord = slack = False
    while True:
        cuts = best_at_price(sums, tangents, expm1_eps, score, allowed, price)
        if on_chord and not len(few) < len(cuts) < len(many):
            cuts = splice(few, many, budget)
        blocks = len(cuts) - 1
        total = _clamped_total(sums, tangents, expm1_eps, score, cuts)
        value = worth(total, cuts)
        if blocks > budget:
            if slack:  # only a tie can bring blocks back as the price rises
                return kept, -math.inf
            many, many_total, too_low = cuts, total, price
        # A price that is too low by δ costs at most δ for each block.
        elif not (value - price) * blocks <= _SETTLED * abs(total) < math.inf:
            if not value < math.inf:
                raise FloatingPointError("A block's score is not finite.")
            # Dinkelbach's step. The price only rises from here, so the budget cannot bind.
            kept, floor, price = cuts, value, value
            slack, on_chord = True, False
            continue
        elif price == floor and not on_chord:
            return cuts, -math.inf
        elif blocks == budget:
            return cuts, price
        else:
            few, few_total, too_high = cuts, total, price

        # On smooth data the price falls as the cube of the block count, which finds the budget in
        # fewer rounds. The chord is what makes the search end on any data.
        guesses -= 1
        on_chord = False
        excess = blocks / budget
        guess = price * (excess * (excess * excess))
        if guesses > 0 and too_low < guess < too_high:
            price = guess
        elif len(many) == 2:
            price = floor
        else:
            price, on_chord = (many_total - few_total) / (len(many) - len(few)), True


@compiled
def _pull_in(cuts: Indices, first: int, last: int) -> Indices:
    """Move each inner cut into the range from first to last, and drop any that then coincide."""
    pulled = np.zeros(len(cuts), np.intp)
    count = 0
    for i in range(1, len(cuts)):
        cut = min(max(cuts[i], first), last) if i + 1 < len(cuts) else cuts[i]
        if cut > pulled[count]:
            count += 1
            pulled[count] = cut
    return pulled[: count + 1]


@compiled
def _near(cuts: Indices, radius: int, stride: int, first: int, last: int) -> Indices:
    """Return both ends, and every stride-th cut from first to last within radius of a given one."""
    by_radius = (2 * (radius // stride) + 1) * len(cuts)
    allowed = np.zeros(min(by_radius, (last - first) // stride + 2 * len(cuts)) + 2, np.intp)
    count = 1
    for i in range(len(cuts)):
        centre = min(max(cuts[i], first), last)
        stop = min(centre + radius, last)
        if i + 1 < len(cuts):
            stop = min(stop, max(cuts[i + 1] - 1, centre))
        steps = min(radius, centre - max(first, allowed[count - 1] + 1)) // stride
        for cut in range(centre - steps * stride, stop + 1, stride):
            allowed[count] = cut
            count += 1
    allowed[count] = cuts[-1]
    return allowed[: count + 1]


@compiled
def search(
    sums: Floats, tilts: Floats, expm1_eps: float, score: Score, budget: int, start: Indices
) -> tuple[Indices, float]:
    """Return the best partition into at most `budget` blocks, and Σ v·f(u/v)/(expm1_eps + blocks).

    It needs two classes or more, a budget of two or more, and any start within the budget.
    """
    size = len(tilts)
    min_tilt, max_tilt, first, last = tilt_range(sums, tilts, expm1_eps)
    tangents = _tangents(tilts, score, min_tilt, max_tilt, first, last)
    span = last - first + 1
    cuts, hint = _pull_in(start, first, last), -math.inf

    # Rehearse on few cuts, ever closer around the best so far. That finds the price cheaply, and
    # the last search, which is on every cut and is exact, then seldom needs a second pass.
    radius, stride = span, span // _COARSE_CUTS
    while stride >= 1 and span > 8 * _COARSE_CUTS:
        allowed = _near(cuts, radius, stride, first, last)
        if 2 * len(allowed) > span:
            break
        cuts, hint = _settle(sums, tangents, expm1_eps, score, allowed, budget, cuts, hint)
        if stride == 1:
            break
        radius, stride = 2 * stride, max(stride // _ZOOM, 1)
    allowed = np.arange(first - 1, last + 2)
    allowed[0], allowed[-1] = 0, size
    cuts, _ = _settle(sums, tangents, expm1_eps, score, allowed, budget, cuts, hint)

    total = 0.0
    for i in range(len(cuts) - 1):
        u, v, gap = block_column(sums, cuts[i], cuts[i + 1], expm1_eps)
        total += output_score(score, u, v, gap)
    return cuts, total / (expm1_eps + (len(cuts) - 1))

"""Chernoff information, and its certified optimum by branch and bound on the order α.

The bounds are derived in docs/mathematics.md, “Chernoff information”.
"""

import heapq
import math
from dataclasses import dataclass

import numpy as np

from spr_core.compiled.scores import ScoreKind, make_score
from spr_core.compiled.search import search, tilt_range
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.objectives.divergences import Divergence, Optimum, Renyi, SmoothDivergence
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError

GAP = 1e-9  # the search ends when no order can beat the best value by more than this share
_CURVATURE = 0.65
_PATIENCE = 30  # searches after which the optimum is taken to be flat in α


def _best_order(masses: Masses) -> float:
    """Find the α at which Σ M0^α·M1^(1−α) is least, by Newton's method within a bracket."""
    shared = (masses.first > 0) & (masses.second > 0)
    u, v, gap = (part[shared] for part in masses)
    with np.errstate(all="ignore"):
        ratios = np.where(np.abs(gap) < v / 2, np.log1p(gap / v), np.log(u) - np.log(v))
    # For a close pair the slope is a small difference of sums, which is taken on paper instead.
    close = np.abs(masses.gap).sum() < 0.1 and ratios.max(initial=0) < 600
    drift = SmoothDivergence(ScoreKind.REVERSE_KL).measure(Masses(u, v, gap))
    drift += masses.gap[~shared].sum()
    low, order, high = 0.0, 0.5, 1.0
    while high - low > 1e-13 and len(ratios):
        exponents = np.log(v) + order * ratios
        weights = np.exp(exponents - exponents.max())
        weights /= weights.sum()
        slope = float(
            (v * ratios) @ np.expm1(order * ratios) - drift if close else weights @ ratios
        )
        low, high = (low, order) if slope > 0 else (order, high)
        step = slope / max(float(weights @ (ratios - slope) ** 2), 1e-300)
        if abs(step) < 1e-8:
            break
        order = order - step if low < order - step < high else (low + high) / 2
    return order


def _upper_bound(a: float, at_a: float, b: float, at_b: float, width: float) -> tuple[float, float]:
    """Bound the optimum over the orders from a to b. Return that, and an order to try next."""
    cone = min(at_a * b / a if a else math.inf, at_b * (1 - a) / (1 - b) if b < 1 else math.inf)
    curvature, min_variance = width**2 / 4, min(a * (1 - a), b * (1 - b))
    if min_variance:
        curvature = min(curvature, _CURVATURE * math.expm1(min(cone, 700)) / min_variance**2)
    bulge = curvature * (b - a) ** 2 / 2
    x = min(max(0.5 + (at_b - at_a) / (2 * bulge), 0.0), 1.0) if bulge else float(at_b > at_a)
    parabola = (1 - x) * at_a + x * at_b + bulge * x * (1 - x)
    return min(cone, parabola), a + (b - a) * min(max(x, 0.1), 0.9)


def _secant_bound(
    alphabet: Alphabet,
    expm1_eps: float,
    budget: int,
    best: Optimum,
    a: float,
    b: float,
    width: float,
) -> float:
    """Bound what the orders from a to b add to the optimum at a, with one search.

    `_upper_bound` allows for the most that any partition could bend, so on a plateau it needs
    tens of thousands of intervals. This extends each partition's own secant instead.
    """
    step = b - a
    before = a - step
    if before <= 0 or before * (1 - before) * math.exp(step * width) > 1.9 * a * (1 - a):
        return math.inf  # the extended secant would not be a convex f
    plain = best.value > 1
    score = make_score(ScoreKind.PLAIN_SECANT if plain else ScoreKind.CENTRED_SECANT, a, step)
    _, total = search(alphabet.sums, alphabet.tilts, expm1_eps, score, budget, best.cuts)
    if total >= (0 if plain else 1):
        return math.inf
    return -math.log(-total) if plain else -math.log1p(-total)


@dataclass(frozen=True)
class Chernoff(Divergence):
    """The greatest −log Σ M0^α·M1^(1−α): the rate at which both errors of a test can fall."""

    def cost(self, classes: int) -> float:
        return 60 * classes + 3_000

    def measure(self, masses: Masses) -> float:
        order = _best_order(masses)
        return (1 - order) * Renyi(order).measure(masses)

    def column_scores(self, columns: Masses, alphabet: Alphabet, expm1_eps: float) -> Floats:
        raise InputError(
            "Chernoff information is not a sum over outputs, so neither Algorithm 1 nor the linear "
            "program applies. Use solve, or another objective."
        )

    def maximise(
        self, alphabet: Alphabet, expm1_eps: float, budget: int, start: Indices
    ) -> Optimum:
        min_tilt, max_tilt, _, _ = tilt_range(alphabet.sums, alphabet.tilts, expm1_eps)
        width = math.log1p(-min_tilt) + math.log1p(max_tilt)
        best = Optimum(start, 0.0)
        best_order = _best_order(alphabet.block_masses(start).randomized(expm1_eps))
        intervals = [(-math.inf, 0.0, 0.0, 1.0, 0.0, best_order)]
        searches = 0
        while intervals and -intervals[0][0] > best.value * (1 + GAP):
            _, a, at_a, b, at_b, order = heapq.heappop(intervals)
            searches += 1
            if searches > _PATIENCE:
                bound = _secant_bound(alphabet, expm1_eps, budget, best, a, b, width)
                if bound <= best.value * (1 + GAP):
                    continue
            cuts, value = Renyi(order).maximise(alphabet, expm1_eps, budget, best.cuts)
            value *= 1 - order
            if value == 0:  # too small for a float, at every order
                break
            if not (best.value and np.array_equal(cuts, best.cuts)):
                found = self.of_partition(alphabet, expm1_eps, cuts)
                best = found if found.value > best.value else best
            if value > best.value:  # by rounding alone, but the bounds are built on this value
                best = Optimum(cuts, value)
            for part in ((a, at_a, order, value), (order, value, b, at_b)):
                bound, following = _upper_bound(*part, width)
                if part[2] - part[0] > 1e-12:
                    heapq.heappush(intervals, (-bound, *part, following))
        return best

"""The f-divergence Σ M1·f(M0/M1), for a formula f that the user typed."""

import math
from decimal import Decimal

import numpy as np

from spr_core.compiled.search import tilt_range
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.objectives.asymptotes import Asymptotes
from spr_core.objectives.divergences import Divergence, Optimum
from spr_core.objectives.dynamic_program import best_partition, block_scores, clear_best_cut
from spr_core.objectives.grammar import near_one, on_floats, parse_formula, straight_to
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError, quote
from spr_core.support.lazy import cached_property

_NEAR = 1e-3
_GRID = 2_001


class Formula(Divergence):
    """A typed f, less its tangent at 1. That changes no total, and no outputs then cancel."""

    is_quadratic = True

    def __init__(self, text: str) -> None:
        self._text, self._tree = text, parse_formula(text)
        self._at_one = float(self.values(np.ones(1))[0])
        offsets = _NEAR * np.cos(np.linspace(0, np.pi, 10))
        self._slope, self._kink, rests = near_one(self._tree, offsets)
        if not (math.isfinite(self._at_one) and math.isfinite(self._slope)):
            raise InputError(f"The formula {quote(text)} is not finite at and around t = 1.")
        self._straight = straight_to(self._tree, -1), straight_to(self._tree, 1)
        self._asymptotes = Asymptotes(self._tree, self._at_one, self._slope)
        if abs(self._at_one) > 1e-15:
            self.notes = (
                f"f(1) = {self._at_one:.6g} was subtracted from f, so that equal pairs score 0.",
            )
        # Floats lose f's curvature near 1, so a short series stands in there if f is smooth.
        self._curvature = float(np.nan_to_num(np.abs(rests)).clip(0, 1).max()) / _NEAR**2
        self._series: Floats | None = None
        if (np.abs(rests) < 1e200).all():
            curvatures = rests / offsets**2
            series = np.polyfit(offsets / _NEAR, curvatures, 5)
            if np.allclose(
                np.polyval(series, offsets / _NEAR), curvatures, 1e-10, 1e-12 * abs(self._kink)
            ):
                self._series = series

    @cached_property
    def _at_zero(self) -> float:
        return self._asymptotes.limit(-1)

    @cached_property
    def _final_slope(self) -> float:
        return self._asymptotes.limit(1)

    def values(self, t: Floats) -> Floats:
        """Return f as it was typed."""
        return on_floats(self._tree, t)

    def _centred(self, t: Floats, offset: Floats) -> Floats:
        values = self.values(t)
        with np.errstate(all="ignore"):
            tangent = self._at_one + self._slope * offset
            rest = values - tangent
            rest[np.abs(rest) < 4e-16 * np.abs(tangent)] = 0.0
        if self._series is not None:
            near = np.abs(offset) < _NEAR
            rest[near] = offset[near] ** 2 * np.polyval(self._series, offset[near] / _NEAR)
            rest[near] += self._kink * np.abs(offset[near])
        low, high = self._straight
        if low < high:  # where f is straight, rounding alone would rank the partitions
            line = self._kink * np.abs(offset)
            scale = (abs(self._at_one) + abs(self._slope) + self._kink) * (1 + t)
            is_on_line = (low <= t) & (t <= high) & (np.abs(rest - line) <= 1e-6 * scale)
            rest[is_on_line] = line[is_on_line]
        return rest

    def check(self, low: float, high: float) -> None:
        """Refuse f unless it is finite and convex on a fine grid of the ratios from low to high."""
        ends = min(low, 1 - 1e-6), max(high, 1 + 1e-6)
        middle = np.linspace(max(ends[0], 0.1), min(ends[1], 10), _GRID)
        t = np.unique(
            np.concatenate((np.geomspace(*ends, _GRID), np.linspace(*ends, _GRID), middle))
        )
        y = self.values(t)
        where = f"The ratios in use run from {low:.4g} to {high:.4g}."
        if not (np.abs(y) < 1e250).all():
            at = t[np.argmin(np.abs(y) < 1e250)]
            raise InputError(
                f"The formula {quote(self._text)} is not finite, or is too large, at "
                f"t = {at:.4g}. {where}"
            )
        # Near 1, terms of size 1 cancel in most formulas, and leave that much rounding behind.
        unit = min(1e4 * max(np.abs(y).max(), self._curvature), 1)
        noise = 1e-13 * (np.abs(y) + abs(self._at_one) + abs(self._slope) * t + unit)
        for stride in (1, 30, 900):  # a slight bend shows above rounding only over a long chord
            left, right = slice(None, -2 * stride), slice(2 * stride, None)
            mid = slice(stride, -stride)
            span = t[right] - t[left]
            chord = (t[right] - t[mid]) / span * y[left] + (t[mid] - t[left]) / span * y[right]
            above = y[mid] > chord + noise[mid] + 1e-13 * np.abs(chord)
            if above.any():
                raise InputError(
                    f"The formula {quote(self._text)} is not convex: it bends downward near "
                    f"t = {t[mid][above.argmax()]:.4g}. {where}"
                )

    def _scores(self, masses: Masses) -> Floats:
        u, v, gap = masses
        with np.errstate(all="ignore"):
            t = u / v
            rest = self._centred(t, gap / v)
            if (undefined := np.isnan(rest) & (t == 0)).any():
                rest[undefined] = self._at_zero
            scores = np.maximum(v * rest, 0.0)
            for at in np.flatnonzero((t > 1e150) & (v > 0) & ~np.isfinite(scores)).tolist():
                ratio = Decimal(float(u.flat[at])) / Decimal(float(v.flat[at]))
                scores.flat[at] = u.flat[at] * max(float(self._asymptotes.at(ratio, 60)), 0)
            if (impossible := (v == 0) & (u > 0)).any():
                scores[impossible] = u[impossible] * self._final_slope
            # Where f is undefined at a ratio that occurs, it counts as infinite.
            scores[np.isnan(scores) & (u > 0) & (v > 0)] = math.inf
        scores[(u == 0) & (v == 0)] = 0.0
        return scores

    def cost(self, classes: int) -> float:
        return classes**2 / 5 + 1_500

    def measure(self, masses: Masses) -> float:
        """Return NaN if an output is impossible on one side, and f's limit there is unknown."""
        scores = self._scores(masses)
        with np.errstate(over="ignore"):
            return math.inf if np.isinf(scores).any() else float(scores.sum())

    def ceiling(self, masses: Masses) -> float:
        """Return NaN if f is not convex at the ratios that are reached without privacy."""
        with np.errstate(all="ignore"):
            ratios = (masses.first / masses.second).clip(1e-20, 1e20)
        try:
            self.check(float(np.nanmin(ratios)), float(np.nanmax(ratios)))
        except InputError:
            return math.nan
        return self.measure(masses)

    def column_scores(self, columns: Masses, alphabet: Alphabet, expm1_eps: float) -> Floats:
        self.check(*ratio_range(alphabet, expm1_eps))
        scores = self._scores(columns)
        if not np.isfinite(scores).all():
            at = np.argmin(np.isfinite(scores))
            ratio = columns.first[at] / columns.second[at]
            raise InputError(f"The formula {quote(self._text)} is not finite at t = {ratio:.6g}.")
        return scores

    def maximise(
        self, alphabet: Alphabet, expm1_eps: float, budget: int, start: Indices
    ) -> Optimum:
        cuts = clear_best_cut(alphabet, expm1_eps, self) if budget == 2 else None
        if cuts is None:
            cuts = best_partition(block_scores(alphabet, expm1_eps, self), expm1_eps, budget)
        return self.of_partition(alphabet, expm1_eps, cuts)


def ratio_range(alphabet: Alphabet, expm1_eps: float) -> tuple[float, float]:
    """Return the least and the greatest M0/M1 that any output of any mechanism can have."""
    min_tilt, max_tilt, _, _ = tilt_range(alphabet.sums, alphabet.tilts, expm1_eps)
    return 1 / (1 - min_tilt), 1 + max_tilt

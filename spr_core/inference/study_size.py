"""The power of the test that people run, which tosses no coin, and the size of its study.

That power rises in a saw-tooth. It falls short of the randomised test's by at most the chance of
the one value on the boundary, and both the randomised test's misses and a bound on that chance
fall as n grows. That gives a size from which the power is certain, and the sizes below it are then
checked one by one. docs/studies.md has the argument.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from spr_core.inference.atoms import AtomBound
from spr_core.inference.binomial import BinomialTest, binomial_tail, is_significant
from spr_core.inference.decision import log_ratio
from spr_core.inference.outcomes import list_tables
from spr_core.inference.power import RatioTest, check_rates, check_reachable
from spr_core.inference.reports import MAX_REPORTS, tie_width
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.bisection import first_true
from spr_core.support.labels import Weights
from spr_core.support.lazy import cached_property

_TILTS = np.linspace(0, 1, 17)
_QUICK_TABLES, _MAX_TABLES, _ALL_TABLES = 15_000, 250_000, 1_500_000
_MAX_THRESHOLDS = 20_000
_CLOSE = 0.985  # of the size: a test that fails there leaves little for listing to gain


class NonrandomizedTest(RatioTest):
    """The likelihood-ratio test that rejects M0 when the p-value is at most α."""

    def rates(self, size: int, alpha: float) -> tuple[float, float]:
        """Return the chance of a false alarm and the power; past listing, a bound on each."""
        if self.binomial:
            return self.binomial.nonrandomized_rates(size, alpha)
        if exact := self._listed(size, alpha, 1e-3, _QUICK_TABLES):
            return exact[0], 1 - exact[1]
        miss = self.evidence(size).miss(alpha) + self._boundary_chance(size, alpha)
        return alpha, max(1 - miss, 0.0)

    def study_size(self, alpha: float, power: float) -> int:
        """Return the least number of reports from which the test always has this power."""
        allowed = (1 - power) * (1 + 1e-12)
        if self.binomial:
            size = self.sample_size(alpha, power)
            step = 1 + math.isqrt(size)
            while self.binomial.miss(size, alpha) + self._boundary_chance(size, alpha) > allowed:
                size, step = size + step, 2 * step
            return check_reachable(_after_last_gap(self.binomial, size, alpha, allowed))
        size = self.min_size(alpha, lambda n: allowed - self._boundary_chance(n, alpha))
        near = min(math.ceil(_CLOSE * check_reachable(size)), size - 1) - 1
        close = near < 1 or self.evidence(near).miss(alpha) > allowed
        max_tables, work = _QUICK_TABLES if close else _MAX_TABLES, 0
        while size > 1 and work < _ALL_TABLES:
            found = self._listed(size - 1, alpha, allowed, max_tables)
            if found is None or found[1] > allowed:
                break
            size, work = size - 1, work + found[2] + 1_000
        return size

    def _listed(
        self, size: int, alpha: float, miss: float, max_tables: int
    ) -> tuple[float, float, int] | None:
        """Return both error rates from a list of the outcomes, and the length of that list."""
        listed = list_tables(size, [self.m0, self.m1], 1e-12 * min(alpha, miss), max_tables)
        if listed is None:
            return None
        sums = log_ratio(self, listed[0])
        order = np.argsort(-sums)
        null, alternative = np.exp(listed[1][:, order])
        tied_to = (-sums[order]).searchsorted(tie_width(self.ratios, size) - sums[order], "right")
        rejected = is_significant(null.cumsum()[tied_to - 1], alpha)
        return float(null[rejected].sum()), float(alternative[~rejected].sum()), len(sums)

    @cached_property
    def _tilted(self) -> tuple[Floats, Callable[[int], AtomBound]]:
        """Return log Σ M1^(1−λ)·M0^λ at each tilt λ, and the atoms of that tilted distribution."""
        finite = np.isfinite(self.ratios)
        weights = self.m1[finite] * np.exp(-np.outer(_TILTS, self.ratios[finite]))
        totals, bounds = weights.sum(axis=1), dict[int, AtomBound]()

        def atoms(at: int) -> AtomBound:
            if at not in bounds:
                bounds[at] = AtomBound(weights[at] / (totals[at] or 1), self.ratios[finite])
            return bounds[at]

        return np.log(totals.clip(1e-300, 1)), atoms

    def _boundary_chance(self, size: int, alpha: float) -> float:
        """Bound the chance under M1 of the value on the boundary, at this size and all larger."""
        logs, atoms = self._tilted
        # M0 reaches the boundary with a chance above α, so Chernoff's bound limits its height.
        height = ((size * logs[:-1] - math.log(alpha)) / (1 - _TILTS[:-1])).min()
        factors = size * logs + _TILTS * height
        return min(math.exp(factors[at]) * atoms(at)(size) for at in {0, int(factors.argmin())})


def _after_last_gap(two: BinomialTest, certain: int, alpha: float, allowed: float) -> int:
    """Return the least size from which two outputs have the power, given one that is certain.

    Each threshold on the count of the rarer output serves a run of sizes: at them it is both
    valid and powerful enough. The runs move up with the threshold, and the answer is the start
    of the last run that leaves a gap behind it.
    """
    null, alternative = two.null, two.alternative

    def fewer(count: ArrayLike, size: ArrayLike, side: tuple[float, float], of: int) -> Floats:
        others = np.subtract(size, count, dtype=np.int64) + 1  # NumPy's default can have 32 bits
        return binomial_tail(others, size, side[1 - of], side[of])

    def has_begun(count: ArrayLike, size: ArrayLike) -> Flags:
        if null[1] <= null[0]:
            return fewer(count, size, alternative, 1) <= allowed
        return is_significant(fewer(count, size, null, 0), alpha)

    def goes_on(count: ArrayLike, size: ArrayLike) -> Flags:
        if null[1] <= null[0]:
            return is_significant(binomial_tail(count, size, null[1], null[0]), alpha)
        return binomial_tail(count, size, *alternative) <= allowed

    def start_of(count: int) -> int:
        return first_true(lambda n: bool(has_begun(count, n)), certain)

    top = first_true(lambda c: not has_begun(c, certain), certain + 1) - 1
    size, chunk, last = certain, 64, max(top - _MAX_THRESHOLDS, 0)
    while top > last:
        counts = np.arange(top, max(top - chunk, last), -1, dtype=np.int64)
        starts = _first_sizes(has_begun, counts, start_of(int(counts[-1])), start_of(top))
        if len(gaps := np.flatnonzero(~goes_on(counts - 1, starts - 1))):
            return int(starts[gaps[0]])
        size, top, chunk = int(starts[-1]), int(counts[-1]) - 1, min(2 * chunk, 1024)
    return min(size, MAX_REPORTS + 1)


def _first_sizes(
    holds: Callable[[ArrayLike, ArrayLike], Flags], counts: Indices, low: int, high: int
) -> Indices:
    """Return for each falling count the least size in `low` to `high` where a condition holds."""
    lows, highs = (np.full(len(counts), end, np.int64) for end in (low, high))
    # The sizes lie near a straight line, so look there first, and ever further from it.
    guesses, step = np.linspace(high, low, len(counts)).round().astype(np.int64), 1
    while len(at := np.flatnonzero(lows < highs)):
        is_near = (lows[at] <= guesses[at]) & (guesses[at] < highs[at])
        tried = np.where(is_near, guesses[at], (lows[at] + highs[at]) // 2)
        enough = holds(counts[at], tried)
        highs[at[enough]], lows[at[~enough]] = tried[enough], tried[~enough] + 1
        guesses[at] = np.where(enough, tried - step, tried + step)
        step = min(2 * step, high)
    return highs


def study_size(m0: Weights, m1: Weights, alpha: float = 0.05, power: float = 0.8) -> int:
    """Return how many reports to collect, so that `decide` rejects m0 when m1 is true.

    It is the least n from which the test always has the power, so one more respondent never
    hurts. `sample_size` is smaller, because its test may toss a coin.

    Args:
        m0: The distribution of a report under the null hypothesis.
        m1: The same under the alternative.
        alpha: The most chance of rejecting m0 when it is true.
        power: The least chance of rejecting m0 when m1 is true.

    Returns:
        The number of reports. It is exact for two outputs, up to about 10⁸ reports. Otherwise it
        is never too small, and within 3 % or two reports.

    Raises:
        InputError: The distributions are equal or malformed, or a rate is out of range.

    >>> study_size([0.5, 0.5], [0.7, 0.3])
    42
    """
    rates = check_rates(alpha, power)
    return NonrandomizedTest(m0, m1).study_size(*rates)

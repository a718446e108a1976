"""The power of the test of two groups, and the size of each group."""

import math

import numpy as np
from scipy.special import gammaln, ndtr, ndtri

from spr_core.inference.atoms import AtomBound
from spr_core.inference.binomial import is_significant
from spr_core.inference.outcomes import list_tables, log_choose
from spr_core.inference.power import check_reachable
from spr_core.inference.reports import MAX_REPORTS, ReportModel, tie_width
from spr_core.inference.two_sample import scores_of
from spr_core.support.bisection import smallest_sufficient

_MAX_TABLES = 400  # for one group; the work is their square


class GroupPower:
    """The chance to find a difference in the guessed direction, with equal groups."""

    def __init__(self, model: ReportModel, alpha: float, alternative: str) -> None:
        self._model, self._scores = model, scores_of(model)
        self._level = alpha / 2 if alternative == "two-sided" else alpha
        self._middle = (model.m0 + model.m1) / 2
        self._atoms = AtomBound(self._middle, self._scores)

    def __call__(self, size: int) -> float:
        exact = self.exact(size)
        return self.approximate(size) if exact is None else exact

    def exact(self, size: int) -> float | None:
        """Test every pair of outcomes, if there are few enough."""
        model = self._model
        min_chance = 1e-6 * min(self._level, 0.01)
        listed = list_tables(size, [model.m0, model.m1, self._middle], min_chance, 8 * _MAX_TABLES)
        if listed is None or len(listed[0]) > _MAX_TABLES:
            return None
        tables, logs = listed
        # Pairs with the same pooled counts are the splits of one test. A hash tells them apart.
        keys = tables @ np.random.default_rng(0).integers(2**62, size=tables.shape[1])
        by_sum = np.argsort(-(tables @ self._scores), kind="stable")
        second, first = np.repeat(by_sum, len(keys)), np.tile(by_sum, len(keys))
        order = (keys[first] + keys[second]).argsort(kind="stable")
        first, second = first[order], second[order]
        pooled, sums = keys[first] + keys[second], (tables @ self._scores)[second]
        starts = np.append(True, pooled[1:] != pooled[:-1])
        test_of, heads = starts.cumsum() - 1, np.flatnonzero(starts)
        ways = gammaln(tables[first[heads]] + tables[second[heads]] + 1).sum(axis=1)
        factorials = gammaln(tables + 1).sum(axis=1)
        chances = np.exp(
            (ways - log_choose(2 * size, size))[test_of] - factorials[first] - factorials[second]
        )
        running = chances.cumsum()
        tails = running - (running - chances)[heads][test_of]
        untied = starts | np.append(True, sums[:-1] - sums[1:] > tie_width(self._scores, size))
        p_values = np.maximum.reduceat(tails, np.flatnonzero(untied))[untied.cumsum() - 1]
        rejected = is_significant(p_values, self._level)
        return min(float(np.exp(logs[0, first] + logs[1, second])[rejected].sum()), 1.0)

    def approximate(self, size: int) -> float:
        """Take the normal limit, with the threshold raised by a whole step of the total."""
        sides, z = (self._model.m0, self._model.m1), -float(ndtri(self._level))
        centred = self._scores - self._middle @ self._scores
        spread = math.sqrt(2 * size * self._middle @ centred**2)
        step = self._atoms(size / 2) * math.sqrt(2 * math.pi) * spread / 2
        # The threshold is itself estimated from the reports, which adds to the variance or not.
        pulls = (sign * centred - z * centred**2 / (2 * spread) for sign in (-1, 1))
        variance = size * sum(
            side @ (pull - side @ pull) ** 2 for side, pull in zip(sides, pulls, strict=True)
        )
        margin = size * (sides[1] - sides[0]) @ centred - z * spread - 2 * step
        return float(ndtr(margin / max(math.sqrt(variance), 1e-150)))

    def size(self, power: float) -> int:
        """Return the number of reports in each group from which the test has this power."""
        found = smallest_sufficient(lambda n: self.approximate(n) >= power, 1, MAX_REPORTS)
        size = check_reachable(found or MAX_REPORTS + 1)
        # The exact power is a saw-tooth. Start well above, and come down to the last shortfall.
        stride, top = 1 + size // 400, size + 3 + size // 25
        while self(top) < power:
            top += stride
        if self.exact(size) is None:
            top = size
        while (
            top > stride and (self.exact(top - stride) or self.approximate(top - stride)) >= power
        ):
            top -= stride
        return top

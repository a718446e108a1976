"""The exact test for two outputs, which counts the reports of one of them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spr_core.inference.incomplete_beta import incomplete_beta
from spr_core.support.arrays import Flags, Floats
from spr_core.support.bisection import first_true


def binomial_tail(count: ArrayLike, size: ArrayLike, chance: float, rest: float) -> Floats:
    """Return P(X ≥ count) for a binomial X. `rest` is 1 − chance, to its own full precision."""
    count, size = np.asarray(count, dtype=float), np.asarray(size, dtype=float)
    a, b = np.maximum(count, 1), np.maximum(size - count + 1, 1)
    tail = incomplete_beta(a, b, chance, rest)
    return np.where(count <= 0, 1.0, np.where(count > size, 0.0, tail))


def is_significant(p_value: ArrayLike, alpha: float) -> Flags:
    """Say whether a p-value is at most α, counting one that misses only by rounding."""
    return np.less_equal(p_value, alpha * (1 + 1e-12))


@dataclass(frozen=True)
class BinomialTest:
    """Two distributions on two outputs, of which the second favours the alternative."""

    null: tuple[float, float]
    alternative: tuple[float, float]

    def _alarm(self, count: int, size: int) -> float:
        return float(binomial_tail(count, size, self.null[1], self.null[0]))

    def boundary(self, size: int, alpha: float) -> tuple[int, float]:
        """Return the count at which the level-α test tosses a coin, and its chance to reject."""
        count = first_true(lambda c: self._alarm(c + 1, size) <= alpha, size + 1)
        above, including = self._alarm(count + 1, size), self._alarm(count, size)
        return count, (alpha - above) / (including - above)

    def miss(self, size: int, alpha: float) -> float:
        """Return one minus the power of the most powerful level-α test."""
        count, chance = self.boundary(size, alpha)
        below, including = binomial_tail([size - count + 1, size - count], size, *self.alternative)
        return float(chance * below + (1 - chance) * including)

    def min_rejected(self, size: int, alpha: float) -> int:
        """Return the least count whose p-value is at most α, which may be one past `size`."""

        def rejects(count: int) -> bool:
            return bool(is_significant(self._alarm(count, size), alpha))

        return first_true(rejects, size + 1)

    def nonrandomized_rates(self, size: int, alpha: float) -> tuple[float, float]:
        """Return the false alarms and the power of the test that tosses no coin."""
        count = self.min_rejected(size, alpha)
        return self._alarm(count, size), float(binomial_tail(count, size, *self.alternative[::-1]))

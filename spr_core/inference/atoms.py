"""An upper bound on the chance of any one value of a sum of independent scores.

Fejér's kernel is 1 at 0 and never negative, so its mean at S − x bounds P(S = x) for every x. That
mean is at most a weighted sum of |φ|ⁿ, where φ is one score's characteristic function. The bound
falls as n grows, and needs no decision on whether the scores lie on a lattice.
"""

import numpy as np

from spr_core.support.arrays import Floats
from spr_core.support.special import i0e

_HEAVY, _FREQUENCIES, _CELLS = 128, 8192, 2**19


class AtomBound:
    """The bound for one distribution of distinct scores, at any number of reports."""

    def __init__(self, chances: Floats, scores: Floats) -> None:
        self._chances = chances
        if len(chances) <= 2:
            return
        order = np.argsort(-chances)
        heavy, light = order[:_HEAVY], chances[order[_HEAVY:]]
        self._rest = float(light.sum())
        self._one_light = float(light.max(initial=0)) / (self._rest or 1)
        count = min(_FREQUENCIES, _CELLS // len(heavy))
        # Any step is valid. A large irrational one visits the phases as if at random.
        step = 100 * np.sqrt(2) / (float(np.ptp(scores[heavy])) or 1)
        phases = np.outer(step * np.arange(count), scores[heavy] - scores[heavy[0]])
        self._moduli = np.hypot(np.cos(phases) @ chances[heavy], np.sin(phases) @ chances[heavy])
        self._kernel = 2 * (1 - np.arange(count) / count) / count
        self._kernel[0] /= 2

    def __call__(self, size: float) -> float:
        if len(self._chances) <= 2:
            # |φ|ⁿ ≤ exp(−n·p·q·(1 − cos t)), whose mean is a Bessel function.
            return i0e(size * self._chances.prod()) if len(self._chances) == 2 else 1.0
        bound = self._mean(self._moduli + self._rest, size)
        if self._rest:
            # Either every report is of a heavy class, or one light report settles the sum.
            bound = min(bound, self._mean(self._moduli, size) + self._one_light)
        return bound

    def _mean(self, moduli: Floats, size: float) -> float:
        return float(self._kernel @ np.exp(np.maximum(size * np.log(moduli.clip(1e-9, 1)), -60)))

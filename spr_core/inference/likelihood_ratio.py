"""The log-likelihood ratio of many reports, by convolution.

Outcomes with nearly equal ratios are merged as the sum grows. Merging is itself a way to process
the reports, so the power that comes out can be reached, and a sample size is never too small.
docs/studies.md, “The size of a study”, has the method and its measured error.
"""

from dataclasses import dataclass

import numpy as np

from spr_core.support.arrays import Floats
from spr_core.support.lazy import cached_property

_ATOMS = 320  # outcomes kept for a convolution, which costs their square
_STEP = 0.001  # of the fine grid, relative to the size of the log-ratio
_DECISIVE = 200.0  # a log-ratio past which nothing changes a decision at any level allowed


@dataclass(frozen=True, eq=False)
class LogLikelihoodRatio:
    """Outcomes in rising order of M1/M0, with their chance under each hypothesis."""

    null: Floats
    alternative: Floats

    @classmethod
    def of(cls, m0: Floats, m1: Floats) -> "LogLikelihoodRatio":
        """Sort and merge the outputs of one report."""
        return _on_grid(m0, m1, log_ratios(m0, m1), cls(m0, m1).spread)

    @cached_property
    def ratios(self) -> Floats:
        """log(M1/M0) of each outcome."""
        return log_ratios(self.null, self.alternative)

    @cached_property
    def spread(self) -> float:
        """The typical size of the log-ratio, from the Hellinger distance."""
        return max(2 * float(np.linalg.norm(np.sqrt(self.null) - np.sqrt(self.alternative))), 1e-30)

    @cached_property
    def _coarse(self) -> "LogLikelihoodRatio":
        """Merge the neighbours that lose least, by Ward's measure, until few outcomes are left."""
        if len(self.null) <= _ATOMS:
            return self
        # The threshold can lie in the bulk of either hypothesis, or in the tails of both.
        middle = np.sqrt(self.null * self.alternative)
        weights = self.null + self.alternative + 2 * middle / (middle.sum() or 1)
        places, starts, parity = self.ratios, np.arange(len(weights)), 0
        while len(starts) > _ATOMS:
            losses = np.diff(places) ** 2 / (1 / weights[1:] + 1 / weights[:-1])
            rank = len(losses) // (2 if len(losses) > 2 * _ATOMS else 4)
            keep = np.append(True, losses > np.partition(losses, rank)[rank])
            keep[parity::2], parity = True, 1 - parity  # so that no outcome merges on both sides
            kept = np.flatnonzero(keep)
            moments = np.add.reduceat(weights * places, kept)
            weights = np.add.reduceat(weights, kept)
            places, starts = moments / weights, starts[kept]
        return LogLikelihoodRatio(
            np.add.reduceat(self.null, starts), np.add.reduceat(self.alternative, starts)
        )

    def __add__(self, other: "LogLikelihoodRatio") -> "LogLikelihoodRatio":
        """Return the evidence of two independent samples together."""
        a, b = self._coarse, other._coarse
        null, alternative = np.outer(a.null, b.null), np.outer(a.alternative, b.alternative)
        ratios = np.add.outer(a.ratios, b.ratios).ravel()
        return _on_grid(
            null.ravel(), alternative.ravel(), ratios, min(np.hypot(a.spread, b.spread), 3)
        )

    def roc(self) -> tuple[Floats, Floats]:
        """Return the false-alarm rate and the power at each threshold."""
        alarms, powers = (
            np.append(0, side[::-1].cumsum()) for side in (self.null, self.alternative)
        )
        return np.minimum(alarms, 1), np.minimum(powers, 1)

    def boundary(self, alpha: float) -> tuple[int, float]:
        """Return the outcome at which the level-α test tosses a coin, and its chance to reject."""
        alarms = self.null[::-1].cumsum()
        above = min(int(alarms.searchsorted(alpha, "right")), len(alarms) - 1)
        at = len(alarms) - 1 - above
        return at, min((alpha - (alarms[above - 1] if above else 0)) / (self.null[at] or 1), 1.0)

    def miss(self, alpha: float) -> float:
        """Return one minus the power of the most powerful level-α test."""
        at, chance = self.boundary(alpha)
        return float(self.alternative[:at].sum() + (1 - chance) * self.alternative[at])


def log_ratios(m0: Floats, m1: Floats) -> Floats:
    """Return log(M1/M0), kept finite. An output that never occurs gets 0."""
    with np.errstate(all="ignore"):
        return np.nan_to_num(np.log(m1 / m0)).clip(-_DECISIVE, _DECISIVE)


def _on_grid(
    null: Floats, alternative: Floats, ratios: Floats, spread: float
) -> LogLikelihoodRatio:
    places = np.arcsinh(ratios / spread)
    groups = ((places - places.min()) / _STEP).astype(np.intp)
    first, second = np.bincount(groups, null), np.bincount(groups, alternative)
    used = first + second > 1e-150
    first, second = first[used] / first.sum(), second[used] / second.sum()
    order = log_ratios(first, second).argsort(kind="stable")
    return LogLikelihoodRatio(first[order], second[order])

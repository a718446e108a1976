"""Whether reports fit a distribution at all, by the G statistic."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.inference.outcomes import affordable_draws, batches, list_tables, seeded_by
from spr_core.support.arrays import Floats, Indices, add_by
from spr_core.support.progress import pulse
from spr_core.support.special import xlogy

POOR_FIT = 0.001
_LARGE_COUNT = 50  # expected reports of every output, from which the χ² limit will do
_NEGLIGIBLE = 1e-15


def fit_level(allowed_errors: float) -> float:
    """Return the p-value below which reports “do not fit”, in a study that may err so often."""
    return min(POOR_FIT, allowed_errors / 10)


def g_statistic(counts: Indices, chances: Floats) -> Floats:
    """Return twice the log-likelihood ratio of the observed shares, for one table or several."""
    expected = counts.sum(axis=-1, keepdims=True) * chances
    with np.errstate(all="ignore"):
        statistic: Floats = 2 * (xlogy(counts, counts / expected) - counts + expected).sum(axis=-1)
    return statistic


def fit_p_value(counts: Indices, chances: Floats) -> float:
    """Return the chance of a G at least as large: exact, in the χ² limit, or simulated."""
    if counts[chances == 0].any():
        return 0.0
    counts, chances = counts[chances > 0], chances[chances > 0]
    size, freedom = int(counts.sum()), len(counts) - 1
    observed = float(g_statistic(counts, chances)) * (1 - 1e-10) - 1e-15 * size
    if observed <= 0 or not freedom:
        return 1.0
    # Chernoff's bound for each table reaches further out than a list or a sample does.
    bound = math.exp(min(freedom * math.log(size + 1) - observed / 2, 0))
    if listed := list_tables(size, [chances], _NEGLIGIBLE, 150_000):
        tables, logs = listed
        tail = float(np.exp(logs[0, g_statistic(tables, chances) >= observed]).sum())
        return min(tail, 1.0) if tail > 1e3 * _NEGLIGIBLE else min(bound, 1e3 * _NEGLIGIBLE)
    if size * chances.min() >= _LARGE_COUNT:
        from scipy.special import chdtrc  # noqa: PLC0415 (planning a study needs no SciPy)

        williams = 1 + ((1 / chances).sum() - 1) / (6 * size * freedom)
        return float(chdtrc(freedom, observed / williams))
    draws = min(max(affordable_draws(2 * min(len(chances), size)), 2_000), 20_000)
    parts = _drawn_statistics(chances, size, draws, seeded_by(counts))
    return min((1 + sum(int((part >= observed).sum()) for part in parts)) / (1 + draws), bound)


def _drawn_statistics(
    chances: Floats, size: int, draws: int, rng: np.random.Generator
) -> Iterator[Floats]:
    """Draw G in batches, by counts or report by report, whichever is less work."""
    outputs = len(chances)
    for count in batches(draws, min(outputs, size)):
        pulse()
        if size >= outputs:
            yield g_statistic(rng.multinomial(size, chances / chances.sum(), count), chances)
        else:
            drawn = rng.choice(outputs, (count, size), p=chances) + outputs * np.c_[:count]
            cells, seen = np.unique(drawn, return_counts=True)
            terms = 2 * seen * np.log(seen / (size * chances[cells % outputs]))
            yield add_by(cells // outputs, terms)


@dataclass(frozen=True, eq=False)
class UncertaintySet:
    """The distributions of a report that a tolerance allows around a nominal one.

    Attributes:
        centre: The nominal distribution.
        radius: The tolerance, shrunk as randomizing shrinks every distance.
        floor: The chance of a report whose block nobody is in.
    """

    centre: Floats
    radius: float
    floor: float

    def likeliest(self, counts: Indices) -> Floats:
        """Return the member under which these counts are most likely."""
        if not self.radius:
            return self.centre
        shares, floors = counts / counts.sum(), np.full(len(counts), self.floor)
        free = _filled(shares, floors, np.ones(len(counts)), 1.0)
        if np.abs(free - self.centre).sum() <= 2 * self.radius:
            return free
        # The whole radius moves, from the outputs that were seen least to those seen most.
        raised = _filled(shares, self.centre, np.ones(len(counts)), 1 + self.radius)
        lowered = _filled(shares, floors, self.centre, 1 - self.radius)
        return np.maximum(raised + lowered - self.centre, self.floor)


def uncertainty_sets(
    hypotheses: Sequence[Floats], block_of: Indices, epsilon: float, tolerance: float
) -> list[UncertaintySet]:
    """Return the reports that answers within a tolerance of each hypothesis can give."""
    floor = 1 / (math.expm1(epsilon) + int(block_of.max()) + 1)
    shrink = math.expm1(epsilon) * floor
    blocks = (add_by(block_of, side) for side in hypotheses)
    return [UncertaintySet(floor + shrink * masses, shrink * tolerance, floor) for masses in blocks]


def _filled(shares: Floats, lows: Floats, highs: Floats, total: float) -> Floats:
    """Scale the shares and clip them, so that they add up to the total."""
    low, high = 0.0, 1 / float(shares[shares > 0].min())
    for _ in range(120):
        middle = (low + high) / 2
        short = np.clip(middle * shares, lows, highs).sum() < total
        low, high = (middle, high) if short else (low, middle)
    filled: Floats = np.clip(high * shares, lows, highs)
    # Outputs that nobody reported take what is left over, which changes no likelihood.
    room = (highs - filled) * (shares == 0)
    filled += room * (max(total - filled.sum(), 0) / (room.sum() or 1))
    return filled

"""Discrete variables: where to cut them into cells, and the mass of each.

Only the probability mass function is used. SciPy's CDF and quantiles of a discrete distribution can
take memory in proportion to their argument, and Poisson's are wrong in the tails of a large mean.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from spr_core.model.variable import LEVELS, MIN_MASS, Function, subdivided
from spr_core.support.arrays import Floats
from spr_core.support.lazy import cached_property

_UNLIKELY = 1e-13
_MAX_NARROW = 100  # values between the quartiles, up to which each likely value gets a cell
_MIN_NOISY = 10_000  # and from which a true fourth difference is far below rounding
_ROUNDING = 2e-14
_GROWTH = 1 / 64  # of the distance from one knot to the next
_REACHES = 2.0 ** (12 * 2 ** np.arange(6))


@dataclass(frozen=True, eq=False)
class Listed:
    """A variable that was made from a list of rising values and their chances."""

    values: Floats
    chances: Floats
    is_wide = False

    @property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value."""
        return float(self.values[0]), float(self.values[-1])

    def cut_points(self, parts: int) -> Floats:
        """Return every value: no order is known among their ratios, so none may share a cell."""
        return self.values

    def cell_masses(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the mass up to each point and beyond the last, and the rounding error of each."""
        cells = points.searchsorted(self.values)
        masses = np.bincount(cells, self.chances, len(points) + 1).astype(float)
        return masses, _ROUNDING * masses

    def is_resolved_by(self, points: Floats) -> bool:
        """Say whether each value has a cell of its own."""
        return len(np.unique(points.searchsorted(self.values))) == len(self.values)


@dataclass(frozen=True, eq=False)
class Lattice:
    """A variable whose values are `shift` plus a whole number.

    Attributes:
        chance: The probability of each whole number.
        log_chance: Its logarithm.
        ends: The least and the greatest whole number, which may be infinite.
        centre: A whole number in the bulk of the distribution.
    """

    chance: Function
    log_chance: Function
    ends: tuple[float, float]
    centre: float
    shift: float

    @property
    def support(self) -> tuple[float, float]:
        """The least and the greatest value."""
        return self.ends[0] + self.shift, self.ends[1] + self.shift

    @property
    def is_wide(self) -> bool:
        """Whether it has too many likely values for each to get a cell."""
        return self._spread > _MAX_NARROW

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Return knots that hold all the mass, and the mass from each to the next."""
        for reach in _REACHES.tolist():
            steps = np.unique(np.exp(np.arange(0, np.log(reach), _GROWTH)).round())
            anchors = {self.centre, *(end for end in self.ends if abs(end - self.centre) < reach)}
            knots = np.add.outer(list(anchors), np.r_[-steps, 0, steps])
            knots = np.unique(knots.clip(self.ends[0] - 1, self.ends[1]))
            masses = self._between(knots)
            is_open = [knots[0] >= self.ends[0], knots[-1] < self.ends[1]]
            if not masses[[0, -1]][is_open].sum() > 1e-18 * masses.sum():
                break
        return knots, masses

    @property
    def excess(self) -> float:
        """How far the chances are from adding up to 1."""
        return abs(float(self._table[1].sum()) - 1)

    def _between(self, knots: Floats) -> Floats:
        """Sum from past each knot to the next, by the parabola through three of the values."""
        low, high = knots[:-1] + 1, knots[1:]
        steps = np.maximum(high - low, 0)
        nodes, places = np.unique([low, low + steps // 2, high], return_inverse=True)
        first, middle, last = self.chance(nodes)[places.reshape(3, -1)]
        long = np.maximum(steps, 2)
        share = (long // 2) / long
        rise = (middle - first) / share
        bend = ((last - middle) / (1 - share) - rise) * ((2 + 1 / long) / 6 - share / 2)
        mean = np.where(steps < 2, (first + last) / 2, first + rise / 2 + bend)
        return np.asarray(mean * (steps + 1))

    def _quantiles(self, levels: Floats) -> tuple[Floats, Floats]:
        """Return about where the lower tail, and where the upper tail, has each of these masses."""
        knots, masses = self._table
        below, above = np.r_[0, masses.cumsum()], np.r_[0, masses[::-1].cumsum()]
        return np.interp(levels, below, knots), np.interp(levels, above, knots[::-1])

    @cached_property
    def _spread(self) -> float:
        return float(np.ptp(self._quantiles(np.array([0.25]))))

    @cached_property
    def noise(self) -> float:
        """The relative rounding error of a chance, as fourth differences in the bulk show it."""
        if self._spread < _MIN_NOISY:
            return _ROUNDING
        starts = np.ravel(self._quantiles(np.array([0.25, 0.35, 0.45]))).round()
        logs = np.log(self.chance(np.add.outer(starts, np.arange(16))))
        return max(float(np.median(np.abs(np.diff(logs, 4)).max(axis=1))) / 4, _ROUNDING)

    def cut_points(self, parts: int) -> Floats:
        """Return where cells should end: at each likely value if they are few, and at quantiles."""
        points = subdivided(np.ravel(self._quantiles(LEVELS)), parts).round()
        if self.is_wide:
            points = np.r_[points, self.ends[0] - 1, self.ends]
        else:
            half, median = len(LEVELS) * parts, np.ceil(self._quantiles(np.array([0.5]))[0])
            values = median + np.arange(-half, half, dtype=float)
            values = values[(self.ends[0] <= values) & (values <= self.ends[1])]
            least = 1e-250 if np.isfinite(self.ends).all() else _UNLIKELY
            points = np.r_[values[self.chance(values) > least], points[abs(points - median) > half]]
        return np.asarray(points[np.isfinite(points)] + self.shift)

    def whole_part(self, values: Floats) -> Floats:
        """Return the whole number of the last value up to each of these, allowing for rounding."""
        slack = 4 * np.spacing(np.abs(values) + abs(self.shift)) if self.shift else 0
        return np.floor(values - self.shift + np.minimum(slack, 0.25))

    def cell_masses(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the mass up to each point and beyond the last, and the rounding error of each."""
        ends = self.whole_part(points)
        knots = np.r_[self._table[0], ends, ends[0] - 1, ends[-1] + 1]
        knots = np.unique(knots.clip(self.ends[0] - 1, self.ends[1]))
        parts = self._between(knots)
        tiny = np.flatnonzero(parts < MIN_MASS)
        parts[tiny] = np.where(self.log_chance(knots[tiny + 1]) > -np.inf, MIN_MASS, 0)
        masses = np.bincount(ends.searchsorted(knots[1:]), parts, len(points) + 1).astype(float)
        if abs(masses.sum() - 1) < self.noise:
            masses /= masses.sum()
        return masses, self.noise * masses + MIN_MASS

    def is_resolved_by(self, points: Floats) -> bool:
        """Say whether there are finitely many values, and each likely one has a cell of its own."""
        chances = self.chance(np.unique(self.whole_part(points)))
        return bool(np.isfinite(self.ends).all() and chances.sum() > 1 - 1e-12)


def common_points(first: Listed | Lattice, second: Listed | Lattice, parts: int) -> Floats:
    """Return where the cells of a pair end. Values that differ only by rounding share a cell."""
    points = np.union1d(first.cut_points(parts), second.cut_points(parts))
    for one, other in ((first, second), (second, first)):
        if isinstance(one, Listed) and isinstance(other, Lattice) and other.is_wide:
            around = other.whole_part(one.values) + other.shift
            points = np.unique([*points, *around, *(around - 1)])
    shifts = [abs(each.shift) for each in (first, second) if isinstance(each, Lattice)]
    slack = np.minimum(4 * np.spacing(np.abs(points) + max(shifts, default=0)), 0.25)
    return np.asarray(points[np.diff(points, append=np.inf) > slack])


def are_interleaved(first: Listed | Lattice, second: Listed | Lattice) -> bool:
    """Say whether two lattices share no value."""
    if isinstance(first, Listed) or isinstance(second, Listed):
        return False
    gap, size = first.shift - second.shift, abs(first.shift) + abs(second.shift)
    return bool(abs(gap - round(gap)) > 4 * np.spacing(size))

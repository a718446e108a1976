"""A continuous variable: where to cut it into cells, and the mass of each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spr_core.model.axis import outer_edges
from spr_core.support.arrays import Floats
from spr_core.support.special import ndtr

Function = Callable[[Floats], Floats]

MIN_MASS = 1e-300  # stands for a mass that is positive, but too small for a float
# Equal steps of a normal score give each tail its share of the cells. The last level is 1e-12.
LEVELS = ndtr(-np.linspace(0, 7.05, 142))
_CDF_ERROR = 2e-14  # relative to the nearer tail
_STRIDE = 32  # cells between two values of a costly CDF
_NODES = np.array([-1, 1]) / 3**0.5  # of Gauss's rule


def subdivided(quantiles: Floats, parts: int) -> Floats:
    """Sort the finite quantiles, and cut the step from each to the next into equal parts."""
    known = np.unique(quantiles[np.isfinite(quantiles)])
    places = np.arange((len(known) - 1) * parts + 1) / parts
    return np.interp(places, np.arange(len(known)), known)


@dataclass(frozen=True)
class Variable:
    """A continuous random variable on the real line.

    Attributes:
        support: The least and the greatest value, which may be infinite.
        is_costly: Whether the CDF takes so much longer than the density that it is asked seldom.
    """

    cdf: Function
    survival: Function
    quantile: Function
    upper_quantile: Function
    density: Function
    log_density: Function
    support: tuple[float, float]
    is_costly: bool = False

    def cut_points(self, parts: int) -> Floats:
        """Return where cells should end: at quantiles, with so many equal parts between them."""
        points = subdivided(np.r_[self.quantile(LEVELS), self.upper_quantile(LEVELS[1:])], parts)
        return np.asarray(np.r_[points, [end for end in self.support if np.isfinite(end)]])

    def cell_masses(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the mass up to each point and beyond the last, and the rounding error of each."""
        if self.is_costly:
            return self._by_density(points)
        masses, errors = self._by_cdf(points)
        if self._has_false_step(points, masses[1:-1] - errors[1:-1]):
            integrals = self._integrals(points)
            is_wrong = np.r_[False, np.abs(masses[1:-1] - integrals) > 1e-3 * integrals, False]
            mended = np.where(is_wrong, np.r_[0, integrals, 0], masses)
            if abs(mended.sum() - 1) < 1e-7:
                return mended, np.where(is_wrong, errors + 1e-3 * mended, errors)
        return masses, errors

    def _has_false_step(self, points: Floats, masses: Floats) -> bool:
        """Say whether the CDF jumps where the density shows nothing, as a large gamma's does."""
        heights = masses / np.diff(points)
        at = 1 + np.flatnonzero(heights[1:-1] > 1.01 * np.maximum(heights[:-2], heights[2:]))
        return bool((heights[at] > 1.01 * self.density(points[at] / 2 + points[at + 1] / 2)).any())

    def _integrals(self, points: Floats) -> Floats:
        """Return the mass from each point to the next, by the density."""
        middles, widths = points[:-1] / 2 + points[1:] / 2, np.diff(points)
        heights = self.density(middles[:, None] + np.outer(widths / 2, _NODES))
        return self._kept_positive(heights.mean(axis=1) * widths, middles)

    def _by_cdf(self, points: Floats) -> tuple[Floats, Floats]:
        below = self.cdf(points)
        middle = int((below <= 0.5).sum())
        below, above = below[:middle], self.survival(points[middle:])
        tails = np.r_[0, below, above, 0]
        masses = np.abs(np.diff(tails))
        masses[middle] = max(1 - tails[middle] - tails[middle + 1], 0)
        # A tail that was computed as 1 − cdf has only the digits that 1 has.
        subtracted = (tails > 0) & (1 - (1 - tails) == tails)
        at_edges = _CDF_ERROR * tails + np.finfo(float).eps * subtracted
        errors = at_edges[:-1] + at_edges[1:] + MIN_MASS

        # Where a difference has lost its digits, the density still has them.
        ends = outer_edges(points)
        inside = ends[:-1] / 2 + ends[1:] / 2
        estimates, is_blurred = np.full(len(masses), np.nan), errors > 1e-10 * masses
        estimates[is_blurred] = self.density(inside[is_blurred]) * np.diff(ends)[is_blurred]
        agrees = (masses == 0) | (np.abs(masses - estimates) <= errors)
        masses = np.where(agrees & np.isfinite(estimates), estimates, masses)
        return self._kept_positive(masses, inside), errors

    def _kept_positive(self, masses: Floats, inside: Floats) -> Floats:
        tiny = np.flatnonzero(masses < MIN_MASS)
        masses[tiny] = np.where(self.log_density(inside[tiny]) > -np.inf, MIN_MASS, 0)
        return masses

    def _by_density(self, points: Floats) -> tuple[Floats, Floats]:
        """Integrate the density, and take the CDF in the stretches where the two disagree."""
        inner = self._integrals(points)
        marks = np.append(np.arange(0, len(inner), _STRIDE), len(inner))
        stretches, errors = self._by_cdf(points[marks])
        # A costly CDF is itself an integral, which SciPy takes to about 1e-8.
        agrees = np.abs(np.add.reduceat(inner, marks[:-1]) - stretches[1:-1]) <= 3e-8
        masses = np.r_[stretches[0], inner, stretches[-1]]
        errors = np.r_[errors[0], 1e-10 * inner + MIN_MASS, errors[-1]]
        for start, end in zip(marks[:-1][~agrees], marks[1:][~agrees], strict=True):
            found = self._by_cdf(points[start : end + 1])
            masses[start + 1 : end + 1], errors[start + 1 : end + 1] = (x[1:-1] for x in found)
        return masses, errors

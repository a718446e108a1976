"""A random variable on the real line: where to cut it into cells, and the mass of each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from spr_core.model.axis import outer_edges
from spr_core.support.arrays import Floats
from spr_core.support.special import ndtr

Function = Callable[[Floats], Floats]

MIN_MASS = 1e-300  # stands for a mass that is positive, but too small for a float
_CDF_ERROR = 2e-14  # relative to the nearer tail
# Equal steps of a normal score give each tail its share of the cells. The last level is 1e-12.
_LEVELS = ndtr(-np.linspace(0, 7.05, 142))
_UNLIKELY = 1e-13
_MAX_NARROW = 100  # values between the quartiles, up to which each likely value gets a cell


@dataclass(frozen=True)
class Variable:
    """A random variable on the real line.

    Attributes:
        density: The probability mass function if it is discrete, and otherwise the density.
        support: The least and the greatest value, which may be infinite.
        listed: The values of a distribution that was made from a list of them.
    """

    cdf: Function
    survival: Function
    quantile: Function
    upper_quantile: Function
    density: Function
    log_density: Function
    support: tuple[float, float]
    is_discrete: bool
    listed: Floats | None

    @property
    def is_finite(self) -> bool:
        """Whether it takes a finite number of values."""
        return self.is_discrete and bool(np.isfinite(self.support).all())

    def cut_points(self, parts: int) -> Floats:
        """Return where cells should end: at quantiles, with so many equal parts between them."""
        count = 2 * len(_LEVELS) * parts
        if self.listed is not None:
            return self.listed[:: -(-len(self.listed) // count)]
        low, median, high = self.quantile(np.array([0.25, 0.5, 0.75]))
        if self.is_discrete and high - low <= _MAX_NARROW:
            values = median + np.arange(-count // 2, count // 2)
            likely = self.density(values) > (1e-250 if self.is_finite else _UNLIKELY)
            return np.asarray(values[likely])
        # Quantiles can be slow to find, so few are asked for.
        known = np.r_[self.quantile(_LEVELS), self.upper_quantile(_LEVELS[1:])]
        known = np.unique(known[np.isfinite(known)])
        places = np.arange((len(known) - 1) * parts + 1) / parts
        points = np.interp(places, np.arange(len(known)), known)
        points = np.r_[points, [end for end in self.support if np.isfinite(end)]]
        return np.asarray(median + np.round(points - median) if self.is_discrete else points)

    def cell_masses(self, points: Floats) -> tuple[Floats, Floats]:
        """Return the mass up to each point and beyond the last, and the rounding error of each."""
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
        inside = ends[1:] if self.is_discrete else ends[:-1] / 2 + ends[1:] / 2
        estimates = self.density(inside) * (1 if self.is_discrete else np.diff(ends))
        agrees = (masses == 0) | (np.abs(masses - estimates) <= errors)
        masses = np.where(agrees & np.isfinite(estimates), estimates, masses)
        tiny = np.flatnonzero(masses < MIN_MASS)
        masses[tiny] = np.where(self.log_density(inside[tiny]) > -np.inf, MIN_MASS, 0)
        return masses, errors

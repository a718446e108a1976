"""Two-output mechanisms as points of the unit square."""

import math
from dataclasses import dataclass

import numpy as np

from spr_core.design.region import JointRange, trace_region
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.objectives.divergences import Divergence
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.progress import Progress, ignore, reporting


@dataclass(frozen=True, eq=False)
class Cloud:
    """Random mechanisms: how many were drawn, were ε-LDP and fell outside, and their points."""

    drawn: int
    kept: int
    outside: int
    points: Floats


def value_at(divergence: Divergence, x: float, y: float) -> float:
    """Return the objective where the first report has chance x under P0 and y under P1."""
    return divergence.measure(
        Masses(np.array([x, 1 - x]), np.array([y, 1 - y]), np.array([x - y, y - x]))
    )


@dataclass(frozen=True, eq=False)
class LevelCurves:
    """The objective along rays that run from the diagonal, square to it, to the square's edge.

    Attributes:
        feet: Where each ray leaves the diagonal, as x = y.
        depths: At [ray, step], how far x lies above its foot, and y below it.
        values: The objective there, which never falls along a ray.
    """

    feet: Floats
    depths: Floats
    values: Floats

    @property
    def levels(self) -> list[float]:
        """A few values whose curves are evenly spaced across the square."""
        middle = len(self.feet) // 2
        found = np.interp([0.1, 0.2, 0.3, 0.4], self.depths[middle], self.values[middle])
        return [level for level in found.tolist() if level > 0]

    def curve(self, level: float) -> Floats:
        """Return points (x, y) below the diagonal at about this value, which must be above 0."""
        rays = np.flatnonzero(self.values[:, -1] >= level)
        # Near the diagonal most objectives are quadratic, so their square root interpolates well.
        roots = np.sqrt(self.values)
        depths = np.array([np.interp(math.sqrt(level), roots[n], self.depths[n]) for n in rays])
        return np.column_stack((self.feet[rays] + depths, self.feet[rays] - depths))


def find_level_curves(divergence: Divergence, rays: int = 55, steps: int = 28) -> LevelCurves:
    """Measure the objective on a grid that is finer near the square's edges and its diagonal."""
    feet = (1 - np.cos(np.linspace(0.04, np.pi - 0.04, rays))) / 2
    fractions = (1 - np.cos(np.linspace(0, np.pi - 0.02, steps))) / 2
    depths = np.outer(np.minimum(feet, 1 - feet), fractions)
    values = [
        [value_at(divergence, foot + depth, foot - depth) for depth in row]
        for foot, row in zip(feet.tolist(), depths.tolist(), strict=True)
    ]
    return LevelCurves(feet, depths, np.maximum.accumulate(np.minimum(values, 1e300), axis=1))


def corner_counts(alphabet: Alphabet, epsilons: Floats, progress: Progress = ignore) -> Indices:
    """Return the polygon's number of corners at each ε."""
    steps = reporting(epsilons.tolist(), len(epsilons), progress)
    return np.array([trace_region(alphabet, epsilon).extreme.sum() for epsilon in steps])


def is_private(chances: Floats, epsilon: float) -> Flags:
    """Say which rows, each the chance of the first report for every answer, are ε-LDP."""
    high, low, limit = chances.max(axis=-1), chances.min(axis=-1), math.exp(epsilon)
    return np.asarray((high <= limit * low) & (1 - low <= limit * (1 - high)))


def count_outside(region: JointRange, points: Floats) -> int:
    """Count the points that lie outside the polygon by more than rounding."""
    chain = np.vstack((region.polygon[: len(region.polygon) // 2], [1.0, 1.0]))
    # Turned by 45°, the lower chain is the graph of a function, and the upper is its mirror image.
    along, depth = points.sum(axis=1), points[:, 0] - points[:, 1]
    along = np.where(depth < 0, 2 - along, along)
    allowed = np.interp(along, chain.sum(axis=1), chain[:, 0] - chain[:, 1])
    return int(np.count_nonzero(np.abs(depth) > allowed + 1e-12))


def even_groups(alphabet: Alphabet, max_groups: int) -> tuple[Indices, Floats]:
    """Cut the sorted symbols into even runs. Return their ends, and their masses as two columns."""
    groups = min(alphabet.symbols, max_groups)
    ends = np.linspace(0, alphabet.symbols, groups + 1).round().astype(np.intp)
    return ends, np.column_stack(
        [np.add.reduceat(side[alphabet.order], ends[:-1]) for side in alphabet.masses[:2]]
    )


def random_cloud(alphabet: Alphabet, region: JointRange, epsilon: float, count: int) -> Cloud:
    """Draw ε-LDP mechanisms with no regard to the order of the ratios, and place them."""
    rng, (_, masses) = np.random.default_rng(0), even_groups(alphabet, 8)
    low = rng.random((count, 1)) ** rng.choice([1, 4], (count, 1))
    high = np.minimum(math.exp(epsilon) * low, 1 - (1 - low) * math.exp(-epsilon))
    places = rng.beta(0.3, 0.3, (count, len(masses)))
    chances = low + np.maximum(high - low, 0) * (1 - 1e-9) * places
    chances = np.where(rng.random((count, 1)) < 0.5, chances, 1 - chances)
    points = chances[is_private(chances, epsilon)] @ masses
    return Cloud(count, len(points), count_outside(region, points), points)

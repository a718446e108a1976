"""Two-output mechanisms as points of the unit square."""

import math
from dataclasses import dataclass

import numpy as np

from spr_core.design.region import JointRange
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


def value_grid(
    divergence: Divergence, size: int = 49, progress: Progress = ignore
) -> tuple[Floats, Floats]:
    """Return places along an axis, closer near its ends, and the objective at [y, x]."""
    places = (1 - np.cos(np.linspace(0.03, np.pi - 0.03, size))) / 2
    values = np.zeros((size, size))
    for row in reporting(range(size), size, progress):
        values[row, :row] = [value_at(divergence, x, places[row]) for x in places[:row].tolist()]
    return places, values + values[::-1, ::-1]  # swapping the two reports changes nothing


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


def even_groups(alphabet: Alphabet, most: int) -> tuple[Indices, Floats]:
    """Cut the sorted symbols into even runs. Return their ends, and their masses as two columns."""
    ends = (
        np.linspace(0, alphabet.symbols, min(alphabet.symbols, most) + 1).round().astype(np.int64)
    )
    return ends, np.column_stack(
        [np.add.reduceat(side[alphabet.order], ends[:-1]) for side in alphabet.masses[:2]]
    )


def random_cloud(
    alphabet: Alphabet, region: JointRange, epsilon: float, count: int, seed: int = 0
) -> Cloud:
    """Draw ε-LDP mechanisms with no regard to the order of the ratios, and place them."""
    rng, (_, masses) = np.random.default_rng(seed), even_groups(alphabet, 8)
    low = rng.random((count, 1)) ** rng.choice([1, 4], (count, 1))
    high = np.minimum(math.exp(epsilon) * low, 1 - (1 - low) * math.exp(-epsilon))
    chances = low + np.maximum(high - low, 0) * (1 - 1e-9) * rng.beta(
        0.3, 0.3, (count, len(masses))
    )
    chances = np.where(rng.random((count, 1)) < 0.5, chances, 1 - chances)
    points = chances[is_private(chances, epsilon)] @ masses
    return Cloud(count, len(points), count_outside(region, points), points)

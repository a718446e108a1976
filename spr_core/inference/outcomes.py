"""Enumerate or sample multinomial outcomes: the tables of counts that n reports can give."""

import hashlib
import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from spr_core.support.arrays import Floats, Indices
from spr_core.support.progress import pulse
from spr_core.support.special import log_factorial, xlogy

# Past this many reports, differences of log-factorials have fewer than seven digits.
_MAX_LISTED = 10**8


def log_choose(whole: ArrayLike, part: ArrayLike) -> Floats:
    """Return the log of a binomial coefficient, which is −∞ where there is no such choice."""
    whole, part = np.asarray(whole), np.asarray(part)
    logs: Floats = log_factorial(whole) - log_factorial(part) - log_factorial(whole - part)
    return logs


def likely_range(size: ArrayLike, chance: ArrayLike, min_chance: float) -> tuple[Indices, Indices]:
    """Return the ends past which a binomial lies with a chance below `min_chance`, by Bernstein."""
    size, chance, depth = np.asarray(size), np.clip(chance, 0, 1), -math.log(min_chance)
    mean = size * chance
    spread = depth / 3 + np.sqrt(depth**2 / 9 + 2 * depth * mean * (1 - chance))
    low, high = np.maximum(np.ceil(mean - spread), 0), np.minimum(np.floor(mean + spread), size)
    return low.astype(np.int64), high.astype(np.int64)


def list_tables(
    size: int, distributions: Sequence[Floats], min_chance: float, max_tables: int
) -> tuple[Indices, Floats] | None:
    """List the tables that are not negligible, with their log-chance under each distribution.

    A table is left out if its chance is below `min_chance` under them all. None means that more
    than about `max_tables` tables would be left.
    """
    chances = np.array(distributions)
    classes = chances.shape[1]
    if classes > 1 and (size > _MAX_LISTED or classes**2 > 4 * max_tables):
        return None
    rests = chances[:, ::-1].cumsum(axis=1)[:, ::-1]
    lows, highs = likely_range(size, chances, min_chance)
    left, logs, levels = np.array([size], np.int64), np.zeros((len(chances), 1)), []
    for at in range(classes - 1):
        low = np.maximum(lows[:, at].min(), left - highs[:, at + 1 :].max(axis=0).sum())
        widths = np.maximum(np.minimum(left, highs[:, at].max()) - low + 1, 0)
        if widths.sum() > 8 * max_tables / max(classes, 4):
            return None
        parent = np.repeat(np.arange(len(left)), widths.astype(np.intp))
        count = np.arange(len(parent)) + (low - widths.cumsum() + widths)[parent]
        rest, whole = left[parent] - count, np.maximum(rests[:, [at]], 1e-300)
        logs = logs[:, parent] + (
            log_factorial(left)[parent] - log_factorial(count) - log_factorial(rest)
        )
        logs += xlogy(count, chances[:, [at]] / whole) + xlogy(rest, rests[:, [at + 1]] / whole)
        kept = logs.max(axis=0) >= math.log(min_chance)
        left, logs = rest[kept], logs[:, kept]
        levels.append((parent[kept], count[kept]))
    columns, rows = [left], np.arange(len(left))
    for parent, count in reversed(levels):
        columns.append(count[rows])
        rows = parent[rows]
    return np.column_stack(columns[::-1]), logs


def draw_sums(
    chances: Floats, scores: Floats, size: int, draws: int, rng: np.random.Generator
) -> Floats:
    """Draw sums of `size` scores, by counts or one by one, whichever is less work."""
    sums = []
    for count in batches(draws, min(len(chances), size)):
        pulse()
        if size < len(chances):
            sums.append(rng.choice(scores, (count, size), p=chances).sum(axis=1))
        else:
            sums.append(rng.multinomial(size, chances / chances.sum(), count) @ scores)
    return np.concatenate(sums)


def seeded_by(*counts: Indices) -> np.random.Generator:
    """Return a generator that the same counts always get, and other counts do not.

    One fixed seed would push the p-values of all similar studies the same way.
    """
    digest = hashlib.sha256(np.concatenate(counts).astype("<i8").tobytes()).digest()
    return np.random.default_rng(int.from_bytes(digest[:16]))


def batches(draws: int, cells: int) -> list[int]:
    """Split a number of draws, each of so many cells, into batches of half a million cells."""
    counts: list[int] = np.diff([*range(0, draws, max(500_000 // cells, 1)), draws]).tolist()
    return counts


def affordable_draws(cells: int) -> int:
    """Return how many draws, each of so many cells, take a fraction of a second."""
    return min(max(2_000_000 // cells, 200), 100_000)


def weighted_tail(weights: Floats) -> tuple[float, float]:
    """Return the mean of importance weights, and its standard error, which is never 0."""
    largest, root = float(weights.max()), len(weights) ** 0.5
    spread = float((weights / (largest or 1)).std()) * largest
    return min(float(weights.mean()), 1.0), max(spread, largest / root) / root

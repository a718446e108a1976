"""The optimum along ε: its value and its partition at each level."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from spr_core.design.solver import optima
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import Objective
from spr_core.objectives.divergences import Optimum
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, ignore, reporting

MOST_EDGES = 200


@dataclass(frozen=True, eq=False)
class Sweep:
    """The optimum at several levels.

    Attributes:
        levels: The values of ε.
        values: The optimum at each.
        counts: Its number of blocks.
        edges: Where its blocks start among the sorted symbols, and the end. Past `MOST_EDGES`
            blocks, only an even selection of them.
    """

    levels: Floats
    values: Floats
    counts: Indices
    edges: list[Indices]


def levels_for(cost: float) -> Floats:
    """Choose levels from 0 to the limit: dense up to 10, and fewer when a search is dear."""
    tenths = 1 if cost <= 3_000 else 2 if cost <= 12_000 else 5 if cost <= 50_000 else 10
    far = (15, 20, 30, 50) if tenths > 2 else (*range(11, 20), *range(20, 51, 5))
    levels = np.concatenate((np.arange(0, 101, tenths) / 10, far))
    return np.unique(np.minimum(levels, LIMITS.epsilon))


def sweep(
    alphabet: Alphabet,
    levels: Floats,
    objective: Objective,
    budget: int | None = None,
    progress: Progress = ignore,
) -> Sweep:
    """Search at each level, up to the first at which a typed f stops being convex and finite."""
    values, counts, edges = [], [], []
    found = optima(alphabet, levels.tolist(), objective, budget)
    for cuts, value in reporting(_while_defined(found), len(levels), progress):
        values.append(value)
        counts.append(len(cuts) - 1)
        step = -(-counts[-1] // MOST_EDGES)
        edges.append(alphabet.starts[np.append(cuts[:-1:step], cuts[-1])])
    progress(1.0)  # if it was the caller who stopped the search, this raises again
    return Sweep(levels[: len(values)], np.array(values), np.array(counts), edges)


def _while_defined(found: Iterator[Optimum]) -> Iterator[Optimum]:
    with suppress(InputError):
        yield from found

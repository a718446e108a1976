"""The optimum along ε: its value and its partition at each ε."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from spr_core.design.solver import optima
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import Objective
from spr_core.objectives.divergences import Optimum
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError, TimeLimitError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, Steps, finish, ignore

MAX_EDGES = 200


@dataclass(frozen=True, eq=False)
class Sweep:
    """The optimum at several values of ε.

    Attributes:
        epsilons: The values of ε.
        values: The optimum at each.
        counts: Its number of blocks.
        edges: Where its blocks start among the sorted symbols, and the end. Past `MAX_EDGES`
            blocks, only an even selection of them.
    """

    epsilons: Floats
    values: Floats
    counts: Indices
    edges: list[Indices]


def epsilon_range_end(epsilon: float) -> int:
    """Return how far a slider or a search for breakpoints runs, so that it includes this ε."""
    return min(10 if epsilon <= 10 else 50, LIMITS.epsilon)


def epsilon_grid(cost: float) -> Floats:
    """Choose values of ε from 0 to the limit: dense up to 10, and fewer when a search is dear."""
    tenths = 1 if cost <= 3_000 else 2 if cost <= 12_000 else 5 if cost <= 50_000 else 10
    far = (15, 20, 30, 50) if tenths > 2 else (*range(11, 20), *range(20, 51, 5))
    epsilons = np.concatenate((np.arange(0, 101, tenths) / 10, far))
    return np.unique(np.minimum(epsilons, LIMITS.epsilon))


def sweep(
    alphabet: Alphabet,
    epsilons: Floats,
    objective: Objective,
    budget: int | None = None,
    progress: Progress = ignore,
) -> Sweep:
    """Search at each ε, up to the first at which a typed f stops being convex and finite."""
    return finish(sweep_steps(alphabet, epsilons, objective, budget), progress)


def sweep_steps(
    alphabet: Alphabet, epsilons: Floats, objective: Objective, budget: int | None
) -> Steps[Sweep]:
    """Do the work of `sweep`, one search at a time."""
    values, counts, edges = [], [], []
    found = optima(alphabet, epsilons.tolist(), objective, budget)
    for cuts, value in _while_defined(found):
        values.append(value)
        counts.append(len(cuts) - 1)
        step = -(-counts[-1] // MAX_EDGES)
        edges.append(alphabet.starts[np.append(cuts[:-1:step], cuts[-1])])
        yield len(values) / len(epsilons)
    return Sweep(epsilons[: len(values)], np.array(values), np.array(counts), edges)


def _while_defined(found: Iterator[Optimum]) -> Iterator[Optimum]:
    try:
        yield from found
    except TimeLimitError:
        raise
    except InputError:
        return

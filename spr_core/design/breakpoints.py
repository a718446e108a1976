"""Breakpoints: the values of ε at which the optimal partition changes.

Each partition's value is a continuous curve in ε, and the optimum is the upper envelope of those
curves. docs/mathematics.md has the method, and what it can miss.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spr_core.design.solver import optimum_at
from spr_core.design.tolerance import least_favourable
from spr_core.model.alphabet import Alphabet, Masses, sort_symbols
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.objectives.chernoff import Chernoff
from spr_core.support.arrays import Floats, Indices
from spr_core.support.bisection import root_between
from spr_core.support.checks import as_real, check_max_outputs, check_tolerance
from spr_core.support.errors import InputError, quote
from spr_core.support.labels import Weights
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, Steps, finish, ignore

GRID_STEP = 0.05
# At ε = 0 all partitions tie, so the search starts just above it.
MIN_EPSILON = 1e-4
# A partition must gain this share of the value to take the lead. Less could be rounding.
_MIN_GAIN = 1e-12


@dataclass(frozen=True, eq=False)
class Ranges:
    """The ranges of ε from 0 on, in each of which one partition is optimal.

    Attributes:
        bounds: 0, each breakpoint, and the end of the search.
        edges: For each range, where its blocks start among the sorted symbols, and the end.
    """

    bounds: Floats
    edges: list[Indices]

    @property
    def breakpoints(self) -> Floats:
        """The values of ε at which one range gives way to the next."""
        return self.bounds[1:-1]

    @property
    def counts(self) -> Indices:
        """The number of blocks in each range."""
        return np.array([len(edges) - 1 for edges in self.edges])

    def index(self, epsilon: float) -> int:
        """Return the number of the range that holds an ε, or that of the last range."""
        return int(self.breakpoints.searchsorted(epsilon, "right"))


class _Partition(NamedTuple):
    cuts: Indices
    masses: Masses


@dataclass(frozen=True)
class _Envelope:
    """The curves of all partitions of one alphabet."""

    alphabet: Alphabet
    objective: Objective
    budget: int | None

    def leader(self, epsilon: float) -> _Partition:
        cuts = optimum_at(self.alphabet, epsilon, self.objective, self.budget).cuts
        return _Partition(cuts, self.alphabet.block_masses(cuts))

    def value(self, partition: _Partition, epsilon: float) -> float:
        return self.objective.divergence.measure(partition.masses.randomized(math.expm1(epsilon)))

    def beats(self, first: _Partition, second: _Partition, epsilon: float) -> bool:
        if first.cuts.tobytes() == second.cuts.tobytes():
            return False
        return self.value(first, epsilon) > self.value(second, epsilon) * (1 + _MIN_GAIN)

    def crossing(self, before: _Partition, after: _Partition, low: float, high: float) -> float:
        """Find where `after`, which is better at `high`, passes `before`."""

        def lead(epsilon: float, margin: float = 0) -> float:
            return self.value(after, epsilon) - self.value(before, epsilon) - margin

        # Two curves can run together and then part, as at 0 under the hockey-stick divergence.
        margin = 0.0 if lead(low) < 0 else _MIN_GAIN * lead(high)
        if margin and lead(low, margin) >= 0:
            return low
        return root_between(lambda epsilon: lead(epsilon, margin), low, high, 5e-12)

    def changes(
        self, before: _Partition, after: _Partition, low: float, high: float
    ) -> Iterator[tuple[float, _Partition]]:
        """Yield each breakpoint with its new leader, between the leaders at two values of ε."""
        if not self.beats(after, before, high):
            return
        epsilon = self.crossing(before, after, low, high)
        third = self.leader(epsilon)
        if not (self.beats(third, before, epsilon) and self.beats(third, after, epsilon)):
            yield epsilon, after
            return
        yield from self.changes(before, third, low, epsilon)
        yield from self.changes(third, after, epsilon, high)


def has_breakpoints(objective: Objective) -> bool:
    """Say whether `find_ranges` serves an objective."""
    return not isinstance(objective.divergence, Chernoff)


def find_ranges(
    alphabet: Alphabet,
    objective: Objective,
    budget: int | None,
    up_to: float,
    progress: Progress = ignore,
) -> Ranges:
    """Do the work of `breakpoints` on checked arguments, and keep each range's partition."""
    return finish(range_steps(alphabet, objective, budget, up_to), progress)


def range_steps(
    alphabet: Alphabet, objective: Objective, budget: int | None, up_to: float
) -> Steps[Ranges]:
    """Do the work of `find_ranges`, a few searches at a time."""
    if not has_breakpoints(objective):
        raise InputError(
            "Breakpoints are found for the f-divergences and the Rényi divergence. Chernoff "
            "information is neither, since its best order α moves with ε. Try renyi:0.5."
        )
    envelope, low = _Envelope(alphabet, objective, budget), min(MIN_EPSILON, up_to)
    grid = np.linspace(low, up_to, math.ceil(up_to / GRID_STEP) + 1)[1:].tolist()
    found = [(0.0, envelope.leader(low))]
    for done, high in enumerate(grid):
        for epsilon, leader in envelope.changes(found[-1][1], envelope.leader(high), low, high):
            if epsilon == found[-1][0]:  # three curves meet at one point
                found.pop()
            found.append((epsilon, leader))
            yield done / len(grid)
        low = high
        yield (done + 1) / len(grid)
    starts, leaders = zip(*found, strict=True)
    return Ranges(np.array([*starts, up_to]), [alphabet.starts[each.cuts] for each in leaders])


def breakpoints(
    p0: Weights,
    p1: Weights,
    objective: str = "kl",
    max_outputs: int | None = None,
    tolerance: float = 0,
    up_to: float = 10,
) -> Floats:
    """Find the privacy levels at which the optimal mechanism's blocks change.

    The number of blocks need not change at a breakpoint: an answer may only move to the next block.
    The search solves at steps of 0.05 in ε, and finds every change between two steps whose blocks
    differ. Blocks that are optimal only between two steps with the same blocks are missed.

    Args:
        p0: Counts or probabilities of each symbol under the first hypothesis.
        p1: The same under the second. Two pandas Series or two dicts are paired by label.
        objective: What to maximise, as in `solve`, but not `chernoff`.
        max_outputs: The most outputs that a mechanism may have, or None for any number.
        tolerance: How far each true distribution may lie from p0 or p1, as in `solve`.
        up_to: The largest ε to search, at most 50.

    Returns:
        The values of ε, in rising order.

    Raises:
        InputError: An argument is out of range or of the wrong form, or the objective is
            `chernoff`.

    >>> breakpoints([197, 169, 101, 26, 24, 26, 8], [3, 11, 7, 11, 70, 124, 167]).round(4).tolist()
    [2.3502, 3.2619, 4.9024, 5.0328, 7.0559]
    """
    if not 0 <= as_real(up_to) <= LIMITS.epsilon:
        raise InputError(f"up_to must be an ε from 0 to {LIMITS.epsilon}, not {quote(up_to)}.")
    settings = parse_objective(objective), check_max_outputs(max_outputs), as_real(up_to)
    alphabet = least_favourable(sort_symbols(p0, p1), check_tolerance(tolerance))
    return find_ranges(alphabet, *settings).breakpoints

"""Algorithm 1 of Ghazi, Nasser, Calmon and Issa in NumPy: the reference for the fast search."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spr_core.alphabet import Alphabet, sort_symbols
from spr_core.arrays import Floats, Indices
from spr_core.checks import check_budget, check_epsilon
from spr_core.divergences import Divergence
from spr_core.errors import InputError
from spr_core.limits import LIMITS
from spr_core.mechanism import Mechanism
from spr_core.objectives import parse_objective


@dataclass(frozen=True, eq=False)
class Table:
    """The filled table of Algorithm 1.

    Attributes:
        scores: scores[a, b] is the score of classes a to b − 1 as one block; −inf unless a < b.
        totals: totals[s − 1, i] is the best sum of scores of the first i classes in s blocks.
        values: values[s − 1] is the last entry of that row, divided by e^ε + s − 1.
    """

    scores: Floats
    totals: Floats
    values: Floats

    @property
    def best_count(self) -> int:
        """The fewest blocks that reach the best value, up to rounding."""
        best = self.values.max()
        return int(np.argmax(self.values >= best - 1e-15 * abs(best))) + 1

    def trace_back(self, blocks: int) -> Indices:
        """Return the cuts of the best partition with exactly this many blocks."""
        cuts = [len(self.scores) - 1]
        for row in self.totals[: blocks - 1][::-1]:
            cuts.append(int(np.argmax(row + self.scores[:, cuts[-1]])))
        return np.array([0, *reversed(cuts)], dtype=np.int64)


def block_scores(alphabet: Alphabet, boost: float, divergence: Divergence) -> Floats:
    """Score every contiguous block, as `Table.scores` lays them out."""
    if alphabet.classes > LIMITS.reference_ratios:
        raise InputError(
            f"Algorithm 1 is limited to {LIMITS.reference_ratios:,} distinct likelihood ratios, "
            f"and these hypotheses have {alphabet.classes:,}. Merge symbols, or use the fast "
            "search with a built-in objective."
        )
    size = alphabet.classes + 1
    starts, ends = np.triu_indices(size, 1)
    columns = alphabet.between(starts, ends).lifted(boost)
    scores = np.full((size, size), -np.inf)
    scores[starts, ends] = divergence.column_scores(columns, alphabet, boost)
    return scores


def fill_table(scores: Floats, boost: float, budget: int | None = None) -> Table:
    """Fill one row for each block count, with one vectorised step a row."""
    classes = len(scores) - 1
    totals = np.empty((min(budget or classes, classes), classes + 1))
    totals[0] = scores[0]
    for row in range(1, len(totals)):
        totals[row] = (totals[row - 1, :, None] + scores).max(axis=0)
    return Table(scores, totals, totals[:, -1] / (boost + np.arange(1, len(totals) + 1)))


def solve_reference(
    p0: ArrayLike,
    p1: ArrayLike,
    epsilon: float,
    objective: str = "kl",
    max_outputs: int | None = None,
) -> Mechanism:
    """Do what `solve` does by the paper's O(ℓk²) dynamic program, for up to 2,000 ratios."""
    epsilon, goal = check_epsilon(epsilon), parse_objective(objective)
    budget, alphabet, boost = check_budget(max_outputs), sort_symbols(p0, p1), math.expm1(epsilon)
    if enough := goal.divergence.enough_outputs:  # more can tie by rounding, and lower a norm
        budget = min(budget or enough, enough)
    table = fill_table(block_scores(alphabet, boost, goal.divergence), boost, budget)
    cuts, value = goal.divergence.of_partition(alphabet, boost, table.trace_back(table.best_count))
    return Mechanism(value, epsilon, str(goal), alphabet, cuts)

"""The dynamic program of Algorithm 1 (Ghazi, Nasser, Calmon and Issa), on a matrix of scores."""

from dataclasses import dataclass

import numpy as np

from spr_core.model.alphabet import Alphabet
from spr_core.objectives.divergences import Divergence
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import pulse

# All at once would take several times the memory, and fetching that takes longer than the sums.
_BLOCKS_AT_ONCE = 65_536


@dataclass(frozen=True, eq=False)
class ValueTable:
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

    def last_cut(self, blocks: int, end: int) -> int:
        """Return where the last block starts, in the best partition of the first `end` classes."""
        return int(np.argmax(self.totals[blocks - 2] + self.scores[:, end])) if blocks > 1 else 0

    def trace_back(self, blocks: int) -> Indices:
        """Return the cuts of the best partition with exactly this many blocks."""
        cuts = [len(self.scores) - 1]
        for count in range(blocks, 0, -1):
            cuts.append(self.last_cut(count, cuts[-1]))
        return np.array(cuts[::-1], dtype=np.intp)


def _check_size(alphabet: Alphabet) -> None:
    if alphabet.classes > LIMITS.reference_ratios:
        raise InputError(
            f"Algorithm 1, and so a typed f, is limited to {LIMITS.reference_ratios:,} distinct "
            f"likelihood ratios, and these hypotheses have {alphabet.classes:,}. Merge answers, "
            "or use a built-in objective."
        )


def block_scores(alphabet: Alphabet, expm1_eps: float, divergence: Divergence) -> Floats:
    """Score every contiguous block, as `ValueTable.scores` lays them out."""
    _check_size(alphabet)
    size = alphabet.classes + 1
    scores, rows = np.full((size, size), -np.inf), max(_BLOCKS_AT_ONCE // size, 1)
    for top in range(0, size - 1, rows):
        below, ends = np.triu_indices(min(rows, size - top), top + 1, size)
        columns = alphabet.between(top + below, ends).lifted(expm1_eps)
        if top == 0:
            columns.gap[size - 2] = 0.0  # the whole alphabet, which rounding would give a gap
        scores[top + below, ends] = divergence.column_scores(columns, alphabet, expm1_eps)
    return scores


def clear_best_cut(alphabet: Alphabet, expm1_eps: float, divergence: Divergence) -> Indices | None:
    """Return the best of at most two blocks in O(k), or None if there is a tie to break."""
    _check_size(alphabet)
    size = alphabet.classes
    cuts = np.arange(1, size)
    starts, ends = np.r_[0, 0 * cuts, cuts], np.r_[size, cuts, 0 * cuts + size]
    columns = alphabet.between(starts, ends).lifted(expm1_eps)
    columns.gap[0] = 0.0  # the whole alphabet
    scores = divergence.column_scores(columns, alphabet, expm1_eps)
    values = np.r_[scores[0] / (expm1_eps + 1), (scores[1:size] + scores[size:]) / (expm1_eps + 2)]
    pulse()
    leaders = np.flatnonzero(values >= values.max() * (1 - 1e-9))
    return np.unique([0, leaders[0], size]) if len(leaders) == 1 else None


def fill_table(scores: Floats, expm1_eps: float, budget: int | None = None) -> ValueTable:
    """Fill one row for each block count, with one vectorised step a row."""
    classes = len(scores) - 1
    totals = np.empty((min(budget or classes, classes), classes + 1))
    totals[0] = scores[0]
    for row in range(1, len(totals)):
        pulse()
        totals[row] = (totals[row - 1, :, None] + scores).max(axis=0)
    return ValueTable(scores, totals, totals[:, -1] / (expm1_eps + np.arange(1, len(totals) + 1)))


def best_partition(scores: Floats, expm1_eps: float, budget: int) -> Indices:
    """Return the optimum of Algorithm 1, filling its table only if the budget binds.

    With no budget, Dinkelbach's method needs a few passes of O(k²) where the table needs k.
    """
    size, by_end = len(scores), np.ascontiguousarray(scores.T)
    cuts = np.array([0, size - 1])
    price = scores[0, -1] / (expm1_eps + 1)
    while True:
        best, parent = np.zeros(size), [0] * size
        for end in range(1, size):
            totals = best[:end] + by_end[end, :end]
            parent[end] = int(totals.argmax())
            best[end] = totals[parent[end]] - price
        path = [size - 1]
        while path[-1]:
            path.append(parent[path[-1]])
        found = np.array(path[::-1])
        total = scores[found[:-1], found[1:]].sum()
        value = total / (expm1_eps + len(path) - 1)
        if value * (1 + 1e-13) < scores[cuts[:-1], cuts[1:]].sum() / (expm1_eps + len(cuts) - 1):
            break
        # Each block is charged a little more, so that rounding never buys one.
        cuts, before, price = found, price, value + 2.0**-51 * total
        if price <= before * (1 + 1e-14):
            break
    if len(cuts) - 1 <= budget:
        return cuts
    table = fill_table(scores, expm1_eps, budget)
    return table.trace_back(table.best_count)

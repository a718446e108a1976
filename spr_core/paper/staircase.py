"""Refine any ε-LDP matrix into staircase columns with nested high sets."""

import math
from dataclasses import dataclass

import numpy as np

from spr_core.model.alphabet import Alphabet, Masses
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.lazy import cached_property

_SAME = 1e-12  # entries of a column that are this close are one level


@dataclass(frozen=True, eq=False)
class Staircase:
    """Columns scale·(1 + (e^ε − 1)·high), each a part of one column of a coarser matrix.

    A constant column counts as high everywhere, as in the paper.
    """

    epsilon: float
    scales: Floats
    high: Flags
    parents: Indices
    outputs: int

    @cached_property
    def matrix(self) -> Floats:
        """The staircase mechanism."""
        return self.scales * (1 + math.expm1(self.epsilon) * self.high)

    def merged(self, fine: Floats) -> Floats:
        """Add up the columns of a matrix of this shape that share a parent."""
        return np.asarray(fine @ (self.parents[:, None] == np.arange(self.outputs)))


def merge_tied_rows(matrix: Floats, alphabet: Alphabet) -> tuple[Floats, Masses]:
    """Return a row for each likelihood ratio, in order, and the masses of those classes.

    Averaging tied rows by mass changes neither distribution of reports, and keeps ε.
    """
    weights = (alphabet.masses.first + alphabet.masses.second)[alphabet.order, None]
    starts = alphabet.starts[:-1]
    shares = weights / np.repeat(np.add.reduceat(weights, starts), np.diff(alphabet.starts), axis=0)
    masses = Masses(*(np.add.reduceat(part[alphabet.order], starts) for part in alphabet.masses))
    return np.add.reduceat(matrix[alphabet.order] * shares, starts), masses


def refine(matrix: Floats, epsilon: float) -> Staircase:
    """Slice each column at its distinct heights. The matrix must be ε-LDP, with ε above 0."""
    expm1_eps, pieces = math.expm1(epsilon), []
    for parent, column in enumerate(matrix.T):
        levels = np.unique(column)
        levels = levels[np.diff(levels, prepend=-1) > _SAME * levels[-1]]
        constant = levels[0] - (levels[-1] - levels[0]) / expm1_eps
        if constant > 1e-9 * levels[0]:
            pieces.append((constant / (1 + expm1_eps), np.ones(len(column), dtype=bool), parent))
        pieces += [
            (rise / expm1_eps, column >= level, parent)
            for rise, level in zip(np.diff(levels), levels[1:], strict=True)
        ]
    scales, high, parents = map(np.array, zip(*pieces, strict=True))
    return Staircase(epsilon, scales, high.T, parents, matrix.shape[1])

"""The symbols in order of likelihood ratio, with equal ratios merged into classes."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spr_core.compiled.sums import TIE, merge_ties, normalise
from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Floats, Indices
from spr_core.support.checks import Paired, pair_weights
from spr_core.support.labels import Labels, Weights
from spr_core.support.lazy import cached_property


class Masses(NamedTuple):
    """Masses under each hypothesis, and their difference to more digits than subtracting gives."""

    first: Floats
    second: Floats
    gap: Floats

    def lifted(self, expm1_eps: float) -> "Masses":
        """Return the unscaled columns 1 + (e^ε − 1)·mass of randomized response."""
        return Masses(1 + expm1_eps * self.first, 1 + expm1_eps * self.second, expm1_eps * self.gap)

    def randomized(self, expm1_eps: float) -> "Masses":
        """Return the distributions of the reports under randomized response on these entries."""
        scale = expm1_eps + len(self.first)
        return Masses(*(part / scale for part in self.lifted(expm1_eps)))

    def through(self, matrix: Floats) -> "Masses":
        """Return the distributions of the reports under any mechanism."""
        # The gaps sum to 0, so a constant in a column adds nothing but rounding.
        gap = self.gap @ (matrix - matrix.min(axis=0))
        return Masses(self.first @ matrix, self.second @ matrix, gap)


@dataclass(frozen=True, eq=False)
class Alphabet:
    """A pair of hypotheses made ready for any number of searches.

    A *cut* j lies between classes j − 1 and j. A partition is its cuts, from 0 to `classes`.

    Attributes:
        nominal: The normalised masses, in the caller's order.
        order: The caller's symbol indices, lowest P0/P1 first.
        starts: The place in `order` of each cut.
        tilts: (P0 − P1)/min(P0, P1) of each class.
        sums: Running sums at each cut, as `merge_ties` lays them out.
        given: The weights and labels as the caller gave them.
        tolerance: If above 0, `masses`, `tilts` and `sums` are those of the least favourable pair
            within this distance of the given one.
        hypotheses: The cells, if the symbols were cut from SciPy distributions.
    """

    nominal: Masses
    order: Indices
    starts: Indices
    tilts: Floats
    sums: Floats
    given: Paired
    tolerance: float = 0.0
    hypotheses: Hypotheses | None = None

    @cached_property
    def masses(self) -> Masses:
        """The masses to design for, in the caller's order. A search needs only `sums`."""
        if not self.tolerance:
            return self.nominal
        masses = Masses(*(part.copy() for part in self.nominal))
        # Each clipped end is shared out among its symbols in proportion to P0 + P1.
        for end in {0, self.classes - 1}:
            symbols = self.order[self.starts[end] : self.starts[end + 1]]
            totals = self.between(np.array([end]), np.array([end + 1]))
            shares = (masses.first[symbols] + masses.second[symbols]) / (totals[0] + totals[1])
            for part, total in zip(masses, totals, strict=True):
                part[symbols] = shares * total
        return masses

    @property
    def labels(self) -> Labels:
        """The caller's label of each symbol, or its position if the weights had no labels."""
        if self.hypotheses is not None:
            return self.hypotheses.labels
        return self.given.labels or range(self.symbols)

    @property
    def symbols(self) -> int:
        """The number of symbols, k."""
        return len(self.order)

    @property
    def classes(self) -> int:
        """The number of distinct likelihood ratios."""
        return len(self.tilts)

    @cached_property
    def whole(self) -> Indices:
        """The partition with one block."""
        return np.array([0, self.classes], dtype=np.intp)

    def split_at(self, ratio: float) -> Indices:
        """Return the partition {P0 < ratio·P1}, {P0 ≥ ratio·P1}, for a ratio of at least 1."""
        if self.classes == 1:
            return self.whole
        # A class that misses the ratio by rounding counts as on it, unless all of them do.
        slack = min(TIE * ratio, -1e-9 * self.tilts[0])
        cut = int(self.tilts.searchsorted(ratio - 1 - slack))
        return np.array([0, cut, self.classes]) if 0 < cut < self.classes else self.whole

    def between(self, starts: Indices, ends: Indices) -> Masses:
        """Return the masses between each pair of cuts."""
        parts = self.sums.take(ends, axis=0) - self.sums.take(starts, axis=0)
        first, second, gap = (parts[..., i] + parts[..., i + 1] for i in (0, 2, 4))
        return Masses(np.maximum(first, 0), np.maximum(second, 0), gap)

    def block_masses(self, cuts: Indices) -> Masses:
        """Return the masses of a partition's blocks."""
        if len(cuts) == 2:
            return Masses(np.ones(1), np.ones(1), np.zeros(1))
        return self.between(cuts[:-1], cuts[1:])


def _sorted_rows(rows: Floats, packed: Indices, mask: int) -> tuple[Indices, Floats]:
    """Sort the packed keys of `normalise`, and mend the order where their lost bits mattered."""
    packed.sort()
    close = np.flatnonzero(np.diff(packed) <= mask)
    order = np.bitwise_and(packed, mask, out=packed).astype(np.intp, copy=False)
    if (rows[order[close], 3] > rows[order[close + 1], 3]).any():
        doubtful = np.zeros(len(order), dtype=bool)
        doubtful[close] = doubtful[close + 1] = True
        order[doubtful] = order[doubtful][rows[order[doubtful], 3].argsort(kind="stable")]
    return order, rows.take(order, axis=0)


def sort_symbols(p0: Weights, p1: Weights) -> Alphabet:
    """Check, normalise, sort and merge two weight vectors.

    Raises:
        InputError: The weights are not two non-negative vectors of one length.
    """
    given = pair_weights(p0, p1)
    weights = given.first, given.second
    size = len(weights[0])
    # NumPy asks for huge pages and Numba does not, so arrays made here are much faster to fill.
    masses, packed = np.empty((size, 4)), np.empty(size, np.int64)
    mask = (1 << size.bit_length()) - 1
    order, rows = _sorted_rows(masses, packed[: normalise(*weights, masses, packed, mask)], mask)
    starts, tilts, sums = np.empty(size + 1, np.intp), np.empty(size), np.empty((size + 1, 6))
    classes = merge_ties(rows, starts, tilts, sums)
    starts, tilts, sums = starts[: classes + 1], tilts[:classes], sums[: classes + 1]
    if classes < size:
        # Tied symbols keep the caller's order, and those with no mass join the class nearest 1.
        class_of = np.full(size, np.abs(tilts).argmin())
        class_of[order] = np.repeat(np.arange(len(tilts)), np.diff(starts))
        order = class_of.argsort(kind="stable")
        starts = np.concatenate(([0], np.bincount(class_of).cumsum()))
    if len(tilts) == 1:
        masses[:, 1], masses[:, 2] = masses[:, 0], 0.0
    return Alphabet(
        Masses(masses[:, 0], masses[:, 1], masses[:, 2]), order, starts, tilts, sums, given
    )

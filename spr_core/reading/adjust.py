"""Optional changes to hypotheses: bins for a numeric answer, and smoothing."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spr_core.model.axis import NUMBER, Axis, with_outer_cells
from spr_core.model.hypotheses import Caution, Hypotheses
from spr_core.model.open_ends import open_end, outermost
from spr_core.reading.cells.grid import text_array
from spr_core.reading.cells.notes import NoteKind, kind_of
from spr_core.reading.cells.numbers import read_numbers
from spr_core.reading.equal_mass import equal_mass_starts, slot_starts
from spr_core.reading.formats.native_reader import cell_text
from spr_core.support.arrays import Floats, Indices, add_by, frozen
from spr_core.support.checks import as_real
from spr_core.support.errors import InputError, quote

MAX_BINS = 10_000
_MAX_VALUE = 1e300  # the distance between two larger numbers can overflow


def _check_pair(pair: object) -> None:
    if not isinstance(pair, Hypotheses):
        raise InputError(
            f"Expected Hypotheses, as read_hypotheses returns them, not {type(pair).__name__}."
        )


def smooth(pair: Hypotheses, pseudo_count: float) -> Hypotheses:
    """Add the same amount to every weight, so that no answer is impossible.

    A count of zero says that an answer never occurs in one group, which makes it look like
    perfect evidence. Adding 0.5 or 1 says that it is only rare.

    Args:
        pair: The hypotheses.
        pseudo_count: What to add, in the units of the weights, from 0 to 1e15.

    Returns:
        New hypotheses with the same labels, and a note of the change. It is a warning if the
        amount outweighs the data, as 1 does when the weights are probabilities.

    Raises:
        InputError: `pair` is not `Hypotheses`, or the amount is out of range.

    >>> from spr_core import Hypotheses
    >>> smooth(Hypotheses(["no", "yes"], [8, 0], [5, 3]), 1).p0.tolist()
    [0.9, 0.1]
    """
    _check_pair(pair)
    amount = as_real(pseudo_count)
    if not 0 <= amount <= 1e15:
        raise InputError(f"The pseudo-count must be from 0 to 1e15, not {quote(pseudo_count)}.")
    if amount == 0:
        return pair
    note = f"Added a pseudo-count of {amount:.15g} to every weight."
    if amount * len(pair.labels) >= min(pair.totals) and not pair.are_counts:
        note = Caution(f"{note} That is large for these weights, which are not counts of people.")
    return replace(
        pair,
        weights0=frozen(pair.weights0 + amount),
        weights1=frozen(pair.weights1 + amount),
        notes=(*pair.notes, note),
    )


def put_in_bins(
    pair: Hypotheses, bins: int, equal_mass: bool = False, decimal: str | None = None
) -> Hypotheses:
    """Merge numeric labels into ranges of equal width, or of about equal mass.

    Args:
        pair: The hypotheses. A label that is no number, such as “refused”, stays as it is. One
            such as “90+” or “under 18” is a bin of its own, beyond the others.
        bins: The most bins, from 1 to 10,000. Those that would be empty are left out.
        equal_mass: Give each bin about the same share of the two groups together. A value that
            has more than that share takes one bin, and the rest share the others.
        decimal: The labels' decimal mark, `.` or `,`, if it is not plain from them.

    Returns:
        New hypotheses. A bin's label gives its lowest and highest value, as in “18 to 24”, so
        that a device program can put a new answer into its bin.

    Raises:
        InputError: `pair` is not `Hypotheses`, `bins` is out of range, or no label is a number.

    >>> from spr_core import Hypotheses
    >>> ages = Hypotheses(["18", "24", "51", "60", "refused"], [4, 3, 2, 1, 1], [1, 2, 3, 4, 0])
    >>> binned = put_in_bins(ages, 2)
    >>> binned.labels, binned.weights0.tolist()
    (('18 to 24', '51 to 60', 'refused'), [7.0, 3.0, 1.0])
    """
    _check_pair(pair)
    line = NumberLine.of(pair, decimal)
    starts = line.bin_starts(_check_bins(bins), equal_mass)
    return line.in_bins(starts, _plain_labels(line, starts), equal_mass)


def _plain_labels(line: NumberLine, starts: Indices) -> list[str]:
    """Label each bin by its lowest and highest value."""
    pair, ends = line.pair, np.append(starts[1:], len(line.values)) - 1

    def plain(rank: int) -> str:
        label, value = pair.labels[int(line.symbols[rank])], float(line.values[rank])
        return label if re.fullmatch(NUMBER, label) and float(label) == value else cell_text(value)

    return [
        plain(a) if line.values[a] == line.values[b] else f"{plain(a)} to {plain(b)}"
        for a, b in zip(starts.tolist(), ends.tolist(), strict=True)
    ]


def _check_bins(bins: int) -> int:
    if not (as_real(bins).is_integer() and 1 <= as_real(bins) <= MAX_BINS):
        raise InputError(f"The number of bins must be from 1 to {MAX_BINS:,}, not {quote(bins)}.")
    return int(as_real(bins))


def with_variable_of(source: Hypotheses, edited: Hypotheses) -> Hypotheses:
    """Give edited hypotheses the variable's name, and the edges too if the bins are the same."""
    axis = source.axis
    if axis and list(edited.labels[: axis.cells]) != list(source.labels[: axis.cells]):
        axis = edited.axis and replace(edited.axis, name=axis.name)
    return replace(edited, axis=axis or edited.axis, effective_sizes=source.effective_sizes)


class OuterBin(NamedTuple):
    """A label such as “90+”: its place among the labels, its text as a bin, and its lower end."""

    symbol: int
    label: str
    low: float


@dataclass(frozen=True, eq=False)
class NumberLine:
    """The answers of a pair of hypotheses that are numbers, in rising order.

    Attributes:
        pair: The hypotheses.
        symbols: The place of each such answer among the labels.
        values: Its value.
        notes: What was assumed in reading the numbers.
        bottom: The answer such as “under 18” that lies below them all, if there is one.
        top: The answer such as “90+” that lies above them all.
    """

    pair: Hypotheses
    symbols: Indices
    values: Floats
    notes: tuple[str, ...]
    bottom: OuterBin | None = None
    top: OuterBin | None = None

    @classmethod
    def of(cls, pair: Hypotheses, decimal: str | None = None) -> NumberLine:
        """Read the labels as numbers."""
        notes: list[str] = []
        labels = text_array(list(pair.labels))
        values = read_numbers([labels], decimal, ",", notes)[0].values
        numeric = np.flatnonzero(np.abs(values) < _MAX_VALUE)
        symbols = numeric[values[numeric].argsort(kind="stable")]
        words = np.flatnonzero(np.isnan(values)).tolist()
        outer = _outer_bins(pair, words, values[symbols], decimal) if len(symbols) else ()
        return cls(pair, symbols, values[symbols], tuple(notes), *outer)

    def bin_starts(self, bins: int, equal_mass: bool) -> Indices:
        """Return the rank of the lowest value in each bin that is not empty."""
        values = self.values
        if not len(values):
            label = quote(self.pair.labels[0])
            raise InputError(f"Only numbers can be put into bins, not {label}.")
        if not equal_mass:
            return slot_starts((values - values[0]) / (values[-1] - values[0] or math.inf), bins)
        firsts = np.flatnonzero(np.diff(values, prepend=-math.inf))  # “1” and “1.0” are one value
        mass = np.add.reduceat((self.pair.p0 + self.pair.p1)[self.symbols], firsts)
        return firsts[equal_mass_starts(mass, bins)]

    def places(self, starts: Indices) -> Indices:
        """Return the place that `merged` gives each answer."""
        places = np.full(len(self.pair.labels), -1, np.intp)
        bins = starts.searchsorted(np.arange(len(self.values)), "right") - 1
        places[self.symbols] = bins + bool(self.bottom)
        if self.bottom:
            places[self.bottom.symbol] = 0
        if self.top:
            places[self.top.symbol] = places.max() + 1
        words = np.flatnonzero(places < 0)
        places[words] = places.max() + 1 + np.arange(len(words))
        return places

    def merged(self, starts: Indices, labels: list[str], axis: Axis | None = None) -> Hypotheses:
        """Add up the weights from each start to the next. Answers in words follow, as they are."""
        pair, places = self.pair, self.places(starts)
        first, second = (add_by(places, side) for side in (pair.weights0, pair.weights1))
        below, above = ([end.label] if end else [] for end in (self.bottom, self.top))
        labels = [*below, *labels, *above]
        labels += [pair.labels[at] for at in np.flatnonzero(places >= len(labels)).tolist()]
        if axis:
            edges = with_outer_cells(axis.edges, bool(below), self.top.low if self.top else None)
            axis = replace(axis, edges=edges)
        notes = *pair.notes, *self.notes
        return replace(pair, labels=labels, weights0=first, weights1=second, notes=notes, axis=axis)

    def in_bins(
        self, starts: Indices, labels: list[str], equal_mass: bool, axis: Axis | None = None
    ) -> Hypotheses:
        """Do what `merged` does, with a note in place of any warning that bins are needed."""
        pair = self.merged(starts, labels, axis)
        kind = "about equal mass" if equal_mass else "equal width"
        notes = [note for note in pair.notes if kind_of(note) is not NoteKind.NEEDS_BINS]
        notes.append(
            f"Put {len(self.values):,} numeric answers into {len(labels):,} bins of {kind}."
        )
        return replace(pair, notes=tuple(notes))


def _outer_bins(
    pair: Hypotheses, words: list[int], values: Floats, decimal: str | None
) -> list[OuterBin | None]:
    """Return the answer in words that lies below all the values, and the one above, or None."""
    ends = {at: end for at in words if (end := open_end(pair.labels[at]))}
    texts = text_array([end.bound for end in ends.values()])
    (numbers,) = read_numbers([texts], decimal, ",", [])
    bounds = dict(zip(ends, numbers.values.tolist(), strict=True))
    whole = not (values % 1).any()
    ranges = [
        (*end.range(bounds[at], whole), at)
        for at, end in ends.items()
        if abs(bounds[at]) < _MAX_VALUE
    ]
    found: list[OuterBin | None] = [None, None]
    for side, placed in enumerate(outermost(ranges, values[0], values[-1])):
        for low, _, at in placed:
            label, written = pair.labels[at], ends[at].bound
            if not (re.fullmatch(NUMBER, written) and float(written) == bounds[at]):
                label = label.replace(written, cell_text(bounds[at]), 1)
            found[side] = OuterBin(at, label, low)
    return found

"""A visitor's own data on its way to becoming hypotheses: its files, its bins and its smoothing."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

import numpy as np

from spr_core.model.axis import DEFAULT_VARIABLE
from spr_core.model.hypotheses import DEFAULT_NAMES, Caution, Hypotheses, check_size
from spr_core.reading.adjust import NumberLine, smooth
from spr_core.reading.cells.notes import NoteKind, kind_of
from spr_core.reading.cells.table import Column, is_numeric
from spr_core.reading.counting.accounting import Account
from spr_core.reading.counting.measurements import needs_bins, numbers_behind
from spr_core.reading.counting.one_distribution import CountedDistribution, pair_distributions
from spr_core.reading.round_bins import default_bins, round_bins, without_bins
from spr_core.studies.bootstrap import sampled_counts
from spr_core.support.errors import listing
from spr_ui.limits import LIMITS
from spr_ui.state.app_scenario import Data
from spr_ui.text import shorten
from spr_ui.uploads.open_file import Counts, OpenFile

Sides = tuple[OpenFile | None, OpenFile | None]

_SIDE_IN_NAME = re.compile(r"(?<![a-z])[ph][_ -]?([01])(?![0-9])", re.IGNORECASE)


@dataclass(frozen=True)
class Adjusting:
    """The changes that are made to the counts. `bins` is 0 for none, and None for the default."""

    bins: int | None = None
    equal_mass: bool = True
    pseudo_count: float = 0.0


@dataclass(eq=False)
class Import:
    """Data from one table, from a file for each distribution, or from no file at all.

    Attributes:
        sides: The files for P0 and for P1. A table that holds both stands alone, in either place.
        counts: The data before bins and smoothing.
        default_bins: The number of bins that suits it, or 0.
        choices: The bins and the smoothing of each question.
        data: The latest result, which outlasts an error.
        notes: What was assumed after each file was counted.
        error: Why the present choices give no result, if no single file is at fault.
        combined: The files' results from which `counts` was made.
        adjusted: The choices with which `data` was made from `counts`.
    """

    sides: Sides = (None, None)
    counts: Data | None = None
    default_bins: int = 0
    choices: dict[Hashable, Adjusting] = field(default_factory=dict)
    data: Data | None = None
    notes: tuple[str, ...] = ()
    error: str = ""
    combined: tuple[object, ...] = ()
    adjusted: Adjusting | None = None

    @classmethod
    def of_data(cls, data: Data) -> "Import":
        """Take data that came with no file, so that it too can be put into bins and smoothed."""
        return cls(counts=data, data=data, adjusted=Adjusting(), notes=data.pair.notes)

    @property
    def files(self) -> list[OpenFile]:
        """The files, that of P0 first."""
        return [file for file in self.sides if file]

    @property
    def name(self) -> str:
        """What to call it on a button."""
        title = self.counts.title if self.counts else ""
        return " and ".join(file.name for file in self.files) or shorten(title, 60)

    @property
    def missing_side(self) -> int | None:
        """The distribution that is still to come, if only the other has been read."""
        read = [isinstance(file and file.account, CountedDistribution) for file in self.sides]
        return read.index(False) if sum(read) == 1 else None

    @property
    def answers(self) -> list[Column]:
        """The files' columns of labels or raw answers."""
        return [column for file in self.files for column in file.answers]

    @property
    def adjusting(self) -> Adjusting:
        """The bins and the smoothing of the question that is being read."""
        return self.choices.get(self._question, Adjusting())

    @adjusting.setter
    def adjusting(self, changes: Adjusting) -> None:
        self.choices = self.choices | {self._question: changes}

    @property
    def _question(self) -> Hashable:
        return frozenset(file.question for file in self.files)

    @property
    def accounts(self) -> tuple[Counts | None, ...]:
        """What each file gives."""
        return tuple(file.account for file in self.files)

    @property
    def is_stale(self) -> bool:
        """Whether a choice has changed since the result was worked out."""
        changed = any(file.must_open or file.must_count for file in self.files)
        unadjusted = self.counts is not None and self.adjusted != self.adjusting
        return changed or unadjusted or self.combined != self.accounts

    def combine(self) -> None:
        """Make one pair of hypotheses of the files' counts, once each file has been counted."""
        files, self.counts, self.adjusted, self.notes = self.files, None, None, ()
        match self.accounts:
            case (Account(pair=pair),):
                notes = list(files[0].notes)
            case (CountedDistribution() as first, CountedDistribution() as second):
                merge = any(file.counting.merge_similar for file in files)
                pair = pair_distributions(first, second, _names(files), merge)
                notes = [_about(file, note) for file in files for note in file.notes]
                notes += [note for note in pair.notes if kind_of(note) is not NoteKind.NEEDS_BINS]
            case _:
                return
        by = f", by {shorten(self._variable, 50)}" if self._variable else ""
        self.counts = Data(replace(pair, notes=tuple(notes)), self.name + by)

    @property
    def _variable(self) -> str:
        """The header of the answers, if they all have the same one."""
        columns = self.answers
        same = len({column.name for column in columns}) == 1 and columns[0].headers
        return columns[0].title if same else ""

    def _sample_size(self, pair: Hypotheses) -> float | None:
        """Return the number of people in the smaller group, or None for weights that are exact."""
        if sampled_counts(pair) is not None or needs_bins(pair):
            return min(pair.totals)
        # Survey weights hide the size. Measurements show it, since few values occur twice.
        grouped = any(file.mapping.group is not None for file in self.files)
        shared = np.count_nonzero((pair.weights0 > 0) & (pair.weights1 > 0))
        return len(pair.labels) / 2 if grouped and 2 * shared < len(pair.labels) else None

    @property
    def has_numbers(self) -> bool:
        """Whether the answers are numbers, or have numbers behind them, and so can take bins."""
        labels = self.counts.pair.labels if self.counts else ()
        coded = any(column.codebook.codes for column in self.answers)
        return coded or is_numeric(list(labels[:: len(labels) // 200 + 1]))

    def adjust(self) -> Data:
        """Make the bins, and smooth."""
        assert self.counts
        changes, pair = self.adjusting, self.counts.pair
        if changes.bins or (self.answers and (self.has_numbers or pair.axis)):
            line = NumberLine.of(pair, self.files[0].counting.decimal if self.files else None)
            people = self._sample_size(pair) if self.answers else None
            self.default_bins = default_bins(line, people) if people else 0
            name = shorten(self._variable, 80) or DEFAULT_VARIABLE
            if bins := self.default_bins if changes.bins is None else changes.bins:
                pair = round_bins(self._labelled_line(line), bins, changes.equal_mass, name)
            else:
                pair = without_bins(line, name)
        check_size(len(pair.labels), LIMITS.symbols)
        pair = smooth(pair, changes.pseudo_count)
        self.notes = pair.notes[sum(len(file.notes) for file in self.files) :]
        return self.counts if pair is self.counts.pair else Data(pair, self.counts.title)

    def _labelled_line(self, line: NumberLine) -> NumberLine:
        """Add the answers that a statistics package gives as words with a number behind them."""
        pair, labels = line.pair, list(line.pair.labels)
        for column in self.answers:
            labels = numbers_behind(labels, column)
        coded = [f"{a} = {b}" for a, b in zip(pair.labels, labels, strict=True) if a != b]
        if not coded:
            return line
        note = f"Labelled answers went into the bins by their numbers: {listing(coded, 6)}."
        return NumberLine.of(replace(pair, labels=labels, notes=(*pair.notes, note)), ".")

    def copy(self) -> "Import":
        """Return a copy that later choices leave alone."""
        first, second = (file and replace(file) for file in self.sides)
        return replace(self, sides=(first, second))

    def shelved(self) -> "Import":
        """Return a copy that keeps the files and every choice, and frees all that they give."""
        if not self.files:
            return self
        first, second = (file and file.shelved() for file in self.sides)
        return Import((first, second), choices=self.choices)


def _about(file: OpenFile, note: str) -> str:
    return (Caution if isinstance(note, Caution) else str)(f"{file.name}: {note}")


def _names(files: list[OpenFile]) -> tuple[str, str]:
    """Call each distribution after its file, if the two names say more than P₀ and P₁ do."""
    first, second = (file.name.rpartition(".")[0] for file in files)
    plain = first == second or not (first and second) or _SIDE_IN_NAME.fullmatch(first)
    return DEFAULT_NAMES if plain else (first, second)


def in_order(*files: OpenFile | None) -> Sides:
    """Keep two files in the order in which they came, unless a name such as p0.csv forbids it."""
    one, other = (_SIDE_IN_NAME.findall(file.name if file else "") for file in files)
    is_reversed = one != other and (one == ["1"] or other == ["0"])
    return (files[1], files[0]) if is_reversed else (files[0], files[1])

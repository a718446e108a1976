"""A table's named columns."""

import re
import unicodedata
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from spr_core.reading.cells.grid import Storage, text_array
from spr_core.reading.cells.numbers import is_placeholder, read_number, read_numbers
from spr_core.reading.cells.texts import Texts, among, beyond_ascii, encoded, place_of
from spr_core.reading.cells.thresholds import SAMPLE_CELLS
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.lazy import cached_property

# A column's header, its position from 0, or the headers above it, such as ("Men", 2024).
Key = str | int | tuple[Hashable, ...]


def fold(text: object) -> str:
    """Return what is left of a name or group value when spelling that means nothing is gone.

    >>> fold(" 'Vote' "), fold("1.0"), fold("New\\nYork")
    ('vote', '1', 'new york')
    """
    normal = unicodedata.normalize("NFKC", str(text)).casefold()
    folded = " ".join(normal.split()).strip("'\"\ufeff")
    stem = re.fullmatch(r"([-+]?\d+)[.,]0{1,2}|(.*\w)\.", folded)
    return stem[1] or stem[2] if stem else folded


def is_numeric(cells: list[str]) -> bool:
    """Say whether numbers make up most of the cells that hold anything."""
    known = [cell for cell in cells if not is_placeholder(cell)]
    return 2 * sum(read_number(cell) is not None for cell in known) > len(known)


@dataclass(frozen=True)
class Codebook:
    """What an SPSS or Stata file says about a column."""

    question: str = ""
    codes: Mapping[str, str] = field(default_factory=dict)  # the code behind each value label
    missing: frozenset[str] = frozenset()  # the values that are declared to mean no answer
    order: tuple[str, ...] = ()  # the values in their own order, if they have one


@dataclass(frozen=True, eq=False)
class Column:
    """A column's cells, and every text that stands above them, its own name first."""

    position: int
    headers: tuple[str, ...]
    title: str
    cells: Texts
    codebook: Codebook = field(default_factory=Codebook)
    key: Hashable = None  # its label in a DataFrame
    is_index: bool = False  # it was the index of a DataFrame
    inherited: tuple[str, ...] = ()  # the headers on its left that span it too
    untrimmed: Texts | None = None  # the cells with the spaces around them, if there are any
    note: str = ""  # what was assumed about the cells, which matters only if they are used

    @cached_property
    def _encoded(self) -> tuple[Texts, NDArray[np.int32]]:
        return _merge_accents(*encoded(self.cells))

    @property
    def distinct(self) -> Texts:
        """Each text once, in order of first appearance."""
        return self._encoded[0]

    @property
    def codes(self) -> NDArray[np.int32]:
        """Each row's place in `values`."""
        return self._encoded[1]

    @cached_property
    def values(self) -> list[str]:
        """`distinct` as Python strings."""
        return list(self.distinct.to_pylist())

    @cached_property
    def sample(self) -> list[str]:
        """The first cells and some from further down, from which the column's kind is judged."""
        size = len(self.cells)
        first, step = min(size, SAMPLE_CELLS), size // SAMPLE_CELLS + 1
        return self.texts(np.r_[:first, first:size:step])

    @cached_property
    def numeric(self) -> bool:
        """Whether the column holds numbers."""
        return is_numeric(self.sample)

    @cached_property
    def numbers(self) -> Floats:
        """The value of each cell of `sample`, or NaN. The decimal mark is only roughly guessed."""
        return read_numbers([text_array(self.sample)], None, "", [])[0].values

    @property
    def all_numbers(self) -> Floats:
        """The same for every row."""
        return read_numbers([self.distinct], None, "", [])[0].values[self.codes]

    @cached_property
    def kinds(self) -> int:
        """How many different values the sample holds."""
        return len({fold(cell) for cell in set(self.sample) - self.codebook.missing if cell})

    @property
    def name(self) -> str:
        """Its own header, folded."""
        return fold(self.headers[0]) if self.headers else ""

    def texts(self, rows: Indices) -> list[str]:
        """Return the cells of these rows."""
        return list(self.cells.take(rows).to_pylist())

    def holds(self, text: str) -> Flags:
        """Mark the rows whose cell is exactly this text."""
        code = place_of(self.distinct, text)
        return np.asarray(self.codes == code) if code >= 0 else np.zeros(len(self.codes), bool)

    def holds_any(self, texts: Sequence[str]) -> Flags:
        """Mark the rows whose cell is one of these texts."""
        return among(self.distinct, texts).take(self.codes)


def _merge_accents(distinct: Texts, codes: NDArray[np.int32]) -> tuple[Texts, NDArray[np.int32]]:
    """Make one text of those that Unicode defines as the same, such as the two spellings of é."""
    if all(unicodedata.is_normalized("NFC", text) for text in beyond_ascii(distinct)):
        return distinct, codes
    written = distinct.to_pylist()
    composed = [unicodedata.normalize("NFC", text) for text in written]
    uses = Counter(composed)
    texts = [new if uses[new] > 1 else old for old, new in zip(written, composed, strict=True)]
    merged, places = encoded(text_array(texts))
    return merged, places[codes]


def column_titles(headers: Sequence[tuple[str, ...]]) -> list[str]:
    """Return a different name for each column."""
    repeats = Counter(fold(texts[0]) for texts in headers if texts)
    titles = []
    for position, texts in enumerate(headers):
        title = texts[0] if texts else f"column {position}"
        if texts and repeats[fold(title)] > 1:
            title += f" ({texts[1] + ', ' if texts[1:] else ''}column {position})"
        titles.append(title)
    return titles


def _joined(headers: tuple[str, ...]) -> tuple[str, str]:
    return fold(" ".join(headers[:2])), fold(" ".join(headers[1::-1]))


class Margin(NamedTuple):
    """A row above or below the data: its number in the file, what it is, and its cells."""

    number: int
    role: str
    cells: list[str]


@dataclass(frozen=True, eq=False)
class Table:
    """The body of a file."""

    columns: tuple[Column, ...]  # those that are not empty
    rows: Indices  # the number that each row has in the file, from 1
    storage: Storage
    notes: tuple[str, ...] = ()  # what was skipped or assumed to get here
    sheet: str | None = None
    margins: tuple[Margin, ...] = ()  # the titles, headers and footnotes around the body
    index: Column | None = None  # a DataFrame's unnamed row numbers
    swapped: bool = False  # the file's rows became these columns

    def find(self, wanted: Key) -> Column:
        """Return the column with this header, or at this position from 0."""
        if isinstance(wanted, Integral) and 0 <= int(wanted) < len(self.columns):
            return self.columns[int(wanted)]
        for matches in self._matches(wanted):
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise InputError(
                    f"{len(matches)} columns are called {quote(wanted)}. Name the one that you "
                    f"mean by its position from 0: {listing([c.position for c in matches])}."
                )
        for column in self.columns:
            if fold(wanted).removeprefix("column ") == str(column.position):
                return column
        raise InputError(f"There is no column {quote(wanted)}. The columns are {self.choices}.")

    def _matches(self, wanted: Key) -> Iterator[list[Column]]:
        """Yield the columns that go by a name, under ever looser rules."""
        name = fold(wanted)
        levels = set(map(fold, wanted)) - {""} if isinstance(wanted, tuple) else {name}
        named = [column for column in self.columns if column.headers]
        yield [column for column in named if column.title == wanted]
        yield [column for column in named if column.name == name]
        yield [column for column in named if levels <= set(map(fold, column.headers))]
        yield [c for c in named if levels <= set(map(fold, c.headers + c.inherited))]
        yield [c for c in named if name in _joined(c.headers + c.inherited)]

    def locate(self, row: int, column: Column) -> str:
        """Say where a cell stands in the file, to begin a message."""
        return f"Row {self.rows[row]:,}, column {quote(column.title)}"

    @property
    def choices(self) -> str:
        """The columns' names, for a message."""
        return listing([column.title for column in self.columns], 40)

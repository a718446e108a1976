"""A table's named columns."""

import re
import unicodedata
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from spr_core.reading.grid import Texts
from spr_core.reading.numbers import BLANKS, UNKNOWNS, read_number
from spr_core.support.arrays import Flags, Indices
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.lazy import cached_property


def fold(text: object) -> str:
    """Return what is left of a name or group value when spelling that means nothing is gone.

    >>> fold(" 'Vote' "), fold("1.0"), fold("New\\nYork")
    ('vote', '1', 'new york')
    """
    folded = " ".join(unicodedata.normalize("NFKC", str(text)).casefold().split()).strip(
        "'\"\ufeff"
    )
    stem = re.fullmatch(r"([-+]?\d+)[.,]0{1,2}|(.*\w)\.", folded)
    return stem[1] or stem[2] if stem else folded


def is_numeric(cells: list[str]) -> bool:
    """Say whether numbers make up most of the cells that hold anything."""
    known = [cell for cell in cells if cell not in BLANKS and cell.casefold() not in UNKNOWNS]
    return 2 * sum(read_number(cell) is not None for cell in known) > len(known)


@dataclass(frozen=True, eq=False)
class Column:
    """A column's cells, and every text that stands above them, its own name first."""

    position: int
    headers: tuple[str, ...]
    title: str
    cells: Texts

    @cached_property
    def _encoded(self) -> Texts:
        return self.cells.dictionary_encode()

    @property
    def distinct(self) -> Texts:
        """Each text once, in order of first appearance."""
        return self._encoded.dictionary

    @cached_property
    def values(self) -> list[str]:
        """`distinct` as Python strings."""
        return list(self.distinct.to_pylist())

    @cached_property
    def codes(self) -> NDArray[np.int32]:
        """Each row's place in `values`."""
        return np.asarray(self._encoded.indices)

    @cached_property
    def sample(self) -> list[str]:
        """The first cells and some from further down, from which the column's kind is judged."""
        size = len(self.cells)
        rows = np.r_[: min(size, 150), 150 : size : size // 150 + 1]
        return list(self.cells.take(rows).to_pylist())

    @cached_property
    def numeric(self) -> bool:
        """Whether the column holds numbers."""
        return is_numeric(self.sample)

    def holds(self, text: str) -> Flags:
        """Mark the rows whose cell is exactly this text."""
        return np.asarray(self.codes == self.distinct.index(text).as_py())


@dataclass(frozen=True, eq=False)
class Table:
    """The body of a file.

    Attributes:
        columns: The columns that are not empty.
        rows: The number that each row has in the file, from 1.
        separator: What stood between the cells; empty for a workbook or JSON.
        notes: What was skipped or assumed to get here.
        sheet: The name of the sheet, for a workbook.
    """

    columns: tuple[Column, ...]
    rows: Indices
    separator: str
    notes: tuple[str, ...]
    sheet: str | None = None

    def find(self, wanted: str | int) -> Column:
        """Return the column with this header, or at this position from 0."""
        if isinstance(wanted, Integral) and 0 <= int(wanted) < len(self.columns):
            return self.columns[int(wanted)]
        name = fold(wanted)
        for matches in (
            [column for column in self.columns if column.title == wanted],
            [column for column in self.columns if name in map(fold, column.headers[:1])],
            [column for column in self.columns if name in map(fold, column.headers)],
        ):
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise InputError(
                    f"{len(matches)} columns are called {quote(wanted)}. Name the one that you "
                    f"mean by its position from 0: {listing([c.position for c in matches])}."
                )
        if name.isdecimal() and len(name) < 6 and int(name) < len(self.columns):
            return self.columns[int(name)]
        raise InputError(f"There is no column {quote(wanted)}. The columns are {self.choices}.")

    @property
    def choices(self) -> str:
        """The columns' names, for a message."""
        return listing([column.title for column in self.columns], 40)

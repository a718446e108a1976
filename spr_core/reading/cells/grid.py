"""A file's cells as text, before anything is known about what they mean."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from spr_core.reading.cells.texts import Texts, joined, of_strings
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import pulse

_LONG_COLUMN = 100_000  # rows from which threads pay
_CELLS_AT_ONCE = 2_000  # held as Python strings, between two signs of progress


class Storage(NamedTuple):
    """What a file's format says about its cells."""

    separator: str = ""  # empty where the format has typed numbers
    texts: frozenset[str] = frozenset()  # among typed numbers, text such as “1.200”
    formulas: frozenset[str] = frozenset()  # the cells that hold a formula in place of its result
    hidden: tuple[int, ...] = ()  # the numbers of the rows that a spreadsheet hides


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns of equal length, with one entry for each row of the file."""

    columns: list[Texts]
    lengths: Indices | None = None  # cells in each row as written, where a separator can stray
    storage: Storage = field(default_factory=Storage)
    named: bool = False  # the format itself says that the first row holds the names
    quoted: bool = False  # the text begins with a quoted cell, as R writes it

    def transposed(self) -> "Grid":
        """Return the grid with its columns as rows."""
        check_shape(len(self.columns), len(self.columns[0]) if self.columns else 0)
        columns, _ = transpose(column.to_pylist() for column in self.columns)
        return Grid(columns, storage=self.storage._replace(hidden=()))


class TableTooLargeError(InputError):
    """A table with more columns or cells than a limit allows."""


def check_shape(rows: int, width: int) -> None:
    """Refuse a table whose empty corners would take far more memory than its file."""
    if width > LIMITS.table_columns or rows * width > LIMITS.table_cells:
        raise TableTooLargeError(
            f"The table reaches {rows:,} rows and {width:,} columns, past the limit of "
            f"{LIMITS.table_columns:,} columns or {LIMITS.table_cells:,} cells. Delete the "
            "columns not in use."
        )


def map_columns(work: Callable[[Any], Any], columns: Sequence[Any], rows: int) -> list[Any]:
    """Apply work that frees the GIL to each column, side by side if they are long."""
    if rows < _LONG_COLUMN:
        return list(map(work, columns))
    with ThreadPoolExecutor(4) as pool:
        return list(pool.map(work, columns))


def text_array(cells: Sequence[str]) -> Texts:
    """Return strings as a column."""
    try:
        return of_strings(cells)
    except UnicodeError:
        raise InputError("The file holds half of a Unicode character. Save it again.") from None


def transpose(rows: Iterable[Sequence[str]]) -> tuple[list[Texts], Indices]:
    """Return the columns of rows that may differ in length, and those lengths."""
    chunks, cells, sizes = [], [""], []
    width = 0
    for row in rows:
        cells.extend(row)
        sizes.append(len(row))
        width = max(width, len(row))
        check_shape(len(sizes), width or 1)
        if len(cells) > _CELLS_AT_ONCE:
            pulse()
            chunks.append(text_array(cells))
            cells = []
    flat = joined([*chunks, text_array(cells)])
    lengths = np.array(sizes, dtype=np.intp)
    starts = lengths.cumsum() - lengths + 1
    return [flat.take(np.where(lengths > j, starts + j, 0)) for j in range(width)], lengths

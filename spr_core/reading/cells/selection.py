"""The rows still in use, with a reason for every row that is dropped."""

import re
from collections.abc import Iterable, Sequence
from numbers import Integral

import numpy as np

from spr_core.reading.cells.notes import NoteKind, Remedy, note, remedy
from spr_core.reading.cells.table import Column, Table
from spr_core.support.arrays import Flags
from spr_core.support.errors import InputError, counted, listing, quote

ALL_ROWS, UNCHOSEN = "all", "not chosen"
_ROWS_NAMED = 3  # enough to find them in the file
_MAX_ROW = 10**9 - 1  # nine digits, as in _RANGE
_RANGE = re.compile(r"(\d{1,9})(?:\s*([-–:]|to)\s*(\d{1,9})?)?")


class Selection:
    """A table's rows, narrowed step by step, with a note for each step."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.kept: Flags = np.ones(len(table.rows), dtype=bool)
        self.skipped: dict[str, Flags] = {}  # the other rows, by a few words on why
        self.notes = list(table.notes)

    def copy(self) -> "Selection":
        """Return the same rows and notes, which later steps leave alone."""
        copied = Selection(self.table)
        copied.go_back_to(self)
        return copied

    def go_back_to(self, earlier: "Selection") -> None:
        """Undo the steps since this copy was made."""
        self.kept, self.skipped = earlier.kept.copy(), dict(earlier.skipped)
        self.notes = list(earlier.notes)

    def describe(self, rows: Flags) -> str:
        """Name the first few of these rows by their numbers in the file."""
        places = np.flatnonzero(rows)
        shown = ", ".join(map(str, self.table.rows[places[:_ROWS_NAMED]].tolist()))
        more = ", …" if len(places) > _ROWS_NAMED else ""
        return f"row{'s' if len(places) > 1 else ''} {shown}{more}"

    def skip(
        self, rows: Flags, reason: str, *remedies: Remedy, doubtful: bool = False, tag: str = ""
    ) -> None:
        """Drop these rows, and count in a note those that were still in use."""
        rows = rows & self.kept
        if count := int(np.count_nonzero(rows)):
            text = f"Skipped {counted(count, 'row')} {reason} ({self.describe(rows)})."
            self.notes.append(note(NoteKind.SKIPPED_ROWS, text, *remedies, doubtful=doubtful))
            self.drop(rows, tag or reason.removeprefix("with "))

    def drop(self, rows: Flags, tag: str) -> None:
        """Drop rows for which the caller writes the note."""
        if (rows := rows & self.kept).any():
            self.skipped[tag] = rows | self.skipped.get(tag, False)
            self.kept &= ~rows

    def refuse_unknown(self, rows: Flags, column: Column, known: Sequence[str]) -> None:
        """Refuse the first of these rows that is still in use, whose cell is not a known text."""
        if (rows := rows & self.kept).any():
            row = int(rows.argmax())
            place, cell = self.table.locate(row, column), column.cells[row].as_py()
            raise InputError(f"{place}: {quote(cell)} is not one of {listing(known)}.")

    def leaving_out(self, rows: Flags, title: str) -> Remedy:
        """Return the way to read the table without these rows too."""
        chosen = ~(rows | self.skipped.get(UNCHOSEN, False))
        return remedy(title, rows=write_rows(self.table, chosen))


def write_rows(table: Table, rows: Flags) -> str:
    """Write rows as ranges of their numbers in the file, such as “2-5, 8”."""
    edges = np.flatnonzero(np.diff(rows, prepend=False, append=False))
    ends = zip(table.rows[edges[::2]].tolist(), table.rows[edges[1::2] - 1].tolist(), strict=True)
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in ends)


def find_rows(table: Table, text: str) -> Flags | None:
    """Mark the rows in ranges such as “2-5, 8, 10-”. Return None for any other text."""
    if text.strip().casefold() == ALL_ROWS:
        return np.ones(len(table.rows), dtype=bool)
    steps = np.zeros(len(table.rows) + 1, dtype=np.int64)
    for item in re.split("[,;]", text.strip(" ,;")):
        if not (match := _RANGE.fullmatch(item.strip())):
            return None
        first = int(match[1])
        last = int(match[3] or (max(table.rows[-1], first) if match[2] else first))
        if last < first:
            raise InputError(f"The rows {quote(item.strip())} run backwards.")
        steps[table.rows.searchsorted(first)] += 1
        steps[table.rows.searchsorted(last, "right")] -= 1
    return np.asarray(steps.cumsum()[:-1] > 0)


def chosen_rows(table: Table, ranges: str | None) -> Selection:
    """Return the rows that these ranges select, or all if they are no ranges."""
    rows = Selection(table)
    if ranges and (wanted := find_rows(table, ranges)) is not None:
        rows.drop(~wanted, UNCHOSEN)
    return rows


def as_ranges(rows: str | int | Iterable[int] | None) -> str | None:
    """Return the caller's choice of rows as text."""
    if rows is None or isinstance(rows, str):
        return rows
    if isinstance(rows, range) and rows.step == 1 and rows and rows.start >= 0:
        return f"{rows.start}-{min(rows[-1], _MAX_ROW)}"
    numbers = list(rows) if isinstance(rows, Iterable) else [rows]
    if not numbers or not all(
        isinstance(number, Integral) and not isinstance(number, bool) and 0 <= number <= _MAX_ROW
        for number in numbers
    ):
        raise InputError(
            "rows must be the numbers of rows in the file, such as range(2, 6) or “2-5, 8”, or "
            f"the heading of a part of the table, not {quote(rows)}."
        )
    return ",".join(map(str, numbers))

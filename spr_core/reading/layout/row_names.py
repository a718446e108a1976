"""Spot a header that is one cell short, because the first column names the rows, as in R."""

import re
from itertools import pairwise

import numpy as np

from spr_core.reading.cells.grid import Grid
from spr_core.reading.cells.notes import NoteKind, guess, note, remedy
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.options import WantedColumns
from spr_core.reading.cells.table import fold, is_numeric
from spr_core.reading.cells.thresholds import MAX_NAME_LENGTH, MIN_IDENTIFIED_ROWS, ROUNDING_SLACK
from spr_core.reading.layout.headers import LABEL_HEADERS, Row
from spr_core.support.arrays import Indices
from spr_core.support.errors import quote

_MAX_BLANK = 0.1  # a last column with more blanks holds remarks, and no shifted data
_IDENTIFIER = re.compile(r"(?:.*[ _])?(?:id|no|nr|number|index|row|rank|case|code|year|age)|#")


def is_one_short(
    grid: Grid,
    header: Row,
    body: list[Row],
    lengths: Indices | None,
    names: WantedColumns,
    notes: list[str],
) -> bool:
    """Say whether each name belongs to the column on its right.

    Args:
        lengths: How many cells the header was written with, and then each row.
    """
    last = max(j for j, cell in enumerate(header) if cell) + 1
    if not _can_be_shifted(header, body, last):
        return False
    first, second, unnamed = ([row[j] for row in body] for j in (0, 1, last))
    name = fold(header[0])
    fits = _fits_first_column(name, first, second, names)
    certain = name in names.weights and (names.labels_first or not is_numeric(first))
    if lengths is not None and lengths[0] < lengths[1:].min():
        if np.ptp(lengths[1:]) or (fits and not grid.quoted):
            return False
        certain |= not _may_be_split(grid, body)
    elif not certain:
        if fits or _is_spare_column(body, last):
            return False
        if lengths is None or _kinds_speak_against(first, second, unnamed):
            notes.append(_warn_of_unnamed_column(header[0]))
            return False
    notes.append(_note_shift(header[0], second[0], doubtful=not (certain or grid.quoted)))
    return True


def _can_be_shifted(header: Row, body: list[Row], last: int) -> bool:
    """Say whether just one column lies past the names, and the first can name the rows."""
    if not header[0] or last == len(header):
        return False
    if any(any(row[last + 1 :]) for row in body) or not any(row[last] for row in body):
        return False
    first = [row[0] for row in body]
    return all(first) and len(set(first)) == len(first)


def _fits_first_column(name: str, first: Row, second: Row, names: WantedColumns) -> bool:
    """Say whether the first name fits that column, as “answer” fits words and “id” fits numbers."""
    names_labels = name in LABEL_HEADERS or name in names.labels
    if _are_identifiers(first, second):
        return bool(_IDENTIFIER.fullmatch(name)) or (names_labels and is_numeric(second))
    return names_labels


def _is_spare_column(body: list[Row], last: int) -> bool:
    """Say whether the column with no name holds remarks or totals."""
    blanks = sum(not row[last] for row in body)
    return blanks > len(body) * _MAX_BLANK or _adds_up(body, last)


def _kinds_speak_against(first: Row, second: Row, unnamed: Row) -> bool:
    words_after_numbers = is_numeric(second) and not is_numeric(unnamed)
    return words_after_numbers or (is_numeric(first) and not _are_identifiers(first, second))


def _warn_of_unnamed_column(first_name: str) -> str:
    text = (
        f"The last column has no name. If the header is one cell short, {quote(first_name)} "
        "and every other name stand one column too far to the left."
    )
    return guess(NoteKind.HEADER, text, remedy("Move the names right", row_names=True))


def _note_shift(first_name: str, first_cell: str, doubtful: bool) -> str:
    text = (
        "The header is one cell short, so the first column was taken to name the rows, and "
        f"{quote(first_name)} to be the column that begins with {quote(first_cell)}."
    )
    overrule = remedy("Leave the names in place", row_names=False)
    return note(NoteKind.HEADER, text, overrule, doubtful=doubtful)


def _are_identifiers(first: list[str], second: list[str]) -> bool:
    """Spot row numbers, or people's codes in any order beside answers that repeat."""
    if all(cell.isdecimal() and len(cell) < MAX_NAME_LENGTH for cell in first) and all(
        int(a) < int(b) for a, b in pairwise(first)
    ):
        return True
    coded = all(re.fullmatch(r"[\w-]{0,30}\d[\w-]{0,30}", cell) for cell in first)
    return coded and len(first) >= MIN_IDENTIFIED_ROWS and len(set(second)) <= len(second) / 2


def _may_be_split(grid: Grid, body: list[Row]) -> bool:
    """Say whether a comma in every row, as in 1,200, may have split a cell."""
    if grid.storage.separator != "," or grid.quoted:
        return False
    return all(
        any(a[-1:].isdecimal() and b[:1].isdecimal() for a, b in pairwise(row)) or not row[1]
        for row in body
    ) or any(row[1][:1].isalpha() and row[0][-1:].isalpha() for row in body)


def _adds_up(body: list[Row], last: int) -> bool:
    """Spot a column of totals that was given no name."""
    readings = [[read_number(cell) for cell in row[1 : last + 1]] for row in body]
    values = np.array([[r.with_point if r else 0 for r in row] for row in readings])
    with np.errstate(all="ignore"):
        return bool(
            values.any()
            and np.allclose(values[:, :-1].sum(axis=1), values[:, -1], 2 * ROUNDING_SLACK)
        )

"""Read a mechanism's matrix from a file or from pasted text."""

import re
from collections.abc import Sequence

import numpy as np

from spr_core.compare.auditing import MAX_ROUNDED_DECIMALS, MAX_ROW_MISS
from spr_core.reading.cells.grid import Grid
from spr_core.reading.cells.matching import match_answers
from spr_core.reading.cells.notes import NoteKind, guess, note
from spr_core.reading.cells.numbers import read_number, read_numbers
from spr_core.reading.cells.texts import Texts, are_filled, encoded, trimmed
from spr_core.reading.cells.thresholds import MAX_MISTYPING
from spr_core.reading.entry_points import read_grid
from spr_core.reading.formats.decoding import decode
from spr_core.reading.formats.detection import file_format
from spr_core.reading.formats.matrix_notations import split_notation, split_printout
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError, counted, listing, quote
from spr_core.support.limits import MAX_CELLS

_FLOAT_ERROR = 1e-7  # of a row's sum, in single precision
_DECIMALS = re.compile(r"[.,]([0-9]*)")


def read_matrix(data: bytes, labels: Sequence[str], notes: list[str]) -> Floats:
    """Return the entries, with a row for each label in the order of `labels`."""
    grid = _cells(data, notes)
    columns = [c for c in map(trimmed, grid.columns) if are_filled(c).any()]
    if not columns:
        raise InputError("The matrix is empty. Give a row of probabilities for each answer.")
    rows = _rows_below_titles(columns, len(labels), notes)
    head = [column[int(rows[0])].as_py() for column in columns]
    if has_header := _is_header(head, len(rows) - 1, len(labels)):
        rows = rows[1:]
        text = f"Took the first row, {quote(', '.join(filter(None, head)))}, for a header."
        notes.append(note(NoteKind.HEADER, text))
    if len(columns) > 1:
        names = columns[0].take(rows).to_pylist()
        order = _order_by_name(names, labels, head if has_header else [], notes)
        if order is not None:
            columns, rows = columns[1:], rows[order]
    cells = [column.take(rows) for column in columns]
    matrix = np.column_stack(
        [n.values for n in read_numbers(cells, None, grid.storage.separator, notes)]
    )
    if np.isnan(matrix).any():
        row, column = np.argwhere(np.isnan(matrix))[0].tolist()
        raise InputError(
            f"Row {rows[row] + 1:,}, report {column + 1:,} of the matrix: "
            f"{quote(cells[column][row].as_py())} is not a number."
        )
    with np.errstate(over="ignore", invalid="ignore"):
        if in_percent := _is_in_percent(matrix):
            notes.append(note(NoteKind.NUMBERS, "Read the entries as per cents."))
            matrix /= 100
        _check_printed_rounding(matrix.sum(axis=1), cells, in_percent)
    return matrix


def _cells(data: bytes, notes: list[str]) -> Grid:
    if file_format(data) == "text":
        said: list[str] = []
        if grid := split_notation(decode(data, None, said), said):
            notes += said
            return grid
    return read_grid(data, None, None, notes, split=split_printout)[0]


def _rows_below_titles(columns: list[Texts], answers: int, notes: list[str]) -> Indices:
    filled = np.sum(list(map(are_filled, columns)), axis=0)
    rows = np.flatnonzero(filled)
    if (titles := int((filled[rows] > 1).argmax())) and len(rows) - titles >= answers:
        rows = rows[titles:]
        notes.append(note(NoteKind.MARGINS, f"Skipped {counted(titles, 'row')} above the matrix."))
    if len(rows) * len(columns) > MAX_CELLS + len(rows) + len(columns):
        raise InputError(f"The matrix has more than the limit of {MAX_CELLS:,} entries.")
    return rows


def _counts_up(cells: Sequence[str]) -> bool:
    values = [reading and reading.with_point for reading in map(read_number, cells)]
    return any(values == list(range(start, start + len(cells))) for start in (0, 1))


def _is_header(head: list[str], rows_below: int, answers: int) -> bool:
    """A header holds words, or counts up from 0 or 1. Any other extra row is an error."""
    names = [cell for cell in head[1:] or head if cell]
    words = [not read_number(cell) for cell in names]
    if rows_below != answers:
        return rows_below > 0 and all(words)
    if any(words) or _counts_up(list(filter(None, head))):
        return True
    if not read_number(head[0]) and _counts_up(names):
        return True
    raise InputError(
        f"The matrix has {rows_below + 1:,} rows, but the hypotheses have {answers:,} answers. Its "
        f"first row, {quote(', '.join(head))}, is no header: a header holds words, or counts up "
        "from 0 or 1."
    )


def _order_by_name(
    names: list[str], labels: Sequence[str], header: list[str], notes: list[str]
) -> Indices | None:
    """Return the row of each label. Return None if the first column holds entries, not names."""
    places = match_answers(names, labels)
    # With no header, a first column of 0 and 1 holds probabilities.
    if sorted(places) == list(range(len(labels))) and (header or set(names) - {"0", "1"}):
        return np.argsort(places)
    unnamed = bool(header) and not (header[0] and header[-1])  # the header is one cell short
    if not unnamed and any(map(read_number, names)):
        return None
    if -1 in places and max(places) >= 0 and not _counts_up(names):
        stray = names[places.index(-1)]
        raise InputError(f"The row name {quote(stray)} is not one of {listing(labels)}.")
    text = (
        f"The rows are not named after the answers, so their order was taken as {listing(labels)}."
    )
    notes.append(guess(NoteKind.LABELS, text))
    return np.arange(len(names))


def _is_in_percent(matrix: Floats) -> bool:
    """Columns that add up to 100 count too, so that the audit can call the matrix transposed."""
    rows, columns = (np.median(matrix.sum(axis=axis)) for axis in (1, 0))
    near = np.isclose((rows, columns), 100, rtol=MAX_MISTYPING)
    return bool(near.any() and round(rows) > 1)


def _decimals(cell: str, in_percent: bool) -> int:
    fraction = _DECIMALS.search(cell)
    return len(fraction[1] if fraction else "") + 2 * (in_percent or cell.endswith("%"))


def _check_printed_rounding(sums: Floats, cells: list[Texts], in_percent: bool) -> None:
    """Refuse “0.500, 0.490”. The audit cannot see the zeros that show it is no rounding."""
    misses = np.abs(sums - 1)
    if not (misses > _FLOAT_ERROR).any():
        return
    slack = np.zeros(len(sums))
    for column in cells:
        distinct, codes = encoded(column)
        decimals = np.array([_decimals(cell, in_percent) for cell in distinct.to_pylist()])[codes]
        slack += 0.5 * 10.0 ** -np.minimum(decimals, MAX_ROUNDED_DECIMALS)
    if (wrong := (slack + _FLOAT_ERROR < misses) & (misses <= MAX_ROW_MISS + _FLOAT_ERROR)).any():
        row = int(wrong.argmax())
        raise InputError(
            f"Row {row + 1:,} of the matrix sums to {sums[row]:.6g}, but every row must sum to 1. "
            "Rounding to the digits shown cannot explain that."
        )

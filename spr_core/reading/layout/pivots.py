"""A pivot table's labels, which are written once and then left blank."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from spr_core.reading.cells import thresholds
from spr_core.reading.cells.column_kinds import is_row_number
from spr_core.reading.cells.notes import NoteKind, note, remedy
from spr_core.reading.cells.table import Column, Table
from spr_core.reading.cells.thresholds import CLEAR_MAJORITY, LEADING_COLUMNS
from spr_core.support.arrays import Flags
from spr_core.support.errors import counted, quote

_MAX_LEVELS = 5  # pivot tables are not nested deeper
# The share of blank labels that shows a pivot table. Among people, it must exceed nonresponse.
_MIN_BLANK_BESIDE_COUNTS, _MIN_BLANK_AMONG_PEOPLE = 0.2, 0.6
_UNWRITTEN = {"", '"', "〃"}  # a blank, or a ditto mark


def fill_labels(table: Table, always: bool = False) -> Table:
    """Repeat each outer label in the blank cells below it, if the table is laid out so."""
    columns = list(table.columns)
    outer = np.zeros(len(table.rows), dtype=bool)  # where a label further left is written
    start = _first_label_column(columns)
    leading = True  # no column so far is written in full
    for at in range(start, min(len(columns) - 1, start + _MAX_LEVELS)):
        column = columns[at]
        if not (leading or always) and len(table.rows) > thresholds.MAX_SUMMED_ROWS:
            break
        if not (always or _UNWRITTEN & set(column.sample)):
            leading = False
            continue
        if _ends_the_labels(column, at == start, leading, always):
            break
        written = ~column.holds_any(list(_UNWRITTEN))
        if filled := _filled(columns, at, written, outer, leading, always):
            columns[at] = filled
        elif not always:
            break
        outer |= written & (np.diff(column.codes, prepend=-1) != 0)
    return replace(table, columns=tuple(columns))


def _first_label_column(columns: list[Column]) -> int:
    numbered = columns[0].name in ("", "rownames") and is_row_number(columns[0])
    return int(numbered and len(columns[1:]) > 2)


def _ends_the_labels(column: Column, is_first: bool, leading: bool, always: bool) -> bool:
    """Say whether a column with blanks is no outer label, and neither is any after it."""
    if is_first and not always and _repeats_at_once(column):
        return True
    return column.numeric and (not leading or (always and not is_first))


def _filled(
    columns: list[Column], at: int, written: Flags, outer: Flags, leading: bool, always: bool
) -> Column | None:
    """Return a column with its labels repeated, or None if its blanks stand for none."""
    column, inner = columns[at : at + 2]
    if not leading and inner.numeric:  # the inner labels stand on the left
        inner = columns[at - 1]
    blank = ~written & ~outer & (written.cumsum() > 0)
    # A row with no inner label either is a total, or has no answer.
    blank &= np.logical_or.reduce([~c.holds("") for c in _labels_after(columns, at)])
    if not blank.any():
        return None
    certain = always or _is_crossed(column, inner, written, blank)
    if not (certain or (leading and _is_written_once(columns, at, written, blank, outer))):
        return None
    source = np.maximum.accumulate(np.where(written, np.arange(len(written)), 0))
    cells = column.cells.take(np.where(blank, source, np.arange(len(written))))
    filled = note(
        NoteKind.LABELS,
        f"Took {counted(int(blank.sum()), 'blank cell')} of {quote(column.title)} to "
        "repeat the label above, as in a pivot table.",
        remedy("Leave them blank", fill_down=False),
        doubtful=not certain,
    )
    return replace(column, cells=cells, untrimmed=None, note=filled)


def _repeats_at_once(column: Column) -> bool:
    """Say whether the first rows hold a label twice running, which spares a look at the rest."""
    head = column.cells[: thresholds.SAMPLE_CELLS].to_pylist()
    return any(a == b for a, b in pairwise(cell for cell in head if cell not in _UNWRITTEN))


def _labels_after(columns: list[Column], at: int) -> list[Column]:
    later = columns[at + 2 : at + _MAX_LEVELS]
    return [columns[at + 1], *(column for column in later if not column.numeric)]


def _is_crossed(column: Column, inner: Column, written: Flags, blank: Flags) -> bool:
    """Say whether the same inner labels come once under each outer label."""
    if not written[0] or not blank.any() or not np.diff(column.codes[written]).all():
        return False
    rows = (written | blank) & ~inner.holds("")
    blocks, codes = written.cumsum()[rows], inner.codes[rows]
    once = len(np.unique(blocks * len(inner.distinct) + codes)) == len(codes)
    recurring = np.count_nonzero(np.bincount(codes)[codes] > 1)
    several = len(np.unique(written.cumsum()[blank])) > inner.numeric
    return bool(once and several and recurring >= CLEAR_MAJORITY * len(codes))


def _is_written_once(
    columns: list[Column], at: int, written: Flags, blank: Flags, outer: Flags
) -> bool:
    """Say whether no label comes twice, though many rows lie under each or they hold counts."""
    column = columns[at]
    labels = outer.cumsum()[written] * len(column.distinct) + column.codes[written]
    if not written[0] or len(labels) < 2 or len(np.unique(labels)) < len(labels):
        return False
    holds_counts = not columns[at + 1].numeric and any(
        c.numeric for c in columns[at + 2 : LEADING_COLUMNS]
    )
    min_blank = _MIN_BLANK_BESIDE_COUNTS if holds_counts else _MIN_BLANK_AMONG_PEOPLE
    return bool(blank.mean() >= min_blank)

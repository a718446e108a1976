"""Find the column of counts that the caller did not name."""

import math

import numpy as np

from spr_core.reading.cells import column_kinds
from spr_core.reading.cells.column_kinds import is_count, is_named_count, is_row_number
from spr_core.reading.cells.notes import NoteKind, guess, note, remedy
from spr_core.reading.cells.table import Column, Table
from spr_core.reading.cells.thresholds import MAX_CROSS_TABLE_COLUMNS
from spr_core.support.errors import quote

_MIN_CELLS, _MAX_CELLS = 4, 500_000  # two answers in two groups; a longer table lists people
_MAX_FACTORS = 6  # published cross tables have no more, and more columns tell people apart too
ONE_EACH = remedy("Count each row once", count=False)


def holds_cells(table: Table, category: Column, group: Column, count: Column) -> bool:
    """Say whether each row is a cell of a cross table, as opposed to a person."""
    if len(table.rows) > _MAX_CELLS or len(table.columns) > MAX_CROSS_TABLE_COLUMNS:
        return False
    rest = [c for c in table.columns if c not in (category, group, count) and not is_row_number(c)]
    factors = [category, group]
    if _tell_rows_apart(factors):
        return True
    if any(column_kinds.is_identifier(column) for column in table.columns if column not in factors):
        return False
    # Enough columns tell people apart too, but people leave most combinations out.
    for column in sorted(rest, key=lambda column: (column.numeric, column.kinds)):
        factors.append(column)
        cells = math.prod(len(factor.distinct) for factor in factors)
        if len(factors) > _MAX_FACTORS or cells > 2 * len(table.rows):
            return False
        if _tell_rows_apart(factors):
            return True
    return False


def weights_people(table: Table, category: Column, group: Column, count: Column) -> bool:
    """Say whether a column called “weight” stands beside people, and not beside cells."""
    return column_kinds.is_named_weight(count) and not holds_cells(table, category, group, count)


def _tell_rows_apart(columns: list[Column]) -> bool:
    sizes = [len(column.distinct) for column in columns]
    if math.prod(sizes) < len(columns[0].codes):
        return False
    cells = np.ravel_multi_index(tuple(column.codes for column in columns), sizes)
    return len(np.unique(cells)) == len(cells)


def evident_count(table: Table, category: Column, group: Column) -> Column | None:
    """Return the one column that is named for counts, in a table of cells."""
    columns = table.columns[:MAX_CROSS_TABLE_COLUMNS]
    named = [c for c in columns if c not in (category, group) and is_count(c)]
    named = [column for column in named if is_named_count(column)] or named
    if len(named) != 1 or not holds_cells(table, category, group, named[0]):
        return None
    people = any(column_kinds.is_identifier(c) for c in table.columns if c not in (category, group))
    return named[0] if is_named_count(named[0]) or not people else None


def find_count(table: Table, category: Column, group: Column, notes: list[str]) -> Column | None:
    """Return an evident column of counts. Failing that, name any column that may be one."""
    if count := evident_count(table, category, group):
        text = f"No count column was named, but {quote(count.title)} looks like one, and was used."
        notes.append(guess(NoteKind.COLUMNS, text, ONE_EACH))
        return count
    rest = [column for column in table.columns if column not in (category, group)]
    small = len(table.columns) <= MAX_CROSS_TABLE_COLUMNS
    if named := [column for column in rest if is_count(column)]:
        likely = [column for column in named if _is_likely_count(column, small)]
        notes.append(offer_count((likely or named)[0], doubtful=bool(likely)))
    elif small and _MIN_CELLS <= len(table.rows) <= _MAX_CELLS:
        records = column_kinds.bookkeeping(table)
        numeric = [column for column in rest if column.numeric and column not in records]
        if numeric and holds_cells(table, category, group, numeric[-1]):
            notes.append(offer_count(numeric[-1], doubtful=True))
    return None


def _is_likely_count(column: Column, small: bool) -> bool:
    """In a wide survey, “n” or “number” is as likely a question as a count."""
    counts = is_named_count(column) and (small or column.name in ("count", "freq"))
    return counts or column_kinds.is_survey_weight(column)


def offer_count(column: Column, doubtful: bool) -> str:
    """Return the note that a column was not used as weights, and could be."""
    text = (
        f"Each row was counted once. If {quote(column.title)} holds counts or survey weights, "
        "name it as the count column."
    )
    use = remedy(f"Weight by {quote(column.title, 30)}", count=column.position)
    once = remedy("Once is right", count=False)
    return note(NoteKind.COLUMNS, text, use, once, doubtful=doubtful)

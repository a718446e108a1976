"""Find the columns of a table that holds one distribution."""

from typing import NamedTuple

import numpy as np

from spr_core.reading.cells import column_kinds
from spr_core.reading.cells.column_kinds import (
    counts_by_one,
    is_evenly_spaced,
    is_named_count,
    is_remarks,
    is_row_number,
    is_sorted,
)
from spr_core.reading.cells.notes import NoteKind, guess, remedy
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column, Table
from spr_core.reading.cells.thresholds import SHARE_SLACK
from spr_core.reading.counting.count_column import offer_count
from spr_core.reading.counting.label_column import rises_at_length
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.samples import adds_up_to_everyone, is_plainly_weights
from spr_core.reading.counting.sketching import sketch_columns
from spr_core.reading.layout.headers import LABEL_HEADERS
from spr_core.reading.shapes.decision import decide
from spr_core.reading.shapes.samples import SAMPLES
from spr_core.support.errors import InputError, quote


class Chosen(NamedTuple):
    """The column of weights or raw answers, with the labels beside it.

    `samples` says whether it holds raw answers, if the caller has named it as one or the other.
    """

    labels: Column | None
    values: Column
    samples: bool | None = None


def _useful(table: Table) -> list[Column]:
    """Leave out identifiers, timestamps and remarks. Row numbers stay where they can be labels."""
    if len(table.columns) == 2 and (
        is_plainly_weights(table.columns[1])
        or _is_running(table.columns[1])
        or not table.columns[1].headers
    ):
        return _without_running_totals(list(table.columns))
    records = column_kinds.bookkeeping(table)
    # Counting up by one does not make a lone column, or the labels beside it, identifiers.
    kept = [c for c in table.columns if c not in records or (c.numeric and not is_row_number(c))]
    kept = [c for c in kept if not (c.position and is_remarks(c))] or list(table.columns)
    return _without_running_totals(kept)


def _is_running(column: Column) -> bool:
    """A first column that is headed “percentile” holds the labels."""
    return column.position > 0 and column_kinds.is_running(column)


def _without_running_totals(columns: list[Column]) -> list[Column]:
    """Leave out the running totals that a table of frequencies prints beside its counts."""
    rest = [column for column in columns if not _is_running(column)]
    return rest if any(map(column_kinds.is_count_or_share, rest)) else columns


def _is_unique(column: Column) -> bool:
    return column.kinds >= max(len(column.sample) - column.sample.count(""), 1)


def _evident(table: Table) -> Chosen | None:
    """Return the columns of a table that plainly holds one distribution and no second."""
    columns = _useful(table)
    if len(columns) == 1:
        return Chosen(None, columns[0])
    if named := [c for c in columns if column_kinds.is_count_or_share(c) or _is_running(c)]:
        return _beside_named_weights(columns, named)
    return _beside_labels(table, columns) if len(columns) == 2 else None


def _beside_named_weights(columns: list[Column], named: list[Column]) -> Chosen | None:
    rest = [column for column in columns if column not in named]
    counts = [column for column in named if is_named_count(column)]
    # Beside counts, a column of per cents gives the same distribution again.
    once = len(named) == 1 or (len(counts) == 1 and _proportional(*named[:2]))
    if len(rest) != 1 or not once:
        return None
    placed = rest[0] is columns[0] or rest[0].name in LABEL_HEADERS
    is_label = _is_unique(rest[0]) and (placed or not rest[0].numeric)
    return Chosen(rest[0], (counts or named)[0]) if is_label else None


def _beside_labels(table: Table, columns: list[Column]) -> Chosen | None:
    label, weights = sorted(columns, key=lambda column: column.numeric)
    if not (weights.numeric and _is_unique(label)):
        return None
    numbered = len(table.rows) > 2 and counts_by_one(label)
    shares = adds_up_to_everyone(weights) and np.nansum(weights.numbers % 1)
    return Chosen(label, weights) if not label.numeric or (numbered and shares) else None


def _proportional(first: Column, second: Column) -> bool:
    with np.errstate(all="ignore"):
        one, other = (c.numbers / np.nansum(c.numbers) for c in (first, second))
        return bool(np.allclose(one, other, rtol=0, atol=SHARE_SLACK))


def holds_one_distribution(table: Table) -> bool:
    """Say whether a table plainly holds one distribution, and so cannot give both P0 and P1."""
    return _evident(table) is not None


def may_hold_one_distribution(table: Table) -> bool:
    """Say whether the columns of one distribution can be found, as is enough beside a second."""
    return _likely(table) is not None


def _likely(table: Table) -> Chosen | None:
    """Return the evident columns, or else two that can be labels and their weights."""
    if (found := _evident(table)) or len(columns := _useful(table)) != 2:
        return found
    first, second = columns
    if _counts_come_first(first, second):
        return Chosen(second, first)
    counted = is_named_count(second) and not is_named_count(first)
    return Chosen(first, second) if second.numeric and (counted or _is_scale(first)) else None


def _is_scale(column: Column) -> bool:
    """Say whether numbers can be labels: they are sorted either way, or are evenly spaced."""
    if not column.numeric or column_kinds.is_count_or_share(column):
        return False
    return is_evenly_spaced(column) or (is_sorted(column) and not is_plainly_weights(column))


def _counts_come_first(first: Column, second: Column) -> bool:
    """Spot what `uniq -c` prints for numeric answers: no header, and then the labels."""
    if first.headers or not (first.numeric and second.numeric) or np.nansum(first.numbers % 1):
        return False
    rising = (np.diff(first.numbers) > 0).all()
    return not rising and _scale_rank(second) > _scale_rank(first)


def _scale_rank(column: Column) -> tuple[bool, bool, bool]:
    """Order columns by how much they look like the values of a scale."""
    by_one = len(column.sample) > 2 and bool((np.diff(np.sort(column.numbers)) == 1).all())
    return by_one, is_evenly_spaced(column), is_sorted(column) and len(column.sample) > 2


def propose_distribution(table: Table) -> ColumnMapping:
    """Guess the columns of one distribution. Failing all else, the first holds raw answers."""
    labels, values, _ = _likely(table) or Chosen(None, _useful(table)[0], True)
    sketch = sketch_columns(Selection(table), labels, [values], Counting())
    if not may_hold_one_distribution(table) or decide(sketch, Counting()).shape is SAMPLES:
        return ColumnMapping(values.position, count=False)
    return ColumnMapping(labels.position if labels else None, count=values.position)


def choose_columns(table: Table, given: ColumnMapping, notes: list[str]) -> Chosen:
    """Fill in the columns that were left out."""
    category = None if given.category is None else table.find(given.category)
    likely = _likely(table)
    if given.count is not None and given.count is not False:
        count = table.find(given.count)
        return Chosen(category or _labels_beside(table, count, likely), count, False)
    if category and (given.count is False or not likely or category is not likely.labels):
        unused = [c for c in table.columns if c is not category and column_kinds.is_count(c)]
        if unused and given.count is None:
            notes.append(offer_count(unused[0], doubtful=True))
        return Chosen(None, category, True)
    if not likely:
        raise InputError(
            f"Say which columns to use, from {table.choices}: category for the labels or the raw "
            "answers, and count for the weights. For a table that holds both P₀ and P₁, use "
            "read_hypotheses."
        )
    if given.count is False:
        return Chosen(None, likely.labels or likely.values, True)
    if not category and likely.labels and not holds_one_distribution(table):
        _warn_of_numeric_labels(likely.labels, likely.values, notes)
    return likely


def _warn_of_numeric_labels(labels: Column, weights: Column, notes: list[str]) -> None:
    """Of two columns of numbers, either can hold the weights, and so can both."""
    named = bool(labels.name) and labels.name in LABEL_HEADERS
    plain = named or is_evenly_spaced(labels) or rises_at_length(labels)
    if labels.position < weights.position and (plain or is_plainly_weights(weights)):
        return
    text = (
        f"{quote(labels.title)} was read as the labels, and {quote(weights.title)} as their "
        "weights. If that is wrong, name the column of labels and the column of weights."
    )
    same = remedy("That is right", category=labels.position, count=weights.position)
    other = remedy("The other way round", category=weights.position, count=labels.position)
    notes.append(guess(NoteKind.COLUMNS, text, other, same))


def _labels_beside(table: Table, count: Column, likely: Chosen | None) -> Column | None:
    if likely and likely.values is count:
        return likely.labels
    words = [column for column in _useful(table) if not column.numeric and column is not count]
    return words[0] if len(words) == 1 else None

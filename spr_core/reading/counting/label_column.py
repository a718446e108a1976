"""Warn where a column that was read as weights, or not at all, may hold the labels."""

from collections.abc import Sequence

import numpy as np

from spr_core.reading.cells.column_kinds import (
    are_group_names,
    counts_by_one,
    is_evenly_spaced,
    is_running,
)
from spr_core.reading.cells.notes import NoteKind, guess, remedy
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.cells.thresholds import MAX_SCANNED_COLUMNS
from spr_core.reading.counting.samples import is_plainly_weights
from spr_core.reading.shapes.weights import WEIGHTS
from spr_core.support.errors import listing, quote

_MIN_RISING_ROWS = 5


def rises_at_length(column: Column) -> bool:
    """Say whether a column's numbers rise over more rows than counts do by chance."""
    return len(column.sample) >= _MIN_RISING_ROWS and bool((np.diff(column.numbers) > 0).all())


def warn_of_labels(
    rows: Selection, category: Column | None, columns: Sequence[Column], counting: Counting
) -> None:
    """Check the choice of labels beside two columns of weights."""
    if category is None:
        _warn_of_several(rows, columns)
    if counting.shape == WEIGHTS.name or counting.samples is False or len(rows.kept) < 3:
        return
    if category is None:
        _warn_of_one_distribution(rows, *columns)
    elif category.numeric and not counts_by_one(category):
        _warn_of_last_column(rows, category, *columns)


def _warn_of_several(rows: Selection, used: Sequence[Column]) -> None:
    scanned = rows.table.columns[:MAX_SCANNED_COLUMNS]
    titles = [column.title for column in scanned if not (column.numeric or column in used)]
    if len(titles) > 1 and not rows.table.index:
        text = (
            f"The answers were numbered, since any of {listing(titles, 5)} could hold their "
            "labels. Choose one of them as the label column."
        )
        rows.notes.append(guess(NoteKind.COLUMNS, text))


def _warn_of_one_distribution(rows: Selection, first: Column, second: Column) -> None:
    named = are_group_names([first.title, second.title]) or is_running(first)
    rising = rises_at_length(first) and not named
    if (counts_by_one(first) or rising) and not is_plainly_weights(first):
        text = (
            f"{quote(first.title)} was read as the weights of P₀, but it runs in order, as "
            "labels do. If it holds the labels, this table has only one distribution."
        )
        rows.notes.append(guess(NoteKind.COLUMNS, text, WEIGHTS.remedy()))


def _warn_of_last_column(rows: Selection, category: Column, first: Column, last: Column) -> None:
    if category.is_index or are_group_names([first.title, last.title]):
        return
    is_scale = counts_by_one(last) or (
        len(last.sample) >= _MIN_RISING_ROWS
        and is_evenly_spaced(last)
        and not is_evenly_spaced(category)
    )
    if last is rows.table.columns[-1] and is_scale and not is_plainly_weights(last):
        text = (
            f"{quote(category.title)} was read as the labels, but {quote(last.title)} moves in "
            "equal steps, as labels do. If it holds them, choose it as the label column."
        )
        places = {"category": last.position, "p0": category.position, "p1": first.position}
        other = remedy(f"{quote(last.title, 30)} holds the labels", **places)
        rows.notes.append(guess(NoteKind.COLUMNS, text, other, WEIGHTS.remedy()))

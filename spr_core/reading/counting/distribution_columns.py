"""Find the columns of a table that holds one distribution."""

import numpy as np

from spr_core.reading.cells import column_kinds
from spr_core.reading.cells.column_kinds import is_named_count, is_remarks, is_row_number
from spr_core.reading.cells.notes import NoteKind, guess, remedy
from spr_core.reading.cells.table import Column, Table
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS, SHARE_SLACK
from spr_core.reading.counting.count_column import offer_count
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.samples import adds_up_to_everyone, is_plainly_weights
from spr_core.reading.layout.headers import LABEL_HEADERS
from spr_core.support.errors import InputError, quote

# The column of labels or raw answers, and the column of weights. One of them may be absent.
Chosen = tuple[Column | None, Column | None]
_RAW = {"answer", "answers", "response", "responses", "score", "scores", "rating"}


def _useful(table: Table) -> list[Column]:
    """Leave out identifiers, timestamps and remarks. Row numbers stay where they can be labels."""
    if len(table.columns) == 2 and (
        is_plainly_weights(table.columns[1]) or not table.columns[1].headers
    ):
        return list(table.columns)
    records = column_kinds.bookkeeping(table)
    # Counting up by one does not make a lone column, or the labels beside it, identifiers.
    kept = [c for c in table.columns if c not in records or (c.numeric and not is_row_number(c))]
    return [c for c in kept if not (c.position and is_remarks(c))] or list(table.columns)


def _is_unique(column: Column) -> bool:
    return column.kinds >= max(len(column.sample) - column.sample.count(""), 1)


def _evident(table: Table) -> Chosen | None:
    """Return the columns of a table that plainly holds one distribution and no second."""
    columns = _useful(table)
    if len(columns) == 1:
        (only,) = columns
        listed = only.numeric and len(table.rows) <= MAX_SCALE_POINTS and only.name not in _RAW
        return (None, only) if listed or is_plainly_weights(only) else (only, None)
    named = [column for column in columns if column_kinds.is_count_or_share(column)]
    rest = [column for column in columns if column not in named]
    counts = [column for column in named if is_named_count(column)]
    # Beside counts, a column of per cents gives the same distribution again.
    if len(rest) == 1 and (len(named) == 1 or (len(counts) == 1 and _proportional(*named[:2]))):
        placed = rest[0] is columns[0] or rest[0].name in LABEL_HEADERS
        is_label = _is_unique(rest[0]) and (placed or not rest[0].numeric)
        return (rest[0], (counts or named)[0]) if is_label else None
    if len(columns) != 2 or named:
        return None
    label, weights = sorted(columns, key=lambda column: column.numeric)
    if not (weights.numeric and _is_unique(label)):
        return None
    numbered = len(table.rows) > 2 and column_kinds.counts_up(label)
    shares = adds_up_to_everyone(weights) and np.nansum(weights.numbers % 1)
    return (label, weights) if not label.numeric or (numbered and shares) else None


def _proportional(first: Column, second: Column) -> bool:
    with np.errstate(all="ignore"):
        one, other = (c.numbers / np.nansum(c.numbers) for c in (first, second))
        return bool(np.allclose(one, other, rtol=0, atol=SHARE_SLACK))


def holds_one_distribution(table: Table) -> bool:
    """Say whether a table plainly holds one distribution, and so cannot give both P0 and P1."""
    return _evident(table) is not None


def _likely(table: Table) -> Chosen | None:
    """Return the evident columns, or else two that can be labels and their weights."""
    if (found := _evident(table)) or len(columns := _useful(table)) != 2:
        return found
    label, weights = columns
    rising = (np.diff(label.numbers) > 0).all() and not is_plainly_weights(label)
    counted = is_named_count(weights) and not is_named_count(label)
    return (label, weights) if weights.numeric and (rising or counted) else None


def propose_distribution(table: Table) -> ColumnMapping:
    """Guess the columns of one distribution. Failing all else, the first holds raw answers."""
    category, count = _likely(table) or (_useful(table)[0], None)
    return ColumnMapping(
        category.position if category else None, count=count.position if count else False
    )


def choose_columns(table: Table, given: ColumnMapping, notes: list[str]) -> Chosen:
    """Fill in the columns that were left out, with a warning where that takes a guess."""
    category = None if given.category is None else table.find(given.category)
    count = None if given.count is None or given.count is False else table.find(given.count)
    likely_category, likely_count = _likely(table) or (None, None)
    if count:
        words = [column for column in _useful(table) if not column.numeric and column is not count]
        beside = likely_category if likely_count is count else words[0] if len(words) == 1 else None
        return category or beside, count
    if given.count is False and (category or len(_useful(table)) == 1):
        return category or _useful(table)[0], None
    if category and (category is not likely_category or not likely_count):
        if unused := [c for c in table.columns if c is not category and column_kinds.is_count(c)]:
            notes.append(offer_count(unused[0], doubtful=True))
        return category, None
    if not (likely_category or likely_count):
        raise InputError(
            f"Say which columns to use, from {table.choices}: category for the labels or the raw "
            "answers, and count for the weights. For a table that holds both P₀ and P₁, use "
            "read_hypotheses."
        )
    if given.count is False:
        return likely_category or likely_count, None
    _warn_of_guess(table, likely_category, likely_count, notes)
    return likely_category, likely_count


def _warn_of_guess(
    table: Table, category: Column | None, count: Column | None, notes: list[str]
) -> None:
    """Numbers can be weights or raw answers. Warn unless a name, a sum or labels settle it."""
    size = len(table.rows)
    if count and not is_plainly_weights(count):
        if category and not category.numeric and size <= MAX_SCALE_POINTS:
            return
        text = (
            f"The numbers in {quote(count.title)} were read as the weights of {size:,} answers. If "
            "they are a sample of raw answers, name that column as the category."
        )
        other = remedy("They are raw answers", category=count.position, count=False)
        notes.append(guess(NoteKind.SAMPLES, text, other))
    elif category and category.numeric and not count:
        text = (
            f"The numbers in {quote(category.title)} were read as a sample of {size:,} raw "
            "answers. If they are weights, name that column as the count column."
        )
        other = remedy("They are weights", category=None, count=category.position)
        notes.append(guess(NoteKind.SAMPLES, text, other))

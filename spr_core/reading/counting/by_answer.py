"""Count a table that has a row for each answer, and one or two columns of weights."""

from collections.abc import Sequence

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.cells.notes import NoteKind, guess, note
from spr_core.reading.cells.numbers import is_placeholder, read_number
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.cells.thresholds import MAX_SUMMED_ROWS
from spr_core.reading.counting.missing import NO_LABEL, note_unused, skip_missing
from spr_core.reading.counting.result import Counted
from spr_core.reading.counting.running_totals import skip_named_totals
from spr_core.reading.counting.survey_weights import size_of_sample
from spr_core.reading.counting.weights import read_weights
from spr_core.reading.totals import subtotals, summaries, table_parts
from spr_core.reading.totals.crossings import skip_marginal_totals, skip_pivot_totals
from spr_core.reading.totals.total_rows import skip_totals
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import listing, quote

_TWO_ROUNDINGS = 0.11  # two per cents, each printed to one decimal, can miss 100 by 0.1


def count_by_answer(
    rows: Selection, category: Column | None, columns: Sequence[Column], counting: Counting
) -> Counted:
    """Return each label with its weights. Without `category`, the rows are numbered."""
    first, second = columns[0], columns[-1]
    names = (first.title, second.title) if first.headers and second.headers else DEFAULT_NAMES
    category = category if category and category.values != [""] else None
    if category:
        names = _skip_other_headers(rows, columns) or names
        _skip_by_label(rows, category, columns, counting)
    by_row = read_weights(rows, columns, counting.decimal, counting.missing)
    by_row = by_row[:, [0, -1]]  # a lone column stands for both, which adds no evidence of totals
    if category and counting.checks_sums:
        summaries.skip_by_weights(rows, category, by_row)
        skip_marginal_totals(rows, [category, *columns], category.codes.astype(np.int64), by_row)
    codes, values = _label_rows(rows, category)
    if counting.checks_sums and len(places := np.flatnonzero(rows.kept)):
        row_of = np.full(len(codes), -1)
        row_of[places] = np.arange(len(places))
        labels = [values[code] for code in codes[places].tolist()]
        skip_totals(rows, labels, by_row[places], row_of, _indents(category, places))
    labels, sums = _add_up(codes[rows.kept], values, by_row[rows.kept], rows.notes)
    if category:
        _name_blank_label(rows, category, labels)
    if counting.rows is None and counting.checks_sums:
        _warn_of_shares(rows, columns, sums)
    roles_of_weights = ["P₀", "P₁"] if len(columns) == 2 else ["counts"]
    roles = {category: "labels"} if category else {}
    roles |= dict(zip(columns, roles_of_weights, strict=True))
    alone = len(columns) == 1
    sizes = size_of_sample(rows, category, first, by_row[:, 0]) if category and alone else None
    return Counted(names, labels, sums, by_row, roles, len(columns), sizes)


def _skip_by_label(
    rows: Selection, category: Column, columns: Sequence[Column], counting: Counting
) -> None:
    """Drop the rows whose text shows them to be no answers."""
    note_unused(rows, counting, skip_missing(rows, category, counting, "answer"))
    if not counting.keep_totals:
        summaries.skip_other_measures(rows, [category, *columns])
        skip_pivot_totals(rows, category)
        summaries.skip_summaries(rows, category, columns)
        if not counting.checks_sums:
            skip_named_totals(rows, category)


def _label_rows(rows: Selection, category: Column | None) -> tuple[Indices, list[str]]:
    """Return each row's place among the labels, and the labels."""
    if category:
        return category.codes.astype(np.int64), category.values
    return rows.kept.cumsum() - 1, [str(n + 1) for n in range(np.count_nonzero(rows.kept))]


def _add_up(
    codes: Indices, values: list[str], weights: Floats, notes: list[str]
) -> tuple[list[str], Floats]:
    seen = np.bincount(codes, minlength=len(values))
    if repeated := [values[code] for code in np.flatnonzero(seen > 1)]:
        text = f"Added up the rows of each repeated label: {listing(repeated, 5)}."
        notes.append(note(NoteKind.LABELS, text))
    present = np.flatnonzero(seen)
    sides = [np.bincount(codes, side)[present] for side in weights.T]
    return [values[code] for code in present.tolist()], np.column_stack(sides).astype(float)


def _name_blank_label(rows: Selection, category: Column, labels: list[str]) -> None:
    if "" in labels and NO_LABEL not in labels:
        labels[labels.index("")] = NO_LABEL
        blank = rows.leaving_out(category.holds(""), "Leave them out")
        text = f"Weights with no label were kept as {quote(NO_LABEL)}."
        rows.notes.append(guess(NoteKind.BLANK_LABEL, text, blank))


def _warn_of_shares(rows: Selection, columns: Sequence[Column], weights: Floats) -> None:
    """Warn of per cents that are not those of one question within each group."""
    for column in columns:
        if total := summaries.shares_exceed_everyone(rows, column):
            text = (
                f"The per cents in {quote(column.title)} add up to {total:.0f}, so its rows are "
                "not the answers to one question. Choose the rows that you mean."
            )
            rows.notes.append(guess(NoteKind.WEIGHTS, text))
            break
    # Two rows of shares, or three of round counts, add up to 100 each by chance.
    enough = len(weights) > 2 + (weights % 1 == 0).all() and weights.max() <= 100
    each_is_100 = enough and np.allclose(weights.sum(axis=1), 100, 0, _TWO_ROUNDINGS)
    if each_is_100 and np.ptp(weights.sum(axis=0)) > 1:
        text = (
            "Each row adds up to 100, so these may be per cents of each answer. P₀ and P₁ need "
            "counts, or per cents of each group."
        )
        rows.notes.append(guess(NoteKind.WEIGHTS, text))


def _indents(category: Column | None, places: Indices) -> list[int] | None:
    if category is None or len(places) > subtotals.MAX_ROWS:
        return None
    cells = category.cells if category.untrimmed is None else category.untrimmed
    texts = cells.take(places).to_pylist()
    # One space is more often a slip than an indent.
    return [(len(text) - len(text.lstrip(" \t\xa0\u3000.·•–—-"))) // 2 for text in texts]


def _skip_other_headers(rows: Selection, columns: Sequence[Column]) -> tuple[str, str] | None:
    """Drop the header of a further table. Return its names if only that table is being read."""
    numbers = rows.table.rows
    if len(numbers) > MAX_SUMMED_ROWS or not rows.table.margins:
        return None
    words = [
        column.holds_any([v for v in column.values if not (is_placeholder(v) or read_number(v))])
        & ~column.holds(column.headers[0] if column.headers else "")
        & ~column.holds_any(list(rows.table.storage.formulas))
        for column in columns
    ]
    heading = columns[0].holds("") & columns[-1].holds("")
    begins = np.r_[False, (np.diff(numbers) > 1) | heading[:-1]]
    # Among rows that are all set apart, a row of words is as likely a mistake.
    headers = words[0] & words[-1] & begins & (2 * begins.sum() < len(begins))
    if not headers.any():
        return None
    rows.skip(headers, "heading another table", tag=table_parts.OTHER_HEADER)
    above = np.flatnonzero(headers[: (rows.kept & ~heading).argmax()])[-1:]
    return (columns[0].texts(above)[0], columns[-1].texts(above)[0]) if len(above) else None

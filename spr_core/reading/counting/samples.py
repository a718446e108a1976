"""Count columns that each list one group's raw answers."""

import re
from collections.abc import Sequence

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.cells.column_kinds import is_count_or_share, is_named_weight
from spr_core.reading.cells.grid import text_array
from spr_core.reading.cells.notes import KEEP_TOTALS, NoteKind, note
from spr_core.reading.cells.numbers import read_numbers
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column, fold
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS
from spr_core.reading.counting.missing import note_unused, skip_missing
from spr_core.reading.counting.result import Counted, natural_order
from spr_core.reading.counting.weights import refuse_formulas
from spr_core.reading.formats.native_reader import NESTED
from spr_core.reading.totals.row_sums import are_shares
from spr_core.reading.totals.summaries import names_summary
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError, listing, quote

_SUMMARY = re.compile(r"average|avg|sum|s\.?d\.?|std|stdev|minimum|maximum|count")
_SUMMARY_ROWS = 12  # at either end of a table
_MAX_EXACT = 1e15  # larger numbers that differ can be one float


def check_answer_column(rows: Selection, column: Column) -> None:
    """Refuse a column of labels that holds lists, or formulas with no result."""
    if column.holds(NESTED).any():
        raise InputError(f"{quote(column.title)} holds lists or objects, not single answers.")
    refuse_formulas(rows, column)


def share_answers(first: Column, second: Column) -> bool:
    """Say whether two columns repeat mostly the same words, as two samples of one question do."""
    answers = [{fold(cell) for cell in column.sample if cell} for column in (first, second)]
    repeated = first.kinds < len(first.sample) and not (first.numeric or second.numeric)
    return repeated and 2 * len(answers[0] & answers[1]) > min(map(len, answers))


def adds_up_to_everyone(column: Column) -> bool:
    """Say whether a column's numbers are shares: they add up to 1 or to 100, within rounding."""
    numbers = column.all_numbers
    with np.errstate(over="ignore"):
        return not (numbers < 0).any() and bool(are_shares(np.nansum(numbers, keepdims=True)))


def is_plainly_weights(column: Column) -> bool:
    """Say whether a column's name or its sum shows that its numbers are weights."""
    long = len(column.cells) > MAX_SCALE_POINTS
    if is_count_or_share(column) and not (long and is_named_weight(column)):  # or body weights
        return True
    scores = long and not np.nansum(column.all_numbers % 1)
    return column.numeric and not scores and adds_up_to_everyone(column)


def skip_summary_rows(rows: Selection, columns: Sequence[Column]) -> None:
    """Drop the rows that a column of names calls “Total” or “Mean”: they are no one's answer."""
    names = rows.table.columns[0]
    if names in columns:
        return
    edges = np.r_[: min(_SUMMARY_ROWS, len(rows.kept)), -min(_SUMMARY_ROWS, len(rows.kept)) : 0]
    texts = names.texts(np.unique(edges % len(rows.kept)))
    if named := [x for x in texts if names_summary(x) or _SUMMARY.fullmatch(x.casefold())]:
        reason = f"named like a statistic, {listing(named, 3)}"
        rows.skip(names.holds_any(named), reason, KEEP_TOTALS, tag="statistic")


def _merge_equal_numbers(
    labels: list[str], weights: Floats, rows: Selection, decimal: str | None
) -> tuple[list[str], Floats]:
    """Count 4, 4.0 and 4e0 as one value, as where pandas writes only one sample with points."""
    storage = rows.table.storage
    values = read_numbers([text_array(labels)], decimal, storage.separator, [])[0].values
    exact = np.flatnonzero(np.abs(values) < _MAX_EXACT)
    _, firsts, inverse = np.unique(values[exact], return_index=True, return_inverse=True)
    if len(firsts) == len(exact):
        return labels, weights
    places = np.arange(len(labels))
    places[exact] = exact[firsts][inverse]
    kept = np.flatnonzero(places == np.arange(len(labels)))
    twin = int((places != np.arange(len(labels))).argmax())
    text = (
        f"Counted equal numbers, such as {listing([labels[places[twin]], labels[twin]])}, as one."
    )
    rows.notes.append(note(NoteKind.LABELS, text))
    sums = np.column_stack([np.bincount(places, side)[kept] for side in weights.T])
    return [labels[at] for at in kept.tolist()], sums.astype(float)


def count_samples(rows: Selection, columns: Sequence[Column], counting: Counting) -> Counted:
    """Return how often each answer comes up in each of one or two columns."""
    counts: dict[str, list[int]] = {}
    named, used = [], np.zeros_like(rows.kept)
    for side, column in enumerate(columns):
        check_answer_column(rows, column)
        own = Selection(rows.table)  # a row's two cells belong to different people
        own.kept, own.notes = rows.kept.copy(), rows.notes
        own.drop(column.holds(""), "no answer")
        named += skip_missing(own, column, counting, "answer")
        used |= own.kept
        seen = np.bincount(column.codes[own.kept])
        for code in np.flatnonzero(seen).tolist():
            counts.setdefault(column.values[code], [0, 0])[side] = seen[code]
    note_unused(rows, counting, named)
    rows.drop(~used, "no answer")
    first, second = columns[0], columns[-1]
    labels, weights = list(counts), np.array(list(counts.values()), float).reshape(-1, 2)
    if first.numeric and labels:
        labels, weights = _merge_equal_numbers(labels, weights, rows, counting.decimal)
    order = natural_order(labels, first)
    labels, weights = [labels[at] for at in order], weights[order]
    names = (first.title, second.title) if first.headers and second.headers else DEFAULT_NAMES
    roles = dict.fromkeys(columns, "sample")
    return Counted(names, labels, weights[:, [0, len(columns) - 1]], None, roles, len(columns))

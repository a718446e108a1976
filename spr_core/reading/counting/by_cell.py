"""Count a table that has a row for each respondent, or for each answer and group."""

from itertools import compress
from operator import attrgetter

import numpy as np

from spr_core.reading.cells.notes import NoteKind, note, remedy
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.cells.thresholds import MAX_SUMMED_ROWS
from spr_core.reading.counting.group_column import split_groups
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.missing import named_in, note_unused, skip_missing
from spr_core.reading.counting.result import Counted, natural_order
from spr_core.reading.counting.survey_weights import sizes_of_groups
from spr_core.reading.counting.weights import read_weights
from spr_core.reading.totals import table_parts
from spr_core.reading.totals.crossings import skip_marginal_totals, skip_pivot_totals
from spr_core.reading.totals.summaries import skip_other_measures
from spr_core.reading.totals.total_rows import skip_totals
from spr_core.support.arrays import Flags
from spr_core.support.errors import counted, listing

_MANY_BLANKS = 1 / 3  # in a table of counts, so many are groups that were written only once


def count_by_cell(
    rows: Selection,
    category: Column,
    group: Column,
    count: Column | None,
    mapping: ColumnMapping,
    counting: Counting,
) -> Counted:
    """Return how often each answer comes up in the two groups."""
    if count and not counting.keep_totals:
        skip_other_measures(rows, [category, group, count])
        skip_pivot_totals(rows, max(category, group, key=attrgetter("position")))
    first, second = split_groups(group, mapping.p0, mapping.p1, counting, rows)
    _skip_other_groups(rows, category, group, count, first.rows | second.rows)
    rows.skip(category.holds(""), "with no answer")
    named = skip_missing(rows, category, counting, "answer") + named_in(group, counting.missing)
    note_unused(rows, counting, named)
    counts = by_row = sizes = None
    cells = 2 * category.codes + second.rows
    if count:
        counts = read_weights(rows, [count], counting.decimal, counting.missing)[:, 0]
        if counting.checks_sums:
            skip_marginal_totals(rows, [category, count], cells.astype(np.int64), counts[:, None])
        if len(counts) <= MAX_SUMMED_ROWS:
            by_row = np.where(np.column_stack([~second.rows, second.rows]), counts[:, None], 0)
    cells = cells if rows.kept.all() else cells.compress(rows.kept)
    size = 2 * len(category.values)
    seen = np.bincount(cells, minlength=size).reshape(-1, 2)
    sums = seen if counts is None else np.bincount(cells, counts[rows.kept], size).reshape(-1, 2)
    present = np.flatnonzero(seen.any(axis=1))
    labels, weights = [category.values[at] for at in present.tolist()], sums[present].astype(float)
    if count and counts is not None and labels:
        if repeated := int((seen > 1).any(axis=1).sum()):
            text = f"Added up the repeated rows of {counted(repeated, 'label')}."
            rows.notes.append(note(NoteKind.LABELS, text))
        if counting.checks_sums and np.isfinite(weights).all():
            row_of = np.full(len(category.values), -1)
            row_of[present] = np.arange(len(present))
            answers = ~skip_totals(rows, labels, weights, row_of[category.codes])
            labels, weights = list(compress(labels, answers)), weights[answers]
        sizes = sizes_of_groups(rows, (category, group, count), counts, second.rows)
    order = natural_order(labels, category)
    roles = {category: "labels", group: "groups"} | ({count: "counts"} if count else {})
    names, labels = (first.name, second.name), [labels[at] for at in order]
    return Counted(names, labels, weights[order], by_row, roles, effective_sizes=sizes)


def _skip_other_groups(
    rows: Selection, category: Column, group: Column, count: Column | None, inside: Flags
) -> None:
    outside = rows.kept & ~inside
    if outside.any():
        blank = group.holds("") & outside
        if count:
            rows.skip(blank & count.holds(""), "with no weights", tag=table_parts.NO_WEIGHTS)
        many = bool(count and (blank & rows.kept & ~category.holds("")).mean() > _MANY_BLANKS)
        remedies = [remedy("Repeat the label above", fill_down=True)] * int(many)
        rows.skip(blank, "with no group", *remedies, doubtful=many)
        spare = [group.values[code] for code in np.unique(group.codes[outside & rows.kept])]
        rows.skip(outside, f"from other groups, such as {listing(spare, 5)}", tag="another group")

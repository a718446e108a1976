"""Count a table into the distributions of several groups, two at a time."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from spr_core.many.named_distributions import Distributions, check_hypothesis_count
from spr_core.model.hypotheses import Caution, Hypotheses
from spr_core.reading.adjust import put_in_bins
from spr_core.reading.cells.column_kinds import bookkeeping, is_row_number
from spr_core.reading.cells.notes import NoteKind, kind_of
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Table, fold
from spr_core.reading.cells.thresholds import SHAPE_COLUMNS
from spr_core.reading.counting.accounting import count_columns, count_table
from spr_core.reading.counting.group_column import real_groups
from spr_core.reading.counting.mapping import ColumnMapping, propose_groups
from spr_core.reading.counting.result import Counted, natural_order
from spr_core.reading.totals.total_rows import is_total_name, names_everyone
from spr_core.support.errors import InputError, quote


@dataclass(frozen=True)
class GroupColumns:
    """The positions of the columns to read: `weights` for a table of counts, or else `group`."""

    answer: int | None
    weights: tuple[int, ...] = ()
    group: int | None = None
    count: int | None = None


def propose_weight_columns(table: Table) -> GroupColumns:
    """Take the first column for the answers, and each other numeric one for a group."""
    columns = list(table.columns)
    if len(columns) > 1 and is_row_number(columns[0]) and not columns[1].numeric:
        columns.pop(0)
    first = columns[0]
    is_label = not first.numeric or (np.diff(first.numbers) > 0).all() or not first.headers
    is_label = is_label and (bool(columns[-1].headers) or not first.numeric)
    totals = [c for c in columns if names_everyone(c.name) or is_total_name(c.name)]
    weights = [c.position for c in columns[is_label:] if c.numeric and c not in totals]
    return GroupColumns(first.position if is_label else None, tuple(weights))


def propose_survey_columns(table: Table) -> GroupColumns:
    """Guess the answer and the group in a table with a row for each respondent or cell."""
    mapping = propose_groups(table)
    answer, group, count = (
        None if key is None or key is False else table.find(key).position
        for key in (mapping.category, mapping.group, mapping.count)
    )
    if group is not None and table.find(group).name in ("answer", "response"):
        answer, group = group, answer
    return GroupColumns(answer, (), group, count)


def is_survey(table: Table) -> bool:
    """Say whether the rows are people or cells, as they are when the first column repeats."""
    records = [] if len(table.columns) < SHAPE_COLUMNS else bookkeeping(table)
    columns = [column for column in table.columns if column not in records or column.numeric]
    worded = [column for column in columns if not column.numeric]
    return len(worded) > 1 or any(c.kinds < len(c.sample) - 1 for c in (worded or columns)[:1])


def count_groups(
    table: Table, columns: GroupColumns, counting: Counting
) -> tuple[Distributions, list[str]]:
    """Return each group's weights, and the reader's notes.

    Each group is counted beside the first, since the rules for totals need two columns of weights.
    """
    keys: list[int] | list[str] = list(columns.weights)
    if columns.group is not None:
        keys = real_groups(table.find(columns.group), counting)
    check_hypothesis_count(len(keys))
    groups: dict[str, dict[str, float]] = {}
    notes: dict[str, list[str]] = {}
    for key in keys[1:]:
        mapping = ColumnMapping(columns.answer, columns.group, columns.count, keys[0], key)
        others = {fold(other) for other in keys if other not in (keys[0], key)}
        found, rows, _ = count_table(table, counting, partial(_count, mapping, counting, others))
        names = [table.find(k).title if isinstance(k, int) else k for k in (keys[0], key)]
        for name, weights in zip(names, found.weights.T.tolist(), strict=True):
            own = dict(zip(found.labels, weights, strict=True))
            if not math.isclose(sum(groups.setdefault(name, own).values()), sum(own.values())):
                raise InputError(
                    "A row looks like a total in some groups but not in others. Choose the rows to "
                    "read, or choose to keep total rows."
                )
        for text in rows.notes:
            notes.setdefault(text, []).append(" and ".join(map(quote, names)))
    labels = list(dict.fromkeys(label for own in groups.values() for label in own))
    if columns.group is not None and columns.answer is not None:
        labels = [labels[at] for at in natural_order(labels, table.find(columns.answer))]
    table_of_weights = np.array([[own.get(x, 0.0) for x in labels] for own in groups.values()])
    said = [
        text if isinstance(text, Caution) or len(pairs) == len(keys) - 1 else f"{pairs[0]}: {text}"
        for text, pairs in notes.items()
    ]
    return Distributions(tuple(groups), tuple(labels), table_of_weights), said


def _count(
    mapping: ColumnMapping, counting: Counting, others: set[str], rows: Selection
) -> Counted:
    if mapping.group is not None:
        column = rows.table.find(mapping.group)
        rows.drop(column.holds_any([v for v in column.values if fold(v) in others]), "other groups")
    return count_columns(rows, mapping, counting)


def bin_groups(
    groups: Distributions, notes: list[str], bins: int
) -> tuple[Distributions, list[str]]:
    """Merge numeric answers into bins of equal width, which are then the same for every group."""
    labels = list(map(str, groups.labels))
    binned = [put_in_bins(Hypotheses(labels, row, row), bins) for row in groups.weights]
    weights = np.array([pair.weights0 for pair in binned])
    notes = [text for text in notes if kind_of(text) is not NoteKind.NEEDS_BINS]
    merged = Distributions(groups.names, tuple(binned[0].labels), weights)
    return merged, [*notes, *binned[0].notes]

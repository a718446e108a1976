"""Count a table into the distributions of several groups, two at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from spr_core.many.named_distributions import MAX_HYPOTHESES, Distributions, check_hypothesis_count
from spr_core.model.hypotheses import DEFAULT_NAMES, Caution
from spr_core.reading.cells.column_kinds import (
    bookkeeping,
    counts_by_one,
    is_row_number,
    names_group,
)
from spr_core.reading.cells.notes import reworded
from spr_core.reading.cells.options import Counting, ShapeName
from spr_core.reading.cells.selection import Selection, chosen_rows
from spr_core.reading.cells.table import Column, Table, fold
from spr_core.reading.cells.thresholds import SHAPE_COLUMNS
from spr_core.reading.counting.accounting import count_table
from spr_core.reading.counting.by_shape import count_as, count_columns
from spr_core.reading.counting.group_column import real_groups
from spr_core.reading.counting.mapping import ColumnMapping, propose_groups, value_columns
from spr_core.reading.counting.result import Counted, natural_order
from spr_core.reading.counting.samples import share_answers
from spr_core.reading.counting.sketching import sketch_columns
from spr_core.reading.layout.headers import LABEL_HEADERS
from spr_core.reading.shapes.decision import Reading, decide
from spr_core.reading.shapes.records import RECORDS
from spr_core.reading.shapes.samples import SAMPLES
from spr_core.reading.totals.stacks import Stack
from spr_core.reading.totals.table_parts import Part
from spr_core.reading.totals.total_rows import is_total_name, names_everyone
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import InputError, quote

Counter = Callable[[Selection], Counted]

_OTHER_GROUPS = "other groups"


@dataclass(frozen=True)
class GroupColumns:
    """The positions of the columns to read: `weights` with one for each group, or else `group`.

    `groups` names the values of the `group` column to read. If it is empty, all are read.
    """

    answer: int | None
    weights: tuple[int, ...] = ()
    group: int | None = None
    count: int | None = None
    groups: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class GroupsAccount:
    """Several groups' weights, and where in their table they came from, as in `Account`."""

    groups: Distributions
    notes: tuple[str, ...]
    roles: dict[int, str]
    skipped: dict[str, Flags]
    parts: tuple[Part, ...]
    only_first: bool
    reading: Reading


def propose_columns(table: Table, shape: ShapeName | None = None) -> GroupColumns:
    """Guess the columns for this shape, or else for the likeliest."""
    if shape == "records" or (shape in (None, "cumulative") and is_survey(table)):
        return propose_survey_columns(table)
    if shape == "samples":
        return GroupColumns(None, tuple(column.position for column in value_columns(table)))
    return propose_weight_columns(table)


def propose_weight_columns(table: Table) -> GroupColumns:
    """Take the first column for the answers, and each other numeric one for a group."""
    columns = list(table.columns)
    if len(columns) > 1 and is_row_number(columns[0]) and not columns[1].numeric:
        columns.pop(0)
    if _are_samples_of_words(columns):
        return GroupColumns(None, tuple(column.position for column in columns))
    first = columns[0]
    is_label = not first.numeric or (bool(columns[-1].headers) and _is_scale(first))
    totals = [c for c in columns if names_everyone(c.name) or is_total_name(c.name)]
    weights = [c.position for c in columns[is_label:] if c.numeric and c not in totals]
    return GroupColumns(first.position if is_label else None, tuple(weights))


def _is_scale(column: Column) -> bool:
    """Say whether a first column of numbers holds labels. Counts are often sorted to fall too."""
    rising = bool((np.diff(column.numbers) > 0).all())
    return rising or counts_by_one(column) or not column.headers or column.name in LABEL_HEADERS


def _are_samples_of_words(columns: Sequence[Column]) -> bool:
    return len(columns) > 2 and all(share_answers(columns[0], other) for other in columns[1:])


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
    if any(names_group(c.name) and c.kinds < len(c.sample) / 2 for c in columns):
        return True
    measured = not worded and all(column.kinds > MAX_HYPOTHESES for column in columns)
    if measured or _are_samples_of_words([c for c in columns if not is_row_number(c)]):
        return False
    return len(worded) > 1 or any(c.kinds < len(c.sample) - 1 for c in (worded or columns)[:1])


def account_for_groups(
    table: Table, columns: GroupColumns, counting: Counting, likeliest: bool = False
) -> GroupsAccount:
    """Count a table into several distributions. `likeliest` is that of `account_for`.

    Each group is counted beside the first, since the rules for totals need two columns of weights.
    """
    if columns.group is None:
        check_hypothesis_count(len(columns.weights))
        counters = _by_columns(table, columns, counting, likeliest)
    else:
        keys = list(columns.groups) or real_groups(table.find(columns.group), counting)
        check_hypothesis_count(len(keys))
        counters = [partial(_count_two_groups, columns, counting, keys, key) for key in keys[1:]]
    tally = _Tally()
    for count in counters:
        tally.add(*count_table(table, counting, count))
    return tally.account(table, columns)


def _by_columns(
    table: Table, columns: GroupColumns, counting: Counting, likeliest: bool
) -> list[Counter]:
    """Decide on the shape of all the columns at once, and return how to count each pair."""
    labels = None if columns.answer is None else table.find(columns.answer)
    first, *rest = values = [table.find(at) for at in columns.weights]
    sketch = sketch_columns(chosen_rows(table, counting.rows), labels, values, counting)
    decision = decide(sketch, counting, likeliest).without(RECORDS)
    reading = decision.reading()

    def count(other: Column, rows: Selection) -> Counted:
        found = count_as(rows, decision, reading, labels, [first, other], counting)
        return replace(found, names=(first.title, other.title))

    return [partial(count, other) for other in rest]


def _count_two_groups(
    columns: GroupColumns, counting: Counting, keys: list[str], key: str, rows: Selection
) -> Counted:
    assert columns.group is not None
    column = rows.table.find(columns.group)
    others = {fold(other) for other in keys if other not in (keys[0], key)}
    rows.drop(column.holds_any([v for v in column.values if fold(v) in others]), _OTHER_GROUPS)
    mapping = ColumnMapping(columns.answer, columns.group, columns.count, keys[0], key)
    return replace(count_columns(rows, mapping, counting), names=(keys[0], key))


class _Tally:
    """The groups that have been counted so far. Each keeps only the answers that its pair has."""

    def __init__(self) -> None:
        self.places: dict[str, int] = {}  # of each label
        self.groups: dict[str, tuple[Indices, Floats]] = {}
        self.notes: dict[str, list[str]] = {}  # the pairs of groups that gave each
        self.roles: dict[int, str] = {}
        self.skipped: dict[str, Flags] = {}
        self.used: Flags | bool = False
        self.readings: list[Reading] = []
        self.stack = Stack()

    def add(self, found: Counted, rows: Selection, stack: Stack) -> None:
        """Take in a pair of groups."""
        assert found.reading
        if self.readings and self.readings[0].shape != found.reading.shape:
            raise InputError("Only some of the groups hold running totals. Write all alike.")
        places = np.array([self.places.setdefault(x, len(self.places)) for x in found.labels])
        for name, weights in zip(found.names, found.weights.T, strict=True):
            if not np.isclose(self.groups.get(name, (0, weights))[1].sum(), weights.sum(), 1e-9, 0):
                raise InputError(
                    "A row looks like a total in some groups but not in others. Choose the rows to "
                    "read, or choose to keep total rows."
                )
            self.groups.setdefault(name, (places[weights > 0], weights[weights > 0]))
        for text in rows.notes:
            self.notes.setdefault(text, []).append(" and ".join(map(quote, found.names)))
        for column, role in found.roles.items():
            self.roles[column.position] = "counts" if role in DEFAULT_NAMES else role
        for tag, skipped in rows.skipped.items():
            self.skipped[tag] = skipped | self.skipped.get(tag, False)
        self.used = self.used | rows.kept
        self.stack = self.stack if self.readings else stack
        self.readings.append(found.reading)

    def account(self, table: Table, columns: GroupColumns) -> GroupsAccount:
        """Put the groups into one table of weights."""
        labels, reading = list(self.places), self.readings[0]
        self.places = {}
        order: Sequence[int] = range(len(labels))
        if reading.shape == SAMPLES.name or columns.group is not None:
            at = columns.answer if columns.group is not None else columns.weights[0]
            order = order if at is None else natural_order(labels, table.find(at))
        ranks = np.argsort(order)
        weights = np.zeros((len(self.groups), len(labels)))
        for row, (places, own) in zip(weights, self.groups.values(), strict=True):
            row[ranks[places]] = own
        groups = Distributions(tuple(self.groups), tuple(labels[at] for at in order), weights)
        unused = {tag: rows & ~np.asarray(self.used) for tag, rows in self.skipped.items()}
        skipped = {tag: rows for tag, rows in unused.items() if tag != _OTHER_GROUPS and rows.any()}
        doubts = {doubt: None for each in self.readings for doubt in each.doubts}
        reading = replace(reading, doubts=tuple(doubts))
        parts, only_first = self.stack.parts, self.stack.certain
        return GroupsAccount(groups, self._said(), self.roles, skipped, parts, only_first, reading)

    def _said(self) -> tuple[str, ...]:
        """Return the notes. One that holds for only some groups names them."""
        return tuple(
            text
            if isinstance(text, Caution) or len(pairs) >= len(self.readings)
            else reworded(text, f"{pairs[0]}: {text}")
            for text, pairs in self.notes.items()
        )

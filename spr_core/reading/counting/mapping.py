"""Decide which columns hold the labels, the groups and the weights."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise, permutations

import numpy as np

from spr_core.reading.cells import column_kinds
from spr_core.reading.cells.column_kinds import (
    GROUP_PAIRS,
    bookkeeping,
    is_count,
    is_evenly_spaced,
    is_group,
    is_row_number,
    names_group,
)
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.options import ShapeName
from spr_core.reading.cells.table import Column, Key, Table, fold
from spr_core.reading.cells.thresholds import MAX_SCANNED_COLUMNS, SHAPE_COLUMNS
from spr_core.reading.counting.count_column import evident_count, weights_people
from spr_core.reading.counting.missing import likely_codes
from spr_core.reading.counting.samples import is_plainly_weights, share_answers
from spr_core.reading.totals.total_rows import names_everyone
from spr_core.support.errors import InputError, quote

_ANSWER = re.compile(r"answers?|responses?|choice|category")

_MIN_PEOPLE = 6  # in fewer rows, two repeated labels are no sign of two groups
_MAX_OPTIONS = 12  # a closed question seldom offers more
_MAX_GROUP_VALUES = 5  # two groups, a total, and a code or two for no answer


class UnclearColumnsError(InputError):
    """A table whose columns have several plausible meanings, or none."""


@dataclass(frozen=True)
class ColumnMapping:
    """The arguments of `read_hypotheses` that say where P0 and P1 are."""

    category: Key | None = None
    group: Key | None = None
    count: Key | None = None
    p0: Key | None = None
    p1: Key | None = None


def _named_pair(columns: list[Column], pairs: list[tuple[str, str]]) -> tuple[Column, ...]:
    names = {re.sub(r"[ _]", "", column.name): column for column in columns if column.numeric}
    return next(((names[a], names[b]) for a, b in pairs if a in names and b in names), ())


def _running_pair(columns: list[Column]) -> tuple[Column, ...]:
    """Return two columns that are headed as running totals, beside one of their bounds."""
    running = tuple(filter(column_kinds.is_running, columns))
    return running if len(running) == 2 and len(columns) == SHAPE_COLUMNS else ()


def _by_weights(label: Column | None, first: Column, second: Column) -> ColumnMapping:
    return ColumnMapping(label.position if label else None, p0=first.position, p1=second.position)


def plausible_mappings(table: Table) -> list[ColumnMapping]:
    """Return the meanings that use every column of a small table."""
    records = bookkeeping(table) if len(table.columns) <= MAX_SCANNED_COLUMNS else []
    columns = _columns_with_meaning(table, records)
    if pair := _named_pair(columns, GROUP_PAIRS[:1]) or _running_pair(columns):
        rest = [column for column in columns if column not in pair]
        rest = [column for column in rest if not column.numeric][:1] or rest
        return [_by_weights(label, *pair) for label in rest] or [_by_weights(None, *pair)]
    match columns:
        case [first, second]:
            found = _meanings_of_two(first, second, records)
        case [_, _, _]:
            found = [*_as_weights(columns), *_as_cells(columns, records)]
        case _:
            found = []
    named = [m for m in found if m.group is not None and names_group(table.find(m.group).name)]
    return named or found


def _columns_with_meaning(table: Table, records: list[Column]) -> list[Column]:
    """Set aside remarks, a column of totals, row numbers and a survey tool's own columns."""
    columns = list(table.columns)
    if len(columns) > 2:
        columns = [c for c in columns if c.numeric or 2 * c.sample.count("") < len(c.sample)]
    words = sum(not column.numeric for column in columns)
    if _ends_with_extra(columns, words, records):
        columns.pop()
    if len(columns) > SHAPE_COLUMNS or words == 2 < len(columns):
        columns = [column for column in columns if not is_row_number(column)]
    answers = [column for column in columns if column not in records]
    return answers if _are_answer_and_group(answers, columns) else columns


def _ends_with_extra(columns: list[Column], words: int, records: list[Column]) -> bool:
    """Say whether the last column holds remarks or totals, beside a table that is whole."""
    last = columns[-1]
    if len(columns) == SHAPE_COLUMNS:
        return column_kinds.is_remarks(last) and words == len(columns) and not records
    totals = names_everyone(last.name) and words < 2
    return len(columns) == SHAPE_COLUMNS + 1 and (column_kinds.is_remarks(last) or totals)


def _are_answer_and_group(answers: list[Column], columns: list[Column]) -> bool:
    """Two columns of codes are so only beside an index, and if one is named as a group."""
    groups = list(filter(is_group, answers)) if len(answers) == 2 else []
    if not all(column.numeric for column in answers):
        return bool(groups)
    return answers == columns[1:] and any(names_group(column.name) for column in groups)


def _meanings_of_two(first: Column, second: Column, records: list[Column]) -> list[ColumnMapping]:
    side_by_side = _by_weights(None, first, second)
    samples = share_answers(first, second)
    if samples and (first.name, second.name) in GROUP_PAIRS:
        return [side_by_side]
    found = [
        ColumnMapping(answer.position, group.position)
        for answer, group in ((first, second), (second, first))
        if is_group(group)
        and not (
            column_kinds.is_named_count(answer)
            or column_kinds.is_named_weight(answer)
            or answer in records
        )
    ]
    return [*found, side_by_side] if samples or (first.numeric and second.numeric) else found


def _as_weights(columns: list[Column]) -> Iterator[ColumnMapping]:
    """Yield the ways to read three columns as labels and two columns of weights."""
    for first, second in combinations(columns, 2):
        (label,) = (column for column in columns if column not in (first, second))
        worded = not label.numeric or (label.position == 0 and _holds_labels(label))
        splits = is_group(label) and len(label.sample) >= _MIN_PEOPLE
        if first.numeric and second.numeric and (worded or _holds_codes(label)) and not splits:
            yield _by_weights(label, first, second)


def _as_cells(columns: list[Column], records: list[Column]) -> Iterator[ColumnMapping]:
    """Yield the ways to read three columns as an answer, a group and a count."""
    for label, group, count in permutations(columns):
        cells = {(a, fold(b)) for a, b in zip(label.sample, group.sample, strict=True)}
        once_each = len(cells) == len(count.sample) and (count.position == 2 or not label.numeric)
        counts = is_count(count) or (count.numeric and once_each)
        crossed = group.kinds == 2 < len(cells) and (not group.numeric or label.kinds < len(cells))
        if counts and crossed and label not in records:
            body_weight = column_kinds.is_named_weight(count) and not (
                once_each or column_kinds.is_survey_weight(count)
            )
            weights = None if body_weight else count.position
            yield ColumnMapping(label.position, group.position, weights)


def propose_mapping(table: Table) -> tuple[ColumnMapping, bool]:
    """Return the likeliest meaning of a table, and whether it is the only plausible one."""
    if found := plausible_mappings(table):
        return _without_survey_weights(table, found[0]), len(found) == 1
    columns = _candidates(table)
    by_weights = _named_pair(columns, GROUP_PAIRS) or (
        not any(map(_splits, columns)) and sum(column.numeric for column in columns) > 1
    )
    return (propose_weights if by_weights else propose_groups)(table), False


def _without_survey_weights(table: Table, mapping: ColumnMapping) -> ColumnMapping:
    """Leave weighting people to the visitor, who gets a note that offers it."""
    if mapping.category is None or mapping.group is None or mapping.count is None:
        return mapping
    category, group, count = map(table.find, (mapping.category, mapping.group, mapping.count))
    people = weights_people(table, category, group, count)
    return replace(mapping, count=None) if people else mapping


def _candidates(table: Table) -> list[Column]:
    columns, records = list(table.columns[:MAX_SCANNED_COLUMNS]), bookkeeping(table)
    useful = [column for column in columns if column not in records]
    return useful if len(useful) > 1 else [c for c in columns if not is_row_number(c)] or columns


def propose_weights(table: Table) -> ColumnMapping:
    """Guess the columns of a table that has a row for each symbol."""
    weighted = sum(column.numeric for column in table.columns[1:MAX_SCANNED_COLUMNS]) > 1
    scale = table.columns[0] if weighted and _is_scale(table.columns[0]) else None
    columns = [column for column in _candidates(table) if column is not scale]
    ranked = sorted(columns, key=lambda c: (not c.numeric, names_everyone(c.name)))
    # Under two header rows, as in “n, %, n, %”, a name that repeats marks the two to compare.
    twins = [column for column in ranked if column.numeric and column.name == ranked[0].name]
    likeliest = twins if len(twins) > 1 else ranked * 2
    first, second = _named_pair(columns, GROUP_PAIRS) or likeliest[:2]
    words = [column for column in columns if not (column.numeric or column in (first, second))]
    records = bookkeeping(table)
    words = [column for column in words if column not in records]
    return _by_weights(max(words, key=lambda column: column.kinds, default=scale), first, second)


def propose_groups(table: Table) -> ColumnMapping:
    """Guess the columns of a table that has a row for each respondent or cell."""
    columns, records = _candidates(table), bookkeeping(table)

    def unlike_a_group(c: Column) -> tuple[int, ...]:
        return c in records, c.kinds < 2, not _splits(c), not names_group(c.name), c.kinds

    group = min(columns, key=unlike_a_group)
    rest = [column for column in columns if column is not group and column not in records]
    if not rest:  # better no proposal than a timestamp
        return ColumnMapping(None, group.position)
    answer = min(
        rest,
        key=lambda c: (
            is_count(c) or column_kinds.holds_dates(c),
            c.kinds < 2,
            not _ANSWER.fullmatch(c.name),
            not 2 < c.kinds <= _MAX_OPTIONS,
            c.kinds > _MAX_OPTIONS,
        ),
    )
    count = evident_count(table, answer, group)
    return ColumnMapping(answer.position, group.position, count.position if count else None)


def _splits(column: Column) -> bool:
    """Say whether a column has two groups, once codes for no answer are set aside."""
    values = list(set(column.sample) - column.codebook.missing - {""})
    few = 2 < len(values) < min(_MAX_GROUP_VALUES + 1, len(column.sample) / 2)
    if few and names_group(column.name) and not column.numeric:
        return True
    others = {*likely_codes(values), *filter(names_everyone, values)} if few else set()
    return is_group(column) or (few and len(values) - len(others) == 2)


def _holds_codes(column: Column) -> bool:
    """Spot a first column of numbers that name the answers: 1, 2, 3 and −9, or rising doses."""
    unique = column.kinds == len(column.sample) and column.position == 0
    whole = all(re.fullmatch(r"[-−]?\d+", cell) for cell in column.sample)
    ordered = bool((np.diff(column.numbers) > 0).all()) or is_evenly_spaced(column)
    doses = bool(column.headers) and ordered and not is_plainly_weights(column)
    return unique and (whole or doses) and not column.name.endswith("id")  # those rows are people


def _is_scale(column: Column) -> bool:
    """Spot codes that count up by one, which counts would hardly do."""
    if not _holds_codes(column) or is_row_number(column) or column_kinds.is_identifier(column):
        return False
    others = likely_codes(list(column.sample))
    steps = [n for cell, n in zip(column.sample, column.numbers, strict=True) if cell not in others]
    return len(steps) > 2 and {b - a for a, b in pairwise(steps)} in ({1}, {-1})


def _holds_labels(column: Column) -> bool:
    """Spot labels that are mostly numbers: “NA”, “01” and “3+”, or the index of a crosstab."""
    unique = column.kinds == len(column.sample)
    return unique and (column.is_index or not all(map(read_number, column.sample)))


def complete_mapping(
    table: Table, given: ColumnMapping, shape: ShapeName | None = None
) -> ColumnMapping:
    """Fill in the columns that were left out, where the table leaves only one choice."""
    if len(table.columns) < 2:
        raise InputError(
            f"The file has only one column, {table.choices}. It needs two columns of weights, or "
            "an answer and a group, with commas, semicolons or tabs between them."
        )
    count = None if given.count is False else given.count
    found = None
    if given.group is not None:
        found = _complete_records(table, given, count)
    elif shape == "records":
        found = _find_records(table, given, count)
    elif count is None and given.p0 is not None and given.p1 is not None:
        found = _complete_labels(table, given, [table.find(given.p0), table.find(given.p1)])
    elif given.p0 is None and given.p1 is None:
        found = _only_mapping(table, given, count, shape)
    if found is None:
        for key in (given.category, count):
            if key is not None:
                table.find(key)
        raise UnclearColumnsError(
            f"Say which columns to use, from {table.choices}. Give p0 and p1 for two columns of "
            "weights, with category for their labels; or category and group for a row for each "
            "respondent, with count if the rows are weighted."
        )
    return found


def _find_records(table: Table, given: ColumnMapping, count: Key | None) -> ColumnMapping | None:
    found = _only_mapping(table, given, count, None)
    if found and found.group is not None:
        return replace(found, p0=given.p0, p1=given.p1)
    return _complete_records(table, _with_group(table, given), count)


def _with_group(table: Table, given: ColumnMapping) -> ColumnMapping:
    """Name the group column of a table that was said to hold records."""
    candidates = [c for c in _candidates(table) if _splits(c)]
    candidates = [
        c for c in candidates if given.category is None or c != table.find(given.category)
    ]
    named = [column for column in candidates if names_group(column.name)] or candidates
    if len(named) != 1:
        raise InputError(f"Say which column holds the groups, from {table.choices}.")
    return replace(given, group=named[0].position)


def _complete_records(
    table: Table, given: ColumnMapping, count: Key | None
) -> ColumnMapping | None:
    used = [table.find(key) for key in (given.group, count) if key is not None]
    if given.category is not None:
        return given
    rest, records = [c for c in table.columns if c not in used], bookkeeping(table)
    if len(rest) == 1 and rest[0] in records:
        raise InputError(
            f"The only other column, {quote(rest[0].title)}, does not look like answers. Name "
            "it as the answer column if it is."
        )
    rest = [column for column in rest if column not in records]
    return replace(given, category=rest[0].position) if len(rest) == 1 else None


def _complete_labels(table: Table, given: ColumnMapping, used: list[Column]) -> ColumnMapping:
    """Find the labels beside two columns that were named."""
    if given.category is not None or share_answers(*used):
        return given
    rest = [column for column in table.columns if column not in used]
    words = [column for column in rest if not column.numeric]
    words = words or [c for c in rest[:1] if c.position == 0 and _holds_labels(c)]
    return replace(given, category=words[0].position) if len(words) == 1 else given


def _only_mapping(
    table: Table, given: ColumnMapping, count: Key | None, shape: ShapeName | None
) -> ColumnMapping | None:
    """Return the one plausible meaning that agrees with what was given, if there is just one."""
    found = [
        mapping
        for mapping in plausible_mappings(table)
        if (given.category is None or mapping.category == table.find(given.category).position)
        and (count is None or mapping.count == table.find(count).position)
    ]
    if shape in ("weights", "samples", "cumulative") and count is None:
        records = [] if shape == "samples" else found
        found = (
            [m for m in found if m.group is None] or records or _side_by_side(table, given, shape)
        )
    if len(found) != 1:
        return None
    return replace(found[0], count=False) if given.count is False else found[0]


def value_columns(table: Table) -> list[Column]:
    """Return the columns that can hold a group's weights or its sample."""
    columns = table.columns[:MAX_SCANNED_COLUMNS]
    records = [c for c in bookkeeping(table) if c.position == 0 or column_kinds.is_identifier(c)]
    columns = tuple(c for c in columns if c not in records and not names_everyone(c.name))
    return [column for column in columns if column.numeric] or list(columns)


def _side_by_side(table: Table, given: ColumnMapping, shape: ShapeName) -> list[ColumnMapping]:
    """Find the two columns of a table that was said to have a column for each group."""
    values = value_columns(table)
    if len(values) == SHAPE_COLUMNS and (values[0].position == 0 or given.category is not None):
        label = values[0] if given.category is None else table.find(given.category)
        if shape != "samples" or label.kinds == len(label.sample) > values[1].kinds:
            values = [column for column in values if column is not label]
    if len(values) != 2 or (shape != "samples" and not values[0].numeric):
        return []
    first = table.columns[0]
    beside = None if first in values or shape == "samples" else first
    return [_by_weights(beside if given.category is None else table.find(given.category), *values)]

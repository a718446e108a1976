"""Which columns mean what, and a proposal when the caller does not say."""

import re
from dataclasses import dataclass, replace
from itertools import combinations, permutations

from spr_core.reading.table import Column, Table, fold
from spr_core.support.errors import InputError

Key = str | int

_PAIRS = [
    *(("p0", "p1"), ("h0", "h1"), ("p", "q"), ("null", "alternative"), ("men", "women")),
    *(("male", "female"), ("males", "females"), ("control", "treatment"), ("before", "after")),
]
_GROUP = re.compile(r"\b(group|hypothesis|sex|gender|arm|cohort|condition|class|vote)\b")
_COUNT = re.compile(r"(count|counts|freq|frequency|n|weight|number)")
_REMARKS = re.compile(r"(note|remark|comment)s?")
_ROW_NUMBER = re.compile(r"(|id|index|rownames|row|unnamed: 0|respondent ?id|rank)")


@dataclass(frozen=True)
class Mapping:
    """The arguments of `read_hypotheses` that say where P0 and P1 are."""

    category: Key | None = None
    group: Key | None = None
    count: Key | None = None
    p0: Key | None = None
    p1: Key | None = None


def is_count(column: Column) -> bool:
    """Say whether a column is named as one of counts is."""
    return column.numeric and bool(_COUNT.fullmatch(_name(column)))


def _name(column: Column) -> str:
    return fold(column.headers[0]) if column.headers else ""


def _kinds(column: Column) -> int:
    return len({fold(cell) for cell in column.sample if cell})


def _is_group(column: Column) -> bool:
    return _kinds(column) == 2 and len(column.sample) > (5 if column.numeric else 3)


def _is_row_number(column: Column) -> bool:
    """Spot an identifier, or the unnamed index that pandas and R put first."""
    if not (column.numeric and _kinds(column) == len(column.sample)):
        return False
    numbered = column.sample[:2] in (["0", "1"], ["1", "2"]) and column.position == 0
    return bool(_ROW_NUMBER.fullmatch(_name(column))) and (numbered or bool(column.headers))


def _named_pair(columns: list[Column], pairs: list[tuple[str, str]]) -> tuple[Column, ...]:
    names = {re.sub(r"[ _]", "", _name(column)): column for column in columns if column.numeric}
    return next(((names[a], names[b]) for a, b in pairs if a in names and b in names), ())


def _by_weights(label: Column | None, first: Column, second: Column) -> Mapping:
    return Mapping(label.position if label else None, p0=first.position, p1=second.position)


def plausible(table: Table) -> list[Mapping]:
    """Return the meanings that use every column of a small table."""
    columns = [c for c in table.columns if c.numeric or 2 * c.sample.count("") < len(c.sample)]
    words = [column for column in columns if not column.numeric]
    if len(columns) == 4 and _REMARKS.fullmatch(_name(columns[-1])):
        columns.pop()
    if len(columns) > 3 or len(words) == 2 < len(columns):
        columns = [column for column in columns if not _is_row_number(column)]
    if pair := _named_pair(columns, _PAIRS[:1]):
        rest = [column for column in columns if column not in pair]
        rest = [column for column in rest if not column.numeric][:1] or rest
        return [_by_weights(label, *pair) for label in rest or [None]]  # type: ignore[list-item]
    found = []
    if len(columns) == 2:
        found += [
            Mapping(a.position, b.position)
            for a, b in permutations(columns)
            if _is_group(b) and not _COUNT.fullmatch(_name(a))
        ]
        if all(column.numeric for column in columns):
            found.append(_by_weights(None, *columns))
    elif len(columns) == 3:
        for first, second in combinations(columns, 2):
            (label,) = (column for column in columns if column not in (first, second))
            unique = _kinds(label) == len(label.sample) and label.position == 0
            codes = unique and all(cell.isdecimal() for cell in label.sample)
            codes = codes and not _name(label).endswith("id")  # its rows are people, not answers
            splits = _is_group(label) and len(label.sample) > 5
            if first.numeric and second.numeric and (codes or not label.numeric) and not splits:
                found.append(_by_weights(label, first, second))
        for label, group, count in permutations(columns):
            cells = {(a, fold(b)) for a, b in zip(label.sample, group.sample, strict=True)}
            tidy = len(cells) == len(count.sample) and (count.position == 2 or not label.numeric)
            worded = not group.numeric
            counts = is_count(count) or (count.numeric and tidy)
            if (
                counts
                and _kinds(group) == 2 < len(cells)
                and (worded or _kinds(label) < len(cells))
            ):
                found.append(Mapping(label.position, group.position, count.position))
    named = [m for m in found if m.group is not None and _GROUP.search(_name(table.find(m.group)))]
    return named or found


def propose(table: Table) -> tuple[Mapping, bool]:
    """Return the likeliest meaning of a table, and whether it is the only plausible one."""
    if found := plausible(table):
        return found[0], len(found) == 1
    columns = _candidates(table)
    by_weights = _named_pair(columns, _PAIRS) or (
        not any(map(_is_group, columns)) and sum(column.numeric for column in columns) > 1
    )
    return (propose_weights if by_weights else propose_groups)(table), False


def _candidates(table: Table) -> list[Column]:
    columns = list(table.columns[:200])
    useful = [column for column in columns if not _is_row_number(column)]
    return useful if len(useful) > 1 else columns


def propose_weights(table: Table) -> Mapping:
    """Guess the columns of a table that has a row for each symbol."""
    columns = _candidates(table)
    ranked = sorted(columns, key=lambda column: not column.numeric)
    # Under two header rows, as in “n, %, n, %”, a name that repeats marks the two to compare.
    twins = [column for column in ranked if column.numeric and _name(column) == _name(ranked[0])]
    first, second = (
        _named_pair(columns, _PAIRS) or (twins[:2] if len(twins) > 1 else ranked * 2)[:2]
    )
    words = [column for column in columns if not (column.numeric or column in (first, second))]
    return _by_weights(max(words, key=_kinds, default=None), first, second)


def propose_groups(table: Table) -> Mapping:
    """Guess the columns of a table that has a row for each respondent or cell."""
    columns = _candidates(table)
    group = min(columns, key=lambda c: (not _is_group(c), not _GROUP.search(_name(c)), _kinds(c)))
    rest = [column for column in columns if column is not group] or columns
    count = next((c for c in rest[1:] if is_count(c)), None)
    answer = min((c for c in rest if c is not count), key=lambda c: not 2 < _kinds(c) <= 12)
    return Mapping(answer.position, group.position, count.position if count else None)


def complete(table: Table, given: Mapping) -> Mapping:
    """Fill in the columns that were left out, where the table leaves only one choice."""
    if len(table.columns) < 2:
        raise InputError(
            f"The file has only one column, {table.choices}. It needs two columns of weights, or "
            "an answer and a group, with commas, semicolons or tabs between them."
        )
    if given.group is not None:
        used = [table.find(key) for key in (given.group, given.count) if key is not None]
        rest = [column for column in table.columns if column not in used]
        if given.category is not None or len(rest) == 1:
            return (
                given if given.category is not None else replace(given, category=rest[0].position)
            )
    elif given.count is None and given.p0 is not None and given.p1 is not None:
        used = [table.find(given.p0), table.find(given.p1)]
        words = [column for column in table.columns if not (column in used or column.numeric)]
        if given.category is None and len(words) == 1:
            return replace(given, category=words[0].position)
        return given
    elif given.p0 is None and given.p1 is None:
        found = [
            mapping
            for mapping in plausible(table)
            if (given.category is None or mapping.category == table.find(given.category).position)
            and (given.count is None or mapping.count == table.find(given.count).position)
        ]
        if len(found) == 1:
            return found[0]
    for key in (given.category, given.count):
        if key is not None:
            table.find(key)
    raise InputError(
        f"Say which columns to use, from {table.choices}. Give p0 and p1 for two columns of "
        "weights, with category for their labels; or category and group for a row for each "
        "respondent, with count if the rows are weighted."
    )

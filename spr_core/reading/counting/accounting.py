"""Count a table into two distributions, and record what became of each row."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses, make_hypotheses
from spr_core.reading.cells.notes import NoteKind, guess, remedy
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import ALL_ROWS, UNCHOSEN, Selection, find_rows
from spr_core.reading.cells.table import Column, Table, fold
from spr_core.reading.cells.thresholds import MAX_OFFERS
from spr_core.reading.counting.by_shape import count_columns
from spr_core.reading.counting.distribution_columns import holds_one_distribution
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.measurements import numbers_behind, warn_of_measurements
from spr_core.reading.counting.missing import warn_of_codes
from spr_core.reading.counting.respondents import warn_of_rows
from spr_core.reading.counting.result import Counted
from spr_core.reading.counting.spellings import settle_spellings, warn_of_dates
from spr_core.reading.counting.weights import check_sum
from spr_core.reading.shapes.decision import Reading
from spr_core.reading.totals import table_parts
from spr_core.reading.totals.stacks import Stack, find_stack
from spr_core.support.arrays import Flags
from spr_core.support.errors import InputError, listing, quote


class OneDistributionError(InputError):
    """A table that holds one distribution, where two are needed."""


@dataclass(frozen=True, eq=False)
class Account:
    """Hypotheses, and where in their table they came from."""

    pair: Hypotheses
    roles: dict[int, str]  # what each column that was used stands for, by its position
    skipped: dict[str, Flags]  # the rows that were not counted, by a few words on why
    parts: tuple[table_parts.Part, ...]  # the parts of the table that can be read on their own
    only_first: bool  # the reader chose the first of them
    reading: Reading


def account_for(
    table: Table, mapping: ColumnMapping, counting: Counting, likeliest: bool = False
) -> Account:
    """Count a table into two distributions, and say what became of each row.

    With `likeliest`, a table that may hold samples or weights is read as the likelier of them.
    """
    if mapping == ColumnMapping() and holds_one_distribution(table):
        several = len(table.columns) > 1
        advice = " If two of its columns are P₀ and P₁, name them as p0 and p1." if several else ""
        raise OneDistributionError(
            f"This table has {'the columns' if several else 'only one column,'} {table.choices}. "
            "It holds one distribution, and a test needs two. Give P₁ in a second file, and read "
            f"each file with read_distribution.{advice}"
        )
    found, rows, stack = count_table(
        table, counting, lambda rows: count_columns(rows, mapping, counting, likeliest)
    )
    names = DEFAULT_NAMES if list(map(fold, found.names)) == ["p0", "p1"] else found.names
    first, second = found.weights.T
    pair = make_hypotheses(
        first, second, found.labels, names, rows.notes, None, found.effective_sizes
    )
    assert found.reading
    pair = replace(pair, reading=found.reading.sentence)
    roles = {column.position: role for column, role in found.roles.items()}
    return Account(pair, roles, rows.skipped, stack.parts, stack.certain, found.reading)


def count_table(
    table: Table, counting: Counting, count: Callable[[Selection], Counted]
) -> tuple[Counted, Selection, Stack]:
    """Apply `count` to the chosen rows, or to the first of several questions, and check it."""
    rows = Selection(table)
    if counting.rows is not None:
        chosen = _chosen_rows(table, counting, count, counting.rows)
        rows.skip(~chosen, "outside those chosen", remedy("Use all rows", rows=None), tag=UNCHOSEN)
    found = count(rows)
    stack = Stack()
    if counting.rows is None and found.category:
        stack = find_stack(rows, list(found.roles), found.by_row)
        stack = stack._replace(certain=stack.certain and not counting.keep_totals)
    if stack.certain:
        rows = Selection(table)
        rows.drop(~_chosen_rows(table, counting, count, stack.parts[0].rows), UNCHOSEN)
        found = count(rows)
    if stack.sign:
        rows.notes.append(_warn_of_stack(stack))
    if counting.rows != ALL_ROWS:
        people = found.by_row is None and "counts" not in found.roles.values()
        warn_of_rows(rows, list(found.roles), people)
    if not found.labels:
        raise InputError(" ".join(["No rows are left to count.", *rows.notes]))
    for name, weights in list(zip(found.names, found.weights.T, strict=True))[: found.sides]:
        check_sum(weights, name, rows.notes)
    if found.category:
        found = _check_labels(found, found.category, counting, rows.notes)
    return found, rows, stack


def _check_labels(
    found: Counted, category: Column, counting: Counting, notes: list[str]
) -> Counted:
    labels = found.labels if counting.value_labels else numbers_behind(found.labels, category)
    labels, weights = settle_spellings(labels, found.weights, counting.merge_similar, notes)
    behind = {} if counting.value_labels else category.codebook.codes
    one_row_each = "groups" not in found.roles.values()
    warn_of_codes([behind.get(label, label) for label in labels], counting, one_row_each, notes)
    warn_of_dates(labels, notes)
    sizes = found.effective_sizes and found.effective_sizes[: found.sides]
    warn_of_measurements(numbers_behind(labels, category), weights[:, : found.sides], notes, sizes)
    return replace(found, labels=labels, weights=weights)


def _rows_of(table: Table, text: str) -> Flags | None:
    """Mark the rows that ranges select, or the value of a column as in “question = Q2”."""
    chosen = find_rows(table, text)
    return table_parts.rows_of_part(table, text) if chosen is None else chosen


def _chosen_rows(
    table: Table, counting: Counting, count: Callable[[Selection], Counted], text: str
) -> Flags:
    chosen = _rows_of(table, text)
    if chosen is None:
        known = count_table(table, replace(counting, rows=None), count)[2].parts
        named = [part.rows for part in known if fold(part.title) == fold(text)]
        chosen = _rows_of(table, named[0]) if named else table_parts.rows_with_value(table, text)
        if chosen is None:
            headings = f", or one of {listing([part.title for part in known])}" if known else ""
            raise InputError(
                f"There are no rows {quote(text)}. Give numbers, such as “2-5, 8”{headings}."
            )
    if not chosen.any():
        raise InputError(
            f"The rows {quote(text)} hold no data, which runs from row {table.rows[0]:,} to row "
            f"{table.rows[-1]:,}."
        )
    return chosen


def _warn_of_stack(stack: Stack) -> str:
    titles = [part.title for part in stack.parts]
    verdict = f"Only {quote(titles[0])} was read" if stack.certain else "They were added up"
    offered = stack.parts[stack.certain :][:MAX_OFFERS]
    return guess(
        NoteKind.SEVERAL_QUESTIONS,
        f"The table seems to hold {len(titles):,} separate questions or groupings, since "
        f"{stack.sign}: {listing(titles, 6)}. {verdict}. Choose the rows that you mean.",
        *(remedy(f"Read {quote(part.title, 30)}", rows=part.rows) for part in offered),
        remedy("Add them all up", rows=ALL_ROWS),
    )

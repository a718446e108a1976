"""Count the columns of a table by the shape that was decided for them."""

from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

import numpy as np

from spr_core.reading.cells.column_kinds import is_row_number
from spr_core.reading.cells.grid import map_columns
from spr_core.reading.cells.notes import NoteKind, RemediableError, Remedy, guess, note, remedy
from spr_core.reading.cells.options import Counting, ShapeName
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column, Table, fold
from spr_core.reading.counting.by_answer import count_by_answer
from spr_core.reading.counting.by_cell import count_by_cell
from spr_core.reading.counting.count_column import ONE_EACH, find_count, weights_people
from spr_core.reading.counting.label_column import warn_of_labels
from spr_core.reading.counting.mapping import (
    ColumnMapping,
    UnclearColumnsError,
    complete_mapping,
    propose_groups,
    propose_weights,
    value_columns,
)
from spr_core.reading.counting.result import Counted
from spr_core.reading.counting.running_totals import skip_named_totals, take_differences
from spr_core.reading.counting.samples import check_answer_column, count_samples, skip_summary_rows
from spr_core.reading.counting.sketching import sketch_cells, sketch_columns
from spr_core.reading.shapes.cumulative import CUMULATIVE
from spr_core.reading.shapes.decision import SHAPES, Decision, Reading, decide, offering
from spr_core.reading.shapes.groups_in_rows import GROUPS_IN_ROWS
from spr_core.reading.shapes.records import RECORDS, group_among
from spr_core.reading.shapes.samples import SAMPLES
from spr_core.reading.totals import table_parts
from spr_core.support.errors import InputError, quote


def count_columns(
    rows: Selection, given: ColumnMapping, counting: Counting, likeliest: bool = False
) -> Counted:
    """Count the rows that are still in use into two distributions."""
    table = rows.table
    try:
        mapping = complete_mapping(table, given, counting.shape)
    except UnclearColumnsError as error:
        raise _with_other_shapes(error, rows, counting) from None
    category = None if mapping.category is None else table.find(mapping.category)
    if mapping.group is not None:
        assert category
        return _count_records(rows, category, mapping, given, counting)
    columns = [table.find(key) for key in (mapping.p0, mapping.p1) if key is not None]
    if given.p0 is None and fold(columns[0].title) != "p0":
        said = f"P₀ is {quote(columns[0].title)}, and P₁ is {quote(columns[1].title)}."
        rows.notes.append(note(NoteKind.COLUMNS, said))
    beside = category or _first_if_unused(table, columns)
    decision = decide(sketch_columns(rows, beside, columns, counting), counting, likeliest)
    if decision.shape is not SAMPLES:
        warn_of_labels(rows, category, columns, counting)
    reading = read_decision(decision, columns)
    return count_as(rows, decision, reading, category, columns, counting)


def _first_if_unused(table: Table, columns: Sequence[Column]) -> Column | None:
    """Return a first column that orders or identifies the rows, though it is not their label."""
    first = table.columns[0]
    is_key = is_row_number(first) or len(table.columns) == len(columns) + 1
    return first if is_key and first not in columns else None


def read_decision(decision: Decision, columns: Sequence[Column]) -> Reading:
    """Put a decision into words, with the columns that it would take to read records."""
    if RECORDS not in decision.rivals or (at := group_among(decision.sketch)) is None:
        return decision.reading()
    mapping = ColumnMapping(columns[1 - at].position, columns[at].position)
    return decision.reading(remedy(RECORDS.button, shape=RECORDS.name, **vars(mapping)))


def count_as(
    rows: Selection,
    decision: Decision,
    reading: Reading,
    category: Column | None,
    columns: Sequence[Column],
    counting: Counting,
) -> Counted:
    """Count one or two columns of weights, of running totals or of raw answers."""
    rows.notes += reading.doubts
    if decision.shape is SAMPLES:  # a row's cells are answers, so it needs no label
        prepare_columns(rows, list(columns))
        if not counting.keep_totals:
            skip_summary_rows(rows, columns)
        return replace(count_samples(rows, columns, counting), reading=reading)
    prepare_columns(rows, [category, *columns] if category else list(columns))
    if category:
        check_answer_column(rows, category)
    with offering(reading):
        counting = replace(counting, shape=decision.shape.name)
        found = count_by_answer(rows, category or rows.table.index, columns, counting)
    if decision.shape is CUMULATIVE:
        found = take_differences(found, columns, rows.notes)
    return replace(found, reading=reading)


def _count_records(
    rows: Selection,
    category: Column,
    mapping: ColumnMapping,
    given: ColumnMapping,
    counting: Counting,
) -> Counted:
    table = rows.table
    assert mapping.group is not None
    group = table.find(mapping.group)
    count = None if mapping.count is None or mapping.count is False else table.find(mapping.count)
    prepare_columns(rows, [column for column in (category, group, count) if column])
    for column in (category, group):
        check_answer_column(rows, column)
    if mapping.count is None:
        count = find_count(table, category, group, rows.notes)
    elif count and given.count is None and weights_people(table, category, group, count):
        said = f"Took {quote(count.title)} for survey weights."
        rows.notes.append(guess(NoteKind.COLUMNS, said, ONE_EACH))
    if count is None and counting.shape == CUMULATIVE.name:
        raise RemediableError(
            "Running totals need a column of numbers. Name it as the count column.",
            RECORDS.remedy(),
        )
    # The weights of each group show only once they are counted, so that may have to be done again.
    before = rows.copy() if count else rows
    found = count_by_cell(rows, category, group, count, mapping, counting)
    decision = decide(sketch_cells(table, category, group, count, found), counting)
    if count and decision.shape is CUMULATIVE:
        rows.go_back_to(before)
        if not counting.keep_totals:
            skip_named_totals(rows, category)
        running = replace(counting, shape=CUMULATIVE.name)
        found = count_by_cell(rows, category, group, count, mapping, running)
        found = take_differences(found, [count], rows.notes)
    reading = decision.reading()
    rows.notes += reading.doubts
    return replace(found, reading=reading)


def prepare_columns(rows: Selection, used: list[Column]) -> None:
    """Take up the notes on the columns in use, and skip the rows that repeat their header."""
    if twice := [column for column in used if used.count(column) > 1]:
        raise InputError(f"The column {quote(twice[0].title)} is used twice. Choose another.")
    map_columns(attrgetter("distinct"), used, len(rows.kept))  # the slow part of all that follows
    rows.notes += [column.note for column in used if column.note]
    if all(column.headers for column in used) and rows.table.margins:
        again = np.logical_and.reduce([column.holds(column.headers[0]) for column in used])
        rows.skip(again, "repeating the header", tag=table_parts.HEADER)


def _with_other_shapes(error: InputError, rows: Selection, counting: Counting) -> InputError:
    """Add to a question about columns the shapes under which it would not arise."""
    first = rows.table.columns[0]
    values = [column for column in value_columns(rows.table) if column is not first]
    if len(values) < 2 or counting.shape:
        return error
    sketch = sketch_columns(rows, first, values, counting)
    sideways = GROUPS_IN_ROWS.allows(sketch) and sketch.rows == 2
    samples = len(values) == 2 and SAMPLES.fits(sketch)
    shapes = [x for x, fits in ((GROUPS_IN_ROWS, sideways), (SAMPLES, samples)) if fits]
    if not shapes:
        return error
    text = " ".join([str(error), *(shape.advice for shape in shapes)])
    return RemediableError(text, *(shape.remedy() for shape in shapes))


def choose_shape(table: Table, name: ShapeName) -> Remedy:
    """Return the arguments that read a table of both distributions by this shape.

    They name the likeliest columns, unless a swap of rows and columns makes those unknown.
    """
    shape = SHAPES[name]
    chosen = remedy(shape.button, shape=name, samples=None)
    if shape is GROUPS_IN_ROWS or (table.swapped and shape is not CUMULATIVE):
        chosen.arguments["transposed"] = shape is GROUPS_IN_ROWS
        return chosen
    mapping = (propose_groups if shape is RECORDS else propose_weights)(table)
    chosen.arguments.update(vars(replace(mapping, category=None) if shape is SAMPLES else mapping))
    return chosen

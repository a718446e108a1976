"""The controls that say what a file's columns mean, and which of its rows to read."""

from dataclasses import replace

import streamlit as st

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.cells.selection import ALL_ROWS
from spr_core.reading.cells.table import Key, Table
from spr_core.reading.counting.distribution_columns import propose_distribution
from spr_core.reading.counting.mapping import ColumnMapping, propose_groups, propose_weights
from spr_ui.text import shorten
from spr_ui.uploads.open_file import OpenFile, groups_in
from spr_ui.widgets.columns import NO_COLUMN, column_options, shorten_apart
from spr_ui.widgets.controls import choice

_SHAPES = {
    "weights": "a row for each answer, with two weights",
    "groups": "a column that gives each row's group",
    "samples": "a column of raw answers for each group",
    "single": "only one distribution",
}
_NUMBERED, _ONE_EACH = "none: number the answers", "none: count each row once"


def column_controls(file: OpenFile, alone: bool) -> None:
    """Draw the choice of sheet, columns and part. A file that is `alone` may change its shape."""
    if file.sheets and len(file.sheets) > 1:
        shown = file.layout.sheet or (file.table.sheet if file.table else None)
        titles: dict[str | int | None, str] = {name: name for name in file.sheets}
        meaning = "The sheet that holds the table."
        if (sheet := choice("Sheet", f"sheet-{id(file)}", shown, titles, help=meaning)) != shown:
            file.layout = replace(file.layout, sheet=sheet)
    if (table := file.table) is None:
        return
    _part_control(file)
    if alone and _shape_control(file, table):
        return
    before = file.mapping
    if file.single:
        before = propose_distribution(table) if before == ColumnMapping() else before
        after = _one_distribution(table, before)
    elif before.group is None:
        after = _two_columns(table, before, _shape_of(file) == "samples")
    else:
        after = _answer_and_group(table, before)
    # Giving P0 the column or the group of P1, or the reverse, is a wish to swap them.
    if after.p0 is not None and after.p0 == after.p1 and before.p0 != before.p1:
        after = replace(after, p0=before.p1, p1=before.p0)
    if after != before or (after.count is False) != (before.count is False):
        file.choose_columns(after)


def _part_control(file: OpenFile) -> None:
    if len(file.parts) < 2:
        return
    shown = file.counting.rows or file.first_part
    names = shorten_apart([part.title for part in file.parts], 80)
    titles = {part.rows: name for part, name in zip(file.parts, names, strict=True)}
    titles[ALL_ROWS] = "All of them, added up"
    titles.setdefault(shown, f"Rows {shorten(shown, 40)}")
    meaning = "The table has several parts, such as one for each question."
    if (rows := choice("Part of the table", "part", shown, titles, help=meaning)) != shown:
        file.choose_part(rows)


def _shape_of(file: OpenFile) -> str:
    if file.single or file.mapping.group is not None:
        return "single" if file.single else "groups"
    counted = file.account and "sample" in file.account.roles.values()
    return "samples" if counted or file.counting.samples else "weights"


def _shape_control(file: OpenFile, table: Table) -> bool:
    """Offer the shapes of a table, and say whether another was chosen."""
    shown = _shape_of(file)
    meaning = "How the table is laid out. The templates below have examples."
    shape = choice("The table has", "shape", shown, _SHAPES, help=meaning)
    if shape == shown:
        return False
    file.single = shape == "single"
    mapping = (propose_groups if shape == "groups" else propose_weights)(table)
    file.choose_columns(replace(mapping, category=None) if shape == "samples" else mapping)
    file.counting = replace(file.counting, samples=shape == "samples")
    return True


def _column(
    table: Table, label: str, value: Key | None, meaning: str, none: str = ""
) -> Key | None:
    """Draw the choice of a column. `none` is the title of an option for no column."""
    offered: dict[Key | None, str] = dict(column_options(table, none).items())
    shown = NO_COLUMN if none and (value is None or value is False) else value
    found = choice(label, f"{label}-{id(table)}", shown, offered, help=meaning)
    return None if found == NO_COLUMN else found


def _one_distribution(table: Table, mapping: ColumnMapping) -> ColumnMapping:
    meaning = "Names each answer, or holds each person's answer."
    category = _column(table, "Answer column", mapping.category, meaning, _NUMBERED)
    meaning = "Counts, per cents or probabilities. Choose none if each row is one person."
    count = _column(table, "Weight column", mapping.count, meaning, _ONE_EACH)
    return ColumnMapping(category, count=False if count is None else count)


def _two_columns(table: Table, mapping: ColumnMapping, samples: bool) -> ColumnMapping:
    category, meaning = None, "Each person's answer, for one group."
    if not samples:
        category = _column(table, "Label column", mapping.category, "Names the answers.", _NUMBERED)
        meaning = "Counts, per cents or probabilities."
    with st.container(horizontal=True, wrap=False):
        p0 = _column(table, "P₀ column", mapping.p0, meaning)
        return ColumnMapping(category, p0=p0, p1=_column(table, "P₁ column", mapping.p1, meaning))


def _answer_and_group(table: Table, mapping: ColumnMapping) -> ColumnMapping:
    category = _column(table, "Answer column", mapping.category, "What each person would report.")
    group = _column(table, "Group column", mapping.group, "Splits the rows between P₀ and P₁.")
    if group != mapping.group:
        return ColumnMapping(category, group, mapping.count)
    splitter = table.find(group or 0)
    names = groups_in(splitter)
    titles: dict[Key | None, str] = dict(zip(names, shorten_apart(names, 60), strict=True))
    with st.container(horizontal=True, wrap=False):
        p0, p1 = (
            choice(
                f"{name} group",
                f"{name}-group-{id(splitter)}",
                value,
                titles,
                help=f"The rows of this group make {name}.",
            )
            for name, value in zip(DEFAULT_NAMES, (mapping.p0, mapping.p1), strict=True)
        )
    meaning = "How many people a row stands for: a count, or a survey weight."
    count = _column(table, "Count column", mapping.count, meaning, _ONE_EACH)
    if count is None and mapping.count is not None:
        count = False  # said by the visitor, so that the reader looks for none
    return ColumnMapping(category, group, count, p0, p1)

"""The controls that say what a file's columns mean."""

from dataclasses import replace

import streamlit as st

from spr_core.reading.groups import group_names
from spr_core.reading.mapping import Key, Mapping, propose_groups, propose_weights
from spr_core.reading.table import Table
from spr_ui.state.importing import Import
from spr_ui.text import shorten
from spr_ui.widgets.controls import choice

_SHAPES = {False: "an answer, with two weights", True: "a respondent, or a count"}
_NONE, _MOST_GROUPS = -1, 2_000


def sheet_control(current: Import) -> None:
    """Offer a workbook's sheets."""
    if len(current.sheets) > 1:
        shown = current.opening.sheet or (current.table.sheet if current.table else None)
        titles: dict[str | None, str] = {name: name for name in current.sheets}
        sheet = choice("Sheet", "sheet", shown, titles, help="The sheet that holds the table.")
        if sheet != shown:
            current.opening = replace(current.opening, sheet=sheet)


def mapping_controls(current: Import, table: Table) -> Mapping:
    """Return the mapping as the visitor leaves it."""
    mapping = current.counting.mapping
    titles: dict[Key, str] = {c.position: shorten(c.title, 90) for c in table.columns}

    def column(
        label: str, name: str, value: Key | None, meaning: str, none: str = ""
    ) -> Key | None:
        offered = {_NONE: none} | titles if none else titles
        found = choice(
            label, f"{name}-{id(table)}", _NONE if value is None else value, offered, help=meaning
        )
        return None if found == _NONE else found

    grouped = choice(
        "Each row is",
        "shape",
        mapping.group is not None,
        _SHAPES,
        help="Either two columns hold P₀ and P₁, or one column says which group a row belongs to.",
    )
    if grouped != (mapping.group is not None):
        mapping = (propose_groups if grouped else propose_weights)(table)
    if not grouped:
        category = column(
            "Label column", "label", mapping.category, "Names the answers.", "(number them)"
        )
        meaning = "Counts, per cents or probabilities."
        with st.container(horizontal=True, wrap=False):
            p0 = column("P₀ column", "p0-column", mapping.p0, meaning)
            p1 = column("P₁ column", "p1-column", mapping.p1, meaning)
        return _swapped(mapping, Mapping(category, p0=p0, p1=p1))

    category = column("Answer column", "answer", mapping.category, "What each person would report.")
    group = column("Group column", "group", mapping.group, "Splits the rows between P₀ and P₁.")
    splitter = table.find(group or 0)
    names = group_names(splitter) if len(splitter.distinct) <= _MOST_GROUPS else splitter.values[:2]
    values: dict[Key | None, str] = {name: shorten(name, 60) for name in names}
    given = (
        (mapping.p0, mapping.p1)
        if group == mapping.group and mapping.p0 in values
        else (*names, None, None)
    )
    with st.container(horizontal=True, wrap=False):
        p0, p1 = (
            choice(
                f"{name} group",
                f"group-{side}-{id(splitter)}",
                given[side],
                values,
                help=f"Its rows make {name}.",
            )
            for side, name in enumerate(("P₀", "P₁"))
        )
    count = column(
        "Count column", "count", mapping.count, "How many people a row stands for.", "(one each)"
    )
    return _swapped(
        replace(mapping, p0=given[0], p1=given[1]), Mapping(category, group, count, p0, p1)
    )


def _swapped(before: Mapping, after: Mapping) -> Mapping:
    """Take the choice of P1's column or group for P0, or the reverse, as a wish to swap them."""
    if after.p0 == after.p1 and before.p0 != before.p1:
        return replace(after, p0=before.p1, p1=before.p0)
    return after

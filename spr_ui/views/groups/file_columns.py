"""Take a file of several groups, and ask what its columns mean."""

import streamlit as st

from spr_core.many.named_distributions import MAX_ANSWERS, Distributions, check_answer_count
from spr_core.reading import many_groups
from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.cells.table import Table, is_numeric
from spr_core.reading.entry_points import open_table
from spr_core.reading.formats.sheets import sheet_names
from spr_core.reading.many_groups import GroupColumns, bin_groups, count_groups, is_survey
from spr_ui.uploads.uploader import HeldFile
from spr_ui.widgets.boxes import count_box
from spr_ui.widgets.columns import choose_column, column_options
from spr_ui.widgets.controls import buttons, persistent, persistent_choice

_SHAPES = {False: "A column of counts for each group", True: "A survey with a group column"}
_DEFAULT_BINS = 8
_LIGHT_BYTES = 100_000


def read_file(file: HeldFile) -> tuple[Distributions, list[str]]:
    """Draw the choices about a file, and return its groups with the reader's notes."""
    heavy, name = len(file.content) > _LIGHT_BYTES, f"groups-{file.identity}"
    sheets = file.cached("sheets", None, lambda: sheet_names(file.content), heavy)
    sheet = None
    if sheets and len(sheets) > 1:
        sheet = persistent_choice("Sheet", f"{name}-sheet", {title: title for title in sheets})
    turned = persistent(st.toggle, "The groups are rows, not columns", f"{name}-turned", False)
    layout = Layout(sheet, transposed=turned)
    table = file.cached("table", layout, lambda: open_table(file.content, layout), heavy)
    name += f"-{sheet}-{turned}"
    columns = _choose_columns(table, name)
    name += f"-{columns.answer}"  # the choices below belong to one question
    with st.container(horizontal=True, vertical_alignment="bottom"):
        codes = persistent(
            st.text_input, "Codes for no answer", f"{name}-codes", "", placeholder="-9, refused"
        )
        rows = persistent(st.text_input, "Rows to read", f"{name}-rows", "", placeholder="all")
        keep = persistent(st.toggle, "Keep total rows", f"{name}-totals", False)
    missing = tuple(filter(None, map(str.strip, codes.split(",")))) or None
    counting = Counting(keep_totals=keep, missing=missing, rows=rows.strip() or None)
    groups, notes = file.cached(
        "groups", (layout, columns, counting), lambda: count_groups(table, columns, counting), heavy
    )
    if len(groups.labels) > MAX_ANSWERS and is_numeric(list(map(str, groups.labels[:200]))):
        label = "Bins of equal width"
        bins = count_box(label, f"{name}-bins", _DEFAULT_BINS, 2, MAX_ANSWERS, persistent=True)
        key = layout, columns, counting, bins
        groups, notes = file.cached("bins", key, lambda: bin_groups(groups, notes, bins), heavy)
    check_answer_count(len(groups.labels))
    return groups, notes


def _choose_columns(table: Table, name: str) -> GroupColumns:
    def column(label: str, default: int | None, none: str = "") -> int | None:
        return choose_column(table, label, f"{name}-{survey}-{label}", default, none)

    survey = persistent_choice("The table is", name, _SHAPES, is_survey(table), **buttons())
    propose = many_groups.propose_survey_columns if survey else many_groups.propose_weight_columns
    proposed = propose(table)
    with st.container(horizontal=True):
        answer = column("Answer column", proposed.answer, "" if survey else "(number the rows)")
        if survey:
            group = column("Group column", proposed.group)
            return GroupColumns(answer, (), group, column("Count column", proposed.count, "(none)"))
        titles = column_options(table)
        weights = st.multiselect(
            "Group columns", titles, proposed.weights, titles.__getitem__, key=f"{name}-weights"
        )
    return GroupColumns(answer, tuple(weights))

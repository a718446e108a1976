"""The page /data: turn files or typed numbers into P0 and P1."""

import streamlit as st

from spr_ui.pictures.parts import Group
from spr_ui.runtime.visit import current_visit
from spr_ui.state.pages.data import WAY
from spr_ui.uploads.destinations import PAIR
from spr_ui.uploads.settling import outcome_of
from spr_ui.views.data.hypotheses_in_use import result_panel
from spr_ui.views.data.templates import templates
from spr_ui.views.data.typed_input import editor_panel, lists_panel, pasted_table_panel
from spr_ui.widgets import linked
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.files import status
from spr_ui.widgets.files.drop_zones import pair_zones
from spr_ui.widgets.files.options import file_controls
from spr_ui.widgets.files.table_view import show_tables
from spr_ui.widgets.frame import open_page

WAYS = {
    "file": "Upload files",
    "table": "Paste a table",
    "lists": "Paste two lists",
    "edit": "Edit",
}
PANELS = {
    "file": pair_zones,
    "table": pasted_table_panel,
    "lists": lists_panel,
    "edit": editor_panel,
}

with open_page("data", source=False) as results:
    show_heading("Turn your data into P₀ and P₁")
    st.markdown(
        "P₀ and P₁ say how often each answer comes up in two groups. Bring counts, or each "
        "person's answer or measurement."
    )
    meaning = "Every page uses the result."
    way = linked.choice(WAY, "How will you bring it?", WAYS, style="radio", help=meaning)
    with st.container():
        outcome = outcome_of(current_visit(), PAIR)
    left, right = st.columns([2, 3], gap="large")

    with left:
        with st.container(), showing_errors():
            PANELS[way]()
        draw(Group([*status.problem_parts(PAIR, outcome, "below"), status.open_files_row(PAIR)]))
        with st.container():
            if outcome and way != "edit":
                file_controls(PAIR, outcome)
        templates()

    with right:
        draw(Group(status.warning_parts(PAIR, outcome), gap="xsmall"))
        with st.container(gap="xsmall"):
            result_panel(results, outcome)
        show_tables(outcome)
        draw(status.routine_parts(PAIR, outcome))

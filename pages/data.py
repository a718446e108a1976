"""The page /data: turn files or typed numbers into P0 and P1."""

import streamlit as st

from spr_ui.runtime.visit import current_visit
from spr_ui.views.data.account import show_account, show_decisions
from spr_ui.views.data.file_options import file_controls, templates
from spr_ui.views.data.hypotheses_in_use import result_panel
from spr_ui.views.data.typed_input import editor_panel, lists_panel, pasted_table_panel
from spr_ui.widgets.address import update_address
from spr_ui.widgets.controls import buttons, persistent_choice
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sources.upload import open_files_row, read_arrivals, show_status, upload_panel

WAYS = {
    "file": "Upload files",
    "table": "Paste a table",
    "lists": "Paste two lists",
    "edit": "Edit",
}
PANELS = {
    "file": upload_panel,
    "table": pasted_table_panel,
    "lists": lists_panel,
    "edit": editor_panel,
}

with open_page("data", source=False):
    visit = current_visit()
    show_heading("Turn your data into P₀ and P₁")
    st.markdown(
        "P₀ and P₁ say how often each answer comes up in two groups. Bring counts, or each "
        "person's answer or measurement."
    )
    way = persistent_choice(
        "How will you bring it?", "way", WAYS, help="Every page uses the result.", **buttons()
    )
    left, right = st.columns([2, 3], gap="large")

    with left:
        with st.container(), showing_errors():
            PANELS[way](visit)
        with st.container():
            current = read_arrivals(visit)
            show_status(visit, "below")
            open_files_row(visit)
        with st.container():
            if current and way in ("file", "table"):
                file_controls(current)
        if current and current.is_stale:
            st.rerun()
        templates()
    update_address()

    with right:
        show_decisions(current, doubtful=True)
        with st.container(gap="xsmall"):
            result_panel(visit)
        for file in current.files if current else ():
            show_account(file)
        show_decisions(current, doubtful=False)

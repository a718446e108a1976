"""The page /experiments: compute the paper's experiments again."""

import streamlit as st

from spr_core.paper import PAPER_URL
from spr_ui.state.app_scenario import AppScenario
from spr_ui.views.experiments.sections import panels_panel, sweep_panel, timing_panel
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.page_link import PageLink, segments
from spr_ui.widgets.sharing import link_row

TITLES = {"sweep": "Random hypotheses", "channels": "Random mechanisms", "timing": "Running time"}

with open_page("experiments", settings=False):
    link = PageLink()
    with st.container(gap="xxsmall"):
        show_heading("Do the paper's figures hold? This server computes them again.")
        st.caption(
            f"Ghazi, Nasser, Calmon and Issa (2026), [Sort, Partition, Randomize]({PAPER_URL}). "
            "These experiments have their own P₀ and P₁, and do not use your scenario."
        )
    with st.container():
        chosen = link.choice(
            "Experiment", "experiment", TITLES, widget=segments, label_visibility="collapsed"
        )
    with st.container(), showing_errors():
        if chosen == "sweep":
            sweep_panel(link)
        elif chosen == "channels":
            panels_panel()
        else:
            timing_panel()
    link_row(AppScenario(), **link.write())  # the visitor's own data has no place in this link

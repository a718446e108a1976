"""The page /experiments: compute the paper's experiments again."""

import streamlit as st

from spr_core.paper import PAPER_URL
from spr_ui.runtime.visit import current_values
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.pages.experiments import EXPERIMENT, TITLES
from spr_ui.views.experiments.sections import panels_panel, sweep_panel, timing_panel
from spr_ui.widgets import linked
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.frame import open_page

with open_page("experiments", settings=False):
    with st.container(gap="xxsmall"):
        show_heading("Do the paper's figures hold? This server computes them again.")
        st.caption(
            f"Ghazi, Nasser, Calmon and Issa (2026), [Sort, Partition, Randomize]({PAPER_URL}). "
            "These experiments have their own P₀ and P₁, and do not use your scenario."
        )
    with st.container():
        chosen = linked.choice(EXPERIMENT, "Experiment", TITLES, style="segments", hide_label=True)
    with st.container(), showing_errors():
        if chosen == "sweep":
            sweep_panel()
        elif chosen == "channels":
            panels_panel()
        else:
            timing_panel()
    # The visitor's own data has no place in this link.
    linked.link_row(current_values().with_scenario(AppScenario()))

"""Do the paper's figures hold?"""

import streamlit as st

from spr_ui.views.experiments.sections import panels_panel, sweep_panel, timing_panel
from spr_ui.widgets.display import lead, reported
from spr_ui.widgets.frame import open_page

SECTIONS = {
    "Dirichlet sweep": sweep_panel,
    "Monte Carlo": panels_panel,
    "Running time": timing_panel,
}

with open_page(settings=False):
    with st.container(gap="xxsmall"):
        lead("Do the paper's figures hold? This server computes them anew.")
        st.caption(
            "Ghazi, Nasser, Calmon and Issa, “Sort, Partition, Randomize”, arXiv:2606.07443."
        )
    tabs = st.tabs(list(SECTIONS), key="experiment-tab", on_change="rerun")
    for tab, panel in zip(tabs, SECTIONS.values(), strict=True):
        if tab.open:
            with tab, reported():
                panel()

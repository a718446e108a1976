"""What does each step of ε or ℓ buy?"""

import streamlit as st

from spr_ui.display import lead, reported, show
from spr_ui.figures.tradeoffs import partition_map
from spr_ui.frame import open_page
from spr_ui.panels import tradeoffs
from spr_ui.panels.sharing import data_line, link_row
from spr_ui.summary import next_step

with open_page() as results:
    scenario = results.scenario

    with st.container(gap="xxsmall"):
        lead(next_step(results))
        data_line(scenario)
    with st.container():
        tradeoffs.comparison_panel(results)
    with st.container(), reported():
        tradeoffs.inverse_panel(results)

    left, right = st.columns(2, gap="medium")
    with left:
        found = results.curve(scenario.budget)
        show(partition_map(results.pair, results.alphabet.order, found, scenario.epsilon))
    with right, reported():
        tradeoffs.budget_panel(results)

    for panel in (tradeoffs.objectives_panel, tradeoffs.trust_panel):
        with st.container(), reported():
            panel(results)
    link_row(scenario)

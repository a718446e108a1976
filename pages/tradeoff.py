"""What does each step of ε or ℓ buy?"""

import streamlit as st

from spr_ui.views.tradeoff import sections
from spr_ui.views.tradeoff.charts import partition_map
from spr_ui.widgets.display import lead, reported, show
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, link_row
from spr_ui.widgets.summary import next_step

with open_page() as results:
    scenario = results.scenario

    with st.container(gap="xxsmall"):
        lead(next_step(results))
        data_line(scenario)
    with st.container():
        sections.comparison_panel(results)
    with st.container(), reported():
        sections.inverse_panel(results)

    left, right = st.columns(2, gap="medium")
    with left:
        found = results.curve(scenario.budget)
        show(partition_map(results.pair, results.alphabet.order, found, scenario.epsilon))
    with right, reported():
        sections.budget_panel(results)

    for panel in (sections.objectives_panel, sections.trust_panel):
        with st.container(), reported():
            panel(results)
    link_row(scenario)

"""Why is the optimum at a corner?"""

import streamlit as st

from spr_core.support.errors import counted
from spr_ui.text import exact
from spr_ui.views.geometry import sections
from spr_ui.widgets.controls import persistent
from spr_ui.widgets.display import lead
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, link_row

with open_page() as results:
    scenario = results.scenario

    with st.container(gap="xxsmall"):
        corners = counted(int(results.region.extreme.sum()), "corner")
        shape = "a polygon" if len(results.region.polygon) > 2 else "only the diagonal, a line"
        lead(
            f"At ε = {exact(scenario.epsilon)}, two-output mechanisms fill {shape} with {corners}."
        )
        st.markdown(
            "A divergence is convex, so the last of its level curves to touch that shape touches a "
            "corner."
        )
        data_line(scenario)
        index = sections.chosen_candidate(results)

    with st.container(gap="xxsmall"):
        own = sections.hand_made_panel(results)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        picture = st.container()
        meaning = "Random ε-LDP mechanisms, made with no regard to the order of the answers."
        with_cloud = persistent(st.toggle, "Show random mechanisms", "cloud", True, help=meaning)
        with picture:
            sections.range_panel(results, index, own, with_cloud)
    with right:
        sections.candidate_panel(results, index)
    with st.container(width=760):
        sections.film_panel(results)
    link_row(scenario)

"""Why is the optimum at a corner?"""

import streamlit as st

from spr_core.errors import counted
from spr_ui.controls import kept
from spr_ui.display import lead
from spr_ui.frame import open_page
from spr_ui.panels import geometry
from spr_ui.panels.sharing import data_line, link_row
from spr_ui.text import exact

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
        index = geometry.chosen_candidate(results)

    with st.container(gap="xxsmall"):
        own = geometry.hand_made_panel(results)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        picture = st.container()
        meaning = "Random ε-LDP mechanisms, made with no regard to the order of the answers."
        with_cloud = kept(st.toggle, "Show random mechanisms", "cloud", True, help=meaning)
        with picture:
            geometry.range_panel(results, index, own, with_cloud)
    with right:
        geometry.candidate_panel(results, index)
    with st.container(width=760):
        geometry.film_panel(results)
    link_row(scenario)

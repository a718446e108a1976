"""Why is the optimum at a corner?"""

import streamlit as st

from spr_ui.views.geometry import sections
from spr_ui.widgets.controls import persistent
from spr_ui.widgets.display import lead
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, link_row
from spr_ui.widgets.wording import tolerance_caveat, without_tolerance

with open_page() as given:
    results = without_tolerance(given)
    index = sections.chosen_candidate(results)

    with st.container(gap="xxsmall"):
        lead(sections.headline(results))
        st.markdown(
            "A mechanism with two reports is a point: its chance of report 1 under P₀, and under "
            "P₁. On the diagonal it tells nothing. The points that score at most a given value "
            "form a convex band around the diagonal. Widen it until it just covers the polygon, "
            "and its edge touches a corner. So a corner is always best."
        )
        data_line(results.scenario)
        tolerance_caveat(given)

    picture, hand = st.columns([3, 2], gap="large")
    with hand:
        mechanism = sections.candidate_panel(results, index)
        own = sections.hand_made_panel(results)
        meaning = "Random ε-LDP mechanisms, made with no regard to the order of the answers."
        with_cloud = persistent(st.toggle, "Show random mechanisms", "cloud", True, help=meaning)
    with picture:
        sections.range_panel(results, index, own, with_cloud)
    sections.details_panel(results, mechanism)
    link_row(given.scenario)

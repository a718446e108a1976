"""The page /geometry: show why the optimum is at a corner of the joint range."""

import streamlit as st

from spr_ui.pictures.wording import without_tolerance
from spr_ui.state.pages.geometry import CLOUD
from spr_ui.views.geometry import sections
from spr_ui.widgets import linked
from spr_ui.widgets.display import show_heading
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, tolerance_caveat

with open_page("geometry") as given:
    results = without_tolerance(given)
    index = sections.chosen_candidate(results)

    with st.container(gap="xxsmall"):
        show_heading(sections.headline(results))
        st.markdown(
            "A mechanism with two outputs is a point: its probability of report 1 under P₀, and "
            "under P₁. The ε-LDP mechanisms fill the grey polygon, called the **joint range**. On "
            "the diagonal the two probabilities are equal, so a report tells nothing. The "
            "divergence is convex and grows away from the diagonal, and a convex function is "
            "largest at a corner of a polygon. So some corner is always a best mechanism."
        )
        data_line(results.scenario)
        tolerance_caveat(given)

    picture, hand = st.columns([3, 2], gap="large")
    with hand:
        mechanism = sections.candidate_panel(results, index)
        own = sections.hand_made_panel(results)
        meaning = "Random ε-LDP mechanisms, drawn without sorting the answers."
        with_cloud = linked.toggle(CLOUD, "Show random mechanisms", help=meaning)
    with picture:
        sections.range_panel(results, index, own, with_cloud)
    sections.details_panel(results, mechanism)
    linked.link_row()

"""The page /groups: the optimal mechanism for three or more groups."""

import streamlit as st

from spr_core.datasets.election import PARTIES
from spr_core.design.sweep import epsilon_range_end
from spr_core.many.set_solver import design_many
from spr_ui.limits import LIMITS
from spr_ui.runtime.visit import current_visit
from spr_ui.runtime.work import session_cached
from spr_ui.views.groups import sections
from spr_ui.views.groups.table_text import write_groups
from spr_ui.widgets.address import update_address
from spr_ui.widgets.boxes import decimal_box
from spr_ui.widgets.display import show_figures
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.live import in_motion
from spr_ui.widgets.page_link import PageLink
from spr_ui.widgets.slider import slider, slider_value

ERROR_RATES = {rate: f"{rate} %" for rate in ("10", "5", "1", "0.1")}

with open_page("groups", settings=False):
    visit, link, heading = current_visit(), PageLink(), st.container()
    with st.container(gap="xsmall"):
        groups = sections.choose_groups(link)
    quick = len(groups.labels) <= sections.MAX_QUICK_ANSWERS

    with st.container(horizontal=True, vertical_alignment="bottom"):
        epsilon, place = slider_value("epsilon", visit.scenario.epsilon), st.container(width=300)
        epsilon = decimal_box("Exact ε", "exact-epsilon", epsilon, 0, LIMITS.epsilon, width=90)
        with place:
            end = epsilon_range_end(epsilon)
            slider("Privacy ε", "epsilon", epsilon, 0, end, 0.1, live=quick, play=True)
        meaning = (
            "The distance is the squared Hellinger distance between two groups' reports: maximise "
            "the smallest one to tell which group it is. Mutual information is what one report "
            "tells on average, and its optimum may neglect a pair."
        )
        objective = link.choice("Maximise", "goal", sections.OBJECTIVES, help=meaning, width=260)
        meaning = "The greatest chance of naming the wrong group, whichever group is the true one."
        rate = link.choice("Error rate", "error", ERROR_RATES, "5", help=meaning, width=120)
    visit.change(epsilon=epsilon)
    update_address()

    text = write_groups(groups)
    many = session_cached(
        "groups",
        (text, epsilon, objective),
        lambda: design_many(groups, epsilon, objective),
        heavy=not quick,
    )
    with heading:
        size = sections.headline(many, float(rate) / 100)
    show_figures(sections.result_figures(groups, many, size))
    sections.mechanism_section(groups, many)
    sections.pairs_section(groups, many)
    if not in_motion():
        parameters = link.write()
        sections.share_row(
            many, parameters, "groups" in parameters or text == write_groups(PARTIES)
        )

"""The page /groups: the optimal mechanism for three or more groups."""

import streamlit as st

from spr_core.design.sweep import epsilon_range_end
from spr_core.many.set_solver import design_many
from spr_ui.pictures.settings import exact_epsilon_box
from spr_ui.runtime.visit import current_values
from spr_ui.runtime.work import session_cached
from spr_ui.state.groups_text import read_groups
from spr_ui.state.link import EPSILON
from spr_ui.state.pages.groups import ERROR, GOAL, GROUPS
from spr_ui.views.groups import sections
from spr_ui.views.groups.own_groups import own_groups_panel
from spr_ui.widgets import linked
from spr_ui.widgets.display import show_figures
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.live import in_motion

ERROR_RATES = {rate: f"{rate} %" for rate in ("10", "5", "1", "0.1")}

with open_page("groups", settings=False):
    heading = st.container()
    with st.container(gap="xsmall"):
        own_groups_panel()
    values = current_values()
    groups, epsilon = read_groups(values[GROUPS]), values[EPSILON]
    quick = len(groups.labels) <= sections.MAX_QUICK_ANSWERS

    with st.container(horizontal=True, vertical_alignment="bottom"):
        end = epsilon_range_end(max(epsilon, values.earlier.greatest_epsilon))
        scale = {"name": "epsilon", "high": end, "step": 0.1, "width": 300}
        linked.slider(EPSILON, "Privacy ε", **scale, live=quick, play=True)
        draw(exact_epsilon_box(values, width=90))
        meaning = (
            "The distance is the squared Hellinger distance between two groups' reports: maximise "
            "the smallest one to tell which group it is. Mutual information is what one report "
            "tells on average, and its optimum may neglect a pair."
        )
        objective = linked.choice(GOAL, "Maximise", sections.OBJECTIVES, help=meaning, width=260)
        meaning = "The greatest chance of naming the wrong group, whichever group is the true one."
        rate = linked.choice(ERROR, "Error rate", ERROR_RATES, help=meaning, width=120)

    many = session_cached(
        "groups",
        (values[GROUPS], epsilon, objective),
        lambda: design_many(groups, epsilon, objective),
        heavy=not quick,
        peak=sections.solving_peak(groups),
    )
    with heading:
        size = sections.headline(many, float(rate) / 100)
    show_figures(sections.result_figures(groups, many, size))
    sections.mechanism_section(groups, many)
    sections.pairs_section(groups, many)
    if not in_motion():
        sections.share_row(many, values)

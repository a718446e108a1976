"""The page /test: plan a study, simulate it, collect its reports and analyse them."""

import streamlit as st

from spr_core.support.errors import InputError
from spr_ui.pictures.study_plan import Plan
from spr_ui.pictures.study_question import analysis_row, question_choice
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.test import DESIGN, RECOMMENDED, TAB
from spr_ui.views.study import question_form
from spr_ui.views.study.analyse_tab import analysis_panel
from spr_ui.views.study.collect_tab import collect_panel
from spr_ui.views.study.intake import holds_tallies
from spr_ui.views.study.plan_tab import plan_panel
from spr_ui.views.study.simulate_tab import simulation_panel
from spr_ui.widgets import linked
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line

PANELS = {
    "plan": plan_panel,
    "simulate": simulation_panel,
    "collect": collect_panel,
    "analyse": analysis_panel,
}

with open_page("test") as results:
    draw(question_choice(current_values()))
    heading = st.container(gap="xxsmall")
    draw(analysis_row(current_values()))
    plan = Plan.of(current_values(), results)
    try:
        sentence, planned = plan.headline, True
    except InputError as error:
        sentence, planned = str(error), False
    with heading:
        show_heading(sentence)
        data_line(results.scenario)
        if results.scenario.tolerance != plan.results.scenario.tolerance:
            st.caption("The uncertainty η is not used: only the first question allows for it.")

    if planned:
        name, tab = linked.tabs(TAB, {name: name.capitalize() for name in PANELS})
        with tab, showing_errors():
            PANELS[name](plan)
        linked.link_row(plan.pinned(current_values()))
    else:
        if plan.wanted != RECOMMENDED:
            question_form.offer("Try the recommended mechanism", DESIGN, RECOMMENDED)
        if holds_tallies(current_values()):  # which need no plan, since they hold their own
            analysis_panel(plan)

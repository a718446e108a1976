"""The page /test: plan a study, simulate it, collect its reports and analyse them."""

import streamlit as st

from spr_core.support.errors import InputError
from spr_ui.runtime.visit import RECOMMENDED, current_visit
from spr_ui.views.study import question_form
from spr_ui.views.study.analyse_tab import OpenedTallies, analysis_panel
from spr_ui.views.study.collect_tab import collect_panel
from spr_ui.views.study.plan_tab import plan_panel
from spr_ui.views.study.simulate_tab import simulation_panel
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.page_link import PageLink
from spr_ui.widgets.sharing import data_line, link_row

PANELS = {
    "Plan": plan_panel,
    "Simulate": simulation_panel,
    "Collect": collect_panel,
    "Analyse": analysis_panel,
}

with open_page("test") as results:
    link = PageLink()
    with st.container():
        link.keep(question_form.LINKED)
    question_form.question_panel()
    heading = st.container(gap="xxsmall")
    question_form.analysis_controls()
    plan = question_form.chosen_plan(results)
    try:
        sentence, planned = plan.headline, True
    except InputError as error:
        sentence, planned = str(error), False
    with heading:
        show_heading(sentence)
        data_line(results.scenario)
        if results.scenario.tolerance != plan.results.scenario.tolerance:
            st.caption("The uncertainty η is not used: only the first question allows for it.")

    opened = current_visit().part(OpenedTallies)
    if opened.fresh:
        st.session_state["test-tab"], opened.fresh = "Analyse", False
    if planned:
        tabs = st.tabs(list(PANELS), key="test-tab", on_change="rerun")
        for tab, panel in zip(tabs, PANELS.values(), strict=True):
            if tab.open:
                with tab, showing_errors():
                    panel(plan)
        link_row(plan.scenario, **plan.parameters)
    else:
        if plan.wanted != RECOMMENDED:
            choose, design = question_form.choose, {"design": RECOMMENDED}
            st.button("Try the recommended mechanism", on_click=choose, kwargs=design)
        if opened.tallies is not None:
            analysis_panel(plan)
    link.write()

"""How many people must I ask, and how do I run the test?"""

import streamlit as st

from spr_core.inference.power import check_rates
from spr_ui.views.study import planning
from spr_ui.views.study.rates import rates_panel, study_parameters
from spr_ui.views.study.running import running_panel
from spr_ui.views.study.study import Study
from spr_ui.widgets.display import lead, reported
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, link_row

with open_page() as results:
    heading = st.container(gap="xxsmall")

    study = Study(results, *check_rates(*rates_panel()))
    with heading:
        lead(study.headline)
        data_line(results.scenario)

    if needed := study.size:
        plan, simulation, run = st.tabs(
            ["Plan", "Simulate", "Run it for real"], key="test-tab", on_change="rerun"
        )
        if plan.open:
            with plan, reported():
                left, right = st.columns(2, gap="medium")
                with left:
                    planning.designs_panel(study)
                with right:
                    planning.blocks_panel(study)
                    people = planning.offer_panel(study)
                planning.curves_panel(study, needed, people or needed)
        if simulation.open:
            with simulation, reported():
                planning.simulation_panel(study, needed)
        if run.open:
            with run, reported():
                running_panel(study, needed)
    link_row(results.scenario, **study_parameters())

"""How many people must I ask, and how do I run the test?"""

import streamlit as st

from spr_core.testing.power import check_rates
from spr_ui.controls import kept
from spr_ui.display import lead, reported
from spr_ui.frame import open_page
from spr_ui.panels import planning
from spr_ui.panels.running import running_panel
from spr_ui.panels.sharing import data_line, link_row
from spr_ui.study import Study

with open_page() as results:
    heading = st.container(gap="xxsmall")

    with st.container(horizontal=True):
        limits = {
            "min_value": 0.0001,
            "max_value": 99.9999,
            "step": 1.0,
            "format": "%g",
            "width": 230,
        }
        meaning = "How often the test should reject P₀ when P₁ is true."
        power = kept(st.number_input, "Power (%)", "power", 80.0, help=meaning, **limits)
        meaning = "How often the test may reject P₀ when P₀ is true."
        alpha = kept(
            st.number_input, "False alarms: level α (%)", "alpha", 5.0, help=meaning, **limits
        )

    study = Study(results, *check_rates(alpha / 100, power / 100))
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
    link_row(results.scenario)

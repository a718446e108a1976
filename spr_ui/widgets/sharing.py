"""The captions that say which data a page shows, and what it leaves unused."""

import streamlit as st

from spr_ui.pictures.results import Results
from spr_ui.pictures.sharing import data_parts
from spr_ui.state.app_scenario import AppScenario
from spr_ui.text import exact
from spr_ui.widgets.drawing import draw


def data_line(scenario: AppScenario) -> None:
    """Say which hypotheses are on screen, with every doubt about them."""
    draw(*data_parts(scenario))


def tolerance_caveat(given: Results, subject: str = "This page") -> None:
    """Say that the visitor's uncertainty η is not used, if there is one."""
    if tolerance := given.scenario.tolerance:
        st.caption(f"{subject} takes P₀ and P₁ as exact: your η = {exact(tolerance)} is not used.")

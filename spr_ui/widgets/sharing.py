"""The Copy link button, the Download menu, and the line that names the data."""

from collections.abc import Mapping
from html import escape

import streamlit as st

from spr_core.saving.container import file_name
from spr_ui.pictures.results import Results
from spr_ui.pictures.sharing import data_parts
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.link import query, write_link
from spr_ui.state.saved import write_scenario
from spr_ui.text import exact
from spr_ui.widgets.downloads import download
from spr_ui.widgets.drawing import draw


def data_line(scenario: AppScenario) -> None:
    """Say which hypotheses are on screen, with every doubt about them."""
    draw(*data_parts(scenario))


def save_button(scenario: AppScenario) -> None:
    """Offer the scenario as a file, which any drop zone for data opens again."""
    name = file_name("scenario", scenario.pair)
    download("Save scenario", name, lambda: write_scenario(scenario), key="save-scenario")


def copy_button(parameters: Mapping[str, str]) -> None:
    """Draw the button that copies this page's address with these parameters."""
    attributes = f'class="spr-copy" data-query="{escape(query(parameters))}" aria-live="polite"'
    st.html(f"<button {attributes}>Copy link</button>", width="content")


def link_panel(scenario: AppScenario, **extra: str) -> None:
    """Offer the link, or say why there is none. It belongs in a horizontal container."""
    parameters = write_link(scenario)
    if UNSAVED in parameters:
        save_button(scenario)
        st.caption(
            "This data is too large for a link, and a reload would lose it. Save it as a file."
        )
    else:
        copy_button(extra | parameters)
        if not scenario.data.recipe:
            st.caption("The link holds the numbers themselves.", width="content")


def link_row(scenario: AppScenario, **extra: str) -> None:
    """Offer the link on a line of its own."""
    with st.container(horizontal=True, vertical_alignment="center"):
        link_panel(scenario, **extra)


def tolerance_caveat(given: Results, subject: str = "This page") -> None:
    """Say that the visitor's uncertainty η is not used, if there is one."""
    if tolerance := given.scenario.tolerance:
        st.caption(f"{subject} takes P₀ and P₁ as exact: your η = {exact(tolerance)} is not used.")

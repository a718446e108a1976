"""The product's name, and the explorer's two menus, which are filled only while they are open."""

from collections.abc import Callable

import streamlit as st

from spr_core.paper import PAPER_URL
from spr_ui.pictures.board import download_parts
from spr_ui.pictures.calculation import calculation_parts
from spr_ui.pictures.results import Results
from spr_ui.state.app_scenario import AppScenario
from spr_ui.widgets.downloads import download
from spr_ui.widgets.drawing import draw


def masthead() -> None:
    """Draw the product's name, what it is for, and a link to the paper."""
    st.html(
        '<p class="spr-masthead"><b>SPR dashboard</b> Sort, Partition, Randomize · '
        f'<a href="{PAPER_URL}" target="_blank">Read the paper</a><br>'
        "Find the best mechanism for hypothesis testing under local differential privacy.</p>"
    )


def calculation_menu(results: Results) -> None:
    """Offer the formulas behind the figures."""
    menu = st.popover("Show the calculation", key="working", on_change="rerun")
    if menu.open:
        with menu:
            draw(*calculation_parts(results))


def downloads_menu(results: Results, offer_copy: Callable[[AppScenario], None]) -> None:
    """Offer every file."""
    menu = st.popover("Download", key="downloads", on_change="rerun")
    if menu.open:
        with menu:
            offer_copy(results.scenario)
            for file in download_parts(results):
                download(file.label, file.file_name, file.make, width="stretch")

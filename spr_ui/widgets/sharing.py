"""The Copy link button, the Download menu, and the line that names the data."""

from collections.abc import Callable, Mapping
from html import escape

import streamlit as st

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.saving.container import file_name
from spr_core.saving.latex import BIBTEX, latex_fragment
from spr_core.saving.tables import block_table, matrix_table, to_csv
from spr_core.support.limits import MAX_CELLS
from spr_ui.pictures.results import Results
from spr_ui.pictures.script import reproduction_script
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.link import query, write_link
from spr_ui.state.saved import write_mechanism, write_scenario
from spr_ui.text import exact, markdown, shorten
from spr_ui.widgets.display import show_notes
from spr_ui.widgets.downloads import download


def data_line(scenario: AppScenario) -> None:
    """Say which hypotheses are on screen, with every doubt about them."""
    pair = scenario.pair
    names = (
        ""
        if pair.names == DEFAULT_NAMES
        else " P₀: {}; P₁: {}.".format(*(shorten(n, 40) for n in pair.names))
    )
    title = shorten(scenario.data.title, 120)
    st.caption(markdown(f"{title}{'' if title.endswith('?') else '.'}{names}"))
    show_notes(pair.warnings)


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


def downloads_panel(results: Results, offer_copy: Callable[[AppScenario], None]) -> None:
    """Offer every file. The buttons are drawn only while their menu is open."""
    menu = st.popover("Download", key="downloads", on_change="rerun")
    if not menu.open:
        return
    scenario, pair, best = results.scenario, results.pair, results.best
    whole = len(pair.labels) * best.outputs <= MAX_CELLS
    files: list[tuple[str, str, Callable[[], bytes | str]]] = [
        ("Each answer's block (CSV)", "blocks.csv", lambda: to_csv(block_table(pair, best))),
        (
            "Matrix of probabilities (CSV)" if whole else "Matrix, in short form (CSV)",
            "matrix.csv",
            lambda: to_csv(matrix_table(pair, best)),
        ),
        (
            "Mechanism, for a program to load (JSON)",
            file_name("mechanism", scenario.pair),
            lambda: write_mechanism(scenario, best),
        ),
        (
            "Scenario, to open here again (JSON)",
            file_name("scenario", scenario.pair),
            lambda: write_scenario(scenario),
        ),
        (
            "Script that reproduces the result (Python)",
            "reproduce.py",
            lambda: reproduction_script(scenario),
        ),
        ("Sentence and tables (LaTeX)", "mechanism.tex", lambda: latex_fragment(pair, best)),
        ("The paper's citation (BibTeX)", "references.bib", lambda: BIBTEX),
    ]
    with menu:
        offer_copy(scenario)
        for file in files:
            download(*file, width="stretch")


def tolerance_caveat(given: Results, subject: str = "This page") -> None:
    """Say that the visitor's uncertainty η is not used, if there is one."""
    if tolerance := given.scenario.tolerance:
        st.caption(f"{subject} takes P₀ and P₁ as exact: your η = {exact(tolerance)} is not used.")

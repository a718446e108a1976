"""The top of the first screen: the product's name, the example picker and two links."""

from typing import Any

import streamlit as st

from spr_core.datasets.examples import EXAMPLES
from spr_core.paper import PAPER_URL
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import SourceState, current_visit
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.widgets.controls import entry
from spr_ui.widgets.sharing import data_line


def masthead() -> None:
    """Draw the product's name, what it is for, and a link to the paper."""
    st.html(
        '<p class="spr-masthead"><b>SPR dashboard</b> Sort, Partition, Randomize · '
        f'<a href="{PAPER_URL}" target="_blank">Read the paper</a><br>'
        "Find the best mechanism for hypothesis testing under local differential privacy.</p>"
    )


def _open_example(key: str) -> None:
    if name := st.session_state[key]:
        visit = current_visit()
        visit.change(data=Data.of_example(name))
        visit.part(SourceState).chosen = None


def _example_pills(label: str, value: str | None, key: str) -> Any:
    return st.pills(
        label,
        list(EXAMPLES),
        default=value,
        required=value is not None,
        format_func=lambda name: EXAMPLES[name].short,
        key=key,
        on_change=_open_example,
        args=(key,),
        label_visibility="collapsed",
    )


def ways_in(scenario: AppScenario) -> None:
    """Offer the examples, one's own data and the lesson, and tell the story of what is shown."""
    example = scenario.data.recipe.get("example")
    with st.container(key="ways-in", horizontal=True, vertical_alignment="center"):
        entry(_example_pills, "Example", "example-pills", example)
        st.page_link(page_file("data"), label="Use your own data →")
        st.page_link(page_file("learn"), label="Take the lesson →")
    with st.container(key="story", gap="xxsmall"):
        if example:
            st.caption(EXAMPLES[example].story)
        else:
            data_line(scenario)

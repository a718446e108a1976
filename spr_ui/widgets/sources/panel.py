"""The sidebar's choice between the sources."""

import streamlit as st

from spr_ui.runtime.visit import SourceState, Visit
from spr_ui.text import markdown
from spr_ui.widgets.controls import buttons, choice
from spr_ui.widgets.sources.example import example_controls
from spr_ui.widgets.sources.registry import SOURCES, source_of


def source_panel(visit: Visit, example_picker: bool) -> None:
    """Draw the choice of a source, and that source's controls."""
    data, state = visit.scenario.data, visit.part(SourceState)
    if data.recipe:
        state.last[source_of(data)] = data
    else:
        state.own = data
    state.chosen = choice(
        "P₀ and P₁ come from",
        "source",
        state.chosen or source_of(data),
        {name: source.title for name, source in SOURCES.items()},
        help="P₀ and P₁ are the two distributions of answers that the test must tell apart.",
        **buttons(),
    )
    if state.chosen == "example":
        example_controls(visit, example_picker)
    else:
        SOURCES[state.chosen].controls(visit)
    if (
        state.own
        and visit.scenario.data.recipe
        and st.button("Back to your own data", help=markdown(state.own.title))
    ):
        visit.change(data=state.own)
        state.chosen = None
        st.rerun()

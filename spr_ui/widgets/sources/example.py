"""The built-in examples."""

import streamlit as st

from spr_core.datasets.examples import EXAMPLES
from spr_ui.runtime.visit import SourceState, Visit
from spr_ui.state.app_scenario import Data
from spr_ui.widgets.controls import choice


def example_controls(visit: Visit, picker: bool = True) -> None:
    """Open the last example with its credit, and draw a picker unless the page has its own."""
    last = visit.part(SourceState).last.get("example")
    name = last.recipe["example"] if last else "paper"
    if picker:
        name = choice("Example", "example", name, {key: one.title for key, one in EXAMPLES.items()})
    visit.change(data=Data.of_example(name))
    st.caption(EXAMPLES[name].credit)

"""Find a scenario's breakpoints after the rest of a page has been drawn."""

import streamlit as st

from spr_ui.pictures.next_breakpoint import compute_ranges
from spr_ui.pictures.results import Results
from spr_ui.widgets.live import in_motion


def await_breakpoints(results: Results) -> None:
    """Find the breakpoints while the rest is already on screen, and then draw the page again."""
    if not in_motion():
        compute_ranges(results)
        st.rerun()

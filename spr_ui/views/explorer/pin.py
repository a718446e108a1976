"""The button that pins a design."""

from dataclasses import replace

import streamlit as st

from spr_ui.runtime.visit import current_visit
from spr_ui.state.link import PIN, write_link


def pin_button() -> None:
    """Draw the button that pins the design on screen, or removes the pin."""
    visit = current_visit()
    is_pinned = visit.scenario.pin is not None
    st.button(
        "Unpin" if is_pinned else "Pin",
        key="pin",
        on_click=lambda: visit.change(pin=None if is_pinned else replace(visit.scenario, pin=None)),
        help="Keep this design as a red mark on the charts, and compare it with what you try next.",
    )
    if is_pinned and PIN not in write_link(visit.scenario):
        st.caption("The pin is too large for the link.", width="content")

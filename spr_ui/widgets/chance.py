"""Draw the warning that an optimum from counts is largely sampling noise."""

from dataclasses import dataclass

import streamlit as st

from spr_ui.pictures.chance import chance_warning
from spr_ui.pictures.results import Results
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_visit
from spr_ui.text import markdown
from spr_ui.widgets.live import in_motion


@dataclass
class _LastWarning:
    text: str = ""


def show_chance_warning(results: Results, with_link: bool = True) -> None:
    """Draw the warning. While a control is held, the last one stays, so a drag costs no more."""
    last = current_visit().part(_LastWarning)
    if not in_motion():
        last.text = chance_warning(results)
    if last.text:
        with st.container(key="chance", horizontal=True, vertical_alignment="center"):
            st.warning(markdown(last.text))
            if with_link:
                st.page_link(page_file("data"), label="Change the data →")

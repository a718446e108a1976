"""The page /tradeoff: how many people an ε takes, and what one report then reveals."""

import streamlit as st

from spr_ui.views.tradeoff.tabs import show_tabs
from spr_ui.views.tradeoff.top import show_top
from spr_ui.widgets.display import showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.live import in_motion

with open_page("tradeoff") as results:
    with st.container(key="first-screen"):
        sides, progress = show_top(results)
    with st.container(key="tradeoff-tabs"):
        show_tabs(results)
    with progress, showing_errors():
        if sides and not in_motion() and sides.advance():
            st.rerun()

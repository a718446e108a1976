"""The first page: the optimal mechanism for the scenario, in a sentence and four charts."""

import streamlit as st

from spr_ui.export.button import offer_live_copy
from spr_ui.pictures.board import footnotes, top_parts
from spr_ui.pictures.next_breakpoint import breakpoints_are_due
from spr_ui.runtime.visit import current_values
from spr_ui.views.explorer.board import await_curve, curve_is_due, draw_board
from spr_ui.views.explorer.menus import calculation_menu, downloads_menu, masthead
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.next_breakpoint import await_breakpoints

with open_page("explorer", picker=False) as results:
    with_curve, lacks_breakpoints = curve_is_due(results), breakpoints_are_due(results)
    slots = {
        "masthead": masthead,
        "calculation": lambda: calculation_menu(results),
        "downloads": lambda: downloads_menu(results, offer_live_copy),
    }
    with st.container(key="screen"):
        draw(*top_parts(current_values()), slots=slots)
        progress = draw_board(results, with_curve)
    draw(*footnotes(current_values()))
    if not with_curve:
        with progress:
            await_curve(results)
    elif lacks_breakpoints:
        await_breakpoints(results)

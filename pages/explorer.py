"""The first page: the optimal mechanism for the scenario, in a sentence and four charts."""

import streamlit as st

from spr_ui.export.button import offer_live_copy
from spr_ui.pictures.explorer import four_charts
from spr_ui.pictures.next_breakpoint import breakpoints_are_due
from spr_ui.views.explorer.board import await_curve, curve_is_due, draw_board, take_dragged_bar
from spr_ui.views.explorer.pin import pin_button
from spr_ui.views.explorer.welcome import masthead, ways_in
from spr_ui.views.explorer.working import working_panel
from spr_ui.widgets.display import show_notes
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.next_breakpoint import await_breakpoints
from spr_ui.widgets.sharing import downloads_panel, link_panel

take_dragged_bar()
with open_page("explorer", picker=False) as results:
    scenario, pair, with_curve = results.scenario, results.pair, curve_is_due(results)
    lacks_breakpoints = breakpoints_are_due(results)

    with st.container(key="screen"):
        with st.container(key="masthead", horizontal=True, vertical_alignment="center"):
            masthead()
            menus = st.container(horizontal=True, vertical_alignment="center", width="content")
        ways_in(scenario)
        # Progress has a place of its own, so that the old picture stays where it is meanwhile.
        progress = st.container(key="progress")
        with progress:
            charts = four_charts(results, with_curve)
        draw_board(results, charts)

    with menus:
        pin_button()
        working_panel(results)
        downloads_panel(results, offer_live_copy)
        link_panel(scenario)
    show_notes([note for note in pair.notes if note not in pair.warnings])
    if not with_curve:
        with progress:
            await_curve(results)
    elif lacks_breakpoints:
        await_breakpoints(results)

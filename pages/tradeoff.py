"""The page /tradeoff: what each step of ε or ℓ gains, and what uncertainty costs."""

import streamlit as st

from spr_ui.views.tradeoff import curves, design_choices, ranges
from spr_ui.widgets.display import show_heading, showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.next_breakpoint import await_breakpoints
from spr_ui.widgets.page_link import PageLink
from spr_ui.widgets.sharing import data_line, link_row

ROWS = (
    (ranges.map_panel, curves.budget_panel),
    (design_choices.inverse_panel, design_choices.objectives_panel),
    (design_choices.tolerance_panel, design_choices.trust_panel),
)

with open_page("tradeoff") as results:
    link = PageLink()
    link.keep(curves.LINKED | design_choices.LINKED)
    with st.container(gap="xxsmall"):
        show_heading(curves.next_step(results))
        data_line(results.scenario)
    with st.container(key="comparison"):
        curves.comparison_panel(results)
    first, table, *others = (st.container() for _ in range(len(ROWS) + 1))
    with table, st.container(key="ranges"):
        lacks_breakpoints = ranges.table_panel(results)
    for place, row in zip((first, *others), ROWS, strict=True):
        for column, panel in zip(place.columns(2, gap="large"), row, strict=True):
            with column, showing_errors():
                panel(results)
    link_row(results.scenario, **link.write())
    if lacks_breakpoints:
        with table:
            await_breakpoints(results)

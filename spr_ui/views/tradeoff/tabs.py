"""The three tabs under the first screen. Only the open one is computed."""

from collections.abc import Callable

import streamlit as st

from spr_ui.pictures.results import Results
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.tradeoff import FIRST_SCREEN, FIRST_TAB, VIEW
from spr_ui.state.values import Values
from spr_ui.views.tradeoff import curves, design_choices, ranges
from spr_ui.widgets import linked
from spr_ui.widgets.display import showing_errors
from spr_ui.widgets.live import mount
from spr_ui.widgets.next_breakpoint import await_breakpoints

_TITLES = {
    "mechanisms": "Other mechanisms",
    "blocks": "Blocks and outputs",
    "uncertainty": "Uncertain data",
}


def _side_by_side(results: Results, *panels: Callable[[Results], None]) -> None:
    for column, panel in zip(st.columns(len(panels), gap="large"), panels, strict=True):
        with column, showing_errors():
            panel(results)


def _points_at_a_tab(values: Values) -> bool:
    """Say whether a link is about a tab, and not about the first screen or just the scenario."""
    is_implied = values[VIEW] == VIEW.implied(values.link)
    sets_tab = any(each in values.chosen for each in FIRST_TAB)
    is_chosen = sets_tab or (VIEW in values.chosen and not is_implied)
    return is_chosen and not any(each in values.chosen for each in FIRST_SCREEN)


def show_tabs(results: Results) -> None:
    """Draw the tabs, and scroll to them when a link that points there is opened."""
    name, place = linked.tabs(VIEW, _TITLES)
    lacks_breakpoints = False
    with place, showing_errors():
        if name == "mechanisms":
            with st.container(key="comparison"):
                curves.comparison_panel(results)
            design_choices.inverse_panel(results)
        elif name == "blocks":
            _side_by_side(results, ranges.map_panel, curves.budget_panel)
            with (table := st.container(key="ranges")):
                lacks_breakpoints = ranges.table_panel(results)
            design_choices.objectives_panel(results)
        else:
            _side_by_side(results, design_choices.tolerance_panel, design_choices.trust_panel)
    mount("arrival", "arrival", {"scrolls": _points_at_a_tab(current_values())})
    if lacks_breakpoints:
        with table, showing_errors():
            await_breakpoints(results)

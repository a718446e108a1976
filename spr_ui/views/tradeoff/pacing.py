"""Keep the page quick: costly panels wait for the end of a drag, and heavy ones for a click."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import streamlit as st

from spr_ui.pictures.results import MAX_LIGHT_COST, Results
from spr_ui.runtime.visit import current_visit
from spr_ui.runtime.work import shared_results
from spr_ui.state.app_scenario import AppScenario
from spr_ui.widgets.live import in_motion

# A search has a fixed cost of about this many symbols, and a frame has room for so much work.
_OVERHEAD, _FRAME = 100, 20_000


@dataclass
class _Drawn:
    """The scenario that each panel last drew."""

    scenarios: dict[str, AppScenario] = field(default_factory=dict)


def paced(results: Results, panel: str, searches: float) -> Results:
    """Return the results for a panel to draw. It must name their ε, which may be the last one."""
    drawn = current_visit().part(_Drawn).scenarios
    if in_motion() and panel in drawn and searches * (results.cost() + _OVERHEAD) > _FRAME:
        return shared_results(drawn[panel])
    drawn[panel] = results.scenario
    return results


def is_wanted(results: Results, key: Hashable, cost: float, label: str) -> bool:
    """Say whether to show a result: if it is light or known, and otherwise at a button's press."""
    is_ready = cost <= MAX_LIGHT_COST or results.known(key) is not None
    return is_ready or st.button(label, help="It can take a while.")

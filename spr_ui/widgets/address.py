"""Keep the address bar in step with the scenario."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from spr_ui.runtime.visit import SourceState, Visit
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.link import COMMON_NAMES, UNSAVED, Parameters, read_link, write_link
from spr_ui.widgets.live import in_motion
from spr_ui.widgets.sources.registry import SOURCES

_RECIPES = [source.recipe for source in SOURCES.values() if source.recipe]
NAMES = COMMON_NAMES.union(*(recipe.names for recipe in _RECIPES))


def open_link(parameters: Mapping[str, str]) -> tuple[AppScenario, list[str]]:
    """Read a link that may name any source. Return its scenario, and what was wrong with it."""
    scenario, faults = read_link(parameters, _RECIPES)
    return scenario, list(map(str, faults))


def _address() -> Parameters:
    return {name: value for name, value in st.query_params.to_dict().items() if name in NAMES}


def follow_address(visit: Visit) -> None:
    """Open the link in the address bar, if the visitor has navigated to a new one."""
    address = _address()
    # Switching pages empties the address.
    if not visit.must_follow("scenario") or not address or address == visit.address:
        return
    kept = visit.unsaved.get(address.get(UNSAVED, ""))
    scenario, visit.problems = open_link(
        {name: value for name, value in address.items() if not (kept and name == UNSAVED)}
    )
    visit.scenario = visit.opened = replace(scenario, data=kept or scenario.data)
    visit.address = address
    visit.part(SourceState).chosen = None


def update_address(visit: Visit) -> None:
    """Write the scenario into the address bar, so that a reload or a bookmark keeps it."""
    if in_motion():  # a whole drag is one step for the back button
        return
    scenario, before = visit.scenario, visit.address
    if scenario != visit.opened:  # until then a damaged link stays, with its message
        address = write_link(scenario)
        if UNSAVED in address:
            address[UNSAVED] = scenario.pair.digest.hex()[:6]
            visit.unsaved = {address[UNSAVED]: scenario.data}
        visit.address, visit.opened, visit.problems = address, scenario, []
    # An edit may undo one whose address is still on its way, so a change is always sent.
    if visit.address != before or visit.address != _address():
        others = {k: v for k, v in st.query_params.to_dict().items() if k not in NAMES}
        st.query_params.from_dict(others | visit.address)

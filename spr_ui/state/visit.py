"""What one visitor's session holds, and how the address bar is kept in step with it."""

from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from spr_ui.state.link import NAMES, UNSAVED, Parameters, read_link, write_link
from spr_ui.state.scenario import Data, Scenario

_Value = TypeVar("_Value")

# The values of the link parameter `design` that name no objective.
RECOMMENDED, OWN = "recommended", "own"


@dataclass
class Visit:
    """One plain object, because Streamlit can stop a run at any use of its own session state.

    Attributes:
        scenario: The one truth. Widgets and the address only show it.
        address: The scenario's parameters as the address last held them.
        opened: The scenario that the address stands for.
        unsaved: The last hypotheses that did not fit the address, for the back button.
        problems: What was wrong with the link that was opened.
        widgets: For each control, its key and the value that it last showed.
        memory: What panels keep between runs and across pages.
    """

    scenario: Scenario = field(default_factory=Scenario)
    address: Parameters = field(default_factory=dict)
    opened: Scenario | None = None
    unsaved: dict[str, Data] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    widgets: dict[str, tuple[str, Any]] = field(default_factory=dict)
    memory: dict[str, Any] = field(default_factory=dict)

    def change(self, **values: Any) -> None:
        """Replace parts of the scenario."""
        self.scenario = replace(self.scenario, **values)

    def recall(self, name: str, default: _Value) -> _Value:
        """Return what a panel has kept under this name."""
        value: _Value = self.memory.setdefault(name, default)
        return value


def current_visit() -> Visit:
    """Return this session's state."""
    if "visit" not in st.session_state:
        st.session_state.visit = Visit()
    visit: Visit = st.session_state.visit
    return visit


def _address() -> Parameters:
    return {name: value for name, value in st.query_params.to_dict().items() if name in NAMES}


def follow_address(visit: Visit) -> None:
    """Open the link in the address bar, if the visitor has come to a new one."""
    visit.widgets = {name: w for name, w in visit.widgets.items() if w[0] in st.session_state}
    address = _address()
    if not address or address == visit.address:  # switching pages empties the address
        return
    # A browser that is still waiting for the last run sends its old address with the next edit.
    if any(st.session_state.get(key, shown) != shown for key, shown in visit.widgets.values()):
        return
    kept = visit.unsaved.get(address.get(UNSAVED, ""))
    scenario, visit.problems = read_link(
        {name: value for name, value in address.items() if not (kept and name == UNSAVED)}
    )
    visit.scenario = visit.opened = replace(scenario, data=kept or scenario.data)
    visit.address = address
    visit.memory.pop("source", None)


def update_address(visit: Visit) -> None:
    """Write the scenario into the address bar, so that a reload or a bookmark keeps it."""
    scenario = visit.scenario
    if scenario != visit.opened:  # until then a damaged link stays, with its message
        address = write_link(scenario)
        if UNSAVED in address:
            address[UNSAVED] = scenario.pair.digest.hex()[:6]
            visit.unsaved = {address[UNSAVED]: scenario.data}
        visit.address, visit.opened, visit.problems = address, scenario, []
    if _address() != visit.address:
        others = {k: v for k, v in st.query_params.to_dict().items() if k not in NAMES}
        st.query_params.from_dict(others | visit.address)

"""The state of one visitor's session. It grows only when the account has room."""

import threading
import weakref
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

import streamlit as st

from spr_ui.limits import LIMITS
from spr_ui.runtime.account import ACCOUNT, MB, Charge, NoRoomError
from spr_ui.runtime.footprint import Footprint, weigh
from spr_ui.state.address import Address
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.parameters import Parameter
from spr_ui.state.values import Values

_Value = TypeVar("_Value")

# The latest result of each name, with the key that it was computed for.
Latest = dict[str, tuple[Hashable, object]]


_SESSION_BYTES = 300_000  # Streamlit's session, its connection and a small scenario
_BYTES_PER_ANSWER = 250  # the sorted answers and the joint range, which a page keeps
_TRIFLE_BYTES = 16_000  # which is left to the count at the end of the run
# For what only the back button can reach. The oldest of it goes first.
_HISTORY_BYTES = LIMITS.scaled(250) * MB


@dataclass
class Visit:
    """One plain object, because Streamlit can stop a run at any use of its own session state.

    Attributes:
        address: The one owner of the values. Widgets and the address bar only show them.
        widgets: For each control, its key and the value that it last showed.
        results: Results that may not enter the shared cache.
        frame_url: The dashboard's own address, if the browser has said that it is in a frame.
        charge: What the account has down for all of this.
        is_arriving: Whether no run has yet seen the last navigation through.
        turn: Held by a run while it takes a message in, as the next run may already have begun.
    """

    address: Address = field(default_factory=Address)
    widgets: dict[str, tuple[str, object]] = field(default_factory=dict)
    results: Latest = field(default_factory=dict)
    frame_url: str = ""
    charge: Charge = field(default_factory=Charge)
    is_arriving: bool = False
    turn: threading.Lock = field(default_factory=threading.Lock)
    _parts: dict[type, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        visit = weakref.proxy(self)  # a cycle would keep the charge after the session has ended
        self.address.admit = lambda values: Visit._admit_values(visit, values)

    @property
    def values(self) -> Values:
        """All that decides what the page shows."""
        return self.address.values

    @property
    def scenario(self) -> AppScenario:
        """The hypotheses and the settings."""
        return self.values.scenario

    def commit(self, values: Values) -> None:
        """Keep an edit, or raise an `InputError` if there is no room for it."""
        self.address.commit(values)

    def set(self, parameter: Parameter[_Value], value: _Value) -> None:
        """Change one parameter."""
        self.commit(self.values.set(parameter, value))

    def change(self, **parts: Any) -> None:
        """Replace parts of the scenario."""
        self.commit(self.values.change(**parts))

    def part(self, kind: type[_Value]) -> _Value:
        """Return this visitor's one instance of a dataclass, made with its defaults at first."""
        if kind not in self._parts:
            self._parts[kind] = kind()
        return cast("_Value", self._parts[kind])

    def admit(self, *new: object, values: Values | None = None) -> None:
        """Ask the account for room for more, or for other values, before they are kept.

        If need be, the oldest steps of the history make way. If that is not enough, this raises
        `NoRoomError` and changes nothing.
        """
        steps = self._sizes(values or self.values, new)
        handles = [handle for handle, _ in self.address.handles][::-1]
        kept = sum(size <= steps[0][0] + _HISTORY_BYTES for size, _ in steps) - 1
        while True:
            try:
                ACCOUNT.grant(self.charge, *steps[kept])
                break
            except NoRoomError:
                if not kept:
                    raise
                kept -= 1
        for handle in handles[kept:]:
            self.address.handles.drop(handle)

    def admit_result(self, result: object) -> None:
        """Ask the account for room for a result, unless it is a trifle."""
        if weigh(result) > _TRIFLE_BYTES:
            self.admit(result)

    def _admit_values(self, values: Values) -> None:
        both = Footprint()
        both.add(self.values)
        more_answers = len(values.scenario.pair.labels) - len(self.scenario.pair.labels)
        if both.add(values) + _BYTES_PER_ANSWER * more_answers > _TRIFLE_BYTES:
            self.admit(values=values)

    def recount(self) -> None:
        """Tell the account what the visit holds now."""
        ACCOUNT.record(self.charge, *self._sizes(self.values, ())[-1])

    def _sizes(self, values: Values, new: Iterable[object]) -> list[tuple[int, bool]]:
        """Return the visit's bytes, and whether a file is among them, with ever more history."""
        handles = self.address.handles
        held = Footprint(_SESSION_BYTES + _BYTES_PER_ANSWER * len(values.scenario.pair.labels))
        held.add(values, *new, self.results, self._parts, handles.recognised)
        sizes = [(held.size, held.has_files)]
        for _, value in reversed(list(handles)):
            held.add(value)
            sizes.append((held.size, held.has_files))
        return sizes

    def forget(self, is_unwanted: Callable[[object], bool]) -> None:
        """Let go of held values that the visitor has removed, so that no history keeps them."""
        for handle, value in self.address.handles:
            if is_unwanted(value):
                self.address.handles.drop(handle)


def current_visit() -> Visit:
    """Return this session's state."""
    if "visit" not in st.session_state:
        st.session_state.visit = Visit()
    visit: Visit = st.session_state.visit
    return visit


def current_values() -> Values:
    """Return all that decides what the page shows."""
    return current_visit().values

"""The state of one visitor's session, with the snapshots that undo an edit."""

import builtins
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar, cast

import streamlit as st

from spr_ui.state.address import Address
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.handles import Handles
from spr_ui.state.parameters import Parameter
from spr_ui.state.values import Values

_Value = TypeVar("_Value")

# The values of the link parameter `design` that name no objective.
RECOMMENDED, OWN = "recommended", "own"
# The latest result of each name, with the key that it was computed for.
Latest = dict[str, tuple[Hashable, object]]


class Holder(ABC):
    """A part of a visit that can be large. It is weighed, and put back when an edit is undone."""

    @abstractmethod
    def holdings(self) -> Iterable[object]:
        """Return the files' bytes, the tables, the hypotheses and the arrays that it keeps."""

    @abstractmethod
    def snapshot(self) -> Self:
        """Return a copy that later edits leave alone. It shares the holdings."""


@dataclass
class Visit:
    """One plain object, because Streamlit can stop a run at any use of its own session state.

    Attributes:
        address: The one owner of the values. Widgets and the address bar only show them.
        page: The path of the page that is open.
        followed: The parts of the address that have been read since the latest navigation.
        changed_page: Whether that navigation led to another page.
        widgets: For each control, its key and the value that it last showed.
        entries: The value of each persistent control, which lasts across pages.
        results: Results that may not enter the shared cache.
        frame_url: The dashboard's own address, if the browser has said that it is in a frame.
    """

    address: Address = field(default_factory=Address)
    page: str | None = None
    followed: builtins.set[str] = field(default_factory=set)
    changed_page: bool = False
    widgets: dict[str, tuple[str, object]] = field(default_factory=dict)
    entries: dict[str, object] = field(default_factory=dict)
    results: Latest = field(default_factory=dict)
    frame_url: str = ""
    _parts: dict[type, object] = field(default_factory=dict)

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

    def note_navigation(self, page: str) -> None:
        """Have the page follow its address once more.

        Any other run may carry an address that the browser was just about to replace.
        """
        self.page, self.changed_page, self.followed = page, page != self.page, set()

    def must_follow(self, part: str) -> bool:
        """Say whether to read this part of the address, which is so once after each navigation."""
        is_due = part not in self.followed
        self.followed.add(part)
        return is_due

    def part(self, kind: type[_Value]) -> _Value:
        """Return this visitor's one instance of a dataclass, made with its defaults at first."""
        if kind not in self._parts:
            self._parts[kind] = kind()
        return cast("_Value", self._parts[kind])

    def entry(self, name: str, default: _Value) -> _Value:
        """Return the value of a persistent control."""
        return cast("_Value", self.entries.setdefault(name, default))

    def _holders(self) -> dict[type, Holder]:
        return {kind: part for kind, part in self._parts.copy().items() if isinstance(part, Holder)}

    def holdings(self) -> Iterator[object]:
        """Yield everything in the visit that can be large."""
        yield from (
            self.scenario.data,
            *(held for _, held in self.address.handles),
            *self.entries.values(),
        )
        if self.scenario.pin:
            yield self.scenario.pin.data
        yield from [result for _, result in list(self.results.values())]
        for holder in self._holders().values():
            yield from holder.holdings()

    def snapshot(self) -> "Visit":
        """Return a copy of the address, and of what `restore` puts back."""
        return Visit(
            address=Address(values=self.values),
            entries=dict(self.entries),
            results=dict(self.results),
            _parts={kind: holder.snapshot() for kind, holder in self._holders().items()},
        )

    def restore(self, snapshot: "Visit") -> None:
        """Undo every edit since a snapshot. What describes the browser's screen stays."""
        saved = snapshot.snapshot()
        self.commit(saved.values)
        self.address.handles = Handles()
        self.entries, self.results = saved.entries, saved.results
        for kind in self._holders():
            del self._parts[kind]
        self._parts |= saved._parts


@dataclass
class SourceState(Holder):
    """The choice of where P0 and P1 come from.

    Attributes:
        chosen: The source whose controls are open, or None for the one that suits the data.
        last: The data that each source gave last, to come back to.
        own: The visitor's own data, so that a look at an example loses nothing.
    """

    chosen: str | None = None
    last: dict[str, Data] = field(default_factory=dict)
    own: Data | None = None

    def holdings(self) -> Iterable[object]:
        return *self.last.values(), self.own

    def snapshot(self) -> Self:
        return replace(self, last=dict(self.last))


def current_visit() -> Visit:
    """Return this session's state."""
    if "visit" not in st.session_state:
        st.session_state.visit = Visit()
    visit: Visit = st.session_state.visit
    return visit


def current_values() -> Values:
    """Return all that decides what the page shows."""
    return current_visit().values

"""A page's own controls, kept in the address bar beside the scenario."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from spr_core.support.errors import InputError, listing, quote
from spr_ui.runtime.visit import current_visit
from spr_ui.state.parameters import Parameters, read_decimal
from spr_ui.text import exact, markdown
from spr_ui.widgets.boxes import count_box
from spr_ui.widgets.controls import persistent_choice
from spr_ui.widgets.live import in_motion

_Value = TypeVar("_Value")

# Persistent controls by name, each with its default and the reader of its link parameter.
Linked = dict[str, tuple[Any, Callable[[str], Any]]]


def read_whole(low: int, high: int, text: str) -> int:
    """Read a link parameter that is a whole number."""
    if not (text.isdecimal() and len(text) < 20 and low <= int(text) <= high):
        raise InputError(f"must be a whole number from {low:,} to {high:,}")
    return int(text)


def read_between(low: float, high: float, text: str) -> float:
    """Read a link parameter that is a number."""
    with suppress(InputError):
        if low <= (number := read_decimal(text)) <= high:
            return number
    raise InputError(f"must be a number from {low:g} to {high:g}")


def read_option(names: Collection[str], text: str) -> str:
    """Read a link parameter that is one of some names."""
    if text not in names:
        raise InputError(f"must be one of {listing(list(names))}")
    return text


def read_flag(text: str) -> bool:
    """Read a link parameter that is a toggle."""
    return bool(read_whole(0, 1, text))


def _written(value: object) -> str:
    if isinstance(value, list):
        return ",".join(map(str, value))
    return exact(value) if isinstance(value, bool | float) else str(value)


@dataclass
class _Addressed:
    """For each parameter, the text that the address last held."""

    texts: dict[str, str | None] = field(default_factory=dict)


class PageLink:
    """Draws persistent controls that a link can set. `write` ends the page."""

    def __init__(self) -> None:
        self._defaults, self._texts = Parameters(), Parameters()
        self._kept: list[str] = []
        self._last = current_visit().part(_Addressed).texts

    def choice(
        self,
        label: str,
        name: str,
        titles: Mapping[str, str],
        default: str | None = None,
        **options: Any,
    ) -> str:
        """Draw a choice, whose link parameter `name` holds one of the keys of `titles`."""

        default = default or next(iter(titles))
        self.follow(name, default, partial(read_option, titles))
        return self.hold(name, persistent_choice(label, name, titles, default, **options))

    def number(self, label: str, name: str, default: int, low: int, high: int, help: str) -> int:
        """Draw a box for a whole number."""
        self.follow(name, default, partial(read_whole, low, high))
        typed = count_box(label, name, default, low, high, help=help, persistent=True)
        return self.hold(name, typed)

    def keep(self, controls: Linked) -> None:
        """Keep persistent controls that are drawn elsewhere on the page in the link."""
        for name, (default, parse) in controls.items():
            self.follow(name, default, parse)
            current_visit().entry(name, default)
        self._kept += controls

    def follow(self, name: str, default: _Value, parse: Callable[[str], _Value]) -> None:
        """Set a control that is yet to be drawn from the address, after a navigation."""
        visit, text = current_visit(), st.query_params.get(name)
        self._defaults[name] = _written(default)
        try:
            value = default if text is None else parse(text)
        except InputError as error:
            st.error(markdown(f"The link's parameter “{name}” {error}, not {quote(text)}."))
            value = default
        if not visit.must_follow(name):
            return
        # Switching pages empties the address, and leaves the controls as they were.
        if text != self._last.get(name) and not (text is None and visit.changed_page):
            visit.entries[name] = value
        self._last[name] = text

    def hold(self, name: str, value: _Value) -> _Value:
        """Put a control's value into the link, and return it."""
        if _written(value) != self._defaults[name]:
            self._texts[name] = _written(value)
        return value

    def write(self) -> Parameters:
        """Update the address with what differs from its default. Return that for *Copy link*."""
        for name in self._kept:
            self.hold(name, current_visit().entries[name])
        if in_motion():  # a whole drag is one step for the back button
            return self._texts
        address = st.query_params.to_dict()
        known = self._defaults.keys() | self._last.keys()
        wanted = {name: self._texts.get(name, self._defaults.get(name)) for name in known}

        def differs(texts: Mapping[str, str | None]) -> bool:
            present = {name: text for name, text in texts.items() if text is not None}
            return any((self._defaults | present).get(name) != wanted[name] for name in known)

        # An edit may undo one whose address is still on its way, so a change is always sent.
        if differs(address) or differs(self._last):
            others = {name: text for name, text in address.items() if name not in known}
            st.query_params.from_dict(others | self._texts)
        self._last.update({name: st.query_params.get(name) for name in known})
        return self._texts


def segments(label: str, values: list[str], index: int, **options: Any) -> Any:
    """Draw a `choice` as a row of joined buttons, one of which is always pressed."""
    return st.segmented_control(label, values, default=values[index], required=True, **options)

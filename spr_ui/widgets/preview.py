"""Pictures for the positions around the hand, so that a drag need not wait for the whole page.

A control says what scenario each of its values would give. While it is held, the browser asks for
the picture at its value and at those ahead of it, and keeps what it gets. Each picture is computed
like any other, and changes nothing in the visit. Only the release does that.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from spr_core.support.errors import InputError
from spr_ui.runtime.work import drawing_page
from spr_ui.state.scenario import Scenario
from spr_ui.state.visit import current_visit
from spr_ui.widgets.live import mount, new_gesture
from spr_ui.widgets.slider import within

Edit = Callable[[Scenario, object], Scenario | None]
# What each live part shows, by its name.
Picture = dict[str, Any]

# After the picture that is wanted now, those ahead get this long.
_SPARE_SECONDS, _MOST_PICTURES = 0.03, 32


@dataclass
class _Offers:
    """The controls of this run that have previews, and the setting that each one replaces."""

    edits: dict[str, Edit] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)


def forget_previews() -> None:
    """Start a run with no offers."""
    offers = current_visit().part(_Offers)
    offers.edits, offers.settings = {}, {}


def offer_preview(name: str, edit: Edit) -> None:
    """Say what scenario a value from this control would give. None means that it must wait."""
    current_visit().part(_Offers).edits[name] = edit


def offer_setting(name: str, setting: str) -> None:
    """Offer previews of a slider that sets one number of the scenario."""

    def edit(scenario: Scenario, sent: object) -> Scenario:
        values: dict[str, Any] = {setting: within(name, sent, getattr(scenario, setting))}
        return replace(scenario, **values)

    offer_preview(name, edit)
    current_visit().part(_Offers).settings[name] = setting


def patch(old: Any, new: Any) -> Any:
    """Return what turns one JSON value into another: its changed members, or itself in a list.

    >>> patch({"x": [1, 2], "y": {"a": 1, "b": 2}}, {"x": [1, 2], "y": {"a": 1, "b": 3}})
    {'y': {'b': [3]}}
    """
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        return {key: patch(old[key], part) for key, part in new.items() if old[key] != part}
    alike = isinstance(old, list) and isinstance(new, list) and len(old) == len(new)
    if alike and new and isinstance(new[0], dict):
        return patch(dict(enumerate(old)), dict(enumerate(new)))
    return [new]


def _basis(scenario: Scenario, setting: str | None) -> str:
    """Name all that a control's pictures depend on, so that the browser knows when they expire."""
    pair, blank = scenario.pair, {setting: None} if setting else {}
    rest = vars(scenario) | {"data": (pair.digest, tuple(pair.labels), pair.names)} | blank
    return f"{hash(tuple(rest.items())):x}"


def serve_previews(scenario: Scenario, picture: Callable[[Scenario], Picture | None]) -> None:
    """Answer the browser's requests for pictures, without running the page again."""
    offers = current_visit().part(_Offers)
    edits, settings = offers.edits, offers.settings
    named = {setting: _basis(scenario, setting) for setting in {None, *settings.values()}}
    bases = {name: f"{settings.get(name, name)}-{named[settings.get(name)]}" for name in edits}
    whole_page = True

    def pictures(edit: Edit, values: list[object]) -> list[tuple[object, Any]]:
        found, last, end = [], None, None
        for value in values[:_MOST_PICTURES]:
            try:
                changed = edit(scenario, value)
                drawn = changed and picture(changed)
            except InputError:  # the release will show the message
                drawn = None
            found.append((value, patch(last, drawn)))
            last, end = drawn, end or time.monotonic() + _SPARE_SECONDS
            if time.monotonic() > end:
                break
        return found

    @st.fragment
    def answer() -> None:
        gesture = None if whole_page else new_gesture("preview")
        data: dict[str, Any] = {"bases": bases}
        match gesture and gesture.value:
            case {"control": str(control), "values": list(values)} if control in edits:
                with drawing_page():
                    data |= {"basis": bases[control], "pictures": pictures(edits[control], values)}
        mount("preview", "preview", data)

    answer()
    whole_page = False

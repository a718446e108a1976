"""Apply what the visitor did to the controls of the last run, before this run draws anything."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import streamlit as st

from spr_core.support.errors import InputError
from spr_ui.pictures.parts import Button, Editable, Live, Plot, Slider, apply
from spr_ui.runtime.visit import current_visit
from spr_ui.widgets.controls import take_entry
from spr_ui.widgets.live import take_gesture

_NOT_DRAWN = object()


@dataclass
class Outcome:
    """What was last sent from a control, and why it was refused, if it was.

    It holds for as long as the control shows the value that it was next drawn with.
    """

    sent: object
    refusal: str = ""
    value: object = _NOT_DRAWN


@dataclass
class _Screen:
    """The controls that the browser may be showing, and the outcome of each one's last edit."""

    controls: dict[str, Editable] = field(default_factory=dict)
    drawn: set[str] = field(default_factory=set)
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    requests: dict[str, Hashable] = field(default_factory=dict)


def requests() -> dict[str, Hashable]:
    """Return the slow work that has been asked for since the latest navigation, by its control."""
    return current_visit().part(_Screen).requests


def button_key(name: str) -> str:
    """Return the key of a button's widget."""
    return f"button-{name}"


def note_drawn(control: Editable, value: object) -> Outcome | None:
    """Listen to a control from now on, and return the outcome to draw with it."""
    screen = current_visit().part(_Screen)
    screen.controls[control.name] = control
    screen.drawn.add(control.name)
    if (outcome := screen.outcomes.get(control.name)) is None:
        return None
    if outcome.value is _NOT_DRAWN:
        outcome.value = value
    if outcome.value == value:
        return outcome
    screen.outcomes.pop(control.name, None)
    return None


def forget_undrawn() -> None:
    """End a whole run by forgetting the controls that it did not draw."""
    screen = current_visit().part(_Screen)
    for name in screen.controls.keys() - screen.drawn:
        screen.controls.pop(name, None)
        screen.outcomes.pop(name, None)


def make_edit(control: Editable, sent: object) -> None:
    """Apply one gesture, and keep its outcome."""
    visit = current_visit()
    outcome = visit.part(_Screen).outcomes[control.name] = Outcome(sent)
    try:
        visit.commit(apply(control, visit.values, sent))
    except InputError as error:
        outcome.refusal = str(error)


def _rank(control: Editable) -> int:
    """Order the gestures that one run brings. The browser settles what was typed before others."""
    return 2 if isinstance(control, Button) else int(isinstance(control, Slider | Plot | Live))


def _take(control: Editable) -> object:
    if isinstance(control, Button):
        return st.session_state.get(button_key(control.name)) or None
    if isinstance(control, Slider | Plot | Live):
        gesture = take_gesture(control.name)
        return gesture and gesture.value
    return take_entry(control.name)


def take_edits(has_navigated: bool) -> None:
    """Begin a run. After a navigation the link is the latest gesture, and others are dropped."""
    screen = current_visit().part(_Screen)
    screen.drawn = set()
    for control in sorted(screen.controls.copy().values(), key=_rank):
        if (sent := _take(control)) is not None and not has_navigated:
            make_edit(control, sent)
    if has_navigated:
        screen.outcomes, screen.requests = {}, {}

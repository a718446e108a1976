"""Slow work that waits to be asked for.

A request changes no result, so it is no parameter. It ends at the next navigation: neither a link
nor the way back to a page may start a long job.
"""

from collections.abc import Callable, Hashable
from typing import TypeVar

from spr_core.support.errors import InputError
from spr_core.support.progress import Progress
from spr_ui.pictures.parts import Button, Toggle
from spr_ui.pictures.results import MAX_LIGHT_COST
from spr_ui.runtime.work import SHARED_CACHE
from spr_ui.state.values import Values
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.edits import requests

_Result = TypeVar("_Result")


def _asking(name: str, request: Hashable) -> Callable[[Values, bool], Values]:
    def edit(values: Values, is_wanted: bool) -> Values:
        requests()[name] = request if is_wanted else None
        return values

    return edit


def on_request(label: str, name: str, cost: float) -> bool:
    """Say whether to do some work: always if it is light, and otherwise while a switch is on."""
    if cost <= MAX_LIGHT_COST:
        return True
    is_on, meaning = bool(requests().get(name)), "It can take a while, at each change."
    draw(Toggle(name, label, is_on, edit=_asking(name, True), help=meaning))
    return is_on


def result_or_button(
    label: str, name: str, key: Hashable, compute: Callable[[Progress], _Result], message: str
) -> _Result | None:
    """Return a shared result if it is known or has been asked for. Otherwise draw a button."""
    if SHARED_CACHE.known(key) is None and requests().get(name) != key:
        draw(Button(name, label, "primary", edit=_asking(name, key)))
        return None
    try:
        return SHARED_CACHE.once(key, compute, message)
    except InputError:  # such as the time limit, which another run would only meet again
        requests().pop(name, None)
        raise

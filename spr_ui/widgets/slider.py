"""The slider that every page uses. It reports while it moves."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

from spr_ui.runtime.visit import current_visit
from spr_ui.widgets.live import mount, new_gesture

_Number = TypeVar("_Number", int, float)


@dataclass
class _Ranges:
    """The ends of each slider as it was last drawn."""

    ends: dict[str, tuple[float, float]] = field(default_factory=dict)


def reader(name: str, value: _Number) -> Callable[[object], _Number]:
    """Return what keeps a browser's number between a slider's ends, and gives `value` for junk."""
    ends = current_visit().part(_Ranges).ends.get(name)

    def read(sent: object) -> _Number:
        if ends is None or not isinstance(sent, int | float):
            return value
        kept = min(max(sent, ends[0]), ends[1])
        if math.isnan(kept):
            return value
        return round(kept) if isinstance(value, int) else float(kept)

    return read


def slider_value(name: str, value: _Number) -> _Number:
    """Return the visitor's new position of a slider that is yet to be drawn, or else `value`."""
    gesture = new_gesture(name)
    return reader(name, value)(gesture.value) if gesture else value


def slider(
    label: str,
    name: str,
    value: _Number,
    min_value: float = 0,
    max_value: float = 1,
    step: float = 1,
    *,
    stops: Sequence[float] = (),
    marks: Sequence[float] = (),
    unit: str = "",
    help: str = "",
    note: str = "",
    live: bool = True,
    play: bool = False,
    width: int | Literal["stretch"] = "stretch",
) -> _Number:
    """Show a value that is kept elsewhere, and return the visitor's edit of it.

    Args:
        label: Its name on screen. All of its words are plain text, not Markdown.
        name: A name that no other control or chart on the page has.
        value: The value to show. The result has the same type.
        min_value: The left end.
        max_value: The right end.
        step: The distance between positions.
        stops: The positions in rising order, if they are uneven. They replace the three above.
        marks: Values to mark with a tick under an even scale.
        unit: Text to follow the value, such as " %".
        help: A sentence that is shown on request.
        note: A line under the slider.
        live: Whether the page runs while it moves. If not, it runs on release.
        play: Whether to add a button that sweeps the value.
        width: In pixels.
    """
    low, high = (stops[0], stops[-1]) if stops else (min_value, max_value)
    current_visit().part(_Ranges).ends[name] = low, high
    value = slider_value(name, value)
    words = {"label": label, "unit": unit, "help": help, "note": note}
    scale = {"value": value, "min": low, "max": high, "step": step, "stops": list(stops)}
    mount("slider", name, words | scale | {"live": live, "play": play, "marks": list(marks)}, width)
    return value


def persistent_slider(label: str, name: str, default: _Number, **options: Any) -> _Number:
    """Draw a `slider` whose value lasts for the visit, across pages."""
    visit = current_visit()
    value = visit.entry(name, default)
    if "max_value" in options:
        value = type(default)(max(min(value, options["max_value"]), options.get("min_value", 0)))
    visit.entries[name] = value = slider(label, name, value, **options)
    return value

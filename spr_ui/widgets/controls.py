"""Streamlit's widgets, made to show a value that is kept elsewhere.

When the value moves by other means, such as the back button, the widget gets a new key. Setting
its state instead would race with the stale value that a slow browser is still sending.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import count
from typing import Any, TypeVar, cast

import streamlit as st

from spr_ui.compat.resuming import key_in_browser
from spr_ui.runtime.visit import Visit, current_visit

_Value = TypeVar("_Value")


def forget_absent_controls(visit: Visit) -> None:
    """Begin a run by forgetting the controls that have left the screen."""
    drawn = visit.widgets.copy()  # a run that is being stopped may still add to it
    visit.widgets = {name: each for name, each in drawn.items() if each[0] in st.session_state}


def take_entry(name: str) -> object:
    """Return the visitor's new entry in a control that is yet to be drawn, only once, or None."""
    widgets = current_visit().widgets
    key, shown = widgets.get(name, (name, None))
    if name not in widgets or (entry := st.session_state.get(key, shown)) == shown:
        return None
    widgets[name] = key, entry
    return entry


def draw_widget(name: str, value: _Value, widget: Callable[[str, _Value], Any]) -> _Value:
    """Draw any widget from its key and its value, and return what it then holds.

    A session that has just taken over from a lost one learns of an entry only in this way.
    """
    visit = current_visit()
    prefix = f"{name}-version-"  # which keeps it apart from the keys of containers and buttons
    key, shown = visit.widgets.get(name) or (key_in_browser(prefix) or f"{prefix}0", value)
    value = value if (typed := take_entry(name)) is None else cast("_Value", typed)
    if st.session_state.get(key, shown) != value:
        key = f"{prefix}{int(key.removeprefix(prefix)) + 1}"
    result: _Value = widget(key, value)
    visit.widgets[name] = key, result
    return result


def entry(
    widget: Callable[..., Any], label: str, name: str, value: _Value, **options: Any
) -> _Value:
    """Draw a text box or a toggle."""
    return draw_widget(
        name, value, lambda key, start: widget(label, value=start, key=key, **options)
    )


def _distinct(titles: Mapping[_Value, str]) -> dict[_Value, str]:
    """Number the repeats, because Streamlit tells options apart by the text that they show."""
    owners: dict[str, _Value] = {}
    for value, title in titles.items():
        numbered = (f"{title} ({n})" if n > 1 else title for n in count(1))
        owners[next(text for text in numbered if text not in owners)] = value
    return {value: text for text, value in owners.items()}


def choice(
    label: str,
    name: str,
    value: _Value,
    titles: Mapping[_Value, str],
    widget: Callable[..., Any] | None = None,
    **options: Any,
) -> _Value:
    """Draw a select box, or radio buttons. A value that is not offered leaves it empty."""
    values, titles = list(titles), _distinct(titles)

    def draw(key: str, start: _Value) -> Any:
        index = values.index(start) if start in titles else None
        return (widget or st.selectbox)(
            label, values, index, format_func=titles.__getitem__, key=key, **options
        )

    return draw_widget(name, value, draw)


def choices(
    label: str, name: str, value: Sequence[str], titles: Mapping[str, str], **options: Any
) -> list[str]:
    """Draw a box for several options. They stay in the order in which they were picked."""
    _, shown = current_visit().widgets.get(name, (name, []))
    picked = cast("list[str]", shown)
    options |= {"options": list(titles), "format_func": _distinct(titles).__getitem__}
    return draw_widget(
        name,
        picked if set(picked) == set(value) else list(value),
        lambda key, start: st.multiselect(label, default=start, key=key, **options),
    )

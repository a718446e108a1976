"""Boxes in which a visitor types a number, with a decimal point or a decimal comma.

They replace `st.number_input`, whose browser field drops a comma and so reads 0,5 as 5. Text that
is refused stays in its box above a message, and the value stays as it was.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import streamlit as st

from spr_core.support.errors import InputError
from spr_ui.runtime.visit import current_visit
from spr_ui.state.typed_numbers import read_count, read_typed_decimal
from spr_ui.text import markdown
from spr_ui.widgets.controls import entry

_Value = TypeVar("_Value")


@dataclass
class _Typed:
    """For each box, its text and the value that was in force with that text."""

    boxes: dict[str, tuple[str, object]] = field(default_factory=dict)


def _box(
    label: str,
    name: str,
    value: _Value,
    read: Callable[[str], Any],
    ends: tuple[Any, Any],
    *,
    persistent: bool = False,
    width: int | Literal["stretch"] = "stretch",
    **options: Any,
) -> _Value:
    visit = current_visit()
    boxes, (low, high) = visit.part(_Typed).boxes, ends
    if persistent:
        kept: Any = visit.entry(name, value)
        kept = None if kept is None else max(min(kept, high), low)
        value = kept
    written = "" if value is None else f"{value:.15g}"
    text, in_force = boxes.get(name, (written, value))
    if in_force != value or name not in visit.widgets:
        text = written
    with st.container(key=f"number-box-{name}", gap="xsmall", width=width):
        text = entry(st.text_input, label, name, text, autocomplete="off", **options)
        problem = ""
        try:
            typed = value if text == written else read(text)
            if typed is not None and not low <= typed <= high:
                raise InputError(f"Type a number from {low:,.15g} to {high:,.15g}.")
            value = typed
        except InputError as error:
            problem = f"{error} Still using {written}." if written else str(error)
        boxes[name] = text, value
        if persistent:
            visit.entries[name] = value
        if problem:
            st.error(markdown(problem))
    return value


def decimal_box(
    label: str, name: str, value: float, min_value: float, max_value: float, **options: Any
) -> float:
    """Show a number that is kept elsewhere, and return the visitor's edit of it.

    Args:
        label: Its name on screen, as Markdown. If it has a % sign, the visitor may type one too.
        name: A name that no other control on the page has.
        value: The value to show.
        min_value: The least value that may be typed.
        max_value: The greatest value that may be typed.
        **options: Those of `st.text_input`. With `persistent=True` the box keeps its own value for
            the visit, across pages, and `value` is where it starts.
    """

    def read(text: str) -> float:
        return read_typed_decimal(text.strip().removesuffix("%") if "%" in label else text)

    return _box(label, name, value, read, (min_value, max_value), **options)


def count_box(
    label: str, name: str, value: int, min_value: int, max_value: int, **options: Any
) -> int:
    """Draw a `decimal_box` for a whole number."""
    return _box(label, name, value, read_count, (min_value, max_value), **options)


def optional_count_box(
    label: str, name: str, value: int | None, min_value: int, max_value: int, **options: Any
) -> int | None:
    """Draw a `count_box` that may be left empty, which is None."""

    def read(text: str) -> int | None:
        return read_count(text) if text.strip() else None

    return _box(label, name, value, read, (min_value, max_value), **options)

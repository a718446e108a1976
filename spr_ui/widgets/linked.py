"""Draw the control of a declared parameter, on a page that calls Streamlit itself.

Each function returns the parameter's value, which `current_values()` has too, even before the
control is drawn. `options` are those of the same function in `pictures/controls.py`.
"""

from collections.abc import Mapping
from typing import Any, TypeVar, cast

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from spr_ui.pictures import controls
from spr_ui.pictures.parts import Choice, Group
from spr_ui.pictures.sharing import link_parts
from spr_ui.runtime.visit import current_values
from spr_ui.state.parameters import Parameter
from spr_ui.state.values import Values
from spr_ui.widgets.controls import draw_widget
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.edits import note_drawn

_Value = TypeVar("_Value")


def slider(parameter: Parameter[_Value], label: str, **options: Any) -> _Value:
    """Draw a slider."""
    draw(control := controls.slider(current_values(), parameter, label, **options))
    return cast("_Value", control.value)


def choice(parameter: Parameter[str], label: str, titles: Mapping[str, str], **options: Any) -> str:
    """Draw a choice between names."""
    draw(control := controls.choice(current_values(), parameter, label, titles, **options))
    return control.value or ""


def toggle(parameter: Parameter[bool], label: str, **options: Any) -> bool:
    """Draw a switch."""
    draw(control := controls.toggle(current_values(), parameter, label, **options))
    return control.value


def text_box(parameter: Parameter[str], label: str, **options: Any) -> str:
    """Draw a box for text."""
    draw(control := controls.text_box(current_values(), parameter, label, **options))
    return control.value


def number_box(parameter: Parameter[_Value], label: str, **options: Any) -> _Value:
    """Draw a box for a number."""
    draw(controls.number_box(current_values(), parameter, label, **options))
    return cast("_Value", options.get("value", current_values()[parameter]))


def tabs(
    parameter: Parameter[str], titles: Mapping[str, str], usual: str = ""
) -> tuple[str, DeltaGenerator]:
    """Draw tabs, and return the open one's name and place. `usual` stands for a value of ""."""
    name, names = current_values()[parameter] or usual, {v: k for k, v in titles.items()}
    places: dict[str, DeltaGenerator] = {}

    def widget(key: str, title: str) -> str:
        drawn = st.tabs(list(names), default=title, key=key, on_change="rerun")
        places.update(zip(titles, drawn, strict=True))
        return title

    def edit(values: Values, title: str) -> Values:
        return values.set(parameter, names[title])

    note_drawn(Choice(parameter.name, "", titles[name], names, edit=edit), name)
    draw_widget(parameter.name, titles[name], widget)
    return name, places[name]


def link_row(values: Values | None = None) -> None:
    """Offer the link of these values, by default the page's own, on a line of its own."""
    draw(Group(link_parts(values or current_values()), row=True, align="center"))

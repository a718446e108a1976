"""The wording of a study's question, and buttons that set one of its parameters."""

from typing import TypeVar

from spr_core.support.errors import InputError
from spr_ui.pictures.parts import Button
from spr_ui.polls.ballot import MAX_WORDING_CHARACTERS
from spr_ui.state.pages.test import (
    WORDING,
)
from spr_ui.state.parameters import Parameter
from spr_ui.state.values import Values
from spr_ui.widgets import linked
from spr_ui.widgets.drawing import draw

_Value = TypeVar("_Value")


def offer(label: str, parameter: Parameter[_Value], value: _Value, meaning: str = "") -> None:
    """Draw a button that gives a parameter one value."""
    name = f"offer-{parameter.name}-{value}-{label}"
    draw(Button(name, label, edit=lambda values, _: values.set(parameter, value), help=meaning))


def wording_box(placeholder: str) -> None:
    """Ask for the question as respondents will read it."""

    def edit(values: Values, text: str) -> Values:
        if len(text.strip()) > MAX_WORDING_CHARACTERS:
            raise InputError(
                f"The question has {len(text.strip()):,} characters, and the limit is "
                f"{MAX_WORDING_CHARACTERS}. It is not used until you shorten it."
            )
        return values.set(WORDING, text)

    linked.text_box(WORDING, "The question to ask", placeholder=placeholder, edit=edit)

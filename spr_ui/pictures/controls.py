"""The control for a declared parameter, which shows its value and sets it."""

from collections.abc import Callable, Mapping
from typing import Any

from spr_core.support.errors import InputError
from spr_ui.pictures.parts import Box, Button, Choice, Edit, Slider, Toggle
from spr_ui.state.parameters import Parameter
from spr_ui.state.typed_numbers import read_count, read_typed_decimal
from spr_ui.state.values import Values


def setter(parameter: Parameter[Any]) -> Edit:
    """Return the edit that sets a parameter to what is sent."""
    return lambda values, sent: values.set(parameter, sent)


def slider(values: Values, parameter: Parameter[Any], label: str, **options: Any) -> Slider:
    """Return a slider. `options` are fields of `Slider`, and replace the parameter's own.

    Its value is kept between its ends, which may be nearer than those of the parameter.
    """
    low, high = parameter.ends
    own: dict[str, Any] = {
        "name": parameter.name,
        "value": values[parameter],
        "low": low,
        "high": high,
    }
    fields: dict[str, Any] = own | {"edit": setter(parameter)} | options
    kind, value = int if parameter.is_whole else float, fields["value"]
    is_even = "stops" not in fields
    fields["value"] = kind(min(max(value, fields["low"]), fields["high"]) if is_even else value)
    return Slider(label=label, **fields)


def choice(
    values: Values, parameter: Parameter[Any], label: str, titles: Mapping[str, str], **options: Any
) -> Choice:
    """Return a choice between names. `options` are fields of `Choice`."""
    own: dict[str, Any] = {
        "name": parameter.name,
        "value": values[parameter],
        "edit": setter(parameter),
    }
    return Choice(label=label, titles=titles, **own | options)


def toggle(values: Values, parameter: Parameter[bool], label: str, **options: Any) -> Toggle:
    """Return a switch. `options` are fields of `Toggle`."""
    own: dict[str, Any] = {
        "name": parameter.name,
        "value": values[parameter],
        "edit": setter(parameter),
    }
    return Toggle(label=label, **own | options)


def text_box(values: Values, parameter: Parameter[str], label: str, **options: Any) -> Box:
    """Return a box for text. `options` are fields of `Box`."""
    own: dict[str, Any] = {
        "name": parameter.name,
        "value": values[parameter],
        "edit": setter(parameter),
    }
    return Box(label=label, **own | options)


def counter(parameter: Parameter[int], label: str, **options: Any) -> Button:
    """Return a button that counts its presses, as for the seed of the next draw."""
    low, high = map(int, parameter.ends)

    def press(values: Values, _: bool) -> Values:
        return values.set(parameter, values[parameter] + 1 if values[parameter] < high else low)

    return Button(parameter.name, label, edit=press, **options)


def typed_number(
    name: str,
    label: str,
    value: float | None,
    ends: tuple[float, float],
    edit: Edit,
    *,
    whole: bool = False,
    optional: bool = False,
    **options: Any,
) -> Box:
    """Return a box whose edit gets a number between the ends, or None if it may be left empty.

    If the label has a % sign, the visitor may type one too.
    """
    written, (low, high) = "" if value is None else f"{value:.15g}", ends
    read: Callable[[str], float] = read_count if whole else read_typed_decimal

    def take(values: Values, text: str) -> Values:
        if text == written:
            return edit(values, value)
        try:
            if optional and not text.strip():
                return edit(values, None)
            number = read(text.strip().removesuffix("%") if "%" in label else text)
            if not low <= number <= high:
                raise InputError(f"Type a number from {low:,.15g} to {high:,.15g}.")
            return edit(values, number)
        except InputError as error:
            raise InputError(f"{error} Still using {written}." if written else str(error)) from None

    return Box(name, label, written, numeric=True, edit=take, **options)


def number_box(values: Values, parameter: Parameter[Any], label: str, **options: Any) -> Box:
    """Return a box for a number. `options` are those of `typed_number`."""
    own: dict[str, Any] = {
        "name": parameter.name,
        "value": values[parameter],
        "ends": parameter.ends,
        "edit": setter(parameter),
        "whole": parameter.is_whole,
    }
    return typed_number(label=label, **own | options)

"""Read one parameter of the scenario, and name it in any error."""

from collections.abc import Callable, Iterable, Mapping
from typing import TypeVar

from spr_core.support.errors import InputError, TooManyAnswersError, listing, quote

_Value = TypeVar("_Value")


def parameter_error(name: str, error: object) -> InputError:
    """Put a parameter's name before the error that it caused."""
    is_large = isinstance(error, TooManyAnswersError)
    fault = "is too large for this server" if is_large else "is damaged"
    return InputError(f"The link's parameter “{name}” {fault}. {error}")


def read_parameter(link: Mapping[str, str], name: str, read: Callable[[str], _Value]) -> _Value:
    """Read a parameter that must be there."""
    if name not in link:
        raise InputError(f"The link's parameter “{name}” is missing.")
    try:
        return read(link[name])
    except InputError as error:
        raise parameter_error(name, error) from None


def read_choice(link: Mapping[str, str], name: str, choices: Iterable[str]) -> str:
    """Read a parameter that must be one of some names."""
    if (text := read_parameter(link, name, str)) not in choices:
        raise parameter_error(name, f"{quote(text)} is not one of {listing(list(choices))}.")
    return text

"""What a link's parameter is, and a maker for each common kind.

A declaration is all that the address, a control, *Copy link* and the message about a damaged link
need to know. `pages/` has the declarations, and docs/formats.md lists them.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from spr_core.support.errors import InputError, listing, quote
from spr_ui.state.app_scenario import Data
from spr_ui.text import exact

_Value = TypeVar("_Value")

# A link's query, by name.
Parameters = dict[str, str]
# For a parameter that goes with the visitor from page to page.
EVERY_PAGE = ("*",)

_NUMBER = re.compile(r"-?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+ ]?[0-9]+)?")


def write_value(value: object) -> str:
    """Write a number, a flag, a name, or a tuple of them with commas between."""
    if isinstance(value, tuple):
        return ",".join(map(write_value, value))
    return exact(value) if isinstance(value, bool | float) else str(value)


@dataclass(frozen=True, eq=False)
class Parameter(Generic[_Value]):
    """One parameter of a link.

    Attributes:
        name: Its name in the link.
        default: Its value where the link leaves it out. None can stand for "whatever suits the
            data", which the page then works out.
        read: Turns the link's text into a value. Its `InputError` completes "The link's parameter
            “name” …", as in "must be a whole number".
        pages: The pages whose links hold it. They share one value.
        write: The reverse of `read`.
        ends: The least and the greatest value, if it is a number.
        is_whole: Whether that number must be whole.
        implied: Returns the text that a link implies by its other parameters, if it leaves this
            one out. The address then spells it out wherever that would be wrong.
        lapses: Says whether its value goes when the hypotheses change from these to those, as the
            wording of a question does with other answers.
    """

    name: str
    default: _Value
    read: Callable[[str], _Value]
    pages: tuple[str, ...]
    write: Callable[[_Value], str] = write_value
    ends: tuple[float, float] = (0, 0)
    is_whole: bool = False
    implied: Callable[[Mapping[str, str]], str | None] = lambda _: None
    lapses: Callable[[Data, Data], bool] = lambda _old, _new: False

    def is_on(self, page: str) -> bool:
        """Say whether a page's link holds it."""
        return page in self.pages or self.pages == EVERY_PAGE

    def fault(self, text: str, error: InputError) -> str:
        """Say what is wrong with this text in a link."""
        return f"The link's parameter “{self.name}” {error}, not {quote(text)}."


@dataclass(frozen=True, eq=False)
class Held(Parameter[_Value | None]):
    """A value that cannot go in a link, such as an upload. The address names it by a handle.

    Attributes:
        lost: What to say when the visit does not know the handle, as after a reload.
    """

    lost: str = ""


def read_decimal(text: str) -> float:
    """Read a number in a link."""
    if not _NUMBER.fullmatch(text.strip()):
        raise InputError(f"{quote(text)} is not a number.")
    return float(text.strip().replace(" ", "+"))  # in an address, a plus sign reads as a space


def read_decimals(text: str) -> tuple[float, ...]:
    """Read numbers with commas between them."""
    return tuple(map(read_decimal, text.split(",")))


def write_decimals(values: Iterable[float]) -> str:
    """Write numbers with commas between them."""
    return ",".join(map(exact, values))


def whole(
    name: str, default: _Value, low: int, high: int, pages: tuple[str, ...]
) -> Parameter[int | _Value]:
    """Declare a whole number."""

    def read(text: str) -> int:
        if not (text.isdecimal() and len(text) < 20 and low <= int(text) <= high):
            raise InputError(f"must be a whole number from {low:,} to {high:,}")
        return int(text)

    return Parameter(name, default, read, pages, ends=(low, high), is_whole=True)


def decimal(
    name: str, default: _Value, low: float, high: float, pages: tuple[str, ...]
) -> Parameter[float | _Value]:
    """Declare a number that may have decimals."""

    def read(text: str) -> float:
        with suppress(InputError):
            if low <= (number := read_decimal(text)) <= high:
                return number
        raise InputError(f"must be a number from {low:g} to {high:g}")

    return Parameter(name, default, read, pages, ends=(low, high))


def option(
    name: str, default: str, names: Collection[str], pages: tuple[str, ...]
) -> Parameter[str]:
    """Declare one of some names. A default of "" leaves the choice to the page."""

    def read(text: str) -> str:
        if text not in names:
            raise InputError(f"must be one of {listing(list(names))}")
        return text

    return Parameter(name, default, read, pages)


def flag(name: str, default: bool, pages: tuple[str, ...]) -> Parameter[bool]:
    """Declare a switch, written as 0 or 1."""
    digit = whole(name, default, 0, 1, pages)
    return Parameter(name, default, lambda text: bool(digit.read(text)), pages)


def text(name: str, default: str, pages: tuple[str, ...]) -> Parameter[str]:
    """Declare free text. If it is too long for the address, the visit holds it."""
    return Parameter(name, default, str, pages)


def handle(name: str, pages: tuple[str, ...], lost: str = "") -> Held[Any]:
    """Declare a value that the visit holds. It is None at first, and no copied link names it."""
    return Held(name, None, lambda _: None, pages, lost=lost)

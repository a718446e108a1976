"""The errors that the library raises, and help for wording them."""

import re
from collections.abc import Sequence

# Unicode's overrides, embeddings and isolates; and the scripts and marks that run right to left.
_DIRECTION_CONTROLS = re.compile("[\u202a-\u202e\u2066-\u2069]")
_RIGHT_TO_LEFT = re.compile(
    "[\u0590-\u08ff\u200f\ufb1d-\ufdff\ufe70-\ufefc\U00010800-\U00010fff\U0001e800-\U0001efff]"
)


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and says what to do.

    >>> from spr_core import solve
    >>> try:
    ...     solve([1, 2], [1, 2, 3], epsilon=1)
    ... except InputError as error:
    ...     print(error)
    p0 and p1 differ in length: 2 and 3. Give both one weight for each answer.
    """


class TimeLimitError(InputError):
    """Work that was stopped for taking too long. The input itself may be fine."""


class TooManyAnswersError(InputError):
    """Hypotheses that are sound, but have more answers than a limit allows."""


class MemoryLimitError(TimeLimitError):
    """Work that a server stopped for want of memory. As with time, the input may be fine."""


def isolate(text: str) -> str:
    """Keep the direction of a user's text from turning the sentence around it."""
    if text.isascii():
        return text
    text = _DIRECTION_CONTROLS.sub("", text)
    return f"\u2068{text}\u2069" if _RIGHT_TO_LEFT.search(text) else text


def quote(value: object, width: int = 60) -> str:
    """Quote a value for a message, cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a number of more than 60 digits"
    text = str(value)
    if len(text) > width:
        text = text[: width - 1] + "…"
    return f"“{isolate(text)}”" if isinstance(value, str) else text


def listing(values: Sequence[object], max_shown: int = 12) -> str:
    """Quote the first few values, and count the rest."""
    shown = ", ".join(quote(value) for value in values[:max_shown])
    return shown if len(values) <= max_shown else f"{shown} and {len(values) - max_shown:,} more"


def counted(number: int, noun: str) -> str:
    """Write “1 row” or “2,000 rows”."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

"""Read a number that a visitor typed, with a decimal point or a decimal comma.

No page uses `st.number_input`, whose browser field drops a comma and so reads 0,5 as 5.
"""

import re
from decimal import Decimal

from spr_core.support.errors import InputError, quote
from spr_ui.text import exact

_DECIMAL = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,3})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([,.'’_ ])[0-9]{3}(\1[0-9]{3})*")
_MAX_CHARACTERS = 400


def _read(text: str, doubtful_mark: str) -> Decimal:
    """Read a number. One `doubtful_mark` before the last three digits has two readings."""
    text = " ".join(text.replace("−", "-").split())
    if not text:
        raise InputError("Type a number.")
    is_short = len(text) <= _MAX_CHARACTERS
    if is_short and (grouped := _GROUPED.fullmatch(text)):
        whole = text.replace(grouped[1], "")
        if grouped[1] == doubtful_mark and not grouped[2]:
            decimal = exact(float(text.replace(",", ".")))
            raise InputError(f"{quote(text)} could mean {whole} or {decimal}. Type one of those.")
        if grouped[1] not in ".," or grouped[2] or doubtful_mark == ".":
            return Decimal(whole)
    if not (is_short and _DECIMAL.fullmatch(text)):
        raise InputError(f"{quote(text)} is not a number.")
    return Decimal(text.replace(",", "."))


def read_typed_decimal(text: str) -> float:
    """Read a typed number that may have decimals. “1,250” is refused, since it has two readings.

    >>> [read_typed_decimal(text) for text in ("0,5", "1.250", "1e-3", "10 000")]
    [0.5, 1.25, 0.001, 10000.0]
    """
    return float(_read(text, ",")) + 0.0  # which makes −0 plain 0


def read_count(text: str) -> int:
    """Read a typed whole number. “1.000” is refused, since it has two readings.

    >>> read_count("1,000"), read_count("1 000"), read_count("1.000.000"), read_count("1e3")
    (1000, 1000, 1000000, 1000)
    """
    number = _read(text, ".")
    # “1,00” is more likely a thousand with a slip of the finger than one.
    if number != number.to_integral_value() or re.search(r",[0-9]{1,2}\b|,[0-9]{4}", text):
        raise InputError(f"{quote(text.strip())} is not a whole number.")
    return int(number)

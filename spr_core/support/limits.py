"""The limits past which input is refused, and the settings with which a host lowers them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields

# The most entries of a matrix that is written out in full.
MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Limits:
    """Upper bounds on what one request may ask for."""

    epsilon: int = 50
    symbols: int = 1_000_000
    upload_mb: int = 50
    workbook_mb: int = 250
    reference_ratios: int = 2_000
    formula_characters: int = 200
    program_symbols: int = 14
    link_characters: int = 4_000


def read_limits(environment: Mapping[str, str]) -> Limits:
    """Apply settings such as SPR_MAX_UPLOAD_MB=5. One that is wrong stops the program."""
    lowered = {}
    for limit in fields(Limits):
        name, most = f"SPR_MAX_{limit.name.upper()}", getattr(Limits, limit.name)
        if text := environment.get(name, "").strip():
            if not (text.isdecimal() and 1 <= int(text) <= most):
                raise ValueError(f"{name} must be a whole number from 1 to {most}, not {text!r}.")
            lowered[limit.name] = int(text)
    return Limits(**lowered)


LIMITS = read_limits(os.environ)

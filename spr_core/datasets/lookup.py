"""The built-in examples by name."""

from __future__ import annotations

from dataclasses import replace

from spr_core.datasets.examples import EXAMPLES
from spr_core.model.hypotheses import Hypotheses
from spr_core.support.errors import InputError, listing, quote


def example(name: str) -> Hypotheses:
    """Return one of the dashboard's examples.

    Args:
        name: `paper`, `drinking`, `party`, `berkeley` or `yes-no`.

    Returns:
        The hypotheses. Their one note credits the people who made the data.

    Raises:
        InputError: There is no example of that name.

    >>> example("drinking").to_frame().loc["very high"].to_dict()
    {'girls': 4.0, 'boys': 24.0}
    """
    if not isinstance(name, str) or name not in EXAMPLES:
        raise InputError(f"Unknown example {quote(name)}. Use one of {listing(list(EXAMPLES))}.")
    return replace(EXAMPLES[name].hypotheses, notes=(EXAMPLES[name].credit,))

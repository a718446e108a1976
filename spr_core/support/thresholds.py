"""Round a threshold for print, so that whoever types the printed number has crossed it."""

import math
from decimal import ROUND_CEILING, Context, Decimal

from spr_core.support.arrays import Floats

_DIGITS = 4
_MARGIN = 1e-10  # a threshold is found to about this, and at the threshold itself two things tie


def threshold_text(threshold: float, before: float = math.inf, margin: float = _MARGIN) -> str:
    """Write the first number of four digits past a threshold, or of more to stay `before` another.

    >>> threshold_text(math.log(9)), threshold_text(2.3495), threshold_text(2.69104, before=2.6915)
    ('2.198', '2.350', '2.6911')
    """
    past = Decimal(str(threshold + min(margin, (before - threshold) / 2)))
    candidates = (Context(digits, ROUND_CEILING).plus(past) for digits in range(_DIGITS, 18))
    return f"{next((each for each in candidates if float(each) < before), past):f}"


def bound_text(bounds: Floats, at: int) -> str:
    """Write one of the ends of ranges of ε, so that typing the start of a range enters it."""
    if 0 < at < len(bounds) - 1:
        return threshold_text(*bounds[at : at + 2].tolist())
    return f"{bounds[at]:.6g}"

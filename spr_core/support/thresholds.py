"""Round a threshold on ε for print, so that whoever types the printed number has crossed it."""

import math
from decimal import ROUND_CEILING, Context, Decimal

_DIGITS = 4
_MARGIN = 1e-10  # a threshold is found to about this, and at the threshold itself two things tie


def _rounded_up(threshold: float, before: float) -> Decimal:
    past = Decimal(str(threshold + min(_MARGIN, (before - threshold) / 2)))
    candidates = (Context(digits, ROUND_CEILING).plus(past) for digits in range(_DIGITS, 18))
    return next((each for each in candidates if float(each) < before), past)


def round_up(threshold: float, before: float = math.inf) -> float:
    """Return the first number of four digits past a threshold, or of more to stay `before` another.

    >>> round_up(math.log(9)), round_up(2.69104, before=2.6915)
    (2.198, 2.6911)
    """
    return float(_rounded_up(threshold, before))


def threshold_text(threshold: float, before: float = math.inf) -> str:
    """Write the result of `round_up`, with all of its digits.

    >>> threshold_text(2.3495), threshold_text(0.000123401)
    ('2.350', '0.0001235')
    """
    return f"{_rounded_up(threshold, before):f}"

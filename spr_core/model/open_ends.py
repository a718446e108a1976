"""Labels such as “90+” and “under 18”, which stand for all the numbers beyond a bound."""

import math
import re
from typing import NamedTuple

_BOUND = r"(?P<bound>[-−]?[$€£¥]?[0-9](?:[0-9.,'’]|\s(?=[0-9]))*+(?:e[-+]?[0-9]+)?)(?: years?)?"
_MAX_LENGTH = 60
# Whether it is the upper end, whether the bound itself lies outside, and how it is written.
_FORMS = [
    (is_top, is_strict, re.compile(form, re.IGNORECASE))
    for is_top, is_strict, form in (
        (True, False, rf"{_BOUND} ?(?:\+|plus)(?: years?)?"),
        (True, False, rf"{_BOUND} (?:or|and|&) (?:more|over|older|above|up|higher|greater)"),
        (True, False, rf"(?:≥|>=|at least) ?{_BOUND}"),
        (True, True, rf"(?:>|over|above|(?:more|older|greater) than) ?{_BOUND}"),
        (False, False, rf"{_BOUND} (?:or|and|&) (?:less|fewer|under|younger|below|lower)"),
        (False, False, rf"(?:≤|<=|at most|up to) ?{_BOUND}"),
        (False, True, rf"(?:<|under|below|(?:less|fewer|younger) than) ?{_BOUND}"),
    )
]


class OpenEnd(NamedTuple):
    """A top-coded or bottom-coded label: its bound as written, and on which side the rest lies."""

    bound: str
    is_top: bool
    is_strict: bool

    def range(self, bound: float, whole: bool) -> tuple[float, float]:
        """Return its lowest and its highest number. Among `whole` numbers, over 89 is from 90."""
        outward = math.inf if self.is_top else -math.inf
        if self.is_strict:
            step = bound + math.copysign(1, outward)
            bound = step if whole and bound.is_integer() else math.nextafter(bound, outward)
        return (bound, outward) if self.is_top else (outward, bound)


def open_end(label: str) -> OpenEnd | None:
    """Read such a label, and no other.

    >>> open_end("90+"), open_end("Under 18 years").bound, open_end("18 to 24")
    (OpenEnd(bound='90', is_top=True, is_strict=False), '18', None)
    """
    if len(label) > _MAX_LENGTH:
        return None
    for is_top, is_strict, form in _FORMS:
        if match := form.fullmatch(label.strip()):
            return OpenEnd(match["bound"], is_top, is_strict)
    return None


def outermost(
    ends: list[tuple[float, float, int]], lowest: float, highest: float
) -> tuple[list[tuple[float, float, int]], list[tuple[float, float, int]]]:
    """Of open ranges with their places, return the one below all other numbers, and the one above.

    Two at one end, or one that overlaps the other numbers, cannot be placed, and stay words.
    """
    bottoms, tops = ([end for end in ends if math.isinf(end[side])] for side in (0, 1))
    return (
        bottoms if len(bottoms) == 1 and bottoms[0][1] < lowest else [],
        tops if len(tops) == 1 and tops[0][0] > highest else [],
    )

"""Labels that are ranges, such as “18 to 24” and “65 and over”."""

import re
from collections.abc import Sequence
from itertools import combinations, pairwise

from spr_core.reading.cells.thresholds import MAX_NAME_LENGTH

_AMOUNT = r"[$€£]?(\d{1,3}(?:,\d{3})+|\d{1,9}(?:\.\d{1,9})?)"
_RANGES = (
    re.compile(rf"(?:aged? )?{_AMOUNT} ?(?:-|–|to) ?{_AMOUNT}(\D*)"),
    re.compile(rf"(?:aged? )?(?:under|less than|below|<) ?(){_AMOUNT}(\D*)"),
    re.compile(rf"(?:aged? )?{_AMOUNT}()(\D*?) ?(?:\+|(?:and|or) (?:over|older|more|above))"),
)


def find_overlap(labels: Sequence[str]) -> tuple[int, int] | None:
    """Return the place of the first range that overlaps an earlier one, after that one's."""
    by_unit: dict[str, list[tuple[float, float, int]]] = {}
    for at, label in enumerate(labels):
        text = label.casefold()[:MAX_NAME_LENGTH]
        if match := next(filter(None, (pattern.fullmatch(text) for pattern in _RANGES)), None):
            low, high = (
                float(match[n].replace(",", "") or end) for n, end in ((1, "-inf"), (2, "inf"))
            )
            if high <= low:  # a score or a season, such as 2-1 or 2019-20
                return None
            by_unit.setdefault(match[3].strip().removesuffix("s"), []).append((low, high, at))
    for ranges in by_unit.values():
        if len(ranges) > 2 and any(b[0] < a[1] for a, b in pairwise(sorted(ranges))):
            pairs = combinations(ranges, 2)
            later, earlier = min(
                (b[2], a[2]) for a, b in pairs if max(a[0], b[0]) < min(a[1], b[1])
            )
            return earlier, later
    return None

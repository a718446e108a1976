"""Match an answer to one of the labels of a mechanism. A device program follows the same rules."""

import re
import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence

from spr_core.model.axis import NUMBER, label_ranges


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip())


def match_answers(texts: Sequence[str], labels: Sequence[str]) -> list[int]:
    """Return the place of each answer among the labels, or -1 if it has none.

    >>> match_answers([" Yes", "3.0", "7", "x"], ["yes", "3", "5 to 9"])
    [0, 1, 2, -1]
    """
    return match_with_strays(texts, labels)[0]


def match_with_strays(texts: Sequence[str], labels: Sequence[str]) -> tuple[list[int], list[str]]:
    """Return the places, and the answers that lie in no bin and went to a neighbouring one."""
    exact = {label: at for at, label in enumerate(labels)}
    if all(text in exact for text in texts if text):
        return [exact.get(text, -1) for text in texts], []
    tidy = list(map(_tidy, labels))
    places = {label: at for at, label in reversed(list(enumerate(tidy)))}
    cases = Counter(map(str.lower, tidy))
    loose = {label.lower(): at for at, label in enumerate(tidy) if cases[label.lower()] == 1}
    ranges = label_ranges(labels)
    lows, binned = [low for low, _, _ in ranges], {at for _, _, at in ranges}
    # A label such as “65 or so” may be where a number outside the bins belongs.
    complete = not any(re.search("[0-9]", x) for at, x in enumerate(tidy) if at not in binned)
    strays = []

    def match(written: str) -> int:
        text = _tidy(written)
        # Spreadsheets write 3 as 3.0, and this project's own downloads write =x as '=x.
        for spelling in (text, text.removesuffix(".0"), text.removeprefix("'")):
            if spelling in places:
                return places[spelling]
        if text.lower() in loose:
            return loose[text.lower()]
        if not (ranges and re.fullmatch(NUMBER, text)):
            return -1
        low, high, at = ranges[max(bisect_right(lows, float(text)) - 1, 0)]
        if low <= float(text) <= high:
            return at
        strays.append(written)
        return at if complete else -1

    return [exact[text] if text in exact else match(text) for text in texts], strays

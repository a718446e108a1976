"""Read two typed lists of numbers."""

import math

from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses, make_hypotheses
from spr_core.reading.cells.grid import text_array
from spr_core.reading.cells.numbers import read_numbers
from spr_core.reading.counting.weights import check_sum
from spr_core.reading.formats.one_list import split_list
from spr_core.support.errors import InputError, quote


def read_lists(first: str, second: str) -> Hypotheses:
    """Read P0 and P1 from text such as “4, 9, 22” or a pasted column.

    >>> read_lists("0,25; 0,75", "50% 50%").p0.tolist()
    [0.25, 0.75]
    """
    notes: list[str] = []
    items = [
        split_list(text.encode(errors="replace").decode(), name, notes)
        for text, name in zip((first, second), DEFAULT_NAMES, strict=True)
    ]
    parsed = read_numbers(list(map(text_array, items)), None, ",", notes)
    for name, texts, numbers in zip(DEFAULT_NAMES, items, parsed, strict=True):
        for place, (text, value) in enumerate(zip(texts, numbers.values.tolist(), strict=True), 1):
            if not 0 <= value < math.inf:
                problem = "negative" if value < 0 else "not a finite number"
                raise InputError(f"Entry {place:,} of {name}, {quote(text)}, is {problem}.")
        if numbers.percent.any() and not numbers.percent[numbers.values > 0].all():
            raise InputError(f"Only some entries of {name} have a % sign. Write all alike.")
        check_sum(numbers.values, name, notes)
    return make_hypotheses(parsed[0].values, parsed[1].values, notes=notes)

"""Read two typed lists of numbers."""

import math
from dataclasses import replace

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses, make_hypotheses
from spr_core.reading.cells.grid import text_array
from spr_core.reading.cells.numbers import Numbers, read_numbers
from spr_core.reading.cells.options import Counting, Layout, ShapeName
from spr_core.reading.counting.accounting import account_for
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.weights import check_sum
from spr_core.reading.entry_points import open_table
from spr_core.reading.formats.one_list import split_list
from spr_core.reading.shapes.decision import Decision, decide, offering
from spr_core.reading.shapes.records import RECORDS
from spr_core.reading.shapes.samples import SAMPLES
from spr_core.reading.shapes.sketch import Sketch, sketched_rows
from spr_core.reading.shapes.weights import WEIGHTS
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import InputError, quote

_HEADERS = ("p0", "p1")
_AS_WEIGHTS = "The two lists were read as weights, with one for each answer."


def read_lists(first: str, second: str, shape: ShapeName | None = None) -> Hypotheses:
    """Read P0 and P1 from text such as “4, 9, 22” or a pasted column.

    The lists are weights, unless `shape` says otherwise. Another shape that fits gets a warning.

    >>> read_lists("0,25; 0,75", "50% 50%").p0.tolist()
    [0.25, 0.75]
    >>> read_lists("1 2 2", "2 3", "samples").weights0.tolist()
    [1.0, 2.0, 0.0]
    """
    notes: list[str] = []
    items, parsed = _parse(first, second, notes)
    decision = _decide(parsed, Counting(shape=shape))
    if decision.shape is not WEIGHTS:
        table = open_table(_as_table(parsed), Layout(header=True))
        pair = account_for(table, ColumnMapping(p0=0, p1=1), Counting(".", shape=shape)).pair
        return replace(pair, notes=(*notes, *pair.notes))
    reading = decision.reading()
    with offering(reading):
        for name, texts, numbers in zip(DEFAULT_NAMES, items, parsed, strict=True):
            _check_weights(name, texts, numbers, notes)
        pair = make_hypotheses(parsed[0].values, parsed[1].values, notes=[*notes, *reading.doubts])
    return replace(pair, reading=_AS_WEIGHTS)


def lists_as_table(first: str, second: str, notes: list[str] | None = None) -> bytes:
    """Return two lists as a CSV file, so that they can take every choice that a file can."""
    return _as_table(_parse(first, second, [] if notes is None else notes)[1])


def _parse(first: str, second: str, notes: list[str]) -> tuple[list[list[str]], list[Numbers]]:
    items = [
        split_list(text.encode(errors="replace").decode(), name, notes)
        for text, name in zip((first, second), DEFAULT_NAMES, strict=True)
    ]
    parsed = read_numbers(list(map(text_array, items)), None, ",", notes)
    for name, texts, numbers in zip(DEFAULT_NAMES, items, parsed, strict=True):
        _refuse(~np.isfinite(numbers.values), name, texts, "not a finite number")
    return items, parsed


def _refuse(bad: Flags, name: str, texts: list[str], problem: str) -> None:
    if bad.any():
        at = int(bad.argmax())
        raise InputError(f"Entry {at + 1:,} of {name}, {quote(texts[at])}, is {problem}.")


def _check_weights(name: str, texts: list[str], numbers: Numbers, notes: list[str]) -> None:
    _refuse(numbers.values < 0, name, texts, "negative")
    if numbers.percent.any() and not numbers.percent[numbers.values > 0].all():
        raise InputError(f"Only some entries of {name} have a % sign. Write all alike.")
    check_sum(numbers.values, name, notes)


def _side_by_side(parsed: list[Numbers]) -> Floats:
    values = np.full((max(len(numbers.values) for numbers in parsed), 2), math.nan)
    for side, numbers in enumerate(parsed):
        values[: len(numbers.values), side] = numbers.values
    return values


def _decide(parsed: list[Numbers], counting: Counting) -> Decision:
    values = _side_by_side(parsed)
    with np.errstate(over="ignore", invalid="ignore"):
        totals = np.nansum(values, axis=0)
    sketch = Sketch(
        DEFAULT_NAMES, _HEADERS, values[sketched_rows(len(values))], totals, len(values)
    )
    decision = decide(sketch, counting).without(RECORDS)
    if counting.shape is None and np.isnan(values).any():
        return replace(decision, rivals={SAMPLES: "the lists differ in length"})
    return decision


def _as_table(parsed: list[Numbers]) -> bytes:
    rows = (map(_written, row) for row in _side_by_side(parsed).tolist())
    return "\n".join(map(",".join, (_HEADERS, *rows))).encode()


def _written(number: float) -> str:
    """Write a number so that it has one reading: 1.234 could also be a thousand and more."""
    text = "" if math.isnan(number) else repr(number).removesuffix(".0")
    return text + "0" if text[-4:-3] == "." and "e" not in text else text

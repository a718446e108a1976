"""Numbers as people write them: decimal commas, grouped thousands, per cents, footnote marks."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spr_core.model.hypotheses import Caution
from spr_core.reading.grid import Texts
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import InputError, quote

BLANKS = frozenset(("", "-", "–", "—"))
UNKNOWNS = frozenset(("na", "n/a", "n.a.", "#n/a", "nan", "null", "none", ".", "..", "...", "?"))

_PLAIN = r"^([0-9]+(\.[0-9]+)?)([eE][+-]?[0-9]{1,2})?$"
_TWO_READINGS = r"^[1-9][0-9]{0,2}[.,][0-9]{3}$"
_NARROW = str.maketrans("０１２３４５６７８９．，％", "0123456789.,%")
_DRESSED = re.compile(
    r"(?P<sign>[-+−]?)[$€£¥]?\s?(?P<digits>[0-9.,](?:[0-9.,'’_]|\s(?=[0-9]))*+)"
    r"(?P<exponent>[eE][-+]?[0-9]{1,4})?(?:/(?P<below>[1-9][0-9]*))?\s?(?P<percent>%)?\s?[$€£¥]?"
    r"(?P<footnote>(?:\s?(?:[*†‡§¶⁰¹²³⁴-⁹ᵃ-ᶻ⁽⁾]|\[\w{1,6}\]|\((?:[0-9]|[a-z*])\)))*)"
)
_GROUPED = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{others}'’_\s][0-9]{{2,3}})*[{others}'’_\s][0-9]{{3}})"
        rf"(?:[{mark}][0-9]*)?"
    )
    for mark, others in (".,", ",.")
}


class Reading(NamedTuple):
    """A cell's value with a decimal point and with a decimal comma; NaN where one cannot be."""

    with_point: float
    with_comma: float
    percent: bool
    footnote: bool


class Numbers(NamedTuple):
    """The value of each text (NaN if it has none), and whether it had a per cent sign."""

    values: Floats
    percent: Flags


def read_number(text: str) -> Reading | None:
    """Return the readings of a cell, or None if it is no number.

    >>> read_number("1,234")[:2], read_number("12,5 %*")
    ((1234.0, 1.234), Reading(with_point=nan, with_comma=0.125, percent=True, footnote=True))
    """
    match = _DRESSED.fullmatch(text.translate(_NARROW)) if len(text) < 400 else None
    if match is None or not match["digits"].strip(".,"):
        return None
    power = int((match["exponent"] or "e0")[1:]) - (2 if match["percent"] else 0)
    scale = (-1 if match["sign"] in ("-", "−") else 1) * float(match["below"] or 1)
    values = []
    for mark, pattern in _GROUPED.items():
        digits = re.sub(rf"[^0-9{mark}]", "", match["digits"]).replace(",", ".")
        fits = pattern.fullmatch(match["digits"])
        values.append(float(f"{digits}e{power}") / scale if fits else math.nan)
    if all(map(math.isnan, values)):
        return None
    return Reading(values[0], values[1], bool(match["percent"]), bool(match["footnote"]))


def read_numbers(
    columns: Sequence[Texts], decimal: str | None, separator: str, notes: list[str]
) -> list[Numbers]:
    """Read columns that share one decimal mark, which is worked out unless it is given."""
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark must be “.” or “,”, not {quote(decimal)}.")
    texts = pa.concat_arrays(list(columns))
    plain = _matches(texts, _PLAIN) & ~_matches(texts, _TWO_READINGS)
    values, percent = np.full(len(texts), np.nan), np.zeros(len(texts), dtype=bool)
    values[plain] = pc.cast(texts.filter(plain), pa.float64()).to_numpy()
    pointed = plain & _matches(texts, r"\.")
    rest = np.flatnonzero(~plain)
    cells = zip(rest.tolist(), texts.take(rest).to_pylist(), strict=True)
    found = [(at, text, reading) for at, text in cells if (reading := read_number(text))]
    if decimal is None:
        whole = bool((plain & ~pointed & (values > 0)).any())
        mark = _choose_mark(found, bool(pointed.any()), whole, separator, notes)
    else:
        mark = decimal
    for at, _, reading in found:
        chosen, other = reading[:2] if mark == "." else reading[1::-1]
        values[at] = other if math.isnan(chosen) and not decimal else chosen
        percent[at] = reading.percent
    if decimal == ",":
        values[pointed] = np.nan
    if marked := [text for _, text, reading in found if reading.footnote]:
        notes.append(f"Ignored footnote marks after numbers, as in {quote(marked[0])}.")
    ends = np.cumsum([len(column) for column in columns])[:-1]
    return list(map(Numbers, np.split(values, ends), np.split(percent, ends)))


def _matches(texts: Texts, pattern: str) -> Flags:
    return np.asarray(pc.match_substring_regex(texts, pattern), dtype=bool)


def _choose_mark(
    found: list[tuple[int, str, Reading]],
    point: bool,
    whole: bool,
    separator: str,
    notes: list[str],
) -> str:
    """Follow the cells that have one reading. Failing that, guess, and say so."""
    point = point or any(math.isnan(reading.with_comma) for *_, reading in found)
    comma = any(math.isnan(reading.with_point) for *_, reading in found)
    open_cells = [(text, reading) for _, text, reading in found if abs(reading[0] - reading[1]) > 0]
    if not open_cells or point != comma:
        return "," if comma and not point else "."
    text, reading = open_cells[0]
    written = {mark for mark in ".," if any(mark in text for text, _ in open_cells)}
    if written == {"."} and not separator:  # a workbook or JSON, which stores real numbers
        return "."
    if reading.percent and len(written) == 1:
        mark = min(written)
    elif written == {"."}:
        mark = "," if whole and separator != "," else "."
    else:
        mark = "," if separator == ";" and not (whole and written == {","}) else "."
    chosen, other = reading[:2] if mark == "." else reading[1::-1]
    notes.append(
        Caution(
            f"{quote(text)} has two readings: the mark can separate thousands or decimals. It was "
            f"read as {chosen:g}, not {other:g}. If that is wrong, choose the decimal mark for a "
            "table on the Data page, or write the number plainly."
        )
    )
    return mark

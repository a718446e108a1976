"""Numbers as people write them: decimal commas, grouped thousands, per cents, footnote marks."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from spr_core.reading.cells.notes import NoteKind, guess, note, remedy
from spr_core.reading.cells.texts import Texts, as_floats, joined, matching
from spr_core.reading.cells.thresholds import MAX_NAME_LENGTH
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import InputError, quote

BLANKS = frozenset(("", "-", "–", "—"))
UNKNOWNS = frozenset(("na", "n/a", "n.a.", "#n/a", "nan", "null", "none", ".", "..", "...", "?"))

# What statistical offices print in place of a count that they withhold.
_WITHHELD = re.compile(
    r"(?:n ?)?(?:[<>≤≥]=?|(?:less|fewer) than|under) ?[0-9][0-9.,]* ?%?|[*†‡#~:!/x×]{1,3}|\*{4,6}"
    r"|[\[(][a-z]{1,3}[\])]|suppressed|supp\.?|withheld|masked|redacted|confidential|n\.?p\.?"
    r"|#(?:null!|div/0!|value!|ref!|num!|name\?)",
    re.IGNORECASE,
)
# A count and its share in one cell, as papers print them: 30 (54.5%), 30/55 (54.5), 54.5% (n=30).
_COUNT = r"(?P<count>[0-9]+|[1-9][0-9]{0,2}(?:[,.'’\s][0-9]{3})+)(?:\s?/\s?[0-9][0-9,.]*)?"
_SHARE = r"<?\s?(?P<share>[0-9]{0,3}[.,·]?[0-9]+)\s?"
_N, _MARKS = r"(?:[nN]\s?=\s?)?", r"(?:[*†‡ᵃ-ᶻ]*|\s?[a-zA-H](?:,?[a-zA-H]){0,3})"
_COUNT_AND_SHARE = [
    re.compile(rf"{_N}{_COUNT}\s*[(\[]\s{{0,2}}{_SHARE}%?\s?[)\]]{_MARKS}"),
    re.compile(rf"{_SHARE}%\s*[(\[]\s{{0,2}}{_N}{_COUNT}[)\]]{_MARKS}"),
    re.compile(rf"(?=[0-9]{{1,3}}\.[0-9]\s){_SHARE}[(\[]{_N}{_COUNT}[)\]]{_MARKS}"),
    re.compile(rf"{_N}{_COUNT}(?:[,;]|\s[/|])?\s+{_SHARE}%"),
]
_MAX_NUMBER_LENGTH = 400  # the largest float has 309 digits
_NEARLY_EVERYONE = 90  # per cent, since a paper's table may leave out the rarest answers
_MAX_DECIMALS = 7  # weights with more were computed, not printed
_PLAIN = r"^([0-9]+(\.[0-9]+)?)([eE][+-]?[0-9]{1,2})?$"
_TWO_READINGS = r"^[1-9][0-9]{0,2}[.,][0-9]{3}$"
_NARROW = str.maketrans("０１２３４５６７８９．，％（）", "0123456789.,%()")
_FORMATTED = re.compile(
    r"(?P<sign>[-+−]?)[$€£¥]?\s?(?P<digits>[0-9.,](?:[0-9.,'’_]|\s(?=[0-9]))*)"
    r"(?P<exponent>[eE][-+]?[0-9]{1,4})?(?:/(?P<below>[1-9][0-9]*))?\s?(?P<percent>%)?\s?[$€£¥]?"
    r"(?P<footnote>(?:\s?(?:[*†‡§¶⁰¹²³⁴-⁹ᵃ-ᶻ⁽⁾]|\[\w{1,6}\]|\((?:[0-9]|[a-z*])\)))*"
    r"| (?:b?[epu]|b|b?ep))"  # Eurostat's flags: a break, estimated, provisional, unreliable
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
    share: float | None = None  # the per cent that stands beside a count


_Found = tuple[int, str, Reading]  # a cell's place, its text and its readings


class Numbers(NamedTuple):
    """The value of each text (NaN if it has none), and whether it had a per cent sign."""

    values: Floats
    percent: Flags


def is_withheld(text: str) -> bool:
    """Say whether a cell stands for a count that is not given, as “<5” and “[c]” do."""
    return len(text) < MAX_NAME_LENGTH and bool(_WITHHELD.fullmatch(text))


def is_placeholder(text: str) -> bool:
    """Say whether a cell is one that a column of numbers can hold in place of a number."""
    return text in BLANKS or text.casefold() in UNKNOWNS or is_withheld(text)


def _read_count_and_share(text: str) -> Reading | None:
    match = next(filter(None, (form.fullmatch(text) for form in _COUNT_AND_SHARE)), None)
    if match is None:
        return None
    count = float(re.sub(r"\D", "", match["count"]))
    return Reading(count, count, False, False, float(re.sub("[,·]", ".", match["share"])))


def read_number(text: str) -> Reading | None:
    """Return the readings of a cell, or None if it is no number.

    >>> read_number("1,234")[:2], read_number("12,5 %*")[:4], read_number("30 (54.5%)")[:2]
    ((1234.0, 1.234), (nan, 0.125, True, True), (30.0, 30.0))
    """
    if len(text) >= _MAX_NUMBER_LENGTH:
        return None
    if text.isascii() and text.isdecimal():
        return Reading(float(text), float(text), False, False)
    text = text if text.isascii() else text.translate(_NARROW)
    match = _FORMATTED.fullmatch(text)
    if match is None or not match["digits"].strip(".,"):
        return _read_count_and_share(text)
    power = int((match["exponent"] or "e0")[1:]) - (2 if match["percent"] else 0)
    scale = (-1 if match["sign"] in ("-", "−") else 1) * float(match["below"] or 1)
    values = []
    for mark, pattern in _GROUPED.items():
        digits = re.sub(rf"[^0-9{mark}]", "", match["digits"]).replace(",", ".")
        fits = pattern.fullmatch(match["digits"])
        values.append(float(f"{digits}e{power}") / scale if fits else math.nan)
    if all(map(math.isnan, values)):
        return _read_count_and_share(text)
    return Reading(values[0], values[1], bool(match["percent"]), bool(match["footnote"]))


def printed_decimals(weights: Floats) -> int:
    """Return the number of decimals to which weights were rounded."""
    fits = (n for n in range(_MAX_DECIMALS) if np.allclose(weights.round(n), weights, 1e-13, 1e-12))
    return next(fits, _MAX_DECIMALS)


def ambiguous_texts(cells: Iterable[object]) -> frozenset[str]:
    """Return the typed cells that are text such as “1.200”, whose point may separate thousands."""
    texts = (cell.strip() for cell in cells if type(cell) is str and "." in cell)
    return frozenset(text for text in texts if re.match(_TWO_READINGS, text))


def read_numbers(
    columns: Sequence[Texts],
    decimal: str | None,
    separator: str,
    notes: list[str],
    stored_as_text: frozenset[str] = frozenset(),
) -> list[Numbers]:
    """Read columns that share one decimal mark, which is worked out unless it is given.

    With no separator the format stores real numbers, but for the cells in `stored_as_text`.
    """
    if decimal not in (None, ".", ","):
        raise InputError(f"The decimal mark must be “.” or “,”, not {quote(decimal)}.")
    texts = joined(columns)
    plain = matching(texts, _PLAIN) & ~matching(texts, _TWO_READINGS)
    values, percent = np.full(len(texts), np.nan), np.zeros(len(texts), dtype=bool)
    values[plain] = as_floats(texts.filter(plain))
    pointed = plain & matching(texts, r"\.")
    found = _read_formatted(texts, np.flatnonzero(~plain), notes)
    if decimal is None:
        whole = bool((plain & ~pointed & (values > 0)).any())
        typed = not separator and not any(text in stored_as_text for _, text, _ in found)
        mark = _choose_mark(found, bool(pointed.any()), whole, None if typed else separator, notes)
    else:
        mark = decimal
    for at, _, reading in found:
        chosen, other = reading[:2] if mark == "." else reading[1::-1]
        values[at] = other if math.isnan(chosen) and not decimal else chosen
        percent[at] = reading.percent
    if decimal == ",":
        values[pointed] = np.nan
    if marked := [text for _, text, reading in found if reading.footnote]:
        said = f"Ignored footnote marks after numbers, as in {quote(marked[0])}."
        notes.append(note(NoteKind.NUMBERS, said))
    ends = np.cumsum([len(column) for column in columns])[:-1]
    return list(map(Numbers, np.split(values, ends), np.split(percent, ends)))


def _read_formatted(texts: Texts, places: Indices, notes: list[str]) -> list[_Found]:
    """Read the cells that are no plain numbers, and leave out those that are none at all."""
    cells = zip(places.tolist(), texts.take(places).to_pylist(), strict=True)
    found = [(at, text, reading) for at, text in cells if (reading := read_number(text))]
    if paired := [(text, reading) for _, text, reading in found if reading.share is not None]:
        # Among these, the 5 in “9 % (5)” is a count and not the mark of a footnote.
        found = [(at, text, _read_count_and_share(text) or read) for at, text, read in found]
        notes.append(_note_shares(paired))
    return found


def _note_shares(paired: list[tuple[str, Reading]]) -> str:
    """Warn if the brackets may hold something else, as in a table of means and deviations."""
    text, reading = paired[0]
    said = f"Read the count in cells such as {quote(text)}, which is {reading.with_point:g}."
    shares = sum(reading.share or 0 for _, reading in paired)
    if any("%" in text for text, _ in paired) or shares > _NEARLY_EVERYONE:
        return note(NoteKind.NUMBERS, said)
    said += " The numbers in brackets are too small to be their per cents."
    return guess(NoteKind.NUMBERS, said)


def _choose_mark(
    found: list[_Found],
    point: bool,
    whole: bool,
    separator: str | None,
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
    if written == {"."} and separator is None:  # a workbook or JSON, which stores real numbers
        return "."
    mark = _likelier_mark(written, reading.percent, whole, separator)
    chosen, other = reading[:2] if mark == "." else reading[1::-1]
    said = (
        f"{quote(text)} has two readings: the mark can separate thousands or decimals. It was "
        f"read as {chosen:g}, not {other:g}. If that is wrong, choose the decimal mark for a "
        "table on the Data page, or write the number plainly."
    )
    overrule = remedy(f"Read it as {other:g}", decimal="," if mark == "." else ".")
    notes.append(guess(NoteKind.NUMBERS, said, overrule))
    return mark


def _likelier_mark(written: set[str], percent: bool, whole: bool, separator: str | None) -> str:
    """Guess from the marks in open cells. Beside `whole` numbers, they separate thousands."""
    if percent and len(written) == 1:
        return min(written)
    if written == {"."}:
        return "," if whole and separator != "," else "."
    return "," if separator == ";" and not (whole and written == {","}) else "."

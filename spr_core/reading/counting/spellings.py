"""Labels that differ only in spelling, and may be one answer."""

import re
import unicodedata

import numpy as np

from spr_core.reading.cells.notes import NoteKind, guess, note, remedy
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS
from spr_core.support.arrays import Floats
from spr_core.support.errors import listing, quote

_MAX_LABELS = 50_000  # comparing more takes longer than reading them
_INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2060\ufe0f\ufeff"
_PLAIN = str.maketrans("’‘`“”–—‐−", "'''\"\"----", _INVISIBLE)
# Survey tools list ticked boxes in the order of ticking. A comma between digits is a decimal mark.
_BETWEEN_TICKS = re.compile(r" ?([;|]|,(?!\d)) ?")
_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])"
_DAY_AND_MONTH = re.compile(rf"\d\d?(?:-|\. ?){_MONTH}|{_MONTH}-\d\d", re.IGNORECASE)
_FULL_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?[/.]\d\d?[/.]\d{4}")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]{1,15}|,[0-9]{1,2})?")
_RANGE = re.compile(r"[<>]? ?\d+(?: ?[-–] ?\d+| ?\+| (?:or|and) \w+)?")


def warn_of_dates(labels: list[str], notes: list[str]) -> None:
    """Warn of ranges that a spreadsheet has turned into dates, as it turns 1-5 into 5-Jan."""
    if len(labels) > MAX_SCALE_POINTS:
        return
    short = list(filter(_DAY_AND_MONTH.fullmatch, labels))
    dates = short + list(filter(_FULL_DATE.fullmatch, labels))
    # Ranges that follow each other become different days of different months.
    months = {re.sub(r"[\W\d]", "", date) for date in short}
    days = {re.sub(r"\D", "", date) for date in short}
    if dates and (any(map(_RANGE.fullmatch, labels)) or len(months) == len(days) == len(labels)):
        text = (
            f"The labels include dates: {listing(dates, 4)}. A spreadsheet turns a range such as "
            "1-5 into a date. If that happened here, type the ranges again as text."
        )
        notes.append(guess(NoteKind.LABELS, text))


def _key(label: str) -> str:
    if not label.isascii():
        label = unicodedata.normalize("NFKC", label).translate(_PLAIN)
    if label.isalpha():
        return label.casefold()
    key = " ".join(label.casefold().split())
    key = key.rstrip(" .。,;") or key
    ticks = _BETWEEN_TICKS.split(re.sub(r"(?<=\d)\.0{1,2}$", "", key))
    return " ".join(sorted(ticks))


def settle_spellings(
    labels: list[str], weights: Floats, merge: bool, notes: list[str]
) -> tuple[list[str], Floats]:
    """Warn of labels that look alike, or add each set up under its first spelling."""
    firsts: dict[str, int] = {}
    looked_at = labels if merge else labels[:_MAX_LABELS]
    places = [firsts.setdefault(_key(label), at) for at, label in enumerate(looked_at)]
    twins = [(labels[first], labels[at]) for at, first in enumerate(places) if first != at]
    if not twins:
        return labels, weights
    if not merge:
        more = f" {listing([twin for _, twin in twins[1:]], 5)} also look like other answers."
        text = f"{quote(twins[0][0])} and {quote(twins[0][1])} were kept as two different answers."
        text += more if len(twins) > 1 else ""
        notes.append(guess(NoteKind.LABELS, text, remedy("Merge them", merge_similar=True)))
        return labels, weights
    text = f"Counted {listing([twin for _, twin in twins], 5)} under the spelling that came first."
    notes.append(note(NoteKind.LABELS, text, remedy("Keep them apart", merge_similar=False)))
    kept = list(firsts.values())
    sums = np.column_stack([np.bincount(places, side)[kept] for side in weights.T])
    return [labels[at] for at in kept], sums.astype(float)


def spelt_as_in(known: list[str], labels: list[str]) -> list[str]:
    """Give a number the spelling that it has among the known labels, as 1.5 is for 1.50."""
    if max(len(known), len(labels)) > _MAX_LABELS:
        return labels
    own, others = _by_value(labels), _by_value(known)
    spellings = {text: others.get(value, text) for value, text in own.items()}
    return [spellings.get(label, label) for label in labels]


def _by_value(labels: list[str]) -> dict[float, str]:
    """Return the labels that are numbers, unless two are equal, as sections 1.1 and 1.10 are."""
    numbers = list(filter(_DECIMAL.fullmatch, labels))
    found = {float(text.replace(",", ".")): text for text in numbers}
    return found if len(found) == len(numbers) else {}

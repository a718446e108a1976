"""Tell a row of totals from an answer, by its name and by its sum."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from spr_core.model.hypotheses import Caution
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import quote

_SURE = (
    "(?:grand |sub-?|column |row )?totals?|totale|totaal|totalt|totaux|total g[eé]n[eé]ral"
    "|(?:un)?weighted (?:base|n|total)|base size|sample size"
    "|sous-total|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|gesamtergebnis|razem|ogółem|celkem"
    "|yhteensä|összesen|i alt|toplam|ukupno|итого|всего|усього|σύνολο|合计|合計|总计|總計|総計|小计"
    "|小計|합계|총계|المجموع|סה.כ|कुल"
)
_MAYBE = "all|alle|sum|suma|summa|soma|somme|overall|ensemble|tous|todos|jumlah|n|σ|∑"
_NAME = re.compile(rf"\W*(?:{_SURE})\W*(?:\(.*\))?", re.IGNORECASE)
_HINT = rf"(^|[^\pL])({_SURE}|{_MAYBE})($|[^\pL])"
_KEEP = "If it is an answer, choose to keep total rows."


def is_total_name(label: str) -> bool:
    """Say whether a label is a word for “total” and nothing more."""
    return len(label) < 60 and bool(_NAME.fullmatch(label))


def find_totals(labels: Sequence[str], weights: Floats, notes: list[str]) -> Flags:
    """Mark the rows of an n × 2 table that add up other rows, with a note for each."""
    totals = np.zeros(len(labels), dtype=bool)
    scaled = weights / np.maximum(weights.max(axis=0) * 2.0**-900, 1)  # so that sums stay finite
    running = np.vstack([np.zeros(2), scaled.cumsum(axis=0)])
    whole = bool((weights % 1 == 0).all())

    def adds_up(row: int, others: Floats, slack: float) -> bool:
        gap = np.abs(scaled[row] - others)
        return bool(others.any() and (gap <= slack * np.maximum(scaled[row], others)).all())

    hinted = pc.match_substring_regex(pa.array(labels, pa.string()), _HINT, ignore_case=True)
    start = 0
    for row in np.flatnonzero(hinted).tolist():  # a subtotal adds up the rows since the last one
        if row - start > 1 and adds_up(row, running[row] - running[start], 1e-9 if whole else 0.02):
            totals[row], start = True, row + 1
    rest = scaled[~totals].sum(axis=0)
    for row in np.flatnonzero(np.asarray(hinted) & ~totals).tolist():
        if adds_up(row, rest - scaled[row], 0.02) and (
            len(labels) > 2 or is_total_name(labels[row])
        ):
            totals[row] = True
    if totals.any():
        names = [labels[row] for row in np.flatnonzero(totals)[:3]]
        more = " and others" if totals.sum() > 3 else ""
        notes.append(f"Skipped {', '.join(map(quote, names))}{more}: a total of other rows.")

    named = [
        r for r in np.flatnonzero(hinted).tolist() if not totals[r] and is_total_name(labels[r])
    ]
    others = np.delete(scaled, [*named, *np.flatnonzero(totals)], axis=0)
    largest = others.max(axis=0, initial=0)
    for row in named[:20]:
        if len(others) and (row in (0, len(labels) - 1) or (scaled[row] >= largest).all()):
            totals[row] = True
            verdict = f"It was skipped. {_KEEP}"
        else:
            verdict = "It was kept as an answer."
        problem = "is named like a total, but the other rows do not add up to it."
        notes.append(Caution(f"{quote(labels[row])} {problem} {verdict}"))
    if not totals.any():
        _find_by_sum(labels, scaled, whole, totals, notes)
    return totals


def _find_by_sum(
    labels: Sequence[str], weights: Floats, whole: bool, totals: Flags, notes: list[str]
) -> None:
    """Look for a row that is half of both columns. (¼, ¼, ½) has one too, so weigh the signs."""
    sums, row = weights.sum(axis=0), int(weights.sum(axis=1).argmax())
    # Rounded shares can miss their total of 1 or 100; anything else must match.
    shares = bool(np.isin(weights[row], (1, 100)).all())
    slack = 0.02 if shares else 0 if whole else 1e-3
    if len(labels) < 3 or not (np.abs(sums - 2 * weights[row]) <= slack * weights[row]).all():
        return
    if all(np.isclose(total, (1, 100)).any() for total in sums):
        return
    label, neighbour = labels[row], labels[row - 1 if row else 1]
    in_series = re.sub(r"\d+|^[A-Za-z]$", "", label) == re.sub(r"\d+|^[A-Za-z]$", "", neighbour)
    too_exact = len(labels) > 3 and (shares or weights[row].min() >= 50 or not whole)
    at_an_end = row in (0, len(labels) - 1)
    totals[row] = not label or (at_an_end and not in_series) or too_exact
    verdict = f"skipped as a total. {_KEEP}" if totals[row] else "kept. Delete it if it is a total."
    notes.append(Caution(f"{quote(label)} equals the sum of the other rows, and was {verdict}"))

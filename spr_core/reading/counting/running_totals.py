"""Turn running totals into the weights between their bounds."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spr_core.reading.cells.column_kinds import name_in_words, names_per_cents
from spr_core.reading.cells.notes import NoteKind, RemediableError, guess, note
from spr_core.reading.cells.numbers import printed_decimals
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.counting.result import Counted
from spr_core.reading.shapes.cumulative import NEARLY_ALL, direction, whole_of
from spr_core.reading.shapes.sketch import order_by_bound
from spr_core.reading.shapes.weights import WEIGHTS
from spr_core.reading.totals.summaries import names_summary
from spr_core.reading.totals.table_parts import TOTAL
from spr_core.support.arrays import Floats
from spr_core.support.errors import listing, quote

_REST = "(the rest)"
_NOISE = 0.0025  # of 100 %, which a running total of rounded shares can miss by
_EXACT_DECIMALS = 7


def skip_named_totals(rows: Selection, category: Column) -> None:
    """Drop rows such as “Total”. Among running totals, no sum can show that a row is one."""
    named = list(filter(names_summary, category.values))
    rows.skip(category.holds_any(named), f"named {listing(named, 3)}", tag=TOTAL)


def take_differences(found: Counted, columns: Sequence[Column], notes: list[str]) -> Counted:
    """Give each label the weight that its row adds. The labels keep their order."""
    if not found.labels:
        return found
    order = order_by_bound(found.labels) if found.category else None
    order = np.arange(len(found.labels)) if order is None else order
    if direction(found.weights[order]) < 0 or _falls_overall(found.weights[order]):
        order = order[::-1]
    running = found.weights[order]
    steps = np.diff(running, axis=0, prepend=0)
    if (falls := np.argwhere(steps < 0)).size:
        row, side = falls[0]
        before, after = (quote(found.labels[order[at]]) for at in (row - 1, row))
        raise RemediableError(
            f"{quote(found.names[side])} holds no running totals: it goes back from "
            f"{running[row - 1, side]:g} at {before} to {running[row, side]:g} at {after}.",
            WEIGHTS.remedy(),
        )
    weights = np.empty_like(steps)
    weights[order] = steps
    labels = found.labels
    if (rest := _rest(running[-1], columns, notes)) is not None and _REST not in labels:
        labels, weights = [*labels, _REST], np.vstack([weights, rest])
    if (decimals := printed_decimals(running)) < _EXACT_DECIMALS and running.max() < 2**40:
        weights = weights.round(decimals)
    return replace(found, labels=labels, weights=weights, by_row=None)


def _falls_overall(running: Floats) -> bool:
    return bool((running[0] > running[-1]).all())


def _rest(ends: Floats, columns: Sequence[Column], notes: list[str]) -> Floats | None:
    """Return the share beyond the last bound, if the totals are shares that stop short."""
    per_cents = all(names_per_cents(name_in_words(column)) for column in columns)
    whole = whole_of(ends)
    if (ends > whole * (1 + _NOISE)).any() or (ends >= whole * (1 - _NOISE)).all():
        return None
    reached = " and ".join(dict.fromkeys(f"{end:g}" for end in ends))
    if per_cents or (whole == 1).all():
        text = f"The running totals stop at {reached}, so {quote(_REST)} makes them up to 100 %."
        notes.append(note(NoteKind.WEIGHTS, text))
        return np.asarray((whole - ends).clip(0))
    if (ends >= NEARLY_ALL * whole).all():
        text = (
            f"The running totals stop at {reached}. If they are per cents, add a last row of 100, "
            "or those beyond the last bound are left out."
        )
        notes.append(guess(NoteKind.WEIGHTS, text))
    return None

"""Read the weight columns of a table, and check them."""

import math
from collections.abc import Sequence

import numpy as np

from spr_core.reading.cells.grid import text_array
from spr_core.reading.cells.notes import NoteKind, RemediableError, guess, note, remedy
from spr_core.reading.cells.numbers import (
    BLANKS,
    UNKNOWNS,
    Numbers,
    is_placeholder,
    printed_decimals,
    read_number,
    read_numbers,
)
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.cells.texts import Texts
from spr_core.reading.cells.thresholds import MAX_MISTYPING, SHARE_SLACK
from spr_core.reading.counting.missing import named_in
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import InputError, quote

_NEGLIGIBLE = 1e-4  # a share that changes none of the four digits on screen


def read_weights(
    rows: Selection,
    columns: Sequence[Column],
    decimal: str | None,
    missing: Sequence[str] | None = None,
) -> Floats:
    """Return a column of weights for each one given, and skip the rows that have none."""
    texts, storage = [_weight_texts(column, missing) for column in columns], rows.table.storage
    parsed = read_numbers(texts, decimal, storage.separator, rows.notes, storage.texts)
    weights = np.column_stack([p.values[c.codes] for p, c in zip(parsed, columns, strict=True)])
    sides = list(zip(columns, texts, parsed, strict=True))
    blank = np.column_stack([_among(*side, BLANKS) for side in sides])
    unknown = np.column_stack([_among(*side, UNKNOWNS) for side in sides])
    # “NA” in both columns is how R writes a row with no weights. Alone, it is not a zero.
    absent = blank | unknown if len(columns) > 1 else blank
    empty = np.logical_and.reduce(absent, axis=1)
    if len(columns) > 1:  # statistical offices print dots for figures that they do not give
        dots = empty & columns[0].holds_any(["..", "...", "?"])
        if (dots := dots & ~columns[0].holds_any(missing or [])).any():
            mark = columns[0].texts(np.flatnonzero(dots)[:1])[0]
            rows.skip(dots, f"with {quote(mark)} for weights", doubtful=True, tag="not given")
    rows.skip(empty, "with no weights")
    weights[blank] = 0.0
    bad = ~((weights >= 0) & (weights < math.inf)) & rows.kept[:, None]
    if bad.any():
        for column in columns:
            refuse_formulas(rows, column)
        row, side = np.argwhere(bad)[0]
        value, text = weights[row, side], columns[side].cells[int(row)].as_py()
        problem = "negative" if value < 0 else "too large" if value > 0 else "not a number"
        advice = "Weights must be finite numbers of at least 0."
        remedies = [rows.leaving_out(np.asarray(bad.any(axis=1)), "Leave such rows out")]
        if is_placeholder(text):
            advice = (
                "Put a number there, leave the row out, or list it as missing to count it as 0."
            )
            remedies.append(remedy("Count it as 0", missing=(*(missing or ()), text)))
        place = rows.table.locate(row, columns[side])
        message = f"{place}: the weight {quote(text)} is {problem}. {advice}"
        raise RemediableError(message, *remedies)
    for side, (column, numbers) in enumerate(zip(columns, parsed, strict=True)):
        if (zeros := blank[:, side] & rows.kept).any():
            place = f"{rows.describe(zeros)} of {quote(column.title)}"
            rows.notes.append(guess(NoteKind.WEIGHTS, f"Counted a blank weight as 0 in {place}."))
        _settle_percents(weights[:, side], numbers.percent[column.codes], column, rows)
    return weights


def _weight_texts(column: Column, missing: Sequence[str] | None) -> Texts:
    """Return a column's distinct texts, with codes for value labels and blanks for no weight."""
    # 999 can be a code among the answers and a true count beside them.
    absent = {
        text for text in named_in(column, missing) if not read_number(text) or text[0] in "-−"
    } | column.codebook.missing
    codes = column.codebook.codes
    if not (absent or codes):
        return column.distinct
    return text_array(["" if text in absent else codes.get(text, text) for text in column.values])


def refuse_formulas(rows: Selection, column: Column) -> None:
    """Refuse a cell in use whose formula has no result."""
    formulas = list(rows.table.storage.formulas)
    if formulas and (found := column.holds_any(formulas) & rows.kept).any():
        row = int(found.argmax())
        raise InputError(
            f"{rows.table.locate(row, column)}: the formula {quote(column.cells[row].as_py())} "
            "was never calculated. Open the workbook in a spreadsheet program and save it again."
        )


def _among(column: Column, texts: Texts, numbers: Numbers, wanted: frozenset[str]) -> Flags:
    found = np.zeros(len(numbers.values), dtype=bool)
    unread = np.flatnonzero(np.isnan(numbers.values))
    found[unread] = [text.casefold() in wanted for text in texts.take(unread).to_pylist()]
    return found[column.codes]


def _settle_percents(weights: Floats, percent: Flags, column: Column, rows: Selection) -> None:
    """Where only some cells have a per cent sign, take the reading that adds up."""
    bare = rows.kept & ~percent & (weights > 0)
    if not (bare.any() and (percent & rows.kept).any()):
        return
    with np.errstate(over="ignore"):
        signed, unsigned = weights[percent & rows.kept].sum(), weights[bare].sum()
    for scale, reading in ((1.0, "shares of 1"), (0.01, "per cents too")):
        total = signed + unsigned * scale
        if min(abs(total - 1), abs(total - 2)) < SHARE_SLACK:  # 2 with a row of totals
            weights[bare] *= scale
            text = f"Read the numbers with no % in {quote(column.title)} as {reading}."
            rows.notes.append(note(NoteKind.NUMBERS, text))
            return
    row = int(bare.argmax())
    raise InputError(
        f"{rows.table.locate(row, column)}: "
        f"{quote(column.cells[row].as_py())} has no % sign, but other cells have. Write all alike."
    )


def check_sum(weights: Floats, name: str, notes: list[str]) -> None:
    """Warn if weights look like probabilities or per cents, and miss by more than rounding."""
    if not weights.any():
        raise InputError(f"The weights of {quote(name)} are all zero, so that group is empty.")
    if weights.max() > 100 or (weights % 1 == 0).all():
        return
    total = float(weights.sum())
    target = 1 if weights.max() <= 1 and total < 2 else 100
    if target == 100 and abs(total / target - 1) >= MAX_MISTYPING:
        return
    # Each entry can be half a unit off, but errors that all point one way are not rounding.
    count = np.count_nonzero(weights)
    slack = 10.0 ** -printed_decimals(weights) * min(count / 2, math.sqrt(count) + 1)
    slack = min(max(slack, _NEGLIGIBLE * target), 2 * SHARE_SLACK * target)
    if not math.isclose(total, target, abs_tol=slack * (1 + _NEGLIGIBLE)):
        kind = "probabilities" if target == 1 else "per cents"
        text = (
            f"The weights of {quote(name)} look like {kind}, but their sum is {total:.6g}, not "
            f"{target}. They were rescaled; check for a missing or mistyped row."
        )
        notes.append(guess(NoteKind.WEIGHTS, text))

"""Warn of a table's totals and labels that were passed as weights. Nothing is left out."""

import re
from collections.abc import Hashable, Sequence

import numpy as np

from spr_core.support.arrays import Floats
from spr_core.support.errors import quote
from spr_core.support.labels import Labels, warn

_TOTAL = re.compile(r"\W*(grand |sub-?|row |column )?(totals?|__all__)\W*", re.IGNORECASE)
_EVERYONE = re.compile(r"\W*(all|sum|overall|everyone)\W*", re.IGNORECASE)  # or a real answer
_NAMES_ANSWERS = re.compile(
    r"(answer|label|category|response|value|score|rating|level|code|bin|age|year|id|index)s?"
    r"|unnamed: 0|level_0",
    re.IGNORECASE,
)
_MIN_COUNT = 20  # below which a weight often equals the sum of the others by chance


def _is_named(label: Hashable, pattern: re.Pattern[str]) -> bool:
    text = label[0] if isinstance(label, tuple) and label else label  # as in ("All", "")
    return isinstance(text, str) and bool(pattern.fullmatch(text))


def _total_among(labels: Labels, weights: Floats) -> int | None:
    """Return the row that adds up the others in every column, or that says that it does."""
    last, largest = len(labels) - 1, int(weights[:, 0].argmax())
    for at in dict.fromkeys((last, 0, largest)):
        if _is_named(labels[at], _TOTAL):
            return at
        with np.errstate(over="ignore", invalid="ignore"):
            whole = weights.sum(axis=0)
            miss = np.abs(whole - 2 * weights[at])
        if _is_named(labels[at], _EVERYONE) and (miss <= 0.02 * weights[at]).all():
            return at
        # pandas lets the margin have any name. Half of 100 % is no sign of one.
        is_rare = last > 1 and weights[at].max() >= _MIN_COUNT and (whole != 100).any()
        if at == last and is_rare and isinstance(labels[at], str) and (miss <= 1e-9 * whole).all():
            return at
    return None


def warn_of_total_answer(labels: Labels, columns: Sequence[Floats]) -> None:
    """Warn if one answer is the total of the others, as in a `crosstab` with margins."""
    if len(labels) > 1 and (at := _total_among(labels, np.column_stack(columns))) is not None:
        warn(
            f"{quote(labels[at])} looks like the total of the other answers, but it was counted as "
            "an answer. If it is a total, leave it out, as with margins=False."
        )


def warn_of_total_group(names: Labels, rows: Floats) -> None:
    """Warn if one hypothesis is all the others together."""
    named = (at for at, name in enumerate(names) if _is_named(name, _EVERYONE))
    at = next(named, _total_among(names, rows))
    if at is not None:
        warn(
            f"{quote(names[at])} looks like the total of the other groups, but it was taken as a "
            "hypothesis. If it is a total, leave it out, as with margins=False."
        )


def warn_of_label_column(names: Labels, rows: Floats, is_table: bool) -> None:
    """Warn if one of the hypotheses, whose answers have no labels, may be those labels."""
    steps = np.diff(rows)
    is_even = (steps != 0).all(axis=1) & np.isclose(steps, steps[:, :1]).all(axis=1)
    if rows.shape[1] < 3:
        is_even &= (np.abs(steps) == 1).all(axis=1) & (rows.max(axis=1) <= 2)
    for at, (name, row) in enumerate(zip(names, rows, strict=True)):
        is_scale = is_table and at == 0 and is_even[0] and not is_even[1:].any()
        if is_scale or (_is_named(name, _NAMES_ANSWERS) and len(set(row)) == len(row)):
            warn(
                f"The column {quote(name)} looks like the labels of the answers, but it was taken "
                f"as a hypothesis. If it holds labels, use .set_index({name!r})."
            )

"""How many people's worth of evidence a sample with survey weights holds."""

from collections.abc import Sequence

import numpy as np

from spr_core.reading.cells import column_kinds
from spr_core.reading.cells.notes import NoteKind, note
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS, SHARE_SLACK
from spr_core.reading.counting.count_column import holds_cells
from spr_core.support.arrays import Flags, Floats

Sizes = tuple[float, float]


def effective_size(weights: Floats) -> float:
    """Return Kish's effective sample size, (Σw)² / Σw².

    >>> effective_size(np.array([5.0, 5, 5])), effective_size(np.array([1.0, 3]))
    (3.0, 1.6)
    """
    if not weights.any():
        return 0.0
    scaled = np.ldexp(weights, -np.frexp(weights.max())[1])  # so that no square overflows
    return float(scaled.sum() ** 2 / (scaled**2).sum())


def sizes_of_groups(
    rows: Selection, columns: tuple[Column, Column, Column], weights: Floats, second: Flags
) -> Sizes | None:
    """Return each group's effective size, if the rows are people with survey weights.

    `columns` are the answer, the group and the weight. `second` marks the rows of P1.
    """
    category, _, count = columns
    sides = [rows.kept & ~second, rows.kept & second]
    if not _may_weight_people(count, weights[rows.kept]):
        return None
    # Each measurement is a cell of its own too, but the two groups have few in common.
    first, other = (np.unique(category.codes[side]) for side in sides)
    answers = len(np.union1d(first, other))
    measured = answers > MAX_SCALE_POINTS and 2 * len(np.intersect1d(first, other)) < answers
    if not measured and holds_cells(rows.table, *columns):
        return None
    return _noted(rows, [effective_size(weights[side]) for side in sides])


def size_of_sample(
    rows: Selection, category: Column, count: Column, weights: Floats
) -> Sizes | None:
    """Do the same for a table of one distribution, whose size stands for both."""
    kept = weights[rows.kept]
    if not _may_weight_people(count, kept):
        return None
    is_repeated = 2 * len(np.unique(category.codes[rows.kept])) <= len(kept)
    # Weighted measurements all differ, as do the labels of probabilities, which add up to 1 or 100.
    are_shares = np.isclose(kept.sum(), (1, 100), rtol=SHARE_SLACK).any()
    is_measured = len(kept) > MAX_SCALE_POINTS and column_kinds.is_named_survey_weight(count)
    if not (is_repeated or (is_measured and not are_shares)):
        return None
    return _noted(rows, [effective_size(kept)])


def sizes_of_pair(sizes: tuple[float | None, float | None], weights: Floats) -> Sizes | None:
    """Return the sizes of two samples of which one at least is weighted, and the other counted."""
    if not any(sizes):
        return None
    first, second = (
        size or (0.0 if (side % 1).any() or side.max() >= 2**32 else float(side.sum()))
        for size, side in zip(sizes, weights.T, strict=True)
    )
    return (first, second) if first and second else None


def _may_weight_people(count: Column, weights: Floats) -> bool:
    """Whole numbers count people, unless their column is called a weight."""
    if column_kinds.is_named_count(count) or column_kinds.is_named_share(count):
        return False
    if not (weights.any() and np.isfinite(weights).all()):
        return False
    return column_kinds.is_named_weight(count) or bool((weights % 1).any())


def _noted(rows: Selection, sizes: Sequence[float]) -> Sizes | None:
    if not all(sizes):
        return None
    shown = " and ".join(f"{size:,.0f}" for size in sizes)
    text = f"With these survey weights, the effective sample size is {shown}."
    rows.notes.append(note(NoteKind.WEIGHTS, text))
    return sizes[0], sizes[-1]

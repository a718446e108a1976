"""Numeric answers with so many distinct values that they need bins."""

from collections.abc import Sequence

import numpy as np

from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.cells.notes import NoteKind, guess
from spr_core.reading.cells.table import Column, is_numeric
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS, SAMPLE_CELLS
from spr_core.reading.counting.missing import likely_codes
from spr_core.support.arrays import Floats

# The usual floor for a χ² test is five people in each cell, and a value has two cells.
MIN_PEOPLE_PER_VALUE = 10


def needs_bins(pair: Hypotheses) -> bool:
    """Say whether the labels are many numbers that few people share."""
    weights = np.column_stack((pair.weights0, pair.weights1))
    return _are_measurements(pair.labels, weights, pair.effective_sizes)


def _are_measurements(
    labels: Sequence[str], weights: Floats, effective_sizes: Sequence[float] | None
) -> bool:
    if len(labels) <= MAX_SCALE_POINTS or (not effective_sizes and (weights % 1).any()):
        return False
    with np.errstate(over="ignore"):
        people = sum(effective_sizes) if effective_sizes else weights.sum()
    few = people < MIN_PEOPLE_PER_VALUE * len(labels)
    return bool(few) and is_numeric(list(labels[:: len(labels) // SAMPLE_CELLS + 1]))


def warn_of_measurements(
    labels: Sequence[str],
    weights: Floats,
    notes: list[str],
    effective_sizes: Sequence[float] | None = None,
) -> None:
    """Warn that two samples of a measurement look disjoint until they are put into bins."""
    if _are_measurements(labels, weights, effective_sizes):
        text = (
            f"The answers are {len(labels):,} different numbers, and few people share each one. "
            "Chance alone then makes two groups look far apart. These values need bins: group "
            "them into ranges with put_in_bins."
        )
        notes.append(guess(NoteKind.NEEDS_BINS, text))


def numbers_behind(labels: list[str], column: Column) -> list[str]:
    """Replace value labels by their numbers. A code for no answer keeps its label."""
    codes = column.codebook.codes
    if not codes:
        return labels
    numbers = [codes.get(label, label) for label in labels]
    no_answer = {*likely_codes(numbers), *(codes.get(x, x) for x in column.codebook.missing)}
    return [label if n in no_answer else n for label, n in zip(labels, numbers, strict=True)]

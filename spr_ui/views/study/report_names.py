"""Name each report after the answers in its block."""

import re
from collections.abc import Sequence

import numpy as np

from spr_core.model.axis import Axis, axis_of_labels, cell_labels
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.table import fold
from spr_core.studies.protocol import StudyProtocol
from spr_core.support.arrays import Indices
from spr_ui.text import exact, shorten

_MAX_WORDS, _MAX_CHARACTERS = 50, 120
_MAX_CELLS = 20_000
_WHOLE = re.compile("-?[1-9][0-9]{0,14}|0")


def report_words(labels: Sequence[str], block_of: Indices) -> list[str]:
    """Return the answer in each block, if each has just one and none can be taken for a number."""
    if len(labels) > min(int(block_of.max()) + 1, _MAX_WORDS):
        return []
    words = [labels[at] for at in block_of.argsort().tolist()]
    folded = set(map(fold, words)) - {"", "total", "sum", "all"}
    return words if len(folded) == len(words) and not any(map(read_number, folded)) else []


def ranges(labels: Sequence[str], block_of: Indices, axis: Axis) -> tuple[list[str], Indices]:
    """Join neighbouring cells of one block. Return the ranges, then any words, and their blocks.

    >>> axis = Axis(np.array([0.0, 1, 2, 3, 4]))
    >>> ranges([*"abcd", "refused"], np.array([1, 0, 0, 1, 0]), axis)
    (['below 1', '1 to under 3', '3 or above', 'refused'], array([1, 0, 1, 0]))
    """
    lows, _, blocks = zip(*axis.runs(block_of), strict=True)
    names = [name.replace(" to ", " to under ") for name in cell_labels([*map(exact, lows[1:])])]
    return [*names, *labels[axis.cells :]], np.r_[blocks, block_of[axis.cells :]]


def whole_ranges(labels: Sequence[str]) -> list[str]:
    """Write each run of three or more whole numbers by its ends, and leave other labels alone.

    >>> whole_ranges(["0", "1", "2", "4", "5", "none"])
    ['0 to 2', '4', '5', 'none']
    """
    runs: list[list[str]] = []
    for label in labels:
        last = runs[-1][-1] if runs else ""
        if _WHOLE.fullmatch(last) and label == str(int(last) + 1):
            runs[-1].append(label)
        else:
            runs.append([label])
    return [name for run in runs for name in (run if len(run) < 3 else [f"{run[0]} to {run[-1]}"])]


def members(labels: Sequence[str], block_of: Indices, block: int, limit: int = 4) -> str:
    """List the first answers of a block, in the order of the labels, and count the rest."""
    symbols = np.flatnonzero(block_of == block)
    if limit < len(symbols) < _MAX_CELLS and (axis := axis_of_labels(labels)):
        labels, block_of = ranges(labels, block_of, axis)
        symbols = np.flatnonzero(block_of == block)
    names = [shorten(labels[at], _MAX_CHARACTERS) for at in symbols[:limit].tolist()]
    shown = (" or " if all(map(str.isdigit, names)) else " / ").join(names)  # 1 / 2 is a fraction
    return shown if len(symbols) <= limit else f"{shown} and {len(symbols) - limit:,} more"


def report_title(study: StudyProtocol, block: int) -> str:
    """Name a report by its answers, and by its number too unless it is one answer shown in full."""
    answers = members(study.labels, study.block_of, block, 6)
    is_whole = study.outputs == len(study.labels) and "…" not in answers[-2:]
    return answers if is_whole else f"Report {block + 1}: {answers}"

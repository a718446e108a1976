"""The number line of a numeric answer, cut into cells."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from spr_core.model.open_ends import open_end, outermost
from spr_core.support.arrays import Floats, Indices, frozen
from spr_core.support.checks import as_floats
from spr_core.support.errors import InputError

Interval = tuple[float, float]

DEFAULT_VARIABLE = "value"
NUMBER = r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
_RANGE = re.compile(rf"({NUMBER})(?: to ({NUMBER}))?")


@dataclass(frozen=True, eq=False)
class Axis:
    """Where the first symbols of a pair of hypotheses lie on the number line.

    Symbol i is the cell of the numbers x with edges[i] ≤ x < edges[i + 1]. A number beyond the
    outer edges belongs to the nearest cell, so those two edges only say how far to draw. Any
    symbols after the cells are answers in words, such as “refused”.

    Attributes:
        edges: Finite and rising, and one more than there are cells.
        name: What is measured, such as “score”.
    """

    edges: Floats
    name: str = DEFAULT_VARIABLE

    def __post_init__(self) -> None:
        edges = as_floats(self.edges, "edges")
        is_list = edges.ndim == 1 and len(edges) > 1
        if not (is_list and np.isfinite(edges).all() and (edges[1:] > edges[:-1]).all()):
            raise InputError("The edges of the cells must be two or more finite, rising numbers.")
        object.__setattr__(self, "edges", frozen(edges))

    @property
    def cells(self) -> int:
        """The number of cells."""
        return len(self.edges) - 1

    def cell_of(self, values: ArrayLike) -> Indices:
        """Return the cell of each number. An error never quotes a value, which may be private."""
        try:
            numbers = as_floats(values, "values")
        except InputError:
            raise InputError("values must hold real numbers only.") from None
        if (missing := np.flatnonzero(np.isnan(numbers))).size:
            raise InputError(
                f"The value at position {missing[0]:,} (counting from 0) is missing, or NaN. "
                "Leave out the people who gave no number."
            )
        return np.asarray(self.edges[1:-1].searchsorted(numbers, "right"))

    def runs(self, block_of: Indices) -> list[tuple[float, float, int]]:
        """Join neighbouring cells of one block, and return (low, high, block) from left to right.

        >>> Axis(np.array([0.0, 1, 2, 3, 4])).runs(np.array([1, 0, 0, 1]))
        [(-inf, 1.0, 1), (1.0, 3.0, 0), (3.0, inf, 1)]
        """
        starts = np.flatnonzero(np.diff(block_of[: self.cells], prepend=-1))
        ends = [-math.inf, *self.edges[starts[1:]].tolist(), math.inf]
        return list(zip(ends[:-1], ends[1:], block_of[starts].tolist(), strict=True))


def outer_edges(cuts: Floats) -> Floats:
    """Add an edge beyond each end of two or more cuts, as far out as the next cut is in."""
    widths = np.maximum(np.diff(cuts)[[0, -1]], np.abs(np.spacing(cuts[[0, -1]])))
    return np.concatenate(([cuts[0] - widths[0]], cuts, [cuts[-1] + widths[1]]))


def cell_labels(cuts: Sequence[str]) -> list[str]:
    """Name the cells between these cuts, and the two beyond them.

    >>> cell_labels(["97.5", "104"])
    ['below 97.5', '97.5 to 104', '104 or above']
    """
    if not cuts:
        return ["any value"]
    between = (f"{low} to {high}" for low, high in pairwise(cuts))
    return [f"below {cuts[0]}", *between, f"{cuts[-1]} or above"]


def _cuts_of(labels: Sequence[str]) -> list[float]:
    """Return the cuts behind labels that `cell_labels` wrote, and none for any other labels."""
    if not (labels and labels[0].startswith("below ")):
        return []
    texts = [label.partition(" ")[0] for label in labels[1:]]
    if list(labels) != cell_labels(texts) or not all(map(re.compile(NUMBER).fullmatch, texts)):
        return []
    cuts = list(map(float, texts))
    return cuts if all(low < high for low, high in pairwise([-1e300, *cuts, 1e300])) else []


def label_ranges(labels: Sequence[str]) -> list[tuple[float, float, int]]:
    """Return the two ends and the place of each label that is a bin, lowest first.

    Labels are bins if one of them is such as “0 to 4” and no two overlap, or if they are those of
    `cell_labels`. Beyond the bins there can be one such as “under 18”, and one such as “90+”.

    >>> label_ranges(["6 to 10", "5", "refused"]), label_ranges(["1", "2"])
    ([(5.0, 5.0, 1), (6.0, 10.0, 0)], [])
    """
    if cuts := _cuts_of(labels):
        return [(*ends, at) for at, ends in enumerate(pairwise([-math.inf, *cuts, math.inf]))]
    if not any(" to " in label for label in labels):
        return []
    matches = [
        (match, at) for at, label in enumerate(labels) if (match := _RANGE.fullmatch(label.strip()))
    ]
    ranges = sorted((float(m[1]), float(m[2] or m[1]), at) for m, at in matches)
    ordered = all(low <= high for low, high, _ in ranges)
    apart = all(a[1] < b[0] for a, b in pairwise(ranges))
    are_bins = ordered and apart and any(match[2] for match, _ in matches)
    return _with_open_ends(ranges, labels) if are_bins else []


def _with_open_ends(
    ranges: list[tuple[float, float, int]], labels: Sequence[str]
) -> list[tuple[float, float, int]]:
    binned = {at for _, _, at in ranges}
    whole = all(low.is_integer() and high.is_integer() for low, high, _ in ranges)
    ends = [
        (*end.range(float(end.bound), whole), at)
        for at, label in enumerate(labels)
        if at not in binned and (end := open_end(label)) and re.fullmatch(NUMBER, end.bound)
    ]
    bottom, top = outermost(ends, ranges[0][0], ranges[-1][1])
    return [*bottom, *ranges, *top]


def with_outer_cells(edges: Floats, bottom: bool, top: float | None) -> Floats:
    """Add a cell below the edges, and one from `top` on. Each is drawn as wide as its neighbour."""
    if top is not None:
        edges = np.append(edges[:-1], top)
        edges = np.append(edges, outer_edges(edges)[-1])
    return np.append(outer_edges(edges)[0], edges) if bottom else edges


def axis_of_labels(labels: Sequence[str]) -> Axis | None:
    """Return the axis of labels that are rising bins, and then perhaps words with no digit.

    >>> axis_of_labels(["18 to 24", "25 to 40", "refused"]).edges.tolist()
    [18.0, 25.0, 41.0]
    """
    if len(cuts := _cuts_of(labels)) > 1:
        return Axis(outer_edges(np.array(cuts)))
    if not (ranges := label_ranges(labels)):
        return None
    lows, highs, places = zip(*ranges, strict=True)
    words = labels[len(ranges) :]
    if places != tuple(range(len(ranges))) or any(re.search("[0-9]", word) for word in words):
        return None
    bottom, top = lows[0] == -math.inf, lows[-1] if highs[-1] == math.inf else None
    closed = slice(int(bottom), None if top is None else -1)
    edges = _edges_of(lows[closed], highs[closed]) if lows[closed] else np.array([math.nan])
    if np.isfinite(edges).all():
        with np.errstate(over="ignore"):
            edges = with_outer_cells(edges, bottom, top)
    return Axis(edges) if np.isfinite(edges).all() else None


def _edges_of(lows: tuple[float, ...], highs: tuple[float, ...]) -> Floats:
    end = highs[-1]
    if all(value.is_integer() for value in lows + highs):
        end += 1
    elif end == lows[-1] and len(lows) > 1:
        end += lows[-1] - lows[-2]  # a bin of one value is drawn as wide as its neighbour
    return np.array([*lows, max(end, math.nextafter(lows[-1], math.inf))])

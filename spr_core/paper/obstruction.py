"""Find a gap in a staircase, and two mechanisms whose reports average to its own."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from spr_core.model.alphabet import Masses
from spr_core.paper.staircase import Staircase
from spr_core.support.arrays import Floats

# Patterns on three rows, read as binary numbers.
_SHAPES = {"zigzag": (0b101, 0b010), "3-cycle": (0b101, 0b110, 0b011)}
_MAX_TRIED = 30
_STRIDE = 0.9  # of the longest step, so that rounding cannot take a nudge past ε


@dataclass(frozen=True)
class Obstruction:
    """A zigzag or a 3-cycle: three rows in rising ratio, and a column for each of its patterns."""

    kind: str
    rows: tuple[int, int, int]
    columns: tuple[int, ...]


def _obstructions(stairs: Staircase) -> list[Obstruction]:
    """Return one obstruction for each shape on each three rows, the heaviest first."""
    weights: dict[Obstruction, float] = {}
    for rows in combinations(range(len(stairs.high)), 3):
        patterns = np.array([4, 2, 1]) @ stairs.high[list(rows)]
        for kind, wanted in _SHAPES.items():
            scales = np.where(patterns == np.array(wanted)[:, None], stairs.scales, 0)
            if (weight := float(scales.max(axis=1).min())) > 0:
                weights[Obstruction(kind, rows, tuple(scales.argmax(axis=1).tolist()))] = weight
    return sorted(weights, key=lambda each: -weights[each])


def find_obstruction(stairs: Staircase, masses: Masses) -> Obstruction | None:
    """Return an obstruction whose nudge moves the reports far, or None if there is no gap."""

    def movement(found: Obstruction) -> float:
        change = perturb(stairs, found, masses)[0] - stairs.matrix
        return float(np.abs(np.array(masses[:2]) @ change).max())

    found = _obstructions(stairs)
    alike = [each for each in found if each.kind == found[0].kind]
    return max(alike[:_MAX_TRIED], key=movement, default=None)


def perturb(stairs: Staircase, found: Obstruction, masses: Masses) -> tuple[Floats, Floats]:
    """Return two ε-LDP matrices whose report distributions average to the staircase's own.

    The matrices themselves do not average to it. Each moves mass between two columns only.
    """
    (a, b, c), (p, q, _) = found.rows, masses
    rows = np.eye(len(p))

    def swap(outer: int) -> Floats:  # moves P0's reports alone, and leaves P1's as they are
        return np.asarray(q[outer] * rows[b] - q[b] * rows[outer])

    if found.kind == "zigzag":
        other, up = found.columns[1], swap(a)
        down = swap(c) * -(up @ p) / (swap(c) @ p)
    else:
        shape = np.where(stairs.high[:, found.columns[0]], 1.0, math.exp(-stairs.epsilon))
        up = rows[b] * (shape @ q) / q[b]
        excess = (shape - up) @ p
        outer, other = (a, found.columns[2]) if excess >= 0 else (c, found.columns[1])
        down = swap(outer) * excess / (swap(outer) @ p) - shape
    direction = np.zeros(len(stairs.scales))
    direction[[found.columns[0], other]] = 1, -1
    moves = [np.outer(move, direction) for move in (up, down)]
    step = min(_longest_step(stairs, move) for move in moves) * _STRIDE
    return stairs.matrix + step * moves[0], stairs.matrix + step * moves[1]


def _longest_step(stairs: Staircase, move: Floats) -> float:
    """Return how far the matrix can move before an entry is 0 or a slack ratio gets tight."""
    matrix, limit = stairs.matrix, math.exp(stairs.epsilon)
    slack = limit * matrix[:, None] - matrix
    closing = move - limit * move[:, None]
    tight = stairs.high & ~stairs.high[:, None]  # these never close: that is how the move is built
    binding = (closing > 0) & ~tight
    until_tight = (slack[binding] / closing[binding]).min(initial=math.inf)
    until_zero = (matrix[move < 0] / -move[move < 0]).min()
    return float(min(until_tight, until_zero))

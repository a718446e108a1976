"""Quantiles that are good enough to cut cells at, from about a thousand values of a tail.

Where a distribution has no formula for them, SciPy searches for each alone and to full precision,
which takes ten times as many, and fails where the CDF has lost its digits.
"""

import math

import numpy as np

from spr_core.model.variable import Function
from spr_core.support.arrays import Floats

_MAX_STEPS, _ROUNDS = 400, 3


def rough_quantiles(tail: Function, exact: Function, end: float, levels: Floats) -> Floats:
    """Return about where one tail has each of these masses, which are at most ½.

    Args:
        tail: The mass from a point outward.
        exact: Its inverse.
        end: The end of the support on that side.
        levels: The masses.
    """
    points, masses = _walk_out(tail, exact, end, float(levels.min()))
    for _ in range(_ROUNDS):
        found = _interpolated(points, masses, levels)
        points, masses = np.r_[points, found], np.r_[masses, tail(found)]
    return _interpolated(points, masses, levels)


def _walk_out(tail: Function, exact: Function, end: float, least: float) -> tuple[Floats, Floats]:
    """Double the distance from the median, or halve that to the end, while the tail falls."""
    masses = [0.5, 0.25]
    points = exact(np.array(masses)).tolist()
    while masses[-1] > least and len(points) < _MAX_STEPS:
        doubled, halved = 2 * points[-1] - points[0], points[-1] / 2 + end / 2
        point = min(doubled, halved, key=lambda x: abs(x - points[0]))
        mass = float(tail(np.array([point]))[0])
        if mass < -1e-6:  # the CDF of an angle goes on past its one turn
            point, mass = float(exact(np.array([least]))[0]), least
        if not (mass < masses[-1] and math.isfinite(point)):
            break
        points.append(point)
        masses.append(mass)
    return np.array(points), np.array(masses)


def _interpolated(points: Floats, masses: Floats, levels: Floats) -> Floats:
    order = np.abs(points - points[0]).argsort()
    depths = -np.log(np.fmax(masses[order], 1e-20))
    return np.asarray(np.interp(-np.log(levels), np.maximum.accumulate(depths), points[order]))

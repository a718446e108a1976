"""How far one report can raise an observer's belief that the answer is in a set."""

import math

from spr_core.support.arrays import Floats


def highest_belief(inside: Floats, outside: Floats, epsilon: float) -> float:
    """Return the most that randomized response on blocks can make of the belief in a set.

    `inside` and `outside` have each block's prior mass in the set, and out of it.
    """
    held = inside.sum() + math.expm1(epsilon) * inside
    return float((held / (held + outside.sum() + math.expm1(epsilon) * outside)).max())


def belief_limit(before: float, epsilon: float) -> float:
    """Return the belief that no ε-LDP report can pass: one whose odds are e^ε times as high.

    >>> round(belief_limit(0.25, math.log(3)), 9)
    0.5
    """
    held = before * math.exp(epsilon)
    return held / (held + (1 - before))


def epsilon_for_belief(before: float, limit: float) -> float:
    """Return the ε at which `belief_limit` is `limit`. Below 0, the belief starts above it."""
    if before <= 0 or limit >= 1:
        return math.inf
    if before >= 1 or limit <= 0:
        return -math.inf
    return math.log(limit) - math.log1p(-limit) - math.log(before) + math.log1p(-before)

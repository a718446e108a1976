"""What to expect of a poll before it is run: its precision, and a simulated class."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from spr_core.inference.share import information, one_answer
from spr_core.model.response import report_chances
from spr_core.support.arrays import Floats, Indices


def margin_range(answers: int, epsilon: float, size: int) -> tuple[float, float]:
    """Return the smallest and the largest ± of an answer's share at 95 %, over all true shares.

    This is the normal limit, z/√(n·I(θ)). The exact intervals are a little wider.

    >>> [round(margin, 2) for margin in margin_range(2, math.log(3), 30)]
    [0.31, 0.36]
    """
    model = one_answer(answers, epsilon)
    # A report's variance is least when nobody gives the answer, and most when half report it.
    widest = min((0.5 - model.m0[1]) / (model.m1[1] - model.m0[1]), 1.0)
    low, high = (ndtri(0.975) / math.sqrt(size * information(model, x)) for x in (0, widest))
    return float(low), float(high)


def size_for_points(answers: int, epsilon: float, margin: float) -> int:
    """Return the number of people from which all of `margin_range` is within this margin.

    >>> size_for_points(2, math.log(3), 0.1)
    385
    """
    return math.ceil((margin_range(answers, epsilon, 1)[1] / margin) ** 2)


def simulate_tallies(
    weights: Floats, block_of: Sequence[int], epsilon: float, size: int, rng: np.random.Generator
) -> Indices:
    """Draw the tallies of so many people, whose true answers follow these weights."""
    chances = report_chances(np.array(block_of), epsilon, weights / weights.sum())
    return rng.multinomial(size, chances / chances.sum())

"""Randomized response: its two probabilities, rounded toward more privacy, and its matrix."""

import math
from decimal import Context, Decimal
from fractions import Fraction
from functools import lru_cache

import numpy as np

from spr_core.support.arrays import Flags, Floats, Indices, add_by


@lru_cache(maxsize=256)
def response_probabilities(epsilon: float, outputs: int) -> tuple[float, float]:
    """Return the chance of the true output and that of each other one.

    Their ratio is at most e^ε, both taken exactly and as a float division would give it.
    """
    if outputs == 1:
        return 1.0, 0.0
    lie = 1 / (math.expm1(epsilon) + outputs)
    digits = Context(prec=50)
    bound = max(Fraction(digits.next_minus(digits.exp(Decimal(epsilon)))), Fraction(1))
    truth = min(float(bound * Fraction(lie)), 1.0)
    while (
        Fraction(truth) > bound * Fraction(lie)
        or truth / lie > math.exp(epsilon)
        or max(math.log(truth / lie), log_ratio(truth, lie)) > epsilon
    ):
        truth = math.nextafter(truth, 0)
    return truth, lie


def response_matrix(block_of: Indices, outputs: int, truth: float, lie: float) -> Floats:
    """Return Q(report | answer), with `truth` at each answer's own block and `lie` elsewhere."""
    matrix = np.full((len(block_of), outputs), lie)
    matrix[np.arange(len(block_of)), block_of] = truth
    return matrix


def report_chances(block_of: Indices, epsilon: float, answers: Floats) -> Floats:
    """Return the distribution of a report, for people whose answers have these probabilities."""
    blocks = add_by(block_of, answers)
    truth, lie = response_probabilities(epsilon, len(blocks))
    return lie + (truth - lie) * blocks


def block_response(members: Flags, epsilon: float) -> Floats:
    """Return randomized response on blocks, each a column of `members`. An empty one is unused."""
    used = members.any(axis=0)
    chances = response_probabilities(epsilon, int(used.sum()))
    return response_matrix(members.argmax(axis=1), members.shape[1], *chances) * used


def chance_of_lying(epsilon: float, outputs: int) -> Fraction:
    """Return the exact chance of a report other than the true one, in the matrix's own odds."""
    truth, lie = map(Fraction, response_probabilities(epsilon, outputs))
    return (outputs - 1) * lie / (truth + (outputs - 1) * lie)


def log_ratio(high: float, low: float) -> float:
    """Return log(high/low) for high ≥ low > 0, precisely also when they are close."""
    step = (high - low) / low
    return math.log1p(step) if step < math.inf else math.log(high) - math.log(low)

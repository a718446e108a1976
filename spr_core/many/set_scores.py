"""What a report that favours one set of answers adds to each objective.

Such a report is e^ε times as likely for the answers in its set as for the others. `masses` has a
row for each hypothesis and a column for each set, and holds the probability of that set. A score
is for a report that the answers in its set send with probability 1, so it scales with that
probability.
"""

import math
from itertools import combinations

import numpy as np

from spr_core.support.arrays import Floats

# Below this, (1 + d)·log(1 + d) − d loses more digits than three terms of its series do.
_SERIES_BELOW = 1e-4


def pairs(hypotheses: int) -> list[tuple[int, int]]:
    """Return each pair of hypotheses, in the order that all results use."""
    return list(combinations(range(hypotheses), 2))


def root_gains(masses: Floats, epsilon: float) -> Floats:
    """Return the root of each report's probability, less that of an empty set's report."""
    floor, gain = math.exp(-epsilon), -math.expm1(-epsilon)
    return gain * masses / (np.sqrt(floor + gain * masses) + math.sqrt(floor))


def hellinger_scores(masses: Floats, epsilon: float) -> Floats:
    """Return each set's part of the squared Hellinger distance, with a row for each pair."""
    roots = root_gains(masses, epsilon)
    return np.array([(roots[i] - roots[j]) ** 2 / 2 for i, j in pairs(len(masses))])


def information_scores(masses: Floats, epsilon: float) -> Floats:
    """Return each set's part of the mutual information, in one row."""
    floor, gain = math.exp(-epsilon), -math.expm1(-epsilon)
    centre = masses.mean(axis=0)
    mean, total = floor + gain * centre, np.zeros(len(centre))
    for row in masses:
        step = np.maximum(gain * (row - centre) / mean, math.nextafter(-1, 0))
        series = step * step * (1 / 2 - step * (1 / 6 - step / 12))
        total += np.where(abs(step) < _SERIES_BELOW, series, (1 + step) * np.log1p(step) - step)
    return np.array([mean * total / len(masses)])


# An objective's value is the least of its rows' totals.
SCORES = {"worst-pair": hellinger_scores, "information": information_scores}


def totals(scores: Floats, weights: Floats, epsilon: float) -> Floats:
    """Add up scores over a mechanism whose sets, with these weights, cover each answer once."""
    truth = 1 / (-math.expm1(-epsilon) + math.exp(-epsilon) * float(weights.sum()))
    return truth * (scores @ weights)

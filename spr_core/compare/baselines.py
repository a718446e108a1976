"""What the optimum is compared with: two simple mechanisms, and no privacy at all."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from spr_core.model.alphabet import Alphabet, sort_symbols
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.arrays import Floats
from spr_core.support.checks import check_epsilons
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.labels import Weights


def binary_value(alphabet: Alphabet, epsilon: float, objective: Objective) -> float:
    """Measure randomized response on whether P0 ≥ P1 (Kairouz, Oh and Viswanath, 2016)."""
    expm1_eps = math.expm1(epsilon)
    return objective.divergence.of_partition(alphabet, expm1_eps, alphabet.split_at(1.0)).value


def randomized_response_value(alphabet: Alphabet, epsilon: float, objective: Objective) -> float:
    """Measure randomized response on all k symbols, with no merging."""
    return objective.divergence.measure(alphabet.masses.randomized(math.expm1(epsilon)))


BASELINES = {"binary": binary_value, "randomized-response": randomized_response_value}


def baseline_curve(
    p0: Weights, p1: Weights, epsilons: ArrayLike, mechanism: str, objective: str = "kl"
) -> Floats:
    """Return the value of the `binary` or the `randomized-response` mechanism at each ε."""
    if not isinstance(mechanism, str) or mechanism not in BASELINES:
        raise InputError(f"Unknown mechanism {quote(mechanism)}. Use {listing(list(BASELINES))}.")
    epsilons, goal = check_epsilons(epsilons), parse_objective(objective)
    alphabet = sort_symbols(p0, p1)
    return np.array([BASELINES[mechanism](alphabet, epsilon, goal) for epsilon in epsilons])


def no_privacy_value(p0: Weights, p1: Weights, objective: str = "kl") -> float:
    """Return the value that no mechanism can pass at any ε. It may be 0 or infinite."""
    return parse_objective(objective).divergence.ceiling(sort_symbols(p0, p1).masses)


def share_kept(value: float, ceiling: float) -> float | None:
    """Return value/ceiling, or None where a ceiling of 0 or infinity leaves it undefined."""
    return min(value / ceiling, 1.0) if 0 < ceiling < math.inf else None

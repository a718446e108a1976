"""The optimal mechanism for several hypotheses, its baseline, and a simulation of its test."""

from typing import Any

import numpy as np

from spr_core.many.column_generation import best_sets
from spr_core.many.named_distributions import (
    Distributions,
    check_distributions,
    doubt_distributions,
)
from spr_core.many.set_mechanism import ROUNDING, SetMechanism
from spr_core.many.set_scores import SCORES
from spr_core.support.arrays import Floats
from spr_core.support.checks import check_epsilon
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.progress import Progress, reporting

# The optimal sets no longer change below this ε, and their scores would underflow far below it.
_MIN_EPSILON = 1e-30
# With more reports, rounding in the log-likelihood would decide the simulated test.
MAX_SIMULATED_SIZE = 10**11


def solve_many(hypotheses: Any, epsilon: float, objective: str = "worst-pair") -> SetMechanism:
    """Find the ε-LDP mechanism that best keeps several hypotheses apart.

    This goes beyond the paper, whose theorem is for two. It solves a linear program over all sets
    of answers, and so takes at most 20 answers and 12 hypotheses.

    Args:
        hypotheses: A list of distributions, a dict of them by name, or a DataFrame with a column
            for each. Each holds counts or probabilities. Series and dicts are paired by label.
        epsilon: The privacy level, from 0 to 50.
        objective: `worst-pair` maximises the least squared Hellinger distance between the reports
            of two hypotheses. `information` maximises the mutual information, in nats, between a
            uniformly drawn hypothesis and the report.

    Returns:
        The optimal mechanism. Its `upper_bound` certifies its `value`.

    Raises:
        InputError: An argument is out of range or of the wrong form, or is past a limit.

    >>> many = solve_many({"a": [90, 5, 5], "b": [10, 60, 30], "c": [10, 30, 60]}, epsilon=2)
    >>> round(many.value, 6), round(many.upper_bound, 6), many.size(alpha=0.05)
    (0.026616, 0.026616, 137)
    """
    if not isinstance(objective, str) or objective not in SCORES:
        raise InputError(
            f"objective must be one of {listing(list(SCORES))}, not {quote(objective)}."
        )
    checked = check_distributions(hypotheses)
    doubt_distributions(hypotheses, checked)
    return design_many(checked, check_epsilon(epsilon), objective)


def design_many(hypotheses: Distributions, epsilon: float, objective: str) -> SetMechanism:
    """Do what `solve_many` does, for arguments that have been checked."""
    every = hypotheses.probabilities
    same = abs(every[:, None] - every).max(axis=2) <= ROUNDING
    distinct = every[~np.tril(same, -1).any(axis=1)]
    if epsilon == 0 or len(distinct) == 1:
        everything = np.ones((len(hypotheses.labels), 1), dtype=bool)
        return SetMechanism(epsilon, objective, hypotheses, everything, np.ones(1), 0.0)
    # Two equal hypotheses make the worst pair 0 for any mechanism. Then serve the other pairs.
    served = distinct if objective == "worst-pair" else every
    members, weights, bound = best_sets(served, max(epsilon, _MIN_EPSILON), objective)
    bound = bound if len(served) == len(every) else 0.0
    return SetMechanism(epsilon, objective, hypotheses, members, weights, bound)


def randomized_response(hypotheses: Distributions, epsilon: float, objective: str) -> SetMechanism:
    """Return randomized response on all answers, in which each set is one answer."""
    count = len(hypotheses.labels)
    return SetMechanism(epsilon, objective, hypotheses, np.eye(count, dtype=bool), np.ones(count))


def values_along_epsilon(
    hypotheses: Distributions, epsilons: Floats, objective: str, progress: Progress
) -> Floats:
    """Return the optimum at each ε in one row, and the value of randomized response in another."""
    designs = design_many, randomized_response
    steps = reporting(epsilons.tolist(), len(epsilons), progress)
    return np.array([[make(hypotheses, at, objective).value for make in designs] for at in steps]).T


def simulate_errors(hypotheses: Distributions, matrix: Floats, size: int, trials: int) -> Floats:
    """Return, for each hypothesis, the share of seeded studies in which it is not the likeliest."""
    reports = hypotheses.probabilities @ matrix
    logs, rng = np.log(reports / reports.mean(axis=0)), np.random.default_rng(0)
    errors = np.empty(len(reports))
    for truth, chances in enumerate(reports):
        likelihoods = rng.multinomial(size, chances / chances.sum(), trials) @ logs.T
        rivals = np.delete(likelihoods, truth, axis=1).max(axis=1)
        errors[truth] = np.mean(rivals >= likelihoods[:, truth])  # a tie counts as an error
    return errors

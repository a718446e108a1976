"""What a step of ε or ℓ buys, and what choosing one objective costs on the others."""

import math
from collections.abc import Sequence

import numpy as np

from spr_core.design.solver import optimum_at
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import Objective
from spr_core.support.arrays import Floats, Indices
from spr_core.support.bisection import least_enough
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, ignore, reporting


def least_epsilon(
    alphabet: Alphabet,
    objective: Objective,
    budget: int | None,
    value: float,
    progress: Progress = ignore,
) -> float | None:
    """Return the least ε, rounded up to 0.001, whose optimum reaches a value; None if none does."""
    steps = 0

    def enough(thousandths: int) -> bool:
        nonlocal steps
        steps += 1
        progress(steps / 17)
        return optimum_at(alphabet, thousandths / 1000, objective, budget).value >= value

    found = least_enough(enough, 2_000, 1_000 * LIMITS.epsilon)
    return None if found is None else found / 1000


def budget_curve(
    alphabet: Alphabet,
    epsilon: float,
    objective: Objective,
    points: int = 24,
    progress: Progress = ignore,
) -> tuple[Indices, Floats]:
    """Return budgets up to the one past which nothing is gained, and the optimum at each."""
    enough = len(optimum_at(alphabet, epsilon, objective).cuts) - 1
    budgets = np.arange(1, enough + 1)
    if enough > points:
        budgets = np.unique(np.geomspace(1, enough, points).round().astype(np.int64))
    found = (optimum_at(alphabet, epsilon, objective, budget).value for budget in budgets.tolist())
    return budgets, np.array(list(reporting(found, len(budgets), progress)))


def cross_scores(
    alphabet: Alphabet,
    epsilon: float,
    objectives: Sequence[Objective],
    budget: int | None,
    progress: Progress = ignore,
) -> tuple[list[int], Floats]:
    """Return each optimum's block count, and at [i, j] its share of the optimum of objective j."""
    designs = (optimum_at(alphabet, epsilon, objective, budget) for objective in objectives)
    partitions = [cuts for cuts, _ in reporting(designs, len(objectives), progress)]
    expm1_eps = math.expm1(epsilon)
    scores = np.array(
        [
            [o.divergence.of_partition(alphabet, expm1_eps, cuts).value for o in objectives]
            for cuts in partitions
        ]
    )
    best = scores.diagonal()
    shares = np.divide(scores, best, out=np.full_like(scores, np.nan), where=best > 0)
    return [len(cuts) - 1 for cuts in partitions], shares

"""The optimal mechanism at one privacy level, and its value at many."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from spr_core.design.mechanism import Mechanism
from spr_core.design.tolerance import least_favourable
from spr_core.model.alphabet import Alphabet
from spr_core.model.cells import Hypothesis, alphabet_of
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.objectives.divergences import Optimum
from spr_core.support import checks
from spr_core.support.arrays import Floats


def solve(
    p0: Hypothesis,
    p1: Hypothesis,
    epsilon: float,
    objective: str = "kl",
    max_outputs: int | None = None,
    tolerance: float = 0,
) -> Mechanism:
    """Find the ε-LDP mechanism that keeps two hypotheses furthest apart.

    Args:
        p0: The first hypothesis: a weight for each answer, or a SciPy distribution.
        p1: The second, of the same kind. Two pandas Series or two dicts are paired by label.
        epsilon: The privacy level, from 0 to 50.
        objective: What to maximise, such as `kl`, `tv` or `renyi:2`.
        max_outputs: The most outputs that the mechanism may have, or None for any number.
        tolerance: How far each true distribution may lie from p0 or p1, in total variation. The
            mechanism is then the one whose worst case is best.

    Returns:
        The optimal mechanism. With a tolerance, its `value`, `m0` and `m1` are the worst case's.
        For SciPy distributions it has `intervals`, and its value is that of fine cells: reached,
        and within about a relative 1e-6 of the optimum.

    Raises:
        InputError: An argument is out of range or of the wrong form.

    >>> best = solve([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], epsilon=2)
    >>> round(best.value, 6), [block.tolist() for block in best.blocks]
    (0.456257, [[0, 1], [2, 3, 4]])
    >>> solve({"no": 60, "maybe": 30, "yes": 10}, {"yes": 70, "no": 30}, 1).labelled_blocks
    [['yes'], ['no', 'maybe']]
    """
    epsilon, goal = checks.check_epsilon(epsilon), parse_objective(objective)
    budget = checks.check_max_outputs(max_outputs)
    return design(prepare(p0, p1, [goal], tolerance), epsilon, goal, budget)


def utility_curve(
    p0: Hypothesis,
    p1: Hypothesis,
    epsilons: ArrayLike,
    objective: str = "kl",
    max_outputs: int | None = None,
    tolerance: float = 0,
) -> Floats:
    """Return the optimum at each privacy level.

    Args:
        p0: The first hypothesis: a weight for each answer, or a SciPy distribution.
        p1: The second, of the same kind. Two pandas Series or two dicts are paired by label.
        epsilons: The privacy levels, in any order.
        objective: What to maximise, as in `solve`.
        max_outputs: The most outputs that a mechanism may have, or None for any number.
        tolerance: How far each true distribution may lie from p0 or p1, as in `solve`.

    Returns:
        The value of `solve` at each level.

    Raises:
        InputError: An argument is out of range or of the wrong form.

    >>> utility_curve([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], [0, 2, 5]).round(4).tolist()
    [0.0, 0.4563, 0.8947]
    """
    levels, goal = checks.check_epsilons(epsilons), parse_objective(objective)
    budget = checks.check_max_outputs(max_outputs)
    found = optima(prepare(p0, p1, [goal], tolerance), levels, goal, budget)
    return np.array([best.value for best in found])


def prepare(
    p0: Hypothesis, p1: Hypothesis, objectives: Iterable[Objective], tolerance: float
) -> Alphabet:
    """Check and sort two hypotheses, for searches under these objectives and this tolerance."""
    radius = checks.check_tolerance(tolerance)
    coarse = any(objective.divergence.is_quadratic for objective in objectives)
    return least_favourable(alphabet_of(p0, p1, coarse), radius)


def design(
    alphabet: Alphabet, epsilon: float, objective: Objective, budget: int | None = None
) -> Mechanism:
    """Do the work of `solve` on arguments that are already checked and sorted."""
    cuts, value = optimum_at(alphabet, epsilon, objective, budget)
    return Mechanism(value, epsilon, str(objective), alphabet, cuts, budget, alphabet.hypotheses)


def cut_once(alphabet: Alphabet, epsilon: float, objective: Objective, rank: int) -> Mechanism:
    """Return randomized response on the two sides of a cut, which has `rank` symbols below it."""
    cuts = np.unique([0, alphabet.starts.searchsorted(rank), alphabet.classes])
    value = objective.divergence.of_partition(alphabet, math.expm1(epsilon), cuts).value
    return Mechanism(value, epsilon, str(objective), alphabet, cuts)


def optimum_at(
    alphabet: Alphabet, epsilon: float, objective: Objective, budget: int | None = None
) -> Optimum:
    """Return the best cuts and their value at one ε."""
    return next(optima(alphabet, [epsilon], objective, budget))


def optima(
    alphabet: Alphabet, epsilons: Iterable[float], objective: Objective, budget: int | None = None
) -> Iterator[Optimum]:
    """Yield the optimum at each ε, starting each search from the one before."""
    max_blocks = alphabet.classes if budget is None else min(budget, alphabet.classes)
    start = alphabet.split_at(1.0)
    for epsilon in epsilons:
        if epsilon > 0 and max_blocks > 1:
            best = objective.divergence.maximise(alphabet, math.expm1(epsilon), max_blocks, start)
            if best.value > 0 and len(best.cuts) > 2:
                start = best.cuts
                yield best
                continue
        yield Optimum(alphabet.whole, 0.0)

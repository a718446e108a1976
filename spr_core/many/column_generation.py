"""Solve the linear program over all sets of answers, by adding the best sets a few at a time.

A set is a number whose bit x says whether it holds the answer x. docs/groups.md derives the
program and its certificate.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from spr_core.many.set_scores import SCORES, information_scores, pairs, root_gains, totals
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.progress import pulse

_SETS_PER_ROUND = 150  # with seven answers or fewer, the first round has every set
_MAX_ROUNDS = 200
_GAP = 1e-10  # the relative gap to the upper bound at which the search ends
_MAX_SHORTFALL = 1e-7  # of the value, past which a pair is taken to have been overlooked
_MIN_WEIGHT = 1e-11  # a smaller weight is HiGHS's rounding
_COVER_ROUNDING = 1e-13
_CHUNK = 2**15  # sets that are scored at once, so that they stay in the processor's cache


class Solution(NamedTuple):
    """Sets of answers (a column each), weights that cover each answer once, and an upper bound."""

    members: Flags
    weights: Floats
    upper_bound: float


def _sums_over_sets(values: Floats) -> Floats:
    sums = np.zeros(2 ** len(values))
    for bit, value in enumerate(values.tolist()):
        np.add(sums[: 2**bit], value, out=sums[2**bit : 2 ** (bit + 1)])
    return sums


def _members(sets: Indices, answers: int) -> Flags:
    return np.asarray((sets >> np.arange(answers)[:, None]) & 1, dtype=bool)


def _scorer(probabilities: Floats, epsilon: float, objective: str) -> Callable[[Floats], Floats]:
    """Return a function that scores every set, given a weight for each row of the objective."""
    if objective == "information":
        masses = np.empty((len(probabilities), 2 ** probabilities.shape[1]))
        for row, own in zip(masses, probabilities, strict=True):
            row[:] = _sums_over_sets(own)
        chunks = np.array_split(masses, -(-masses.shape[1] // _CHUNK), axis=1)
        scores = np.concatenate([information_scores(chunk, epsilon)[0] for chunk in chunks])
        return lambda _: scores
    roots = [root_gains(_sums_over_sets(row), epsilon) for row in probabilities]

    def score(pair_weights: Floats) -> Floats:
        scores, gap = np.zeros(len(roots[0])), np.empty(len(roots[0]))
        for (i, j), weight in zip(pairs(len(roots)), pair_weights.tolist(), strict=True):
            if weight:
                np.square(np.subtract(roots[i], roots[j], out=gap), out=gap)
                scores += np.multiply(gap, weight / 2, out=gap)
        return scores

    return score


def _restricted(members: Flags, scores: Floats, epsilon: float) -> tuple[Floats, Floats, Floats]:
    """Solve on these sets. Return their weights, each score row's dual, and each answer's dual."""
    from scipy.optimize import linprog  # noqa: PLC0415 (half a second that few callers need)

    (answers, count), rows = members.shape, len(scores)
    scales = scores.max(axis=1)
    unit = scales.min()
    # The variables are each set's probability for its own answers, how often they cover each
    # answer, and the value. Written this way, the constraints are well conditioned at any ε.
    covers = np.column_stack([members, -np.ones(answers), np.zeros(answers)])
    row_sum = np.r_[np.full(count, math.exp(-epsilon)), -math.expm1(-epsilon), 0]
    result = linprog(
        np.r_[np.zeros(count + 1), -1],
        A_ub=np.column_stack([-scores / scales[:, None], np.zeros(rows), unit / scales]),
        b_ub=np.zeros(rows),
        A_eq=np.vstack([covers, row_sum]),
        b_eq=np.r_[np.zeros(answers), 1],
        method="highs-ds",
        options={"dual_feasibility_tolerance": 1e-10, "primal_feasibility_tolerance": 1e-10},
    )
    if result.x is None:
        raise ArithmeticError(f"HiGHS did not solve the linear program: {result.message}")
    duals = np.maximum(-result.ineqlin.marginals, 0) / scales
    prices = -result.eqlin.marginals[:answers] * unit
    return result.x[:count] / result.x[count], duals / duals.sum(), prices


def _exact_cover(members: Flags, weights: Floats, reserve: float) -> tuple[Flags, Floats]:
    """Correct the solver's rounding, so that the weights cover each answer exactly once.

    The share `reserve` of each answer's cover goes to the set of that answer alone.
    """
    members, weights = members[:, weights > _MIN_WEIGHT], weights[weights > _MIN_WEIGHT]
    corrected = weights + np.linalg.lstsq(members.astype(float), 1 - members @ weights)[0]
    weights = corrected if (corrected > 0).all() else weights
    weights = weights * (1 - reserve) / (members @ weights).max()
    lacking = 1 - members @ weights
    short = lacking > _COVER_ROUNDING
    singles = np.eye(len(members), dtype=bool)[:, short]
    sets, places = np.unique(np.hstack([members, singles]), axis=1, return_inverse=True)
    merged = np.bincount(places.ravel(), np.r_[weights, lacking[short]])
    return sets[:, ::-1], np.asarray(merged[::-1], dtype=float)


def best_sets(probabilities: Floats, epsilon: float, objective: str) -> Solution:
    """Return the optimum for hypotheses that all differ, at an ε above 0."""
    answers = probabilities.shape[1]
    score_all = _scorer(probabilities, epsilon, objective)
    few = 2**answers <= _SETS_PER_ROUND
    sets = np.arange(1, 2**answers) if few else 2 ** np.arange(answers)
    upper_bound = math.inf
    for _ in range(_MAX_ROUNDS):
        pulse()
        members = _members(sets, answers)
        scores = SCORES[objective](probabilities @ members, epsilon)
        weights, duals, prices = _restricted(members, scores, epsilon)
        profits = (score_all(duals) - _sums_over_sets(prices))[1:]
        # No weights that cover each answer once can beat this. They sum to between 1 and k.
        best, cost = float(profits.max()), float(prices.sum())
        bounds = (totals(np.array([best + cost / w]), np.array([w]), epsilon) for w in (1, answers))
        upper_bound = min(upper_bound, float(max(bounds)))
        count = min(_SETS_PER_ROUND, len(profits))
        new = np.setdiff1d(1 + np.argpartition(-profits, count - 1)[:count], sets)
        new = new[profits[new - 1] > profits[sets - 1].max()]
        if not len(new) or totals(scores, weights, epsilon).min() >= upper_bound * (1 - _GAP):
            break
        sets = np.r_[sets, new]
    solution = Solution(*_exact_cover(members, weights, 0), upper_bound)
    # HiGHS overlooks a pair that is a billion times easier than the hardest. If the sets then fail
    # to separate that pair, a trace of randomized response does.
    found = _values(probabilities, epsilon, objective, solution.members, solution.weights)
    if (starved := found < upper_bound * (1 - _MAX_SHORTFALL)).any():
        singles = np.eye(answers, dtype=bool), np.ones(answers)
        needed = upper_bound / _values(probabilities, epsilon, objective, *singles)[starved].min()
        reserve = min(max(answers * needed, _MIN_WEIGHT), _MAX_SHORTFALL)
        solution = Solution(*_exact_cover(members, weights, reserve), upper_bound)
    return solution


def _values(
    probabilities: Floats, epsilon: float, objective: str, members: Flags, weights: Floats
) -> Floats:
    return totals(SCORES[objective](probabilities @ members, epsilon), weights, epsilon)

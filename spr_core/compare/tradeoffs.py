"""Trade-offs: the optimum against ε, the maximum outputs, the uncertainty and the objective."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.design.solver import optimum_at
from spr_core.design.tolerance import least_favourable, meeting_tolerance
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import Objective
from spr_core.support.arrays import Floats, Indices
from spr_core.support.bisection import smallest_sufficient
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, ignore, reporting

_TIE = 1 - 1e-12


def min_epsilon(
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

    found = smallest_sufficient(enough, 2_000, 1_000 * LIMITS.epsilon)
    return None if found is None else found / 1000


def budget_grid(max_outputs: int, points: int) -> Indices:
    """Return each ℓ from 1 to `max_outputs`, or about so many of them, evenly on a log scale."""
    if max_outputs <= points:
        return np.arange(1, max_outputs + 1)
    return np.unique(np.geomspace(1, max_outputs, points).round().astype(np.int64))


def budget_curve(
    alphabet: Alphabet,
    epsilon: float,
    objective: Objective,
    budgets: Indices,
    progress: Progress = ignore,
) -> Floats:
    """Return the optimum at each budget."""
    cuts, best = optimum_at(alphabet, epsilon, objective)
    found = (
        optimum_at(alphabet, epsilon, objective, budget).value if budget < len(cuts) - 1 else best
        for budget in budgets.tolist()
    )
    return np.array(list(reporting(found, len(budgets), progress)))


@dataclass(frozen=True, eq=False)
class CrossScores:
    """The different mechanisms that some objectives choose, each scored on all of them.

    Attributes:
        winners: For each mechanism, the places of the objectives that chose it.
        blocks: Its number of blocks.
        shares: At [i, j], mechanism i's share of the optimum of objective j; NaN if that is 0.
    """

    winners: list[list[int]]
    blocks: list[int]
    shares: Floats

    @property
    def best_for_all(self) -> int | None:
        """A mechanism that reaches every optimum, if one does."""
        return next((at for at, row in enumerate(self.shares) if not (row < 1).any()), None)


def cross_scores(
    alphabet: Alphabet,
    epsilon: float,
    objectives: Sequence[Objective],
    budget: int | None,
    progress: Progress = ignore,
) -> CrossScores:
    """Design for each objective, and score each design on every objective."""
    chosen: dict[bytes, tuple[Indices, list[int]]] = {}
    for at, objective in enumerate(reporting(objectives, len(objectives), progress)):
        cuts = optimum_at(alphabet, epsilon, objective, budget).cuts
        chosen.setdefault(cuts.tobytes(), (cuts, []))[1].append(at)
    partitions, winners = zip(*chosen.values(), strict=True)
    expm1_eps = math.expm1(epsilon)
    scores = np.array(
        [
            [o.divergence.of_partition(alphabet, expm1_eps, cuts).value for o in objectives]
            for cuts in partitions
        ]
    )
    best = scores.max(axis=0)
    shares = np.divide(scores, best, out=np.full_like(scores, np.nan), where=best > 0)
    shares[shares >= _TIE] = 1.0
    return CrossScores(list(winners), [len(cuts) - 1 for cuts in partitions], shares)


def first_disagreement(
    alphabet: Alphabet,
    epsilons: Sequence[float],
    objectives: Sequence[Objective],
    budget: int | None,
) -> float | None:
    """Return the first of these ε at which no objective's design is the best for all of them."""
    for epsilon in epsilons:
        if cross_scores(alphabet, epsilon, objectives, budget).best_for_all is None:
            return epsilon
    return None


@dataclass(frozen=True, eq=False)
class ToleranceCurve:
    """The design for each of several tolerances, scored in two ways.

    Attributes:
        tolerances: Rising from 0.
        guaranteed: Its value at the worst pair within the tolerance.
        if_exact: Its value at P0 and P1 themselves.
        meeting: The tolerance from which the two hypotheses may be one and the same.
    """

    tolerances: Floats
    guaranteed: Floats
    if_exact: Floats
    meeting: float


def tolerance_curve(
    nominal: Alphabet,
    epsilon: float,
    objective: Objective,
    budget: int | None,
    own: float,
    points: int,
    progress: Progress = ignore,
) -> ToleranceCurve:
    """Design at `own` and at about so many round tolerances, up to where the hypotheses meet."""
    meeting = meeting_tolerance(nominal)
    step = float(f"{meeting / points:.0e}") or 1.0
    grid = [float(f"{n * step:.12g}") for n in range(math.ceil(meeting / step))]
    tolerances = np.unique([*grid, meeting, min(own, meeting)])
    values = np.empty((2, len(tolerances)))
    for at, tolerance in enumerate(reporting(tolerances.tolist(), len(tolerances), progress)):
        worst = least_favourable(nominal, tolerance)
        cuts, values[0, at] = optimum_at(worst, epsilon, objective, budget)
        same = nominal.starts.searchsorted(worst.starts[cuts])
        values[1, at] = objective.divergence.of_partition(nominal, math.expm1(epsilon), same).value
    return ToleranceCurve(tolerances, values[0], values[1], meeting)

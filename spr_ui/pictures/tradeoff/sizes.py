"""The study that /test plans, at many ε, and the searches for an ε that suits a visitor."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from spr_core.compare.beliefs import epsilon_for_belief
from spr_core.design.sweep import epsilon_range_end
from spr_core.studies.least_size import least_size
from spr_core.studies.questions import OneSampleTest, ShareEstimation
from spr_core.support.arrays import Indices
from spr_core.support.bisection import first_true
from spr_core.support.errors import InputError, TimeLimitError
from spr_core.support.progress import Progress, reporting
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import MAX_LIGHT_COST
from spr_ui.pictures.study_plan import Plan
from spr_ui.pictures.tradeoff.observer import Observer

# Levels of ε are counted in hundredths here. Sizes with many outputs are slow, so they get fewer.
_SPARSE = 20, 50, 100, 200, 400, 1_000, 2_000, 5_000
_COARSE = tuple(sorted((*_SPARSE, 150, 300, 600)))
_FINE = tuple(sorted((*_COARSE, 10, 30, 40, 60, 80, 125, 175, 250, 350, 450, 500, 700, 800, 1_400)))
# Sizes rise and fall a little, since counts are whole. This many steps in a row end a scan.
_SCAN = 12


@dataclass(frozen=True, eq=False)
class Point:
    """The planned study at one ε.

    Attributes:
        epsilon: The level that was asked for.
        achieved: That of the mechanism, which is lower if a device runs it.
        edges: Those of its blocks.
        size: The people that it needs, if they can be counted.
    """

    epsilon: float
    achieved: float
    edges: Indices
    size: int | None

    def belief(self, observer: Observer) -> float:
        """Return the most that one of its reports can make an observer believe."""
        return observer.after(self.edges, self.achieved)

    def suffices(self, people: int) -> bool:
        """Say whether so many people are enough."""
        return self.size is not None and self.size <= people


@dataclass(frozen=True, eq=False)
class Sizes:
    """The planned study at each ε that has one, and the bound on any study, where it applies."""

    points: list[Point]
    bounds: dict[float, int]


def plan_at(plan: Plan, epsilon: float) -> Plan:
    """Return the same plan at another ε."""
    return replace(plan, results=plan.results.of(replace(plan.results.scenario, epsilon=epsilon)))


def point_at(plan: Plan, epsilon: float, sized: bool = True) -> Point | None:
    """Plan the study at an ε, or return None if that has none, as where a device cannot run it."""
    there = plan_at(plan, epsilon)
    try:
        best = there.mechanism
    except TimeLimitError:
        raise
    except InputError:
        return None
    return Point(epsilon, best.epsilon, best.edges, there.size_of(best) if sized else None)


def bound_at(plan: Plan, epsilon: float) -> int | None:
    """Return the size that no study gets below. Only the question `which` has one."""
    results, analysis = plan.results, plan.analysis
    if not isinstance(analysis, OneSampleTest):
        return None

    def compute(_: Progress) -> int | None:
        try:
            return least_size(results.alphabet, epsilon, analysis.alpha, analysis.power)
        except TimeLimitError:
            raise
        except InputError:
            return None

    cost = 2 * results.alphabet.classes
    return results.once(("bound", epsilon, analysis), compute, cost, "Bounding the size…")


def _levels(grid: Sequence[int], end: float) -> list[float]:
    top = min(end, LIMITS.epsilon)
    return [*(level / 100 for level in grid if level < 100 * top), float(top)]


def planned_levels(plan: Plan) -> list[float]:
    """Return the ε at which to draw the planned study."""
    is_slow = plan.cost * len(_FINE) > MAX_LIGHT_COST or isinstance(plan.analysis, ShareEstimation)
    return _levels(_COARSE if is_slow else _FINE, epsilon_range_end(plan.results.scenario.epsilon))


def unmerged_levels(plan: Plan) -> list[float]:
    """Return the ε at which to draw randomized response on all the answers."""
    is_slow = plan.results.alphabet.symbols > 12 or isinstance(plan.analysis, ShareEstimation)
    end = epsilon_range_end(plan.results.scenario.epsilon)
    return _levels(_SPARSE if is_slow else _COARSE, end)


def planned_sizes(plan: Plan, progress: Progress) -> Sizes:
    """Plan the study at each of its levels."""
    levels, points, bounds = planned_levels(plan), [], {}
    for epsilon in reporting(levels, len(levels), progress):
        if point := point_at(plan, epsilon):
            points.append(point)
        if bound := bound_at(plan, epsilon):
            bounds[epsilon] = bound
    return Sizes(points, bounds)


def unmerged_sizes(plan: Plan, progress: Progress) -> dict[float, int | None]:
    """Return what randomized response on all the answers needs at each of its levels."""
    levels = unmerged_levels(plan)
    return {x: plan.unmerged_size(x) for x in reporting(levels, len(levels), progress)}


def _ladder(plan: Plan) -> list[int]:
    """Return the levels that a search tries first: those of the chart, and then the limit."""
    drawn = [round(100 * epsilon) for epsilon in planned_levels(plan)]
    return sorted({*drawn, *(round(100 * x) for x in _levels(_SPARSE, LIMITS.epsilon))})


def _pointer(plan: Plan, sized: bool, progress: Progress) -> Callable[[int], Point | None]:
    """Return `point_at` for levels in hundredths, with a guess at the search's progress."""
    tried: set[int] = set()

    def at(level: int) -> Point | None:
        tried.add(level)
        progress(len(tried) / (len(tried) + 10))
        return point_at(plan, level / 100, sized)

    return at


def least_epsilon(plan: Plan, people: int, progress: Progress) -> Point | None:
    """Return the study at the least ε, in hundredths, that so many people are enough for."""
    at = _pointer(plan, True, progress)

    def suffices(level: int) -> bool:
        return (point := at(level)) is not None and point.suffices(people)

    steps = next((pair for pair in pairwise([0, *_ladder(plan)]) if suffices(pair[1])), None)
    if steps is None:
        return None
    best = level = first_true(suffices, steps[1], steps[0] + 1)
    while level > max(best - _SCAN, 1):
        level -= 1
        point = at(level)
        if not (point and point.suffices(round(1.1 * people) + 2)):
            break
        best = level if point.suffices(people) else best
    return at(best)


def greatest_epsilon(
    plan: Plan, observer: Observer, limit: float, progress: Progress
) -> Point | None:
    """Return the study at the last ε, in hundredths, before the belief first passes a limit."""
    at, top = _pointer(plan, False, progress), 100 * LIMITS.epsilon

    def passes(level: int) -> bool:
        return (point := at(level)) is not None and is_above(point.belief(observer), limit)

    def if_blocks_stay(low: int, high: int) -> int:
        """Return the level at which the blocks of `low` would pass it, or else `high`."""
        if (start := at(low)) is None:
            return high
        return first_true(
            lambda level: is_above(observer.after(start.edges, level / 100), limit), high, low + 1
        )

    # Up to here no mechanism passes it.
    safe = math.floor(min(max(100 * epsilon_for_belief(observer.before, limit), 0), top))
    for low, high in pairwise([safe, *(level for level in _ladder(plan) if level > safe)]):
        # The belief can fall again where the blocks change, so the next level alone may miss it.
        if passed := next(filter(passes, (if_blocks_stay(low, high), high)), 0):
            return point_at(plan, (first_true(passes, passed, low + 1) - 1) / 100)
    return point_at(plan, top / 100)


def is_above(belief: float, limit: float) -> bool:
    """Say whether a belief passes a limit by more than rounding."""
    return belief > limit * (1 + 1e-12)

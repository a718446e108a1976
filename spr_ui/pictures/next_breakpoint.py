"""A scenario's breakpoints, which no picture waits for, and the sentence on the next one."""

import numpy as np

from spr_core.compare.partitions import moved_symbols
from spr_core.design.breakpoints import GRID_STEP, Ranges, find_ranges, has_breakpoints, range_steps
from spr_core.design.sweep import epsilon_range_end
from spr_core.support.arrays import Indices
from spr_core.support.errors import counted
from spr_core.support.progress import Steps
from spr_core.support.thresholds import bound_text
from spr_ui.charts.curve import MAX_MARKS
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import MAX_LIGHT_COST, Results
from spr_ui.pictures.wording import some_answers
from spr_ui.text import exact


def _key(results: Results, end: int) -> tuple[object, ...]:
    return "ranges", results.scenario.objective, results.scenario.budget, end


def ranges_cost(results: Results) -> float:
    """Estimate the work of the search: a solve for each step, and about one for each answer."""
    symbols = len(results.pair.labels)
    searches = epsilon_range_end(results.scenario.epsilon) / GRID_STEP + symbols
    return results.scenario.objective.divergence.cost(symbols) * searches


def known_ranges(results: Results) -> Ranges | None:
    """Return the ranges between breakpoints, if they have been computed."""
    ends = LIMITS.epsilon, epsilon_range_end(results.scenario.epsilon)
    found = (results.known(_key(results, end)) for end in ends)
    return next(filter(None, found), None)


def breakpoints_are_due(results: Results) -> bool:
    """Say whether the ranges are unknown, and light enough to compute without being asked."""
    is_missing = has_breakpoints(results.scenario.objective) and known_ranges(results) is None
    return is_missing and ranges_cost(results) <= MAX_LIGHT_COST


def _reach(results: Results) -> tuple[int, float]:
    """Return the end of the slider, and how much of it a typed f stays convex and finite for."""
    end = epsilon_range_end(results.scenario.epsilon)
    return end, min(end, float(results.curve(results.scenario.budget).epsilons[-1]))


def ranges_steps(results: Results) -> Steps[None]:
    """Do the work of `compute_ranges` a step at a time."""
    scenario, (end, up_to) = results.scenario, _reach(results)
    found = yield from range_steps(results.alphabet, scenario.objective, scenario.budget, up_to)
    results.keep(_key(results, end), found)


def compute_ranges(results: Results) -> Ranges:
    """Return the ranges, as far as a typed f stays convex and finite."""
    scenario, alphabet, (end, up_to) = results.scenario, results.alphabet, _reach(results)
    return results.once(
        _key(results, end),
        lambda progress: find_ranges(
            alphabet, scenario.objective, scenario.budget, up_to, progress
        ),
        ranges_cost(results),
        "Finding where the blocks change…",
    )


def slider_marks(results: Results) -> list[float]:
    """Return the breakpoints to mark on the slider for ε, unless they would run together."""
    ranges = known_ranges(results)
    return ranges.breakpoints.tolist() if ranges and len(ranges.edges) <= MAX_MARKS else []


def describe_change(results: Results, before: Indices, after: Indices) -> str:
    """Say which answers move between two partitions, each given by its edges."""
    old, new = (np.repeat(np.arange(len(e) - 1), np.diff(e)) for e in (before, after))
    ranks, blocks = moved_symbols(old, new), len(after) - 1
    answers = some_answers(results.pair, results.alphabet.order[ranks])
    s = "s" if len(ranks) == 1 else ""
    if len(before) == len(after):
        return f"{answers} move{s} to {'the other' if blocks == 2 else 'another'} block"
    if blocks == len(before) and np.array_equal(ranks, np.flatnonzero(new == new[ranks[0]])):
        return f"{answers} form{s} a new block, making {blocks:,} blocks"
    return f"{answers} change{s} block, making {counted(blocks, 'block')}"


def next_change(results: Results) -> str:
    """Say at which higher ε the blocks next change, and how. It is empty if that is not known."""
    ranges, epsilon = known_ranges(results), results.scenario.epsilon
    if ranges is None:
        pending = "Finding the ε at which the blocks next change…"
        return pending if breakpoints_are_due(results) else ""
    if epsilon == 0 or epsilon >= ranges.bounds[-1]:
        return ""
    # At a breakpoint itself two partitions tie, and the solver may give either of them.
    edges, later = results.best.edges, range(ranges.index(epsilon) + 1, len(ranges.edges))
    at = next((at for at in later if not np.array_equal(ranges.edges[at], edges)), None)
    if at is None:
        return f"These blocks stay the same up to ε = {exact(ranges.bounds[-1])}."
    change = describe_change(results, edges, ranges.edges[at])
    return f"When ε reaches {bound_text(ranges.bounds, at)}, {change}."

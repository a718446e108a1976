"""What the optimum is compared with: well-known mechanisms, and no privacy at all."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from spr_core.compare.frequency_oracles import MAX_EXACT, NAMES, is_sampled, set_curves
from spr_core.design.solver import optima
from spr_core.model.alphabet import Alphabet, sort_symbols
from spr_core.model.cells import Cells, Hypothesis, alphabet_of, cut_into_cells
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.arrays import Floats
from spr_core.support.checks import check_epsilons, is_distribution
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.labels import warn
from spr_core.support.progress import Progress, ignore, reporting

_FAR_TAIL, _SETTLED = 1e-9, 1e-5
_LEVELS_AT_ONCE = 256  # each holds its whole sample of sets


def binary_value(alphabet: Alphabet, epsilon: float, objective: Objective) -> float:
    """Measure randomized response on whether P0 ≥ P1 (Kairouz, Oh and Viswanath, 2016)."""
    expm1_eps = math.expm1(epsilon)
    return objective.divergence.of_partition(alphabet, expm1_eps, alphabet.split_at(1.0)).value


def randomized_response_value(alphabet: Alphabet, epsilon: float, objective: Objective) -> float:
    """Measure randomized response on all k symbols, with no merging."""
    return objective.divergence.measure(alphabet.masses.randomized(math.expm1(epsilon)))


BASELINES = {"binary": binary_value, "randomized-response": randomized_response_value}


def baseline_values(
    alphabet: Alphabet, epsilons: Floats, objective: Objective, progress: Progress = ignore
) -> dict[str, Floats]:
    """Return both baselines at each ε, under the names that charts give them."""
    steps = reporting(epsilons.tolist(), len(epsilons), progress)
    rows = np.array(
        [[value(alphabet, x, objective) for value in BASELINES.values()] for x in steps]
    )
    return dict(zip(("binary", "k-ary RR"), rows.T, strict=True))


def baseline_curve(
    p0: Hypothesis, p1: Hypothesis, epsilons: ArrayLike, mechanism: str, objective: str = "kl"
) -> Floats:
    """Return the value of a well-known mechanism at each ε.

    Args:
        p0: The first hypothesis: a weight for each answer, or a SciPy distribution.
        p1: The second, of the same kind. Two pandas Series or two dicts are paired by label.
        epsilons: The privacy levels, each from 0 to 50.
        mechanism: `binary` is randomized response on whether P0 ≥ P1. `randomized-response` is
            randomized response on the answer itself. `symmetric-unary`, `optimised-unary` and
            `subset-selection` report a set of answers. Past 13 answers their values are estimated
            by sampling, with a warning. For a distribution with endlessly many values, all but
            `binary` are measured on the cells, with a warning.
        objective: What to measure, as in `solve`.

    Returns:
        The value at each level.

    Raises:
        InputError: An argument is out of range or of the wrong form. A mechanism that reports a
            set takes at most 40,000 answers, and for an r-norm at most 13.

    >>> baseline_curve([3, 1], [1, 3], [0, math.log(3)], "binary", "tv").round(6).tolist()
    [0.0, 0.25]
    """
    if not isinstance(mechanism, str) or mechanism not in (*BASELINES, *NAMES):
        known = listing([*BASELINES, *NAMES])
        raise InputError(f"Unknown mechanism {quote(mechanism)}. Use {known}.")
    levels, goal = check_epsilons(epsilons), parse_objective(objective)
    alphabet = alphabet_of(p0, p1)
    if mechanism != "binary" and alphabet.hypotheses and not cut_into_cells(p0, p1).are_exact:
        subject, trend = "Randomized response", "Its value falls to 0 as cells are added."
        if mechanism in NAMES:
            subject, trend = quote(mechanism), "Its value depends on those cells."
        warn(
            f"{subject} needs a finite list of answers, so it was measured on the "
            f"{alphabet.symbols:,} cells that solve uses. {trend}"
        )
    if mechanism in NAMES:
        return _set_curve(alphabet, np.array(levels), mechanism, goal)
    return np.array([BASELINES[mechanism](alphabet, epsilon, goal) for epsilon in levels])


def _set_curve(alphabet: Alphabet, epsilons: Floats, name: str, objective: Objective) -> Floats:
    """Score a mechanism that reports a set, and warn if that took sampling."""
    divergence, (values, errors) = objective.divergence, np.zeros((2, len(epsilons)))
    sampled = any(is_sampled(name, alphabet.symbols, epsilon) for epsilon in epsilons.tolist())
    for start in range(0, len(epsilons), _LEVELS_AT_ONCE):
        part = slice(start, start + _LEVELS_AT_ONCE)
        optimum = np.full(len(epsilons[part]), math.inf)
        if sampled and not (divergence.is_quadratic and alphabet.classes > 2_000):
            optimum[:] = [best.value for best in optima(alphabet, epsilons[part], objective)]
        found = set_curves(alphabet, epsilons[part], divergence, optimum)[name]
        values[part], errors[part] = found.values, found.errors
    if sampled:
        worst = (errors[values > 0] / values[values > 0]).max(initial=0)
        warn(
            f"With more than {MAX_EXACT} answers, the value of {quote(name)} is estimated by "
            f"sampling, with a fixed seed. Its standard error is at most {100 * worst:.2g} % of "
            "each value, and can itself be too low where a rare answer tells much."
        )
    return np.asarray(values)


def no_privacy_value(p0: Hypothesis, p1: Hypothesis, objective: str = "kl") -> float:
    """Return the value that no mechanism can pass at any ε.

    Args:
        p0: The first hypothesis: a weight for each answer, or a SciPy distribution.
        p1: The second, of the same kind. Two pandas Series or two dicts are paired by label.
        objective: What to measure, as in `solve`.

    Returns:
        The objective on the answers themselves, which may be 0 or infinite. For `lr:r` it is
        2^(1/r) times the total variation, since merging answers can raise a norm. For a typed f it
        can be unknown, and is then NaN, with a warning. For SciPy distributions it is a sum over
        cells, and so a lower bound: good to about five digits, or else given with a warning.

    Raises:
        InputError: An argument is out of range or of the wrong form.

    >>> round(no_privacy_value([0.5, 0.3, 0.2], [0.2, 0.8, 0], "f:-t^0.95"), 4)
    0.2073
    """
    goal = parse_objective(objective)
    if is_distribution(p0) or is_distribution(p1):
        value = _sum_over_cells(cut_into_cells(p0, p1), goal)
    else:
        value = goal.divergence.ceiling(alphabet_of(p0, p1).masses)
    if math.isnan(value):
        warn(
            "The value without privacy is unknown: f is not finite and convex at every ratio of "
            "these answers, or its limit at an impossible answer could not be found."
        )
    return value


def _sum_over_cells(cells: Cells, objective: Objective) -> float:
    """Return the cells' value without privacy, and warn if it leans on what they cannot resolve."""

    def ceiling(masses: Floats) -> float:
        return objective.divergence.ceiling(sort_symbols(*masses).masses)

    # The sum again with less detail: each far tail as one cell, and no mass near underflow.
    blunt = np.where(cells.masses > 0, np.maximum(cells.masses, 1e-250), 0)
    if not cells.are_exact:
        below, above = blunt.cumsum(axis=1), blunt[:, ::-1].cumsum(axis=1)[:, ::-1]
        inner = np.flatnonzero(np.minimum(below, above).max(axis=0) > _FAR_TAIL)
        starts = np.unique([0, *inner, min(inner[-1] + 1, blunt.shape[1] - 1)])
        blunt = np.add.reduceat(blunt, starts, axis=1)
    value = ceiling(cells.masses)
    overflowed = value == math.inf and cells.masses.all()
    if overflowed or value > ceiling(blunt) * (1 + _SETTLED) + 1e-20:
        warn(
            "The value without privacy depends on the far tails of these distributions, which the "
            "cells do not resolve. The result is only a lower bound, and the true value may be "
            "much larger, or infinite."
        )
    return value


def share_kept(value: float, ceiling: float) -> float | None:
    """Return value/ceiling, or None where a ceiling of 0 or infinity leaves it undefined."""
    return min(value / ceiling, 1.0) if 0 < ceiling < math.inf else None

"""Wald's test, which looks after every report and may stop early."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import kolmogorov

from spr_core.inference.outcomes import log_choose
from spr_core.inference.power import check_rates
from spr_core.inference.reports import ReportModel
from spr_core.support.arrays import Floats, Indices, frozen
from spr_core.support.labels import Weights, warn

_PLAINLY_ORDERED = 1e-4
NOT_RANDOM = (
    "The order of these reports is plainly not random: they are sorted, grouped or take turns. "
    "Stopping early would give whichever verdict comes first. Use the order of arrival, or test "
    "them all at once."
)


@dataclass(frozen=True, eq=False)
class SequentialDecision:
    """Where Wald's test stopped.

    Attributes:
        stopped_at: The number of reports that were used; all of them if it did not stop.
        favours: 0 for M0, 1 for M1, or None if more reports are needed.
        in_random_order: False if the order is plainly not random, which voids the result.
        bounds: The log-ratios at which it stops for M0 and for M1.
        evidence: The sum of log(M1/M0) after each report that was used.

    >>> decide_in_sequence([0.8, 0.2], [0.3, 0.7], [1, 0])
    SequentialDecision(stopped_at=2, favours=None, in_random_order=True)
    """

    stopped_at: int
    favours: int | None
    in_random_order: bool
    bounds: tuple[float, float] = field(repr=False)
    evidence: Floats = field(repr=False)


def decide_in_sequence(
    m0: Weights, m1: Weights, reports: Iterable[Hashable], alpha: float = 0.05, power: float = 0.8
) -> SequentialDecision:
    """Multiply the likelihood ratios M1/M0 as reports arrive, and stop once they are decisive.

    It stops for m1 at 1/alpha or more, and for m0 at 1 − power or less. Both error rates hold
    however often one looks, provided that the order of the reports is unrelated to their values.
    An order that is plainly not random gives a warning.

    Args:
        m0: The distribution of a report under the null hypothesis.
        m1: The same under the alternative.
        reports: Each person's report in order of arrival: a label of m0, or an index from 0.
        alpha: The most chance of stopping for m1 when m0 is true.
        power: One minus the most chance of stopping for m0 when m1 is true.

    Returns:
        A `SequentialDecision`, with `stopped_at` and `favours`.

    Raises:
        InputError: m0 equals m1, a rate is out of range, or a report is not an output.

    >>> found = decide_in_sequence([0.8, 0.2], [0.3, 0.7], [1, 0, 1, 1, 1, 0, 1])
    >>> found.stopped_at, found.favours
    (5, 1)
    """
    rates, model = check_rates(alpha, power), ReportModel(m0, m1)
    found = sequential_decision(model, model.check_reports(reports), *rates)
    if not found.in_random_order:
        warn(NOT_RANDOM)
    return found


def stopping_bounds(alpha: float, power: float) -> tuple[float, float]:
    """Return the two log-ratios, each moved in by rounding so that reaching one counts."""
    return float(np.log1p(-power)) + 1e-12, float(-np.log(alpha)) - 1e-12


def sequential_decision(
    model: ReportModel, reports: Indices, alpha: float, power: float
) -> SequentialDecision:
    """Do the work of `decide_in_sequence` on checked outputs."""
    (low, high), classes = stopping_bounds(alpha, power), model.class_of[reports]
    evidence = model.ratios.clip(-1e3, 1e3)[classes].cumsum()
    outside = np.flatnonzero((evidence <= low) | (evidence >= high))
    used = int(outside[0]) + 1 if len(outside) else len(reports)
    favours = int(evidence[used - 1] >= high) if len(outside) else None
    shuffled = order_p_value(classes) >= _PLAINLY_ORDERED
    return SequentialDecision(used, favours, shuffled, (low, high), frozen(evidence[:used].copy()))


def order_p_value(classes: Indices) -> float:
    """Test the order of the reports, split into two kinds, for runs and for drift."""
    size, below = len(classes), np.bincount(classes).cumsum()
    cut = int(np.abs(2 * below - size).argmin())
    lows, highs, is_low = int(below[cut]), size - int(below[cut]), classes <= cut
    if not lows or not highs:
        return 1.0
    # Wald and Wolfowitz: r runs cut one kind into r // 2 pieces, and the other into the rest.
    runs = np.arange(2, 2 * min(lows, highs) + 2)
    chances = sum(
        np.exp(
            log_choose(one - 1, runs // 2 - 1)
            + log_choose(other - 1, (runs - 1) // 2)
            - log_choose(size, lows)
        )
        for one, other in ((lows, highs), (highs, lows))
    ) + np.zeros(len(runs))
    seen = 1 + int((is_low[1:] != is_low[:-1]).sum())
    by_runs = 2 * min(chances[runs <= seen].sum(), chances[runs >= seen].sum())
    drift = np.abs(is_low.cumsum() / lows - (~is_low).cumsum() / highs).max()
    return min(2 * float(min(by_runs, kolmogorov(drift * (lows * highs / size) ** 0.5))), 1.0)

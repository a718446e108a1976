"""Which of two known distributions the reports come from, with a p-value."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from spr_core.inference.binomial import binomial_tail, is_significant
from spr_core.inference.fit import POOR_FIT, fit_p_value
from spr_core.inference.outcomes import affordable_draws, draw_sums, list_tables, weighted_tail
from spr_core.inference.power import check_rate
from spr_core.inference.reports import ReportModel, tie_width
from spr_core.support.arrays import Floats, Indices
from spr_core.support.bisection import first_true
from spr_core.support.labels import Weights

_MAX_TERMS = 250_000
_STEPS = 2**44  # of the search for a tilt


@dataclass(frozen=True)
class Decision:
    """What reports say of two known distributions.

    Attributes:
        p_value: The chance under M0 of a likelihood ratio at least as large.
        p_error: The standard error of the p-value; 0 if it is exact.
        fit_p_value: The larger of the goodness-of-fit p-values of M0 and of M1.
        log_ratio: log(M1/M0) summed over the reports. Positive values favour M1.
        size: The number of reports.
        fit_level: The `fit_p_value` below which the verdict is `neither`. A study that is planned
            for a power above 99 % lowers it.

    >>> found = decide([0.5, 0.5], [0.2, 0.8], [6, 4])
    >>> found.size, round(found.fit_p_value, 3), found.verdict()
    (10, 0.754, 'keep')
    """

    p_value: float
    p_error: float
    fit_p_value: float
    log_ratio: float
    size: int
    fit_level: float = field(default=POOR_FIT, repr=False)

    def verdict(self, alpha: float = 0.05) -> Literal["reject", "keep", "neither"]:
        """Return `neither` if the reports fit neither hypothesis, and else what to do with M0."""
        level = check_rate(alpha, "alpha")
        if self.fit_p_value < self.fit_level:
            return "neither"
        return "reject" if is_significant(self.p_value, level) else "keep"


def decide(m0: Weights, m1: Weights, counts: Weights) -> Decision:
    """Test whether reports follow m0, against the alternative that they follow m1.

    The test rejects m0 when the p-value is at most α. Both distributions are taken as exact: if
    they come from a pilot study, use `compare_groups`.

    Args:
        m0: The distribution of a report under the null hypothesis.
        m1: The same under the alternative.
        counts: The number of reports of each output. A dict or a `value_counts()` is matched by
            label: those of m0 and m1 if they have any, and otherwise 0, 1, 2 and so on.

    Returns:
        A `Decision`, with `p_value`, `fit_p_value` and `verdict(alpha)`.

    Raises:
        InputError: m0 equals m1, or the counts are negative, fractional, all zero or of the wrong
            length.

    >>> found = decide([0.5, 0.5], [0.2, 0.8], [1, 9])
    >>> round(found.p_value, 5), found.verdict(alpha=0.05)
    (0.01074, 'reject')
    >>> decide([0.5, 0.5], [0.2, 0.8], [95, 5]).verdict()
    'neither'
    """
    model = ReportModel(m0, m1)
    return decision(model, model.check_counts(counts), POOR_FIT)


def decision(model: ReportModel, counts: Indices, fit_level: float) -> Decision:
    """Do the work of `decide` on checked counts."""
    classes = model.by_class(counts)
    nearest = [each.likeliest(counts) for each in model.uncertainty] or model.outputs[:2]
    fit = max(fit_p_value(counts, chances) for chances in nearest)
    total, size = float(log_ratio(model, classes)), int(counts.sum())
    return Decision(*p_value(model, total, size), fit, total, size, fit_level)


def log_ratio(model: ReportModel, classes: Indices) -> Floats:
    """Sum log(M1/M0) over the counts of each class. What M0 never gives outweighs all else."""
    finite = np.isfinite(model.ratios)
    total = classes[..., finite] @ model.ratios[finite]
    for end in (0, -1):
        if not finite[end]:
            total = np.where(classes[..., end] > 0, model.ratios[end], total)
    return total


def p_value(model: ReportModel, total: float, size: int) -> tuple[float, float]:
    """Return the chance under M0 of at least this log-ratio, and its standard error."""
    if math.isinf(total):
        return float(total < 0), 0.0
    finite = np.isfinite(model.ratios)
    ratios, possible = model.ratios[finite], 1 - float(model.m0[~finite].sum())
    m0, limit = model.m0[finite] / model.m0[finite].sum(), total - tie_width(ratios, size)
    if len(ratios) == 2:
        # The count itself is whole, so it needs no allowance for rounding.
        count = round((total - size * ratios[0]) / (ratios[1] - ratios[0]))
        tail, error = float(binomial_tail(count, size, m0[1], m0[0])), 0.0
    elif limit <= size * ratios[0]:
        tail, error = 1.0, 0.0
    else:
        tail, error = _tail(m0, ratios, size, limit)
    return tail * possible**size, error * possible**size


def _tail(m0: Floats, ratios: Floats, size: int, limit: float) -> tuple[float, float]:
    """Work under M0 tilted toward the observed sum, which keeps even a tiny p-value precise."""

    def tilted(step: int) -> tuple[float, Floats]:
        tilt = math.sinh(30 * step / _STEPS) / (ratios[-1] - ratios[0])
        weights = m0 * np.exp(tilt * (ratios - ratios[-1]))
        return tilt, weights

    def reaches(step: int) -> bool:
        weights = tilted(step)[1]
        return bool(size * (weights @ ratios) >= limit * weights.sum())

    tilt, weights = tilted(first_true(reaches, _STEPS))
    chances = weights / weights.sum()
    exact = _enumerate(m0, chances, ratios, size, limit)
    if exact is not None:
        return exact, 0.0
    draws = affordable_draws(min(len(m0), size))
    sums = draw_sums(chances, ratios, size, draws, np.random.default_rng(0))
    logs = size * math.log(weights.sum()) - tilt * (sums - size * ratios[-1])
    return weighted_tail(np.where(sums >= limit, np.exp(np.minimum(logs, 0)), 0))


def _enumerate(m0: Floats, tilted: Floats, ratios: Floats, size: int, limit: float) -> float | None:
    """List the counts of all classes but the two commonest, which then make a binomial sum."""
    order = tilted.argsort(kind="stable")
    others, (low, high) = order[:-2], np.sort(order[-2:])
    merged = [np.append(side[others], side[low] + side[high]) for side in (tilted, m0)]
    listed = list_tables(size, merged[:1], 1e-18, _MAX_TERMS)
    if listed is None:
        return None
    tables, logs = listed
    with np.errstate(divide="ignore"):
        back = np.where(merged[0] > 0, np.log(merged[1]) - np.log(merged[0]), 0)
    left, both = tables[:, -1], merged[1][-1]
    short = limit - tables[:, :-1] @ ratios[others] - left * ratios[low]
    needed = np.ceil(short / max(ratios[high] - ratios[low], 1e-200))
    tails = binomial_tail(needed.clip(0, size + 1), left, m0[high] / both, m0[low] / both)
    return min(float(np.exp(logs[0] + tables @ back) @ tails), 1.0)

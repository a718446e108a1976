"""What share of a population follows P1: the estimate, its interval, and the size for a margin."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import betainccinv, betaincinv, ndtri

from spr_core.inference.fit import fit_level, fit_p_value
from spr_core.inference.power import check_rate, check_reachable
from spr_core.inference.report_keys import is_labelled
from spr_core.inference.reports import MAX_REPORTS, ReportModel, check_counts
from spr_core.inference.share_interval import (
    COARSE,
    FINE,
    ShareIntervals,
    likeliest_share,
    limit_interval,
)
from spr_core.model.response import response_probabilities
from spr_core.support.arrays import Floats, Indices, add_by
from spr_core.support.bisection import smallest_sufficient
from spr_core.support.checks import as_floats, check_epsilon
from spr_core.support.errors import InputError
from spr_core.support.labels import Weights


@dataclass(frozen=True, repr=False)
class ShareEstimate:
    """The share θ of a population (1 − θ)·P0 + θ·P1.

    Attributes:
        share: The most likely θ from 0 to 1.
        standard_error: One over the root of the reports' Fisher information there.
        interval: The confidence interval, clipped to [0, 1].
        confidence: The least chance that such an interval holds θ.
        exact: Whether the interval comes from an exact test. If not, it comes from a simulated
            test, or from the χ² limit where every output expects 100 reports.
        fits: False if no θ from 0 to 1 explains the reports. The other figures then mean nothing.
        raw_share: The share of the reports that are likelier under P1, with no correction.
        size: The number of reports.

    >>> estimate_share([0.25, 0.75], [0.75, 0.25], [5, 95])
    ShareEstimate(the reports do not fit the design, raw_share=0.05)
    """

    share: float
    standard_error: float
    interval: tuple[float, float]
    confidence: float
    exact: bool
    fits: bool
    raw_share: float
    size: int

    def __repr__(self) -> str:
        if not self.fits:
            return (
                f"ShareEstimate(the reports do not fit the design, raw_share={self.raw_share:.4g})"
            )
        return (
            f"ShareEstimate(share={self.share:.4g}, standard_error={self.standard_error:.4g}, "
            f"interval=({self.interval[0]:.4g}, {self.interval[1]:.4g}))"
        )


def estimate_share(
    m0: Weights, m1: Weights, counts: Weights, confidence: float = 0.95
) -> ShareEstimate:
    """Estimate the share θ of people whose reports follow m1, when the rest follow m0.

    For a yes or no question, m1 is the distribution of the report of someone whose answer is yes.

    Args:
        m0: The distribution of a report when θ = 0.
        m1: The same when θ = 1.
        counts: The number of reports of each output, as for `decide`.
        confidence: The level of the interval. With two outputs it is Clopper and Pearson's. With
            more, it holds each share that the exact likelihood-ratio test does not reject.

    Returns:
        A `ShareEstimate`, with `share`, `standard_error` and `interval`. Check its `fits`.

    Raises:
        InputError: m0 equals m1, the confidence is not between 0 and 1, or the counts are
            negative, fractional, all zero or of the wrong length.

    >>> estimate_share([1 / 6, 5 / 6], [5 / 6, 1 / 6], [831, 1604])
    ShareEstimate(share=0.2619, standard_error=0.01441, interval=(0.2337, 0.2907))
    """
    model = ReportModel(m0, m1)
    return share_estimate(model, model.check_counts(counts), check_rate(confidence, "confidence"))


def estimate_shares(
    counts: Weights,
    epsilon: float,
    confidence: float = 0.95,
    answers: Sequence[Hashable] | None = None,
) -> tuple[ShareEstimate, ...]:
    """Estimate the share of each of k answers, from k-ary randomized response.

    Each answer is treated as “this report or another”. So each interval holds on its own, and
    shares that were clipped to 0 leave a total above 1.

    Args:
        counts: The number of reports of each answer.
        epsilon: The privacy level at which the answers were randomized.
        confidence: The level of each interval.
        answers: Every answer that was offered. Labelled counts need it, since they may leave out
            an answer that nobody reported.

    Returns:
        A `ShareEstimate` for each answer, in the order of `answers` or else of `counts`.

    Raises:
        InputError: ε is 0, there are fewer than two answers, or the counts are impossible.

    >>> [round(found.share, 3) for found in estimate_shares([50, 30, 20], math.log(4))]
    [0.667, 0.267, 0.067]
    """
    if answers is None and is_labelled(counts):
        raise InputError("Labelled counts need `answers`, the list of all that were offered.")
    labels = range(as_floats(counts, "counts").size) if answers is None else tuple(answers)  # type: ignore[arg-type]
    model, level = one_answer(len(labels), epsilon), check_rate(confidence, "confidence")
    found = check_counts(counts, labels)
    return tuple(share_estimate(model, np.array([found.sum() - n, n]), level) for n in found)


def one_answer(answers: int, epsilon: float) -> ReportModel:
    """Return k-ary randomized response as two outputs: another answer, and this one."""
    if answers < 2:
        raise InputError("Randomized response needs at least two answers.")
    truth, lie = response_probabilities(check_epsilon(epsilon), answers)
    return ReportModel([truth + (answers - 2) * lie, lie], [(answers - 1) * lie, truth])


def share_estimate(model: ReportModel, counts: Indices, confidence: float) -> ShareEstimate:
    """Do the work of `estimate_share` on checked counts."""
    classes, size = model.by_class(counts), int(counts.sum())
    share, interval, exact, fits = share_interval(model, classes, confidence, FINE)
    if fits and len(counts) > 2:
        mixture = (1 - share) * model.outputs.first + share * model.outputs.second
        fits = fit_p_value(counts, mixture) >= fit_level(1 - confidence)
    error = 1 / math.sqrt(size * information(model, share))
    raw = float(classes[model.ratios > 0].sum() / size)
    return ShareEstimate(share, error, interval, confidence, exact, fits, raw, size)


def information(model: ReportModel, share: float) -> float:
    """Return the Fisher information of one report."""
    with np.errstate(divide="ignore", over="ignore"):
        return float(((model.m1 - model.m0) ** 2 / _mixture(model, share)).sum())


def share_interval(
    model: ReportModel, classes: Indices | Floats, confidence: float, precision: float = COARSE
) -> tuple[float, tuple[float, float], bool, bool]:
    """Return the estimate, its interval, whether that is exact, and whether it reached [0, 1]."""
    counts = classes.astype(float)
    if len(counts) == 2:
        low, share, high = _clopper_pearson(model, counts, confidence)
        return _clip(share), (_clip(low), _clip(high)), True, bool(high > 0 and low < 1)
    m0, m1, merged = (add_by(model.groups, part) for part in (model.m0, model.m1, counts))
    intervals = ShareIntervals.shared(tuple(m0), tuple(m1), round(counts.sum()), 1 - confidence)
    low, high, exact = intervals.interval(merged, precision)
    share = likeliest_share(model.m0, model.m1, counts)
    return share, (min(low, share), max(high, share)), exact, True


def margin_at(
    model: ReportModel, size: int, share: float, confidence: float, quick: bool = False
) -> float:
    """Return half the width of the interval when the counts are as expected.

    An interval is not called narrow just because it was cut off at 0 or 1. `quick` takes the χ²
    limit for three or more outputs, which is near enough for a chart.
    """
    expected = size * _mixture(model, share)
    if len(expected) == 2:
        low, _, high = _clopper_pearson(model, expected, confidence)
        return (high - low) / 2
    if quick:
        low, high = limit_interval(model.m0, model.m1, expected, share, 1 - confidence)
    else:
        low, high = share_interval(model, expected, confidence)[1]
    normal = float(ndtri((1 + confidence) / 2)) / math.sqrt(size * information(model, share))
    return max((high - low) / 2, normal)


def size_for_margin(model: ReportModel, margin: float, share: float, confidence: float) -> int:
    """Return a size at which `margin_at` is within this margin: about the least such size."""

    def is_enough(size: int) -> bool:
        return margin_at(model, size, share, confidence, quick=True) <= margin

    size = check_reachable(smallest_sufficient(is_enough, 1, MAX_REPORTS) or MAX_REPORTS + 1)
    # An exact interval is slow to find, so go on from the limit's size in steps a little longer
    # than 1/√n suggests. Only a small study is searched to the last report.
    short = size - 1
    while (found := margin_at(model, check_reachable(size), share, confidence)) > margin:
        short, size = size, math.ceil(size * (found / margin) ** 2.2)
    smaller = range(short + 1, size if size < 200 else 0)
    at = bisect_left(smaller, True, key=lambda n: margin_at(model, n, share, confidence) <= margin)
    return [*smaller, size][at]


def _mixture(model: ReportModel, share: float) -> Floats:
    return (1 - share) * model.m0 + share * model.m1


def _clip(share: float) -> float:
    return min(max(share, 0.0), 1.0) + 0.0


def _clopper_pearson(model: ReportModel, counts: Floats, confidence: float) -> list[float]:
    """Return the interval's ends and the estimate for the rarer output, as θ in rising order."""
    rare, tail = int(model.m0[1] + model.m1[1] <= 1), (1 - confidence) / 2
    hits, others = counts[rare], counts[1 - rare]
    low = betaincinv(hits, others + 1, tail) if hits else 0.0
    high = betainccinv(hits + 1, others, tail) if others else 1.0
    chances = np.array([low, hits / (hits + others), high])
    return sorted(((chances - model.m0[rare]) / (model.m1[rare] - model.m0[rare])).tolist())

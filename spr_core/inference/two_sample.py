"""Whether two groups differ: a permutation test on their reports."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import expit, log_expit, logit

from spr_core.inference import outcomes
from spr_core.inference.binomial import is_significant
from spr_core.inference.outcomes import batches, likely_range, log_choose, seeded_by
from spr_core.inference.power import check_rate
from spr_core.inference.reports import ReportModel, tie_width
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.labels import Weights

ALTERNATIVES = ("two-sided", "greater", "less")
MAX_POOLED = 10**9 - 1  # NumPy's limit for a random split
_MAX_CELLS = 2_000_000


@dataclass(frozen=True)
class Comparison:
    """What the reports of two groups say.

    Attributes:
        p_value: The chance of so large a difference if the groups are alike.
        p_error: The standard error of the p-value; 0 if it is exact.
        difference: Group 1's mean score less group 0's. Above 0, it lies the way of M1 from M0.
        alternative: `two-sided`, `greater` or `less`.
        sizes: The number of reports in each group.

    >>> found = compare_groups([0.6, 0.4], [0.4, 0.6], [3, 1], [1, 3], "greater")
    >>> round(found.p_value, 4), found.sizes
    (0.2429, (4, 4))
    """

    p_value: float
    p_error: float
    difference: float
    alternative: str
    sizes: tuple[int, int]

    def differ(self, alpha: float = 0.05) -> bool:
        """Say whether the groups differ at this level."""
        return bool(is_significant(self.p_value, check_rate(alpha, "alpha")))


def compare_groups(
    m0: Weights, m1: Weights, counts0: Weights, counts1: Weights, alternative: str = "two-sided"
) -> Comparison:
    """Test whether two groups that reported through one mechanism differ.

    Each output gets the score (M1 − M0)/(M1 + M0). Group 1's total is compared with its totals
    when the pooled reports are split at random. With two outputs this is Fisher's exact test.

    Args:
        m0: A guess at the distribution of a report in group 0.
        m1: The same for group 1. Wrong guesses cost power, and never validity.
        counts0: The number of reports of each output in group 0, as for `decide`.
        counts1: The same for group 1.
        alternative: `greater` looks only for a difference in the guessed direction, and `less`
            only for the opposite one. `two-sided` doubles the smaller tail.

    Returns:
        A `Comparison`, with `p_value`, and `p_error` if the splits were sampled.

    Raises:
        InputError: m0 equals m1, a group is empty, or its counts are negative, fractional or of
            the wrong length.

    >>> found = compare_groups([0.6, 0.4], [0.4, 0.6], [30, 10], [18, 22])
    >>> round(found.p_value, 4), found.differ(alpha=0.05)
    (0.0115, True)
    """
    model = ReportModel(m0, m1)
    first = model.by_class(model.check_counts(counts0, "counts0"))
    second = model.by_class(model.check_counts(counts1, "counts1"))
    return comparison(scores_of(model), first, second, check_side(alternative))


def compare_answers(first: Indices, second: Indices) -> Comparison:
    """Compare two groups with no guess: by Fisher's test on each answer, and Bonferroni's rule."""
    halves = [np.column_stack((group.sum() - group, group)) for group in (first, second)]
    answers = range(len(first) == 2, len(first))  # of two answers, one test says all
    tests = [comparison(np.arange(2.0), halves[0][n], halves[1][n], "two-sided") for n in answers]
    smallest = min(tests, key=lambda test: test.p_value)
    return replace(smallest, p_value=min(len(tests) * smallest.p_value, 1.0))


def check_side(alternative: object, allowed: tuple[str, ...] = ALTERNATIVES) -> str:
    """Return the name of an alternative."""
    if not isinstance(alternative, str) or alternative not in allowed:
        raise InputError(
            f"alternative must be one of {listing(allowed)}, not {quote(alternative)}."
        )
    return alternative


def scores_of(model: ReportModel) -> Floats:
    """Return the score of each class, in rising order."""
    return (model.m1 - model.m0) / (model.m1 + model.m0)


def comparison(
    scores: Floats, first: Indices, second: Indices, alternative: str, effort: float = 1.0
) -> Comparison:
    """Do the work of `compare_groups`. With less effort it lists less and draws fewer splits."""
    sizes = int(first.sum()), int(second.sum())
    if sum(sizes) > MAX_POOLED:
        raise InputError("The two groups together must hold fewer than 10⁹ reports.")
    difference = float(second @ scores / sizes[1] - first @ scores / sizes[0])
    seen = first + second > 0

    def tail(sign: int) -> tuple[float, float]:
        splits = _Splits((first + second)[seen], sign * scores[seen], second[seen])
        return splits.tail(effort)

    if alternative != "two-sided":
        return Comparison(
            *tail(1 if alternative == "greater" else -1), difference, alternative, sizes
        )
    sign = 1 if difference >= 0 else -1
    found = tail(sign)
    if found[0] > 0.5:  # the two tails overlap, so only now can the other be smaller
        found = min(found, tail(-sign))
    return Comparison(min(2 * found[0], 1.0), 2 * found[1], difference, alternative, sizes)


class _Splits:
    """The ways to take one group's number of reports from the pooled ones."""

    def __init__(self, pooled: Indices, scores: Floats, taken: Indices) -> None:
        order = pooled.argsort(kind="stable")
        self.pooled, self.size, whole = pooled[order], int(taken.sum()), int(pooled.sum())
        centred = scores - pooled @ scores / whole
        self.scores, self.taken = centred[order], taken[order]
        self.limit = float(taken @ centred) - tie_width(scores, self.size)
        self.log_count = float(log_choose(whole, self.size))

    def tail(self, effort: float) -> tuple[float, float]:
        """Return the chance of at least the observed total, and its standard error."""
        if len(self.pooled) == 1:
            return 1.0, 0.0
        odds = self._log_odds()
        exact = self._enumerate(expit(odds), effort * _MAX_CELLS)
        if exact is not None:
            return exact, 0.0
        draws = max(int(effort * outcomes.affordable_draws(len(odds))), 200)
        rng, parts = seeded_by(self.pooled, self.taken), batches(draws, len(odds))
        splits = (rng.multivariate_hypergeometric(self.pooled, self.size, n) for n in parts)
        hits = sum(int((split @ self.scores >= self.limit).sum()) for split in splits)
        if hits < 50 and np.ptp(odds) > 0:
            weights = np.concatenate([self._weights(odds, count, rng) for count in parts])
            if np.count_nonzero(weights) >= 20:
                return outcomes.weighted_tail(weights)
        chance = (hits + 1) / (draws + 1)
        return chance, math.sqrt(chance * (1 - chance) / draws + draws**-2)

    def _log_odds(self) -> Floats:
        """Return odds with which to take each report, so that the observed total is typical."""
        share = self.size / self.pooled.sum()
        odds = np.full(len(self.pooled), logit(share))
        spread = math.sqrt(share * (1 - share) * self.pooled @ self.scores**2)
        if self.limit <= 2.5 * spread:
            return odds
        terms = np.array([np.ones(len(odds)), self.scores / np.abs(self.scores).max()])
        target = np.array([self.size, self.limit / np.abs(self.scores).max()])
        for _ in range(60):  # Newton's method, with steps too short to overshoot
            chances = expit(odds)
            curvature = (terms * self.pooled * chances * (1 - chances)) @ terms.T + 1e-9 * np.eye(2)
            short = target - terms @ (self.pooled * chances)
            step = np.linalg.solve(curvature, short)
            if short @ step < 1e-3:
                break
            change = step @ terms
            largest = np.abs(change).max()
            odds += change * (math.log1p(largest) / largest)
        return odds

    def _enumerate(self, chances: Floats, max_cells: float) -> float | None:
        """List the counts of all classes but the two commonest, whose tails come from a table."""
        lows, highs = likely_range(self.pooled, chances, 1e-16)
        widths = highs - lows + 1
        cells = np.log(widths[:-2]).sum(), math.log((widths[:-2].sum() + 1.0) * widths[-2])
        if len(widths) > 2 and max(cells) > math.log(max_cells):
            return None
        left, sums, logs = np.array([self.size]), np.zeros(1), np.array([-self.log_count])
        for at in range(len(widths) - 2):
            counts = np.arange(lows[at], highs[at] + 1)
            left = np.subtract.outer(left, counts).ravel()
            sums = np.add.outer(sums, counts * self.scores[at]).ravel()
            logs = np.add.outer(logs, log_choose(self.pooled[at], counts)).ravel()
        # The table runs from the highest total down, so each of its running sums is a tail.
        gain, counts = self.scores[-2] - self.scores[-1], np.arange(lows[-2], highs[-2] + 1)
        counts = counts[::-1] if gain > 0 else counts
        lefts = np.arange(left.min(), left.max() + 1)
        ways = log_choose(self.pooled[-2], counts) + log_choose(
            self.pooled[-1], lefts[:, None] - counts
        )
        tails = np.logaddexp.accumulate(ways, axis=1)
        enough = (-gain * counts).searchsorted(sums + left * self.scores[-1] - self.limit, "right")
        logs += np.where(enough > 0, tails[left - lefts[0], enough - 1], -np.inf)
        return min(float(np.exp(logs).sum()), 1.0)

    def _weights(self, odds: Floats, draws: int, rng: np.random.Generator) -> Floats:
        """Draw all counts but the last with these odds, and weigh each split by its true chance."""
        counts = rng.binomial(self.pooled[:-1], expit(odds[:-1]), (draws, len(odds) - 1))
        last = self.size - counts.sum(axis=1)
        drawn = counts @ log_expit(odds[:-1]) + (self.pooled[:-1] - counts) @ log_expit(-odds[:-1])
        logs = log_choose(self.pooled[-1], last) - self.log_count - drawn
        reached = counts @ self.scores[:-1] + last * self.scores[-1] >= self.limit
        return np.exp(np.where(reached, logs, -np.inf))

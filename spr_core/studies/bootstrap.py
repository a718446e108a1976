"""How far to trust an optimum that was designed on counts from a sample."""

import math
from dataclasses import dataclass

import numpy as np

from spr_core.design.solver import design
from spr_core.design.tolerance import least_favourable
from spr_core.model.alphabet import Masses, sort_symbols
from spr_core.model.hypotheses import Hypotheses
from spr_core.objectives.catalogue import Objective
from spr_core.studies.pilot import counts_people
from spr_core.support.arrays import Floats, add_by
from spr_core.support.errors import InputError
from spr_core.support.progress import Progress, ignore, reporting

# Whole percentages over more answers than this would be too coarse for anyone to write down.
_MAX_PERCENTAGES = 30


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The optimum on the counts, and on resamples of them.

    Attributes:
        value: The optimum on the counts themselves.
        redesigned: The optimum of each resample, on that resample.
        carried_over: What each resample's mechanism scores on the original counts.
        by_chance: The optimum when the same people are dealt into two groups at random.
    """

    value: float
    redesigned: Floats
    carried_over: Floats
    by_chance: Floats

    @property
    def spread(self) -> tuple[float, float]:
        """The middle 95 % of the redesigned optima.

        It is no confidence interval: the optimum of a sample is biased upward, by an amount that
        resampling does not estimate well enough.
        """
        low, high = np.quantile(self.redesigned, [0.025, 0.975]).tolist()
        return low, high

    @property
    def optimism(self) -> float:
        """How much better a design looks on its own sample than on the population, on average."""
        return float((self.redesigned - self.carried_over).mean())

    @property
    def mostly_overfit(self) -> bool:
        """Whether optimism, or chance alone, accounts for half of the value."""
        return 2 * max(self.optimism, float(self.by_chance.mean())) > self.value


def bootstrap(
    pair: Hypotheses,
    epsilon: float,
    objective: Objective,
    budget: int | None,
    resamples: int = 200,
    progress: Progress = ignore,
) -> Bootstrap:
    """Resample both groups, and design the mechanism anew each time."""
    if not counts_people(pair):
        kind = "look like percentages" if pair.are_counts else "are not whole numbers"
        raise InputError(f"A bootstrap needs counts of people, and these weights {kind}.")
    rng, sizes = np.random.default_rng(0), list(map(round, pair.sample_sizes))
    # Half a person is spread over the answers, since one that nobody gave may still be given.
    sides = [(w + 0.5 / len(w)) / (w.sum() + 0.5) for w in (pair.weights0, pair.weights1)]
    original = sort_symbols(pair.weights0, pair.weights1)
    redesigned, carried_over = np.empty((2, resamples))
    for at in reporting(range(resamples), resamples, progress):
        drawn = sort_symbols(*map(rng.multinomial, sizes, sides))
        best = design(drawn, epsilon, objective, budget)
        blocks = Masses(*(add_by(best.block_of, part) for part in original.masses))
        redesigned[at] = best.value
        carried_over[at] = objective.divergence.measure(blocks.randomized(math.expm1(epsilon)))
    value = design(original, epsilon, objective, budget).value
    by_chance = chance_optima(pair, epsilon, objective, budget, resamples, 0, progress)
    return Bootstrap(value, redesigned, carried_over, by_chance)


def sampled_counts(pair: Hypotheses) -> Floats | None:
    """Return the two rows of counts behind the weights, or None if they are not counts of people.

    Smoothing by a fraction such as 0.5 is seen through, since it leaves the noise where it was.
    Survey weights give the counts of plain samples of their effective sizes.
    """
    if pair.effective_sizes:
        return _effective_counts(pair) if min(pair.effective_sizes) >= 2 else None
    weights = np.array([pair.weights0, pair.weights1])
    counts = np.floor(weights)
    if np.ptp(weights - counts) > 1e-6 or counts.sum(axis=1).min() < 2 or counts.sum() >= 2**53:
        return None
    few = len(pair.labels) <= _MAX_PERCENTAGES
    return None if few and pair.are_counts and not counts_people(pair) else counts


def _effective_counts(pair: Hypotheses) -> Floats:
    """Round the running totals, so that answers worth less than a person each are not all lost."""
    people = np.array([pair.p0, pair.p1]) * np.array(pair.sample_sizes)[:, None]
    return np.asarray(np.diff(people.cumsum(axis=1).round(), prepend=0))


def chance_optima(
    pair: Hypotheses,
    epsilon: float,
    objective: Objective,
    budget: int | None,
    draws: int,
    tolerance: float = 0.0,
    progress: Progress = ignore,
) -> Floats:
    """Deal the people into two groups at random, `draws` times, and return each deal's optimum.

    The groups then differ by chance alone, so the true optimum is 0. They have the given sizes on
    average, and a deal that leaves one of them empty scores 0.
    """
    counts = sampled_counts(pair)
    if counts is None:
        raise InputError("These weights are not counts of people.")
    pooled = counts.sum(axis=0).astype(np.int64)
    smoothing = 0.0 if pair.effective_sizes else pair.weights0 - counts[0]
    rng, optima = np.random.default_rng(0), np.zeros(draws)
    for at in reporting(range(draws), draws, progress):
        first = rng.binomial(pooled, counts[0].sum() / counts.sum())
        if 0 < first.sum() < pooled.sum():
            dealt = sort_symbols(first + smoothing, pooled - first + smoothing)
            alphabet = least_favourable(dealt, tolerance)
            optima[at] = design(alphabet, epsilon, objective, budget).value
    return optima

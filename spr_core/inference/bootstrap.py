"""How far to trust an optimum that was designed on counts from a sample."""

import math
from dataclasses import dataclass

import numpy as np

from spr_core.design.solver import design
from spr_core.inference.pilot import counts_people
from spr_core.model.alphabet import Masses, sort_symbols
from spr_core.model.hypotheses import Hypotheses
from spr_core.objectives.catalogue import Objective
from spr_core.support.arrays import Floats, add_by
from spr_core.support.errors import InputError
from spr_core.support.progress import Progress, ignore, reporting


@dataclass(frozen=True, eq=False)
class Bootstrap:
    """The optimum on the counts, and on resamples of them.

    Attributes:
        value: The optimum on the counts themselves.
        redesigned: The optimum of each resample, on that resample.
        carried_over: What each resample's mechanism scores on the original counts.
        by_chance: The optimum for two samples of these sizes from one pooled population.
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
    seed: int = 0,
    progress: Progress = ignore,
) -> Bootstrap:
    """Resample both groups, and design the mechanism anew each time."""
    if not counts_people(pair):
        kind = "look like percentages" if pair.are_counts else "are not whole numbers"
        raise InputError(f"A bootstrap needs counts of people, and these weights {kind}.")
    rng, sizes = np.random.default_rng(seed), list(map(int, pair.totals))
    # Half a person is spread over the answers, since one that nobody gave may still be given.
    sides = [(w + 0.5 / len(w)) / (w.sum() + 0.5) for w in (pair.weights0, pair.weights1)]
    pooled = (pair.weights0 + pair.weights1) / sum(sizes)
    original = sort_symbols(pair.weights0, pair.weights1)
    found = np.empty((3, resamples))
    for at in reporting(range(resamples), resamples, progress):
        drawn = sort_symbols(*map(rng.multinomial, sizes, sides))
        best = design(drawn, epsilon, objective, budget)
        blocks = Masses(*(add_by(best.block_of, part) for part in original.masses))
        alike = sort_symbols(*map(rng.multinomial, sizes, (pooled, pooled)))
        found[:, at] = (
            best.value,
            objective.divergence.measure(blocks.randomized(math.expm1(epsilon))),
            design(alike, epsilon, objective, budget).value,
        )
    return Bootstrap(design(original, epsilon, objective, budget).value, *found)

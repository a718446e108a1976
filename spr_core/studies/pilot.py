"""What it costs to treat the counts of a pilot study as if they were P0 and P1 exactly."""

import math
from dataclasses import dataclass

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.design.solver import design
from spr_core.design.tolerance import least_favourable
from spr_core.inference.binomial import binomial_tail
from spr_core.inference.outcomes import draw_sums
from spr_core.inference.power import RatioTest
from spr_core.inference.reports import tie_width
from spr_core.model.alphabet import sort_symbols
from spr_core.model.hypotheses import Hypotheses
from spr_core.model.response import report_chances
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.arrays import Floats, add_by
from spr_core.support.progress import Progress, ignore, reporting

PILOTS = 300


def counts_people(pair: Hypotheses) -> bool:
    """Say whether the weights look like counts of people: whole numbers, but not percentages."""
    slack = min(len(pair.labels) // 3, 3)  # rounded percentages can miss 100
    return pair.are_counts and not all(abs(total - 100) <= slack for total in pair.totals)


@dataclass(frozen=True)
class PilotRisk:
    """The real chance of a false alarm, averaged over pilots, and its standard error."""

    false_alarms: float
    standard_error: float


def pilot_risk(
    best: Mechanism, alpha: float, size: int, pilots: int = PILOTS, progress: Progress = ignore
) -> PilotRisk:
    """Take the counts for the truth, draw pilots of their size, and test against each pilot.

    Each pilot gets a design of its own, with the settings of `best`. Then `size` reports from the
    true P0 are tested. A pilot that tells nothing apart raises no alarm.
    """
    pair, objective = best.hypotheses, parse_objective(best.objective)
    rng, sides, rates = np.random.default_rng(0), (pair.p0, pair.p1), np.zeros(pilots)
    for at in reporting(range(pilots), pilots, progress):
        drawn = sort_symbols(*map(rng.multinomial, map(round, pair.sample_sizes), sides))
        alphabet = least_favourable(drawn, best.tolerance)
        own = design(alphabet, best.epsilon, objective, best.max_outputs)
        if own.outputs > 1:
            test = RatioTest(own.m0, own.m1)
            truth = report_chances(own.block_of, own.epsilon, pair.p0)
            rates[at] = _chance_to_reject(test, add_by(test.class_of, truth), alpha, size, rng)
    return PilotRisk(float(rates.mean()), float(rates.std()) / math.sqrt(pilots))


def _chance_to_reject(
    test: RatioTest, truth: Floats, alpha: float, size: int, rng: np.random.Generator
) -> float:
    if test.binomial:
        count = test.binomial.min_rejected(size, alpha)
        return float(binomial_tail(count, size, truth[1], truth[0]))
    null = draw_sums(test.m0, test.ratios, size, int(min(max(20 / alpha, 1_000), 20_000)), rng)
    threshold = np.quantile(null, 1 - alpha, method="higher") + tie_width(test.ratios, size)
    return float((draw_sums(truth / truth.sum(), test.ratios, size, 300, rng) > threshold).mean())

"""Run a study many times, and count its errors."""

from dataclasses import dataclass

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.inference.decision import affordable_draws, draw_sums, tie_width
from spr_core.inference.likelihood_ratio import log_ratios
from spr_core.inference.power import RatioTest
from spr_core.support.arrays import Floats
from spr_core.support.progress import Progress, ignore

MOST_PEOPLE = 3_000_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """Studies under each hypothesis.

    Attributes:
        sums: 2 × trials, the log-likelihood ratio of each study under P0 and under P1.
        threshold: Where the test starts to reject P0.
        rejected: The share of the studies that rejected P0, under each.
        predicted: The same shares as theory gives them: the level and the power.
        by_person: Whether each answer was drawn and privatized. If not, the reports were drawn
            directly, from the same distribution.
    """

    sums: Floats
    threshold: float
    rejected: tuple[float, float]
    predicted: tuple[float, float]
    by_person: bool


def simulate(
    mechanism: Mechanism,
    hypotheses: tuple[Floats, Floats],
    size: int,
    alpha: float,
    trials: int,
    seed: int,
    progress: Progress = ignore,
) -> Simulation:
    """Draw people, privatize their answers and test the reports, under each hypothesis."""
    test, rng = RatioTest(mechanism.m0, mechanism.m1), np.random.default_rng(seed)
    ratios = log_ratios(test.m0, test.m1)
    threshold, chance = _boundary(test, size, alpha, rng)
    by_person = size * trials <= MOST_PEOPLE
    sums, batch = (
        np.empty((2, trials)),
        max(200_000 // min(size, size if by_person else len(ratios)), 1),
    )
    for side, (answers, reports) in enumerate(zip(hypotheses, (test.m0, test.m1), strict=True)):
        for start in range(0, trials, batch):
            studies = sums[side, start : start + batch]
            if by_person:
                people = rng.choice(len(answers), (len(studies), size), p=answers)
                studies[:] = ratios[test.class_of[mechanism.privatize(people, rng)]].sum(axis=1)
            else:
                studies[:] = draw_sums(reports, ratios, size, len(studies), rng)
            progress((side + start / trials) / 2)
    on_boundary = np.abs(sums - threshold) <= tie_width(ratios, size)
    rejects = np.where(on_boundary, rng.random(sums.shape) < chance, sums > threshold).mean(axis=1)
    rejected = float(rejects[0]), float(rejects[1])
    return Simulation(sums, threshold, rejected, (alpha, test.power(size, alpha)), by_person)


def _boundary(
    test: RatioTest, size: int, alpha: float, rng: np.random.Generator
) -> tuple[float, float]:
    """Return the sum at which the test tosses a coin, and the coin's chance to reject."""
    ratios = log_ratios(test.m0, test.m1)
    if test.two:
        count, chance = test.two.boundary(size, alpha)
        return float(count * ratios[1] + (size - count) * ratios[0]), chance
    evidence = test.one_report.repeated(size)
    if evidence.miss(alpha) > 1e-6:
        at, chance = evidence.boundary(alpha)
        return float(evidence.ratios[at]), chance
    # The convolution merges outcomes that are all but decisive, and the threshold is among them.
    sums = draw_sums(test.m0, ratios, size, affordable_draws(len(ratios), size), rng)
    threshold = float(np.quantile(sums, 1 - alpha, method="higher"))
    tied = np.abs(sums - threshold) <= tie_width(ratios, size)
    return threshold, float((alpha - ((sums > threshold) & ~tied).mean()) / tied.mean())

"""Choose a mechanism for a study: by the reports that it needs, or by the people at hand."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from spr_core.design.solver import optimum_at
from spr_core.inference.power import RatioTest
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.arrays import Indices
from spr_core.support.bisection import least_enough
from spr_core.support.errors import InputError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, ignore, reporting

TRIED = ("kl", "reverse-kl", "hellinger", "chernoff")


@dataclass(frozen=True)
class RequiredSample:
    """The reports that a mechanism needs. None means more than can be counted."""

    size: int | None
    outputs: int


def required_sample(reports: Masses, alpha: float, power: float) -> RequiredSample:
    """Return the sample size for two distributions of reports."""
    try:
        test = RatioTest(reports.first, reports.second)
        return RequiredSample(test.sample_size(alpha, power), len(reports.first))
    except InputError:
        return RequiredSample(None, len(reports.first))


def _candidates(
    alphabet: Alphabet, epsilon: float, budget: int | None
) -> Iterator[tuple[Objective, Indices, Masses]]:
    for objective in map(parse_objective, TRIED):
        cuts, _ = optimum_at(alphabet, epsilon, objective, budget)
        yield objective, cuts, alphabet.block_masses(cuts).randomized(math.expm1(epsilon))


def compare_designs(
    alphabet: Alphabet,
    epsilon: float,
    budget: int | None,
    alpha: float,
    power: float,
    progress: Progress = ignore,
) -> dict[str, RequiredSample]:
    """Return what the optimum of each tried objective needs, fewest reports first."""
    needs, by_cuts = {}, {}
    for objective, cuts, reports in reporting(
        _candidates(alphabet, epsilon, budget), len(TRIED), progress
    ):
        if cuts.tobytes() not in by_cuts:
            by_cuts[cuts.tobytes()] = required_sample(reports, alpha, power)
        needs[str(objective)] = by_cuts[cuts.tobytes()]
    return dict(sorted(needs.items(), key=lambda item: (item[1].size or math.inf, item[1].outputs)))


def epsilon_for(
    alphabet: Alphabet,
    budget: int | None,
    size: int,
    alpha: float,
    power: float,
    progress: Progress = ignore,
) -> float | None:
    """Return the least ε, to 0.01, at which a tried design reaches the power with `size` people.

    It is found by bisection, and the power is checked at the ε returned. None means that even
    the largest ε falls short.
    """
    steps = 0

    def enough(hundredths: int) -> bool:
        nonlocal steps
        steps += 1
        seen = set()
        for _, cuts, reports in _candidates(alphabet, hundredths / 100, budget):
            progress(steps / 14)
            if len(cuts) > 2 and cuts.tobytes() not in seen:
                seen.add(cuts.tobytes())
                differ = abs(reports.gap).max() > 1e-14
                if differ and RatioTest(reports.first, reports.second).power(size, alpha) >= power:
                    return True
        return False

    found = least_enough(enough, 100, 100 * LIMITS.epsilon)
    return None if found is None else found / 100

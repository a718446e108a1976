"""Choose among designs for a study: by the reports that they need, or by the people at hand."""

import math
from collections.abc import Sequence
from typing import Any

from spr_core.design.mechanism import Mechanism
from spr_core.design.solver import design
from spr_core.inference.power import RatioTest
from spr_core.inference.study_size import NonrandomizedTest
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import parse_objective
from spr_core.studies.questions import Analysis, OneSampleTest
from spr_core.support.arrays import Floats
from spr_core.support.bisection import smallest_sufficient
from spr_core.support.errors import InputError
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, ignore


def required_size(analysis: Analysis[Any], m0: Floats, m1: Floats) -> int | None:
    """Return the size of a study on these reports. None means more than can be counted."""
    try:
        return analysis.size(NonrandomizedTest(m0, m1))
    except InputError:
        return None


def recommended(optima: Sequence[Mechanism], analysis: OneSampleTest) -> Mechanism:
    """Return the design that a link means when it names none, among the optima of `analysis`.

    Reports are being collected under such links, so this rule never changes: the least
    `sample_size`, then the fewest outputs, then the first. Ranking by `study_size` would pick
    another mechanism at times, and give those reports a wrong verdict.
    """

    def ideal_size(best: Mechanism) -> float:
        try:
            return RatioTest(best.m0, best.m1).sample_size(analysis.alpha, analysis.power)
        except InputError:
            return math.inf

    different = sorted(distinct(optima), key=lambda best: best.outputs)
    return min(different, key=ideal_size) if len(different) > 1 else different[0]


def distinct(mechanisms: Sequence[Mechanism]) -> list[Mechanism]:
    """Keep the first of each set of equal mechanisms for one alphabet."""
    kept: dict[tuple[bytes, float], Mechanism] = {}
    for best in mechanisms:
        kept.setdefault((best.edges.tobytes(), best.epsilon), best)
    return list(kept.values())


def design_for_size(
    alphabet: Alphabet,
    budget: int | None,
    analysis: Analysis[Any],
    size: int,
    progress: Progress = ignore,
) -> Mechanism | None:
    """Return a design that `size` people are enough for, while at 0.01 less ε they are not.

    None means that even the largest ε falls short.
    """
    enough: dict[int, Mechanism | None] = {}

    def is_enough(hundredths: int) -> bool:
        progress(len(enough) / 14)
        goals = map(parse_objective, analysis.objectives)
        tried = distinct([design(alphabet, hundredths / 100, goal, budget) for goal in goals])
        sized = ((required_size(analysis, best.m0, best.m1), best) for best in tried)
        enough[hundredths] = next((best for n, best in sized if n and n <= size), None)
        return enough[hundredths] is not None

    found = smallest_sufficient(is_enough, 100, 100 * LIMITS.epsilon)
    return None if found is None else enough[found]

"""A number of people with fewer than which no ε-LDP study can tell two hypotheses apart."""

from __future__ import annotations

import math

import numpy as np

from spr_core.compare.leakage import divergence_term
from spr_core.design.solver import optimum_at
from spr_core.inference.power import check_rates, check_reachable
from spr_core.inference.reports import MAX_REPORTS
from spr_core.model.alphabet import Alphabet
from spr_core.model.cells import Hypothesis, alphabet_of
from spr_core.objectives.catalogue import parse_objective
from spr_core.studies.study import check_informative
from spr_core.support.checks import check_epsilon

# An optimum that is too low would overstate the bound, so each is raised by more than its error.
_ROUNDING, _CELLS = 1e-12, 1e-5


def sample_size_bound(
    p0: Hypothesis, p1: Hypothesis, epsilon: float, alpha: float = 0.05, power: float = 0.8
) -> int:
    """Return a number of people that every ε-LDP test of p0 against p1 needs at least.

    It holds for any mechanisms and any analysis, even if each person's mechanism is chosen from
    the earlier reports. It does not cover a study that may stop early, and may not be reachable.

    Args:
        p0: The first hypothesis: a weight for each answer, or a SciPy distribution.
        p1: The second, of the same kind. Two pandas Series or two dicts are paired by label.
        epsilon: The privacy level, from 0 to 50.
        alpha: The most chance of rejecting p0 when it is true.
        power: The least chance of rejecting p0 when p1 is true.

    Returns:
        The bound, which is never above the size of `plan` for the question `which`.

    Raises:
        InputError: An argument is out of range, or no number of reports can tell the hypotheses
            apart.

    >>> sample_size_bound([94, 51, 45, 14, 4], [57, 34, 35, 37, 24], epsilon=1)
    71
    """
    rates, level = check_rates(alpha, power), check_epsilon(epsilon)
    return least_size(alphabet_of(p0, p1), level, *rates)


def least_size(alphabet: Alphabet, epsilon: float, alpha: float, power: float) -> int:
    """Do the work of `sample_size_bound` on arguments that are already checked and sorted."""
    check_informative(alphabet, epsilon, None)
    null, alternative = np.array([alpha, 1 - alpha]), np.array([power, 1 - power])
    gap = np.array([power - alpha, alpha - power])
    verdicts = {
        "kl": float(alternative @ divergence_term(-gap / alternative)),
        "reverse-kl": float(null @ divergence_term(gap / null)),
    }
    slack, size = 1 + (_CELLS if alphabet.hypotheses else _ROUNDING), 1.0
    for name, needed in verdicts.items():
        each = optimum_at(alphabet, epsilon, parse_objective(name)).value * slack
        size = max(size, needed / each if each else math.inf)
    return check_reachable(math.ceil(min(size, 2 * MAX_REPORTS)))

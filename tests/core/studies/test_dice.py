from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from spr_core import InputError, plan
from spr_core.studies.dice import DEVICES
from tests.core.inference.enumeration import DRINKING
from tests.oracle import PAPER, close


def best_by_trying_all(pair, outcomes, epsilon):
    """Score every procedure with every grouping of the answers, by KL."""
    p0, p1 = (np.divide(side, np.sum(side)) for side in pair)
    best = 0
    for blocks in range(2, len(p0) + 1):
        members = np.eye(blocks)[list(product(range(blocks), repeat=len(p0)))]
        for truthful, forced in product(range(1, outcomes), repeat=2):
            used = truthful + blocks * forced
            if used <= outcomes and np.log((truthful + forced) / forced) <= epsilon:
                m0, m1 = ((forced + truthful * (side @ members)) / used for side in (p0, p1))
                best = max(best, (m0 * np.log(m0 / m1)).sum(axis=1).max())
    return best


@pytest.mark.parametrize("device", DEVICES)
@pytest.mark.parametrize(
    ("pair", "epsilon"), [(DRINKING, 0.8), (PAPER, 2), (([90, 9, 1], [1, 90, 9]), 9)]
)
def test_no_other_use_of_a_device_does_better(device, pair, epsilon):
    study = plan(*pair, epsilon, objective="kl", device=device)
    best, procedure = study.mechanism, study.procedure
    assert best.value == close(best_by_trying_all(pair, DEVICES[device].outcomes, epsilon))
    assert (best.epsilon <= epsilon, best.outputs) == (True, procedure.blocks)
    used = DEVICES[device].outcomes - procedure.repeats
    assert best.truth_probability == close((procedure.truthful + procedure.forced) / used)
    assert best.lie_probability == close(procedure.forced / used)
    # A link holds the device's own ε, which must lead back to the same mechanism.
    again = plan(*pair, best.epsilon, objective="kl", device=device)
    assert (again.procedure, again.mechanism.block_of.tolist()) == (
        procedure,
        best.block_of.tolist(),
    )


@pytest.mark.parametrize(
    ("device", "epsilon", "odds", "repeats"),
    [
        ("die", 2, 5, 0),
        ("die", 1, 2, 0),
        ("coins", np.log(3), 3, 0),
        ("die", 0.5, Fraction(3, 2), 1),
    ],
)
def test_the_classical_designs(device, epsilon, odds, repeats):
    procedure = plan([1, 0], [0, 1], epsilon, "share", device=device).procedure
    assert (procedure.odds, procedure.repeats) == (odds, repeats)


@pytest.mark.parametrize(
    ("device", "least"), [("die", 3 / 2), ("coins", 2), ("dice", 18 / 17), ("cards", 26 / 25)]
)
def test_the_most_private_use_of_each_device(device, least):
    assert plan(*DRINKING, np.log(least) + 1e-12, device=device).mechanism.epsilon == close(
        np.log(least)
    )
    with pytest.raises(InputError, match="as private as"):
        plan(*DRINKING, np.log(least) - 1e-9, device=device)

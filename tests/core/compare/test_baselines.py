import math

import numpy as np
import pytest

from spr_core import InputError, baseline_curve, no_privacy_value, solve, utility_curve
from tests import oracle
from tests.oracle import KINDS, OBJECTIVES, any_epsilon, close, hard_pair

# The mean share of KL kept in the paper's sweep, at ε = 0.5, 4, 6 and 10.
SWEEP = {
    6: [
        [0.0367, 0.7805, 0.9441, 0.9979],
        [0.0367, 0.6568, 0.7116, 0.7206],
        [0.0085, 0.7266, 0.9390, 0.9979],
    ],
    100: [
        [0.0304, 0.6717, 0.8659, 0.9846],
        [0.0304, 0.5136, 0.5509, 0.5569],
        [0.0, 0.1016, 0.5366, 0.9741],
    ],
}


@pytest.mark.parametrize("size", SWEEP)
def test_the_papers_sweep(size):
    rng, epsilons = np.random.default_rng(0), [0.5, 4, 6, 10]
    shares = [
        np.array(
            [
                utility_curve(p0, p1, epsilons),
                baseline_curve(p0, p1, epsilons, "binary"),
                baseline_curve(p0, p1, epsilons, "randomized-response"),
            ]
        )
        / no_privacy_value(p0, p1)
        for p0, p1 in zip(*rng.dirichlet(np.ones(size), (2, 100)), strict=True)
    ]
    assert np.mean(shares, axis=0) == pytest.approx(np.array(SWEEP[size]), abs=5e-5)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_baselines_match_their_definitions(objective):
    rng = np.random.default_rng(0)
    for kind in KINDS * 3:
        (p0, p1), epsilon = hard_pair(kind, 6, rng), any_epsilon(rng)
        singles = oracle.partition_value(p0, p1, epsilon, objective, [[i] for i in range(6)])
        assert baseline_curve(p0, p1, [epsilon], "randomized-response", objective) == close(
            [singles]
        )
        high = np.greater_equal(oracle.distribution(p0), oracle.distribution(p1))
        halves = [np.flatnonzero(high), np.flatnonzero(~high)]
        binary = oracle.partition_value(p0, p1, epsilon, objective, halves)
        assert baseline_curve(p0, p1, [epsilon], "binary", objective) == close([binary])


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_ceiling_bounds_the_optimum_and_is_its_limit(objective):
    rng = np.random.default_rng(1)
    for kind in KINDS * 3:
        p0, p1 = hard_pair(kind, 6, rng)
        ceiling, best = no_privacy_value(p0, p1, objective), solve(p0, p1, 50, objective).value
        assert best <= ceiling * (1 + 1e-12)
        if kind != "zeros" and not objective.startswith("lr"):
            exact = oracle.divergence(oracle.distribution(p0), oracle.distribution(p1), objective)
            assert ceiling == close(float(exact))
        if kind == "ties":
            assert best == close(ceiling)


@pytest.mark.parametrize(
    ("objective", "value"),
    [
        *((name, math.inf) for name in ("kl", "reverse-kl", "chi2", "renyi:2", "renyi:0.5")),
        *(("hellinger", 1), ("js", math.log(2)), ("tv", 1), ("lr:2", 2**0.5)),
    ],
)
def test_the_ceiling_for_disjoint_supports(objective, value):
    assert no_privacy_value([1, 1, 0, 0], [0, 0, 1, 0], objective) == close(value)


def test_an_unknown_baseline_lists_the_real_ones():
    with pytest.raises(InputError, match="randomized-response"):
        baseline_curve([1, 2], [2, 1], [1], "rappor")

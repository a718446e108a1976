import numpy as np
import pytest
from scipy.spatial import Delaunay

from spr_core import InputError, joint_range
from spr_core.design.geometry import count_outside, find_level_curves, is_private, random_cloud
from spr_core.model.alphabet import sort_symbols
from spr_core.objectives.catalogue import parse_objective
from spr_core.paper import claims, experiments
from tests import oracle
from tests.oracle import KINDS, PAPER, hard_pair

KL, ALPHABET = parse_objective("kl"), sort_symbols(*PAPER)


# Computed from the paper's recipe, to notice a change. The paper prints no such table.
SHARES = {
    6: {0.5: (0.0367, 0.0367, 0.0085), 4: (0.7805, 0.6568, 0.7266), 6: (0.9441, 0.7116, 0.9390)},
    100: {0.5: (0.0304, 0.0304, 0.0), 4: (0.6717, 0.5136, 0.1016), 6: (0.8659, 0.5509, 0.5366)},
}
FOUND = {
    6: [
        ("72.1% at ε = 10", "Yes"),
        ("23%", "Yes"),
        ("7% short there; within 5% from ε = 4.3", "Nearly: from a slightly larger ε"),
        ("0.5% short there", "Yes"),
    ],
    100: [
        ("55.7% at ε = 10", "Yes"),
        ("27% of the optimum there; within 5% from ε = 8.6", "Yes, but only from a larger ε"),
    ],
}


@pytest.mark.parametrize("symbols", [6, 100])
def test_the_sweep_against_what_the_paper_states(symbols):
    found = experiments.dirichlet_sweep(symbols, 100, 0, KL)
    for epsilon, shares in SHARES[symbols].items():
        assert found.means[:, round(10 * epsilon)] == pytest.approx(shares, abs=5e-5)
    assert ((found.lows < found.means) & (found.means < found.highs))[:, 1:].all()
    assert [(c.found, c.verdict) for c in claims.sweep_claims(symbols, found)] == FOUND[symbols]


def test_a_sweep_that_disagreed_with_the_paper_would_be_called_wrong():
    means = np.ones((3, 101)) * [[1], [0.6], [0.5]]
    found = experiments.DirichletSweep(means, means, means, 100)
    assert [claim.verdict for claim in claims.sweep_claims(6, found)] == ["No"] * 4


def test_the_papers_described_draw_does_not_give_its_rate():
    draws = np.random.default_rng(0).random((2, 200_000, 5))
    rate = is_private(draws[0] / draws.sum(axis=0), 0.4).mean()
    assert rate > 3 * claims.PAPER_PANELS[0.4][0]


def test_a_sweep_past_the_limit_is_refused():
    with pytest.raises(InputError, match="allows 100 trials"):
        experiments.dirichlet_sweep(10_000, 101, 0, KL)


def test_the_search_and_the_linear_program_differ_by_rounding():
    assert experiments.program_gap(6, 3, 0, KL) < claims.PAPER_GAP


def test_the_monte_carlo_panels():
    panels = experiments.monte_carlo_panels().values()
    assert [round(100 * cloud.kept / cloud.drawn, 3) for _, cloud in panels] == [
        0.147,
        1.675,
        26.336,
    ]
    assert [(region.extreme.sum(), cloud.outside) for region, cloud in panels] == [
        (4, 0),
        (6, 0),
        (10, 0),
    ]


def test_points_outside_the_polygon_are_really_counted():
    points, region = np.random.default_rng(0).random((5000, 2)), joint_range(*PAPER, 2)
    assert (
        count_outside(region, points)
        == (Delaunay(region.points).find_simplex(points) < 0).sum()
        > 1000
    )


@pytest.mark.parametrize("epsilon", [0, 0.01, 2, 50])
def test_no_random_mechanism_falls_outside(epsilon):
    for kind in KINDS:
        pair = hard_pair(kind, 20, np.random.default_rng(1))
        cloud = random_cloud(sort_symbols(*pair), joint_range(*pair, epsilon), epsilon, 1000)
        assert (cloud.outside, cloud.kept > 900) == (0, True)


@pytest.mark.parametrize("objective", ["kl", "tv", "chi2", "hockey-stick:2", "chernoff", "renyi:3"])
def test_the_best_level_curve_touches_the_polygon_and_never_enters_it(objective):
    landscape = find_level_curves(parse_objective(objective).divergence)
    best = oracle.brute_force(*PAPER, 2, objective, 2)
    curve = landscape.curve(best)
    region, nudge = joint_range(*PAPER, 2), np.array([1, -1])
    for point in curve[::5]:  # the true curve passes within a pixel
        sides = (np.clip(point + step * nudge, 1e-30, 1 - 1e-16) for step in (-0.002, 0.002))
        low, high = (
            oracle.matrix_value(np.eye(2), [x, 1 - x], [y, 1 - y], objective) for x, y in sides
        )
        assert low < best < high
    assert count_outside(region, curve + 0.001 * nudge) == len(curve) > 10
    assert count_outside(region, curve - 0.015 * nudge) < len(curve)

import math
from itertools import combinations, product

import numpy as np
import pytest

from spr_core import baseline_curve, solve, utility_curve
from spr_core.compare import frequency_oracles
from spr_core.compare.tradeoffs import (
    budget_curve,
    budget_grid,
    cross_scores,
    first_disagreement,
    min_epsilon,
    tolerance_curve,
)
from spr_core.design.sweep import sweep
from spr_core.model.alphabet import sort_symbols
from spr_core.objectives.catalogue import parse_objective
from tests import oracle
from tests.oracle import PAPER, close

KL, ALPHABET = parse_objective("kl"), sort_symbols(*PAPER)


def unary(own, other):
    chances = np.where(np.eye(5), own, other)
    return np.array(
        [np.where(bits, chances, 1 - chances).prod(axis=1) for bits in product((0, 1), repeat=5)]
    ).T


def subsets(epsilon):
    size = max(round(5 / (math.exp(epsilon) + 1)), 1)
    weights = np.array(
        [[math.exp(epsilon * (x in s)) for s in combinations(range(5), size)] for x in range(5)]
    )
    return weights / weights.sum(axis=1, keepdims=True)


@pytest.mark.parametrize("objective", ["kl", "tv", "renyi:3", "lr:2", "chernoff"])
def test_set_mechanisms_against_their_matrices(objective):
    epsilons = np.array([0.3, 2, 9])
    divergence = parse_objective(objective).divergence
    curves = frequency_oracles.set_curves(ALPHABET, epsilons, divergence, np.full(3, np.inf))
    for at, epsilon in enumerate(epsilons):
        keep = 1 / (1 + math.exp(-epsilon / 2))
        matrices = unary(keep, 1 - keep), unary(0.5, 1 / (1 + math.exp(epsilon))), subsets(epsilon)
        for curve, matrix in zip(curves.values(), matrices, strict=True):
            assert curve.values[at] == close(oracle.matrix_value(matrix, *PAPER, objective))
            assert curve.values[at] <= oracle.brute_force(*PAPER, epsilon, objective) * (1 + 1e-12)


@pytest.mark.parametrize("objective", ["kl", "tv", "renyi:0.5", "chernoff"])
def test_sampling_agrees_with_enumeration_within_its_error(objective, monkeypatch):
    pair, epsilons = (
        np.random.default_rng(0).dirichlet(np.ones(12), 2),
        np.array([0.5, 1, 3, 8, 50]),
    )
    optimum = utility_curve(*pair, epsilons, objective)
    problem = sort_symbols(*pair), epsilons, parse_objective(objective).divergence, optimum
    exact = frequency_oracles.set_curves(*problem)
    monkeypatch.setattr(frequency_oracles, "MAX_EXACT", 2)
    for name, estimate in frequency_oracles.set_curves(*problem).items():
        assert (abs(estimate.values - exact[name].values) <= 4 * estimate.errors + 1e-12).all()
        assert (estimate.errors < 0.06 * estimate.values).all()
        assert (estimate.values <= optimum).all()


def test_the_least_epsilon_for_total_variation_has_a_closed_form():
    whole = np.abs(np.subtract(*PAPER)).sum() / 2
    for share in (0.01, 0.5, 0.999):
        found = min_epsilon(ALPHABET, parse_objective("tv"), None, share * whole)
        assert found == math.ceil(2000 * math.atanh(share)) / 1000
    assert min_epsilon(ALPHABET, KL, 2, 0.9) is None


def test_the_budget_curve_is_the_optimum_at_each_budget():
    values = budget_curve(ALPHABET, 5, KL, budget_grid(5, 16))
    assert values == close([oracle.brute_force(*PAPER, 5, "kl", n) for n in range(1, 6)])
    assert budget_grid(1000, 4).tolist() == [1, 10, 100, 1000]


def test_each_optimum_scored_on_the_others():
    objectives = [KL, parse_objective("tv"), parse_objective("lr:2")]
    found = cross_scores(ALPHABET, 5, objectives, None)
    assert (found.winners, found.blocks, found.best_for_all) == ([[0], [1, 2]], [3, 2], None)
    binary = oracle.partition_value(*PAPER, 5, "kl", [[0, 1], [2, 3, 4]])
    assert found.shares[1] == close([binary / oracle.brute_force(*PAPER, 5, "kl"), 1, 1])
    assert cross_scores(ALPHABET, 2, objectives, None).best_for_all == 0
    epsilons = [n / 10 for n in range(20, 40)]
    beaten = (
        x
        for x in epsilons
        if oracle.brute_force(*PAPER, x, "kl")
        > oracle.partition_value(*PAPER, x, "kl", [[0, 1], [2, 3, 4]])
    )
    assert first_disagreement(ALPHABET, epsilons, objectives, None) == next(beaten)


@pytest.mark.parametrize(("objective", "epsilon"), [("kl", 6), ("chi2", 3), ("tv", 1)])
def test_what_a_tolerance_guarantees_and_gives_up(objective, epsilon):
    found = tolerance_curve(ALPHABET, epsilon, parse_objective(objective), None, 0.123, 6)
    assert found.meeting == close(np.abs(np.subtract(*PAPER)).sum() / 4)
    assert 0.123 in found.tolerances
    assert (found.guaranteed[-1], found.tolerances[-1]) == (0, found.meeting)
    rows = np.column_stack((found.tolerances, found.guaranteed, found.if_exact))[:-1]
    for tolerance, guaranteed, if_exact in rows.tolist():
        best = solve(*PAPER, epsilon, objective, tolerance=tolerance)
        assert guaranteed == close(best.value)
        assert if_exact == close(oracle.matrix_value(best.matrix, *PAPER, objective))
    if objective == "tv":  # each hypothesis moves δ across the cut
        left = 2 * (found.meeting - found.tolerances[:-1])
        assert found.guaranteed[:-1] == close(math.tanh(epsilon / 2) * left)


def test_a_sweep_stops_where_a_typed_f_does():
    found = sweep(ALPHABET, np.array([0, 0.5, 5, 9]), parse_objective("f:(t-1)^2 - (t-1)^4/6"))
    assert (found.epsilons.tolist(), found.counts.tolist()) == ([0, 0.5], [1, 2])


@pytest.mark.filterwarnings("error")
def test_the_library_scores_each_set_mechanism_by_name():
    keep = 1 / (1 + math.exp(-0.5))
    matrices = unary(keep, 1 - keep), unary(0.5, 1 / (1 + math.e)), subsets(1)
    for name, matrix in zip(frequency_oracles.NAMES, matrices, strict=True):
        expected = [0, oracle.matrix_value(matrix, *PAPER, "hellinger")]
        assert baseline_curve(*PAPER, [0, 1], name, "hellinger") == close(expected)
        assert baseline_curve(*PAPER, [], name).size == 0


@pytest.mark.filterwarnings("error")
def test_a_curve_that_is_sampled_says_so():

    pair = np.repeat([[6, 3, 1, 1, 2, 4, 5], [1, 1, 8, 3, 2, 1, 2]], 2, axis=1)
    own, other = 0.5, 1 / (1 + math.exp(2))
    chances = np.where(np.eye(14), own, other)
    bits = frequency_oracles.all_sets(14).T[:, None, :]
    m0, m1 = pair / pair.sum(axis=1)[:, None] @ np.where(bits, chances, 1 - chances).prod(axis=2).T
    with pytest.warns(UserWarning, match="estimated by sampling.*standard error is at most"):
        found = baseline_curve(*pair, [2], "optimised-unary")
    assert found == pytest.approx([m0 @ np.log(m0 / m1)], rel=0.06)
    singles = baseline_curve(*pair, [5], "subset-selection")  # exact, so with no warning
    assert singles == close(baseline_curve(*pair, [5], "randomized-response"))

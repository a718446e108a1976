import math
from itertools import combinations, product

import numpy as np
import pytest

from spr_core import InputError, utility_curve
from spr_core.compare import set_mechanisms
from spr_core.compare.tradeoffs import budget_curve, cross_scores, least_epsilon
from spr_core.design.sweep import sweep
from spr_core.inference.bootstrap import bootstrap
from spr_core.model.alphabet import sort_symbols
from spr_core.model.hypotheses import make_hypotheses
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
    curves = set_mechanisms.set_curves(ALPHABET, epsilons, divergence, np.full(3, np.inf))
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
    exact = set_mechanisms.set_curves(*problem)
    monkeypatch.setattr(set_mechanisms, "MOST_EXACT", 2)
    for name, estimate in set_mechanisms.set_curves(*problem).items():
        assert (abs(estimate.values - exact[name].values) <= 4 * estimate.errors + 1e-12).all()
        assert (estimate.errors < 0.06 * estimate.values).all()
        assert (estimate.values <= optimum).all()


def test_the_least_epsilon_for_total_variation_has_a_closed_form():
    whole = np.abs(np.subtract(*PAPER)).sum() / 2
    for share in (0.01, 0.5, 0.999):
        found = least_epsilon(ALPHABET, parse_objective("tv"), None, share * whole)
        assert found == math.ceil(2000 * math.atanh(share)) / 1000
    assert least_epsilon(ALPHABET, KL, 2, 0.9) is None


def test_the_budget_curve_ends_where_nothing_more_is_gained():
    budgets, values = budget_curve(ALPHABET, 5, KL)
    assert budgets.tolist() == [1, 2, 3]
    assert values == close([oracle.brute_force(*PAPER, 5, "kl", n) for n in (1, 2, None)])


def test_each_optimum_scored_on_the_others():
    counts, shares = cross_scores(ALPHABET, 5, [KL, parse_objective("tv")], None)
    assert (counts, shares.diagonal().tolist()) == ([3, 2], [1, 1])
    assert shares[1, 0] == close(
        oracle.partition_value(*PAPER, 5, "kl", [[0, 1], [2, 3, 4]]) / 0.8947423230998675
    )


def test_a_sweep_stops_where_a_typed_f_does():
    found = sweep(ALPHABET, np.array([0, 0.5, 5, 9]), parse_objective("f:(t-1)^2 - (t-1)^4/6"))
    assert (found.epsilons.tolist(), found.counts.tolist()) == ([0, 0.5], [1, 2])


def test_the_bootstrap_covers_the_truth_and_spots_noise():
    rng, covered = np.random.default_rng(0), 0
    for seed in range(30):
        sample = make_hypotheses(*(rng.multinomial(2000, side) for side in PAPER))
        found = bootstrap(sample, 2, KL, None, 100, seed)
        covered += found.interval[0] <= 0.456257 <= found.interval[1]
        assert found.interval[1] - found.interval[0] < 0.15
        assert not found.mostly_overfit
    assert covered >= 25
    noise = make_hypotheses(*rng.multinomial(60, np.full(40, 1 / 40), 2))
    assert bootstrap(noise, 2, KL, None, 50).mostly_overfit
    with pytest.raises(InputError, match="counts"):
        bootstrap(make_hypotheses(*PAPER), 2, KL, None)

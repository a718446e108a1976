"""What must hold for any hypotheses at all. The examples are the same in every run."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spr_core import no_privacy_value, solve
from tests import oracle

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=120)
weights = st.integers(0, 20).map(float) | st.floats(1e-6, 1e6)
pairs = (
    st.lists(st.tuples(weights, weights), min_size=1, max_size=9)
    .map(lambda rows: np.array(rows).T)
    .filter(lambda pair: pair.any(axis=1).all())
)
epsilons = st.floats(1e-3, 50) | st.just(0.0)
objectives = st.sampled_from([*oracle.OBJECTIVES, "chernoff"])
budgets = st.none() | st.integers(1, 5)


def same(value):
    return pytest.approx(value, rel=1e-8, abs=1e-15)


def at_most(low, high):
    return low <= high * (1 + 1e-8) + 1e-15


@seeded
@given(pairs, epsilons, objectives, budgets, st.randoms(use_true_random=False))
def test_shuffling_the_answers_changes_nothing(pair, epsilon, objective, budget, random):
    order = random.sample(range(pair.shape[1]), pair.shape[1])
    shuffled = {at: pair[1, at] for at in order}
    expected = same(solve(*pair, epsilon, objective, budget).value)
    assert solve(*pair[:, order], epsilon, objective, budget).value == expected
    assert solve(dict(enumerate(pair[0])), shuffled, epsilon, objective, budget).value == expected


@seeded
@given(pairs, epsilons, objectives, budgets, st.sampled_from([0, 0.25, 0.5]), st.integers(-40, 40))
def test_splitting_an_answer_or_rescaling_changes_nothing(
    pair, eps, objective, budget, part, power
):
    split = np.column_stack((pair[:, 1:], pair[:, 0] * part, pair[:, 0] * (1 - part)))
    found = solve(split[0] * 2.0**power, split[1], eps, objective, budget)
    assert found.value == same(solve(*pair, eps, objective, budget).value)


@seeded
@given(pairs, epsilons, epsilons, objectives, st.integers(1, 5))
def test_more_epsilon_or_more_outputs_never_hurt(pair, first, second, objective, budget):
    low, high = sorted((first, second))
    rising = [
        solve(*pair, low, objective, budget).value,
        solve(*pair, high, objective, budget).value,
        solve(*pair, high, objective, budget + 1).value,
        solve(*pair, high, objective).value,
        no_privacy_value(*pair, objective),
    ]
    assert all(map(at_most, rising, rising[1:])), rising


@seeded
@given(pairs, epsilons, objectives, st.floats(0, 0.5), st.floats(0, 0.5))
def test_more_tolerance_never_helps(pair, epsilon, objective, first, second):
    values = [solve(*pair, epsilon, objective, None, x).value for x in sorted((0, first, second))]
    assert all(map(at_most, values[1:], values)), values


@seeded
@given(pairs, st.floats(0.01, 12), objectives, st.integers(2, 5), st.integers(0, 2**32))
def test_no_private_matrix_beats_the_optimum(pair, epsilon, objective, outputs, seed):
    matrix = oracle.random_mechanism(pair.shape[1], outputs, epsilon, np.random.default_rng(seed))
    value = oracle.matrix_value(matrix, *pair, objective)
    assert at_most(value, solve(*pair, epsilon, objective, outputs).value)


@seeded
@given(pairs, epsilons, objectives, budgets)
def test_the_matrix_is_private_and_has_the_value_that_is_claimed(pair, epsilon, objective, budget):
    best = solve(*pair, epsilon, objective, budget)
    assert best.outputs <= (budget or math.inf)
    assert best.matrix.sum(axis=1) == same(1)
    assert (best.matrix.max(axis=0) / best.matrix.min(axis=0) <= math.exp(epsilon)).all()
    assert best.value == same(oracle.partition_value(*pair, epsilon, objective, best.blocks))

import math
from decimal import Decimal, localcontext
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from spr_core import (
    InputError,
    leakage,
    plan,
    sample_size,
    sample_size_bound,
    solve,
    solve_many,
)
from spr_core.compare.beliefs import belief_limit, epsilon_for_belief, highest_belief
from tests.oracle import KINDS, cases_in, close, hard_pair, random_mechanism

CASES = cases_in("risks.jsonl")
LEAKS, BOUNDS = ([c for c in CASES if (c["kind"] == "bound") == bound] for bound in (False, True))
DRINKING = [94, 51, 45, 14, 4], [57, 34, 35, 37, 24]
FIGURES = "guess_before", "guess_after", "max_posterior", "information", "advantage"


def test_every_reference_case_is_used():
    assert (len(LEAKS), len(BOUNDS)) == (16, 8)


@pytest.mark.parametrize("case", LEAKS)
def test_the_reference_leakages(case):
    if case["kind"] == "design":
        arguments = (case[name] for name in ("p0", "p1", "epsilon", "objective", "max_outputs"))
        seen = leakage(solve(*arguments), case["prior"])
    else:
        seen = leakage(case["matrix"], case["prior"])
    for name in FIGURES:
        assert getattr(seen, name) == close(case[name], 1e-8), name
    for epsilon, delta in case["delta"]:
        assert seen.delta(epsilon) == close(delta, 1e-8)


@pytest.mark.parametrize("case", BOUNDS)
def test_the_reference_bounds(case):
    arguments = (case[name] for name in ("p0", "p1", "epsilon", "alpha", "power"))
    assert sample_size_bound(*arguments) == case["n"]


def test_the_closed_forms_agree_with_the_matrix():
    rng = np.random.default_rng(0)
    for kind, epsilon in product(KINDS, (0, 0.01, 1, 6, 50)):
        best = solve(*hard_pair(kind, 7, rng), epsilon)
        prior = rng.dirichlet(np.ones(7)) * (np.arange(7) != rng.integers(10))
        quick, plain = leakage(best, prior), leakage(best.matrix, prior)
        for name in FIGURES:
            assert getattr(quick, name) == pytest.approx(getattr(plain, name), 1e-9, 1e-15), name
        for level in (epsilon / 3, epsilon + 1, math.inf):
            assert quick.delta(level) == pytest.approx(plain.delta(level), 1e-9, 1e-15)


def test_delta_is_the_worst_of_every_event_and_pair_of_answers():
    rng = np.random.default_rng(1)
    for rows in (9, 40) * 10:  # fewer rows than events, and more
        matrix = rng.dirichlet(np.ones(5), rows) * (rng.random((rows, 5)) < 0.9) + np.eye(5)[0] / 9
        matrix /= matrix.sum(axis=1, keepdims=True)
        events = matrix @ np.array(list(product((0, 1), repeat=5))).T
        for epsilon in (0, 0.4, 3, 700):
            worst = (events.max(axis=0) - math.exp(epsilon) * events.min(axis=0)).max()
            assert leakage(matrix).delta(epsilon) == pytest.approx(worst, abs=1e-14)
    assert leakage([[0, 1], [0.25, 0.75]]).delta(math.inf) == 0.25


@pytest.mark.parametrize(("epsilon", "rare"), [(1e-9, 0.3), (1e-4, 0.3), (2, 1e-15), (50, 1e-15)])
def test_the_information_keeps_its_digits(epsilon, rare):
    with localcontext(prec=80):
        odds, prior = Decimal(epsilon).exp(), [Decimal(rare), Decimal(1)]
        prior = [weight / sum(prior) for weight in prior]
        rows = [[odds / (odds + 1), 1 / (odds + 1)], [1 / (odds + 1), odds / (odds + 1)]]
        reports = [prior[0] * rows[0][y] + prior[1] * rows[1][y] for y in (0, 1)]
        exact = sum(
            prior[x] * rows[x][y] * (rows[x][y] / reports[y]).ln() for x in (0, 1) for y in (0, 1)
        )
    assert leakage(solve([1, 2], [2, 1], epsilon), [rare, 1]).information == close(float(exact))


def test_a_simulated_observer_does_as_well_as_is_said():
    rng, best = np.random.default_rng(2), solve(*DRINKING, 4)
    seen = leakage(best)
    answers = rng.choice(5, 400_000, p=seen.prior)
    counts = np.zeros((5, best.outputs))
    np.add.at(counts, (answers, best.privatize(answers, rng)), 1)
    beliefs = counts / counts.sum(axis=0)
    assert seen.guess_after == pytest.approx(counts.max(axis=0).sum() / len(answers), abs=0.004)
    assert seen.max_posterior == pytest.approx(beliefs.max(axis=1), abs=0.006)
    for chosen in map(np.array, product((False, True), repeat=5)):
        parts = (np.bincount(best.block_of, seen.prior * side) for side in (chosen, ~chosen))
        highest = highest_belief(*parts, 4)
        assert highest == pytest.approx(beliefs[chosen].sum(axis=0).max(), abs=0.006)
        assert highest <= belief_limit(seen.prior[chosen].sum(), 4) + 1e-12


def test_no_private_mechanism_passes_the_limit_and_a_block_reaches_it():
    rng, prior = np.random.default_rng(3), np.array([0.1, 0.2, 0.3, 0.4])
    for _ in range(200):
        joint = prior[:, None] * random_mechanism(4, 3, 1.5, rng)
        assert (joint[:2].sum(axis=0) / joint.sum(axis=0)).max() <= belief_limit(0.3, 1.5)
    inside, outside = np.array([[0.3, 0, 0], [0, 0.3, 0.4]])
    assert highest_belief(inside, outside, 1.5) == close(belief_limit(0.3, 1.5))
    assert epsilon_for_belief(0.3, belief_limit(0.3, 1.5)) == close(1.5)
    assert epsilon_for_belief(0.3, 0.2) < 0 < epsilon_for_belief(0, 0.2)


def test_a_report_that_changes_no_guess_adds_exactly_nothing():
    best = solve(*DRINKING, 1)
    for seen in (leakage(best), leakage(best.matrix, leakage(best).prior)):
        assert seen.guess_after == seen.guess_before == pytest.approx(0.378, abs=5e-4)
    silent = leakage(solve(*DRINKING, 3, max_outputs=1))
    assert (silent.information, silent.advantage, silent.delta(0.1)) == (0, 0, 0)
    assert silent.max_posterior == close(silent.prior)


def test_the_default_prior():
    mixture = sum(np.divide(side, sum(side)) for side in DRINKING) / 2
    assert leakage(solve(*DRINKING, 1, tolerance=0.05)).prior == close(mixture)
    many = solve_many([[8, 1, 1], [10, 80, 10], [2, 2, 6]], 1)
    assert leakage(many).prior == close(np.array([11, 11, 8]) / 30)
    assert leakage(many).guess_after == close(leakage(many.matrix, [11, 11, 8]).guess_after)
    assert leakage(many.matrix).prior == close([1 / 3] * 3)


def test_a_large_mechanism_needs_no_matrix():
    best = solve(*np.random.default_rng(4).random((2, 3_000)), 12)
    seen = leakage(best)
    assert best.outputs > 10
    assert 0 < seen.information < math.log(best.outputs)
    assert seen.guess_before < seen.guess_after < seen.max_posterior.sum()
    assert seen.delta(1) < seen.advantage
    assert "matrix" not in vars(best)


LABELLED = solve({"no": 6, "maybe": 3, "yes": 1}, {"no": 3, "yes": 7}, 1)


@pytest.mark.parametrize("mechanism", [LABELLED, LABELLED.to_frame()])
def test_a_prior_is_paired_by_label(mechanism):
    for prior in ({"yes": 1, "no": 3}, pd.Series(["no", "yes", "no", "no"]).value_counts()):
        assert leakage(mechanism, prior).prior.tolist() == [0.75, 0, 0.25]
    assert leakage(mechanism, pd.Series([2, 1, 1])).prior.tolist() == [0.5, 0.25, 0.25]
    assert list(leakage(mechanism).labels) == ["no", "maybe", "yes"]
    with pytest.warns(UserWarning, match="paired by position"):
        assert leakage(mechanism, pd.Series([2, 1, 1], list("abc"))).guess_before == 0.5


def test_a_prior_may_number_answers_that_have_no_labels():
    for prior in ({2: 3, 0: 1}, pd.Series([2, 2, 0, 2]).value_counts()):
        assert leakage(np.eye(3), prior).prior.tolist() == [0.25, 0, 0.75]


@pytest.mark.parametrize(
    ("mechanism", "prior", "cause"),
    [
        (LABELLED, [1, 2], "number of answers: 2 and 3"),
        (LABELLED, [1, -2, 1], "negative: -2 for “maybe”"),
        (LABELLED, {"yes": math.nan}, "NaN: nan for “yes”"),
        (LABELLED, [0, 0, 0], "all zero"),
        (LABELLED, [[1, 2, 3]], "flat list"),
        (LABELLED, "uniform", "real numbers"),
        (LABELLED, {}, "empty"),
        (LABELLED, norm(), "SciPy distribution"),
        (LABELLED, {"no": 1, "never": 1}, "“never”, which is not one"),
        (LABELLED, pd.Series([1, 2], ["no", "no"]), "more than once"),
        (solve({"1": 1, "2": 2}, {"1": 2, "2": 1}, 1), {1: 1, 2: 1}, "another type"),
        (np.eye(2), {"no": 1, "yes": 1}, "no labels"),
        (np.eye(3), pd.Series([1, 1]), "number of answers: 2 and 3"),
        (np.eye(3), pd.Series([3, 3, 1, 2]).value_counts(), "numbered from 0"),
        ([[0.9, 0.5], [0.1, 0.5]], None, "transposed"),
        ([0.5, 0.5], None, "a row for each answer"),
    ],
)
def test_a_wrong_argument_is_named(mechanism, prior, cause):
    with pytest.raises(InputError, match=cause):
        leakage(mechanism, prior)


@pytest.mark.parametrize("epsilon", [-1, math.nan, "1", None])
def test_delta_takes_a_privacy_level(epsilon):
    with pytest.raises(InputError, match="at least 0"):
        leakage(LABELLED).delta(epsilon)


def test_no_study_is_smaller_than_the_bound():
    epsilons = 0.25, 0.5, 1, 2, 4, 8
    assert [sample_size_bound(*DRINKING, x) for x in epsilons] == [1066, 270, 71, 21, 10, 8]
    rng = np.random.default_rng(5)
    for _ in range(25):
        (p0, p1), epsilon = rng.dirichlet(np.ones(4) / 2, 2), rng.uniform(0.3, 6)
        rates = rng.uniform(0.001, 0.3), rng.uniform(0.4, 0.999)
        best = solve(p0, p1, epsilon, "hellinger", 2)
        assert sample_size_bound(p0, p1, epsilon, *rates) <= sample_size(best.m0, best.m1, *rates)
    pair = norm(0, 1), norm(0.5, 1)
    assert 30 < sample_size_bound(*pair, 1) < plan(*pair, 1, objective="kl").size


def test_a_bound_that_one_report_reaches_is_one():
    assert sample_size_bound([1, 0], [0, 1], math.log(4), alpha=0.2, power=0.8) == 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], [2, 4], 1), "are equal"),
        ((*DRINKING, 0), "At ε = 0"),
        ((*DRINKING, 1e-9), "nearly equal"),
        ((*DRINKING, 1e-200), "nearly equal"),
        ((*DRINKING, 1, 0.5, 0.4), "above alpha"),
        ((*DRINKING, 51), "from 0 to 50"),
    ],
)
def test_a_bound_that_does_not_exist_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        sample_size_bound(*arguments)

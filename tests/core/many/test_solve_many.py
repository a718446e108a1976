import json
import math
from decimal import Context, Decimal
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from spr_core import InputError, solve, solve_many
from spr_core.many.named_distributions import check_distributions
from spr_core.many.set_solver import randomized_response, simulate_errors
from tests.oracle import ROOT

CASES = list(map(json.loads, (ROOT / "tests/cases/many.jsonl").read_text("utf-8").splitlines()))
PARTIES = CASES[0]["hypotheses"]
OBJECTIVES = ("worst-pair", "information")


def reports(hypotheses, matrix):
    weights = np.array(hypotheses, dtype=float)
    return weights / weights.sum(axis=1, keepdims=True) @ matrix


def by_definition(hypotheses, matrix, objective):
    m = reports(hypotheses, matrix)
    if objective == "information":
        return np.mean([stats.entropy(row, m.mean(axis=0)) for row in m])
    return min(1 - np.sqrt(a * b).sum() for a, b in combinations(m, 2))


def assert_private(many):
    """Both as the floats stand, and with each row divided by its exact sum."""
    bound = Fraction(Context(prec=60).exp(Decimal(many.epsilon)))
    rows = [list(map(Fraction, row)) for row in many.matrix.tolist()]
    for table in (rows, [[q / sum(row) for q in row] for row in rows]):
        assert all(max(c) <= bound * min(c) for c in zip(*table, strict=True))
    assert (many.matrix.max(axis=0) / many.matrix.min(axis=0) <= math.exp(many.epsilon)).all()
    assert many.matrix.sum(axis=1) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("case", CASES, ids=range(len(CASES)))
def test_the_reference_cases(case):
    many = solve_many(case["hypotheses"], case["epsilon"], case["objective"])
    direct = by_definition(case["hypotheses"], many.matrix, case["objective"])
    assert [many.value, many.upper_bound, direct] == pytest.approx([case["value"]] * 3, rel=1e-6)
    assert_private(many)


@pytest.mark.parametrize("epsilon", [1e-6, 0.3, 2, 9, 50])
@pytest.mark.parametrize(
    ("objective", "same"), [("worst-pair", "hellinger"), ("information", "js")]
)
def test_two_hypotheses_agree_with_solve(epsilon, objective, same):
    p0, p1 = np.random.default_rng(3).dirichlet(np.ones(11), 2) * (1 - np.eye(2, 11))
    many, expected = solve_many([p0, p1], epsilon, objective), solve(p0, p1, epsilon, same).value
    assert [many.value, many.upper_bound] == pytest.approx([expected] * 2, rel=1e-8, abs=0)
    assert_private(many)


@pytest.mark.parametrize(("k", "epsilon"), [(4, 0.2), (9, 1), (12, 0.7), (6, 4)])
def test_point_masses_give_the_information_of_subset_selection(k, epsilon):
    def of_subsets(d):
        total = d * math.exp(epsilon) + k - d
        return d * math.exp(epsilon) * epsilon / total + math.log(k / total)

    many = solve_many(np.eye(k), epsilon, "information")
    assert many.value == pytest.approx(max(map(of_subsets, range(1, k))), rel=1e-9)


def test_the_certificate_closes_on_sparse_and_nearly_equal_hypotheses():
    rng = np.random.default_rng(0)
    for epsilon, objective, nudge in product((1e-4, 1, 6, 30), OBJECTIVES, (0, 1e-4, 1e-7)):
        rows = rng.dirichlet(np.full(rng.integers(2, 12), 0.3), rng.integers(3, 7))
        rows[1] = rows[0] + nudge * rows[1] if nudge else rows[1]
        many = solve_many(rows, epsilon, objective)
        assert 0 < many.upper_bound <= many.value * (1 + 1e-6)
        assert_private(many)


def test_the_gain_over_randomized_response():
    parties = check_distributions(PARTIES)
    for epsilon, share in ((0.5, 0.18), (1, 0.26), (2, 0.50)):
        plain = randomized_response(parties, epsilon, "worst-pair").value
        matrix = (1 + math.expm1(epsilon) * np.eye(7)) / (math.expm1(epsilon) + 7)
        assert plain == pytest.approx(by_definition(PARTIES, matrix, "worst-pair"))
        assert round(plain / solve_many(PARTIES, epsilon).value, 2) == share


@pytest.mark.parametrize("alpha", [0.2, 0.01])
def test_the_size_is_the_least_that_the_bound_allows_and_is_enough(alpha):
    many = solve_many(PARTIES, 1)
    m, size = reports(PARTIES, many.matrix), many.size(alpha)
    overlap = np.sqrt(m) @ np.sqrt(m).T * (1 - np.eye(3))
    assert (overlap**size).sum(axis=1).max() <= alpha < (overlap ** (size - 1)).sum(axis=1).max()
    assert simulate_errors(check_distributions(PARTIES), many.matrix, size, 4000).max() < alpha


def test_the_simulation_agrees_with_a_binomial_sum():
    pair = check_distributions([[1, 0], [0, 1]])
    errors = simulate_errors(pair, solve_many(pair.weights, math.log(3)).matrix, 5, 40_000)
    assert errors == pytest.approx([stats.binom.cdf(2, 5, 0.75)] * 2, abs=0.006)


def test_a_pair_with_the_same_reports_is_named():
    given = {"a": [90, 5, 5], "b": [10, 60, 30], "c": [10, 30, 60]}
    with pytest.raises(InputError, match="under “b” and “c”"):
        solve_many(given, 1, "information").size()
    twins = solve_many({"a": [1, 2], "b": [5, 1], "c": [0.1, 0.2]}, 1)
    assert (twins.value, twins.upper_bound) == pytest.approx((0, 0), abs=1e-30)
    assert twins.distances["a", "b"] == pytest.approx(solve([1, 2], [5, 1], 1, "hellinger").value)
    with pytest.raises(InputError, match="under “a” and “c”"):
        twins.size()


@pytest.mark.parametrize(("given", "epsilon"), [(PARTIES, 0), ([[1], [2]], 1), (PARTIES, 1e-200)])
def test_nothing_can_be_learnt(given, epsilon):
    many = solve_many(given, epsilon)
    assert many.value == 0
    assert (many.matrix == many.matrix[0]).all()
    assert many.privatize([0]).shape == (1,)


def test_answers_pair_by_label():
    rows = [[5, 1, 0, 0], [1, 2, 3, 0], [0, 7, 2, 4]]
    dicts = {"x": {"a": 5, "b": 1}, "y": {"c": 3, "b": 2, "a": 1}, "z": {"d": 4, "b": 7, "c": 2}}
    series = {name: pd.Series(own) for name, own in dicts.items()}
    for given in (dicts, series, pd.DataFrame(dicts).fillna(0)):
        many = solve_many(given, 1.5)
        assert (many.names, many.labels) == (tuple("xyz"), tuple("abcd"))
        assert many.matrix == pytest.approx(solve_many(rows, 1.5).matrix)
    assert many.to_frame().index.tolist() == list("abcd")


def test_reports_follow_the_matrix_and_are_secure_by_default(monkeypatch):
    many, answers = solve_many(PARTIES, 1), np.repeat(np.arange(7), 5000).reshape(7, -1)
    drawn = many.privatize(answers, np.random.default_rng(1))
    for row, chances in zip(drawn, many.matrix, strict=True):
        assert stats.chisquare(np.bincount(row), 5000 * chances).pvalue > 1e-4
    monkeypatch.setattr("os.urandom", bytes)  # all zeros, so every coin is heads
    assert many.privatize_labels([6, 0, 3]).tolist() == [0, 0, 0]


def test_labels_stay_text_in_a_notebook():
    page = solve_many([{"<b>": 1, "&": 2}, {"<b>": 3, "&": 1}], 1)._repr_html_()
    assert "&lt;b&gt;" in page
    assert "<b>" not in page


@pytest.mark.parametrize(
    ("given", "objective", "words"),
    [
        (np.eye(3, 21), "worst-pair", "21 answers.*limit.*is 20.*bins"),
        ([dict.fromkeys(range(n, n + 8), 1) for n in (0, 7, 14)], "worst-pair", "22 answers"),
        (np.ones((13, 2)), "worst-pair", "13 hypotheses"),
        ([[1, 2]], "worst-pair", "At least two"),
        ([1, 2, 3], "worst-pair", "flat list"),
        ("abc", "worst-pair", "must be a list"),
        ([[1, 2], [1, 2], [1, 2, 3]], "worst-pair", "differ in length"),
        ({"a": [1, 2], "b": [1, 1], "c": [1, -1]}, "worst-pair", "“c” has a weight that is neg"),
        ([{"a": 1}, [1]], "worst-pair", "no labels"),
        ([stats.norm(), stats.norm(1)], "worst-pair", "bins"),
        (PARTIES, "kl", "objective must be one of"),
    ],
)
def test_bad_input_is_named(given, objective, words):
    with pytest.raises(InputError, match=words):
        solve_many(given, 1, objective)

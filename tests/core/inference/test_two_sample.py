import numpy as np
import pytest
from scipy.stats import binom, fisher_exact, hypergeom, norm

from spr_core import compare_groups, plan
from spr_core.inference import group_power, two_sample
from spr_core.inference.group_power import GroupPower
from spr_core.inference.reports import ReportModel
from tests.core.inference.enumeration import DRINKING, outcomes, split_tails
from tests.oracle import cases_in, close


def test_reference_p_values():
    for case in cases_in("studies.jsonl", "groups"):
        del case["kind"]
        expected = case.pop("p_value")
        found = compare_groups(**case)
        assert (found.p_value, found.p_error) == (close(expected, 1e-8), 0), case


@pytest.mark.parametrize("size", [3, 40, 10**6])
def test_two_outputs_give_fishers_exact_test(size):
    rng = np.random.default_rng(size)
    for share in (0.4, 0.4 + 0.5 / size**0.5, 0.4 - 0.6 / size**0.5):
        first, second = (
            rng.multinomial(size, [0.6, 0.4]),
            rng.multinomial(2 * size, [1 - share, share]),
        )
        tails = {side: fisher_exact([first, second], side).pvalue for side in ("greater", "less")}
        for side, expected in (tails | {"two-sided": min(2 * min(tails.values()), 1)}).items():
            assert compare_groups([2, 1], [1, 2], first, second, side).p_value == close(
                expected, 1e-6
            )


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize(("outputs", "size"), [(3, 60), (4, 22), (6, 9)])
def test_p_values_against_every_split(outputs, size, listed, monkeypatch):
    monkeypatch.setattr(two_sample, "_MAX_CELLS", 10**7 if listed else 1)
    rng = np.random.default_rng(outputs)
    for trial in range(8):
        m0, m1 = rng.dirichlet(np.full(outputs, (0.5, 4)[trial % 2]), 2)
        m1 = m0[::-1] if trial > 5 else m1  # scores that tie
        first, second = (
            rng.multinomial(size, m0),
            rng.multinomial(size + 3, (m1, m1, m0)[trial % 3]),
        )
        above, below = split_tails((m1 - m0) / (m1 + m0), first, second)
        for side, expected in (("greater", above), ("two-sided", min(2 * above, 2 * below, 1))):
            found = compare_groups(m0, m1, first, second, side)
            assert abs(found.p_value - expected) <= 4 * found.p_error + 1e-9 * expected
            assert found.p_error <= 0.2 * expected * (not listed)


def test_a_million_reports_of_ten_kinds_against_the_normal_limit():
    rng, m0 = np.random.default_rng(0), np.arange(1, 11) / 55
    scores = (m0[::-1] - m0) / (m0[::-1] + m0)
    for shift in (0.001, 0.008):
        first, second = rng.multinomial(10**6, [m0, (1 - shift) * m0 + shift * m0[::-1]])
        spread = np.sqrt(np.cov(scores, fweights=first + second) * 2e6)
        found = compare_groups(m0, m0[::-1], first, second, "greater")
        assert found.p_value == close(norm.sf((second - first) @ scores / spread), 0.06)
        assert 0 < found.p_error < 0.03 * found.p_value
    assert found.p_value < 1e-8


def test_groups_that_all_gave_one_report_are_alike():
    assert compare_groups([1, 2, 3], [3, 2, 1], [0, 5, 0], [0, 9, 0]).p_value == 1


def fisher_power(m0, m1, size, level):
    first, second = np.ogrid[: size + 1, : size + 1]
    tails = np.zeros((2 * size + 1, size + 1))
    for total, row in enumerate(tails):
        row[:] = np.exp(hypergeom.logpmf(second[0], 2 * size, total, size))[::-1].cumsum()[::-1]
    chances = binom.pmf(first, size, m0[0]) * binom.pmf(second, size, m1[0])
    return chances[tails[first + second, second] <= level].sum()


@pytest.mark.parametrize(
    ("side", "level", "size"), [("two-sided", 0.025, 312), ("greater", 0.05, 249)]
)
def test_the_size_of_each_group_by_fishers_test(side, level, size):
    study = plan(*DRINKING, 1, "differ", alternative=side)
    m0, m1 = study.mechanism.m0, study.mechanism.m1
    assert (study.size, study.mechanism.objective) == (size, "fisher:0.5")
    powers = [fisher_power(m0, m1, n, level) for n in (size - 1, size, size + 1, size + 5)]
    assert powers[0] < 0.8 <= min(powers[1:])
    assert study.reach(size) == close(powers[1], 1e-6)


def test_a_size_too_large_to_list_is_enough_and_not_much_more(monkeypatch):
    monkeypatch.setattr(group_power, "_MAX_TABLES", 10)
    m0, m1 = [0.5, 0.5], [0.58, 0.42]
    power = GroupPower(ReportModel(m0, m1), 0.05, "two-sided")
    size = power.size(0.8)
    assert power.exact(size) is None
    assert fisher_power(m0, m1, int(0.95 * size), 0.025) < 0.8 <= fisher_power(m0, m1, size, 0.025)


@pytest.mark.parametrize("m1", [[0.1, 0.25, 0.65], [0.1, 0.3, 0.6]])
def test_the_power_with_three_outputs_against_every_pair_of_outcomes(m1):
    m0, m1 = np.array([0.6, 0.3, 0.1]), np.array(m1)
    null, alternative, tables = outcomes(m0, m1, 7)
    rejected = [
        [split_tails((m1 - m0) / (m1 + m0), x, y)[0] <= 0.05 for y in tables] for x in tables
    ]
    power = GroupPower(ReportModel(m0, m1), 0.05, "greater")
    assert power(7) == close(null @ rejected @ alternative, 1e-6)


def test_many_answers_are_compared_one_by_one():
    first, second = np.array([30, 20, 10]), np.array([15, 20, 25])
    least = min(
        2 * fisher_exact([[a, 60 - a], [b, 60 - b]], side).pvalue
        for a, b in zip(first, second, strict=True)
        for side in ("less", "greater")
    )
    assert two_sample.compare_answers(first, second).p_value == close(3 * least)
    two = compare_groups([1, 2], [2, 1], first[:2], second[:2]).p_value
    assert two_sample.compare_answers(first[:2], second[:2]).p_value == close(two)

import numpy as np
import pytest
from scipy.stats import binom, binomtest, chi2, norm

from spr_core import InputError, estimate_share, estimate_shares, plan
from spr_core.inference.share import shares_margin
from tests.core.inference.enumeration import DRINKING
from tests.oracle import cases_in, close


def test_reference_estimates():
    for case in cases_in("studies.jsonl"):
        if case["kind"] == "share":
            found = estimate_share(case["m0"], case["m1"], case["counts"])
            assert found.share == pytest.approx(case["share"], abs=1e-8)
            assert found.standard_error == close(case["standard_error"], 1e-8)
            assert found.exact == (case["interval"] is not None)
            if found.exact:
                assert found.interval == pytest.approx(case["interval"], abs=1e-8)


def test_the_published_analyses():
    # Blair, Imai and Zhou (2015), Nigeria, as the R package rr gives it.
    found = estimate_share([1 / 6, 5 / 6], [5 / 6, 1 / 6], [831, 2435 - 831])
    assert (round(found.share, 5), round(found.standard_error, 5)) == (0.26191, 0.01441)
    assert np.round(found.interval, 4).tolist() == [0.2337, 0.2907]
    assert found.raw_share == close(831 / 2435)
    # The unrelated question of the R package RRTCS.
    found = estimate_share([1 / 24, 23 / 24], [13 / 24, 11 / 24], [328, 710 - 328])
    assert round(found.share, 5) == 0.84061


@pytest.mark.parametrize("size", [1, 10, 150])
def test_the_exact_interval_covers_every_share(size):
    found = [estimate_share([1, 3], [3, 1], [n, size - n], 0.9) for n in range(size + 1)]
    for share in np.linspace(0, 1, 101):
        holds = [x.fits and x.interval[0] <= share <= x.interval[1] for x in found]
        assert binom.pmf(range(size + 1), size, 0.25 + share / 2) @ holds >= 0.9


@pytest.mark.parametrize("counts", [[30, 40, 30], [55, 30, 15], [2, 0, 5], [0, 4, 0]])
def test_the_likelihood_interval_against_a_grid(counts):
    m0, m1, grid = np.array([0.5, 0.3, 0.2]), np.array([0.1, 0.4, 0.5]), np.linspace(0, 1, 100_001)
    logs = np.log(np.outer(1 - grid, m0) + np.outer(grid, m1)) @ counts
    inside = grid[2 * (logs.max() - logs) <= chi2.ppf(0.99, 1)]
    found = estimate_share(m0, m1, counts, 0.99)
    expected = grid[logs.argmax()], inside[0], inside[-1]
    assert (found.share, *found.interval) == pytest.approx(expected, abs=2e-5)


@pytest.mark.parametrize(
    ("m0", "m1", "counts"),
    [
        ([1, 3], [3, 1], [10, 190]),
        ([1, 3], [3, 1], [190, 10]),
        ([3, 2, 1], [1, 2, 3], [560, 330, 110]),  # beyond M0, on the same line
        ([3, 2, 1], [1, 2, 3], [20, 160, 20]),  # off the line
    ],
)
def test_reports_that_no_share_explains(m0, m1, counts):
    found = estimate_share(m0, m1, counts)
    assert not found.fits
    assert "do not fit" in repr(found)
    assert "interval" not in repr(found)


def test_answers_with_no_noise():
    found = estimate_share([1, 0], [0, 1], [20, 0])
    assert (found.share, found.standard_error, found.fits) == (0, 0, True)
    assert found.interval == (0, close(1 - 0.025 ** (1 / 20)))
    assert estimate_share([1, 1, 0], [0, 1, 1], [3, 9, 1]).share == close(0.25)


def test_each_of_k_answers():
    counts, truth, lie = [40, 25, 20, 15], 5 / 8, 1 / 8
    for count, found in zip(counts, estimate_shares(counts, np.log(5), 0.9), strict=True):
        ends = np.array([count / 100, *binomtest(count, 100).proportion_ci(0.9)])
        expected = ((ends - lie) / (truth - lie)).clip(0)
        assert (found.share, *found.interval) == pytest.approx(expected, abs=1e-9)
    named = estimate_shares({"c": 30, "a": 70}, 1, answers="abc")
    assert [found.raw_share for found in named] == [0.7, 0, 0.3]
    with pytest.raises(InputError, match="need `answers`"):
        estimate_shares({"c": 30, "a": 70}, 1)
    with pytest.raises(InputError, match="at least two"):
        estimate_shares([5], 1)


@pytest.mark.parametrize(("answers", "epsilon"), [(2, 1), (5, 2), (12, 0.5)])
def test_the_margin_that_people_give_is_the_widest(answers, epsilon):
    truth, lie = np.array([np.exp(epsilon), 1]) / (np.exp(epsilon) + answers - 1)
    counts = range(round(2_000 * lie), round(2_000 * truth) + 1, 10)
    widest = max(np.ptp(binomtest(n, 2_000).proportion_ci()) for n in counts) / (truth - lie) / 2
    assert shares_margin(answers, epsilon, 2_000) == close(widest, 0.02)


@pytest.mark.parametrize(("pair", "epsilon"), [(([1, 0], [0, 1]), 1), (DRINKING, 6)])
def test_the_size_follows_the_fisher_information(pair, epsilon):
    study = plan(*pair, epsilon, "share", alpha=0.1, share=0.2, margin=0.02)
    m0, m1 = study.mechanism.m0, study.mechanism.m1
    information = ((m1 - m0) ** 2 / (0.8 * m0 + 0.2 * m1)).sum()
    assert study.mechanism.value == close(information)
    assert 1 <= study.size / (norm.isf(0.05) ** 2 / (0.02**2 * information)) < 1.02
    assert study.reach(study.size) <= 0.02 < study.reach(study.size - 1)

import numpy as np
import pytest
from scipy.stats import binom, binomtest, chi2, multinomial, norm

from spr_core import InputError, estimate_share, estimate_shares, plan, solve
from spr_core.inference import share_interval
from tests.core.inference.enumeration import DRINKING, outcomes
from tests.oracle import cases_in, close


def test_reference_estimates():
    for case in cases_in("studies.jsonl", "share"):
        found = estimate_share(case["m0"], case["m1"], case["counts"])
        assert found.share == pytest.approx(case["share"], abs=1e-8)
        assert found.standard_error == close(case["standard_error"], 1e-8)
        if case["interval"] is not None:
            assert found.exact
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


def grid_deviances(m0, m1, tables, grid):
    """Return 2·log(L(θ̂)/L(θ)) for each table and each θ, with θ̂ taken from the grid."""
    logs = np.asarray(tables) @ np.log(np.outer(m0, 1 - grid) + np.outer(m1, grid))
    return 2 * (logs.max(axis=-1, keepdims=True) - logs)


@pytest.mark.parametrize("counts", [[3_000, 4_000, 3_000], [5_500, 3_000, 2_000]])
def test_with_many_reports_the_interval_is_the_limits(counts):
    m0, m1, grid = np.array([0.5, 0.3, 0.2]), np.array([0.1, 0.4, 0.5]), np.linspace(0, 1, 100_001)
    deviances = grid_deviances(m0, m1, counts, grid)
    inside = grid[deviances <= chi2.ppf(0.99, 1)]
    found = estimate_share(m0, m1, counts, 0.99)
    expected = grid[deviances.argmin()], inside[0], inside[-1]
    assert (found.share, *found.interval) == pytest.approx(expected, abs=2e-5)
    assert not found.exact


def test_the_interval_is_that_of_the_exact_test_on_a_grid():
    m0, m1, grid = np.array([0.7, 0.2, 0.1]), np.array([0.05, 0.3, 0.65]), np.linspace(0, 1, 2_001)
    tables = outcomes(m0, m1, 24)[2]
    deviances = grid_deviances(m0, m1, tables, grid)
    chances = np.exp(-deviances / 2)
    chances *= multinomial.pmf(tables, 24, m0)[:, None] / chances[:, :1]
    for at in range(0, len(tables), 7):
        p_values = (chances * (deviances >= deviances[at] - 1e-9)).sum(axis=0)
        kept, nearly = grid[p_values > 0.05], grid[p_values > 0.046]
        found = estimate_share(m0, m1, tables[at])
        assert found.exact
        assert nearly[0] - 2e-3 <= found.interval[0] <= kept[0]
        assert kept[-1] <= found.interval[1] <= nearly[-1] + 2e-3


SHARES = np.r_[0, np.geomspace(1e-5, 0.01, 20), np.linspace(0.01, 0.5, 491)]


def least_coverage(m0, m1, size, confidence):
    """Return the least chance, over many shares, of an interval that holds the share."""
    tables = outcomes(m0, m1, size)[2]
    shares = np.r_[SHARES, 1 - SHARES]
    chances = multinomial.pmf(
        tables, size, (np.outer(1 - shares, m0) + np.outer(shares, m1))[:, None]
    )
    likely = chances.max(axis=0) > 1e-5  # the others count as misses
    found = [estimate_share(m0, m1, table, confidence) for table in tables[likely]]
    lows, highs = np.array([each.interval if each.fits else (2, 2) for each in found]).T
    holds = (lows <= shares[:, None]) & (shares[:, None] <= highs)
    return (chances[:, likely] * holds).sum(axis=1).min()


@pytest.mark.parametrize(
    ("epsilon", "size", "confidence"),
    [
        (8, 31, 0.95),
        (3, 4, 0.8),
        pytest.param(5, 56, 0.95, marks=pytest.mark.slow),
        pytest.param(10, 92, 0.95, marks=pytest.mark.slow),
    ],
)
def test_three_outputs_cover_every_share(epsilon, size, confidence):
    best = solve([80, 20, 0], [0, 20, 80], epsilon, "hellinger")
    m0, m1 = (best.m0, best.m1) if epsilon > 3 else ([0.5, 0.5, 0], [0, 0.3, 0.7])
    assert len(m0) == 3
    assert confidence <= least_coverage(m0, m1, size, confidence) < confidence + 0.02


def test_sampled_tables_cover_too(monkeypatch):
    monkeypatch.setattr(share_interval, "list_tables", lambda *_: None)
    m0, m1 = [0.6, 0.3, 0.09, 0.01], [0.01, 0.2, 0.2, 0.59]
    assert not estimate_share(m0, m1, [3, 3, 1, 3]).exact
    assert 0.95 <= least_coverage(m0, m1, 10, 0.95) < 0.97


def test_many_outputs_are_merged_at_little_cost():
    rng = np.random.default_rng(0)
    m0, m1 = rng.dirichlet(np.full(200, 2), 2)
    found = estimate_share(m0, m1, rng.multinomial(500, 0.7 * m0 + 0.3 * m1))
    assert 1 < np.ptp(found.interval) / (2 * 1.96 * found.standard_error) < 1.08


@pytest.mark.parametrize(("share", "epsilon"), [(0.05, 10), (0.01, 12), (0.5, 5)])
def test_the_planned_size_follows_the_exact_interval(share, epsilon):
    study = plan([80, 20, 0], [0, 20, 80], epsilon, "share", share=share, margin=0.06)
    best = study.mechanism
    chances = (1 - share) * best.m0 + share * best.m1
    tables = np.random.default_rng(0).multinomial(study.size, chances, 40)
    assert best.outputs == 3
    # Near 0, the width at the expected counts is above the mean width.
    assert 0.05 < np.mean([np.ptp(study.analyse(x).interval) / 2 for x in tables]) < 0.063
    assert study.reach(study.size) <= 0.06 < study.reach(round(0.9 * study.size))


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


@pytest.mark.parametrize(("pair", "epsilon"), [(([1, 0], [0, 1]), 1), (DRINKING, 6)])
def test_the_size_follows_the_fisher_information(pair, epsilon):
    study = plan(*pair, epsilon, "share", alpha=0.1, share=0.2, margin=0.02)
    m0, m1 = study.mechanism.m0, study.mechanism.m1
    information = ((m1 - m0) ** 2 / (0.8 * m0 + 0.2 * m1)).sum()
    assert study.mechanism.value == close(information)
    assert 1 <= study.size / (norm.isf(0.05) ** 2 / (0.02**2 * information)) < 1.02
    assert study.reach(study.size) <= 0.02 < study.reach(study.size - 1)

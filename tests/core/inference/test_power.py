from itertools import combinations_with_replacement

import numpy as np
import pytest
from scipy.stats import binom, multinomial, norm, poisson

from spr_core import InputError, sample_size, solve
from spr_core.datasets.examples import EXAMPLES
from spr_core.inference import decision
from spr_core.inference.planning import TRIED, compare_designs, epsilon_for
from spr_core.inference.power import RatioTest
from spr_core.inference.simulation import simulate
from spr_core.model.alphabet import sort_symbols
from tests.oracle import cases_in, close

DRINKING = EXAMPLES["drinking"].hypotheses


def outcomes(m0, m1, size):
    """Return the chance of every table of counts, under each hypothesis."""
    tables = combinations_with_replacement(range(size + 1), len(m0) - 1)
    counts = np.diff(np.array(list(tables)), prepend=0, append=size)
    return multinomial.pmf(counts, size, m0), multinomial.pmf(counts, size, m1), counts


def neyman_pearson(null, alternative, alpha):
    order = np.argsort(-np.arctan2(alternative, null))
    return np.interp(
        alpha, np.append(0, null[order].cumsum()), np.append(0, alternative[order].cumsum())
    )


def test_reference_sizes():
    for case in cases_in("sample_sizes.jsonl"):
        assert sample_size(case["m0"], case["m1"], case["alpha"], case["power"]) == case["n"], case


@pytest.mark.parametrize("outputs", [2, 3, 4, 6])
def test_sizes_against_enumeration(outputs):
    rng, checked = np.random.default_rng(outputs), 0
    while checked < 25:
        m0, m1 = rng.dirichlet(np.full(outputs, rng.choice([0.3, 3, 40])), 2)
        alpha, power = rng.choice([0.2, 0.05, 1e-3, 1e-7]), rng.choice([0.5, 0.8, 0.999])
        size = sample_size(m0, m1, alpha, power)
        fewer = size - 1 if outputs == 2 else min(size - 2, int(size / 1.005))
        if fewer > 0 and size < {2: 5000, 3: 400, 4: 70, 6: 18}[outputs]:
            checked += 1
            assert neyman_pearson(*outcomes(m0, m1, size)[:2], alpha) >= power - 1e-9
            assert neyman_pearson(*outcomes(m0, m1, fewer)[:2], alpha) < power


@pytest.mark.parametrize("outputs", [2, 3, 50, 20_000])
def test_a_billion_reports_against_the_normal_limit(outputs):
    rng = np.random.default_rng(0)
    m0 = rng.dirichlet(np.ones(outputs))
    shift = rng.normal(size=outputs)
    shift -= m0 @ shift
    shift *= (norm.isf(0.05) + norm.ppf(0.8)) / np.sqrt(1e9 * m0 @ shift**2)
    assert 0.9999e9 < sample_size(m0, m0 * (1 + shift)) < 1.01e9


@pytest.mark.parametrize(("rate", "drift"), [(4, 0), (1.5, 2e-5), (8, 2e-5), (0, 3e-5), (3, 2e-6)])
def test_a_rare_telling_output_beside_two_common_ones(rate, drift):
    # The rare count is Poisson and the common one is normal, to many digits.
    m0, m1 = [0.5, 0.5, 1e-8], [0.5 - drift, 0.5 + drift, rate * 1e-8]
    size = sample_size(m0, m1)

    def power(n):
        edges, counts = np.linspace(-9, 13, 4001), np.arange(300)
        null = np.outer(poisson.pmf(counts, n * 1e-8), np.diff(norm.cdf(edges)))
        shifted = np.diff(norm.cdf(edges - 2 * drift * n**0.5))
        alternative = np.outer(poisson.pmf(counts, n * rate * 1e-8), shifted)
        return neyman_pearson(null.ravel(), alternative.ravel(), 0.05)

    assert power(size / 1.01) < 0.8 < power(size * 1.0001)


def test_outputs_that_one_hypothesis_never_gives():
    assert sample_size([1, 0], [0, 1]) == sample_size([1, 1, 0], [0, 0, 1]) == 1
    assert sample_size([1, 0], [0.99, 0.01]) == np.ceil(np.log(0.2 / 0.95) / np.log(0.99))
    assert sample_size([0.99, 0.01], [1, 0]) == np.ceil(np.log(0.05 / 0.8) / np.log(0.99))
    sizes = np.arange(1, 290)
    powers = 1 - 0.999**sizes * (1 - 0.05 / 0.99**sizes)
    assert sample_size([0.99, 0.01, 0], [0.999, 0, 0.001]) == sizes[powers >= 0.8][0]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"m1": [2, 4]}, "are equal"),
        ({"m1": [1, 2 + 1e-10]}, "more than 1e"),
        ({"m0": [1, 2, 3], "m1": [1, 2 + 1e-10, 3 - 1e-10]}, "more than 1e"),
        ({"m1": [1, -1]}, "m1.*negative"),
        ({"alpha": 0}, "alpha must"),
        ({"power": 1}, "power must"),
        ({"power": 0.01}, "above alpha"),
    ],
)
def test_bad_input(change, cause):
    with pytest.raises(InputError, match=cause):
        sample_size(**{"m0": [1, 2], "m1": [2, 1]} | change)


@pytest.mark.parametrize("outputs", [2, 3, 5])
@pytest.mark.parametrize("exact", [True, False])
def test_p_values_against_enumeration(outputs, exact, monkeypatch):
    monkeypatch.setattr(decision, "_MOST_TERMS", 10**6 * exact)
    rng = np.random.default_rng(outputs)
    m0, m1 = rng.dirichlet(np.ones(outputs), 2)
    null, _, tables = outcomes(m0, m1, 20)
    for truth in (m0, m1, m1):
        reports = rng.choice(outputs, 20, p=truth)
        observed = np.log(m1 / m0)[reports].sum()
        expected = null[tables @ np.log(m1 / m0) >= observed - 1e-9].sum()
        found = decision.decide(RatioTest(m0, m1), reports)
        assert (found.log_ratio, found.p_error == 0) == (close(observed), exact)
        assert abs(found.p_value - expected) <= 4 * found.p_error + 1e-10 * expected
        assert found.p_error < 0.02 * expected


def test_on_the_boundary_the_test_tosses_a_coin():
    test = RatioTest([0.5, 0.5], [0.2, 0.8])
    chances = [
        decision.decide(test, np.repeat([0, 1], [10 - n, n])).chance_to_reject(0.05)
        for n in range(11)
    ]
    assert binom.pmf(range(11), 10, 0.5) @ chances == close(0.05)
    assert chances[7:] == [0, close((0.05 * 1024 - 11) / 45), 1, 1]


@pytest.mark.parametrize(
    ("epsilon", "size"), [(1, 6), (1, 200), (0.05, 60_000), (6, 4), (6, 25), (50, 2000)]
)
def test_simulated_error_rates_match_the_predicted(epsilon, size):
    best = solve(DRINKING.p0, DRINKING.p1, epsilon)
    runs = simulate(best, (DRINKING.p0, DRINKING.p1), size, 0.05, 10_000, seed=1)
    for observed, rate in zip(runs.rejected, runs.predicted, strict=True):
        assert abs(observed - rate) <= 4 * (rate * (1 - rate) / 10_000) ** 0.5 + 1e-9


def test_the_plan_and_its_inverse():
    alphabet = sort_symbols(DRINKING.p0, DRINKING.p1)

    def fewest(epsilon):
        designs = [solve(DRINKING.p0, DRINKING.p1, epsilon, name) for name in TRIED]
        return min(sample_size(best.m0, best.m1) for best in designs)

    assert next(iter(compare_designs(alphabet, 1, None, 0.05, 0.8).values())).size == fewest(1)
    for people in (25, 100, 10_000):
        epsilon = epsilon_for(alphabet, None, people, 0.05, 0.8)
        assert fewest(epsilon) <= people < fewest(epsilon - 0.01)
    assert epsilon_for(alphabet, None, 3, 0.05, 0.8) is None

import numpy as np
import pytest
from scipy.stats import norm, poisson

from spr_core import InputError, sample_size
from tests.core.inference.enumeration import outcomes
from tests.oracle import cases_in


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

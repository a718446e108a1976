import numpy as np
import pytest
from scipy.stats import norm

from spr_core import InputError, plan, sample_size, study_size
from spr_core.inference.atoms import AtomBound
from spr_core.inference.study_size import NonrandomizedTest
from spr_core.model.alphabet import sort_symbols
from spr_core.studies.planning import design_for_size
from spr_core.studies.questions import OneSampleTest, ShareEstimation, TwoSampleTest
from tests.core.inference.enumeration import DRINKING, binomial_powers, outcomes, plain_power
from tests.oracle import PAPER, cases_in, close


def test_reference_sizes():
    for case in cases_in("studies.jsonl", "size"):
        size = study_size(case["m0"], case["m1"], case["alpha"], case["power"])
        most = case["n"] if len(case["m0"]) == 2 else max(1.03 * case["n"], case["n"] + 2)
        assert case["n"] <= size <= most, case


@pytest.mark.parametrize(
    ("pair", "epsilon", "with_coin", "power_there", "size"),
    [(PAPER, 1, 19, 0.703, 22), (DRINKING, 1, 116, 0.784, 130), (([1, 99], [99, 1]), 3, 1, 0, 2)],
)
def test_the_size_with_a_coin_falls_short(pair, epsilon, with_coin, power_there, size):
    study = plan(*pair, epsilon)
    assert sample_size(study.mechanism.m0, study.mechanism.m1) == with_coin
    assert (round(study.reach(with_coin), 3), study.size) == (power_there, size)


def test_two_outputs_against_every_size():
    rng, checked = np.random.default_rng(0), 0
    while checked < 120:
        rare = 10 ** -rng.uniform(0, 2.5)
        null = rng.choice([rng.random(), rare, 1 - rare, 0.5])
        other = null + (1 - null) * rng.uniform(0.1, 1) ** 2
        alpha, power = rng.choice([0.2, 0.05, 1e-3, 1e-6]), rng.choice([0.5, 0.8, 0.999])
        size = study_size([1 - null, null], [1 - other, other], alpha, power)
        if size < 2_000:
            sizes, checked = np.arange(1, 3 * size + 200), checked + 1
            short = sizes[binomial_powers(null, other, sizes, alpha) < power]
            assert size == short.max(initial=0) + 1, (null, other, alpha, power)


def test_two_outputs_at_a_million_reports():
    size = study_size([0.7, 0.3], [0.6988, 0.3012])
    powers = binomial_powers(0.3, 0.3012, np.arange(size - 1, size + 5_000), 0.05)
    assert size > 900_000
    assert powers[0] < 0.8 <= powers[1:].min()


@pytest.mark.parametrize("lattice", [False, True])
@pytest.mark.parametrize(
    ("outputs", "most"), [(3, 150), (4, 35), pytest.param(5, 15, marks=pytest.mark.slow)]
)
def test_more_outputs_against_enumeration(outputs, most, lattice):
    rng, checked = np.random.default_rng(outputs), 0
    while checked < 8:
        m0, m1 = rng.dirichlet(np.full(outputs, rng.choice([0.5, 3, 20])), 2)
        m1 = m0[::-1] if lattice else m1
        alpha, power = rng.choice([0.05, 0.01, 1e-4]), rng.choice([0.8, 0.9, 0.99])
        if 3 < (size := study_size(m0, m1, alpha, power)) < most:
            checked += 1
            least = min(size - 2, int(np.ceil(size / 1.03)))
            powers = [plain_power(m0, m1, n, alpha) for n in range(least - 1, size + 6)]
            assert min(powers[:-6]) < power <= min(powers[-6:])
            assert NonrandomizedTest(m0, m1).rates(size, alpha)[1] == close(powers[-6], 1e-7)


def test_a_lattice_too_large_to_list_is_still_allowed_for():
    # The log-ratio is a multiple of the difference of two counts, a walk that convolves exactly.
    m0 = np.array([0.305, 0.4, 0.295])
    size, walks, powers = study_size(m0, m0[::-1]), [np.ones(1), np.ones(1)], []
    for _ in range(size + 300):
        walks = [np.convolve(walks[0], m0), np.convolve(walks[1], m0[::-1])]
        walks = [walk[1:-1] if len(walk) > 1501 else walk for walk in walks]
        powers.append(walks[1][::-1][walks[0][::-1].cumsum() <= 0.05].sum())
    exact = np.flatnonzero(np.array(powers) < 0.8)[-1] + 2
    assert 9_000 < exact <= size <= 1.01 * exact


@pytest.mark.parametrize("outputs", [3, 10, 20_000])
def test_many_reports_against_the_normal_limit(outputs):
    rng = np.random.default_rng(0)
    m0, shift = rng.dirichlet(np.ones(outputs)), rng.normal(size=outputs)
    shift -= m0 @ shift
    shift *= (norm.isf(0.05) + norm.ppf(0.8)) / np.sqrt(1e8 * m0 @ shift**2)
    assert 0.999e8 < study_size(m0, m0 * (1 + shift)) < 1.02e8


@pytest.mark.parametrize("scores", [[0, 1], [0, 1, 2], [0, 1, np.pi], [-1, 0, 0.5, np.e]])
def test_no_value_of_a_sum_is_likelier_than_its_bound(scores):
    chances = np.random.default_rng(0).dirichlet(np.full(len(scores), 4.0))
    bound = AtomBound(chances, np.array(scores, dtype=float))
    for size in (1, 5, 40):
        null, _, counts = outcomes(chances, chances, size)
        largest = np.bincount(np.unique((counts @ scores).round(9), return_inverse=True)[1], null)
        assert largest.max() <= bound(size)
    assert bound(size) < 1.5 * largest.max()


def test_outputs_that_one_hypothesis_never_gives():
    assert study_size([1, 0], [0, 1]) == 1
    assert study_size([1, 0], [0.99, 0.01]) == np.ceil(np.log(0.2) / np.log(0.99))
    assert study_size([0.99, 0.01], [1, 0]) == np.ceil(np.log(0.05) / np.log(0.99))
    assert study_size([1, 1, 0], [0, 1, 1]) == 3  # 1 − 1/8 of studies see the last output


def test_a_p_value_of_exactly_alpha_counts():
    assert study_size([0.95, 0.05], [0.01, 0.99]) == 1


def test_sizes_that_cannot_be_counted():
    with pytest.raises(InputError, match="more than 1e"):
        study_size([1, 2], [1, 2 + 1e-10])


@pytest.mark.parametrize(
    "analysis", [OneSampleTest(), TwoSampleTest(), ShareEstimation(margin=0.3)]
)
def test_the_least_epsilon_for_the_people_at_hand(analysis):
    alphabet = sort_symbols(*DRINKING)

    def size(epsilon):
        return plan(*DRINKING, epsilon, analysis.name, margin=0.3).size

    for people in (400, 10_000):
        epsilon = design_for_size(alphabet, None, analysis, people).epsilon
        assert size(epsilon) <= people < size(round(epsilon - 0.01, 2))
    assert design_for_size(alphabet, None, analysis, 3) is None


@pytest.mark.parametrize("power", [0.995, 0.999, 0.99999])
@pytest.mark.parametrize(("pair", "epsilon"), [(PAPER, 1), (PAPER, 5), (([1, 0], [0, 1]), 0.5)])
def test_a_high_power_counts_the_verdict_that_the_reports_fit_neither(pair, epsilon, power):
    study = plan(*pair, epsilon, power=power, max_outputs=3)
    _, chances, tables = outcomes(study.mechanism.m0, study.mechanism.m1, study.size)
    likely = chances > 1e-5 * (1 - power)  # the others count as misses
    verdicts = np.array([study.analyse(table).verdict() for table in tables[likely]])
    assert power <= study.reach(study.size) <= chances[likely] @ (verdicts == "reject") + 1e-12
    assert "neither" in verdicts or study.size < 30

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.special import xlogy
from scipy.stats import binom, power_divergence

from spr_core import InputError, decide, decide_in_sequence, plan, solve
from spr_core.inference import decision, fit
from spr_core.inference.sequential import order_p_value
from tests.core.inference.enumeration import DRINKING, outcomes
from tests.oracle import cases_in, close


def test_reference_p_values():
    for case in cases_in("studies.jsonl", "decide"):
        found = decide(case["m0"], case["m1"], case["counts"])
        assert (found.p_value, found.p_error) == (close(case["p_value"], 1e-8), 0), case


@pytest.mark.parametrize(("outputs", "exact"), [(2, True), (3, True), (5, True), (5, False)])
def test_p_values_against_enumeration(outputs, exact, monkeypatch):
    monkeypatch.setattr(decision, "_MAX_TERMS", 10**6 * exact)
    rng = np.random.default_rng(outputs)
    m0, m1 = rng.dirichlet(np.ones(outputs), 2)
    null, _, tables = outcomes(m0, m1, 20)
    ends = 20 * np.eye(outputs, dtype=int)
    for counts in (rng.multinomial(20, m0), *rng.multinomial(20, m1, 2), *ends):
        observed = counts @ np.log(m1 / m0)
        expected = null[tables @ np.log(m1 / m0) >= observed - 1e-9].sum()
        found = decide(m0, m1, counts)
        assert found.log_ratio == close(observed)
        assert abs(found.p_value - expected) <= 4 * found.p_error + 1e-10 * expected
        assert found.p_error <= 0.02 * expected * (not exact)


def test_ties_on_a_lattice_count_as_at_least_as_large():
    m0 = np.array([0.5, 0.3, 0.2])
    null, _, tables = outcomes(m0, m0, 60)
    for counts in ([20, 20, 20], [25, 10, 25], [30, 0, 30]):
        assert decide(m0, m0[::-1], counts).p_value == close(null[tables @ [-1, 0, 1] >= 0].sum())


def test_outputs_with_one_ratio_are_one_class():
    found = decide([0.1, 0.3, 0.6], [0.2, 0.6, 0.2], [30_000, 371_000, 599_000])
    assert found.p_value == close(binom.sf(400_999, 10**6, 0.4))
    assert found.verdict() == "neither"


def test_outputs_that_one_hypothesis_never_gives():
    m0, m1 = [0.5, 0.5, 0], [0, 0.5, 0.5]
    assert [decide(m0, m1, n).p_value for n in ([0, 9, 1], [1, 9, 0], [0, 3, 0])] == [0, 1, 1 / 8]
    assert decide(m0, m1, [1, 1, 1]).verdict() == "neither"
    with pytest.raises(InputError, match="neither m0 nor m1"):
        decide([1, 2, 0], [2, 1, 0], [1, 1, 1])


def test_reports_that_fit_neither_get_no_verdict():
    best = solve(*DRINKING, 5)
    found = decide(best.m0, best.m1, [20, 480, 0])
    assert found.p_value < 0.05
    assert (found.fit_p_value < 1e-12, found.verdict()) == (True, "neither")


def g_of(counts, chances):
    return 2 * xlogy(counts, counts / (counts.sum(axis=-1, keepdims=True) * chances)).sum(axis=-1)


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize(("outputs", "size"), [(2, 30), (3, 25), (5, 12), (9, 5)])
def test_the_fit_against_enumeration(outputs, size, listed, monkeypatch):
    if not listed:
        monkeypatch.setattr(fit, "list_tables", lambda *_: None)
    rng = np.random.default_rng(size)
    m0, m1, truth = rng.dirichlet(np.full(outputs, 3.0), 3)
    *chances, tables = outcomes(m0, m1, size)
    for counts in rng.multinomial(size, truth, 4):
        expected = max(
            each[g_of(tables, side) >= g_of(counts, side) - 1e-9].sum()
            for each, side in zip(chances, (m0, m1), strict=True)
        )
        allowed = 1e-9 if listed else 4 * (expected / 20_000) ** 0.5 + 1e-4
        assert abs(decide(m0, m1, counts).fit_p_value - expected) <= allowed


def test_the_fit_of_many_reports_is_the_g_test():
    m0 = np.arange(1, 11) / 55
    counts = np.random.default_rng(0).multinomial(10**6, m0)
    expected = power_divergence(counts, 10**6 * m0, lambda_="log-likelihood").pvalue
    assert decide(m0, m0[::-1], counts).fit_p_value == close(expected, 1e-3)


def test_the_best_fit_in_a_ball_against_an_optimiser():
    rng = np.random.default_rng(0)
    for _ in range(40):
        size, tolerance, epsilon = rng.integers(2, 6), rng.uniform(0.01, 0.3), rng.uniform(0.5, 4)
        blocks, other = rng.dirichlet(np.full(size, 0.7), 2)
        counts, lift = rng.multinomial(rng.choice([4, 200]), other), np.expm1(epsilon)
        found = fit.uncertainty_sets([blocks], np.arange(size), epsilon, tolerance)[0].likeliest(
            counts
        )
        masses = (found * (lift + size) - 1) / lift
        assert masses.min() > -1e-9
        assert masses.sum() == close(1)
        assert np.abs(masses - blocks).sum() / 2 <= tolerance + 1e-9

        # The variables are the mass that each block gains, and the mass that it loses.
        def loss(moves, blocks=blocks, counts=counts, lift=lift, size=size):
            return -(counts / counts.sum()) @ np.log(
                (1 + lift * (blocks + moves[:size] - moves[size:])) / (lift + size)
            )

        rules = [
            {"type": "eq", "fun": lambda x, n=size: x[:n].sum() - x[n:].sum()},
            {"type": "ineq", "fun": lambda x, n=size, most=tolerance: most - x[:n].sum()},
        ]
        bounds = [(0, 1)] * size + [(0, mass) for mass in blocks]
        best = minimize(loss, np.zeros(2 * size), bounds=bounds, constraints=rules, tol=1e-10)
        assert best.success
        assert -(counts / counts.sum()) @ np.log(found) == pytest.approx(best.fun, abs=1e-7)


def test_with_a_tolerance_the_hypothesis_itself_fits():
    study, p0 = plan(*DRINKING, 1, tolerance=0.1), np.divide(DRINKING[0], 208)
    best = study.mechanism
    counts = (100_000 * p0 @ best.matrix).round()
    assert decide(best.m0, best.m1, counts).verdict() == "neither"
    assert study.analyse(counts).verdict() == "keep"
    assert study.analyse([10_000, 90_000]).verdict() == "neither"


def test_walds_test_against_a_running_product():
    rng = np.random.default_rng(0)
    m0, m1 = rng.dirichlet(np.full(4, 9.0), 2)
    for trial in range(60):
        reports, product, expected = rng.choice(4, 60, p=(m0, m1)[trial % 2]), 1, (60, None)
        for used, report in enumerate(reports, 1):
            product *= m1[report] / m0[report]
            if not 0.1 < product < 50:
                expected = used, int(product >= 50)
                break
        found = decide_in_sequence(m0, m1, reports, alpha=0.02, power=0.9)
        assert (found.stopped_at, found.favours) == expected
        assert np.exp(found.evidence[-1]) == close(product)


def test_reaching_a_bound_exactly_stops():
    assert decide_in_sequence([0.8, 0.2], [0.2, 0.8], [1, 1, 1], alpha=1 / 16).stopped_at == 2
    assert decide_in_sequence([0.5, 0.5], [0.1, 0.9], [0, 1]).favours == 0
    assert decide_in_sequence([1, 1, 0], [0, 1, 1], [1, 2, 0]).favours == 1


@pytest.mark.parametrize(
    "reports",
    [
        [0] * 12 + [1] * 12,
        [2] * 30 + [0] * 30 + [1] * 30,
        [0, 1] * 40,
        ([0] * 10 + [1] * 10) * 5,
        (np.random.default_rng(0).random(2_000) < np.linspace(0.35, 0.65, 2_000)).astype(int),
    ],
)
def test_an_order_that_is_plainly_not_random_is_named(reports):
    with pytest.warns(UserWarning, match="not random"):
        assert not decide_in_sequence([3, 2, 1], [1, 2, 3], reports).in_random_order


@pytest.mark.parametrize(
    ("size", "chances"), [(8, [0.5, 0.5]), (130, [0.05, 0.95]), (400, [0.3, 0.3, 0.4])]
)
def test_a_random_order_is_seldom_doubted(size, chances):
    orders = np.random.default_rng(0).choice(len(chances), (1_500, size), p=chances)
    p_values = np.array([order_p_value(order) for order in orders])
    assert (p_values <= 0.05).mean() <= 0.05
    assert (p_values < 1e-4).sum() <= 1

"""What stands in for SciPy, against SciPy and against mpmath."""

import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, special, stats

from spr_core import study_size
from spr_core.datasets.families import family_pair
from spr_core.inference import incomplete_beta
from spr_core.inference.incomplete_beta import by_quadrature
from spr_core.model.cells import on_round_cells
from spr_core.model.scipy_distributions import as_variable
from spr_core.support import special as ours
from spr_core.support.bisection import first_true, root_between

LINE = np.r_[np.linspace(-37, 37, 741), -30.0001, -1e-9, 0]
LEVELS = np.r_[np.geomspace(1e-300, 0.5, 200), 1 - np.geomspace(1e-15, 0.5, 50)]


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("expit", np.r_[LINE, -800, 800, np.inf, -np.inf]),
        ("ndtr", np.r_[LINE, np.inf, -np.inf]),
        ("log_ndtr", np.r_[LINE[LINE < 30], -np.geomspace(30, 1e6, 50)]),
        ("ndtri", LEVELS),
    ],
)
def test_a_function_of_an_array_is_scipys(name, points):
    assert_allclose(getattr(ours, name)(points), getattr(special, name)(points), rtol=5e-13)


def test_logarithms_and_the_bessel_function_are_scipys():
    whole = np.r_[-3:300, np.geomspace(300, 1e15, 99).round()]
    assert_allclose(ours.log_factorial(whole), special.gammaln(whole + 1), rtol=1e-15)
    assert ours.log_factorial(100) == pytest.approx(math.lgamma(101), rel=1e-15)
    x, y = np.c_[[0, 1, 2.5]], np.array([0, 1e-300, 0.3, 1])
    assert_allclose(ours.xlogy(x, y), special.xlogy(x, y), rtol=1e-15)
    assert_allclose(ours.xlog1py(x, -y), special.xlog1py(x, -y), rtol=1e-15)
    points = np.r_[0, 699.9, 700, np.geomspace(1e-9, 1e15, 99)]
    assert_allclose(list(map(ours.i0e, points)), special.i0e(points), rtol=1e-14)


@pytest.mark.parametrize("size", [1, 2, 5, 30, 1000, 10**6, 10**9])
@pytest.mark.parametrize("chance", [1e-22, 1e-9, 1e-3, 0.1, 0.5, 0.75, 1 - 2**-20])
def test_the_binomial_tail_is_scipys(size, chance):
    spread = math.sqrt(size * chance * (1 - chance)) + 1
    counts = np.unique(np.round(size * chance + spread * np.linspace(-12, 12, 49)).clip(1, size))
    found = by_quadrature(counts, size - counts + 1, chance, 1 - chance)
    expected = special.betainc(counts, size - counts + 1, chance)
    # SciPy's own error grows with the size, which the next test shows ours does not.
    assert_allclose(found, expected, rtol=3e-13 + 1e-16 * size, atol=1e-290)


@pytest.mark.parametrize(("size", "chance"), [(10**9, 1e-8), (10**15, 3e-14), (2000, 0.3)])
def test_the_binomial_tail_keeps_its_digits_at_any_size(size, chance):
    count = round(size * chance + 3 * math.sqrt(size * chance))
    with mpmath.workdps(60):
        p = mpmath.mpf(chance)
        below = sum(mpmath.binomial(size, k) * p**k * (1 - p) ** (size - k) for k in range(count))
        expected = float(1 - below)
    a, b = np.array(float(count)), np.array(size - count + 1.0)
    assert by_quadrature(a, b, chance, 1 - chance) == pytest.approx(expected, rel=1e-13, abs=0)
    assert by_quadrature(b, a, 1 - chance, chance) == pytest.approx(1 - expected, rel=1e-14)


@pytest.mark.parametrize(
    "pair", [([1, 1], [7, 3]), ([50, 50], [51, 49]), ([1, 0], [9, 1]), ([1, 9999], [3, 9997])]
)
def test_a_study_has_the_same_size_without_scipy(pair, monkeypatch):
    with_scipy = study_size(*pair)
    monkeypatch.setattr(incomplete_beta, "_scipy", lambda: None)
    assert study_size(*pair) == with_scipy


@pytest.mark.parametrize(
    "function", [math.cos, lambda x: x**9 - 1, lambda x: math.expm1(20 * (0.3 - x)), lambda x: x]
)
def test_a_root_is_brents_in_about_as_many_steps(function):
    calls = []
    found = root_between(lambda x: calls.append(x) or function(x), 0, 3, 1e-12)
    root, brent = optimize.brentq(function, 0, 3, xtol=1e-12, full_output=True)
    assert found == pytest.approx(root, abs=3e-12)
    assert len(calls) <= brent.function_calls + 3


def test_a_search_reaches_past_any_index():
    assert first_true(lambda n: n * n >= 10**60, 10**40) == 10**30
    assert first_true(lambda _: False, 7) == 7


@pytest.mark.parametrize("cells", [3, 200, 10_000])
@pytest.mark.parametrize(
    ("name", "make", "first", "second"),
    [
        ("gaussian", stats.norm, (170, 8), (176, 3)),
        ("exponential", lambda mean: stats.expon(0, mean), (10,), (30,)),
        ("lognormal", lambda median, sd: stats.lognorm(sd, 0, median), (3e4, 0.6), (45e3, 2)),
    ],
)
def test_a_continuous_family_has_scipys_cells(name, make, first, second, cells):
    found = family_pair(name, cells, first, second)
    expected = on_round_cells(*(as_variable(make(*each), "p") for each in (first, second)), cells)
    assert found.labels == expected.labels
    assert_allclose([found.p0, found.p1], [expected.p0, expected.p1], rtol=1e-9)

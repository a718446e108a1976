"""Families in real units, from a link to the explorer."""

import re
from itertools import product

import numpy as np
import pytest
from scipy import stats

from spr_core import solve
from spr_core.datasets.families import FAMILIES, family_pair
from tests.oracle import close
from tests.ui.driving import change, open_app, words

SCORES = "family=gaussian&k=300&theta0=100,15&theta1=110,15"


@pytest.mark.parametrize(
    ("name", "first", "second", "p0", "optimum"),
    [  # the optima are those of tests/cases/continuous.jsonl
        ("gaussian", [100, 15], [110, 15], stats.norm(100, 15), 0.0803620),
        ("gaussian", [1e6, 0.01], [1e6 + 0.02, 0.01], stats.norm(1e6, 0.01), 0.6064689),
        ("exponential", [1], [3], stats.expon(), 0.1770830),
        ("lognormal", [30_000, 1], [45_000, 1], stats.lognorm(1, 0, 30_000), 0.0301210),
    ],
)
def test_a_family_has_the_masses_of_its_cells(name, first, second, p0, optimum):
    pair = family_pair(name, 300, first, second)
    assert pair.axis.cells == len(pair.labels) == 300
    assert pair.p0.cumsum()[:-1] == pytest.approx(p0.cdf(pair.axis.edges[1:-1]), abs=1e-12)
    assert optimum * (1 - 2e-4) < solve(pair.p0, pair.p1, 2).value < optimum * (1 + 1e-6)


@pytest.mark.parametrize("name", ["gaussian", "exponential", "lognormal"])
def test_the_ends_of_every_range_give_hypotheses(name):
    corners = list(product(*((each.minimum, each.maximum) for each in FAMILIES[name].parameters)))
    for first, second in product(corners, corners):
        for size in (3, 300):
            pair = family_pair(name, size, first, second)
            assert pair.totals == close((1, 1), 1e-6)
            assert np.all(np.diff(pair.axis.edges) > 0)


def test_the_explorer_follows_a_typed_mean():
    app = open_app("explorer", SCORES)
    assert "the value is 104" in words(app)
    change(app.text_input, "P₁ mean", "130")
    assert app.query_params["theta1"] in ("130,15", ["130,15"])
    assert "the value is 104" not in words(app)


def test_a_link_with_too_few_cells_is_named():
    app = open_app("explorer", SCORES.replace("300", "2"), errors=True)
    assert "number of cells must be from 3" in words(app)


def test_a_study_names_each_report_by_its_range():
    text = words(open_app("test", f"{SCORES}&eps=4&question=differ"))
    assert re.search(r"Report 2\W+105 to under 116\W+6", text)
    assert re.search(r"Report 4\W+below 93", text)

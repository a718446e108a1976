import math
import re

import pytest

from spr_ui.state.menu import PAGES
from spr_ui.text import number
from tests.ui.claims import check_charts, tables
from tests.ui.driving import live, open_app, words

# `number` writes the first for NaN, and an f-string the others.
FAILED_NUMBER = re.compile(r"\b(undefined|nan|inf)\b", re.IGNORECASE)
LARGE = "family=dirichlet&k=30000&theta0=1,0&theta1=1,1"
OWN_SCENARIO = "learn", "exercises", "experiments"
SCENARIOS = [
    "example=paper&f=chernoff",
    "example=drinking&eps=0",
    "example=party&eps=50&f=f:t^2",
    "example=berkeley&ell=1&f=lr:2",
    "p0=1,2,3&p1=2,4,6",
    "p0=1,2,0,0,0&p1=0,0,3,1,0&eps=50",
    "p0=5&p1=7&f=renyi:100",
    "p0=1e-300,1,1,1e-20&p1=1,1e-300,1,3e-20&eps=1e-9&f=chi2",
    "family=binomial&k=172&theta0=0.4&theta1=0.5&eps=12&f=js",
    "example=drinking&tol=0.05&f=fisher:0.3",
    "example=drinking&tol=0.9&ell=2",
    LARGE + "&eps=50",
]


@pytest.mark.parametrize(
    "query", [pytest.param(x, marks=[pytest.mark.slow] * ("family" in x)) for x in SCENARIOS]
)
@pytest.mark.parametrize("page", [page for page in PAGES if page not in OWN_SCENARIO])
def test_every_page_with_awkward_scenarios(page, query):
    app = open_app(page, query)
    check_charts(app, deeply=query in SCENARIOS[::2])
    assert not FAILED_NUMBER.search(all_text(app))


def all_text(app):
    """Return the sentences, and also the figures and the tables, where most numbers are."""
    figures = [part.figures for part in live(app, "figures")] + [m.value for m in app.metric]
    return f"{words(app)} {figures} {tables(app)} {[part.text for part in live(app, 'sentence')]}"


def test_a_number_that_failed_would_be_seen(monkeypatch):
    monkeypatch.setattr("spr_ui.pictures.summary.number", lambda *_: number(math.nan))
    assert FAILED_NUMBER.search(all_text(open_app()))

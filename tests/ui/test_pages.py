import pytest

from spr_ui.state.menu import PAGES
from tests.ui.claims import check_charts
from tests.ui.driving import open_app, words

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


@pytest.mark.parametrize("query", SCENARIOS)
@pytest.mark.parametrize("page", [page for page in PAGES if page not in OWN_SCENARIO])
def test_every_page_with_awkward_scenarios(page, query):
    app = open_app(page, query)
    check_charts(app, deeply=query in SCENARIOS[::2])
    assert "nan" not in words(app).lower().split()

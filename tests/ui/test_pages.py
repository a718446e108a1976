import json

import plotly.graph_objects as go
import pytest

from spr_core import solve
from spr_core.paper.known import KNOWN
from spr_ui.runtime.navigation import PAGES
from spr_ui.state.saved import write_mechanism
from spr_ui.state.scenario import Scenario
from spr_ui.views.learn.steps import STEPS
from tests.oracle import PAPER, ROOT, close
from tests.ui.driving import change, figure, find, open_app, run, words

LARGE = "family=dirichlet&k=30000&theta0=1,0&theta1=1,1"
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
    LARGE + "&eps=50",
]


def check_charts(app, deeply=False):
    """Every figure has its words and stays small. The app skips Plotly's checks, so run them."""
    charts = [chart.proto for chart in app.get("plotly_chart")]
    assert sum(len(chart.spec) for chart in charts) < 1_000_000
    for chart in charts:
        spec = json.loads(chart.spec)
        assert len(chart.alt) > 30
        assert all(spec["layout"][name]["title"]["text"] for name in ("xaxis", "yaxis"))
        if deeply:
            go.Figure(spec)


@pytest.mark.parametrize("query", SCENARIOS)
@pytest.mark.parametrize("page", [page for page in PAGES if page not in ("learn", "experiments")])
def test_every_page_with_awkward_scenarios(page, query):
    too_large = page == "audit" and query.startswith(LARGE)
    app = open_app(page, query, errors=too_large)
    check_charts(app, deeply=query in SCENARIOS[::2])
    assert "nan" not in words(app).lower().split()
    for tab in ("Simulate", "Run it for real") if page == "test" else ():
        app.session_state["test-tab"] = tab
        check_charts(run(app), deeply=True)


@pytest.mark.parametrize("number", range(1, 8))
def test_each_step_checks_and_explains_its_question(number):
    step = STEPS[number - 1]
    for query in ("example=party&eps=50", "p0=1,2&p1=0,1&eps=0", ""):
        app = open_app("learn", f"step={number}&{query}")
        check_charts(app, deeply=not query)
    for place, (answer, reply) in enumerate(step.replies.items()):
        text = words(run(app.radio(key=f"question-{number}").set_value(answer)))
        assert f"{'Right' if place == step.right else 'Not quite'}. {reply}" in text


def test_the_student_reaches_the_optimum_by_hand_and_follows_the_algorithm():
    app = open_app("learn", "step=4")
    for label, block in zip("124", (3, 3, 0), strict=True):
        assert "That is the optimum" not in words(app)
        change(app.selectbox, label, block)
    assert "That is the optimum" in words(app)
    app = change(open_app("learn", "step=6&eps=5").slider, "Move", 16)
    assert "s = 3: 135 ÷ 150 = 0.8947 ★" in words(app)
    assert "{1, 2}, so that is block 1" in words(change(app.slider, "Move", 19))
    assert "“step” must be" in words(open_app("learn", "step=8", errors=True))


def test_a_hand_made_mechanism_stops_being_private():
    app = open_app("geometry")
    assert "0 fell outside" in words(app)
    assert "Yours is ε-LDP" in words(change(app.slider, "Answer 1", 0.09))  # 0.65/e² = 0.088
    assert "Yours is not ε-LDP" in words(change(app.slider, "Answer 1", 0.08))


@pytest.mark.parametrize("name", KNOWN)
def test_the_proof_runs_on_each_known_mechanism(name):
    app = change(open_app("audit").selectbox, "Mechanism", name)
    check_charts(app, deeply=name == "cycle")
    expected = {
        "cycle": "form a 3-cycle",
        "peeling": "one of 3 mechanisms",
        "zigzag": "form a zigzag",
    }
    assert expected.get(name, "4. Merging reports") in words(app)


def test_auditing_a_pasted_matrix_and_a_saved_mechanism():
    app = change(open_app("audit", "p0=6,3,1&p1=1,1,8&f=tv").radio, "What to", "paste")
    change(app.text_area, "Q(report", "0.75 0.25\n0.5 0.5\n0.25 0.75")
    assert (figure(app, "True ε"), figure(app)) == (1.09861, 0.35)
    assert "transposed" in words(change(app.text_area, "Q(report", ".75 .5 .25\n.25 .5 .75", True))
    released = (ROOT / "tests" / "samples" / "mechanism-1.json").read_bytes()
    for query, saved in (
        ("", write_mechanism(Scenario(), solve(*PAPER, 5))),
        ("example=drinking&f=renyi:2", released),
    ):
        app = change(open_app("audit", query).radio, "What to", "file")
        run(find(app.file_uploader, "A matrix").set_value(("m.json", saved, "application/json")))
        assert figure(app, "True ε") == 5
        assert figure(app, "It scores") == figure(app) == close(json.loads(saved)["value"], 1e-5)


def test_the_experiments_run_and_are_bounded():
    app = open_app("experiments")
    check_charts(app, deeply=True)
    find(app.number_input, "Trials").set_value(2)
    run(find(app.button, "Run").click())
    assert "Over 202 linear programs" in words(run(find(app.button, "Solve").click()))
    find(app.number_input, "Trials").set_value(101)
    find(app.number_input, "Answers").set_value(10_000)
    assert "allows 100 trials" in words(run(find(app.button, "Run").click(), errors=True))
    app.session_state["experiment-tab"] = "Monte Carlo"
    check_charts(run(app), deeply=True)
    app.session_state["experiment-tab"] = "Running time"
    run(app)
    app.session_state["experiment-tab"] = "Running time"
    (chart,) = run(find(app.button, "Time").click()).get("plotly_chart")
    assert [len(trace["x"]) for trace in json.loads(chart.proto.spec)["data"]] == [7, 7, 7]

import pytest
from streamlit.testing.v1 import AppTest

from spr_core.datasets.families import FAMILIES
from spr_core.objectives.catalogue import KINDS
from spr_ui.pictures import results
from spr_ui.state.menu import PAGES
from spr_ui.uploads import as_pair, read_file
from tests.oracle import PAPER, ROOT, brute_force, close
from tests.ui.driving import (
    change,
    charts,
    figure,
    find,
    heading,
    open_app,
    run,
    sliders,
    through_history,
    words,
)

CSV = b"drink,old,new,other\ntea,10,1,5\nmilk,3,7,9\nwater,1,20,2\n"


def upload(app, content, name="drinks.csv", errors=False):
    return run(app.file_uploader[0].set_value((name, content, "text/csv")), errors)


def test_the_first_screen_answers_with_four_charts():
    app = open_app()
    assert "At ε = 2, group the 5 answers into 2 blocks. That keeps 49 % of the KL" in words(app)
    assert figure(app) == 0.456257
    assert len(charts(app)) == 4


@pytest.mark.parametrize("page", PAGES)
def test_every_page_stands_alone(page):
    app = run(AppTest.from_file(ROOT / "pages" / f"{page}.py", default_timeout=120))
    assert heading(app)


def test_each_control_changes_the_result_and_the_address():
    app = change(sliders(open_app()), "Privacy", 5.0)
    assert figure(app) == 0.894742
    assert find(app.text_input, "Exact").value == "5"
    change(app.text_input, "Exact", 37.5)
    assert find(sliders(app), "Privacy").value == 37.5
    change(app.text_input, "Maximum outputs", "3")
    change(app.selectbox, "Divergence", "renyi")
    change(app.text_input, "Order", "0.5")
    assert figure(app) == close(brute_force(*PAPER, 37.5, "renyi:0.5", 3), 1e-5)
    assert dict(app.query_params) == {
        "example": "paper",
        "eps": "37.5",
        "ell": "3",
        "f": "renyi:0.5",
    }
    assert "α must be" in words(change(app.text_input, "Order", "101", errors=True))
    assert figure(app) == close(brute_force(*PAPER, 37.5, "renyi:0.5", 3), 1e-5)


@pytest.mark.slow
def test_every_objective_and_family_can_be_chosen():
    app = open_app()
    for name in KINDS:
        assert figure(change(app.selectbox, "Divergence", name)) > 0
    change(app.radio, "P₀ and P₁", "family")
    for name in FAMILIES:
        assert figure(change(app.selectbox, "Family", name)) > 0
        assert app.query_params["family"] == name


def test_sliders_start_from_what_is_on_screen():
    app = change(open_app().radio, "P₀ and P₁", "sliders")
    assert figure(app) == 0.456257
    change(sliders(app), "P₀ of 1", 0.5)
    assert figure(app) == close(brute_force([0.5, *PAPER[0][1:]], PAPER[1], 2, "kl"), 1e-5)
    change(app.text_input, "Number of answers", 2)
    assert figure(app) == close(brute_force([0.5, 0.09], [0.25, 0.49], 2, "kl"), 1e-5)


@pytest.mark.parametrize(
    ("query", "sentence"),
    [
        ("p0=1,2&p1=2,4", "are the same"),
        ("p0=7&p1=3", "are the same"),
        ("eps=0", "keeps nothing"),
        ("ell=1", "With one output"),
        ("p0=1,0&p1=0,1", "Without privacy it is infinite"),
        ("eps=0.55&f=f:(t-1)^2-(t-1)^4/6", "stops being convex"),
        ("eps=50", "a block of its own"),
        ("eps=0.1&f=hockey-stick:3", "every mechanism"),
    ],
)
def test_the_sentence_explains_a_degenerate_case(query, sentence):
    assert sentence in words(open_app(query=query))


def test_moving_epsilon_redoes_neither_the_curve_nor_the_file(monkeypatch):
    app = upload(change(open_app().radio, "P₀ and P₁", "upload"), CSV)
    assert not [box for box in app.selectbox if "column" in box.label]
    for module, name in ((results, "sweep"), (read_file, "open_table"), (as_pair, "account_for")):
        monkeypatch.setattr(module, name, None)
    change(app.text_input, "Exact", 23.0)
    assert figure(app) == close(brute_force([10, 3, 1], [1, 7, 20], 23, "kl"), 1e-5)


def test_looking_at_other_sources_loses_nothing():
    app = upload(change(open_app(query="f=f:t^2").radio, "P₀ and P₁", "upload"), CSV)
    change(change(app.selectbox, "Divergence", "kl").selectbox, "Divergence", "f")
    for button, source in (("Back to your", "family"), ("Back to drinks", "upload")):
        change(change(app.pills, "Example", "paper").radio, "P₀ and P₁", source)
        assert "p0" not in app.query_params
        run(find(app.button, button).click())
        assert (app.query_params["p0"], app.query_params["f"]) == ("10,3,1", "f:t^2")
    large = open_app(query="family=zipf&k=13&theta0=1&theta1=2")
    assert "13 answers" in words(change(large.radio, "P₀ and P₁", "sliders"))
    assert "“2.5” is not a whole" in words(change(large.text_input, "Max", "2.5", errors=True))


def test_a_bad_file_leaves_the_scenario_as_it_was():
    app = upload(change(open_app().radio, "P₀ and P₁", "upload"), CSV)
    before = figure(app)
    upload(app, CSV.replace(b"10", b"-10"), errors=True)
    assert "Row 2, column “old”: the weight “-10” is negative" in words(app)
    assert figure(app) == before


def test_a_damaged_link_is_named_over_a_usable_page():
    app = open_app(query="p0=1,x&p1=1,2&eps=5", errors=True)
    assert "“p0” is damaged. “x” is not a number" in words(app)
    assert figure(app) == 0.894742
    assert figure(change(sliders(app), "Privacy", 2.0)) == 0.456257


def test_a_gesture_that_the_browser_sends_again_after_the_back_button_is_not_revived():
    app = open_app(query="eps=3")
    gesture = find(sliders(app), "Privacy").set_value(5.0)
    through_history(run(gesture), {"eps": "3"})
    assert "At ε = 3," in heading(run(gesture))


def test_the_last_slider_above_zero_says_why_it_goes_back():
    app = change(sliders(open_app(query="p0=0,0.5&p1=0.5,0.5")), "P₀ of 2", 0, errors=True)
    assert "P₀ needs at least one answer above 0" in words(app)
    assert find(sliders(app), "P₀ of 2").value == 0.5
    change(sliders(app), "P₁ of 1", 0.2)


def test_what_fewer_people_need_is_folded_until_a_link_sets_it():
    def folds(query):
        return {fold.label: fold.proto.expanded for fold in open_app(query=query).sidebar.expander}

    assert folds("") == {"Advanced": False}
    assert folds("tol=0.1&p0=1,2&p1=2,1") == {"Advanced": True, "A slider for each answer": True}
    many = "p0=1,2,3,4,5,6&p1=2,1,1,1,1,1"
    assert not folds(many)["A slider for each answer"]
    assert folds(f"{many}&source=sliders")["A slider for each answer"]


def test_a_run_that_is_being_stopped_may_still_draw_a_control():
    app = open_app()
    widgets = app.session_state.visit.widgets

    class Key(str):
        """Adds a control when it is looked up, as the thread of an earlier run can."""

        def __str__(self):
            widgets["late"] = "late-0", 1
            return "early-0"

    widgets["early"] = Key(), 1
    assert figure(run(app)) == 0.456257

"""The teacher's page, without a browser."""

import html
import math
import re
from urllib.parse import parse_qsl, urlencode

import numpy as np
import plotly.graph_objects as go
import pytest
import streamlit as st
from scipy.stats import binom, binomtest, fisher_exact

from spr_core import plan
from spr_core.saving.tallies_file import study_fields
from spr_core.studies.polling import margin_range, simulate_tallies
from spr_core.studies.tallies import Tallies
from spr_ui.pictures.results import Results
from spr_ui.polls.database import POLLS
from spr_ui.polls.records import UnavailableError, Vote
from spr_ui.polls.service import SERVICE
from spr_ui.polls.store import Store
from spr_ui.state.address import read_values
from spr_ui.state.pages.poll import QUESTIONS
from spr_ui.views.poll.draft import drafted_study
from spr_ui.views.poll.teacher import Teacher
from spr_ui.views.study.findings import conclusion
from tests.core.inference.enumeration import DRINKING
from tests.polls.driving import damage, token
from tests.ui.claims import stated
from tests.ui.driving import (
    HOSTILE,
    change,
    chart,
    charts,
    find,
    heading,
    live,
    open_app,
    run,
    sliders,
    through_history,
    words,
)
from tests.ui.test_study import Study


@pytest.fixture
def store(monkeypatch):
    """Act as a server that answers phones. tests/conftest.py has moved its database."""
    monkeypatch.setattr(SERVICE, "serving", True)
    return SERVICE.store()


def press(app, *labels, errors=False):
    for label in labels:
        app = run(find(app.button, label).click(), errors)
    return app


def markup(app):
    return "".join(element.proto.body for element in app.get("html"))


def screen(app):
    stage = html.unescape(re.sub("<[^>]*>", "", markup(app))).replace("\xa0", " ")
    return words(app) + stage


def key_of(app):
    visit = app.session_state.visit
    return visit.part(Teacher).key_in(visit.values)


def cast(store, app, *groups):
    for code, counts in zip(store.find(key_of(app)).codes, groups, strict=True):
        store.count([Vote(code, at, token()) for at, n in enumerate(counts, 1) for _ in range(n)])
    return run(app)


def opened(store, query):
    app = press(open_app("poll", query), "Open the poll")
    return app, store.find(key_of(app)).study


def drafted(query):
    """Return the study that the form would open, with no page."""
    values, faults = read_values("poll", dict(parse_qsl(query)))
    assert not faults
    return drafted_study(values, Results(values.scenario))


def test_the_precision_that_is_promised_is_that_of_a_simulated_class():
    assert "With 30 students, the margin of error is about ±31 to ±36" in words(open_app("poll"))
    rng, lie, gain = np.random.default_rng(0), 1 / 6, 2 / 6  # four answers at ln 3
    spreads = []
    for share in (0, 0.3, 0.6, 1):
        weights = np.array([share, *[(1 - share) / 3] * 3])
        firsts = [simulate_tallies(weights, range(4), math.log(3), 50, rng)[0] for _ in range(3000)]
        estimates = (np.array(firsts) / 50 - lie) / gain
        assert estimates.mean() == pytest.approx(share, abs=0.02)
        spreads.append(1.96 * estimates.std())
    assert (min(spreads), max(spreads)) == pytest.approx(margin_range(4, math.log(3), 50), rel=0.04)


def test_the_power_that_is_promised_is_the_binomial_tests():
    m0, m1 = (0.25 + 0.5 * share for share in (0.2, 0.7))
    threshold = next(n for n in range(42) if binom.sf(n - 1, 40, m0) <= 0.05)
    app = open_app("poll", f"p0=8,2&p1=3,7&eps={math.log(3)}&students=40")
    assert f"is about {100 * binom.sf(threshold - 1, 40, m1):.0f} %" in words(app)


@pytest.mark.parametrize(
    ("query", "question", "epsilon", "has_hypotheses"),
    [
        ("", QUESTIONS["cheated"][0], math.log(3), False),
        ("ask=sleep&eps=2", QUESTIONS["sleep"][0], 2, False),
        ("ask=own&prompt=Tea%3F&answers=a%0A%0A+b+%0Ac&ask_eps=0.55", "Tea?", 0.55, False),
        ("example=drinking&eps=1", "How much alcohol do you drink at weekends?", 1, True),
        ("example=yes-no&eps=1&wording=Well%3F", "Well?", 1, True),
    ],
)
def test_a_link_and_a_reload_of_it_start_on_the_same_poll(
    store, query, question, epsilon, has_hypotheses
):
    app, study = opened(store, query)
    assert (study.wording, study.epsilon, bool(study.hypotheses)) == (
        question,
        epsilon,
        has_hypotheses,
    )
    assert study_fields(drafted(urlencode(app.query_params, doseq=True))) == study_fields(study)
    assert key_of(app) not in str(app.query_params) + markup(app) + words(app)


def test_edits_reach_the_study_and_the_address(store):
    app = change(open_app("poll").selectbox, "Question", "scenario")
    assert "the chance of rejecting" in words(app)
    app = change(change(app.selectbox, "Question", "own").text_input, "Your question", "Tea?")
    assert "little protection" not in words(change(sliders(app), "Privacy", 3.0))
    assert "little protection" in words(change(sliders(app), "Privacy", 3.1))
    study = opened(store, urlencode(app.query_params, doseq=True))[1]
    assert (study.wording, study.labels, study.epsilon) == ("Tea?", ("Yes", "No"), 3.1)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("ask=own", "The question is empty"),
        ("ask=own&prompt=x&answers=a%0Aa", "is there twice"),
        ("group0=early", "Group 2 is empty"),
        ("example=paper&eps=0", "At ε = 0"),
        ("example=drinking&tol=0.2", "With an uncertainty η of 0.2"),
        (f"p0={','.join('1' * 41)}&p1={','.join('1' * 40)},2", "at most 40"),
    ],
)
def test_what_cannot_be_polled_is_named_and_cannot_be_opened(store, query, cause):
    app = open_app("poll", query)
    assert cause in words(app)
    assert find(app.button, "Open the poll").disabled


@pytest.mark.parametrize(
    ("query", "epsilon", "options"),
    [
        ("eps=4&question=differ", 4, {"question": "differ"}),
        ("eps=1&device=die&power=90", 1, {"device": "die", "power": 0.9}),
        ("eps=1&tol=0.02&alpha=1", 1, {"tolerance": 0.02, "alpha": 0.01}),
        ("eps=5&question=share&share=10", 5, {"question": "share", "share": 0.1}),
    ],
)
def test_the_planned_study_is_the_one_that_phones_get(store, query, epsilon, options):
    planned = plan(*DRINKING, epsilon, **options)
    page = Study("Collect", f"example=drinking&{query}")
    study = store.find(key_of(press(run_as_poll(page.app), "Open the poll"))).study
    assert (study.analysis, study.size) == (planned.analysis, planned.size)
    assert (study.epsilon, study.tolerance) == (
        planned.mechanism.epsilon,
        options.get("tolerance", 0),
    )
    assert study.block_of.tolist() == planned.mechanism.block_of.tolist()


def run_as_poll(app):
    app = press(app, "Run this study as a poll")
    return app.switch_page("pages/poll.py")  # AppTest does not follow a page's own switch


@pytest.mark.parametrize("start", ["Open the poll", "Rehearse"])
def test_a_changed_study_gets_a_new_form_and_the_first_stays_reachable(store, start):
    app = Study("Collect", "example=drinking&eps=3&question=differ").app
    planning = dict(app.query_params)
    app = press(run_as_poll(app), start)
    first, first_key = dict(app.query_params), key_of(app)
    app = change(through_history(app, planning, "test").text_input, "Significance", 1)
    app = run_as_poll(change(app.selectbox, "Look for", "greater"))
    assert heading(app) == "Collect your study's reports on phones"
    app = cast(store, press(app, "Open the poll"), (12, 70), (24, 58))
    assert key_of(app) != first_key
    text = screen(press(app, "Close and reveal", "Show the verdict"))
    expected = fisher_exact([[24, 58], [12, 70]], "greater").pvalue
    assert stated(text, "No difference between the groups was found at the level 1 %: p = #") == [
        expected
    ]
    app = through_history(app, first)
    assert key_of(app) == first_key
    assert "a two-sided test of whether two groups differ, at the significance level 5 %" in words(
        app
    )


@pytest.mark.parametrize("typed", ["", "&wording=Do+you+drink%3F"])
def test_another_example_brings_its_own_question(store, typed):
    app, _ = opened(store, f"example=drinking&eps=1{typed}")
    app = press(cast(store, app, (4, 5)), "Close and reveal", "Analyse and get")
    app.query_params.clear()
    app = press(run(app.switch_page("pages/poll.py")), "New poll")
    app = press(change(app.sidebar.selectbox, "Example", "party"), "Open the poll")
    assert store.find(key_of(app)).study.wording == "Which party do you feel closest to?"


def test_the_address_opens_a_poll_only_for_the_tab_that_holds_its_key(store):
    app, _ = opened(store, "ask=reading")
    address, key = urlencode(app.query_params, doseq=True), key_of(app)
    assert heading(again := open_app("poll", address)) == "Finding your poll…"
    assert key_of(greet(again, keys=[token(), key, token()])) == key
    stranger = greet(open_app("poll", address), keys=[token()])
    assert (key_of(stranger), "That poll is not here" in words(stranger)) == ("", True)
    assert not key_of(greet(open_app("poll", "ask=sleep"), keys=[key]))


def test_a_rehearsal_survives_a_reload():
    app = open_app("poll", "ask=sleep&rehearse=1&stage=reports")
    app = press(change(sliders(app), "True share", 55), "Simulate another")
    assert app.query_params["draw"] == "1"
    again = open_app("poll", urlencode(app.query_params, doseq=True))
    assert charts(again)[0].spec == charts(app)[0].spec
    assert "The question is empty" in words(open_app("poll", "ask=own&rehearse=1"))


def test_the_plan_outlasts_a_switch_between_its_two_pages(store):
    app = open_app("poll", "ask=study&example=drinking&question=differ&alpha=1&wording=Well%3F")
    app.query_params.clear()
    app = run(app.switch_page("pages/test.py"))
    assert [app.query_params[name] for name in ("question", "alpha", "wording")] == [
        "differ",
        "1",
        "Well?",
    ]


def test_a_one_sided_poll_waits_to_be_told_which_group_is_which(store):
    link = "ask=study&example=drinking&eps=1&question=differ&alternative=greater"
    app = open_app("poll", f"{link}&group0=late&group1=early")
    assert find(app.button, "Open the poll").disabled
    app = press(change(app.radio, "Which group do you expect", "early"), "Open the poll")
    app = cast(store, app, (131, 181), (96, 216))
    assert "312 reports" in screen(app)
    text = screen(press(app, "Close and reveal", "Show the verdict"))
    assert stated(text, "p = #") == [fisher_exact([[131, 181], [96, 216]], "greater").pvalue]


@pytest.mark.parametrize(
    "query", ["example=yes-no&eps=1.0986", "ask=own&prompt=x&answers=No%0AYes&ask_eps=1.0986"]
)
def test_a_yes_or_no_poll_headlines_the_share_of_yes(store, query):
    app, study = opened(store, query)
    counts = [23, 23]
    counts[study.block_of[1]] = 17
    text = screen(press(cast(store, app, counts), "Close and reveal", "Correct for"))
    assert "about 35.0 % of people would truly answer “yes”" in text.lower()


@pytest.mark.parametrize(("revealed", "follows"), [(False, True), (True, True), (True, False)])
def test_the_next_poll_follows_the_last_unless_the_teacher_declines(store, revealed, follows):
    app, _ = opened(store, "")
    first = store.invitation(store.find(key_of(app)).codes[0]).poll
    app = press(cast(store, app, (1, 1)), "Close and reveal") if revealed else app
    app = press(app, "New poll")
    app = press(app if follows else change(app.toggle, "Let those who", False), "Open the poll")
    second, onward = store.find(key_of(app)), store.next_poll(first)
    assert second.follows == follows
    assert (onward and onward.codes) == (second.codes if follows else None)


def test_an_open_poll_shows_its_level_and_its_direction(store):
    link = "ask=study&example=drinking&eps=1&question=differ&alternative=greater&alpha=1"
    text = words(opened(store, link)[0])
    assert "a one-sided test of whether two groups differ, at the significance level 1 %" in text
    assert "“girls” is expected to answer like P₀ (girls), and “boys” like P₁" in text


def test_a_teacher_can_leave_or_delete_a_damaged_poll(store):
    app, _ = opened(store, "")
    poll = damage(store, key_of(app))
    assert "is damaged" in words(run(app))
    assert not find(press(app, "New poll").button, "Open the poll").disabled
    app.session_state["poll-recovery"] = True
    find(run(app).button, "A damaged poll").click()
    app.session_state["poll-recovery"] = True
    assert "have been deleted" in words(press(run(app), "Delete the poll"))
    assert poll not in [each.id for each in store.summaries()]


def test_long_answers_are_drawn_whole(store):
    answers = [
        f"{'I would rather not say what I did ' * 3}on {day}" for day in ("Monday", "Sunday")
    ]
    app, _ = opened(store, urlencode({"ask": "own", "prompt": "x", "answers": "\n".join(answers)}))
    drawn = chart(press(cast(store, app, (4, 5)), "Close and reveal"), "reports").spec["data"]
    assert [text.replace("<br>", " ") for text in drawn[1]["text"]] == answers


def test_a_press_whose_run_is_stopped_still_opens_one_poll(store, monkeypatch):
    app, before = open_app("poll"), len(store.summaries())
    with monkeypatch.context() as patch:
        patch.setattr(Teacher, "check_polls_work", lambda _: st.stop())
        app = press(app, "Open the poll")
    assert "0 reports" in screen(run(app))
    press(app, "New poll")
    assert len(store.summaries()) == before + 1


def test_a_damaged_link_is_named():
    text = words(open_app("poll", "ask=x&ask_eps=0&students=-1", errors=True))
    assert all(f"“{name}” must be" in text for name in ("ask", "ask_eps", "students"))


def test_the_result_is_hidden_then_raw_then_corrected(store):
    app, _ = opened(store, "")
    assert "so the poll stays open" in words(press(app, "Close and reveal", errors=True))
    app = cast(store, app, (17, 23))
    assert ("40 reports" in screen(app), charts(app)) == (True, [])
    app = press(app, "Close and reveal")
    assert chart(app, "reports").spec["data"][0]["x"] == [17 / 40, 23 / 40]
    app = press(app, "Correct for the noise")
    dots = chart(app, "shares").spec["data"][1]
    ends = (
        dots["x"][0] - dots["error_x"]["arrayminus"][0],
        dots["x"][0] + dots["error_x"]["array"][0],
    )
    assert dots["x"] == pytest.approx([0.35, 0.65])
    assert ends == pytest.approx([2 * end - 0.5 for end in binomtest(17, 40).proportion_ci()])
    assert "35.0 %" in screen(press(app, "Analyse and get"))


def test_a_polls_tallies_are_analysed_even_where_the_scenario_allows_no_plan(store):
    app = cast(store, opened(store, "ask=cheated&p0=1,2&p1=2,4")[0], (17, 23))
    app = press(app, "Close and reveal", "Analyse and get")
    assert ("are equal" in heading(app), "35.0 %" in words(app)) == (True, True)


def test_reports_that_no_share_explains_get_no_share(store):
    app = press(cast(store, opened(store, "")[0], (0, 60)), "Close and reveal", "Correct for")
    assert "do not fit the design" in screen(app)
    assert chart(app, "shares").spec["data"][1]["x"] == [None, None]


def test_a_verdict_under_a_tolerance_holds_for_the_whole_ball():
    def verdict(tolerance, share):
        """Poll 2,000 people, of whom this share give the second answer."""
        study = drafted(f"p0=8,2&p1=3,7&eps={math.log(3)}&tol={tolerance}")
        counts = np.full(2, 2000 - (second := round(2000 * (0.25 + 0.5 * share))))
        counts[study.block_of[1]] = second
        tallies = Tallies(study, [counts])
        return conclusion(tallies, tallies.analyse()).headline

    assert "Reject P₀" in verdict(0, 0.25)
    assert "Do not reject P₀" in verdict(0.1, 0.25)
    assert "Do not reject P₀" in verdict(0.1, 0.1)  # far from the least favourable pair
    assert "Reject P₀" in verdict(0.1, 0.6)
    assert "fit neither" in verdict(0.1, 0.45)


@pytest.mark.parametrize(
    "query",
    [
        "ask=sleep",
        "ask=sleep&group0=a&group1=b",
        "example=party",
        "example=party&group0=a&group1=b",
    ],
)
def test_a_rehearsal_is_labelled_and_touches_no_store(store, query):
    def held():
        with store.database.reading() as connection:
            return connection.execute(POLLS.select()).all()

    before, app = held(), press(open_app("poll", query), "Rehearse")
    assert "simulated reports" in screen(app)
    for step in (
        "Reveal",
        "Show the verdict" if "party" in query else "Correct",
        "Simulate another",
    ):
        app = press(app, step)
        (drawn,) = charts(app)
        assert (drawn.title.endswith("(simulated)"), drawn.file[:10]) == (True, "simulated-")
        go.Figure(drawn.spec)
    assert [button.label for button in app.get("download_button")] == ["CSV"]
    assert held() == before


def greet(app, **held):
    return run(live(app, "poll-key")[0].set_value(held))


def test_a_host_that_cannot_poll_says_so_and_offers_the_rehearsal(monkeypatch):
    def offers_only_the_rehearsal(app, reason):
        assert reason in words(app)
        assert [button.label for button in app.main.button] == ["Rehearse with simulated students"]

    offers_only_the_rehearsal(open_app("poll"), "without the pages that phones open")
    monkeypatch.setattr(SERVICE, "serving", True)
    offers_only_the_rehearsal(greet(open_app("poll"), served=False), "does not pass the addresses")
    monkeypatch.setattr(SERVICE, "_on", False)
    offers_only_the_rehearsal(open_app("poll"), "turned polls off")


def test_a_key_from_the_browser_is_checked_and_outlasts_a_failing_database(store, monkeypatch):
    key = key_of(opened(store, "ask=reading")[0])
    assert "damaged" in words(greet(open_app("poll"), recovered=key[:-1], keys=7))
    assert "not here" in words(greet(open_app("poll"), recovered=token(), keys=[None, {}]))

    def fail(*_):
        raise UnavailableError("It is down.")

    with monkeypatch.context() as patch:
        patch.setattr(Store, "find", fail)
        app = greet(open_app("poll"), recovered=key)
        assert "It is down." in words(app)
    assert QUESTIONS["reading"][0] in words(press(app, "Try again"))


def test_a_strangers_text_stays_text_on_the_projector(store):
    answers = [label for label in HOSTILE if "\n" not in label]
    hostile = {"prompt": "<b>x</b> [x](y)", "group0": "<b>x</b>", "group1": "</script>"}
    app, _ = opened(store, urlencode({"ask": "own", "answers": "\n".join(answers)} | hostile))
    assert app.title[0].value == r"\<b\>x\</b\> \[x\](y)"
    shown = markup(app)
    app = cast(store, app, *[[1, 5, 1, 1, 1, 1, 1]] * 2)
    for step in ("Close and reveal", "Correct"):
        app = press(app, step)
        shown += markup(app) + str(charts(app)[0].spec)
    assert "&lt;b&gt;x" in shown
    assert ("<b>x" in shown, "</script>" in shown) == (False, False)


def test_the_address_never_holds_the_scenario_without_the_question():
    app = open_app("poll")
    assert "example" in app.query_params
    again = open_app("poll", urlencode(app.query_params, doseq=True))
    assert find(again.selectbox, "Question").value == "cheated"

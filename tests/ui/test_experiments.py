import re

import numpy as np
import pytest
import streamlit as st

from spr_core import baseline_curve, no_privacy_value, utility_curve
from spr_core.objectives.catalogue import parse_objective
from spr_core.paper.experiments import dirichlet_pairs, dirichlet_sweep, sweep_epsilons
from spr_ui.views.experiments.charts import sweep_caption
from tests.ui.claims import OBJECTIVES, check_charts, stated, tables
from tests.ui.driving import change, charts, find, open_app, run, words


def covered(phrase, epsilons):
    """Return which ε a phrase such as “up to ε = 1 and from ε = 6” speaks of."""
    inside = np.full(len(epsilons), phrase == "at every ε here")
    for part in phrase.split(" and "):
        if ends := [float(x) for x in re.findall(r"ε = ([\d.]+)", part)]:
            low = 0 if part.startswith("up to") else ends[0]
            high = np.inf if part.startswith("from") and len(ends) == 1 else ends[-1]
            inside |= (epsilons >= low) & (epsilons <= high)
    return inside


@pytest.mark.parametrize("symbols", [2, 6])
@pytest.mark.parametrize(
    "objective",
    [
        pytest.param(name, marks=[pytest.mark.slow] * (name == "chernoff"))
        for name in OBJECTIVES
        if not name.startswith("f:")  # the page offers no typed f
    ],
)
def test_the_sweeps_caption_is_true_of_each_objective(objective, symbols):
    story = sweep_caption(dirichlet_sweep(symbols, 2, 1, parse_objective(objective)))
    totals = np.zeros((3, len(sweep_epsilons())))
    for pair in dirichlet_pairs(symbols, 2, 1):
        simple = (
            baseline_curve(*pair, sweep_epsilons(), n, objective)
            for n in ("binary", "randomized-response")
        )
        values = np.array([utility_curve(*pair, sweep_epsilons(), objective), *simple])
        totals += values / (no_privacy_value(*pair, objective) or np.inf)
    epsilons, (best, *others) = sweep_epsilons()[totals[0] > 0], totals[:, totals[0] > 0]
    phrases = re.search(r"optimum (.*), and k-ary RR (.*?)\.(?: |$)", story).groups()
    for phrase, values in zip(phrases, others, strict=True):
        assert covered(phrase, epsilons).tolist() == (values >= 0.99 * best).tolist()
    better = np.max(others, axis=0) / best
    if better.min() < 0.99:
        shown = stated(story, "At ε = #, the better of the two reaches # %")
        assert shown == [epsilons[better.argmin()], better.min()]
    else:
        assert "the better of the two" not in story
    if objective == "tv":
        assert "optimum at every ε here" in story


def test_only_the_papers_own_run_is_held_against_the_paper():
    (rows,) = tables(open_app("experiments"))
    assert [row[2] for row in rows[1:]] == [
        *("Yes", "Yes", "Nearly: from a slightly larger ε"),
        *("Yes", "Yes", "Yes, but only from a larger ε"),
    ]
    app = open_app("experiments", "answers=7&trials=3&seed=4&measure=tv")
    assert not tables(app)
    assert [each.title for each in charts(app)] == ["6 answers", "7 answers"]
    assert "the mean of 3 pairs" in words(app)
    assert "paper" not in str([each.spec for each in charts(app)])
    assert "“trials” must be" in words(open_app("experiments", "experiment=timing&trials=x", True))
    assert "“seed” must be a whole" in words(open_app("experiments", "trials=2&seed=-1", True))


def test_coming_back_to_an_experiment_that_was_left_starts_no_job(monkeypatch):
    started = []

    def sweep(symbols, trials, seed, objective, progress):
        started.append(symbols)
        if started.count(9_000) == 1:
            st.stop()  # as Streamlit ends the run of a visitor who leaves
        return dirichlet_sweep(2, 2, seed, objective)

    monkeypatch.setattr("spr_core.paper.experiments.dirichlet_sweep", sweep)
    app = open_app("experiments", "answers=9000&trials=3&seed=77")
    assert 9_000 not in started
    run(find(app.button, "Run 303 problems at k = 9,000").click())
    run(run(app.switch_page("pages/exercises.py")).switch_page("pages/experiments.py"))
    assert started.count(9_000) == 1
    assert len(charts(run(find(app.button, "Run").click()))) == 2
    run(run(app.switch_page("pages/exercises.py")).switch_page("pages/experiments.py"))
    assert (started.count(9_000), len(charts(app))) == (2, 2)


@pytest.mark.slow
def test_the_experiments_run_and_are_bounded():
    app = open_app("experiments")
    check_charts(app, deeply=True)
    change(app.text_input, "Trials", 2)
    assert app.query_params["trials"] == "2"
    run(find(app.button, "Solve").click())
    assert (
        stated(app, "Over 202 linear programs, the largest difference here is #.")[0].value < 1e-12
    )
    find(app.text_input, "Trials").set_value("101")
    change(app.text_input, "Answers", "10,000")
    assert "allows 100 trials" in words(run(find(app.button, "Run").click(), errors=True))
    check_charts(change(app.segmented_control, "Experiment", "channels"), deeply=True)
    for _, kept, kept_there, corners, corners_there, outside in tables(app)[0][1:]:
        assert (kept, corners, outside) == (kept_there, corners_there, "0")
    change(app.segmented_control, "Experiment", "timing")
    (timing,) = charts(run(find(app.button, "Time").click()))
    assert [len(trace["x"]) for trace in timing.spec["data"]] == [7, 7, 7]

"""A study's sheet and report, read as a respondent and an observer would read them."""

import math
import re
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import pytest

from spr_core.studies.questions import OneSampleTest, TwoSampleTest
from spr_core.studies.tallies import Tallies
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan
from spr_ui.polls.ballot import written_study
from spr_ui.state.link import read_link
from spr_ui.views.study.documents import report_page, sheet_body, study_facts
from spr_ui.views.study.findings import conclusion
from tests.ui.claims import stated


def plan_by_die(query):
    scenario, _ = read_link(dict(parse_qsl(query)))
    return Plan(Results(scenario), OneSampleTest(), "kl", "die")


def own_reports(sheet, value):
    """Return the reports whose line on the sheet holds a number."""
    table = re.search("<table.*?</table>", sheet)[0]
    found = []
    for report, answers in re.findall('<th scope="row">(.*?)</th><td>(.*?)</td>', table):
        for words in unescape(answers).split("; "):
            match words.split():
                case ["below", high]:
                    holds = value < float(high)
                case [low, "to", "under", high]:
                    holds = float(low) <= value < float(high)
                case [low, "or", "above"]:
                    holds = value >= float(low)
                case [low, "to", high]:
                    holds = float(low) <= value <= float(high)
                case [only]:
                    holds = value == float(only)
            found += [int(report)] * holds
    return found


@pytest.mark.parametrize(
    "query",
    [
        "family=gaussian&k=200&theta0=170,8&theta1=176,8&eps=3",
        "family=gaussian&k=60&theta0=0,1&theta1=0,3&eps=3",
        "family=exponential&k=6&theta0=1&theta1=3&eps=2",
    ],
)
def test_the_sheet_of_a_continuous_pair_gives_each_value_its_own_report(query):
    plan = plan_by_die(query)
    sheet, edges = sheet_body(plan.study), plan.results.pair.axis.edges.tolist()
    for cell, block in enumerate(plan.mechanism.block_of):
        for value in (edges[cell], math.nextafter(edges[cell + 1], -math.inf)):
            assert own_reports(sheet, value) == [block + 1]


def test_the_sheet_of_many_whole_numbers_gives_their_ranges():
    plan = plan_by_die("family=binomial&k=600&theta0=0.5&theta1=0.52&eps=3")
    sheet = sheet_body(plan.study)
    found = [own_reports(sheet, value) for value in range(600)]
    assert found == (np.array(plan.mechanism.block_of)[:, None] + 1).tolist()


PEOPLE = 400_000


def check_against_an_observer(page, labels, answers, reports):
    """An observer who has watched many people believes what was true of those with this report."""
    sentence = re.search("Someone who is .*? that person's report", unescape(page))[0]
    (before,), (after,) = stated(sentence, "is # % sure"), stated(sentence, "at most # % sure")
    named = [at for at, label in enumerate(labels) if f"“{label}”" in sentence]
    is_named = np.isin(answers, named)
    beliefs = [is_named[reports == report].mean() for report in np.unique(reports)]
    assert is_named.mean() == pytest.approx(before.value, abs=0.004)
    assert max(beliefs) == pytest.approx(after.value, abs=0.006)


@pytest.mark.parametrize("query", ["example=drinking&eps=1", "example=party&eps=2"])
def test_the_sheet_says_what_an_observer_learns_of_people_who_follow_it(query):
    plan, rng = plan_by_die(query), np.random.default_rng(1)
    sheet, pair = sheet_body(plan.study), plan.results.pair
    rows = re.findall('<th scope="row">([0-9]+)</th><td>(.*?)</td>', sheet.partition("<h2>2")[0])
    own = {label: int(report) for report, text in rows for label in unescape(text).split("; ")}
    faces = re.findall("<td>(own|say [0-9]+)</td>", sheet)  # on any other, they roll again
    said = rng.choice([0 if face == "own" else int(face[4:]) for face in faces], PEOPLE)
    answers = rng.choice(len(pair.labels), PEOPLE, p=(pair.p0 + pair.p1) / 2)
    reports = np.where(said, said, np.array([own[label] for label in pair.labels])[answers])
    check_against_an_observer(sheet, pair.labels, answers, reports)


def test_the_report_of_a_poll_says_what_an_observer_learns():
    study, rng = written_study("Tea?", ["a", "b", "c"], math.log(4)), np.random.default_rng(2)
    answers = rng.integers(3, size=PEOPLE)
    reports = (answers + rng.choice(3, PEOPLE, p=[4 / 6, 1 / 6, 1 / 6])) % 3
    tallies = Tallies(study, [np.array([20, 10, 12])])
    found = tallies.analyse()
    page = report_page(tallies, conclusion(tallies, found), study_facts(study), [], found, "")
    check_against_an_observer(page, study.labels, answers, reports)


def test_names_that_run_right_to_left_are_saved_as_they_are_and_turn_no_sentence():
    scenario, _ = read_link({"p0": "9,1", "p1": "1,9", "labels": "\u202eכן,לא", "name0": "בנות"})
    study = Plan(Results(scenario), TwoSampleTest(), "own", "die").study
    assert (study.groups[0], study.p0_group) == ("בנות", "בנות")
    assert "\u202e" not in sheet_body(study)

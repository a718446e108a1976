"""The sheet that respondents follow, read as they would read it."""

import math
import re
from html import unescape
from urllib.parse import parse_qsl

import numpy as np
import pytest

from spr_core.studies.questions import OneSampleTest
from spr_ui.pictures.results import Results
from spr_ui.views.study.documents import sheet_body
from spr_ui.views.study.study_plan import Plan
from spr_ui.widgets.address import open_link


def plan_by_die(query):
    scenario, _ = open_link(dict(parse_qsl(query)))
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

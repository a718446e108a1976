"""A design on a numeric answer is stated and drawn in the variable's own units."""

import math
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from spr_core import Hypotheses
from spr_core.model.axis import Axis
from spr_ui.pictures.explorer import picture_of
from spr_ui.pictures.results import Results
from spr_ui.pictures.summary import headline
from spr_ui.runtime.work import SHARED_CACHE
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.link import open_link, write_link
from spr_ui.state.saved import read_scenario, write_scenario

BINS = ["70 to 89", "90 to 104", "105 to 119", "120 to 139"]


def scenario(first, second, epsilon=2, name="score", labels=BINS):
    pair = Hypotheses(labels, first, second)
    return AppScenario(Data(replace(pair, axis=replace(pair.axis, name=name)), ""), epsilon)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (
            scenario([4, 4, 1, 1], [1, 1, 4, 4]),
            "say whether the score is 105 or above, truthfully 88\xa0% of the time",
        ),
        (
            scenario([1, 4, 4, 1], [4, 1, 1, 4], name="IQ_2"),
            "whether “IQ_2” is at least 90 but below 120",
        ),
        (
            scenario([8, 4, 2, 1], [1, 2, 4, 8], 10, "How old are you?"),
            "which range the answer to “How old are you?” is in, cut at 90, 105 and 120",
        ),
        (scenario([9, 1, 9, 1], [1, 9, 1, 9]), "which of 2 blocks of ranges the score is in"),
        (
            scenario([1, 1, 1, 1, 9], [3, 3, 3, 3, 1], labels=[*BINS, "refused"]),
            "group the 5 answers into 2 blocks",
        ),
    ],
)
def test_the_headline_asks_the_question(given, words):
    assert words in headline(Results(given))


def test_the_chart_has_both_densities_under_the_threshold():
    given = scenario([4, 4, 1, 1, 0], [1, 1, 4, 2, 2], labels=[*BINS, "refused"])
    picture = picture_of(given, SHARED_CACHE)["plot-partition"]
    traces = go.Figure(picture["spec"]).data
    for name, mass in (("P₀", 1), ("P₁", 0.8)):
        curve = next(trace for trace in traces if trace.name == name)
        assert curve.x == (70, 90, 105, 120, 140)
        assert math.isclose(np.diff(curve.x) @ curve.y[:-1], mass)
    assert [trace.x for trace in traces if trace.mode == "lines" and trace.line.dash == "dash"] == [
        (105, 105, None)
    ]
    assert "“refused” is in block 1" in picture["caption"]


def test_the_axis_survives_a_link_and_a_scenario_file():
    values = Hypotheses(["1", "2", "4"], [3, 2, 1], [1, 2, 3], axis=Axis([1, 2, 4, 6], "a,b & c"))
    for given in (scenario([4, 4, 1, 1], [1, 1, 4, 4]), AppScenario(Data(values, ""))):
        for again in (open_link(write_link(given))[0], read_scenario(write_scenario(given))):
            assert again.pair.axis.name == given.pair.axis.name
            assert again.pair.axis.edges.tolist() == given.pair.axis.edges.tolist()
    for edges in ("2,1", "1,2,3,4"):
        assert "“edges” is damaged" in open_link({"p0": "1,2", "p1": "2,1", "edges": edges})[1][0]

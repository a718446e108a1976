"""The page for three or more groups, and its reading of tables."""

import json
import re
from urllib.parse import urlencode

import numpy as np
import pytest

from spr_core import InputError
from spr_core.many.named_distributions import check_distributions
from spr_core.reading import many_groups
from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.entry_points import open_table
from spr_ui.views.groups.table_text import read_groups, write_groups
from tests.oracle import ROOT
from tests.ui.driving import HOSTILE, change, chart, figure, heading, open_app, words

CASES = list(map(json.loads, (ROOT / "tests/cases/many.jsonl").read_text("utf-8").splitlines()))
COUNTS = {"north": [5, 3, 1], "south": [2, 7, 4], "east": [0, 6, 9]}
ANSWERS = ("low", "mid", "high")
CELLS = [(g, a, n) for g, own in COUNTS.items() for a, n in zip(ANSWERS, own, strict=True)]


def read(text):
    table = open_table(text.encode(), Layout())
    survey = many_groups.is_survey(table)
    propose = many_groups.propose_survey_columns if survey else many_groups.propose_weight_columns
    return many_groups.count_groups(table, propose(table), Counting())


@pytest.mark.parametrize(
    "text",
    [
        "answer,north,south,east\nlow,5,2,0\nmid,3,7,6\nhigh,1,4,9",
        "Poll\n\n;north;south;east;Total\nlow;5;2;0;7\nmid;3;7;6;16\nhigh;1;4;9;14\nTotal;9;13;15;37",
        "group,answer,count\n" + "".join(f"{g},{a},{n}\n" for g, a, n in CELLS),
        "answer,region\n" + "".join(f"{a},{g}\n" * n for g, a, n in CELLS),
        "id,group,answer\n"
        + "".join(
            f"{at},{g},{a}\n"
            for at, (g, a) in enumerate(((g, a) for g, a, n in CELLS for _ in range(n)), 1)
        ),
    ],
)
def test_each_shape_of_table_gives_the_same_counts(text):
    groups, notes = read(text)
    assert dict(zip(groups.names, groups.weights.tolist(), strict=True)) == COUNTS
    assert groups.labels == ANSWERS
    assert not any("other groups" in note for note in notes)


def test_numbered_answers_are_labels_and_a_negative_count_is_refused():
    groups, _ = read("score,a,b,c\n1,12,4,0\n2,84,16,3\n3,9,37,11")
    assert (groups.names, groups.labels) == (tuple("abc"), tuple("123"))
    with pytest.raises(InputError, match="negative"):
        read("answer,a,b,c\nx,1,2,3\ny,4,5,-6")


def test_measurements_get_the_same_bins_in_every_group():
    scores = {"a": range(0, 30), "b": range(10, 40), "c": range(30, 60)}
    lines = "".join(f"{name},{x}\n" for name, own in scores.items() for x in own)
    groups, notes = many_groups.bin_groups(*read("group,score\n" + lines), 3)
    expected = [np.histogram(own, 3, (0, 59))[0].tolist() for own in scores.values()]
    assert groups.weights.tolist() == expected
    assert not any("need bins" in note for note in notes)


def test_the_example_has_the_reference_values():
    app = open_app("groups", "eps=4")
    assert figure(app) == pytest.approx(CASES[1]["value"], rel=2e-4)
    assert "hardest to tell Democrats from Independents" in heading(app)
    assert figure(app, "Errors in simulation") < 5
    change(app.text_input, "Exact ε", 1)
    assert figure(app, "k-ary RR reaches") == 26
    assert "Democrats from Independents, and Independents from Republicans" in heading(app)
    fewer = int(re.search(r"[\d,]+", heading(app))[0].replace(",", ""))
    change(app.selectbox, "Error rate", "1")
    assert int(re.search(r"[\d,]+", heading(app))[0].replace(",", "")) > fewer
    change(app.selectbox, "Maximise", "information")
    assert figure(app) == pytest.approx(CASES[0]["value"], rel=2e-4)
    curve = chart(app, "groups-curve").spec["data"][0]
    assert curve["y"][curve["x"].index(1)] == pytest.approx(CASES[0]["value"])


def test_a_link_holds_any_labels_and_a_hopeless_pair_is_named():
    rows = {"a": [90, 5, 5], HOSTILE[5]: [10, 60, 30], "c": [10, 30, 60]}
    labels = ["", *HOSTILE[-2:]]
    groups = check_distributions({n: dict(zip(labels, w, strict=True)) for n, w in rows.items()})
    back = read_groups(text := write_groups(groups))
    assert (back.names, back.labels) == (groups.names, groups.labels)
    app = open_app("groups", urlencode({"groups": text, "eps": 1, "goal": "information"}))
    assert "no number of reports can tell those two apart" in heading(app)
    assert "say nothing" in heading(open_app("groups", "eps=0"))


@pytest.mark.parametrize(
    "text", ["", ",x\na,1", ",x,y\na,1\nb,2,3", ",x\na,1\na,2", ",x\na,1\nb,-"]
)
def test_a_damaged_link_is_named(text):
    assert "“groups” is damaged" in words(open_app("groups", urlencode({"groups": text}), True))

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
from spr_ui.state.groups_text import read_groups, write_groups
from tests.oracle import ROOT
from tests.ui.driving import (
    HOSTILE,
    change,
    chart,
    charts,
    figure,
    find,
    heading,
    open_app,
    run,
    through_history,
    words,
)

CASES = list(map(json.loads, (ROOT / "tests/cases/many.jsonl").read_text("utf-8").splitlines()))
COUNTS = {"north": [5, 3, 1], "south": [2, 7, 4], "east": [0, 6, 9]}
ANSWERS = ("low", "mid", "high")
CELLS = [(g, a, n) for g, own in COUNTS.items() for a, n in zip(ANSWERS, own, strict=True)]


def drop(app, text, errors=False, name="groups.csv"):
    return run(app.file_uploader[0].set_value((name, text.encode(), "text/csv")), errors)


def in_use(app):
    return read_groups(app.query_params["groups"])


def read(text):
    table = open_table(text.encode(), Layout())
    account = many_groups.account_for_groups(table, many_groups.propose_columns(table), Counting())
    return account.groups, account.notes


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
    app = drop(open_app("groups"), "group,score\n" + lines)
    change(change(app.text_input, "Bins", 3).selectbox, "The bins have", "widths")
    expected = [np.histogram(own, 3, (0, 59))[0].tolist() for own in scores.values()]
    assert in_use(app).weights.tolist() == expected
    assert in_use(app).labels == ("0 to 19", "20 to 39", "40 to 59")
    assert "need bins" not in words(app)
    change(change(app.text_input, "Bins", 2).selectbox, "The bins have", "counts")
    assert in_use(app).weights.sum(axis=0) == pytest.approx([45, 45], abs=5)
    smoothed = in_use(change(app.text_input, "Smoothing", 0.5)).weights
    assert smoothed.sum(axis=1).tolist() == [31, 31, 31]
    assert "pseudo-count of 0.5" in words(app)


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


FOUR = "answer,A,B,C,D\nyes,70,20,40,42\nno,20,70,20,21\nmaybe,10,10,40,37"


def test_a_group_that_was_removed_stays_removed_across_pages():
    app = drop(open_app("groups"), FOUR)
    assert "With 11,129 reports" in heading(app)
    assert "With 118 reports" in heading(change(app.multiselect, "Group columns", ["1", "2", "3"]))
    for page in ("explorer", "groups"):
        app.query_params = {}  # as the menu does
        run(app.switch_page(f"pages/{page}.py"))
    assert "With 118 reports" in heading(app)
    assert find(app.multiselect, "Group columns").value == ["1", "2", "3"]


def test_back_and_forward_pass_through_an_upload_and_its_choices():
    app = open_app("groups")
    example = dict(app.query_params)
    uploaded = dict(drop(app, FOUR).query_params)
    fewer = dict(change(app.multiselect, "Group columns", ["1", "2", "3"]).query_params)
    assert "With 11,129 reports" in heading(through_history(app, uploaded))
    assert find(app.multiselect, "Group columns").value == ["1", "2", "3", "4"]
    assert app.query_params == uploaded  # a new address would end the way forward
    assert "Democrats" in heading(through_history(app, example))
    assert not app.multiselect
    assert "With 118 reports" in heading(through_history(app, fewer))
    assert app.query_params == fewer
    other = open_app("groups", urlencode(fewer))  # to another visitor the handle means nothing
    assert "With 118 reports" in heading(other)
    assert not other.multiselect


def test_a_refused_upload_says_that_the_result_is_the_old_one():
    app = drop(open_app("groups"), FOUR)
    drop(app, FOUR.replace("37", "-37"), errors=True, name="bad.csv")
    assert "“-37” is negative" in words(app)
    assert "The results on screen have not changed" in words(app)
    assert "In use: bad.csv" not in words(app)
    assert "With 11,129 reports" in heading(app)
    run(find(app.button, "Remove bad").click())
    assert "In use: groups.csv" in words(app)
    assert "Democrats" in heading(run(find(app.button, "Back to the example").click()))
    assert "11,129" in heading(run(find(app.button, "Back to groups").click()))


@pytest.mark.parametrize(
    ("text", "button", "sentence"),
    [
        (
            "group,low,mid,high\nnorth,5,3,1\nsouth,2,7,4\neast,0,6,9",
            "Swap rows",
            "were read as groups",
        ),
        (
            "answer,north,south,east\nup to 1,5,2,0\nup to 2,8,9,6\nup to 3,9,13,15",
            "They are running totals",
            "were read as running totals",
        ),
    ],
)
def test_another_reading_is_named_and_one_click_chooses_it(text, button, sentence):
    app = drop(open_app("groups"), text)
    assert app.warning
    assert "Each row was read as an answer" in words(app)
    groups = in_use(run(find(app.button, button).click()))
    assert dict(zip(groups.names, groups.weights.tolist(), strict=True)) == COUNTS
    assert sentence in words(app)
    assert not app.warning


def test_the_page_has_the_controls_of_the_data_page():
    def labels(app):
        kinds = app.selectbox, app.toggle, app.multiselect, app.text_input
        return {widget.label for kind in kinds for widget in kind}

    survey = "group,answer,count\n" + "".join(f"{g},{a},{n}\n" for g, a, n in CELLS)
    data = labels(drop(open_app("data"), survey)) - labels(open_app("data"))
    app = drop(open_app("groups"), survey)
    assert data - labels(app) == {"P₀ group", "P₁ group"}
    assert in_use(change(app.multiselect, "Groups", ["east", "north"])).names == ("east", "north")
    assert in_use(change(app.multiselect, "Codes for no", ["mid"])).labels == ("low", "high")
    drop(app, "answer,2020,2021,2022\nlow,5,2,0\nmid,3,7,6")
    assert in_use(app).names == ("2020", "2021", "2022")
    assert in_use(change(app.selectbox, "Header rows", "0")).weights[0].tolist() == [2020, 5, 3]


def test_a_label_cannot_turn_the_sentence_around_it():
    app = drop(open_app("groups"), FOUR.replace(",C,", ",\u202eשלום,").replace("yes", "\u202eyes"))
    shown = words(app) + "".join(each.proto.body for each in app.get("html"))
    assert "\u202e" not in shown + json.dumps([x.spec for x in charts(app)], ensure_ascii=False)
    assert "and \u2068שלום\u2069 from D." in heading(app)


def test_smoothing_stays_with_its_question():
    rows = "".join(f"{g},{a},{'yn'[n % 2]}\n" * n for g, a, n in CELLS)
    app = change(drop(open_app("groups"), "group,answer,other\n" + rows).text_input, "Smoothing", 1)
    assert in_use(app).weights.sum() == 37 + 9
    assert in_use(change(app.selectbox, "Answer column", "2")).weights.sum() == 37
    assert in_use(change(app.selectbox, "Answer column", "1")).weights.sum() == 37 + 9

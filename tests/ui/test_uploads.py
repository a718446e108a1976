"""An upload is a value that the address names, and the screen says how its table was read."""

import random

import pandas as pd
import pytest

from spr_core import Hypotheses, Scenario, TimeLimitError, save_scenario, smooth
from spr_core.reading.cells.notes import remedies_of
from spr_core.reading.smoothing import unsmoothed
from spr_ui.pictures.parts import Box, Button, Choice, Toggle, apply, controls_in
from spr_ui.runtime.visit import Visit
from spr_ui.state.files import File
from spr_ui.state.values import Values
from spr_ui.uploads import as_pair
from spr_ui.uploads.destinations import GROUPS_TABLE, PAIR
from spr_ui.uploads.open_file import OpenFile
from spr_ui.uploads.settling import outcome_of
from spr_ui.uploads.upload import Upload
from spr_ui.widgets.files.choosing import Chooser
from spr_ui.widgets.files.options import adjusting_row, file_parts
from spr_ui.widgets.files.table_view import table_html
from tests.ui.driving import change, figure, find, heading, open_app, run, through_history, words
from tests.ui.own_data import INPUTS
from tests.ui.test_data import drop, in_use, optimum, press, scores, upload

DRINKS = "drink,old,new\ntea,30,10\nmilk,20,41\n"
PNG = b"\x89PNG\r\n\x1a\n\0\0"
RUNNING = "answer,old,new\nup to 1,10,40\nup to 2,30,70\nup to 3,60,90\nup to 4,100,100\n"


def sidebar_upload(content):
    return drop(open_app(query="source=upload"), {"scores.csv": content})


def sidebar_words(app):
    kinds = app.sidebar.caption, app.sidebar.warning
    return " ".join(each.value for kind in kinds for each in kind).replace("\\", "")


def smoothing(app):
    return find(app.text_input, "Smoothing").value


def test_scores_saved_by_pandas_give_their_threshold_in_the_sidebar():
    app = sidebar_upload(pd.DataFrame(dict(zip("ab", scores(), strict=True))).to_csv())
    assert "say which range" in heading(app) or "or above" in heading(app)
    assert figure(app) == pytest.approx(0.08036, rel=0.2)  # of the two normal distributions
    assert "were read as samples" in sidebar_words(app)
    run(find(app.sidebar.button, "They are weights").click())
    assert figure(app) < 0.01
    assert "Each row was read as an answer" in sidebar_words(app)
    assert not app.sidebar.warning


@pytest.mark.parametrize(("header", "clicks"), [("name,a,b\n", 0), (",a,b\n", 0), ("", 1)])
def test_words_beside_scores_stay_labels_in_a_table_with_no_header(header, clicks):
    rows = enumerate(zip(*scores(), strict=True))
    app = sidebar_upload(header + "".join(f"word {n},{a},{b}\n" for n, (a, b) in rows))
    if clicks:
        assert "read as the weights of 1,500 answers" in app.sidebar.warning[0].value
        press(app, "Each column is a sample")
    assert figure(app) == pytest.approx(0.08036, rel=0.2)


def test_the_sidebar_names_running_totals_and_one_click_reads_them():
    app = sidebar_upload(RUNNING)
    assert "cumulative" in app.sidebar.warning[0].value
    assert in_use(press(app, "They are running"))[1:] == ["10,20,30,40", "40,30,20,10"]
    assert "were read as running totals" in sidebar_words(app)
    assert not app.warning


def test_each_shape_can_be_chosen_and_left_again():
    app = upload("x,a,b\nu,1,2\nv,4,3\nw,4,7\n")
    for shape, sentence, first in [
        ("cumulative", "running totals", "1,3,0"),
        ("groups-in-rows", "read as groups", "1,2"),
        ("samples", "read as samples", "1,0,0,2,0"),
        ("weights", "read as an answer", "1,4,4"),
    ]:
        change(app.selectbox, "The table has", shape)
        assert (app.query_params["p0"], sentence in words(app)) == (first, True)
        assert find(app.selectbox, "The table has").value == shape


def test_one_click_reads_both_of_two_files_as_running_totals():
    rows = [line.split(",") for line in RUNNING.splitlines()]
    files = {f"p{n}.csv": "\n".join(f"{row[0]},{row[n + 1]}" for row in rows) for n in (0, 1)}
    app = drop(open_app("data"), files)
    assert sum("cumulative" in each.value for each in app.warning) == 1
    assert in_use(press(app, "They are running"))[1:] == ["10,20,30,40", "40,30,20,10"]
    assert "Each of the two files was read as running totals" in words(app)
    assert in_use(change(app.selectbox, "The file holds", "weights"))[2] == "40,70,90,100"


def paste_lists(first, second, errors=False):
    app = open_app("data", "way=lists")
    find(app.text_area, "P₀").set_value(first)
    find(app.text_area, "P₁").set_value(second)
    return run(find(app.button, "Use these").click(), errors)


def test_two_pasted_lists_of_scores_are_samples():
    app = paste_lists(*(" ".join(map(str, side)) for side in scores()))
    assert optimum(app) == pytest.approx(0.08036, rel=0.2)
    assert "were read as samples" in words(app)


def test_short_lists_lose_no_entry_and_no_doubt_and_unequal_ones_are_asked_about():
    app = paste_lists("1,234; 2; 1236", "3; 4; 7")  # the last entries look like totals
    assert app.query_params["p0"] == "1234,2,1236"
    assert "two readings" in app.warning[0].value
    app = paste_lists("1 2 2", "2 3", errors=True)
    assert "differ in length" in words(app)
    assert press(app, "Each column is").query_params["p0"] == "1,2,0"


def test_back_and_forward_restore_the_choices_and_share_the_bytes():
    app = upload("drink,a,b,c\ntea,30,10,1\nmilk,20,41,2\n")
    first = dict(app.query_params)
    second = dict(change(app.selectbox, "P₁ column", "3").query_params)
    assert first["upload"] != second["upload"]
    assert find(through_history(app, first).selectbox, "P₁ column").value == "2"
    assert app.query_params == first
    assert find(through_history(app, second).selectbox, "P₁ column").value == "3"
    held = [value for _, value in app.session_state.visit.address.handles]
    assert len(held) == 2
    assert held[0].files[0].file is held[1].files[0].file
    assert "upload=" not in "".join(each.proto.body for each in app.get("html")).replace(
        "source=upload", ""
    )


def test_two_files_of_one_name_each_have_a_way_back():
    app = drop(upload(DRINKS), {"survey.csv": DRINKS.replace("30", "31")})
    drop(app, {"third.csv": DRINKS.replace("30", "32")})
    assert in_use(press(app, "Back to survey.csv, upload 1"))[1] == "30,20"
    assert in_use(press(app, "Back to survey.csv, upload 2"))[1] == "31,20"
    assert in_use(press(app, "Back to third"))[1] == "32,20"


def test_an_example_closes_the_upload_and_the_way_back_opens_it():
    app = drop(open_app("audit", "source=upload"), {"a.csv": DRINKS})
    change(app.radio, "P₀ and P₁", "example")
    assert "upload" not in app.query_params
    change(app.radio, "P₀ and P₁", "upload")
    assert "Each row was read as an answer" in sidebar_words(press(app, "Back to a.csv"))
    assert in_use(app)[1] == "30,20"


def test_smoothing_is_shown_beside_a_wrong_file_and_after_it_is_removed():
    app = change(upload(DRINKS).text_input, "Smoothing", 0.5)
    assert "smoothed by 0.5" in words(drop(app, {"wrong": PNG}, errors=True))
    assert smoothing(press(app, "Remove wrong")) == "0.5"
    assert "smoothed by 0.5" in words(app)
    assert in_use(change(app.text_input, "Smoothing", 0))[1] == "30,20"


def test_a_smoothed_scenario_reopens_with_its_smoothing(tmp_path):
    pair = smooth(Hypotheses(["tea", "milk"], [30, 0], [4, 41]), 0.1)
    save_scenario(Scenario(pair, 3), tmp_path / "saved.json")
    app = upload((tmp_path / "saved.json").read_bytes())
    assert (smoothing(app), app.query_params["eps"]) == ("0.1", "3")
    assert "smoothed by 0.1" in words(app)
    assert in_use(change(app.text_input, "Smoothing", 1))[1:] == ["31,1", "5,42"]
    assert in_use(change(app.text_input, "Smoothing", 0))[1:] == ["30,0", "4,41"]


@pytest.mark.parametrize("amount", [0.1, 1 / 3, 1e-7, 1e6])
def test_counts_come_back_whole_from_any_smoothing(amount):
    counts = Hypotheses(range(4), [0, 1, 99, 123_456_789], [7, 10**9, 0, 999])
    back, found = unsmoothed(smooth(counts, amount))
    assert back.weights0.tolist() == counts.weights0.tolist()
    assert back.weights1.tolist() == counts.weights1.tolist()
    assert (found, back.notes) == (pytest.approx(amount, rel=1e-14), ())


def test_a_note_that_the_weights_belie_is_not_undone():
    note = smooth(Hypotheses(["a", "b"], [1, 2], [3, 4]), 5).notes
    edited = Hypotheses(["a", "b"], [1, 9], [6, 7], notes=note)
    assert unsmoothed(edited) == (edited, 0)


def test_a_fault_in_the_reader_costs_only_that_file(monkeypatch):
    app = upload(DRINKS)
    monkeypatch.setattr(as_pair, "account_for", None)
    find(app.file_uploader, "One table").set_value(("new.csv", RUNNING.encode(), "text/csv")).run()
    assert not app.exception
    assert "new.csv: Something went wrong in reading it" in words(app)
    assert in_use(app)[1] == "30,20"


def gesture(rng, control):
    if isinstance(control, Button | Toggle):
        return isinstance(control, Button) or not control.value
    if isinstance(control, Box):
        return rng.choice(["0", "2", "3"] if control.numeric else ["", "2-4", "all", "x"])
    names = list(control.titles)
    return rng.choice(names) if isinstance(control, Choice) else rng.sample(names, len(names) // 2)


def shown(outcome):
    result = outcome.result
    if hasattr(result, "pair"):
        pair = result.pair
        result = list(pair.labels), pair.weights0.tolist(), pair.weights1.tolist(), pair.notes
    return result, outcome.error, [(read.error, read.notes) for read in outcome.files]


def walk(rng, destination, upload, steps):
    """Work random controls. Each step's value, read afresh, must give what the step gave."""
    values, outcome = Values().set(destination.parameter, upload), None
    for _ in range(steps):
        outcome = destination.work_out(values[destination.parameter], outcome, lambda _: None)
        values, outcome = destination.settled(values, outcome)
        assert shown(destination.work_out(outcome.upload, None, lambda _: None)) == shown(outcome)
        parts = adjusting_row(destination, outcome, 20)
        for read in outcome.files:
            chooser = Chooser(destination, read)
            offered = [*read.remedies, *(x for note in read.notes for x in remedies_of(note))]
            parts += [*file_parts(chooser, len(outcome.files) == 1), *chooser.remedies(offered, "")]
            assert not read.table or table_html(read.name, read.table, read.tally)
        controls = list(controls_in(parts).values())
        control = rng.choice(controls + controls[:6] * 2)
        values = apply(control, values, gesture(rng, control))


@pytest.mark.parametrize("holds", [None, "one", "many"])
def test_after_any_choices_the_value_alone_gives_the_same_result(holds):
    rng = random.Random(0)
    paths = [path for path in sorted(INPUTS.glob("*.csv")) if path.stat().st_size < 2_000]
    for _ in range(8):
        files = [OpenFile(File(x.name, x.read_bytes()), holds) for x in rng.sample(paths, 2)]
        sides = files[0], files[1] if holds == "one" else None
        walk(rng, GROUPS_TABLE if holds == "many" else PAIR, Upload(sides), 6)


@pytest.mark.parametrize("fails", [False, True])
def test_a_slow_reading_does_not_revive_an_upload_that_was_left_meanwhile(monkeypatch, fails):
    visit, (slow, later) = Visit(), (Upload.of_file(File(x, DRINKS.encode()), None) for x in "ab")

    def work_out(*arguments):
        visit.set(PAIR.parameter, later)  # as the next run does, in a thread of its own
        if fails:
            raise TimeLimitError("Too slow.")
        return as_pair.work_out_pair(*arguments)

    monkeypatch.setattr(PAIR, "work_out", work_out)
    visit.set(PAIR.parameter, slow)
    outcome_of(visit, PAIR)
    assert visit.values[PAIR.parameter] is later
    assert visit.scenario.data.recipe == {"example": "paper"}

"""The data page shows what became of each cell, and one click overrules a guess."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from spr_ui.views.data.templates import TEMPLATES
from spr_ui.views.data.typed_input import EditedTable
from tests.core.reading.files import csv_of, people
from tests.oracle import brute_force, close
from tests.ui.claims import tables
from tests.ui.driving import change, figure, find, heading, open_app, run, words

COLOURS = {
    "p0.csv": "colour,probability\nred,0.5\ngreen,0.3\nblue,0.15\nblack,0.05\n",
    "p1.csv": "colour,probability\nblack,0.4\nblue,0.3\nred,0.1\ngreen,0.2\n",
}
PAIRED = ["red,green,blue,black", "0.5,0.3,0.15,0.05", "0.1,0.2,0.3,0.4"]
SURVEY = csv_of(
    [["group", "hours", "age"]]
    + [["ab"[n % 2], (2, 3, 4, 9)[n % 7 % 4], (5, 9, 12)[n % 3]] for n in range(84)]
)


def drop(app, files, zone="One table", errors=False):
    sent = [
        (name, x.encode() if isinstance(x, str) else x, "text/csv") for name, x in files.items()
    ]
    return run(find(app.file_uploader, zone).set_value(sent if sent[1:] else sent[0]), errors)


def upload(content, errors=False):
    return drop(open_app("data"), {"survey.csv": content}, errors=errors)


def scores(people=1500):
    rng = np.random.default_rng(3)
    return [rng.normal(mean, 15, people).round(4).tolist() for mean in (100, 110)]


def optimum(app):
    return float(words(app).partition("Best possible utility: ")[2].split()[0])


def in_use(app):
    return [app.query_params[name] for name in ("labels", "p0", "p1")]


def press(app, label):
    return run(find(app.button, label).click())


def test_each_row_is_shown_with_its_fate_and_a_total_can_be_kept():
    app = upload("Drinks, 2024\n\ndrink,old,new\ntea,30,10\nmilk,20,41\nTotal,50,51\n")
    fates = {row[0]: row[1] for row in tables(app)[0][1:]}
    assert [fates[row][0] for row in "456"] == ["✓", "✓", "✕"]
    assert "total" in fates["6"]
    assert "add up to 50 and 51" in words(app)
    assert not app.warning
    assert in_use(press(app, "Keep total")) == ["tea,milk,Total", "30,20,50", "10,41,51"]


def test_a_code_for_no_answer_is_counted_until_one_click_drops_it():
    app = upload("score,old,new\n1,30,10\n2,20,41\n3,5,16\n-9,3,4\n")
    assert "“-9”" in app.warning[0].value.replace("\\", "")
    assert in_use(app)[0] == "1,2,3,-9"
    assert press(app, "Leave it out").query_params["p0"] == "30,20,5"
    assert not app.warning


def test_a_scale_from_zero_keeps_its_own_numbers_beside_three_groups():
    app = upload("score,a,b,c\n0,30,10,1\n1,20,41,2\n2,5,16,3\n99,3,4,4\n")
    assert in_use(app) == ["0,1,2,99", "30,20,5,3", "10,41,16,4"]


def test_one_of_several_stacked_questions_can_be_chosen():
    app = upload(
        "answer,a,b\nDo you swim?,,\nyes,30,10\nno,20,41\nDo you ski?,,\nyes,4,9\nno,46,42"
    )
    assert app.warning
    assert in_use(app) == ["yes,no", "30,20", "10,41"]
    box = find(app.selectbox, "Part of the table")
    run(box.select_index(box.options.index("Do you ski?")))
    assert in_use(app) == ["yes,no", "4,46", "9,42"]


def test_two_questions_that_start_alike_can_be_told_apart():
    start = (
        "Thinking about the last twelve months, and all the journeys that you made in them, " * 2
    )
    rows = [[bus, "no", group] for bus, group in people({"yes": (3, 1), "no": (2, 4)})]
    app = upload(csv_of([[f"{start}by bus?", f"{start}by tram?", "group"], *rows]))
    box = find(app.selectbox, "Answer column")
    assert len(set(box.options)) == 3
    run(box.select_index(next(n for n, title in enumerate(box.options) if "tram" in title)))
    assert in_use(app) == ["no", "5", "5"]


@pytest.mark.parametrize("weight", ["weight", "Weight"])
def test_bookkeeping_is_no_answer_and_body_weight_counts_nobody_twice(weight):
    head = ["ResponseId", "StartDate", "Progress", "sex", "drink", weight]
    rows = [
        [f"R_{n:08x}", f"2024-03-01 10:{n:02}:00", 100 - 50 * (n % 3), group, answer, 55.5 + n]
        for n, (answer, group) in enumerate(people({"tea": (9, 3), "milk": (4, 8), "gin": (2, 5)}))
    ]
    assert in_use(upload(csv_of([head, *rows]))) == ["tea,milk,gin", "9,4,2", "3,8,5"]


def test_a_refused_file_is_shown_with_a_way_out():
    app = upload("drink,old,new\ntea,<5,10\nmilk,20,41\ngin,7,9\n", errors=True)
    assert "“<5”" in words(app)
    assert "p0" not in app.query_params
    assert in_use(press(app, "Leave")) == ["milk,gin", "20,7", "41,9"]


def test_the_choices_about_a_file_outlast_a_look_at_another_page():
    app = change(upload("drink,a,b,c\ntea,30,10,1\nmilk,20,41,2\n").selectbox, "P₁ column", "3")
    run(run(app.switch_page("pages/explorer.py")).switch_page("pages/data.py"))
    assert find(app.selectbox, "P₁ column").value == "3"
    assert in_use(app) == ["tea,milk", "30,20", "1,2"]


def test_giving_one_side_the_others_column_swaps_them():
    app = change(upload("drink,a,b,c\ntea,30,10,1\nmilk,20,41,2\n").selectbox, "P₀ column", "2")
    assert in_use(app) == ["tea,milk", "10,41", "30,20"]


@pytest.mark.parametrize("name", TEMPLATES)
def test_each_template_loads_with_no_choices(name):
    app = upload(TEMPLATES[name][1])
    assert app.query_params["labels"] == "never,sometimes,often"
    assert not app.info
    assert not app.warning


def test_lists_tables_bins_and_smoothing():
    app = change(open_app("data").radio, "How will", "lists")
    change(app.text_area, "P₀", "1 2 3")
    change(app.text_area, "P₁", "3; 2; 0,5")
    assert press(app, "Use these").query_params["p1"] == "3,2,0.5"
    change(app.radio, "How will", "table")
    change(app.text_area, "Cells", "age\tp0\tp1\n20\t1\t0\n25\t2\t0\n60\t1,234\t5")
    assert "two readings" in words(press(app, "Use this"))
    change(app.selectbox, "Decimal", ",")
    change(app.text_input, "Bins", 2)
    assert in_use(change(app.text_input, "Smoothing", 1)) == ["20 to 59,60", "4,2.234", "1,6"]


def test_two_files_at_once_pair_by_label_and_by_their_names():
    app = drop(open_app("data"), dict(reversed(COLOURS.items())))
    assert in_use(app) == PAIRED
    assert not app.warning
    assert figure(run(app.switch_page("pages/explorer.py"))) == 0.300848
    swapped = press(app, "Swap").query_params
    assert (swapped["labels"], swapped["p0"]) == ("black,blue,red,green", "0.4,0.3,0.1,0.2")


@pytest.mark.parametrize("first", [COLOURS["p0.csv"], "value,probability\n1,0.5\n2,0.3\n3,0.2"])
def test_one_distribution_is_kept_as_p0_and_the_other_is_asked_for(first):
    app = upload(first)
    assert "survey.csv holds one distribution, and is kept as P₀. Now add P₁" in words(app)
    assert "p0" not in app.query_params
    assert drop(app, {"other.csv": first}).query_params["p0"].startswith("0.5,0.3,")


def test_a_negative_weight_in_one_file_loses_neither_that_side_nor_the_other():
    app = drop(change(open_app().radio, "P₀ and P₁", "upload"), {"a": COLOURS["p0.csv"]}, "Or P₀")
    drop(app, {"b": COLOURS["p1.csv"].replace("0.3", "-0.3")}, "and P₁", errors=True)
    assert "“-0.3” is negative" in words(app)
    assert in_use(drop(app, {"c": COLOURS["p1.csv"]})) == PAIRED
    drop(app, {"d": "red,-1\ngreen,2"}, "and P₁", errors=True)
    assert in_use(app) == in_use(press(app, "Back to a and c")) == PAIRED


def test_bare_lists_and_raw_answers_pair_and_one_sided_labels_are_named():
    app = drop(open_app("data"), {"old.txt": "0.7, 0.2, 0.1", "new.txt": "0.2\n0.3\n0.5"})
    assert [app.query_params[x] for x in ("p0", "p1", "name0")] == [
        "0.7,0.2,0.1",
        "0.2,0.3,0.5",
        "old",
    ]
    drop(app, {"old.txt": "pet\n" + "cat\ndog\ncat\n" * 20, "new.txt": "pet\n" + "dog\neel\n" * 9})
    assert in_use(app) == ["cat,dog,eel", "40,20,0", "0,9,9"]
    assert "Only “old” has “cat”" in words(app)
    assert "Only “new” has “eel”" in words(app)
    assert "Those were 3 files" in words(drop(app, COLOURS | {"c": "1,2"}, errors=True))


@pytest.mark.parametrize("shape", ["rows", "weighted rows", "columns", "files"])
def test_measurements_go_into_bins_and_land_near_the_truth(shape):
    first, second = scores()
    rows = [[x, "before"] for x in first] + [[x, "after"] for x in second]
    files = {
        "rows": {"s.csv": csv_of([["score", "group"], *rows])},
        "columns": {"s.csv": csv_of([["before", "after"], *zip(first, second, strict=True)])},
        "files": {f"p{n}.csv": csv_of([["score"], *zip(x)]) for n, x in enumerate((first, second))},
    }
    weighted = [[*row, 0.7 + n % 7 / 10] for n, row in enumerate(rows)]
    files["weighted rows"] = {"s.csv": csv_of([["score", "group", "weight"], *weighted])}
    app = drop(open_app("data"), files[shape])
    if shape == "weighted rows":
        change(app.selectbox, "Count column", "2")
    assert optimum(app) == pytest.approx(0.08036, rel=0.2)
    assert find(app.text_input, "Bins").value == "11"
    assert "Chance may" not in words(app)
    if shape == "rows":
        assert "Chance may" in words(change(app.text_input, "Bins", 0))
        change(change(app.text_input, "Bins", 2).selectbox, "The bins", "widths")
        cut = float(app.query_params["labels"].split(",")[1].split()[0])
        sides = [[sum(x < cut for x in side), sum(x >= cut for x in side)] for side in scores()]
        run(app.switch_page("pages/explorer.py"))
        assert f"say whether the score is {cut:g} or above" in heading(app)
        assert figure(app) == close(brute_force(*sides, 2, "kl"), 1e-5)


def test_labelled_numbers_from_spss_go_into_bins(tmp_path):
    ages = [*range(18, 90), *range(50, 90), 89, 999]
    pyreadstat.write_sav(
        pd.DataFrame({"age": ages, "sex": [1] * 72 + [2] * 42}),
        tmp_path / "a.sav",
        variable_value_labels={"age": {89: "89 or older", 999: "refused"}},
    )
    app = upload((tmp_path / "a.sav").read_bytes())
    labels, first, second = (text.split(",") for text in in_use(app))
    low = int(labels[-2].split()[0])
    assert labels[-2:] == [f"{low} to 89", "refused"]
    assert (first[-2], second[-2]) == (str(90 - low), str(91 - low))


def test_choices_stay_with_their_question():
    app = change(upload(SURVEY).selectbox, "Answer column", "1")
    change(app.multiselect, "Codes for no", ["9"])
    change(app.text_input, "Bins", 2)
    hours = in_use(change(app.text_input, "Smoothing", 0.5))
    assert "9" not in hours[0]
    assert in_use(change(app.selectbox, "Answer column", "2")) == ["5,9,12", "14,14,14", "14,14,14"]
    assert in_use(change(app.selectbox, "Answer column", "1")) == hours


def test_choices_stay_with_their_part_of_a_table():
    app = upload("answer,a,b\nSwim?,,\nyes,30,10\nno,20,41\nSki?,,\nyes,4,9\nno,46,42")
    swim = in_use(change(app.text_input, "Smoothing", 1))
    assert in_use(press(app, "Read “Ski")) == ["yes,no", "4,46", "9,42"]
    assert in_use(run(find(app.selectbox, "Part of the table").select_index(0))) == swim


def test_neither_a_paste_nor_a_wrong_file_discards_the_survey():
    app = change(upload(SURVEY).selectbox, "Answer column", "1")
    survey = in_use(change(app.multiselect, "Codes for no", ["9"]))
    for wrong in (b"\x89PNG\r\n\x1a\n\0\0", b'{"format": "spr-scenario", "version": 1}'):
        assert in_use(drop(app, {"wrong": wrong}, errors=True)) == survey
    change(press(app, "Back to survey").radio, "How will", "table")
    for weight in range(1, 8):
        change(app.text_area, "Cells", f"x,p0,p1\na,{weight},2\nb,3,4")
        press(app, "Use this")
    assert in_use(press(app, "Back to survey")) == survey
    assert find(app.selectbox, "Answer column").value == "1"


def test_smoothing_is_applied_to_an_edit():
    app = upload("drink,old,new\ntea,30,10\nmilk,20,41\n")
    draft = change(app.radio, "How will", "edit").session_state.visit.part(EditedTable)
    draft.start = [["tea", "7", "10"], ["milk", "20", "41"]]
    change(press(app, "Use this").radio, "How will", "file")
    assert in_use(change(app.text_input, "Smoothing", 1)) == ["tea,milk", "8,21", "11,42"]
    assert in_use(change(app.text_input, "Smoothing", 0))[1] == "7,20"
    assert in_use(press(app, "Back to survey"))[1] == "30,20"


def test_rows_named_p0_and_p1_are_transposed_in_one_click():
    app = open_app("data")
    table = b"group,yes,no,maybe\nP0,30,10,5\nP1,20,41,6\n"
    app.file_uploader[0].set_value(("t.csv", table, "text/csv")).run()
    assert in_use(press(app, "Swap rows")) == ["yes,no,maybe", "30,10,5", "20,41,6"]


def test_columns_beside_peoples_names_can_be_read_as_samples():
    rows = [[f"person {n}", 1 + n % 2, 2 + n % 3] for n in range(12)]
    app = upload(csv_of([["name", "before", "after"], *rows]))
    query = change(app.selectbox, "The table has", "samples").query_params
    assert (query["p0"], query["p1"]) == ("6,6,0,0", "0,4,4,4")


def test_the_header_and_a_total_can_be_overruled_and_put_back():
    app = upload("drink,2020,2021\ntea,30,10\nmilk,20,41\nTotal,50,51\n")
    assert in_use(change(app.toggle, "Keep total", True))[1] == "30,20,50"
    assert in_use(change(app.selectbox, "Header rows", "0"))[1] == "2020,30,20,50"
    change(app.toggle, "Keep total", False)
    assert in_use(change(app.selectbox, "Header rows", "None"))[1] == "30,20"

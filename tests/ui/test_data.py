"""The data page shows what became of each cell, and one click overrules a guess."""

import pytest

from tests.core.reading.files import csv_of, people
from tests.ui.claims import tables
from tests.ui.driving import change, find, open_app, run, words


def upload(content, errors=False):
    file = ("survey.csv", content.encode(), "text/csv")
    return run(open_app("data").file_uploader[0].set_value(file), errors)


def in_use(app):
    return [app.query_params[name] for name in ("labels", "p0", "p1")]


def press(app, label):
    return run(find(app.button, label).click())


def test_each_row_is_shown_with_its_fate_and_a_total_can_be_kept():
    app = upload("Drinks, 2024\n\ndrink,old,new\ntea,30,10\nmilk,20,41\nTotal,50,51\n")
    fates = {row[0]: row[1] for row in tables(app)[0][1:]}
    assert [fates[row][0] for row in "456"] == ["✓", "✓", "✕"]
    assert "total" in fates["6"]
    assert "with totals of 50 and 51" in words(app)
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
    app = change(upload("drink,a,b,c\ntea,30,10,1\nmilk,20,41,2\n").selectbox, "P₁ column", 3)
    run(run(app.switch_page("pages/explorer.py")).switch_page("pages/data.py"))
    assert find(app.selectbox, "P₁ column").value == 3
    assert in_use(app) == ["tea,milk", "30,20", "1,2"]

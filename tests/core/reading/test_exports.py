"""Tables as particular programs and publishers write them."""

import pandas as pd
import pytest

from tests.core.reading.files import csv_of, overruled, read, warned, weights

AB = {"category": 0, "p0": "a", "p1": "b"}
COUNTS = {"yes": (30, 10), "no": (20, 41), "not sure": (5, 16)}
ROWS = "yes,30,10\nno,20,41\nnot sure,5,16\n"
SCALE = {"very good": (121, 43), "good": (187, 66), "fair": (52, 61), "bad": (139, 257)}
STATA = """\
           |        group
    answer |         a          b |     Total
-----------+----------------------+----------
       yes |        30         10 |        40
        no |        20         41 |        61
  not sure |         5         16 |        21
-----------+----------------------+----------
     Total |        55         67 |       122
"""
FRAME = pd.DataFrame(COUNTS, index=["a", "b"]).T


@pytest.mark.parametrize(
    "text",
    [
        STATA,
        FRAME.to_string(),
        FRAME.rename_axis("answer").to_string(),
        '="answer",="a",="b"\n="yes",="30",="10"\n="no",="20",="41"\n="not sure",="5",="16"\n',
        f"Region,(All),\n,,\nanswer,a,b\n{ROWS}",
        "answer,a,b\nyes,30,10\n,54.5%,14.9%\nno,20,41\n,36.4%,61.2%\nnot sure,5,16\n,9.1%,23.9%\n",
        "answer,a,b\nyes,30,10\n,54.5,14.9\nno,20,41\n,36.4,61.2\nnot sure,5,16\n,9.1,23.9\n",
        "answer,measure,a,b\nyes,Count,30,10\nyes,% within group,54.5%,14.9%\nno,Count,20,41\n"
        "no,% within group,36.4%,61.2%\nnot sure,Count,5,16\nnot sure,% within group,9.1%,23.9%\n",
        "answer,a,b\nyes,30 p,10 e\nno,20,41 b\nnot sure,5 u,16\n",
    ],
)
def test_printed_and_dressed_cross_tables_give_their_counts_with_no_warning(text):
    pair = read(text, **AB)
    assert (weights(pair), pair.warnings) == (COUNTS, ())


@pytest.mark.parametrize("form", ["n={} ({}%)", "{} ({}%)a", "{1} ({0})", "{}; {}%", "{} / {}%"])
def test_a_count_beside_its_share(form):
    rows = [
        [label, form.format(a, f"{a / 0.55:.1f}"), form.format(b, f"{b / 0.67:.1f}")]
        for label, (a, b) in COUNTS.items()
    ]
    assert weights(read(csv_of([["answer", "a", "b"], *rows]), **AB)) == COUNTS


@pytest.mark.parametrize("row", ["Mean,2.1,1.7", "Std. Deviation,0.8,0.9", "never,..,.."])
def test_a_row_that_holds_no_counts_is_skipped_with_a_warning(row):
    pair = read(f"answer,a,b\n{ROWS}{row}\n", **AB)
    assert weights(pair) == COUNTS
    assert pair.warnings


def test_the_base_under_bare_per_cents_is_no_answer():
    pair = read("answer,a,b\nyes,55,15\nno,36,61\nnot sure,9,24\nRespondents,550,670\n")
    assert pair.labels == tuple(COUNTS)


@pytest.mark.parametrize(
    ("rows", "text"),
    [
        ("yes,75,25\nno,32.8,67.2\nnot sure,23.8,76.2\n", "per cents of each answer"),
        (
            "tea,40 (80%),30 (50%)\nmilk,25 (50%),45 (75%)\njuice,10 (20%),6 (10%)\n",
            "add up to 150",
        ),
    ],
)
def test_per_cents_that_are_not_one_distribution_get_a_warning(rows, text):
    assert warned(read(f"answer,a,b\n{rows}", **AB), text)


@pytest.mark.parametrize("whole", ["Both sexes", "Scotland"])
def test_a_margin_over_a_column_that_is_summed_out_is_not_counted_twice(whole):
    parts = [
        [part, label, a, b]
        for label, (x, y) in SCALE.items()
        for part, a, b in ((whole, x, y), ("one", x - 20, y - 31), ("two", 20, 31))
    ]
    pair = read(csv_of([["area", "answer", "a", "b"], *parts]), category="answer", p0="a", p1="b")
    assert weights(pair) == SCALE


@pytest.mark.parametrize("ditto", ["", '"'])
@pytest.mark.parametrize("total", ["{} Total", "Total {}", "{} Result"])
def test_a_pivot_tables_own_totals(total, ditto):
    rows = [["region", "answer", "a", "b"]]
    rows += [["North", "yes", 10, 3], [ditto, "no", 7, 20], [total.format("North"), "", 17, 23]]
    rows += [["South", "yes", 20, 7], [ditto, "no", 13, 21], [total.format("South"), "", 33, 28]]
    named = {"p0": "a", "p1": "b"}
    by_answer = read(csv_of(rows), category="answer", **named)
    assert weights(by_answer) == {"yes": (30, 10), "no": (20, 41)}
    by_region = read(csv_of(rows), category="region", **named)
    assert weights(by_region) == {"North": (17, 23), "South": (33, 28)}


@pytest.mark.parametrize("name", ["Any praise", "good or very good", "Top two"])
def test_a_net_that_is_only_named_like_an_answer(name):
    rows = [["answer", "a", "b"], *([label, *pair] for label, pair in SCALE.items())]
    text = csv_of([*rows, [name, 308, 109]])
    assert (weights(pair := read(text)), warned(pair, name)) == (SCALE, True)
    assert name in overruled(text, pair, "Keep total").labels
    assert not read(csv_of([*rows, [name, 77, 12]])).warnings


@pytest.mark.parametrize(
    "text",
    [
        "answer,a,b\nQ1: yes,30,10\nQ1: no,20,41\nQ2: yes,4,9\nQ2: no,7,11\n",
        "answer,a,b\nyes,30,10\nno,20,41\nyes,4,9\nno,7,11\n",
        "answer,item,a,b\nyes,swim,30,10\nno,swim,20,41\nyes,ski,4,9\nno,ski,7,11\n",
    ],
)
def test_questions_that_nothing_but_their_labels_divides(text):
    pair = read(text, **AB)
    assert pair.warnings
    assert read(text, **AB, rows="2-3").totals == (50, 51)


def test_a_row_that_numbers_the_columns_is_a_header():
    pair = read(f"answer,a,b\n1,2,3\n{ROWS}", **AB)
    assert weights(pair) == COUNTS
    assert warned(pair, "further header row")


@pytest.mark.parametrize("code", ["NA_character_", "(null)", "99: Refused", "Missing value", "555"])
def test_further_codes_for_no_answer_are_named(code):
    text = f"answer,a,b\n1,30,10\n2,20,41\n3,5,16\n{code},3,4\n"
    assert warned(read(text, **AB), code)
    assert read(text, **AB, missing=[code]).totals == (55, 67)


def test_nan_can_be_listed_as_missing():
    assert weights(read(f"answer,a,b\n{ROWS}nan,3,4\n", missing=[float("nan")])) == COUNTS

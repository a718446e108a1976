"""Rows that must not be added to the others: subtotals, and further questions."""

from random import Random

import pytest

from spr_core import InputError
from tests.core.reading.files import csv_of, overruled, read, warned, weights

AB = {"category": 0, "p0": "a", "p1": "b"}
LIKERT = {"very good": (12, 4), "good": (18, 6), "fair": (5, 6), "poor": (13, 25), "bad": (7, 15)}
CROPS = {
    "Fruit": {"apples": (1231, 412), "pears": (1783, 667)},
    "Grain": {"wheat": (1342, 2551), "oats": (719, 1503), "rye": (461, 517)},
    "Roots": {"beets": (233, 958), "turnips": (871, 349)},
}
LEAVES = {name: pair for part in CROPS.values() for name, pair in part.items()}


def table(rows):
    return csv_of([["answer", "a", "b"], *rows])


def lines(counts):
    return [[label, *pair] for label, pair in counts.items()]


def total(counts, off=0):
    return [sum(side) + off for side in zip(*counts.values(), strict=True)]


@pytest.mark.parametrize(
    "name",
    ["NET: {}", "NET {}", "{} (NET)", "Net: {}", "Net {}", "Total {}", "Subtotal: {}", "{} NET"],
)
@pytest.mark.parametrize("places", [(2, 6), (0, 4), (5, 6), (0, 1)])
def test_nets_wherever_they_stand(name, places):
    rows = lines(LIKERT)
    rows.insert(places[0], [name.format("liked"), 30, 10])
    rows.insert(places[1], [name.format("disliked"), 20, 40])
    pair = read(table(rows))
    assert (weights(pair), pair.warnings) == (LIKERT, ())
    assert len(overruled(table(rows), pair, "Keep total").labels) == 7


def test_nets_of_rounded_per_cents_and_of_rows_that_are_apart():
    rows = "x,22%,7%\ny,33%,11%\nTop 2 box,54%,19%\nz,45%,82%"
    pair = read(f"answer,a,b\nBase,550,561\n{rows}")
    assert (pair.labels, pair.warnings) == (("x", "y", "z"), ())
    assert weights(read(table([*lines(LIKERT), ["NET: strong", 19, 19]]))) == LIKERT


@pytest.mark.parametrize("label", ["NET: any", "of which: daily"])
def test_a_named_subtotal_that_adds_up_nothing_is_skipped_with_a_warning(label):
    pair = read(table([*lines(LIKERT), [label, 1, 2]]))
    assert weights(pair) == LIKERT
    assert warned(pair, label)


@pytest.mark.parametrize(
    "label", [".NET", "ASP.NET", "Net fishing", "NETFLIX", "Not at all", "Total Recall"]
)
def test_answers_that_are_only_named_like_one(label):
    pair = read(table([*lines(LIKERT), [label, 9, 2]]))
    assert (len(pair.labels), pair.warnings) == (6, ())


@pytest.mark.parametrize("below", [False, True])
@pytest.mark.parametrize("off", [0, 1, -1])
@pytest.mark.parametrize("top", [None, "Total", "Whole harvest"])
@pytest.mark.parametrize("scale", [1, 0.1, 100])
def test_nested_headings_match_to_rounding(below, off, top, scale):
    rows = [[top, *total(LEAVES, off)]] if top else []
    for heading, part in CROPS.items():
        rows += [[heading, *total(part, off)], *lines(part)]
    rows = [[label, round(a * scale, 1), round(b * scale, 1)] for label, a, b in rows]
    pair = read(table(rows[::-1] if below else rows))
    assert (set(pair.labels), pair.warnings) == (set(LEAVES), ())


def test_a_heading_over_one_row_and_a_row_under_none():
    rows = [row for name, part in CROPS.items() for row in ([name, *total(part)], *lines(part))]
    pair = read(table([*rows, ["Dairy", 640, 77], ["milk", 640, 77]]))
    assert weights(pair) == LEAVES | {"milk": (640, 77)}
    assert weights(read(table([*rows, ["other", 640, 77]]))) == LEAVES | {"other": (640, 77)}


def test_nested_headings_in_a_table_of_cells():
    rows = [row for name, part in CROPS.items() for row in ([name, *total(part)], *lines(part))]
    cells = [[row[0], arm, row[side]] for side, arm in ((1, "a"), (2, "b")) for row in rows]
    assert weights(read(csv_of([["crop", "arm", "n"], *cells]))) == LEAVES


def test_indents_show_headings_over_small_counts():
    pair = read(
        "answer,a,b\nFruit,5,3\n  apples,2,1\n  pears,3,2\nGrain,4,9\n  rye,1,4\n  oats,3,5"
    )
    assert (pair.labels, pair.warnings) == (("apples", "pears", "rye", "oats"), ())
    assert warned(read("answer,a,b\nFruit,9,8\n  apples,2,1\n  pears,3,2\nGrain,4,19"), "“Fruit”")


@pytest.mark.parametrize(
    "rows",
    [
        "red,2,1\nblue,3,2\ngreen,5,3\npink,9,9",
        "red,12,4\nblue,18,6\ngreen,30,10\npink,5,6\ngrey,13,25",
        "red,100,200\nblue,50,150\ngreen,50,50\npink,300,100",
        "A lot,3,2\nA little,2,1\nNot at all,5,3\nUnsure,1,4",
        "u,1,1\nv,5,5\nw,10,10\nx,10,10\ny,5,5\nz,1,1",
        "u,512,256\nv,256,128\nw,128,64\nx,64,32\ny,64,32\nz,7,900",
    ],
)
def test_a_sum_that_matches_by_chance_is_no_subtotal(rows):
    pair = read(f"answer,a,b\n{rows}")
    assert (len(pair.labels), pair.warnings) == (len(rows.splitlines()), ())


@pytest.mark.slow
def test_random_tables_lose_no_row_and_seldom_get_a_warning():
    rng, warnings = Random(0), 0
    for _ in range(300):
        most, size = rng.choice([6, 30, 300, 5000]), rng.choice([4, 5, 8, 20, 60])
        counts = {
            f"{chr(97 + n % 26)}x{n}": (rng.randint(1, most), rng.randint(1, most))
            for n in range(size)
        }
        pair = read(table(lines(counts)))
        assert weights(pair) == counts
        warnings += bool(pair.warnings)
    assert warnings <= 2


CYCLE, SWIM = {"yes": (31, 12), "no": (24, 44)}, {"yes": (17, 35), "no": (36, 20)}
AGES = {"young": (211, 127), "middling": (143, 252), "old": (96, 178)}
PLACES = {"town": (317, 260), "country": (133, 297)}


def heading(text):
    return [text, "", ""]


@pytest.mark.parametrize(
    "content",
    [
        table([heading("Cycle?"), *lines(CYCLE), heading("Swim?"), *lines(SWIM)]),
        "Cycle?\n" + table(lines(CYCLE)) + "\nSwim?\n" + table(lines(SWIM)),
        "Cycle?\n" + table(lines(CYCLE)) + "\nSwim?\nanswer,old,young\n" + csv_of(lines(SWIM)),
        table(
            [
                heading("Cycle?"),
                *lines(CYCLE),
                ["Total", 55, 56],
                heading("Swim?"),
                *lines(SWIM),
                ["Total", 53, 55],
            ]
        ),
        csv_of(
            [["answer", "a", "b", "question"]]
            + [
                [*row, text]
                for text, part in (("Cycle?", CYCLE), ("Swim?", SWIM))
                for row in lines(part)
            ]
        ),
        "about,answer,a,b\nCycle?,yes,31,12\n,no,24,44\nSwim?,yes,17,35\n,no,36,20",
        "about,answer,a,b\nCycle?,,,\n,yes,31,12\n,no,24,44\nSwim?,,,\n,yes,17,35\n,no,36,20",
    ],
)
def test_stacked_questions_are_read_one_at_a_time(content):
    named = AB | {"category": "answer"}
    pair = read(content, **named)
    assert weights(pair) == CYCLE
    assert warned(pair, "Cycle?", "Swim?")
    for second in (
        read(content, **named, rows="swim?"),
        overruled(content, pair, "Read “Swim", **named),
    ):
        assert (weights(second), second.warnings) == (SWIM, ())
    assert second.names == (("old", "young") if "old" in content else ("a", "b"))
    assert read(content, **named, rows="all").totals == (108, 111)


def test_stacked_questions_of_cells_and_of_people():
    cells = [
        [text, label, arm, pair[side]]
        for text, part in (("q1", CYCLE), ("q2", SWIM))
        for label, pair in part.items()
        for side, arm in enumerate("ab")
    ]
    rows = [row[:3] for row in cells for _ in range(row[3])]
    header = ["question", "answer", "arm", "n"]
    for content, count in ((csv_of([header, *cells]), "n"), (csv_of([header[:3], *rows]), None)):
        named = {"category": "answer", "group": "arm", "count": count}
        assert warned(read(content, **named), "q2")
        assert weights(read(content, **named, rows="q2")) == SWIM


@pytest.mark.parametrize(
    "rows",
    [
        [heading("Age"), *lines(AGES), heading("Place"), *lines(PLACES)],
        [*lines(AGES), [], *lines(PLACES)],
        [*lines(AGES), *lines(PLACES)],
        [*lines(AGES), ["Total", *total(AGES)], *lines(PLACES)],
        [["Total", *total(AGES)], *lines(AGES), *lines(PLACES)],
        [["All persons", *total(AGES)], *lines(AGES), ["town", 317, 260]],
        [["Age", *total(AGES)], *lines(AGES), ["Place", *total(AGES)], *lines(PLACES)],
        [*lines(AGES), ["Total", *total(AGES)], ["town", 317, 260]],
    ],
)
def test_another_grouping_of_the_same_people_gets_a_warning(rows):
    pair = read(table(rows), **AB)
    assert warned(pair, "groupings")
    first = pair if weights(pair) == AGES else overruled(table(rows), pair, "Read", **AB)
    assert weights(first) == AGES


def test_ranges_that_overlap_and_shares_that_reach_100_twice():
    ages = (
        "Under 18 years,41,52\n18 to 64 years,160,171\n65 to 74 years,31,45\n75 years and over,9,23"
    )
    assert not read(f"age,a,b\n{ages}").warnings
    assert warned(read(f"age,a,b\n{ages}\n21 years and over,188,229"), "overlap")
    assert not read("x,a,b\n0-10,4,5\n10-20,7,1\n1-3 months,2,2\n1-2 years,9,3").warnings
    assert warned(read("x,a,b\nyes,55%,18%\nno,45%,82%\nyes,30%,61%\nno,70%,39%", **AB), "100 %")


def test_headings_over_the_parts_of_one_whole_are_fine():
    rows = [row for name, part in CROPS.items() for row in (heading(name), *lines(part))]
    pair = read(table(rows))
    assert (weights(pair), pair.warnings) == (LEAVES, ())
    assert weights(read(table(rows), rows="Grain")) == CROPS["Grain"]


def test_rows_are_chosen_by_their_numbers_in_the_file():
    content = "Title\n\n" + table(lines(LIKERT))
    for rows in (range(4, 6), [4, 5], "4-5", "1–4, 5"):
        assert read(content, rows=rows).labels == ("very good", "good")
    assert read(content, rows="7-").labels == ("poor", "bad")
    for rows, cause in (
        ("1-3", "row 4 to row 8"),
        ("5-4", "backwards"),
        ("x", "no rows"),
        ([1.5], "must be"),
    ):
        with pytest.raises(InputError, match=cause):
            read(content, rows=rows)

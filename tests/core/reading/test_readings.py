"""One decision about a table's shape: it is stated, and any other that fits can be chosen."""

import io
import warnings
from collections import Counter
from itertools import accumulate

import numpy as np
import pandas as pd
import pytest

from spr_core import InputError, put_in_bins, read_distribution, read_hypotheses, solve
from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.counting.accounting import account_for
from spr_core.reading.counting.by_shape import choose_shape
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.one_distribution import Side, count_together
from spr_core.reading.entry_points import open_distribution, open_table
from spr_core.reading.lists import lists_as_table, read_lists
from spr_core.reading.many_groups import GroupColumns, account_for_groups, propose_columns
from tests.core.reading.files import csv_of, overruled, read, warned, weights, workbook

SCORES = np.random.default_rng(5).normal([[100], [110]], 15, (2, 1_500))
FIRST, SECOND = SCORES[:, :30].round().astype(int).tolist()
NAMES = [f"{first} {last}" for first in ("Zoë", "Ann", "Bo") for last in "ABCDEFGHIJ"]
STEPS = {"1": (50, 10), "2": (170, 130), "3": (260, 380), "4": (215, 450), "5": (15, 120)}
RUNNING = list(zip(STEPS, *map(accumulate, zip(*STEPS.values(), strict=True)), strict=True))
DRINKS = {"café": (70, 50), "tea": (20, 45), "milk": (10, 31)}
PEOPLE = [
    [x, g] for x, own in DRINKS.items() for g, n in zip("ab", own, strict=True) for _ in range(n)
]


def tallied(first, second):
    one, other = Counter(map(str, first)), Counter(map(str, second))
    return {label: (one[label], other[label]) for label in one | other}


def doubts(pair):
    """Return the shapes that the warnings offer."""
    offers = (getattr(note, "remedies", ())[:1] for note in pair.warnings)
    return [
        offer[0].arguments["shape"] for offer in offers if offer and "shape" in offer[0].arguments
    ]


def files(*texts):
    return [io.BytesIO(text.encode()) for text in texts]


TABLES = {
    "weights": ([["drink", "a", "b"], *([x, *own] for x, own in DRINKS.items())], DRINKS),
    "samples": (
        [["élève", "a", "b"], *zip(NAMES, FIRST, SECOND, strict=True)],
        tallied(FIRST, SECOND),
    ),
    "records": ([["drink", "arm"], *PEOPLE], DRINKS),
    "groups-in-rows": (
        [["group", *DRINKS], *zip("ab", *DRINKS.values(), strict=True)],
        DRINKS,
    ),
    "cumulative": ([["délai", "a", "b"], *RUNNING], STEPS),
}
SAVINGS = {
    "csv": csv_of,
    "semicolons and a code page": lambda rows: csv_of(rows, ";").encode("cp1252"),
    "tabs and UTF-16": lambda rows: csv_of(rows, "\t").encode("utf-16"),
    "bars and a title": lambda rows: csv_of([["Our study"], [], *rows, [], ["Source: us"]], "|"),
    "xlsx and a title": lambda rows: workbook(a=[["Our study"], [], *rows]),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("shape", TABLES)
def test_each_shape_is_read_or_named_however_it_is_saved(shape, saving):
    rows, expected = TABLES[shape]
    content = SAVINGS[saving](rows)
    try:
        pair = read(content)
        found, said = weights(pair), " ".join(pair.warnings)
    except InputError as error:
        found, said = None, str(error)
    if found != expected:
        assert f'shape="{shape}"' in said
        pair = read(content, shape=shape)
    assert (weights(pair), doubts(pair)) == (expected, [])


@pytest.mark.parametrize(
    ("shape", "sentence"),
    [
        ("weights", "Each row was read as an answer, with its weights in “a” and “b”."),
        ("samples", "“a” and “b” were read as samples, with one raw answer in each cell."),
        (
            "records",
            "Each row was read as a person, with an answer in “drink” and a group in “arm”.",
        ),
        (
            "groups-in-rows",
            "The rows “a” and “b” were read as groups, with a weight for each answer.",
        ),
        (
            "cumulative",
            "“a” and “b” were read as running totals, whose differences are the weights.",
        ),
    ],
)
def test_a_sentence_says_how_a_table_was_read_and_a_control_can_choose_each_shape(shape, sentence):
    rows, expected = TABLES[shape]
    assert read(csv_of(rows), shape=shape).reading == sentence
    arguments = choose_shape(open_table(csv_of(rows).encode(), Layout()), shape).arguments
    assert weights(read(csv_of(rows), **arguments)) == expected


def _frame(scores, index=None):
    return pd.DataFrame({"control": scores[0], "treatment": scores[1]}, index)


@pytest.mark.parametrize(
    "save",
    [
        lambda: _frame(SCORES).to_csv(),
        lambda: _frame(SCORES).to_csv(sep=";", decimal=","),
        lambda: _frame(SCORES.round().astype(int), range(1, 1_501)).to_csv(quoting=2),
        lambda: _frame(SCORES, [f"pupil {n}" for n in range(1_500)]).to_csv(),
        lambda: csv_of([("p0", "p1"), *SCORES.T.tolist()]),
    ],
    ids=["pandas", "decimal commas", "R", "names", "template"],
)
def test_two_samples_give_a_threshold_after_one_choice(save):
    text = save()
    pair = read(text, keep_totals=True)
    assert doubts(pair) == ["samples"]
    decimal = "," if ";" in text else "."
    pair = put_in_bins(overruled(text, pair, "Each column"), 10, True, decimal)
    assert solve(pair.p0, pair.p1, 2).value == pytest.approx(0.08, abs=0.02)
    shown = account_for(open_table(text.encode(), Layout()), ColumnMapping(), Counting(), True)
    assert (shown.reading.shape, doubts(shown.pair)) == ("samples", ["weights"])


@pytest.mark.parametrize(
    "rows",
    [
        [("student", "a", "b"), ("Ann", 71, 75), ("Bo", 64, 80), ("Cy", 90, 88)],
        [("a", "b"), *SCORES.T[:9].round(1).tolist()],
        [("", "a", "b"), *zip(range(30), sorted(FIRST), sorted(SECOND), strict=True)],
        [("name", "a", "b"), *zip(NAMES, [0, 1, 0, 7, 0] * 6, [2, 0, 0] * 10, strict=True)],
        [("day", "a", "b"), *zip(range(1, 31), FIRST, SECOND, strict=True)],
        [("p0", "p1"), *zip(FIRST, SECOND, strict=True)],
    ],
    ids=["three people", "nine rows", "sorted", "a short scale", "days", "whole"],
)
def test_samples_are_never_taken_for_weights_in_silence(rows):
    text = csv_of(rows)
    assert doubts(read(text))[0] == "samples"
    assert weights(read(text, shape="samples")) == tallied(*list(zip(*rows[1:], strict=True))[-2:])
    assert doubts(read(text, shape="weights")) == []


@pytest.mark.parametrize(
    "text",
    [
        csv_of([("", "a", "b"), *((n, n % 7 - 3.5, n % 5 - 2) for n in range(30))]),
        csv_of([("", "a", "b"), *zip(range(30), FIRST, [*SECOND[:29], "NA"], strict=True)]),
        csv_of([("id", "a", "b"), *zip(range(30), FIRST, SECOND, strict=True)]),
    ],
    ids=["negative", "NA", "id"],
)
def test_an_error_offers_the_shape_that_would_get_past_it(text):
    with pytest.raises(InputError, match='shape="samples"') as caught:
        read(text)
    assert read(text, **caught.value.remedies[0].arguments).totals == (30, 30)


def test_a_sample_leaves_out_its_mean_and_counts_equal_numbers_as_one():
    text = "student,a,b\nAnn,3,3.0\nBo,4,3.0\nCy,4,\nAverage,3.67,3\nTotal,11,6"
    pair = read(text, shape="samples")
    assert (weights(pair), pair.warnings) == ({"3": (1, 2), "4": (2, 0)}, ())


def test_records_beside_an_index_are_not_taken_for_weights():
    rows = [(n, 1 + n % 5, n % 2) for n in range(12)]
    expected = tallied(*([x for _, x, g in rows if g == side] for side in (0, 1)))
    assert weights(read(csv_of([("", "score", "arm"), *rows]))) == expected
    text = csv_of([("", "score", "smokes"), *rows])
    assert "records" in doubts(read(text))
    assert weights(overruled(text, read(text), "Each row is a person")) == expected
    assert weights(read(text, shape="records")) == expected


@pytest.mark.parametrize(
    "text",
    [
        ",x,y\ncontrol,70,20\ntreatment,50,45",
        "arm,x,y\nnorth,70,20\nsouth,50,45",
        ",yes,no\nnorth,70,20\nsouth,50,45",
        ",x,y\nnorth,70,30\nsouth,55,45",
        "x,y,arm\n70,20,north\n50,45,south",
        "arm,x,y,Remarks\nnorth,70,20,seen\nsouth,50,45,seen",
    ],
)
def test_groups_in_rows_are_named_and_can_be_chosen(text):
    upright = read(text)
    assert doubts(upright) == ["groups-in-rows"]
    swapped = overruled(text, upright, "Swap")
    assert (swapped.to_frame().to_numpy() == upright.to_frame().to_numpy().T).all()
    assert (swapped.names, swapped.warnings) == (upright.labels, ())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("le,a,b\n0.5,5,1\n1,8,7\n+Inf,9,12", {"0.5": (5, 1), "1": (3, 6), "+Inf": (1, 5)}),
        ("x,a,b\n≤ 1,5,1\n≤ 2,8,7", {"≤ 1": (5, 1), "≤ 2": (3, 6)}),
        ("x,a,b\n1+,9,12\n2+,4,11\n3+,1,5", {"1+": (5, 1), "2+": (3, 6), "3+": (1, 5)}),
        ("x,a,b\nlo,20,5\nmid,70,45\nhi,100,100", {"lo": (20, 5), "mid": (50, 40), "hi": (30, 55)}),
        ("x,a,b\n1,.2,.1\n2,.7,.3\n3,1,1", {"1": (0.2, 0.1), "2": (0.5, 0.2), "3": (0.3, 0.7)}),
        ("x,a,b\n3,64,64\n2,30,50\n1,7,9", {"3": (34, 14), "2": (23, 41), "1": (7, 9)}),
        ("Cumulative counts\n\nx,a,b\nlo,2,1\nhi,7,9", {"lo": (2, 1), "hi": (5, 8)}),
        (
            csv_of([("x", "a", "b"), *((f"level {x}", *own) for x, *own in RUNNING)]),
            {f"level {x}": own for x, own in STEPS.items()},
        ),
        (csv_of([("x", "a", "b"), *RUNNING, ("Total", 710, 1090)]), STEPS),
        (csv_of([("x", "a", "b"), *(RUNNING[at] for at in (2, 0, 4, 1, 3))]), STEPS),
        (
            csv_of([("le", "arm", "count"), *((r[0], g, r[g]) for g in (1, 2) for r in RUNNING)]),
            STEPS,
        ),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_running_totals_are_named_and_their_differences_can_be_chosen(text, expected):
    assert doubts(read(text)) == ["cumulative"]
    pair = overruled(text, read(text), "They are running")
    assert (weights(pair), pair.warnings) == (expected, ())
    assert doubts(overruled(text, read(text), "They are weights")) == []


def test_a_header_that_says_cumulative_settles_it_and_the_rest_is_kept():
    for text in ("x,cum % a,cum % b\n1,10,30\n2,90,65", "cum % a,cum % b,x\n10,30,1\n90,65,2"):
        pair = read(text)
        assert weights(pair) == {"1": (10, 30), "2": (80, 35), "(the rest)": (10, 35)}
        assert pair.warnings == ()
    assert weights(read(text, shape="weights")) == {"1": (10, 30), "2": (90, 65)}
    assert warned(read("x,a,b\n1,10,30\n2,99,94", shape="cumulative"), "stop at 99 and 94")
    mixed = read("x,cum % a,cum % b\n1,25%,30\n2,100%,100")
    assert weights(mixed) == {"1": (0.25, 30), "2": (0.75, 70)}


def test_numbers_that_go_back_are_no_running_totals():
    with pytest.raises(InputError, match=r"“b” holds no running totals.*from 9 at “2” to 8 at “3”"):
        read("x,a,b\n1,1,2\n2,5,9\n3,7,8", shape="cumulative")
    with pytest.raises(InputError, match=r"shape must be one of .*“cumulative”, not “cdf”"):
        read("x,a,b\n1,1,2\n2,5,9", shape="cdf")


@pytest.mark.parametrize(
    "rows",
    [
        [("stars", "a", "b"), (1, 5, 9), (2, 8, 12), (3, 20, 31), (4, 60, 77), (5, 207, 180)],
        [("children", "a", "b"), *((n, 900 // 2**n, 700 // 3**n) for n in range(7))],
        [("drink", "a", "b"), ("tea", 5, 9), ("milk", 30, 31), ("water", 41, 77), ("ale", 43, 80)],
        [("age", "a", "b"), *((n, 900 - 7 * n + n % 3, 800 - 5 * n) for n in range(18, 70))],
        [("name", "a", "b"), *((x, 9_000 // n, 7_000 // n) for n, x in enumerate(NAMES, 1))],
        [("p0", "p1"), *zip(np.arange(1, 31) / 465, [1 / 30] * 30, strict=True)],
        [("sex", "before", "after"), ("men", 480, 495), ("women", 520, 515)],
        [("age group", "a", "b"), ("young", 480, 495), ("old", 520, 515)],
        [("answer", "a", "b"), ("yes", 70, 30), ("no", 30, 70)],
    ],
    ids=lambda rows: rows[0][0],
)
def test_an_ordinary_table_of_counts_gets_no_warning(rows):
    assert read(csv_of(rows)).warnings == ()


def test_labels_among_the_weights_get_a_warning():
    text = "a,b,score\n30,10,1\n20,40,2\n5,6,3"
    pair = overruled(text, read(text), "“score” holds")
    assert (weights(pair), pair.warnings) == ({"1": (30, 10), "2": (20, 40), "3": (5, 6)}, ())
    for text in ("stars,men\n3,30\n2,35\n1,9", "dose,men\n.1,3\n.5,9\n1,35\n2,9\n5,4"):
        assert warned(read(text), "only one distribution")


def test_two_lists_can_be_samples_or_running_totals():
    texts = [" ".join(map(str, sample)) for sample in (FIRST, SECOND)]
    assert doubts(read_lists(*texts)) == ["samples"]
    assert weights(read_lists(*texts, "samples")) == tallied(FIRST, SECOND)
    with pytest.raises(InputError, match=r"differ in length.*as samples"):
        read_lists("1 2 2", "2 3")
    assert doubts(read_lists(".2 .7 1", ".1 .3 1")) == ["cumulative"]
    assert read_lists(".2 .7 1", ".1 .3 1", "cumulative").weights1.tolist() == [0.1, 0.2, 0.7]
    table = lists_as_table("0,5; 1,234; 2", "3; 4")
    pair = read(table, shape="samples")
    assert (list(map(float, pair.labels)), pair.warnings) == ([0.5, 1.234, 2, 3, 4], ())


def test_two_files_are_one_decision():
    short, long = "\n".join(map(str, FIRST[:15])), "\n".join(map(str, SECOND))
    pair = read_hypotheses(files(short, long))
    assert (weights(pair), doubts(pair)) == (tallied(FIRST[:15], SECOND), ["weights"])
    assert pair.reading.startswith("Each of the two files was read as a sample")
    named, unnamed = "x,cumulative\n1,2\n2,9\n3,11", "x,y\n1,5\n2,6\n3,12"
    pair = read_hypotheses(files(named, unnamed))
    assert (weights(pair), doubts(pair)) == ({"1": (2, 5), "2": (7, 1), "3": (2, 6)}, ["weights"])
    rising, peaked = "x,n\n1,5\n2,30\n3,60\n4,70", "x,n\n1,5\n2,60\n3,30\n4,7"
    assert doubts(read_hypotheses(files(rising, peaked))) == []
    assert doubts(read_hypotheses(files(rising, rising))) == ["cumulative"]


def test_a_shape_that_is_chosen_for_one_file_holds_for_the_other():
    tables = [open_distribution(text, Layout()) for text in (b"4\n9\n4", b"9\n9\n4")]
    countings = Counting(shape="samples"), Counting()
    sides = count_together(*map(Side, tables, [ColumnMapping()] * 2, countings))
    assert [(side.weights.tolist(), side.warnings) for side in sides] == [
        ([2, 1], ()),
        ([1, 2], ()),
    ]


def test_a_sample_can_stand_beside_a_table_of_counts_and_numbers_pair_by_value():
    pair = read_hypotheses(files("x,n\n1.50,7\n2.00,3", "\n".join(["1.5", "2", "2"] * 10)))
    assert weights(pair) == {"1.50": (7, 10), "2": (3, 20)}
    assert "and the second as a sample" in pair.reading
    with pytest.raises(InputError, match="not 3"):
        read_hypotheses(files("1", "2", "3"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("    120 by bus, mostly\n      5 on foot\n", {"by bus, mostly": 120, "on foot": 5}),
        ("  30 7\n  20 9\n   4 15\n", {"7": 30, "9": 20, "15": 4}),
        ("percentile,count\n10,3\n50,9\n90,4", {"10": 3, "50": 9, "90": 4}),
        ("# Our run\n# bin,count\n5.0e-01,3\n1.000000e+00,4\n", {"5.0e-01": 3, "1": 4}),
        (repr(pd.Series(["not sure", "no", "no"]).value_counts()), {"no": 2, "not sure": 1}),
        (repr(pd.Series([3, 3, 1, 3], name="x").value_counts(True)), {"3": 0.75, "1": 0.25}),
        ("x,Frequency,Cumulative\nlo,3,3\nhi,4,7", {"lo": 3, "hi": 4}),
        ("stars,men\n3,30\n1,35\n2,9", {"3": 30, "1": 35, "2": 9}),
    ],
)
def test_one_distribution_as_programs_print_it(text, expected):
    with warnings.catch_warnings(action="error"):
        assert read_distribution(*files(text)).to_dict() == expected


@pytest.mark.parametrize(
    ("text", "said", "expected"),
    [
        ("30 1\n45 2\n4 3", "“column 1” was read as the labels", {"1": 30, "2": 45, "3": 4}),
        ("1,10\n3,37\n4,20", "“column 0” was read as the labels", {"1": 10, "3": 37, "4": 20}),
        ("0,9.1\n1,4.0\n2,3.2", 'shape="samples"', {"0": 9.1, "1": 4, "2": 3.2}),
        ("a,b\n50,4\n30,9\n2,7", "“a” was read as the labels", {"50": 4, "30": 9, "2": 7}),
        (
            csv_of([("Kind", "pay"), *((x, n**3) for n, x in enumerate(NAMES))]),
            'shape="samples"',
            {x: n**3 for n, x in enumerate(NAMES)},
        ),
        (csv_of([["p0"], *zip(FIRST)]), 'shape="samples"', dict(enumerate(FIRST))),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_one_distribution_with_two_meanings_gets_a_warning(text, said, expected):
    with pytest.warns(UserWarning, match=said):
        assert read_distribution(*files(text)).to_dict() == expected


def test_solve_warns_if_only_one_of_two_files_was_read_as_running_totals():
    texts = "x,cumulative\n1,2\n2,9\n3,11", "x,y\n1,5\n2,6\n3,12"
    with pytest.warns(UserWarning, match="Only p0 was read as running totals"):
        solve(*map(read_distribution, files(*texts)), 2)
    for shape in ("weights", "cumulative"):
        first, second = files(*texts)
        with warnings.catch_warnings(action="error"):
            solve(read_distribution(first), read_distribution(second, shape=shape), 2)


def test_a_series_that_was_printed_in_part_is_refused():
    with pytest.raises(InputError, match="left out the middle"):
        read_distribution(*files(repr(pd.Series(range(100)).value_counts())))


def test_one_distribution_takes_a_shape_and_says_how_it_was_read():
    text = csv_of([("x", "a"), *(row[:2] for row in RUNNING)])
    with pytest.warns(UserWarning, match='shape="cumulative"'):
        read_distribution(*files(text))
    found = read_distribution(*files(text), shape="cumulative")
    assert found.to_dict() == {label: own[0] for label, own in STEPS.items()}
    assert "running totals" in found.attrs["reading"]
    across = read_distribution(*files("arm,tea,milk\nnorth,7,3"), shape="groups-in-rows")
    assert (across.to_dict(), across.name) == ({"tea": 7, "milk": 3}, "north")


def groups_of(text, shape=None, **choices):
    table = open_table(text.encode(), Layout(transposed=shape == "groups-in-rows"))
    columns = choices.pop("columns", None) or propose_columns(table, shape)
    return account_for_groups(table, columns, Counting(shape=shape))


@pytest.mark.parametrize(
    ("shape", "rows", "expected"),
    [
        (
            "cumulative",
            [("le", *"abc"), (1, 2, 1, 5), (2, 7, 4, 6), (3, 9, 9, 8)],
            [[2, 5, 2], [1, 3, 5], [5, 1, 2]],
        ),
        (
            "groups-in-rows",
            [("arm", *"xyz"), ("a", 2, 5, 2), ("b", 1, 3, 5), ("c", 5, 1, 2)],
            [[2, 5, 2], [1, 3, 5], [5, 1, 2]],
        ),
        (
            "samples",
            [("student", *"abc"), ("Ann", 3, 1, 2), ("Bo", 3, 2, 2), ("Cy", 1, 2, 2)],
            [[1, 0, 2], [1, 2, 0], [0, 3, 0]],
        ),
    ],
)
def test_several_groups_share_one_decision(shape, rows, expected):
    (doubt,) = groups_of(csv_of(rows)).reading.doubts
    assert doubt.remedies[0].arguments["shape"] == shape
    found = groups_of(csv_of(rows), shape)
    assert (found.groups.names, found.groups.weights.tolist()) == (tuple("abc"), expected)
    assert (found.reading.shape, found.reading.doubts) == (shape, ())
    assert "“a”, “b” and “c”" in found.reading.sentence


def test_some_groups_of_a_column_can_be_chosen():
    text = "g,x\na,u\nb,v\nc,u\nd,v\na,\nd,u"
    found = groups_of(text, columns=GroupColumns(1, (), 0, None, ("d", "a", "b")))
    assert found.groups.weights.tolist() == [[1, 1], [1, 0], [0, 1]]
    skipped = {tag: np.flatnonzero(rows).tolist() for tag, rows in found.skipped.items()}
    assert (found.roles, skipped) == (
        {1: "labels", 0: "groups"},
        {"another group": [2], "no answer": [4]},
    )


def test_a_last_column_in_equal_steps_is_offered_as_the_labels():
    rows = [(7, 31, 10), (19, 12, 20), (44, 9, 30), (23, 17, 40), (3, 52, 50)]
    text = csv_of([("b", "a", "score"), *rows])
    chosen = overruled(text, read(text), "“score” holds the labels")
    assert weights(chosen) == {str(score): (b, a) for b, a, score in rows}
    assert not read(csv_of([("score", "a", "b"), *(row[::-1] for row in rows)])).warnings

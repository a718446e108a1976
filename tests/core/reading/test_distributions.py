"""One distribution to a file, a sample in each column, and measurements that need bins."""

import io
import json
import pickle
import warnings
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from spr_core import InputError, put_in_bins, read_distribution, read_hypotheses, solve
from spr_core.reading.cells.notes import NoteKind
from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.counting.accounting import OneDistributionError
from spr_core.reading.counting.distribution_columns import propose_distribution
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.measurements import needs_bins
from spr_core.reading.counting.one_distribution import (
    count_distribution,
    pair_distributions,
)
from spr_core.reading.entry_points import open_distribution
from spr_core.reading.lists import read_lists
from tests.core.reading.files import csv_of, overruled, read, weights, workbook

COLOURS = {"red": 0.5, "green": 0.3, "blue": 0.15, "black": 0.05}
COUNTS = {"yes": 30, "no": 20, "maybe": 5}
RAW = [label for label, count in COUNTS.items() for _ in range(count)]


def one(content, **arguments):
    """Return the distribution, and the text of its warnings."""
    data = content.encode() if isinstance(content, str) else content
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = read_distribution(io.BytesIO(data), **arguments)
    assert all(warning.filename == __file__ for warning in caught)
    return found, " ".join(str(warning.message) for warning in caught)


def side(text):
    return count_distribution(
        open_distribution(text.encode(), Layout()), ColumnMapping(), Counting()
    )


def kinds(pair):
    return [note.kind for note in pair.warnings]


def test_two_files_pair_by_label_in_any_order():
    first = csv_of([("colour", "probability"), *COLOURS.items()])
    second = "black,.4\nred,.1\nblue,.3\ngreen,.2"
    assert solve(one(first)[0], one(second)[0], 2).value == pytest.approx(0.300848, abs=5e-7)
    pair = pair_distributions(side(first), side(second))
    assert (pair.p1.tolist(), pair.notes) == (pytest.approx([0.1, 0.2, 0.3, 0.4]), ())


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (csv_of(COLOURS.items()), COLOURS),
        ("colour;share\nred;0,5\ngreen;0,3\nblue;0,15\nblack;0,05", COLOURS),
        ("p,colour\n50%,red\n30%,green\n15%,blue\n5%,black", COLOURS),
        (csv_of([COLOURS, COLOURS.values()]), COLOURS),
        (json.dumps(COLOURS), COLOURS),
        (json.dumps([{"colour": k, "p": v} for k, v in COLOURS.items()]), COLOURS),
        (pd.Series(COLOURS).to_csv(), COLOURS),
        (pd.Series(RAW, name="answer").value_counts().reset_index().to_csv(), COUNTS),
        (workbook(a=[["Colours"], [], ["colour", "p"], *COLOURS.items(), ["Total", 1]]), COLOURS),
        ("answer,Frequency,Percent\nyes,30,54.5\nno,20,36.4\nmaybe,5,9.1\nTotal,55,100", COUNTS),
        ("answer,n\nyes,10\nno,20\nmaybe,5\nyes,20", COUNTS),
        ("red: 0.5\ngreen: 0.3\nblue: 0.2", {"red:": 0.5, "green:": 0.3, "blue:": 0.2}),
        ("yes,no\n30,20", {"yes": 30, "no": 20}),
        ("value,probability\n1,0.5\n2,0.3\n4,0.2", {"1": 0.5, "2": 0.3, "4": 0.2}),
        ("0,0.5\n1,0.3\n2,0.2", {"0": 0.5, "1": 0.3, "2": 0.2}),
        ("\n".join(RAW), COUNTS),
        ("\n".join(["opinion", *RAW]), COUNTS),
        (json.dumps(RAW), COUNTS),
        ("\n".join(["Our survey", "", "opinion", *RAW, "", "Source: a class"]), COUNTS),
        ("\n".join(["# Exported in May", "opinion", *RAW]), COUNTS),
        ("drinks\ntea\ntea;milk\nmilk\ntea", {"tea": 2, "tea;milk": 1, "milk": 1}),
        (",Values\nanswer,count\nyes,30\nno,20\nmaybe,5", COUNTS),
        ("answer,count,Remarks\nyes,30,checked\nno,20,\nmaybe,5,", COUNTS),
        ("probability,value\n0.75,1.0\n0.25,2.0", {"1": 0.75, "2": 0.25}),
        ("cafe\u0301,3\ntea,1", {"caf\xe9": 3, "tea": 1}),
        (csv_of([("id", "opinion"), *enumerate(RAW, 1)]), COUNTS),
        ("\n".join(["rare", *RAW * 3, "rare"]), {"rare": 2, "yes": 90, "no": 60, "maybe": 15}),
    ],
    ids=lambda value: repr(value)[:25],
)
def test_labels_with_weights_and_raw_answers_need_no_warning(content, expected):
    found, said = one(content)
    assert (found.to_dict(), said) == (expected, "")


@pytest.mark.parametrize(
    "text",
    [
        *("0.5, 0.3, 0.2", "0.5,0.3,0.2\n", "0,5; 0,3; 0,2", "[0.5, 0.3, 0.2]", "0.5 0.3 0.2"),
        *("0.5\n0.3\n0.2", "0,5\r\n0,3\r\n0,2\r\n", "p0\n0,5\n0,3\n0,2", "50%\n30%\n20%"),
    ],
)
def test_a_bare_list_pairs_by_position(text):
    found, said = one(text)
    assert (found.tolist(), said) == ([0.5, 0.3, 0.2], "")
    assert solve(found, [1, 1, 2], 1).value == solve([5, 3, 2], [1, 1, 2], 1).value


def test_bare_numbers_can_be_weights_or_answers_so_either_reading_warns():
    short, long = "4\n9\n4", "\n".join(["score", *"12233" * 5])
    assert (one(short)[0].tolist(), "as the weights" in one(short)[1]) == ([4, 9, 4], True)
    assert one(long)[0].to_dict() == {"1": 5, "2": 10, "3": 10}
    assert "as a sample" in one(long)[1]
    assert (one(short, category=0)[0].to_dict(), one(short, category=0)[1]) == (
        {"4": 2, "9": 1},
        "",
    )
    assert (len(one(long, count="score")[0]), one(long, count="score")[1]) == (25, "")
    for text, other in ((short, {"4": 2, "9": 1}), (long, dict(enumerate([1, 2, 2, 3, 3] * 5)))):
        (doubt,) = side(text).warnings
        assert one(text, **doubt.remedies[0].arguments)[0].to_dict() == other


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("answer,count\nyes,\nno,20\nmaybe,5", "with no weight (row 2)"),
        ("count\n30\n\n20\n5", "Row 3 is empty"),
        ("count\nabout 30\n20\n5", "about 30"),
    ],
)
def test_a_weight_is_never_dropped_in_silence(content, text):
    found, said = one(content)
    assert (text in said, found.tolist()[-2:]) == (True, [20, 5])


def test_readings_that_nothing_settles_get_a_warning():
    kilograms = [60.5 + n % 7 for n in range(28)]
    found, said = one("\n".join(map(str, ["weight", *kilograms])))
    assert (found.tolist(), "as a sample" in said) == ([4] * 7, True)
    with pytest.warns(UserWarning, match="as a sample"):
        assert read_distribution(pd.Series(kilograms)).tolist() == [4] * 7
    assert one("answer\n1\n0\n1")[0].to_dict() == {"0": 1, "1": 2}
    assert one("count\n1,200\n3,400")[0].tolist() == [1_200, 3_400]
    assert "“yes” for the header" in one("yes\nno\nmaybe")[1]
    assert "only one distribution" in read("rating,votes\n1,30\n2,20\n3,5").warnings[0]


def test_a_column_of_a_survey_and_pandas_objects_are_read():
    survey = csv_of([("age", "opinion", "arm"), *((30, x, "a") for x in [*RAW, "NA", ""])])
    assert one(survey, category="opinion", missing=["NA"])[0].to_dict() == COUNTS
    assert "“NA”" in one(survey, category="opinion")[1]
    assert propose_distribution(open_distribution(survey.encode(), Layout())).count is False
    for frame in (pd.Series(RAW), pd.Series(COUNTS), pd.DataFrame({"x": RAW}).value_counts()):
        assert read_distribution(frame).to_dict() == COUNTS


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("colour,n\nred,5\ngreen,-3", "Row 3.*“-3” is negative"),
        ("red,5\ngreen,-3\nblue,1", "“-3” is negative"),
        ("value,count\n1,5\n2,-3\n3,1", "“-3” is negative"),
        ("5, -3, 2", "“-3” is negative"),
        ("count\n" + "5\n" * 30 + "-3", "“-3” is negative"),
        ('{"red": 5, "green": -3}', "“-3” is negative"),
        ("colour,n\nred,5\ngreen,NA\nblue,2", "“NA” is not a number"),
        ("answer,a,b\nyes,3,1\nno,1,3", "Say which columns.*read_hypotheses"),
        ("p0,p1\n0.2,0.5\n0.8,0.5", "Say which columns.*read_hypotheses"),
        ("0, 0", "all zero"),
    ],
)
def test_a_bad_distribution_names_its_fault(content, cause):
    with pytest.raises(InputError, match=cause):
        one(content)


@pytest.mark.parametrize(
    "content",
    [
        "colour,n\nred,5\ngreen,-3\nblue,4\nblack,5",
        "x,p\n1,0.5\n2,0.3\n3,0.2",
        "score,count\n5,1\n3,7\n4,2",
        "1,0.5\n2,0.3\n3,0.2",
        "answer,n,%\nyes,30,60\nno,20,40",
        "0.5\n0.3\n0.2",
    ],
)
def test_one_distribution_is_not_read_as_two(content):
    with pytest.raises(OneDistributionError, match="one distribution"):
        read(content)


@pytest.mark.parametrize("content", ["p,q\n1,3\n2,2\n3,1", "1,3\n2,2\n3,1", "n,n\n1,3\n2,2\n3,1"])
def test_two_bare_columns_are_still_two_distributions(content):
    assert weights(read(content)) == {"1": (1, 3), "2": (2, 2), "3": (3, 1)}


def test_a_pairing_says_which_labels_are_on_one_side_only():
    pair = pair_distributions(side("a,1\nb,2\nc,0"), side("b,3\nd,4\nc,1"))
    assert weights(pair) == {"a": (1, 0), "b": (2, 3), "c": (0, 1), "d": (0, 4)}
    assert kinds(pair) == [NoteKind.ONE_SIDED] * 2
    assert "“P₀” has “a”" in pair.notes[0]
    assert "“P₁” has “d”" in pair.notes[1]
    spelt = side("Yes,1\nNo,2"), side("no,3\nyes,4")
    assert len(pair_distributions(*spelt).labels) == 4
    assert weights(pair_distributions(*spelt, merge_similar=True)) == {"Yes": (1, 4), "No": (2, 3)}
    for other in ("3, 4", "x,3\ny,4"):
        pair = pair_distributions(side("a,1\nb,2"), side(other))
        assert (weights(pair), kinds(pair)) == ({"a": (1, 3), "b": (2, 4)}, [NoteKind.LABELS])
    with pytest.raises(InputError, match="2 weights and P₁ has 3"):
        pair_distributions(side("a,1\nb,2"), side("3, 4, 5"))


@pytest.mark.parametrize(
    "text",
    ["0.5\t0.1\n0.5\t0.9", "30, 10\n20, 40", "1 5\n2 3\n3 1", "1;5\n2;3", "0.5,0.1\n0.5,0.9"],
)
def test_two_columns_in_the_box_of_one_list_are_refused(text):
    with pytest.raises(InputError, match="P₀ has 2 columns"):
        read_lists(text, "1, 2, 3, 4")


def test_a_list_may_wrap():
    for text in ("1, 2,\n3, 4", "[1 2 3\n 4]"):
        assert read_lists(text, "1 1 1 1").weights0.tolist() == [1, 2, 3, 4]


def test_each_column_can_be_a_sample():
    rows = [("before", "after"), *zip([*RAW, *[""] * 5], ["no"] * 50 + ["yes"] * 10, strict=True)]
    assert weights(read(csv_of(rows))) == {"yes": (30, 10), "no": (20, 50), "maybe": (5, 0)}
    first, second = np.random.default_rng(0).integers(1, 6, (2, 50)).tolist()
    text = csv_of([("before", "after"), *zip(first, second, strict=True)])
    assert kinds(read(text)) == [NoteKind.SAMPLES]
    assert not read(text, samples=False).warnings
    pair = overruled(text, read(text), "Each column")
    expected = {str(n): (Counter(first)[n], Counter(second)[n]) for n in range(1, 6)}
    assert (weights(pair), pair.warnings) == (expected, ())
    named = [("name", "a", "b"), *zip(map("x{}".format, range(50)), first, second, strict=True)]
    assert weights(read(csv_of(named), p0="a", p1="b", samples=True)) == expected


def test_measurements_keep_their_values_and_ask_for_bins():
    scores = np.random.default_rng(1).normal([[100], [110]], 15, (2, 1_500))
    people = pd.DataFrame({"score": scores.ravel(), "arm": np.repeat(["a", "b"], 1_500)})
    files = [side("\n".join(map(str, ["score", *sample]))) for sample in scores]
    for pair in (read_hypotheses(people, "score", "arm"), pair_distributions(*files)):
        assert (len(pair.labels), kinds(pair)) == (3_000, [NoteKind.NEEDS_BINS])
        binned = put_in_bins(pair, 10, equal_mass=True)
        assert (needs_bins(pair), needs_bins(binned)) == (True, False)
        assert solve(binned.p0, binned.p1, 2).value == pytest.approx(0.080, abs=0.025)
    for counts in ((40, 50), (0.01, 0.02)):  # many people at each age, and no sample at all
        ages = csv_of([("age", "a", "b"), *((age, *counts) for age in range(18, 68))])
        assert NoteKind.NEEDS_BINS not in kinds(read(ages))


def test_a_note_is_a_string_with_a_kind_and_remedies():
    (note,) = pickle.loads(pickle.dumps(read("x,p0,p1\nyes,1,2\nno,3,1\nNA,1,1"))).warnings
    assert isinstance(note, str)
    assert (note.kind, note.remedies[0].arguments) == (NoteKind.MISSING_CODES, {"missing": ("NA",)})

"""What counts as an answer: missing codes, spellings, blank labels and counts."""

import unicodedata

import pytest

from spr_core import Hypotheses, InputError, put_in_bins, smooth
from spr_core.reading.answers import read_answer_table, read_answers
from spr_core.reading.cells.matching import match_answers
from spr_core.reading.counting.mapping import propose_groups, propose_mapping, propose_weights
from tests.core.reading.files import (
    csv_of,
    overruled,
    people,
    read,
    read_table,
    tally,
    warned,
    weights,
    workbook,
)

COUNTS = {"yes": (30, 10), "no": (20, 40), "maybe": (5, 6)}
SCALE = {str(n): (n, 7 - n) for n in range(1, 6)}
NAMED = {"category": "answer", "group": "arm", "p0": "a", "p1": "b"}
CELLS = [
    [arm, label, pair[side]] for side, arm in enumerate("ab") for label, pair in COUNTS.items()
]


def survey(counts):
    return csv_of([["answer", "arm"], *people(counts)])


@pytest.mark.parametrize(
    ("real", "code"),
    [
        *((COUNTS, code) for code in ("NA", "N/A", "#NULL!", "#N/A", ".n: No answer", ".", ".a")),
        *((COUNTS, code) for code in ("NaN", "null", "<NA>", "-9", "-99", "999", "-9. Refused")),
        *((SCALE, code) for code in ("-9", "−9", "-1", "9", "98", "999", "-999", "99.0", "NA")),
        ({str(age): (5, 6) for age in range(18, 90)}, "99"),
        ({str(n): (1, 2) for n in range(-3, 4)}, "-99"),
        ({str(n): (1, 2) for n in range(11)}, "77"),
        ({"0": (3, 4), "1": (5, 2)}, "9"),
    ],
)
def test_a_likely_code_is_counted_and_named_until_it_is_listed(real, code):
    content = survey(real | {code: (2, 1)})
    pair = read(content, **NAMED)
    assert weights(pair) == real | {code: (2, 1)}
    assert warned(pair, f"“{code}”", "no answer")
    for listed in (
        read(content, **NAMED, missing=[code]),
        overruled(content, pair, "Leave", **NAMED),
    ):
        assert (weights(listed), listed.warnings) == (real, ())
        assert any(f"3 rows with “{code}”" in note for note in listed.notes)
    assert not read(content, **NAMED, missing=[]).warnings


@pytest.mark.parametrize(
    "labels",
    [
        range(-3, 4),
        range(-2, 8),
        range(1, 10),
        range(11),
        range(90, 101),
        (-1, 1),
        (-2, -1, 1, 2),
        (0, 25, 50, 75, 100),
        (1990, 1998, 1999),
        (0, 1, 2, 3, 5, 8, 9),
        ("None", "Some", "Don't know", "Prefer not to say"),
        ("Na", "Nan", "K"),
    ],
)
def test_ordinary_answers_are_no_codes(labels):
    assert not read(survey({str(label): (2, 3) for label in labels}), **NAMED).warnings


def test_how_codes_are_matched():
    content = survey(SCALE | {"-9.0": (1, 0), "−9": (1, 1), "NA": (0, 1)})
    assert weights(read(content, **NAMED, missing=(-9, "NA"))) == SCALE
    assert warned(read(content, **NAMED, missing=-9), "“NA”")
    assert "NA" in read(content, **NAMED, missing="na").labels
    assert weights(read("x,a,b\n1,999,5\n2,3,4\n999,1,1", missing=[999])) == {
        "1": (999, 5),
        "2": (3, 4),
    }
    with pytest.raises(InputError, match="list of codes"):
        read(content, **NAMED, missing={"answer": [9]})


def test_a_code_among_the_groups():
    content = survey(COUNTS) + "yes,NA\n"
    assert warned(read(content, category=0, group=1), "“NA” for no group")
    pair = read(content, category=0, group=1, missing=["NA"])
    assert (weights(pair), pair.warnings) == (COUNTS, ())


@pytest.mark.parametrize(
    "labels", [("NA", "null", "01"), ("NA", "DE", "FR"), ("1", "2", "3+"), ("0", "N/A", "None")]
)
def test_three_columns_have_one_meaning_whatever_the_labels(labels):
    expected = dict(zip(labels, COUNTS.values(), strict=True))
    content = csv_of([["code", "a", "b"], *([label, *pair] for label, pair in expected.items())])
    assert weights(read(content)) == weights(read(content, p0="a", p1="b")) == expected


@pytest.mark.parametrize("word", ["café", "Việt Nam", "한국", "Ångström"])
def test_the_two_spellings_of_an_accent_are_one_answer(word):
    apart = unicodedata.normalize("NFD", word)
    pair = read(f"x,a,b\n{apart},1,2\ntea,3,4\n{word},5,7", p0="a", p1="b")
    assert (weights(pair), pair.warnings) == ({word: (6, 9), "tea": (3, 4)}, ())
    assert read(f"x,a,b\n{apart},1,2\ntea,3,4").labels[0] == apart


@pytest.mark.parametrize(
    "twin", ["Not So", "not so.", "ｎｏｔ ｓｏ", "not  so", "not\xa0so", "not so\u200b"]
)
def test_labels_that_look_alike_get_a_warning_and_can_be_merged(twin):
    content = survey({"not so": (3, 1), "so": (2, 2), twin: (1, 4)})
    pair = read(content, **NAMED)
    assert len(pair.labels) == 3
    assert warned(pair, "“not so”", twin)
    assert weights(overruled(content, pair, "Merge", **NAMED)) == {"not so": (4, 5), "so": (2, 2)}


def written_once(rows, levels):
    blanked = [list(row) for row in rows]
    for above, row, shown in zip(rows, rows[1:], blanked[1:], strict=False):
        for level in range(levels):
            shown[level] = "" if above[: level + 1] == row[: level + 1] else row[level]
    return blanked


@pytest.mark.parametrize("form", [csv_of, lambda rows: workbook(s=rows)])
@pytest.mark.parametrize(
    ("header", "rows", "levels"),
    [
        ("arm answer n", CELLS, 1),
        ("answer arm n", [[x, g, n] for label in COUNTS for g, x, n in CELLS if x == label], 1),
        (
            "site arm answer n",
            [[s, g, x, m] for s in "NS" for g, x, n in CELLS for m in [2 if s == "N" else n - 2]],
            2,
        ),
        (
            "arm answer n",
            [
                *CELLS[:3],
                ["a Total", "", 55],
                *CELLS[3:],
                ["b Total", "", 56],
                ["Grand Total", "", 111],
            ],
            1,
        ),
    ],
)
def test_labels_that_a_pivot_table_writes_once(form, header, rows, levels):
    content = form([header.split(), *written_once(rows, levels)])
    pair = read(content, category="answer", group="arm", count="n")
    assert (weights(pair), pair.warnings) == (COUNTS, ())


def test_pivot_tables_with_numbers_for_labels_or_a_group_over_its_people():
    cells = [[side, label, pair[side]] for side in (0, 1) for label, pair in SCALE.items()]
    content = csv_of([["arm", "answer", "n"], *written_once(cells, 1)])
    assert weights(read(content, category="answer", group="arm", count="n")) == SCALE
    rows = sorted([arm, answer] for answer, arm in people(COUNTS))
    content = csv_of([["arm", "answer"], *written_once(rows, 1)])
    assert weights(pair := read(content, **NAMED)) == COUNTS
    assert warned(pair, "pivot table")
    assert overruled(content, pair, "Leave them", **NAMED).totals == (1, 1)


@pytest.mark.parametrize(
    "rows",
    [
        "yes,a,30\nno,a,20\n,a,4\nyes,b,10\nno,b,40\n,b,3",
        "yes,a,30\nyes,b,10\nno,a,20\nno,b,40\n,a,4\n,b,3",
    ],
)
def test_a_blank_answer_is_not_the_one_above(rows):
    pair = read(f"answer,arm,n\n{rows}", **NAMED, count="n")
    assert (weights(pair), pair.warnings) == ({"yes": (30, 10), "no": (20, 40)}, ())


@pytest.mark.parametrize("name", ["Freq", "n", "count", "Number of respondents", "weight"])
def test_an_evident_count_column_is_used_and_named(name):
    content = csv_of([["arm", "answer", name], *CELLS])
    pair = read(content, **NAMED)
    assert weights(pair) == COUNTS
    assert warned(pair, name)
    once = overruled(content, pair, "Count each row once", **NAMED)
    assert (once.totals, once.warnings) == ((3, 3), ())


def test_other_columns_that_may_be_counts():
    split = [[s, *row[:2], n] for row in CELLS for s, n in (("N", 2), ("S", row[2] - 2))]
    assert weights(read(csv_of([["site", "arm", "answer", "Freq"], *split]), **NAMED)) == COUNTS
    content = csv_of([["arm", "answer", "value"], *CELLS])
    assert weights(overruled(content, read(content, **NAMED), "Weight by", **NAMED)) == COUNTS
    assert warned(read(csv_of([["arm", "answer", "n"], *CELLS, *CELLS]), **NAMED), "“n”")


@pytest.mark.parametrize(("start", "warns"), [(61.5, False), (0.7, True), (1400, True)])
def test_weight_is_never_applied_to_people_unasked(start, warns):
    rows = [[*row, start + n % 7 / 10] for n, row in enumerate(people(COUNTS))]
    content = csv_of([["answer", "arm", "weight"], *rows])
    table = read_table(content.encode())
    for pair in (read(content, **NAMED), tally(table, propose_mapping(table)[0])):
        assert (weights(pair), warned(pair, "“weight”")) == (COUNTS, warns)
        assert any("“weight”" in note for note in pair.notes)
    assert warned(read(content), "“weight” for survey weights") == warns


@pytest.mark.parametrize(
    "style",
    [
        "{} ({:.1f}%)",
        "{} ({:.0f} %)",
        "{}({:.1f})",
        "{} [{:.1f}%]*",
        "{}/55 ({:.1f}%)",
        "{1:.0f}% ({0})",
    ],
)
def test_a_count_beside_its_share(style):
    rows = [
        [x, style.format(a, a / 0.55), style.format(b, b / 0.56)] for x, (a, b) in COUNTS.items()
    ]
    pair = read(csv_of([["answer", "a", "b"], *rows]))
    assert (weights(pair), pair.warnings) == (COUNTS, ())


def test_counts_in_thousands_and_brackets_that_hold_no_share():
    assert read("x;a;b\nu;1.234 (92,5 %);7 (70 %)\nv;100 (7,5 %);3 (30 %)").totals == (1334, 10)
    assert warned(read("x,a,b\nage,54 (12.1),51 (10.3)\nsize,170 (9.5),168 (8.8)"), "54 (12.1)")
    with pytest.raises(InputError):
        read(
            "x,a,b\nage,54.2 (12.1),51.0 (10.3)\nsize,17.5 (9.5),16.8 (8.8)", category=0, p0=1, p1=2
        )


BOOKKEEPING = {
    "Timestamp": lambda n: f"2024/03/{n % 3 + 1} 10:00:00",
    "when": lambda n: f"2024-03-01T10:{n % 4:02}:00Z",
    "StartDate": lambda n: f"2024-03-0{n % 3 + 1}",
    "Progress": lambda n: (100, 100, 50, 75)[n % 4],
    "ResponseId": lambda n: f"R_{n * 7919:x}",
    "participant_id": lambda n: n // 12,
    "key": lambda n: f"{n * 104729 + 10**12:x}",
    "nr": lambda n: n + 1,
}


@pytest.mark.parametrize("names", [*([name] for name in BOOKKEEPING), list(BOOKKEEPING)], ids=str)
def test_bookkeeping_is_never_proposed_as_the_answer(names):
    counts = {"yes": (30, 10), "no": (20, 40)}
    rows = [[*(BOOKKEEPING[k](n) for k in names), *r] for n, r in enumerate(people(counts))]
    table = read_table(csv_of([[*names, "tea", "arm"], *rows]).encode())
    for mapping in (propose_mapping(table)[0], propose_groups(table)):
        assert weights(tally(table, mapping)) == counts
    assert propose_weights(table).category not in range(len(names))
    alone = read_table(csv_of([[*names, "arm"], *([*row[:-2], row[-1]] for row in rows)]).encode())
    assert propose_mapping(alone)[0].category is None


def test_answers_are_matched_to_bins():
    pair = Hypotheses(["$1,000", "2,500.5", "7000", "9000", "refused"], [1] * 5, [1] * 5)
    labels = put_in_bins(pair, 2).labels
    assert labels == ("1000 to 2500.5", "7000 to 9000", "refused")
    texts = ["1000", "2500.5", "6999", "7e3", "5", "99999", " Refused", "x"]
    assert match_answers(texts, labels) == [0, 0, 0, 1, 0, 1, 2, -1]
    assert match_answers(["30", "70"], ["18 to 24", "25 to 64", "65+"]) == [1, 2]
    assert match_answers(["30", "70"], ["18 to 24", "25 to 64", "65 or so"]) == [1, -1]
    table = read_answer_table(b"answer\n1200\n-9\n8000\n", labels)
    symbols, notes = read_answers(table, table.columns[0], labels)
    assert symbols.tolist() == [0, 0, 1]
    assert "1 answer that no bin holds, such as “-9”" in notes[-1]


def test_bins_and_smoothing_check_what_they_are_given():
    pair = Hypotheses(["1", "2"], [0.5, 0.5], [0.2, 0.8])
    assert warned(smooth(pair, 1), "large for these weights")
    for call in (
        lambda: smooth([1, 2], 1),
        lambda: smooth(pair, -1),
        lambda: put_in_bins(pair, 1.5),
    ):
        with pytest.raises(InputError):
            call()

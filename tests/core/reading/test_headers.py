"""Headers that are short, of several rows, of numbers, or not there at all."""

import pytest

from spr_core import InputError
from tests.core.reading.files import csv_of, overruled, people, read, warned, weights, workbook

COUNTS = {"yes": (30, 10), "no": (20, 40), "maybe": (5, 6)}
ROWS = [[label, *pair] for label, pair in COUNTS.items()]
AB = {"category": 0, "p0": "a", "p1": "b"}


def as_r_writes(header, rows, separator, quoted, end=""):
    def cell(value):
        return f'"{value}"' if quoted and isinstance(value, str) else str(value)

    lines = [separator.join(map(cell, row)) for row in (header, *rows)]
    return "\n".join([lines[0] + end, *lines[1:]]) + "\n"


@pytest.mark.parametrize("separator", " \t;,")
@pytest.mark.parametrize("quoted", [True, False])
@pytest.mark.parametrize("trailing", [True, False])
def test_a_header_that_is_one_cell_short(separator, quoted, trailing):
    style = separator, quoted, separator * trailing
    named = as_r_writes(["a", "b"], ROWS, *style)
    assert weights(read(named, **AB)) == weights(read(named)) == COUNTS
    wider = as_r_writes(["c", "a", "b"], [[x, 7, a, b] for x, a, b in ROWS], *style)
    assert weights(read(wider, **AB)) == COUNTS
    numbered = as_r_writes(
        ["answer", "a", "b"], [[str(n), *r] for n, r in enumerate(ROWS, 1)], *style
    )
    assert weights(read(numbered, **AB | {"category": "answer"})) == COUNTS
    rows = [[str(n), *row] for n, row in enumerate(people(COUNTS), 1)]
    pair = read(as_r_writes(["answer", "arm"], rows, *style), category="answer", group="arm")
    assert weights(pair) == COUNTS
    assert not (quoted and (pair.warnings or read(named, **AB).warnings))


@pytest.mark.parametrize(
    "content",
    [
        "answer,a,b,\nyes,30,10,1\nno,20,40,2\nmaybe,5,6,3",
        "drink,a,b,\nyes,30,10,40\nno,20,40,60\nmaybe,5,6,11",
        "drink,a,b,\nyes,30,10,checked\nno,20,40,\nmaybe,5,6,",
        "drink,a,b\nyes,30,10,\nno,20,40,\nmaybe,5,6,",
    ],
)
def test_a_last_column_with_no_name_moves_nothing(content):
    pair = read(content, **AB)
    assert (weights(pair), pair.warnings) == (COUNTS, ())


def test_a_doubtful_short_header_can_be_overruled_either_way():
    content = "c,a,b,\nyes,30,10,1\nno,20,40,2\nmaybe,5,6,3"
    pair = read(content, **AB)
    assert warned(pair, "one cell short")
    assert weights(overruled(content, pair, "Leave the names", **AB)) == COUNTS
    book = workbook(s=[["c", "a", "b"], *([x, 7, a, b] for x, a, b in ROWS)])
    assert weights(overruled(book, read(book, **AB), "Move the names", **AB)) == COUNTS


def test_a_stray_comma_in_every_row_is_not_a_short_header():
    with pytest.raises(InputError, match="Row 2 has 4 cells"):
        read("answer,a,b\nyes,1,200,30\nno,2,300,45")
    assert warned(read("drink,a,b\nyes,1,200,30\nno,2,300,45", **AB), "one cell short")


@pytest.mark.parametrize("form", [csv_of, lambda rows: workbook(s=rows)])
@pytest.mark.parametrize(
    "headers",
    [
        [["Answer", "Men", "Men", "Women", "Women"], [None, 2023, 2024, 2023, 2024]],
        [[None, "Men", None, "Women", None], ["Answer", 2023, 2024, 2023, 2024]],
        [["Sex", "Men", None, "Women", None], ["Drinks tea", 2023, 2024, 2023, 2024]],
        [["Title"], ["Answer", "Men", None, "Women", None], ["Year", "2023", "2024*", 2023, 2024]],
        [
            ["Answer", "Men", None, "Women", None],
            [None, "2022/23", "2023/24", "2022/23", "2023/24"],
        ],
        [["Answer", "Men", "Men", "Women", "Women"], [None, 1, 2, 1, 2]],
        [[None, 2023, None, 2024, None], ["Answer", "Men", "Women", "Men", "Women"]],
        [["x", "Men", None, "Women", None], [None, 2023, 2024, 2023, 2024], [None, *"nnnn"]],
    ],
)
def test_a_header_row_of_numbers(form, headers):
    content = form([*headers, *([x, n, a, n + 3, b] for n, (x, a, b) in enumerate(ROWS, 1))])
    pair = read(content, category=0, p0=2, p1=4)
    assert (weights(pair), pair.warnings) == (COUNTS, ())


def test_a_column_is_named_by_the_headers_above_it():
    head = "answer,Men,,Women,\n,2023,2024,2023,2024\n"
    content = head + csv_of([x, 1, a, 2, b] for x, a, b in ROWS)
    assert weights(read(content, category=0, p0=("Men", 2024), p1="Women 2024")) == COUNTS
    with pytest.raises(InputError, match="2 columns are called 2024"):
        read(content, category=0, p0=2024, p1=4)


@pytest.mark.parametrize("head", ["answer,a,b\n,2024,2024", "Sex,a,b\nYear,2019,2024"])
def test_one_year_under_each_name(head):
    assert weights(read(f"{head}\n{csv_of(ROWS)}", **AB)) == COUNTS


@pytest.mark.parametrize("head", ["answer,a,b", ",a,b"])
def test_counts_that_look_like_years_are_counts(head):
    pair = read(f"{head}\nyes,2010,1995\nno,300,400\nmaybe,7,9", **AB)
    assert (pair.totals, pair.warnings) == ((2317, 2404), ())


@pytest.mark.parametrize("cells", ["<5,<5", "<5,<10", "*,*", "x,x", "[c],[c]", "< 10,12", "≤4,≤4"])
@pytest.mark.parametrize("place", [0, 1, 3])
@pytest.mark.parametrize("head", ["answer,a,b\n", "Title\n\n,a,b\n"])
def test_withheld_counts_are_never_dropped(cells, place, head):
    lines = csv_of(ROWS).splitlines()
    lines.insert(place, f"rare,{cells}")
    content, mark = head + "\n".join(lines), cells.split(",")[0]
    with pytest.raises(InputError, match="is not a number") as caught:
        read(content, **AB)
    assert f"“{mark}”" in str(caught.value)
    assert weights(read(content, **AB | caught.value.remedies[0].arguments)) == COUNTS


def test_withheld_counts_with_no_header_or_listed_as_missing():
    with pytest.raises(InputError, match=r"Row 1.*“<5”"):
        read("rare,<5,<5\n" + csv_of(ROWS), category=0, p0=1, p1=2)
    pair = read("answer,a,b\nrare,<5,12\n" + csv_of(ROWS), missing=["<5"])
    assert weights(pair)["rare"] == (0, 12)
    assert warned(pair, "as 0")
    assert read("age,<30,>30\n" + csv_of(ROWS)).names == ("<30", ">30")


def test_a_first_row_of_other_words_gets_a_warning():
    assert warned(read("answer,a,b\nrare,few,some\n" + csv_of(ROWS)), "rare, few, some")
    assert not read("answer,a,b\nUnit,persons,persons\n" + csv_of(ROWS)).warnings


@pytest.mark.parametrize("size", [1, 9])
@pytest.mark.parametrize(
    ("headers", "names"),
    [
        ([["id", "Would you take?", "", "Arm"], ["", "Bus", "Tram", "Response"]], ("Tram", "Arm")),
        ([["id", "Q1_1", "Q1_2", "Q2"], ["Respondent", "Bus", "Tram", "Arm"]], ("Tram", "Q2")),
        ([["id", "Would you take?", "", ""], ["", "Bus", "Tram", "Arm"]], ("Tram", "Arm")),
        (
            [
                ["ResponseId", "Q1_1", "Q1_2", "Q2"],
                ["Response ID", "Take - Bus", "Take - Tram", "Arm"],
                [f'{{"ImportId":"QID{n}"}}' for n in range(4)],
            ],
            ("Q1_2", "Q2"),
        ),
    ],
)
def test_a_survey_tools_further_headers_name_columns(headers, names, size):
    counts = {"yes": (2 * size, size), "no": (size, 3 * size)}
    rows = [[f"R_{n}x", "no", *row] for n, row in enumerate(people(counts))]
    pair = read(csv_of([*headers, *rows]), category=names[0], group=names[1])
    assert (weights(pair), pair.warnings) == (counts, ())


def test_the_number_of_header_rows_can_be_given():
    content = "answer,a,b\nbase,55,57\n" + csv_of(ROWS)
    assert weights(read(content, header_rows=2)) == COUNTS
    assert "(blank)" in read("answer,a,b\n,2024,2024\n" + csv_of(ROWS), header_rows=1).labels
    with pytest.raises(InputError, match="header_rows"):
        read(content, header_rows=-1)

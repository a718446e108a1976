import io
import zipfile

import openpyxl
import pytest

from spr_core import InputError
from spr_core.model.hypotheses import make_hypotheses
from spr_core.reading.adjust import put_in_bins, smooth
from spr_core.reading.counting.mapping import propose_mapping
from spr_core.reading.lists import read_lists
from tests.core.reading.files import read, read_table, tally, weights, workbook

CLEAN = "answer,old,new\ncafé,1200,30\nthé,45,6700\neau,8,9\n"
EXPECTED = {"café": (1200, 30), "thé": (45, 6700), "eau": (8, 9)}
NAMED = {"category": "answer", "p0": "old", "p1": "new"}


def noted(pair, text):
    return any(text in note for note in pair.notes)


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"]
)
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("separator", ",;\t")
def test_any_encoding_line_end_and_separator(encoding, ending, separator):
    content = CLEAN.replace(",", separator).replace("\n", ending).encode(encoding)
    assert weights(read(content)) == EXPECTED


def test_a_code_page_is_a_guess_that_can_be_overruled():
    content = "odpověď,a,b\nřeka,1,2\nlouka,3,1".encode("cp1250")
    assert "cp1252" in read(content).warnings[0]
    assert read(content, encoding="cp1250").labels == ("řeka", "louka")


def test_a_stray_byte_does_not_spoil_the_rest_and_cyrillic_is_recognised():
    pair = read((CLEAN + "crème,1,1\n").encode() + b"th\xe9,1,1")
    assert weights(pair)["thé"] == (46, 6701)
    assert "not UTF-8" in pair.warnings[0]
    assert read("a,p,q\nПура,1,2\nвода,2,1".encode("cp1251")).labels == ("Пура", "вода")


@pytest.mark.parametrize("arguments", [{}, NAMED])
@pytest.mark.parametrize(
    "content",
    [
        "Drinks\n\n" + CLEAN,
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("1200", "１２００"),
        CLEAN.replace("new", "new,Remarks").replace("30", "30,checked"),
        "Drinks, by year\n" + CLEAN,
        "Drinks,,\nExported,2024\n,,\n" + CLEAN,
        "Table 1, drinks, by year\n" + CLEAN,
        "Table 1, drinks, by year, all, of it\n\n" + CLEAN,
        CLEAN + "Source: survey, 2020\n",
        CLEAN + "\nCounts are rounded, so sums, alas, differ\n* provisional\n",
        ",year,year\n" + CLEAN,
        CLEAN.replace("new\n", "new\n,count,count\n"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", ",,\n").replace("old", "old ").replace("answer", " ANSWER"),
        "".join(f",{line.replace(',', ',,')}\n" for line in CLEAN.splitlines()),
        CLEAN.replace("thé", "answer,old,new\nthé"),
        CLEAN.replace(",", ", ").replace("1200", '"1,200.0"'),
        CLEAN.replace("1200", '"1,200"').replace("6700", '"6,700"'),
        CLEAN.replace(",", ";").replace("1200", "1.200").replace("6700", "6.700"),
        CLEAN.replace(",", ";").replace("1200", "1\u202f200,00").replace("6700", "6'700"),
        CLEAN.replace("1200", "1200*").replace("45", "45 [a]").replace("30", "30¹"),
        CLEAN.replace("1200", "1000") + "café,200,0\n",
        CLEAN + "rien,,\nniente,NA,NA\n",
        *(CLEAN + f"{name},1253,6739\n" for name in ("Total", "All drinks", "Kokku", "合计", "")),
        CLEAN.replace("new\n", "new\nTOTAL,1253,6739\n"),
        CLEAN.replace("eau", "Subtotal,1245,6730\neau") + "Grand total,1253,6739\n",
    ],
)
def test_mess_changes_nothing(content, arguments):
    assert weights(read(content, **arguments)) == EXPECTED


def test_what_is_skipped_or_merged_is_noted():
    pair = read("Title\n" + CLEAN + "rien,,\neau,1,\nTotal,1254,6739\nSource: me")
    for text in ("“Title”", "1 row with no weights (row 6)", "repeated label: “eau”", "“Total”"):
        assert noted(pair, text), text
    assert noted(pair, "P₀ is “old”, and P₁ is “new”")
    assert "blank weight as 0 in row 7" in pair.warnings[0]
    people = read("x,g\na,F\n,F\nb,\nb,M\na,?\na,?\n", category="x", group="g", p0="F", p1="M")
    for text in ("1 row with no answer", "1 row with no group", "2 rows from other groups"):
        assert noted(people, text), text


def test_a_survey_exports_second_header_is_not_an_answer():
    content = "id,drink,sex\n,Response,Response\n" + "1,yes,F\n2,no,M\n" * 3
    assert weights(read(content, category="drink", group="sex")) == {"yes": (3, 0), "no": (0, 3)}


def test_a_number_with_two_readings_is_a_guess_that_can_be_overruled():
    content = "a;p;q\nx;1,234;5\ny;6;7"
    assert "“1,234” has two readings" in read(content).warnings[0]
    assert read(content, decimal=",").totals[0] == 7.234
    assert read(content, decimal=".").totals[0] == 1240
    assert not read(content, decimal=".").warnings
    assert read(content + "\nz;0,5;1").totals[0] == 7.734
    assert not read(workbook(a=[["x", 1.234, 5], ["y", 6, 7]])).warnings


@pytest.mark.parametrize(
    "column", ["25%;75%", "0,25;0,75", "25 %;75", "1/4;3/4", "25%;0.75", "2.5e-1;.75"]
)
def test_shares_in_any_notation(column):
    first, second = column.split(";")
    assert read(f"a;p;q\nx;{first};1\ny;{second};1").weights0.tolist() == [0.25, 0.75]


@pytest.mark.parametrize(
    ("column", "warns"),
    [
        ((0.2, 0.3, 0.4), True),
        ((20.5, 30, 39.5), True),
        ((0.333, 0.333, 0.3), True),
        ((0.33, 0.33, 0.33), False),
        ((33.3, 33.3, 33.3), False),
        ((20, 30, 40), False),
    ],
)
def test_shares_that_miss_their_sum_by_more_than_rounding(column, warns):
    pair = read("a,p,q\n" + "".join(f"s{n},{value},1\n" for n, value in enumerate(column)))
    assert bool(pair.warnings) == warns
    assert pair.p0.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    "rows",
    [
        "low,0.25,0.1\nmid,0.25,0.4\nhigh,0.5,0.5",
        "a,10,15\nb,20,5\nc,30,20",
        "Partial,5,9\nTotal,2,1\nNone,7,4",
        "Alien,5,9\nUp,2,1\nTotal Recall,9,14",
        "Some,5,9\nNone,2,1\nAll,9,14",
    ],
)
def test_an_answer_is_not_taken_for_a_total(rows):
    assert len(read("x,p,q\n" + rows).labels) == 3


def test_merged_cells():
    book = openpyxl.Workbook()
    pivot, wide = book.active, book.create_sheet("wide")
    for row in (
        ["Title"],
        ["sex", "x", "n"],
        ["F", "a", 1],
        [None, "b", 2],
        ["M", "a", 3],
        [None, "b", 5],
    ):
        pivot.append(row)
    for row in (
        [None, "Men", None, "Women"],
        ["x", "n", "%", "n", "%"],
        ["a", 1, 33, 3, 37],
        ["b", 2, 67, 5, 63],
    ):
        wide.append(row)
    for sheet, cells in (
        (pivot, "A1:C1"),
        (pivot, "A3:A4"),
        (pivot, "A5:A6"),
        (wide, "B1:C1"),
        (wide, "D1:E1"),
    ):
        sheet.merge_cells(cells)
    book.save(saved := io.BytesIO())
    assert weights(read(saved.getvalue(), category="x", group="sex", count="n")) == {
        "a": (1, 3),
        "b": (2, 5),
    }
    table = read_table(saved.getvalue(), "wide")
    pair = tally(table, propose_mapping(table)[0])
    assert (pair.totals, pair.names) == ((3, 8), ("n (Men, column 1)", "n (Women, column 3)"))


def test_a_formula_that_gave_empty_text_is_an_empty_cell():
    source = zipfile.ZipFile(
        io.BytesIO(workbook(a=[["x", "g"], ["a", "F"], ['=""', "F"], ["b", "M"]]))
    )
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as archive:
        for name in source.namelist():  # as Excel saves it
            archive.writestr(name, source.read(name).replace(b'"A3">', b'"A3" t="str">'))
    assert read(saved.getvalue(), category="x", group="g").labels == ("a", "b")


def test_groups_as_rows_and_a_surveys_base_row():
    assert weights(read("g,a,b\nMen,1,2\nWomen,3,5", transposed=True)) == {"a": (1, 3), "b": (2, 5)}
    pair = read(",Men,Women\nYes,45,30\nNo,55,70\nUnweighted base,500,520")
    assert (pair.totals, len(pair.warnings)) == ((100, 100), 1)


def test_a_total_can_be_kept():
    assert len(read(CLEAN + "Total,1253,6739", keep_totals=True).labels) == 4


def test_totals_in_a_table_of_cells():
    cells = "a,g,n\nx,F,1\nx,M,2\ny,F,3\ny,M,5\nTotal,F,4\nTotal,M,7\nx,Total,3\n"
    assert weights(read(cells, category=0, group=1, count=2)) == {"x": (1, 2), "y": (3, 5)}
    margin = "a,g,year,n\nx,F,old,1\nx,F,new,2\nx,F,Total,3\nx,M,old,4\nx,M,Total,4\n"
    assert weights(read(margin, category=0, group=1, count=3)) == {"x": (3, 4)}


def test_a_total_that_was_never_worked_out():
    rows = [
        ["a", "p", "q"],
        ["x", 1, 2],
        ["y", 3, 5],
        ["z", 1, 1],
        ["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"],
    ]
    assert read(workbook(a=rows)).totals == (5, 8)


@pytest.mark.parametrize(
    "text", ["1,2.5,4", "1, 2.5, 4", "[1 2.5 4]", "1;2,5;4", "1\r\n2,5\r\n4\r\n", "1\t2.5\t4"]
)
def test_typed_lists(text):
    assert read_lists(text, "1 1 1").weights0.tolist() == [1, 2.5, 4]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1,,2", "Entry 2"), ("1 -2", "negative"), ("", "empty"), ("1 2 3", "3 and 2")],
)
def test_bad_lists(text, cause):
    with pytest.raises(InputError, match=cause):
        read_lists(text, "1 1")


def test_bins_and_smoothing():
    pair = make_hypotheses([1, 2, 3, 4, 5], [9, 1, 0, 0, 2], ["10", "0", "4", "refused", "6"])
    assert weights(put_in_bins(pair, 2)) == {
        "0 to 4": (5, 1),
        "6 to 10": (6, 11),
        "refused": (4, 0),
    }
    assert put_in_bins(pair, 2, equal_mass=True).labels == ("0 to 6", "10", "refused")
    assert smooth(pair, 0.5).weights1.tolist() == [9.5, 1.5, 0.5, 0.5, 2.5]
    with pytest.raises(InputError, match="“a”"):
        put_in_bins(make_hypotheses([1], [1], ["a"]), 2)

"""Statistics packages' files, workbooks, DataFrames, JSON and code pages."""

import io
import json
import os
import subprocess
import sys
import uuid
import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pyreadstat
import pytest
import xlsxwriter
import xlwt

from spr_core import InputError, TimeLimitError, put_in_bins, read_hypotheses
from spr_core.reading.answers import likeliest_column, read_answer_table, read_answers
from spr_core.reading.entry_points import read_grid
from spr_core.reading.formats import isolation, native_reader
from spr_core.support.limits import Limits
from spr_core.support.progress import LISTENER
from tests.core.reading.files import csv_of, overruled, people, read, read_table, warned, weights
from tests.oracle import ROOT

COUNTS = {"yes": (30, 10), "no": (20, 40), "maybe": (5, 6)}
ROWS = [["answer", "a", "b"], *([label, *pair] for label, pair in COUNTS.items())]
WIDE = pd.DataFrame(ROWS[1:], columns=ROWS[0])
PEOPLE = pd.DataFrame(people(COUNTS), columns=["answer", "arm"])
QUESTION = "Do you drink tea?"


def saved(write, **options):
    write(file := io.BytesIO(), **options)
    return file.getvalue()


def labelled(folder, kind):
    """Return a survey in which 9 or .a is a refusal, and one answer is left empty."""
    refused = "a" if kind == "dta" else 9
    rows = [*people({3: (5, 6), 2: (20, 40), 1: (30, 10), refused: (2, 1)}, (1, 2)), [np.nan, 1]]
    frame = pd.DataFrame([*rows, [1, refused]], columns=["q1", "sex"], dtype=object)
    options = {
        "column_labels": [QUESTION, "Sex"],
        "variable_value_labels": {
            "q1": {1: "yes", 2: "no", 3: "maybe", refused: "Refused"},
            "sex": {1: "Männer", 2: "Frauen", refused: "Unknown"},
        },
    }
    path = folder / f"survey.{kind}"
    if kind == "dta":
        pyreadstat.write_dta(
            frame, path, missing_user_values={"q1": ["a"], "sex": ["a"]}, **options
        )
    else:
        ranges = {"q1": [{"lo": 8, "hi": 99}], "sex": [9]}
        pyreadstat.write_sav(
            frame.astype(float), path, missing_ranges=ranges, compress=kind == "zsav", **options
        )
    return path.read_bytes()


def xls(rows):
    book = xlwt.Workbook()
    book.add_sheet("cover").write(0, 0, "Read me")
    sheet = book.add_sheet("data")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value is not None:
                sheet.write(r + 1, c + 1, value)
    return saved(book.save)


def xlsx(rows, results=None):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(rows):
            sheet.write_row(r, 0, row)
        for cell, (formula, value) in (results or {}).items():
            sheet.write_formula(cell, formula, None, value)
    return file.getvalue()


@pytest.mark.parametrize("kind", ["sav", "zsav", "dta"])
def test_value_labels_questions_and_declared_missing_values(tmp_path, kind):
    content = labelled(tmp_path, kind)
    pair = read(content, category=QUESTION, group="sex")
    assert list(weights(pair).items()) == list(COUNTS.items())
    assert (pair.names, pair.warnings) == (("Männer", "Frauen"), ())
    assert any("3 rows with “Refused”" in note for note in pair.notes)
    by_code = {"category": "q1", "group": "sex", "p0": 2, "p1": "Männer", "missing": [3]}
    kept = overruled(content, pair, "Count them", **by_code)
    assert weights(kept) == {"yes": (10, 30), "no": (40, 20), "Refused": (1, 2)}


def test_a_shared_label_an_old_stata_file_and_a_column_of_answers(tmp_path):
    frame = pd.DataFrame({"x": [1, 2, 3, 4, 4], "g": list("aabba")})
    labels = {"x": {1: "low", 2: "mid", 3: "mid"}}
    content = saved(frame.to_stata, version=114, write_index=False, value_labels=labels)
    assert read(content, category="x", group="g").labels == ("low", "mid (2)", "mid (3)", "4")
    table = read_answer_table(labelled(tmp_path, "sav"), list(COUNTS))
    symbols, _ = read_answers(table, likeliest_column(table, list(COUNTS)), list(COUNTS))
    assert np.bincount(symbols).tolist() == [41, 60, 11]


def test_parquet():
    frame = PEOPLE.assign(
        answer=pd.Categorical(PEOPLE.answer, ["maybe", "never", "no", "yes"]),
        when=pd.Timestamp("2024-03-01 10:00"),
        tags=[[1, 2]] * len(PEOPLE),
        nothing=None,
    ).iloc[::-1]
    pair = read(saved(frame.to_parquet), category="answer", group="arm", p0="a")
    assert (weights(pair), pair.labels, pair.warnings) == (COUNTS, ("maybe", "no", "yes"), ())
    assert weights(read(saved(WIDE.set_index("answer").astype("float32").to_parquet))) == COUNTS


@pytest.mark.skipif(not hasattr(pa, "json_"), reason="these types came with PyArrow 19")
def test_parquet_with_uuids_json_periods_and_distant_dates():
    ids = [uuid.UUID(int=n) for n in (7, 8, 9)]
    table = pa.Table.from_pandas(WIDE.assign(month=pd.period_range("2020-01", periods=3, freq="M")))
    for name, column in {
        "key": pa.array([x.bytes for x in ids], pa.uuid()),
        "extra": pa.array(['{"a": 1}', None, "[]"], pa.json_()),
        "day": pa.array([0, 3_000_000, -800_000], pa.date32()),
        "moment": pa.array([0, 10**15, None], pa.timestamp("ms", "UTC")),
    }.items():
        table = table.append_column(name, column)
    columns = read_table(saved(lambda file: pyarrow.parquet.write_table(table, file))).columns
    found = {column.title: column.sample for column in columns}
    assert found["month"] == ["2020-01", "2020-02", "2020-03"]
    assert (found["key"], found["extra"]) == (list(map(str, ids)), ['{"a": 1}', "", "[]"])
    assert (found["day"][:2], found["a"]) == (["1970-01-01", "10183-09-21"], ["30", "20", "5"])


def test_labelled_numbers_can_be_put_into_bins(tmp_path):
    ages = [*range(18, 90), 99]
    frame = pd.DataFrame({"age": ages * 2, "arm": ["a"] * len(ages) + ["b"] * len(ages)})
    labels = {age: f"{age} years" for age in ages} | {89: "89 or older", 99: "Don't know"}
    pyreadstat.write_sav(frame, tmp_path / "s.sav", variable_value_labels={"age": labels})
    assert warned(read_hypotheses(tmp_path / "s.sav", "age", "arm"), "need bins")
    pair = read_hypotheses(tmp_path / "s.sav", "age", "arm", value_labels=False)
    assert warned(pair, "“99”", "no answer")
    expected = {"18 to 53": (36, 36), "54 to 89": (36, 36), "Don't know": (1, 1)}
    assert weights(put_in_bins(pair, 2)) == expected


def test_xls_and_ods():
    cells = [
        [g if x == "yes" else None, x, p[s]] for s, g in enumerate("ab") for x, p in COUNTS.items()
    ]
    content = xls([["arm", "answer", "n"], *cells])
    assert weights(read(content)) == weights(read(content, sheet="DATA")) == COUNTS
    pair = read(saved(WIDE.assign(answer=[1, 2.5, "NA"]).to_excel, engine="odf", index=False))
    assert weights(pair) == dict(zip(["1", "2.5", "NA"], COUNTS.values(), strict=True))
    assert warned(
        read(xls([*ROWS, ["never", xlwt.Formula("1+1"), xlwt.Formula("2+2")]])), "formula"
    )


@pytest.fixture
def natives(tmp_path):
    return {
        "SPSS": labelled(tmp_path, "sav"),
        "Stata": labelled(tmp_path, "dta"),
        "Parquet": saved(PEOPLE.to_parquet),
        ".xls": xls(ROWS),
        ".ods": saved(WIDE.to_excel, engine="odf"),
    }


def test_a_file_that_is_cut_short_is_called_damaged(natives):
    for content in natives.values():
        with pytest.raises(InputError, match="damaged"):
            read(content[: len(content) // 3])


def test_the_limit_on_size_holds_once_unpacked(monkeypatch):
    monkeypatch.setattr(isolation, "LIMITS", Limits(workbook_mb=1))
    many = pa.table({"x": np.zeros(200_000, "int8"), "g": np.zeros(200_000, "int8")})
    long = pa.table({"x": [f"{n}" + "x" * 100_000 for n in range(20)], "g": ["a", "b"] * 10})
    for table in (many, long):
        pyarrow.parquet.write_table(table, file := io.BytesIO(), compression="zstd")
        assert len(file.getvalue()) < 20_000
        with pytest.raises(InputError, match="limit of 1 MB"):
            read_hypotheses(file)


def test_a_small_ods_file_that_repeats_a_cell_a_billion_times():
    source = zipfile.ZipFile(io.BytesIO(saved(WIDE.to_excel, engine="odf", index=False)))
    with zipfile.ZipFile(bomb := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            part = source.read(name)
            part = part.replace(
                b"<table:table-row", b'<table:table-row table:number-rows-repeated="250000"'
            )
            part = part.replace(
                b"<table:table-cell ", b'<table:table-cell table:number-columns-repeated="400" '
            )
            archive.writestr(name, part)
    with pytest.raises(InputError, match=r"limit|damaged"):
        read_hypotheses(bomb)


@pytest.fixture
def reader_that(tmp_path, monkeypatch):
    """Put a program in the native reader's place."""

    def replace_by(code):
        path, record = tmp_path / "reader.py", tmp_path / "process"
        path.write_text(
            f"import os, time\nopen({str(record)!r}, 'w').write(str(os.getpid()))\n{code}"
        )
        monkeypatch.setattr(native_reader, "__file__", str(path))
        return record

    return replace_by


def test_a_reader_that_crashes_or_hangs_takes_nothing_with_it(reader_that, monkeypatch):
    reader_that("import resource; resource.setrlimit(resource.RLIMIT_CORE, (0, 0)); os.abort()")
    with pytest.raises(InputError, match="SPSS file is damaged"):
        read(b"$FL2@(#) and so on")
    reader_that("time.sleep(600)")
    monkeypatch.setattr(isolation, "MAX_SECONDS", 0.3)
    with pytest.raises(TimeLimitError, match="stopped"):
        read(b"$FL2@(#)" + bytes(10**6))


def test_the_reader_ends_when_its_visitor_leaves(reader_that):
    record = reader_that("time.sleep(600)")

    def leave(_):
        if record.exists() and record.read_text():
            raise KeyboardInterrupt

    token = LISTENER.set(leave)
    with pytest.raises(KeyboardInterrupt):
        read(b"$FL2@(#)")
    LISTENER.reset(token)
    with pytest.raises(ProcessLookupError):
        os.kill(int(record.read_text()), 0)


def test_a_script_with_no_main_guard_runs_once_and_imports_no_native_reader(tmp_path):
    (tmp_path / "survey.xls").write_bytes(xls(ROWS))
    (tmp_path / "script.py").write_text(
        f"import sys; sys.path.insert(0, {str(ROOT)!r})\nimport spr_core\n"
        "print({'pandas', 'openpyxl', 'pyreadstat', 'python_calamine'} & set(sys.modules))\n"
        "print(spr_core.read_hypotheses('survey.xls').totals, 'python_calamine' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "script.py"], cwd=tmp_path, text=True)
    assert output == "set()\n(55.0, 56.0) False\n"


@pytest.mark.parametrize(
    ("content", "name"),
    [(b"<html><table><tr><td>1", "web page"), (bytes(12) + b"\xc2\xea\x81\x60", "SAS")],
)
def test_other_formats_are_refused_by_name(content, name):
    with pytest.raises(InputError, match=name):
        read(content)


def test_formulas_that_were_never_calculated():
    with pytest.raises(InputError, match="Row 5, column “a”: the formula “=B2/2”"):
        read(xlsx([*ROWS, ["never", "=B2/2", 3]]))
    with pytest.raises(InputError, match="formula"):
        read(xlsx([*ROWS, ['=UPPER("x")', 1, 3]]))
    unused = [[*row, "=1+1" if n else "sum"] for n, row in enumerate(ROWS)]
    for content in (
        xlsx([*ROWS, ["Total", "=SUM(B2:B4)", "=SUM(C2:C4)"]]),
        xlsx(unused),
        xlsx(ROWS, {"B2": ("=12+18", 30)}),
    ):
        pair = read(content, category=0, p0="a", p1="b")
        assert (weights(pair), pair.warnings) == (COUNTS, ())
    assert warned(read(xlsx(ROWS, {"B2": ("=12+18", 30), "C3": ("=20*2", 0)})), "formula in “C3”")


def test_a_zero_that_a_spreadsheet_calculated_is_a_count():
    source = zipfile.ZipFile(io.BytesIO(xlsx(ROWS, {"B4": ("=1-1", 0)})))
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name in source.namelist():
            archive.writestr(name, source.read(name).replace(b' fullCalcOnLoad="1"', b""))
    pair = read_hypotheses(file)
    assert (weights(pair)["maybe"], pair.warnings) == ((0, 6), ())


def test_a_workbook_is_read_as_a_spreadsheet_shows_it():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet, padded = book.add_worksheet(), book.add_format({"num_format": "000"})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        cells = [
            (7, padded),
            ("12", padded),
            (45_000, day),
            (True, None),
            ("  x", None),
            (2.5, padded),
        ]
        for row, (value, style) in enumerate(cells, 3):
            sheet.write_row(row, 27, [value], style)
        sheet.write_formula(9, 27, "=1/0", None, "#DIV/0!")
    (*_, column) = read_grid(file.getvalue(), None, None, [])[0].columns
    assert column.to_pylist()[3:] == ["007", "12", "2023-03-15", "True", "  x", "2.5", "#DIV/0!"]


def test_escaped_characters_in_a_workbook():
    labels = ["two\r\nlines", "yes\r", "typed _x000D_", "a_xyz_"]
    content = xlsx([ROWS[0], *([label, 1, n] for n, label in enumerate(labels, 5))])
    assert list(read(content).labels) == [label.strip() for label in labels]


def crosstab(**options):
    return pd.crosstab(PEOPLE.answer, PEOPLE.arm, **options)


@pytest.mark.parametrize(
    ("frame", "arguments"),
    [
        (WIDE, {}),
        (WIDE.set_index("answer"), {"category": "answer", "p0": "a", "p1": "b"}),
        (WIDE.set_index("answer").rename_axis(None), {"p0": "a", "p1": "b"}),
        (WIDE.iloc[::-1], {"category": 0, "p0": 1, "p1": 2}),
        (WIDE.convert_dtypes(dtype_backend="pyarrow"), {}),
        (crosstab(), {}),
        (crosstab(margins=True), {}),
        (crosstab().T, {"transposed": True}),
        (crosstab().set_axis([0, 1], axis=1), {"p0": 0, "p1": 1}),
        (
            pd.concat({"n": crosstab(), "x": crosstab() + 1}, axis=1),
            {"p0": ("n", "a"), "p1": ("n", "b")},
        ),
        (PEOPLE, {}),
        (PEOPLE.astype("category"), {}),
        (PEOPLE.reindex(range(115)).astype("string"), {"category": "answer", "group": "arm"}),
        (PEOPLE.set_axis([5, 0], axis=1), {"category": 5, "group": 0}),
        (
            PEOPLE.assign(arm=PEOPLE.arm == "b"),
            {"category": 0, "group": 1, "p0": False, "p1": True},
        ),
        (PEOPLE.groupby(["answer", "arm"]).size(), {}),
        (
            PEOPLE.value_counts().to_frame(),
            {"category": "answer", "group": "arm", "count": "count", "p0": "a"},
        ),
    ],
)
def test_data_frames(frame, arguments):
    before = frame.copy()
    pair = read_hypotheses(frame, **arguments)
    assert (weights(pair), pair.warnings) == (COUNTS, ())
    assert frame.equals(before)


def test_numbers_categories_and_nan_in_a_data_frame():
    frame = pd.DataFrame({"x": [3, 1, np.nan, 3, 1.5, 1], "g": [0.0, 1, 1, np.nan, 0, 0]})
    assert weights(read_hypotheses(frame, "x", "g")) == {"1": (1, 1), "1.5": (1, 0), "3": (1, 0)}
    assert read_hypotheses(pd.crosstab(frame.x, frame.g)).labels == ("1", "1.5", "3")
    assert read_hypotheses(pd.DataFrame({"a": [1.234, 2], "b": [5, 1]}, [10, 20])).labels == (
        "10",
        "20",
    )
    ordered = PEOPLE.assign(arm=pd.Categorical(PEOPLE.arm, ["b", "c", "a"]))
    assert read_hypotheses(ordered, "answer", "arm").names == ("b", "a")
    assert warned(read_hypotheses(WIDE.assign(a=[30, np.nan, 5])), "blank weight")
    with pytest.raises(InputError, match="empty"):
        read_hypotheses(WIDE[:0])


@pytest.mark.parametrize("orient", ["columns", "index", "split", "records", "table"])
@pytest.mark.parametrize("shape", [(2, 5), (2, 2), (3, 3), (3, 2)])
def test_to_json_in_any_shape(orient, shape):
    frame = WIDE.assign(c=1, d=2, e=3).iloc[: shape[0], : shape[1] + 1]
    expected = dict(list(COUNTS.items())[: shape[0]])
    for table in (frame, frame.iloc[::-1]):
        assert (
            weights(read(table.to_json(orient=orient), category="answer", p0="a", p1="b"))
            == expected
        )
    if orient != "records":
        assert (
            weights(read(frame.set_index("answer").to_json(orient=orient), p0="a", p1="b"))
            == expected
        )


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("cp1255", "כן לא אולי"),
        ("cp1255", "מסכים מתנגד נמנע"),
        ("cp1255", "ירושלים חיפה אילת"),
        ("cp1256", "نعم لا ربما"),
        ("cp1256", "موافق معارض محايد"),
        ("cp1256", "القاهرة دمشق بيروت"),
        ("cp1251", "да нет возможно"),
        ("cp1251", "Москва Казань Тверь"),
        ("cp1251", "СОГЛАСЕН ПРОТИВ"),
        ("cp1251", "так ні можливо"),
        ("koi8_r", "согласен против воздержался"),
        ("cp1253", "Ναι Όχι Ίσως"),
        ("cp1253", "συμφωνώ διαφωνώ"),
        ("cp874", "เห็นด้วย ไม่เห็นด้วย"),
        ("gbk", "是 否 不知道"),
        ("gbk", "同意 反对 弃权"),
        ("gbk", "苹果 香蕉 葡萄"),
        ("gbk", "满意 一般 失望"),
        ("gbk", "男 女"),
        ("big5", "同意 反對 沒意見"),
        ("cp932", "はい いいえ わからない"),
        ("cp932", "賛成 反対"),
        ("cp949", "예 아니오 모름"),
        ("cp949", "서울 부산 대구"),
        ("cp1252", "café thé à"),
        ("cp1252", "größer müßig Äpfel"),
        ("cp1252", "não sí año"),
        ("cp1252", "£5 €10 ±2"),
        ("cp1252", "Hämeenlinna ääni öljy"),
        ("cp1252", "don’t “maybe” 1–2"),
        ("cp1252", "já þú óákveðið"),
    ],
)
def test_a_code_page_is_told_from_a_few_words(encoding, words):
    rows = [ROWS[0], *([word, n, 7] for n, word in enumerate(words.split(), 1))]
    pair = read(csv_of(rows).encode(encoding))
    assert list(pair.labels) == words.split()
    assert warned(pair, encoding)


def test_a_latin_code_page_is_one_click_away():
    content = "x,a,b\nřeka,1,2\nlouka,3,1".encode("cp1250")
    assert overruled(content, read(content), "It says “řeka”").labels == ("řeka", "louka")


def _stored(kind, rows, folder):
    frame = pd.DataFrame(rows[1:], columns=rows[0])
    if kind in ("sav", "dta"):
        getattr(pyreadstat, f"write_{kind}")(frame, folder / "counts")
        return folder / "counts"
    makers = {
        "xlsx": lambda: xlsx(rows),
        "xls": lambda: xls(rows),
        "json": lambda: frame.to_json(orient="records").encode(),
        "parquet": frame.to_parquet,
    }
    return frame if kind == "frame" else io.BytesIO(makers[kind]())


@pytest.mark.parametrize("kind", ["xlsx", "xls", "json", "parquet", "sav", "dta", "frame"])
@pytest.mark.slow
def test_a_point_may_separate_thousands_in_text_but_not_in_a_stored_number(kind, tmp_path):
    texts = [["answer", "a", "b"], ["yes", "1.234", "30"], ["no", "45", "6.789"]]
    pair = read_hypotheses(_stored(kind, texts, tmp_path), "answer", p0="a", p1="b")
    assert weights(pair) == {"yes": (1234, 30), "no": (45, 6789)}
    assert warned(pair, "“1.234” has two readings")
    numbers = [texts[0], *([label, float(a), float(b)] for label, a, b in texts[1:])]
    pair = read_hypotheses(_stored(kind, numbers, tmp_path), "answer", p0="a", p1="b")
    assert weights(pair) == {"yes": (1.234, 30), "no": (45, 6.789)}
    assert not pair.warnings


@pytest.mark.parametrize(("indent", "between"), [(None, "\r"), (None, "\r\n\r\n"), (2, "\n")])
def test_json_records_that_follow_each_other(indent, between):
    records = [json.dumps(record, indent=indent) for record in WIDE.to_dict("records")]
    assert weights(read(between.join(records))) == COUNTS
    with pytest.raises(InputError, match="line 3" if indent is None else "line 11"):
        read("\n".join([*records[:2], "oops"]))

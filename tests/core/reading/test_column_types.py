"""Dates, durations, decimals and intervals in SPSS, Stata and Parquet files."""

import io
from datetime import date, datetime
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pyreadstat
import pytest

from tests.core.reading.files import read, read_table, warned, weights

TABLE = {"answer": ["yes", "no", "maybe"], "a": [30, 20, 5], "b": [10, 40, 6]}
WEIGHTS = {"category": "answer", "p0": "a", "p1": "b"}
COUNTS = {"yes": (30, 10), "no": (20, 40), "maybe": (5, 6)}
SPSS_2020 = (date(2020, 2, 3) - date(1582, 10, 14)).days * 86_400
STATA_2020 = (date(2020, 2, 3) - date(1960, 1, 1)).days
SHOWN = {
    "sav": {
        "ADATE10": ([SPSS_2020, 1e15, None], ["2020-02-03", "1000000000000000", ""]),
        "DATETIME20": ([SPSS_2020 + 61, -1e12, 0], ["2020-02-03 00:01:01", "-1000000000000"]),
        "TIME8": ([3_600, 90_000, -90.5], ["01:00:00", "25:00:00", "-00:01:30.500000"]),
        "DTIME11": ([3_600, 90_000, 0], ["01:00:00", "25:00:00", "00:00:00"]),
        "MOYR8": ([SPSS_2020, SPSS_2020 - 3 * 86_400, None], ["2020-02", "2020-01", ""]),
        "QYR8": ([SPSS_2020] * 3, ["2020Q1"]),
        "WKYR10": ([SPSS_2020] * 3, ["2020w05"]),
    },
    "dta": {
        "%td": ([STATA_2020, 9e6, -1], ["2020-02-03", "9000000", "1959-12-31"]),
        "%tdDD/NN/CCYY": ([STATA_2020] * 3, ["2020-02-03"]),
        "%tc": ([STATA_2020 * 86_400_000 + 1_500] * 3, ["2020-02-03 00:00:01.500000"]),
        "%tcHH:MM": ([3.6e6, 9e7, 0], ["01:00:00", "25:00:00", "00:00:00"]),
        "%tw": ([0, 52, -1], ["1960w01", "1961w01", "1959w52"]),
        "%tm": ([721, -1, 1e9], ["2020-02", "1959-12", "1000000000"]),
        "%tq": ([240, 243, None], ["2020Q1", "2020Q4", ""]),
        "%th": ([120, 121, 122], ["2020H1", "2020H2", "2021H1"]),
        "%ty": ([2020, 2021, 2022], ["2020", "2021", "2022"]),
    },
}


@pytest.mark.parametrize("kind", SHOWN)
def test_dates_and_durations_are_written_out_and_spoil_nothing(tmp_path, kind):
    names = {f"v{at}": display for at, display in enumerate(SHOWN[kind])}
    dates = {name: pd.Series(SHOWN[kind][names[name]][0], dtype=float) for name in names}
    write = pyreadstat.write_sav if kind == "sav" else pyreadstat.write_dta
    write(pd.DataFrame(TABLE | dates), tmp_path / "file", variable_format=names)
    content = (tmp_path / "file").read_bytes()
    for column in read_table(content).columns[3:]:
        _, expected = SHOWN[kind][names[column.title]]
        assert column.sample[: len(expected)] == expected
    pair = read(content, **WEIGHTS)
    assert (weights(pair), pair.warnings) == (COUNTS, ())
    assert warned(read(content, **WEIGHTS | {"category": "v0"}), "no dates")


def test_a_column_of_broken_text_is_left_out_with_a_warning(tmp_path):
    frame = pd.DataFrame(TABLE | {"remark": ["fine", "QQQQ", "fine"]})
    pyreadstat.write_sav(frame, tmp_path / "file")
    pair = read((tmp_path / "file").read_bytes().replace(b"QQQQ", b"\xff\xfeQQ"), **WEIGHTS)
    assert weights(pair) == COUNTS
    assert warned(pair, "Left out", "“remark”")


def parquet(table, **options):
    pyarrow.parquet.write_table(table, file := io.BytesIO(), **options)
    return file.getvalue()


def test_parquet_decimals_old_dates_and_intervals():
    frame = pd.DataFrame(
        {
            "band": pd.arrays.IntervalArray.from_tuples([(10, 20), (0, 10), (20, 30)]),
            "dose": pd.arrays.IntervalArray.from_tuples([(0.5, 1), None, (0, 0.5)], closed="left"),
        }
    )
    table = pa.Table.from_pandas(frame.assign(**TABLE))
    # PyArrow 17 writes a time of day before 1970 wrongly as INT96, so the old date has none.
    until = [datetime(9999, 12, 31, 3), datetime(1500, 1, 2), None]
    table = table.append_column("until", pa.array(until, pa.timestamp("us")))
    kinds = [name for name in ("decimal32", "decimal64", "decimal256") if hasattr(pa, name)]
    for name in kinds:
        prices = pa.array([Decimal("1.50"), None, Decimal(20)], getattr(pa, name)(6, 2))
        table = table.append_column(name, prices)
    content = parquet(table, use_deprecated_int96_timestamps=True)
    found = {column.title: column.sample for column in read_table(content).columns}
    assert found["until"] == ["9999-12-31 03:00:00", "1500-01-02", ""]
    assert found["band"] == list(map(str, frame.band))
    assert found["dose"] == [str(frame.dose[0]), "", str(frame.dose[2])]
    assert all(found[name] == ["1.5", "", "20"] for name in kinds)
    pair = read(content, **WEIGHTS | {"category": "band"})
    assert (weights(pair)["(0, 10]"], pair.warnings) == ((20, 40), ())


def test_a_parquet_column_that_cannot_be_converted_is_left_out():
    unknown = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "?"}'}
    field = pa.field("month", pa.int64(), metadata=unknown)
    pair = read(parquet(pa.table(TABLE).append_column(field, [[1, 2, 3]])))
    assert weights(pair) == COUNTS
    assert warned(pair, "Left out", "“month”")

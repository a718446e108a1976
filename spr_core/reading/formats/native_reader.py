"""The program that runs a native reader, in a process of its own. `isolation` starts it.

It takes a file on standard input. It writes one line of JSON, and then for each column a 32-bit
code for each row, which points into that column's `values`. It imports nothing from this project,
so that it starts quickly.
"""

import datetime
import decimal
import io
import json
import os
import sys
import uuid
from array import array
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

Fields = dict[str, Any]
Encoded = tuple[Fields, bytes]

NESTED = "[nested JSON]"
_TOP_ROWS = 1_000  # a sheet with no table among these is a cover
_CELLS_AT_ONCE = 4_000_000  # held as Python objects
_CELL_BYTES = 8  # a float
_MAX_FAILURES = 8  # so many columns that fail before any is read show damage to the whole file
_SHORT = 12  # characters: “1.200” with spaces around it


class TooLargeError(Exception):
    """The file unpacks to more than is allowed."""


def cell_text(value: object) -> str:
    """Write a typed cell as a person would.

    >>> [cell_text(value) for value in (3.0, 0.25, None, float("nan"), True, " a ")]
    ['3', '0.25', '', '', 'True', 'a']
    """
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if value != value else repr(float(value) + 0.0).removesuffix(".0")
    if isinstance(value, decimal.Decimal):
        return "" if value.is_nan() else format(value.normalize(), "f")
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace").strip()
    if isinstance(value, list | dict | set):
        return NESTED
    return "" if value is None else str(value)


def _encode(cells: Iterable[Any]) -> tuple[list[Any], bytes]:
    places: dict[Any, int] = {}
    codes = array("i", [places.setdefault(cell, len(places)) for cell in cells])
    return list(places), codes.tobytes()


def _texts_with_point(cells: Iterable[Any]) -> list[str]:
    """Return the short texts with a point, which would pass for numbers once all cells are text."""
    return list(
        {cell for cell in cells if isinstance(cell, str) and len(cell) < _SHORT and "." in cell}
    )


def _check_size(rows: int, columns: int, request: Fields) -> None:
    if _CELL_BYTES * rows * columns > request["max_bytes"] or columns > request["max_columns"]:
        raise TooLargeError


def _spreadsheet(data: bytes, request: Fields, about: Fields) -> Iterator[Encoded]:
    """Read the first sheet that is asked for and holds a table, or only the sheets' names."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum  # noqa: PLC0415

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    about["sheets"] = [sheet.name for sheet in sheets]
    if request["names_only"]:
        return
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    names = [sheet.name for sheet in sheets] if request["sheet"] is None else [request["sheet"]]
    for name in [*names, names[0]]:
        sheet = book.get_sheet_by_name(name)
        bottom, right = sheet.end or (0, 0)
        _check_size(bottom + 1, right + 1, request)
        if any(len(row) - row.count("") > 1 for row in sheet.to_python(nrows=_TOP_ROWS)):
            break
    about["sheet"], about["merges"] = name, sheet.merged_cell_ranges or []
    for column in zip(*sheet.to_python(skip_empty_area=False), strict=True):
        # Spaces are kept, since an indent can show that a row is part of another.
        values, codes = _encode(c if isinstance(c, str) else cell_text(c) for c in column)
        yield {"values": values, "pointed": _texts_with_point(column)}, codes


def _statistics_file(data: bytes, request: Fields, about: Fields) -> Iterator[Encoded]:
    """Read an SPSS or Stata file, some columns at a time, with what it says of each."""
    import pyreadstat  # noqa: PLC0415

    stata = request["format"] == "dta"
    reader = pyreadstat.read_dta if stata else pyreadstat.read_sav
    options = {"user_missing": True, "output_format": "dict", "encoding": request["encoding"]}
    options["disable_datetime_conversion"] = True  # `dates` writes them
    _, meta = reader(io.BytesIO(data), metadataonly=True, **options)
    names, rows = meta.column_names, max(meta.number_rows or 0, 0)
    _check_size(rows, len(names), request)
    step = max(_CELLS_AT_ONCE // max(rows, 1), 1)

    def read(chosen: list[str]) -> list[Encoded]:
        columns, meta = reader(io.BytesIO(data), usecols=chosen, **options)
        found = []
        for name in chosen:
            cells = columns.pop(name)
            cells = cells if isinstance(cells, list) else cells.tolist()
            _check_size(len(cells), len(names), request)
            values, codes = _encode(cells)
            found.append((_described(name, values, meta, stata), codes))
        return found

    for start in range(0, len(names), step):
        yield from _readable(read, names[start : start + step], about)


def _readable(
    read: Callable[[list[str]], list[Encoded]], names: list[str], about: Fields
) -> Iterator[Encoded]:
    """Read some columns, and leave out any that cannot be converted, without spoiling the rest."""
    try:
        yield from read(names)
    except (TooLargeError, MemoryError, ImportError):
        raise
    except Exception as error:
        if len(names) > 1:
            for half in (names[: len(names) // 2], names[len(names) // 2 :]):
                yield from _readable(read, half, about)
            return
        about["left_out"][names[0]] = str(error)[:200]
        if len(about["left_out"]) > _MAX_FAILURES and not about["columns"]:
            raise


def _described(name: str, values: list[Any], meta: Any, stata: bool) -> Fields:
    letters = meta.missing_user_values.get(name, []) if stata else []  # Stata's .a to .z
    ranges = meta.missing_ranges.get(name, [])

    def code(value: Any) -> str:
        return f".{value}" if value in letters else cell_text(value)

    def is_missing(value: Any) -> bool:
        with suppress(TypeError):  # an empty cell
            return value in letters or any(r["lo"] <= value <= r["hi"] for r in ranges)
        return False

    labels = meta.variable_value_labels.get(name, {})
    return {
        "name": name,
        "question": meta.column_names_to_labels.get(name) or "",
        "display": meta.original_variable_types.get(name) or "",
        "values": list(map(code, values)),
        "pointed": _texts_with_point(values),
        "labels": {code(value): labels[value] for value in values if value in labels},
        "missing": [code(value) for value in values if is_missing(value)],
    }


def _parquet(data: bytes, request: Fields, about: Fields) -> Iterator[Encoded]:
    """Read a Parquet file a column at a time, since one can unpack to any size."""
    import pyarrow as pa  # noqa: PLC0415
    import pyarrow.parquet  # noqa: PLC0415

    # In nanoseconds, the INT96 dates of Spark and Hive would wrap round after the year 2262.
    file = pyarrow.parquet.ParquetFile(
        pa.BufferReader(data), pre_buffer=False, coerce_int96_timestamp_unit="us"
    )
    meta, schema = file.metadata, file.schema_arrow
    _check_size(meta.num_rows, len(schema), request)
    groups = map(meta.row_group, range(meta.num_row_groups))
    if sum(group.total_byte_size for group in groups) > request["max_bytes"]:
        raise TooLargeError
    about["index"] = (schema.pandas_metadata or {}).get("index_columns", [])

    def read(names: list[str]) -> list[Encoded]:
        part = file.read(names, use_threads=False)
        _check_size(len(part), len(schema), request)
        return list(map(_parquet_column, part.schema, part.columns))

    for name in dict.fromkeys(schema.names):
        yield from _readable(read, [name], about)


def _parquet_column(field: Any, chunks: Any) -> Encoded:
    """Return a column's distinct values, and each row's code. A null has the last code."""
    import pyarrow as pa  # noqa: PLC0415

    column = chunks.combine_chunks()
    kind, detail = _extension(field)
    column = column.storage if isinstance(column, pa.ExtensionArray) else column
    if kind == "pandas.interval":
        column = _intervals(column, json.loads(detail)["closed"])
    ordered = pa.types.is_dictionary(column.type)
    column = _encodable(column).dictionary_encode()
    cells = _python_values(column.dictionary)
    if kind == "arrow.uuid":
        cells = [uuid.UUID(bytes=cell) for cell in cells]
    elif kind == "pandas.period":
        import pandas as pd  # noqa: PLC0415

        cells = [pd.Period(ordinal=cell, freq=json.loads(detail)["freq"]) for cell in cells]
    fields = {"name": field.name, "ordered": ordered, "pointed": _texts_with_point(cells)}
    codes = column.indices.cast(pa.int32()).fill_null(len(cells)).to_numpy().tobytes()
    return fields | {"values": [*map(cell_text, cells), ""]}, codes


def _extension(field: Any) -> tuple[str, bytes]:
    """Return an extension type's name and settings, whether or not its package is loaded."""
    if kind := getattr(field.type, "extension_name", ""):
        return kind, field.type.__arrow_ext_serialize__() if kind.startswith("pandas.") else b""
    stored = field.metadata or {}
    kind = stored.get(b"ARROW:extension:name", b"").decode()
    return kind, stored.get(b"ARROW:extension:metadata", b"")


def _intervals(column: Any, closed: str) -> Any:
    """Write pandas' intervals as it prints them, as categories from the lowest to the highest."""
    import pyarrow as pa  # noqa: PLC0415

    left, right = (_python_values(side) for side in column.flatten())
    ends, codes = _encode(zip(left, right, strict=True))
    rising = sorted({pair for pair in ends if all(end is not None and end == end for end in pair)})
    places = {pair: at for at, pair in enumerate(rising)}
    opening, closing = "(["[closed in ("left", "both")], ")]"[closed in ("right", "both")]
    labels = pa.array([f"{opening}{low}, {high}{closing}" for low, high in rising], pa.string())
    ranks = pa.array([places.get(pair) for pair in ends], pa.int32())
    return pa.DictionaryArray.from_arrays(ranks.take(pa.array(array("i", codes), "int32")), labels)


def _encodable(column: Any) -> Any:
    """Return a column in a type whose distinct values Arrow can find."""
    import pyarrow as pa  # noqa: PLC0415

    if pa.types.is_nested(column.type) or pa.types.is_null(column.type):
        return pa.array([NESTED if x else None for x in column.is_valid().to_pylist()], "str")
    if pa.types.is_decimal(column.type) and column.type.bit_width < 128:
        return column.cast(pa.decimal128(column.type.precision, column.type.scale))
    return column


def _python_values(values: Any) -> list[Any]:
    import pyarrow as pa  # noqa: PLC0415

    if values.type in (pa.float16(), pa.float32()):  # so that 0.1 does not become 0.10000000149
        values = values.cast(pa.float32()).cast(pa.string()).cast(pa.float64())
    try:
        return list(values.to_pylist())
    except (OverflowError, ValueError):  # dates past the year 9999, or in an unknown time zone
        plain = pa.timestamp(values.type.unit) if pa.types.is_timestamp(values.type) else None
        return list(values.cast(plain or values.type).cast(pa.string()).to_pylist())


def _confine(request: Fields) -> None:
    """Cap this process's memory and time, where the system can."""
    with suppress(ImportError):
        import resource  # noqa: PLC0415 (Windows has none)

        for limit, cap in (
            (resource.RLIMIT_CORE, 0),  # a dump would put the upload on disk
            (resource.RLIMIT_CPU, request["max_seconds"]),
            (resource.RLIMIT_DATA, request["max_memory"]),
        ):
            with suppress(ValueError, OSError):  # the host's own cap is lower
                resource.setrlimit(limit, (cap, cap))
    with suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
        score.write("1000")  # if the machine runs out of memory, Linux ends this process first


def main() -> None:
    """Answer the request in the first argument."""
    request = json.loads(sys.argv[1])
    _confine(request)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a library prints must not get into the answer
    readers = {"sav": _statistics_file, "dta": _statistics_file, "parquet": _parquet}
    about: Fields = {"columns": [], "left_out": {}}
    codes, size = [], 0
    try:
        reader = readers.get(request["format"], _spreadsheet)
        for fields, column in reader(sys.stdin.buffer.read(), request, about):
            about["columns"].append(fields)
            codes.append(column)
            size += len(column) + sum(map(len, fields["values"]))
            if size > request["max_bytes"]:
                raise TooLargeError
        if about["left_out"] and not codes:
            raise ValueError(next(iter(about["left_out"].values())))
    except (TooLargeError, MemoryError):
        about, codes = {"failure": "size"}, []
    except ImportError as error:
        about, codes = {"failure": "import", "reason": str(error)}, []
    except Exception as error:  # noqa: BLE001 (each library raises its own kinds)
        about, codes = {"failure": "damage", "reason": str(error)[:200]}, []
    with output:
        output.writelines([json.dumps(about, ensure_ascii=False).encode(errors="replace"), b"\n"])
        output.writelines(codes)


if __name__ == "__main__":
    main()

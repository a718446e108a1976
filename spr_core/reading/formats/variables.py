"""Read the formats that name and type their columns: SPSS, Stata, Parquet and DataFrames."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spr_core.reading.cells.grid import Storage, text_array
from spr_core.reading.cells.notes import NoteKind, guess
from spr_core.reading.cells.numbers import ambiguous_texts
from spr_core.reading.cells.table import Codebook, Column, Table, column_titles
from spr_core.reading.cells.texts import Texts
from spr_core.reading.formats.dates import Calendar, calendar_of
from spr_core.reading.formats.detection import Format
from spr_core.reading.formats.isolation import read_isolated
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.progress import pulse

_BETWEEN_PULSES = 50_000


def coded_column(
    headers: tuple[str, ...], values: Texts, codes: NDArray[np.integer[Any]], **fields: Any
) -> Column:
    """Return a column whose cells are codes for a few values. It has no place in a table yet."""
    import pyarrow as pa  # noqa: PLC0415 (a browser has none, and reads only text)

    small = np.min_scalar_type(-len(values) - 1)  # a survey has hundreds of such columns
    cells = pa.DictionaryArray.from_arrays(codes.astype(small), values)
    return Column(-1, headers, "index", cells, **fields)


def numbers_as_texts(numbers: NDArray[Any]) -> Texts:
    """Write many numbers, more quickly than Python does."""
    import pyarrow as pa  # noqa: PLC0415

    return pa.array(numbers).cast(pa.string())


def as_table(index: list[Column], columns: list[Column], texts: frozenset[str]) -> Table:
    """Put a frame's index before its columns, unless it only numbers the rows."""
    unnamed = len(index) == 1 and not index[0].headers
    numbered = unnamed and all(re.fullmatch(r"-?[0-9]*", cell) for cell in index[0].sample)
    if not numbered:
        columns = [*(replace(level, is_index=True) for level in index), *columns]
    if not columns or not len(columns[0].cells):
        raise InputError("The table is empty. It needs a row for each answer or respondent.")
    titles = column_titles([column.headers for column in columns])
    placed = (replace(c, position=at, title=titles[at]) for at, c in enumerate(columns))
    rows = np.arange(1, len(columns[0].cells) + 1)
    return Table(tuple(placed), rows, Storage(texts=texts), index=index[0] if numbered else None)


def read_data_set(data: bytes, kind: Format, encoding: str | None) -> Table:
    """Read an SPSS, Stata or Parquet file."""
    about, codes = read_isolated(data, kind, encoding=encoding)
    columns = list(map(_labelled, about["columns"], codes))
    # pandas stores a frame's index last, or only describes it if it is a range.
    index: list[Column] = []
    for level in about.get("index", []) if columns else []:
        index += [column for column in columns if column.headers[:1] == (level,)]
        if isinstance(level, dict) and level.get("name") is not None:
            index += _range_index(level, codes.shape[1])
    columns = [column for column in columns if column not in index]
    unnamed = [c for c in index if re.fullmatch(r"__index_level_\d+__", c.headers[0])]
    index = [replace(c, headers=()) if c in unnamed else c for c in index]
    texts = ambiguous_texts(text for fields in about["columns"] for text in fields["pointed"])
    notes = [_left_out(about["left_out"])] if about["left_out"] else []
    return replace(as_table(index, columns, texts), notes=tuple(notes))


def _left_out(reasons: dict[str, str]) -> str:
    why = " ".join(next(iter(reasons.values())).split()).rstrip(".")
    text = f"Left out the columns that cannot be read: {listing(list(reasons), 5)} ({why})."
    return guess(NoteKind.COLUMNS, text)


def _range_index(level: dict[str, Any], rows: int) -> list[Column]:
    start, step = level.get("start"), level.get("step")
    if not all(isinstance(number, int) and abs(number) < 2**31 for number in (start, step)):
        return []
    values = numbers_as_texts(np.arange(rows) * level["step"] + level["start"])
    return [coded_column((str(level["name"]),), values, np.arange(rows))]


def _labelled(fields: dict[str, Any], codes: NDArray[np.int32]) -> Column:
    """Replace each code by its value label."""
    said = ""
    if calendar := calendar_of(fields.get("display", "")):
        fields, said = _as_dates(fields, calendar)
    values: list[str] = fields["values"]
    labels = _distinct_labels(fields.get("labels", {}), values)
    texts = [labels.get(value, value) for value in values] if labels else values
    order = (
        [labels.get(value, value) for value in sorted(values, key=_code_order)] if labels else []
    )
    question = " ".join(fields.get("question", "").split())
    codebook = Codebook(
        question,
        {label: code for code, label in labels.items()},
        frozenset(labels.get(value, value) for value in fields.get("missing", [])) - {""},
        tuple(fields.get("order") or (values if fields.get("ordered") else order)),
    )
    headers = tuple(filter(None, (fields["name"].strip(), question)))
    return coded_column(headers, text_array(texts), codes, codebook=codebook, note=said)


def _as_dates(fields: dict[str, Any], calendar: Calendar) -> tuple[dict[str, Any], str]:
    """Write a column's numbers as dates. Return also a warning if some are out of range."""
    codes, written, strays = {*fields["labels"], *fields["missing"]}, {}, []
    for at, value in enumerate(fields["values"]):
        if at % _BETWEEN_PULSES == 0:
            pulse()
        written[value] = value
        if value and value not in codes:
            try:
                written[value] = calendar.write(float(value))
            except (OverflowError, ValueError):
                strays.append(value)
    changes = {"values": [written[value] for value in fields["values"]]}
    if calendar.is_ordered:
        rising = sorted(written, key=_code_order)
        changes["order"] = [fields["labels"].get(value, written[value]) for value in rising]
    said = f"In {quote(fields['name'])}, numbers that are no dates were kept: {listing(strays, 3)}."
    return fields | changes, guess(NoteKind.LABELS, said) if strays else ""


def _distinct_labels(labels: Mapping[str, str], values: list[str]) -> dict[str, str]:
    """Add its code to a label that two codes share, since they are still two answers."""
    given = {code: label.strip() for code, label in labels.items() if code and label.strip()}
    if not given:
        return given
    uses = Counter(given.get(value, value) for value in set(values))
    return {
        code: label if uses[label] == 1 else f"{label} ({code})" for code, label in given.items()
    }


def _code_order(code: str) -> tuple[int, float, str]:
    try:
        return 0, float(code), ""
    except ValueError:
        return 1, 0, code

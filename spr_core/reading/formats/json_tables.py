"""Read the usual ways of writing a table in JSON."""

import json
import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from spr_core.reading.cells.grid import Grid, Storage, check_shape, transpose
from spr_core.reading.cells.notes import NoteKind, note
from spr_core.reading.cells.numbers import ambiguous_texts, is_placeholder, read_number
from spr_core.reading.cells.table import fold, is_numeric
from spr_core.reading.cells.thresholds import SAMPLE_CELLS
from spr_core.reading.formats.native_reader import NESTED
from spr_core.reading.formats.no_table import refuse_settings
from spr_core.support.errors import InputError, listing, quote

_START = re.compile(
    r'\s*(?:(?://|/\*).*\n\s*)?(?:\{\s*["}\']|\[\s*(?:[\[{]|\]\s*$)|\[[^\]]*\]\s*$)'
)
_VALUE_START = re.compile(r"[^ \t\r\n]")
_MAX_DEPTH = 4  # an API wraps its table in a key or two
_FORMS = 'Use a list of records, or an object such as {"p0": [1, 2], "p1": [2, 1]}.'
_NO_TABLE = f"The JSON is empty or is not a table. {_FORMS}"

_Rows = Iterable[Sequence[Any]]


class _Fraction(str):
    """A JSON number with a point, as it was written, which a string with the same digits is not."""

    __slots__ = ()


def looks_like_json(text: str) -> bool:
    """Tell JSON from a CSV file whose first cell starts with a bracket."""
    return bool(_START.match(text))


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"A JSON object has the key {quote(key)} twice. Keep one of them.")
    return found


def parse_json(text: str, numbers_as_text: bool = False) -> Any:
    """Parse one JSON value, or a list of several that follow each other, as on a line each."""
    number, fraction = (str, _Fraction) if numbers_as_text else (None, None)
    decoder = json.JSONDecoder(
        object_pairs_hook=_object, parse_float=fraction, parse_int=number, parse_constant=number
    )
    try:
        values, end = [], 0
        while start := _VALUE_START.search(text, end):
            value, end = decoder.raw_decode(text, start.start())
            values.append(value)
        return values[0] if len(values) == 1 else values
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        reason = "it is nested too deeply" if isinstance(error, RecursionError) else str(error)
        raise InputError(f"The file is not valid JSON: {reason[:120]}.") from None


def read_json(text: str, notes: list[str], names: Collection[str] = ()) -> Grid:
    """Return the cells of a table in JSON. `names` of columns settle which way it lies."""
    value = parse_json(text, numbers_as_text=True)
    refuse_settings(value)
    rows, named = _table(value, notes, names)
    texts: set[str] = set()

    def written() -> Iterator[list[str]]:
        for row in rows:
            texts.update(ambiguous_texts(row))
            yield [_text(cell) for cell in row]

    columns, _ = transpose(written())
    return Grid(columns, storage=Storage(texts=frozenset(texts)), named=named)


def _table(
    value: Any, notes: list[str], names: Collection[str], depth: int = 0
) -> tuple[_Rows, bool]:
    """Return the rows, and whether the first of them holds names."""
    if _all(value, dict):
        return _records(value), True
    if _all(value, list):
        return value, False
    if value and isinstance(value, list) and _is_flat(value):  # one distribution
        return zip(value), False
    if not (value and isinstance(value, dict)):
        raise InputError(_NO_TABLE)
    if _is_flat(value):
        return _of_one_object(value), True
    if isinstance(value.get("columns"), list) and _all(value.get("data"), list):
        return _columns_and_data(value), True
    parts = _table_parts(value, notes)
    inner = list(parts.values())
    if len(inner) == 1 and _is_a_table(inner[0]):
        return _table(inner[0] if depth < _MAX_DEPTH else None, notes, names, depth + 1)
    if _all(inner, list):
        return _of_lists(parts, names), True
    if _all(inner, dict):
        return _of_objects(parts, names), True
    raise InputError(_NO_TABLE)


def _of_one_object(value: dict[str, Any]) -> _Rows:
    """Read labels with weights, unless the keys only number the rows of a column of words."""
    words = [_text(cell) for cell in islice(value.values(), SAMPLE_CELLS)]
    is_column = not is_numeric(words) and not all(map(is_placeholder, words))
    if is_column and all(key.isdecimal() for key in value):
        return [("answer",), *zip(value.values())]
    return [("label", "weight"), *value.items()]


def _columns_and_data(value: dict[str, Any]) -> _Rows:
    """Read what pandas writes with orient="split"."""
    if isinstance(index := value.get("index"), list) and len(index) == len(value["data"]):
        rows = ([key, *row] for key, row in zip(index, value["data"], strict=True))
        return [["index", *value["columns"]], *rows]
    return [value["columns"], *value["data"]]


def _is_a_table(part: Any) -> bool:
    return isinstance(part, dict) or _all(part, dict) or _all(part, list)


def _table_parts(value: dict[str, Any], notes: list[str]) -> dict[str, Any]:
    """Keep the one key that holds rows, or failing that all that hold lists or objects."""
    parts = {key: part for key, part in value.items() if isinstance(part, list | dict)}
    nested = {key: part for key, part in parts.items() if _all(part, dict) or _all(part, list)}
    parts = nested if len(nested) == 1 else parts
    if len(parts) < len(value):
        said = f"Ignored the JSON keys {listing([key for key in value if key not in parts])}."
        notes.append(note(NoteKind.SOURCE, said))
    return parts


def _is_asked(keys: Iterable[str], names: Collection[str]) -> bool:
    return any(fold(key) in names for key in keys)


def _of_lists(parts: dict[str, list[Any]], names: Collection[str]) -> _Rows:
    if _has_a_list_for_each_answer(parts, names):
        return [["label", "p0", "p1"], *([key, *part] for key, part in parts.items())]
    if len({len(part) for part in parts.values()}) > 1:
        sizes = ", ".join(f"{quote(key)} has {len(parts[key]):,}" for key in list(parts)[:6])
        raise InputError(f"The JSON lists differ in length: {sizes}.")
    return [list(parts), *zip(*parts.values(), strict=True)]


def _has_a_list_for_each_answer(parts: dict[str, list[Any]], names: Collection[str]) -> bool:
    """{"a": [1, 2], "b": [3, 4], "c": [5, 6]} has a key for each answer, not for each column."""
    inner = parts.values()
    are_pairs = len(inner) > 2 and all(len(part) == 2 for part in inner) and "p0" not in parts
    are_columns = _is_asked(parts, names) and set(names) - {"label", "p0", "p1"}
    weights = (re.match(r"[\d.]", str(cell)) for part in inner for cell in part)
    return are_pairs and not are_columns and all(weights)


def _of_objects(parts: dict[str, dict[str, Any]], names: Collection[str]) -> _Rows:
    inner = list(parts.values())
    keys = list(dict.fromkeys(key for part in inner for key in part))
    check_shape(max(len(keys), len(inner)), min(len(keys), len(inner)))
    if _number_the_rows(keys, inner):
        return [list(parts), *([part.get(key) for part in inner] for key in keys)]
    if _has_an_object_for_each_answer(parts, keys, names):
        return _records([{"": key} | part for key, part in parts.items()])
    return [["", *parts], *([key, *(part.get(key) for part in inner)] for key in keys)]


def _number_the_rows(keys: list[str], inner: list[dict[str, Any]]) -> bool:
    """pandas numbers the rows, and a filter or a sort leaves those numbers in any order."""
    if all(key.isdecimal() for key in keys) and _differ_in_kind(inner):
        return True
    return keys == [str(row) for row in range(len(keys))] and len(inner) > 2


def _has_an_object_for_each_answer(
    parts: dict[str, dict[str, Any]], keys: list[str], names: Collection[str]
) -> bool:
    """Say whether the inner `keys` name the columns, as opposed to the outer ones."""
    inner, asked_inside = list(parts.values()), _is_asked(keys, names)
    if _is_asked(parts, names) != asked_inside:
        return asked_inside
    if _differ_in_kind([part.get(key) for part in inner] for key in keys):
        return True
    are_columns = {"p0", "p1"} <= set(parts) or _differ_in_kind(inner)
    return (len(inner) > len(keys) or keys == ["p0", "p1"]) and not are_columns


def _differ_in_kind(parts: Iterable[Any]) -> bool:
    """Say whether some parts hold only words and others only numbers, as columns do."""
    kinds = set()
    for part in islice(parts, SAMPLE_CELLS):
        cells = map(_text, islice(part.values() if isinstance(part, dict) else part, SAMPLE_CELLS))
        kinds.add(frozenset(not read_number(cell) for cell in cells if not is_placeholder(cell)))
    return {frozenset([True]), frozenset([False])} <= kinds


def _is_flat(value: list[Any] | dict[str, Any]) -> bool:
    cells = value.values() if isinstance(value, dict) else value
    return not any(isinstance(cell, list | dict) for cell in cells)


def _all(items: Any, kind: type) -> bool:
    return isinstance(items, list) and bool(items) and all(isinstance(x, kind) for x in items)


def _records(records: list[dict[str, Any]]) -> Iterator[list[Any]]:
    names = list(dict.fromkeys(name for record in records for name in record))
    yield names
    for record in records:
        yield [record.get(name) for name in names]


def _text(cell: Any) -> str:
    if isinstance(cell, list | dict):
        return NESTED
    return cell if isinstance(cell, str) else "" if cell is None else json.dumps(cell)

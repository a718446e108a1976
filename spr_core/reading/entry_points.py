"""Read a file of any supported format into one distribution or two."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any, cast

from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.cells.column_kinds import is_remarks
from spr_core.reading.cells.grid import Grid, check_shape, text_array, transpose
from spr_core.reading.cells.notes import NoteKind, kind_of, reworded
from spr_core.reading.cells.options import ANY_COLUMNS, Counting, Layout, ShapeName, WantedColumns
from spr_core.reading.cells.selection import ALL_ROWS, as_ranges
from spr_core.reading.cells.table import Column, Key, Table, fold
from spr_core.reading.cells.texts import Texts
from spr_core.reading.counting.accounting import account_for
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.missing import as_codes
from spr_core.reading.counting.one_distribution import (
    CountedDistribution,
    Side,
    count_distribution,
    count_together,
    pair_distributions,
)
from spr_core.reading.formats.console import split_console
from spr_core.reading.formats.decoding import decode
from spr_core.reading.formats.delimited import split_text
from spr_core.reading.formats.detection import DATA_SETS, SPREADSHEETS, file_format
from spr_core.reading.formats.frames import read_frame
from spr_core.reading.formats.json_tables import looks_like_json, read_json
from spr_core.reading.formats.one_list import lies_in_a_row, split_one_list
from spr_core.reading.formats.sheets import read_sheet
from spr_core.reading.formats.variables import read_data_set
from spr_core.reading.layout.pivots import fill_labels
from spr_core.reading.layout.table_finder import find_table
from spr_core.reading.shapes.arguments import naming_arguments, with_argument
from spr_core.reading.shapes.cumulative import direction
from spr_core.support.errors import InputError
from spr_core.support.files import Source, read_bytes
from spr_core.support.labels import is_pandas, warn
from spr_core.support.limits import files_up_to

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_LABEL_CELLS = 20  # a value label takes the room of about this many coded cells


def read_hypotheses(
    file: Source | DataFrame | tuple[Source | DataFrame, Source | DataFrame],
    category: Key | None = None,
    group: Key | None = None,
    count: Key | None = None,
    p0: Key | None = None,
    p1: Key | None = None,
    *,
    sheet: str | int | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    keep_totals: bool = False,
    transposed: bool = False,
    missing: Iterable[str | float] | str | float | None = None,
    keep_missing: bool = False,
    rows: Iterable[int] | str | None = None,
    merge_similar: bool = False,
    header_rows: int | None = None,
    row_names: bool | None = None,
    fill_down: bool | None = None,
    samples: bool | None = None,
    value_labels: bool = True,
    shape: ShapeName | None = None,
    max_mb: int | None = None,
) -> Hypotheses:
    """Read P0 and P1 from a table of counts or of respondents.

    The table can be CSV, TSV or other text, JSON, .xlsx, .xls, .ods, SPSS .sav, Stata .dta,
    Parquet, or a pandas DataFrame. What is left out is worked out if the table has only one
    plausible meaning. Look at the result's `warnings`, which name each guess.

    A column is named by its header, by its question in an SPSS or Stata file, by a tuple of the
    headers above it, or by its position from 0. A DataFrame's index comes first, unless it only
    numbers the rows, and a number that is the label of one of its columns names that column.

    Args:
        file: A path, a binary file or a DataFrame; or a pair of them, with one distribution in
            each. Both are then read alike, with `category` and `count` as in `read_distribution`.
        category: The column of labels or answers.
        group: The column that splits the rows between the hypotheses, if there is one.
        count: With `group`, the column of counts or survey weights. False counts each row once.
        p0: The first column of weights; with `group`, the first of its values.
        p1: The second.
        sheet: The sheet of a workbook, by name or position.
        decimal: The decimal mark, `.` or `,`.
        encoding: The encoding of a text file, such as `cp1250`.
        header: Whether the table has a header row.
        keep_totals: Take every row for an answer, even one that looks like a total.
        transposed: Swap rows and columns first, for a table with a row for each hypothesis.
        missing: The codes that mean no answer, such as `["NA", -9]`. Their rows are skipped.
            Other likely codes get a warning, unless the list is empty.
        keep_missing: Count the values that an SPSS or Stata file declares missing.
        rows: The rows to read, by their numbers in the file from 1, as in `range(2, 6)` or
            `"2-5, 8"`; or the heading of one of several stacked questions; or `"all"`.
        merge_similar: Add up labels that differ only in spelling, such as `Yes` and `yes.`.
        header_rows: How many header rows there are.
        row_names: Whether the header is one cell short, because the first column has no name.
        fill_down: Whether a blank label repeats the one above it, as in a pivot table.
        samples: Whether the columns `p0` and `p1` each list raw answers, in place of weights.
        value_labels: False gives the numbers behind the value labels of an SPSS or Stata file,
            so that they can be put into bins.
        shape: What each row is: `"weights"` for an answer, `"samples"` for an observation from
            each group, `"records"` for a person, `"groups-in-rows"` for a group, or
            `"cumulative"` for a bound with its running totals.
        max_mb: The largest file to read, in megabytes, in place of the usual 50.

    Returns:
        The labels, both columns of weights as given and normalised, and the groups' names.
        `reading` says how the table was read. `notes` has a sentence for each thing that was
        skipped, merged or assumed, and `warnings` the guesses among them.

    Raises:
        InputError: The file cannot be read or is past a limit, a weight is bad, or the columns
            are not clear. The message names the row and the column.

    >>> import io
    >>> pair = read_hypotheses(io.BytesIO(b"answer;old;new\\nyes;1,5;3\\nno;0,5;1"))
    >>> pair.labels, pair.p0.tolist(), pair.totals
    (('yes', 'no'), [0.75, 0.25], (2.0, 4.0))
    >>> import pandas as pd
    >>> people = pd.DataFrame({"score": [1, 2, 2, -9, 1, 2], "arm": list("aaabbb")})
    >>> pair = read_hypotheses(people, "score", "arm", missing=[-9])
    >>> pair.labels, pair.names, pair.weights0.tolist(), pair.weights1.tolist()
    (('1', '2'), ('a', 'b'), [1.0, 2.0], [1.0, 1.0])
    """
    transposed = transposed or shape == "groups-in-rows"
    layout = Layout(sheet, encoding, header, transposed, header_rows, row_names, fill_down)
    codes, ranges = as_codes(missing), as_ranges(rows)
    counting = Counting(
        decimal,
        keep_totals,
        codes,
        keep_missing,
        ranges,
        merge_similar,
        samples,
        value_labels,
        shape,
    )
    mapping = ColumnMapping(category, group, count, p0, p1)
    with files_up_to(max_mb), naming_arguments(layout):
        if isinstance(file, tuple | list):
            pair = _read_two(file, layout, mapping, counting)
        else:
            pair = account_for(*_open(file, layout, mapping, open_table), counting).pair
    notes = tuple(with_argument(text, layout) for text in pair.notes)
    return pair if notes == pair.notes else replace(pair, notes=notes)


def _read_two(
    files: Sequence[object], layout: Layout, mapping: ColumnMapping, counting: Counting
) -> Hypotheses:
    if len(files) != 2:
        raise InputError(f"Give one file, or a pair with P₀ and then P₁, not {len(files):,}.")
    if any(key is not None for key in (mapping.group, mapping.p0, mapping.p1)):
        raise InputError("Each of two files is one distribution, so leave out group, p0 and p1.")
    opened = (Side(*_open(file, layout, mapping, open_distribution), counting) for file in files)
    sides = count_together(next(opened), next(opened))
    pair = pair_distributions(*sides, merge_similar=counting.merge_similar)
    own = [
        reworded(text, f"{name}: {text}")
        for name, side in zip(pair.names, sides, strict=True)
        for text in side.notes
        if kind_of(text) is not NoteKind.NEEDS_BINS
    ]
    return replace(pair, notes=(*own, *pair.notes))


def read_distribution(
    file: Source | DataFrame | Series[Any],
    category: Key | None = None,
    count: Key | None = None,
    **options: Any,
) -> Series[float]:
    """Read one distribution: labels with weights, a bare list of weights, or raw answers.

    The formats are those of `read_hypotheses`. Each guess is given as a Python warning.

    Args:
        file: A path, a binary file, a DataFrame or a Series.
        category: The column of labels or of raw answers.
        count: The column of weights. False counts each row once.
        options: The keyword arguments of `read_hypotheses`, such as `sheet`, `decimal`, `encoding`,
            `header`, `missing`, `rows` and `shape`.

    Returns:
        The weights as given, by label. Labels are text. A bare list has pandas' default index,
        so that it pairs with another distribution by position. `attrs["reading"]` says how the
        table was read.

    Raises:
        InputError: The file cannot be read, a weight is negative or is no number, or the columns
            are not clear.

    >>> import io
    >>> read_distribution(io.BytesIO(b"colour,n\\nred,30\\nblue,10")).to_dict()
    {'red': 30.0, 'blue': 10.0}
    >>> read_distribution(io.BytesIO(b"answer\\nyes\\nno\\nyes")).to_dict()
    {'yes': 2.0, 'no': 1.0}
    >>> read_distribution(io.BytesIO(b"0.5, 0.3, 0.2")).tolist()
    [0.5, 0.3, 0.2]
    """
    import pandas as pd  # noqa: PLC0415 (slow to import, and few callers need it)

    if options.get("shape") == "groups-in-rows":
        options["transposed"] = True
    layout = Layout(**{f.name: options.pop(f.name) for f in fields(Layout) if f.name in options})
    codes, ranges = as_codes(options.pop("missing", None)), as_ranges(options.pop("rows", None))
    asked = ColumnMapping(category, count=count)
    with files_up_to(options.pop("max_mb", None)), naming_arguments(layout):
        counting = Counting(missing=codes, rows=ranges, **options)
        table, mapping = _open(file, layout, asked, open_distribution)
        found = count_distribution(table, mapping, counting)
    for warning in found.warnings:
        warn(str(with_argument(warning, layout)))
    index = pd.Index(found.labels, name="answer") if found.labelled else None
    weights: Series[float] = pd.Series(found.weights, index, name=found.name or None)
    weights.attrs |= {"reading": found.reading.sentence, "cumulative": _cumulative(found, counting)}
    return weights


def _cumulative(found: CountedDistribution, counting: Counting) -> str:
    """Say whether the file held running totals, so that `solve` can check that both did."""
    if found.reading.shape == "cumulative":
        return "yes"
    is_open = found.reading.shape == "weights" and counting.shape is None
    return "maybe" if is_open and direction(found.weights) else "no"


def _open(
    file: object,
    layout: Layout,
    mapping: ColumnMapping,
    opener: Callable[[bytes, Layout, WantedColumns], Table],
) -> tuple[Table, ColumnMapping]:
    if is_pandas(file, "DataFrame") or is_pandas(file, "Series"):
        table = _arranged(read_frame(cast("DataFrame", file)), layout, bool(layout.fill_down))
        return table, _by_label(table, mapping)
    weights = _names(mapping.count, *([mapping.p0, mapping.p1] if mapping.group is None else []))
    names = WantedColumns(_names(mapping.category, mapping.group), weights, mapping.category == 0)
    return opener(read_bytes(cast("Source", file)), layout, names), mapping


def _names(*keys: Key | None) -> frozenset[str]:
    parts = (part for key in keys for part in (key if isinstance(key, tuple) else [key]))
    return frozenset(fold(part) for part in parts if isinstance(part, str)) - set("0123456789")


def _by_label(table: Table, mapping: ColumnMapping) -> ColumnMapping:
    """Let a number name the column of a DataFrame that has it as its label, as pandas does."""

    def find(key: Key | None) -> Key | None:
        found = [c for c in table.columns if key is not None and c.key == key]
        found = [c for c in found if isinstance(c.key, bool) == isinstance(key, bool)]
        return found[0].position if len(found) == 1 else key

    p0, p1 = mapping.p0, mapping.p1
    sides = (find(p0), find(p1)) if mapping.group is None else (p0, p1)
    return ColumnMapping(find(mapping.category), find(mapping.group), find(mapping.count), *sides)


def open_table(data: bytes, layout: Layout, names: WantedColumns = ANY_COLUMNS) -> Table:
    """Find the table in a file's content. The content decides the format, not the name."""
    kind = file_format(data)
    if kind in DATA_SETS:
        return _arranged(read_data_set(data, kind, layout.encoding), layout, bool(layout.fill_down))
    notes: list[str] = []
    # The names are those of the columns after a swap, so they say nothing of how JSON lies.
    keys = () if layout.transposed else set(names)
    grid, title = read_grid(data, layout.sheet, layout.encoding, notes, keys)
    return _arranged(replace(find_table(grid, layout, names, notes), sheet=title), layout, False)


def open_distribution(data: bytes, layout: Layout, names: WantedColumns = ANY_COLUMNS) -> Table:
    """Find the table of one distribution, which may be a single column or lie in one row."""
    if file_format(data) in DATA_SETS:
        return open_table(data, layout, names)
    notes: list[str] = []
    grid, title = read_grid(data, layout.sheet, layout.encoding, notes, names, split_one_list)
    if swapped := layout.transposed or lies_in_a_row(grid):
        grid = grid.transposed()
    table = find_table(grid, layout, names, [*notes])
    first = table.columns[0]
    # A raw answer can be too rare for the first rows to show that it is no header.
    if len(table.columns) == 1 and layout.header is None and first.holds(first.title).any():
        table = find_table(grid, replace(layout, header=False), names, notes)
    return replace(table, sheet=title, swapped=swapped and len(table.columns) > 1)


def _arranged(table: Table, layout: Layout, fill: bool) -> Table:
    table = fill_labels(table, always=True) if fill else table
    return _swap_axes(table) if layout.transposed else table


def _swap_axes(table: Table) -> Table:
    """Turn a table's columns into rows. The cells of its labels become the headers."""
    columns = [table.index, *table.columns] if table.index else list(table.columns)
    columns = [c for c in columns if c is columns[0] or c.numeric or not is_remarks(c)]
    if len(words := [column for column in columns if not column.numeric]) == 1 and not table.index:
        columns.sort(key=lambda column: column not in words)
    grid = Grid([_with_header(column, column.title) for column in columns], storage=table.storage)
    grid = replace(grid.transposed(), named=True)
    swapped = find_table(grid, Layout(fill_down=False), ANY_COLUMNS, [*table.notes])
    return replace(swapped, sheet=table.sheet, swapped=True)


def _with_header(column: Column, header: str) -> Texts:
    return text_array([header, *column.cells.to_pylist()])


def read_rows(rows: Sequence[Sequence[str]], names: tuple[str, str]) -> Hypotheses:
    """Read typed rows of a label and two weights. Each is meant as it stands."""
    grid = Grid(transpose([("answer", *names), *rows])[0], named=True)
    table = find_table(grid, Layout(fill_down=False), ANY_COLUMNS, [])
    counting = Counting(keep_totals=True, missing=(), rows=ALL_ROWS, shape="weights")
    return account_for(table, ColumnMapping(0, p0=1, p1=2), counting).pair


def read_grid(
    data: bytes,
    sheet: str | int | None,
    encoding: str | None,
    notes: list[str],
    names: Iterable[str] = (),
    split: Callable[[str], Grid] = split_text,
) -> tuple[Grid, str | None]:
    """Return a file's cells, and the name of their sheet if it has one."""
    kind = file_format(data)
    if kind in SPREADSHEETS:
        return read_sheet(data, sheet, notes)
    if kind in DATA_SETS:
        columns = read_data_set(data, kind, encoding).columns
        check_shape(_LABEL_CELLS * len(columns[0].cells), len(columns))
        headed = [_with_header(c, c.title if c.headers else "") for c in columns]
        return Grid(headed, named=True), None
    text = decode(data, encoding, notes)
    if text.startswith("```"):  # copied from a chat or a README
        text = text.partition("\n")[2].rstrip().removesuffix("```")
    if looks_like_json(text):
        return read_json(text, notes, set(names)), None
    return split_console(text) or split(text), None

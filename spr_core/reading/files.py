"""Open a file of any supported format."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.decoding import Source, decode, read_bytes
from spr_core.reading.delimited import split_text
from spr_core.reading.grid import Grid, check_shape, transpose
from spr_core.reading.json_tables import looks_like_json, read_json
from spr_core.reading.layout import find_table
from spr_core.reading.mapping import Key, Mapping
from spr_core.reading.table import Table, fold
from spr_core.reading.tally import tally
from spr_core.reading.workbook import is_workbook, read_sheet


def read_hypotheses(
    file: Source,
    category: Key | None = None,
    group: Key | None = None,
    count: Key | None = None,
    p0: Key | None = None,
    p1: Key | None = None,
    *,
    sheet: Key | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    keep_totals: bool = False,
    transposed: bool = False,
) -> Hypotheses:
    """Read P0 and P1 from CSV, TSV, text, .xlsx or JSON.

    A column is named by its header, or by its position from 0. What is left out is worked out
    if the file has only one plausible meaning.

    Args:
        file: A path or a binary file.
        category: The column of labels or answers.
        group: The column that splits the rows between the hypotheses, if there is one.
        count: With `group`, the column of weights, if a row is not one respondent.
        p0: The first column of weights; with `group`, the first of its values.
        p1: The second.
        sheet: The sheet of a workbook, by name or position.
        decimal: The decimal mark, `.` or `,`.
        encoding: The encoding of a text file, such as `cp1250`.
        header: Whether the table has a header row.
        keep_totals: Take every row for an answer, even one that looks like a total.
        transposed: Swap rows and columns first, for a table with a row for each hypothesis.

    Raises:
        InputError: The file cannot be read, a weight is bad, or the columns are not clear.

    >>> import io
    >>> pair = read_hypotheses(io.BytesIO(b"answer;old;new\\nyes;1,5;3\\nno;0,5;1"))
    >>> pair.labels, pair.p0.tolist(), pair.totals
    (('yes', 'no'), [0.75, 0.25], (2.0, 4.0))
    """
    keys = (category, group, count) + ((p0, p1) if group is None else ())
    names = {
        fold(key) for key in keys if isinstance(key, str) and fold(key) not in set("0123456789")
    }
    table = read_table(read_bytes(file), sheet, encoding, header, names)
    table = swap_axes(table) if transposed else table
    return tally(table, Mapping(category, group, count, p0, p1), decimal, keep_totals)


def read_table(
    data: bytes,
    sheet: Key | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    names: Collection[str] = (),
) -> Table:
    """Find the table in a file's content. The content decides the format, not the name."""
    notes: list[str] = []
    grid, title = read_grid(data, sheet, encoding, notes)
    return replace(find_table(grid, header, names, notes), sheet=title)


def swap_axes(table: Table) -> Table:
    """Turn a table's columns into rows. The cells of its first column become the headers."""
    check_shape(len(table.columns), len(table.rows) + 1)
    rows = [[column.title, *column.cells.to_pylist()] for column in table.columns]
    swapped = find_table(
        Grid(transpose(rows)[0], None, table.separator, True), True, (), [*table.notes]
    )
    return replace(swapped, sheet=table.sheet)


def read_rows(rows: Sequence[Sequence[str]], names: tuple[str, str]) -> Hypotheses:
    """Read typed rows of a label and two weights."""
    grid = Grid(transpose([("answer", *names), *rows])[0], named=True)
    table = find_table(grid, True, (), [])
    return tally(table, Mapping(0, p0=1, p1=2), keep_totals=True)


def read_grid(
    data: bytes, sheet: Key | None, encoding: str | None, notes: list[str]
) -> tuple[Grid, str | None]:
    """Return a file's cells, and the name of their sheet if it has one."""
    if is_workbook(data):
        return read_sheet(data, sheet, notes)
    text = decode(data, encoding, notes)
    if text.startswith("```"):  # copied from a chat or a README
        text = text.partition("\n")[2].rstrip().removesuffix("```")
    return read_json(text, notes) if looks_like_json(text) else split_text(text), None

"""Find the table in a grid: past titles, below its headers, above its footnotes."""

import re
from typing import NamedTuple

import numpy as np

from spr_core.reading.cells.grid import Grid, map_columns
from spr_core.reading.cells.options import Layout, WantedColumns
from spr_core.reading.cells.table import Column, Margin, Table, column_titles
from spr_core.reading.cells.texts import Texts, are_filled, trimmed
from spr_core.reading.layout.headers import (
    Row,
    count_filled,
    count_headers,
    is_filler,
    most_telling_first,
    quote_row,
    spread_right,
)
from spr_core.reading.layout.margins import count_remarks, count_titles, note_margins
from spr_core.reading.layout.pivots import fill_labels
from spr_core.reading.layout.row_names import is_one_short
from spr_core.support.arrays import Flags, Indices
from spr_core.support.errors import InputError

_LOOK = 100  # rows from which columns are judged
_MAX_LOOKED_CELLS, _MIN_LOOK = 20_000, 6  # fewer rows of a wide table, but more than its headers
_USUAL_QUANTILE = 0.7  # of the rows' numbers of cells, since titles and blanks only lower them


def _cells(columns: list[Texts], rows: Indices) -> list[Row]:
    return list(map(list, zip(*(column.take(rows).to_pylist() for column in columns), strict=True)))


def _spans(grid: Grid, head: list[Row], rows: Indices, titles: int) -> bool:
    """Say whether the last title stands over groups of columns, right above the header."""
    if not titles or count_filled(head[titles - 1]) < 2 or rows[titles] > rows[titles - 1] + 1:
        return False
    return grid.lengths is None or bool(np.ptp(grid.lengths[rows[titles - 1 : titles + 1]]) == 0)


class _Frame(NamedTuple):
    """How the rows that hold anything divide into titles, headers, the body and remarks."""

    rows: Indices  # their places in the grid
    head: list[Row]  # the cells of the first
    tail: list[Row]  # the cells of the last
    titles: int
    top: int  # the titles and the headers
    remarks: int
    spanned: bool  # the last title stands over groups of columns

    @property
    def body(self) -> Indices:
        return self.rows[self.top : len(self.rows) - self.remarks]


def find_table(grid: Grid, layout: Layout, names: WantedColumns, notes: list[str]) -> Table:
    """Return the table in a grid. A first row that holds one of `names` is a header."""
    columns = map_columns(trimmed, grid.columns, len(grid.columns[0]) if grid.columns else 0)
    content = list(map(are_filled, columns))
    frame = _find_frame(grid, columns, content, layout, names, notes)
    rows, head, titles, top, body = frame.rows, frame.head, frame.titles, frame.top, frame.body
    if shifted := _is_shifted(grid, frame, layout, names, notes):
        head[titles:top] = [["", *row[:-1]] for row in head[titles:top]]
    if grid.lengths is not None:
        spare = shifted or layout.row_names is False
        _check_lengths(grid, grid.lengths, content, rows[titles:top], body, spare)
    kept = [j for j, cells in enumerate(content) if cells[rows[titles] : body[-1] + 1].any()]
    found = _columns_of(grid, columns, frame, kept)
    first = not grid.named  # people count rows from 1, and JSON has no row for its names
    margins = _margins_of(frame, kept, first)
    note_margins(margins, top - titles + frame.spanned, notes)
    body += first  # in place, since the numbers of a long file take more room than its text
    table = Table(found, body, grid.storage, tuple(notes), margins=tuple(margins))
    if layout.fill_down is False:
        return table
    return fill_labels(table, always=bool(layout.fill_down))


def _find_frame(
    grid: Grid,
    columns: list[Texts],
    content: list[Flags],
    layout: Layout,
    names: WantedColumns,
    notes: list[str],
) -> _Frame:
    in_row = sum(content, np.zeros(len(columns[0]) if columns else 0, dtype=np.int16))
    rows = np.flatnonzero(in_row > 0)
    if not len(rows):
        raise InputError(
            "The file or sheet is empty. It needs a row for each answer or respondent."
        )
    usual = float(np.quantile(in_row[rows[:_LOOK]], _USUAL_QUANTILE, method="higher"))
    look = max(min(_LOOK, _MAX_LOOKED_CELLS // len(columns)), _MIN_LOOK) + (layout.header_rows or 0)
    head = _cells(columns, rows[:look])
    plain = grid.named or (len(columns) == 1 and layout.header is not None)
    titles = 0 if plain else count_titles(head, rows, usual)
    spanned = _spans(grid, head, rows, titles)
    if grid.named:
        headers = 1
    elif layout.header_rows is None:
        headers = count_headers(head[titles:], layout.header, names, notes)
    else:
        headers = max(layout.header_rows - spanned, min(layout.header_rows, 1))
    top = min(titles + headers, len(head))
    if top == len(rows):
        header = quote_row(head[top - 1])
        raise InputError(f"The file has the header {header}, but no data below it.")
    last = rows[top:][-look:]
    tail = _cells(columns, last)
    remarks = 0 if plain else count_remarks(tail, last, usual)
    return _Frame(rows, head, tail, titles, top, remarks, spanned)


def _is_shifted(
    grid: Grid, frame: _Frame, layout: Layout, names: WantedColumns, notes: list[str]
) -> bool:
    """Say whether each name belongs to the column on its right."""
    head, top, headers, size = frame.head, frame.top, frame.top - frame.titles, len(frame.body)
    if not headers or grid.named or head[top - 1][-1]:
        return False
    if layout.row_names is not None or headers > 1 or len(head) <= top:
        return bool(layout.row_names)
    lengths = None if grid.lengths is None else grid.lengths[frame.rows[top - 1 :][: size + 1]]
    return is_one_short(grid, head[top - 1], head[top:][:size], lengths, names, notes)


def _columns_of(
    grid: Grid, columns: list[Texts], frame: _Frame, kept: list[int]
) -> tuple[Column, ...]:
    head, titles, body = frame.head, frame.titles, frame.body
    labels, inherited = _name_columns(head[:titles], head[titles : frame.top], frame.spanned, kept)
    shown = column_titles([own + more for own, more in zip(labels, inherited, strict=True)])
    unbroken = body[-1] - body[0] + 1 == len(body)

    def of_body(cells: Texts) -> Texts:
        return cells[int(body[0]) : int(body[-1]) + 1] if unbroken else cells.take(body)

    return tuple(
        Column(
            position,
            labels[position],
            shown[position],
            of_body(columns[j]),
            inherited=inherited[position],
            untrimmed=None
            if columns[j] is grid.columns[j] or position > 2
            else of_body(grid.columns[j]),
        )
        for position, j in enumerate(kept)
    )


def _margins_of(frame: _Frame, kept: list[int], first: int) -> list[Margin]:
    """Return the rows around the body. `first` is the number that the grid's first row has."""
    rows, head = frame.rows, frame.head
    around = [
        *((rows[at], "title", head[at]) for at in range(frame.titles)),
        *(
            (rows[at], "header", [head[at][j] for j in kept])
            for at in range(frame.titles, frame.top)
        ),
        *((rows[at], "note", frame.tail[at]) for at in range(-frame.remarks, 0)),
    ]
    return [Margin(int(number) + first, role, cells) for number, role, cells in around]


def _name_columns(
    titles: list[Row], headers: list[Row], spanned: bool, kept: list[int]
) -> tuple[list[tuple[str, ...]], list[tuple[str, ...]]]:
    """Return each column's headers, and those on its left that span it too."""
    if not headers:
        return [()] * len(kept), [()] * len(kept)
    ranked = most_telling_first(headers)
    upper = [
        spread_right([row[j] for j in kept]) for row in (*titles[-1:] * spanned, *headers[:-1])
    ]
    labels, inherited = [], []
    for at, j in enumerate(kept):
        own = [re.sub(r"^'(.+)'$", r"\1", row[j]) for row in ranked if row[j]]
        own += [row[j] for row in titles[-1:] if row[j] and (own or spanned)]
        labels.append(tuple(sorted(own, key=is_filler)))
        inherited.append(tuple(row[at] for row in upper if own and row[at] not in ("", *own)))
    return labels, inherited


def _check_lengths(
    grid: Grid, lengths: Indices, content: list[Flags], headers: Indices, body: Indices, spare: bool
) -> None:
    """Refuse a row that a stray separator has made longer, since its cells have all moved."""
    width = int(lengths[headers].max() if len(headers) else np.bincount(lengths[body]).argmax())
    width += spare and lengths[body].min() > width
    for cells in content[width:]:
        if cells[body].any():
            row = body[cells[body].argmax()]
            raise InputError(
                f"Row {row + 1:,} has {lengths[row]} cells, but the table has {width} columns. "
                "Put quotation marks around any label or number that holds the separator."
            )
    if grid.storage.separator == " " and np.ptp(lengths[body]):
        raise InputError(
            f"Row {body[lengths[body].argmax()] + 1:,} has more words than others, so "
            "spaces cannot be what separates the columns. Use tabs or commas between them."
        )

"""Find the titles above a table and the notes below it."""

import re
from itertools import takewhile

import numpy as np

from spr_core.reading.cells.notes import NoteKind, note, remedy
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.table import Margin
from spr_core.reading.layout import headers
from spr_core.reading.layout.headers import Row, count_filled, is_header, quote_row, vote
from spr_core.support.arrays import Indices
from spr_core.support.errors import counted

_MAX_MARGIN = 30  # rows above or below a table; any more are data with gaps
_MIN_TABLE_ROWS = 3  # a header and two answers
_MAX_GAPS = 0.25  # more empty rows than this are line spacing, and set nothing apart
_REMARK = re.compile(
    r"(?:sources?|notes?|quelle|anmerkung|fuente|fonte|nota|bron|exported|generated)\b[^:]{0,20}:"
    r"|[*†‡©]|#\s",
    re.IGNORECASE,
)


def count_titles(head: list[Row], rows: Indices, usual: float) -> int:
    """Count the leading rows that are too thin to be a header or data."""
    if len(head[0]) == 1:
        return _count_titles_of_list([row[0] for row in head], rows)
    start = _count_settings(head, rows, usual)
    for at, row in list(enumerate(head[:-1][:_MAX_MARGIN]))[start:]:
        cells, body = count_filled(row), head[at + 1 :]
        votes = vote(row, body)
        data = votes.numbers + votes.familiar
        apart = rows[at + 1] > rows[at] + 1
        remark = _REMARK.match(next(filter(None, row))) and not data
        if not (remark or (cells == 1 < usual and not data)) and not (
            cells != usual
            and (apart or cells < count_filled(body[0]))
            and is_header(body[0], body[1:])
            and not _is_withheld_row(body[0], body[1:])
        ):
            return at
    return start


def _count_titles_of_list(cells: list[str], rows: Indices) -> int:
    """Above a lone column, titles are words that come once, and end with a gap or a remark."""
    words = len(list(takewhile(lambda x: cells.count(x) == 1 and not read_number(x), cells)))
    ends = [
        at for at in range(1, words) if rows[at] > rows[at - 1] + 1 or _REMARK.match(cells[at - 1])
    ]
    return max(ends, default=0) if words < len(cells) else 0


def _count_settings(head: list[Row], rows: Indices, usual: float) -> int:
    """Count rows such as a pivot table's “Region, (All)”, above a gap or a header of years."""
    for at, row in enumerate(head[:-_MIN_TABLE_ROWS][:_MAX_MARGIN], 1):
        if not row[0] or count_filled(row) > 2 or count_filled(row) >= usual:
            break
        if count_filled(head[at]) > 2 and headers.are_years(list(filter(None, head[at][1:]))):
            return at
        if rows[at] > rows[at - 1] + 1 and any(
            count_filled(head[below]) > 2 and is_header(head[below], head[below + 1 :])
            for below in (at, at + 1)
        ):
            return at
    return 0


def _is_withheld_row(row: Row, body: list[Row]) -> bool:
    votes = vote(row, body)
    return votes.words == votes.withheld > 1


def count_remarks(tail: list[Row], rows: Indices, usual: float) -> int:
    """Count the trailing rows that are notes and not data."""
    if len(tail[0]) == 1:  # in a lone column, only its wording sets a note apart
        remarks = takewhile(lambda row: _REMARK.match(row[0]) and " " in row[0], tail[:0:-1])
        return len(list(remarks))
    gaps = np.flatnonzero(np.diff(rows) > 1)
    detached = gaps[0] + 1 if 0 < len(gaps) <= max(1, len(rows) * _MAX_GAPS) else len(rows)
    for count, at in enumerate(range(len(tail) - 1, 0, -1)):
        row, cells = tail[at], count_filled(tail[at])
        votes = vote(row, tail[: min(at, detached)] if detached > 1 else tail[:at])
        data = votes.numbers + votes.familiar + (votes.withheld if cells > 1 else 0)
        marked = _REMARK.match(next(filter(None, row)))
        if count >= _MAX_MARGIN or not (
            (cells == 1 < usual and not data)
            or (marked and (cells < usual or votes.words or not data))
            or (at >= detached and not data)
        ):
            return count
    return len(tail) - 1


def note_margins(margins: list[Margin], header_rows: int, notes: list[str]) -> None:
    """Say which rows around the table were skipped."""
    titles, heads, remarks = (
        [margin.cells for margin in margins if margin.role == role]
        for role in ("title", "header", "note")
    )
    fewer = remedy("The last is data", header_rows=header_rows - 1)
    for rows, what, remedies in (
        (titles, "above the table", []),
        (headers.most_telling_first(heads)[:0:-1], "of further headers", [fewer]),
        (remarks, "below the table", []),
    ):
        if rows:
            text = f"Skipped {counted(len(rows), 'row')} {what}, such as {quote_row(rows[0])}."
            # As wide as the data, and so perhaps an answer whose counts are withheld.
            wide = rows is remarks and any(
                count_filled(row) > 2
                and not _REMARK.match(row[0])
                and len(set(row[1:]) - {""}) == 1
                for row in rows
            )
            notes.append(note(NoteKind.MARGINS, text, *remedies, doubtful=wide))

"""Find the table in a grid: past titles, below its headers, above its footnotes."""

import re
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from spr_core.model.hypotheses import Caution
from spr_core.reading.grid import Grid, Texts, map_columns, trimmed
from spr_core.reading.numbers import BLANKS, UNKNOWNS, read_number
from spr_core.reading.table import Column, Table, fold, is_numeric
from spr_core.support.arrays import Flags, Indices
from spr_core.support.errors import InputError, counted, quote

_LOOK, _EDGE = 100, 30  # rows from which columns are judged; the most rows above or below a table
_REMARK = re.compile(
    r"(?:sources?|notes?|quelle|anmerkung|fuente|fonte|nota|bron|exported|generated)\b[^:]{0,20}:"
    r"|[*†‡©]|#\s",
    re.IGNORECASE,
)
_LABEL_HEADERS = {"", "label", "answer", "category", "symbol", "name", "value", "response"}


class _Votes(NamedTuple):
    """How a row's cells compare with the columns below them."""

    numbers: int  # a number in a column of numbers
    words: int  # a word in a column of numbers
    familiar: int  # a value that a column of categories repeats
    strange: int  # a value that a column of categories never holds again


def _vote(row: list[str], body: list[list[str]]) -> _Votes:
    votes: Counter[str] = Counter()
    for position, cell in enumerate(row):
        below = [other[position] for other in body if other[position]]
        if cell in BLANKS or not below:
            continue
        if is_numeric(below[-40:]):
            if read_number(cell):
                votes["numbers"] += 1
            elif cell.casefold() not in UNKNOWNS:
                votes["words"] += 1
        elif len(known := set(map(fold, below))) <= 0.8 * len(below):
            votes["familiar" if fold(cell) in known else "strange"] += 1
    return _Votes(*(votes[name] for name in _Votes._fields))


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _cells(columns: list[Texts], rows: Indices) -> list[list[str]]:
    return list(map(list, zip(*(column.take(rows).to_pylist() for column in columns), strict=True)))


def _count_titles(head: list[list[str]], rows: Indices, usual: float) -> int:
    """Count the leading rows that are too thin to be a header or data."""
    for at, row in enumerate(head[:-1][:_EDGE]):
        filled, body = _filled(row), head[at + 1 :]
        votes = _vote(row, body)
        data = votes.numbers + votes.familiar
        apart = rows[at + 1] > rows[at] + 1
        remark = _REMARK.match(next(filter(None, row))) and not data
        if not (remark or (filled == 1 < usual and not data)) and not (
            filled != usual
            and (apart or filled < _filled(body[0]))
            and _is_header(body[0], body[1:])
        ):
            return at
    return 0


def _is_header(row: list[str], body: list[list[str]]) -> bool:
    """Say whether a row that follows a title or a header is itself a header."""
    votes, filled = _vote(row, body), _filled(row)
    if votes.numbers or votes.familiar:
        return False
    if votes.words:
        return votes.words + votes.strange >= min(2, filled)
    return votes.strange >= 2 and (len(body) >= 20 or len(set(row) - {""}) == 1)


def _count_headers(
    head: list[list[str]], header: bool | None, names: Collection[str], notes: list[str]
) -> int:
    first, votes = head[0], _vote(head[0], head[1:])
    if header is None and not any(fold(cell) in names for cell in first):
        numbers = [cell for cell in first if read_number(cell)]
        if len(head) == 1:
            header = not numbers
        elif votes.numbers and not votes.words:
            # Years, or the codes 0 and 1, can head columns of numbers.
            years = all(re.fullmatch(r"(19|20)\d\d", cell) for cell in numbers)
            years &= not any(re.fullmatch(r"(19|20)\d\d", cell) for cell in head[1][1:])
            header = years or (fold(first[0]) in _LABEL_HEADERS and _filled(first[1:]) > 1)
        else:
            header = bool(votes.words) or votes.strange >= votes.familiar
        line = quote(", ".join(filter(None, first)))
        if not header:
            notes.append(f"Found no header, so the first row, {line}, was read as data.")
        elif votes.numbers or votes.familiar:
            notes.append(
                Caution(f"Took {line} for the header. If it is data, turn the header off.")
            )
    if header is False:
        return 0
    count = 1
    while count < min(4, len(head) - 1) and _is_header(head[count], head[count + 1 :]):
        count += 1
    return count


def _count_remarks(tail: list[list[str]], rows: Indices, usual: float) -> int:
    """Count the trailing rows that are notes and not data."""
    gaps = np.flatnonzero(np.diff(rows) > 1)
    detached = gaps[0] + 1 if 0 < len(gaps) <= max(1, len(rows) // 4) else len(rows)
    for count, at in enumerate(range(len(tail) - 1, 0, -1)):
        row, filled = tail[at], _filled(tail[at])
        votes = _vote(row, tail[: min(at, detached)] if detached > 1 else tail[:at])
        data = votes.numbers + votes.familiar
        marked = _REMARK.match(next(filter(None, row)))
        if count >= _EDGE or not (
            (filled == 1 < usual and not data)
            or (marked and (filled < usual or votes.words or not data))
            or (at >= detached and not data)
        ):
            return count
    return len(tail) - 1


def find_table(grid: Grid, header: bool | None, names: Collection[str], notes: list[str]) -> Table:
    """Return the table in a grid. A first row that holds one of `names` is a header."""
    columns = map_columns(trimmed, grid.columns, len(grid.columns[0]) if grid.columns else 0)
    content = [np.asarray(pc.binary_length(column)) > 0 for column in columns]
    filled = sum(content, np.zeros(len(columns[0]) if columns else 0, dtype=np.int16))
    rows = np.flatnonzero(filled > 0)
    if not len(rows):
        raise InputError(
            "The file or sheet is empty. It needs a row for each answer or respondent."
        )
    usual = float(np.quantile(filled[rows[:_LOOK]], 0.7, method="higher"))
    look = max(min(_LOOK, 20_000 // len(columns)), 6)
    head = _cells(columns, rows[:look])
    plain = grid.named or len(columns) == 1  # with one column, nothing sets a note apart
    titles = 0 if plain else _count_titles(head, rows, usual)
    headers = 1 if grid.named else _count_headers(head[titles:], header, names, notes)
    top = titles + headers
    if top == len(rows):
        raise InputError(f"The file has the header {_line(head[top - 1])}, but no data below it.")
    last = rows[top:][-look:]
    tail = _cells(columns, last)
    remarks = 0 if plain else _count_remarks(tail, last, usual)
    body = rows[top : len(rows) - remarks]
    # The header that tells the most columns apart gives them their names.
    above = sorted(head[titles:top], key=lambda row: -len(set(row) - {""}))
    for count, what, row in (
        (titles, "above the table", head[0]),
        (headers - 1, "of further headers", above[-1] if above else []),
        (remarks, "below the table", tail[-remarks]),
    ):
        if count > 0:
            notes.append(f"Skipped {counted(count, 'row')} {what}, such as {_line(row)}.")
    if grid.lengths is not None:
        _check_lengths(grid.lengths, content, rows[titles:top], body)
        if grid.separator == " " and np.ptp(grid.lengths[body]):
            raise InputError(
                f"Row {body[grid.lengths[body].argmax()] + 1:,} has more words than others, so "
                "spaces cannot be what separates the columns. Use tabs or commas between them."
            )
    kept = [j for j, cells in enumerate(content) if cells[rows[titles] : body[-1] + 1].any()]
    labels = [_headers([row[j] for row in above], [row[j] for row in head[:titles]]) for j in kept]
    repeats = Counter(fold(texts[0]) for texts in labels if texts)
    unbroken = body[-1] - body[0] + 1 == len(body)
    found = []
    for position, (j, texts) in enumerate(zip(kept, labels, strict=True)):
        title = texts[0] if texts and above else f"column {position}"
        if texts and above and repeats[fold(title)] > 1:
            title += f" ({texts[1] + ', ' if texts[1:] else ''}column {position})"
        cells = columns[j][int(body[0]) : int(body[-1]) + 1] if unbroken else columns[j].take(body)
        found.append(Column(position, texts if above else (), title, cells))
    body += not grid.named  # people count rows from 1, and JSON has no row for its names
    return Table(tuple(found), body, grid.separator, tuple(notes))


def _line(row: list[str]) -> str:
    return quote(", ".join(filter(None, row)))


def _headers(headers: list[str], titles: list[str]) -> tuple[str, ...]:
    own = [re.sub(r"^'(.+)'$", r"\1", text) for text in headers if text]
    return (*own, *filter(None, titles[-1:])) if own else ()


def _check_lengths(lengths: Indices, content: list[Flags], headers: Indices, body: Indices) -> None:
    """Refuse a row that a stray separator has made longer, since its cells have all moved."""
    width = int(lengths[headers].max() if len(headers) else np.bincount(lengths[body]).argmax())
    for cells in content[width:]:
        if cells[body].any():
            row = body[cells[body].argmax()]
            raise InputError(
                f"Row {row + 1:,} has {lengths[row]} cells, but the table has {width} columns. "
                "Put quotation marks around any label or number that holds the separator."
            )

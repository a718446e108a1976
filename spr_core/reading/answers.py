"""Read one column of answers or reports, each of which must be in a known alphabet."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from itertools import islice

import numpy as np

from spr_core.model.hypotheses import Caution
from spr_core.reading.decoding import decode
from spr_core.reading.delimited import split_text
from spr_core.reading.files import read_grid
from spr_core.reading.layout import find_table
from spr_core.reading.mapping import is_count
from spr_core.reading.numbers import read_number
from spr_core.reading.selection import Selection
from spr_core.reading.table import Column, Table, fold
from spr_core.reading.workbook import is_workbook
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError, counted, listing, quote

_NO_SEPARATOR = "\x1f"


def read_answer_table(data: bytes, labels: Sequence[str]) -> Table:
    """Find the table. In a single column, a first row that holds no known answer is a header."""
    known, notes = set(labels), list[str]()
    lines = [] if is_workbook(data) else _first_lines(decode(data, None, []))
    if 2 * sum(line in known for line in lines) >= len(lines) > 0:
        # One answer a line, in which a comma or a space separates nothing.
        grid = split_text(decode(data, None, notes), _NO_SEPARATOR)
    else:
        grid, _ = read_grid(data, None, None, notes)
    header = None
    if len(grid.columns) == 1:
        first = next(filter(None, map(str.strip, grid.columns[0][:50].to_pylist())), "")
        header = fold(first) not in map(fold, labels[:10_000]) and first not in known
        header = header and not read_number(first)
        if header and not first.lower().startswith(("answer", "report")):
            notes.append(
                Caution(f"Took the first row, {quote(first)}, for a header, not an answer.")
            )
    return find_table(grid, header, (), notes)


def _first_lines(text: str) -> list[str]:
    rows = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=_NO_SEPARATOR)
    return [row[0].strip() for row in islice(filter(None, rows), 50)]


def likeliest_column(table: Table, labels: Sequence[str]) -> Column:
    """Return the column whose first cells are most often answers."""
    known = set(labels)
    return max(table.columns, key=lambda column: sum(cell in known for cell in column.sample))


def read_answers(table: Table, column: Column, labels: Sequence[str]) -> tuple[Indices, list[str]]:
    """Return the symbol of each row that has an answer, and notes on the rows that have none."""
    tallies = [other for other in table.columns if other is not column and is_count(other)]
    if tallies and len(column.values) == len(table.rows):
        raise InputError(
            f"The column {quote(tallies[0].title)} looks like counts. Give one row for each person."
        )
    rows = Selection(table)
    rows.skip(column.holds(""), "with no answer")
    if empty := int(table.rows[-1] - table.rows[0] + 1 - len(table.rows)):
        rows.notes.append(f"Skipped {counted(empty, 'empty row')}.")
    places = {label: at for at, label in enumerate(labels)}
    # Spreadsheets write 3 as 3.0, and this project's own downloads write =x as '=x.
    spellings = ((text, text.removesuffix(".0"), text.removeprefix("'")) for text in column.values)
    found = [next((places[text] for text in texts if text in places), -1) for texts in spellings]
    if -1 in found:
        cases = Counter(map(str.casefold, labels))
        loose = {
            label.casefold(): at for label, at in places.items() if cases[label.casefold()] == 1
        }
        found = [
            loose.get(text.casefold(), -1) if at < 0 else at
            for at, text in zip(found, column.values, strict=True)
        ]
    symbols = np.array(found, dtype=np.int64)[column.codes]
    if (unknown := (symbols < 0) & rows.kept).any():
        row = int(unknown.argmax())
        raise InputError(
            f"Row {table.rows[row]:,}, column {quote(column.title)}: "
            f"{quote(column.cells[row].as_py())} is not one of {listing(labels)}."
        )
    if not rows.kept.any():
        raise InputError(f"The column {quote(column.title)} is empty.")
    return symbols[rows.kept], rows.notes

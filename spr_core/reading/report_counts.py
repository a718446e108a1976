"""Count the reports in a table: one to a row, or tallied, of one group or of two."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.inference.reports import check_counts
from spr_core.model.hypotheses import Caution
from spr_core.reading.cells.column_kinds import is_count
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column, Table, fold
from spr_core.reading.counting.weights import read_weights
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError, listing, quote

_FINGERPRINT = re.compile(r"report_[0-9a-f]{6}")
_ROW_NAMES = frozenset({"", "id", "no", "nr", "#", "row", "index", "unnamed: 0"})


@dataclass(frozen=True)
class ReportColumns:
    """The positions of the columns to read.

    Attributes:
        report: The reports.
        counts: How many people gave each row's report: none, one column, or one for each group.
        group: Each row's group, if two groups share the table.
    """

    report: int
    counts: tuple[int, ...] = ()
    group: int | None = None


@dataclass(frozen=True, eq=False)
class ReportCounts:
    """Reports that were counted.

    Attributes:
        groups: The name of each group, and its number of reports of each output.
        sequence: Each person's report in order, if one group is listed one to a row.
        notes: What was skipped or assumed.
    """

    groups: Mapping[str, Indices]
    sequence: Indices | None = None
    notes: tuple[str, ...] = ()


def report_names(outputs: int, words: Sequence[str] = ()) -> dict[str, int]:
    """Return the output that each text stands for: its number from 1, or its word if it has one."""
    names = {str(at + 1): at for at in range(outputs)}
    return names | {fold(word): at for at, word in enumerate(words)}


def fingerprint_in(column: Column) -> str:
    """Return the fingerprint that heads a column, if any."""
    found = (text for text in map(fold, column.headers) if _FINGERPRINT.fullmatch(text))
    return next(found, "")


def _rank(column: Column, names: Mapping[str, int]) -> tuple[bool, bool, float]:
    fitting = sum(fold(cell) in names for cell in column.sample) / max(len(column.sample), 1)
    titled = fold(column.title).startswith("report") and 2 * fitting > 1  # in most of its cells
    return bool(fingerprint_in(column)), titled, fitting


def propose_columns(table: Table, names: Mapping[str, int], groups: int) -> ReportColumns:
    """Guess the columns for a study of so many groups."""
    report = max(table.columns, key=lambda column: _rank(column, names))
    others = [column for column in table.columns if column is not report]
    counts = [column for column in others if is_count(column)]
    if not counts and len(table.rows) <= groups * len(set(names.values())) + 1:
        counts = _untitled_counts(others, len(report.values) < len(table.rows), groups)
    twos = (c.position for c in others if c not in counts and len(set(c.values) - {""}) == 2)
    group = next(twos, None) if groups == 2 and len(counts) < 2 else None
    return ReportColumns(
        report.position, tuple(column.position for column in counts[:groups]), group
    )


def _untitled_counts(columns: list[Column], reports_repeat: bool, groups: int) -> list[Column]:
    """Return the counts in a table so short that it holds tallies, whatever they are called."""
    whole = [column for column in columns if _could_count(column)]
    if not reports_repeat:
        return whole
    return whole[-1:] if groups == 2 else []


def _could_count(column: Column) -> bool:
    unnamed = bool(column.headers) and fold(column.headers[0]) in _ROW_NAMES
    shares = any(mark in fold(column.title) for mark in ("%", "percent", "share"))
    readings = (read_number(cell) for cell in column.values if cell)
    return not (unnamed or shares) and all(found and not found.percent for found in readings)


def count_reports(table: Table, layout: ReportColumns, names: Mapping[str, int]) -> ReportCounts:
    """Count the reports.

    Raises:
        InputError: A cell is not a report, a count is impossible, a group is empty, or the group
            column does not hold two groups.
    """
    positions = [layout.report, *layout.counts, *([] if layout.group is None else [layout.group])]
    if len(set(positions)) < len(positions):
        raise InputError("One column cannot serve twice. Choose a different one for each purpose.")
    column, rows = table.columns[layout.report], Selection(table)
    outputs, texts = range(max(names.values()) + 1), [fold(text) for text in column.values]
    rows.skip(column.holds(""), "with no report")
    if layout.counts:
        rows.skip(np.isin(texts, ["total", "sum", "all"])[column.codes], "with a total")
    reports = np.array([names.get(text, -1) for text in texts], dtype=np.int64)[column.codes]
    rows.refuse_unknown(reports < 0, column, list(names))
    people = _people(rows, layout)
    groups = {}
    for name, weights in people.items():
        counts = np.bincount(reports[rows.kept], weights[rows.kept], len(outputs))
        groups[name] = check_counts(
            counts, outputs, f"The group {quote(name)}" if name else "The file"
        )
    rows.notes.extend(_doubts(table, layout, names))
    sequence = reports[rows.kept] if len(positions) == 1 else None
    return ReportCounts(groups, sequence, tuple(rows.notes))


def _people(rows: Selection, layout: ReportColumns) -> dict[str, Floats]:
    """Return how many people each row stands for, in each group."""
    table, columns = rows.table, [rows.table.columns[at] for at in layout.counts]
    weights = read_weights(rows, columns, None) if columns else np.ones((len(table.rows), 1))
    if len(broken := np.argwhere((weights % 1 != 0) & rows.kept[:, None])):
        row, side = broken[0]
        raise InputError(
            f"{table.locate(row, columns[side])}: the count {weights[row, side]:g} is fractional. "
            "Counts are whole numbers of reports."
        )
    if len(columns) == 2:
        titles = [column.title for column in columns]
        return dict(zip(titles if len(set(titles)) == 2 else "12", weights.T, strict=True))
    if layout.group is None:
        return {"": weights[:, 0]}
    column = table.columns[layout.group]
    rows.skip(column.holds(""), "with no group", doubtful=True)
    used = np.unique(column.codes[rows.kept]).tolist()
    spellings = {fold(column.values[code]): column.values[code] for code in used}
    if len(spellings) != 2:
        raise InputError(
            f"The column {quote(column.title)} must name two groups, and it has "
            f"{listing(list(spellings.values())) or 'none'}."
        )
    keys = np.array([fold(text) for text in column.values])[column.codes]
    return {name: weights[:, 0] * (keys == key) for key, name in spellings.items()}


def _doubts(table: Table, layout: ReportColumns, names: Mapping[str, int]) -> list[str]:
    """Say how the table was read, and warn where another reading is as likely."""
    column, doubts = table.columns[layout.report], list[str]()
    unused = [c for c in table.columns if c is not column and c.position not in layout.counts]
    if layout.counts:
        titles = listing([table.columns[at].title for at in layout.counts])
        doubts.append(f"Read as tallies, with the number of people in {titles}.")
        unused_counts = [c for c in unused if c.position != layout.group and _could_count(c)]
        if unused_counts:
            doubts.append(Caution(f"Left out the numbers in {quote(unused_counts[0].title)}."))
    if rivals := [other for other in unused if _rank(other, names) >= _rank(column, names)]:
        chosen, rival = quote(column.title), quote(rivals[0].title)
        text = f"Took the reports from {chosen}, though {rival} could hold them too."
        doubts.append(Caution(text))
    return doubts

"""Find a file's table, propose what its columns mean, and keep what became of it."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from spr_core.reading.cells.notes import RemediableError, Remedy
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.table import Column, Table
from spr_core.reading.counting.by_shape import choose_shape
from spr_core.reading.counting.distribution_columns import (
    holds_one_distribution,
    may_hold_one_distribution,
    propose_distribution,
)
from spr_core.reading.counting.group_column import group_names, real_groups
from spr_core.reading.counting.mapping import ColumnMapping, propose_mapping
from spr_core.reading.entry_points import open_distribution, open_table
from spr_core.reading.formats.sheets import sheet_names
from spr_core.reading.many_groups import propose_columns
from spr_core.reading.shapes.decision import Reading
from spr_core.support.arrays import Flags
from spr_core.support.errors import InputError, TimeLimitError
from spr_ui.uploads.open_file import Holds, OpenFile, Question
from spr_ui.uploads.peaks import counting_peak, reading_peak

# Told the bytes that the next step is expected to need. A server may wait there, or refuse.
Reserve = Callable[[int], None]

_MAX_GROUPS = 2_000


class Tally(NamedTuple):
    """What became of a table's columns and rows, and what each group's weights add up to."""

    roles: Mapping[int, str]
    skipped: Mapping[str, Flags]
    reading: Reading
    totals: Mapping[str, float]


@dataclass(frozen=True, eq=False)
class ReadFile:
    """A file as far as it could be read.

    Attributes:
        chosen: The choices, with the reader's proposals among them.
        notes: What was skipped, merged or assumed.
        remedies: Other ways of reading that would get past the error.
    """

    chosen: OpenFile
    sheets: list[str] | None = None
    table: Table | None = None
    tally: Tally | None = None
    notes: tuple[str, ...] = ()
    error: str = ""
    remedies: tuple[Remedy, ...] = ()

    @property
    def name(self) -> str:
        """The file's name."""
        return self.chosen.name

    @property
    def answers(self) -> list[Column]:
        """The columns that were counted as labels or as raw answers."""
        if not (self.table and self.tally):
            return []
        roles = self.tally.roles.items()
        return [self.table.columns[at] for at, role in roles if role in ("labels", "sample")]

    @property
    def counting_peak(self) -> int:
        """The bytes that counting the table is expected to need."""
        assert self.table
        table, mapping, groups = self.table, self.chosen.mapping, self.chosen.groups
        label, values = mapping.category, [mapping.p0, mapping.p1]
        if self.chosen.holds == "many":
            label, values = groups.answer, list(groups.weights)
        elif self.chosen.holds == "one":
            values = [0 if mapping == ColumnMapping() else mapping.count or None]
        # Columns of numbers may turn out to be samples, whose values are then the answers.
        is_records = mapping.group is not None or groups.group is not None
        keys = [[label], [] if is_records else values]
        choices = ([table.find(key) for key in each if key is not None] for each in keys)
        return max(counting_peak(len(table.rows), columns) for columns in choices)

    def failed(self, error: InputError) -> "ReadFile":
        """Keep an error of the file's own. One that is the server's is raised again."""
        if isinstance(error, TimeLimitError):
            raise error
        remedies = error.remedies if isinstance(error, RemediableError) else ()
        notes = self.table.notes if self.table else ()
        return replace(self, tally=None, notes=notes, error=str(error), remedies=remedies)


def find_table(chosen: OpenFile, before: ReadFile | None, reserve: Reserve) -> ReadFile:
    """Return a file with its table, which is that of `before` if no choice has changed it."""
    read = ReadFile(chosen, before.sheets if before else None)
    try:
        if before and before.table and before.chosen.table_choices == chosen.table_choices:
            table = before.table
        else:
            reserve(reading_peak(chosen.file.content))
            read = replace(read, sheets=read.sheets or sheet_names(chosen.file.content))
            table, holds = _open(chosen)
            chosen = replace(chosen, holds=holds)
        read = replace(read, chosen=chosen, table=table)
        return replace(read, chosen=_with_question(_with_columns(chosen, table), table))
    except InputError as error:
        return read.failed(error)


def _open(chosen: OpenFile) -> tuple[Table, Holds]:
    content, layout, holds = chosen.file.content, chosen.layout, chosen.holds
    if holds in ("two", "many"):
        return open_table(content, layout), holds
    if holds is None:
        try:
            table = open_table(content, layout)
        except InputError as error:
            if isinstance(error, TimeLimitError) or not _is_one_row(chosen):
                raise
        else:
            is_one_row = len(table.rows) == 1 and _is_one_row(chosen)
            if not (is_one_row or holds_one_distribution(table)):
                return table, "two"
    return open_distribution(content, layout), "one"


def _is_one_row(chosen: OpenFile) -> bool:
    """Say whether the file is one distribution that is written across, as in “0.5, 0.5”."""
    with suppress(InputError):
        return holds_one_distribution(open_distribution(chosen.file.content, chosen.layout))
    return False


def _frame(chosen: OpenFile, table: Table) -> tuple[object, ...]:
    return table.sheet, len(table.columns), chosen.layout.transposed, chosen.holds


def _with_columns(chosen: OpenFile, table: Table) -> OpenFile:
    """Propose what the columns mean, unless that was chosen for this table."""
    if (frame := _frame(chosen, table)) == chosen.frame:
        return chosen
    chosen, shape = replace(chosen, frame=frame, guess=False), chosen.counting.shape
    if chosen.holds == "many":
        return replace(chosen, groups=propose_columns(table, shape))
    if chosen.holds == "one":
        certain = may_hold_one_distribution(table)
        mapping = ColumnMapping() if certain else propose_distribution(table)
    elif shape in (None, "groups-in-rows"):
        mapping, certain = propose_mapping(table)
    else:
        arguments = choose_shape(replace(table, swapped=False), shape).arguments
        return replace(chosen, mapping=ColumnMapping()).choose(arguments)
    return replace(chosen, mapping=mapping, guess=not certain)


def _with_question(chosen: OpenFile, table: Table) -> OpenFile:
    """If the columns point at other answers, put those answers' own choices into force."""
    mapping = _with_groups(table, chosen.mapping, chosen.counting)
    answers, is_records = mapping.category, mapping.group is not None
    unlabelled = frozenset((mapping.p0, mapping.p1)) if answers is None else None
    if chosen.holds == "many":
        answers, is_records, unlabelled = (
            chosen.groups.answer,
            chosen.groups.group is not None,
            None,
        )
    elif chosen.holds == "one" and mapping == ColumnMapping():
        answers = propose_distribution(table).category
    columns = _frame(chosen, table), answers, unlabelled, is_records
    chosen = replace(chosen, mapping=mapping)
    if chosen.question.columns is None:  # what was chosen before the first reading stays
        return replace(chosen, question=Question(columns))
    return chosen if columns == chosen.question.columns else chosen.turned_to(Question(columns))


def groups_in(column: Column) -> list[str]:
    """Return the groups to offer. A column with very many values is no group column."""
    many = len(column.distinct) > _MAX_GROUPS
    return list(column.distinct[:2].to_pylist()) if many else group_names(column)


def _with_groups(table: Table, mapping: ColumnMapping, counting: Counting) -> ColumnMapping:
    """Choose the two likeliest groups, unless the mapping names two that its column has."""
    if mapping.group is None:
        return mapping
    column = table.find(mapping.group)
    names = groups_in(column)
    if mapping.p0 in names and mapping.p1 in names:
        return mapping
    likely = real_groups(column, counting) if len(names) > 2 else names
    p0, p1, *_ = *(likely if len(likely) > 1 else names), None, None
    return replace(mapping, p0=p0, p1=p1)

"""One uploaded or pasted table: the choices about how it is read, and what they give."""

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple, TypeVar

from spr_core.reading.cells.notes import NoteKind, Remedy, guess, kind_of, remedies_of, remedy
from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.cells.selection import ALL_ROWS
from spr_core.reading.cells.table import Column, Table
from spr_core.reading.counting.accounting import Account, account_for
from spr_core.reading.counting.distribution_columns import (
    holds_one_distribution,
    propose_distribution,
)
from spr_core.reading.counting.group_column import group_names, real_groups
from spr_core.reading.counting.mapping import ColumnMapping, propose_mapping
from spr_core.reading.counting.one_distribution import CountedDistribution, count_distribution
from spr_core.reading.entry_points import open_distribution, open_table
from spr_core.reading.formats.detection import Format, file_format
from spr_core.reading.formats.sheets import sheet_names
from spr_core.reading.totals.table_parts import Part
from spr_core.support.errors import InputError

Counts = Account | CountedDistribution
_Choices = TypeVar("_Choices", Layout, ColumnMapping, Counting)

_MAX_GROUPS = 2_000
_READ_AS_SAMPLES = guess(
    NoteKind.SAMPLES,
    "Each of the two columns was read as one group's measurements, with a number for each person.",
    remedy("That is right", samples=True),
    remedy("They are counts or probabilities", samples=False),
)


class Question(NamedTuple):
    """What a file's answers answer: where they stand, and which part of a table of several."""

    columns: Hashable = None
    part: str | None = None


@dataclass(eq=False)
class OpenFile:
    """A file. It lives in its visitor's session and nowhere else.

    Attributes:
        single: Whether it holds one distribution and not two. None leaves that to the reader.
        mapping: What its columns mean. For one distribution, an empty one leaves that open.
        question: The question that `counting` and `parts` are for.
        others: The same two for each question that was looked at before.
        guess: Whether the mapping is a proposal that was not the only plausible one.
        parts: The parts of the table that can be read on their own.
        first_part: The rows that are read until a part is chosen.
        account: What was counted and what became of each row, unless there is an error.
        notes: What was skipped, merged or assumed.
        remedies: Other ways of reading that would get past the error.
        opened: The choices for which `table` was found.
        shape: What `mapping` relies on. When it changes, a new mapping is proposed.
        counted: The choices for which `account` was worked out.
        view: The picture of what was read, once a page has drawn it.
    """

    name: str
    content: bytes
    single: bool | None = None
    layout: Layout = field(default_factory=Layout)
    mapping: ColumnMapping = field(default_factory=ColumnMapping)
    counting: Counting = field(default_factory=Counting)
    question: Question = field(default_factory=Question)
    others: dict[Question, tuple[Counting, tuple[Part, ...]]] = field(default_factory=dict)
    sheets: list[str] | None = None
    table: Table | None = None
    guess: bool = False
    parts: tuple[Part, ...] = ()
    first_part: str = ALL_ROWS
    account: Counts | None = None
    notes: tuple[str, ...] = ()
    error: str = ""
    remedies: tuple[Remedy, ...] = ()
    opened: Hashable = None
    shape: Hashable = None
    counted: Hashable = None
    view: str = ""

    @property
    def format(self) -> Format:
        """The kind of file."""
        return file_format(self.content)

    @property
    def must_open(self) -> bool:
        """Whether a choice has changed what the table is."""
        return self.opened != (self.layout, self.single)

    @property
    def choices(self) -> Hashable:
        """All that decides the counts, given the table."""
        one_each = self.mapping.count is False  # which Python holds equal to the position 0
        return self.mapping, one_each, self.counting

    @property
    def must_count(self) -> bool:
        """Whether a choice has changed the counts."""
        return self.table is not None and self.counted != self.choices

    @property
    def is_large(self) -> bool:
        """Whether reading it should wait its turn. A packed file can hold a table of any size."""
        if self.table is None or self.must_open:
            return len(self.content) > {"text": 1_000_000, "xlsx": 100_000}.get(self.format, 0)
        return len(self.table.rows) > 20_000

    @property
    def answers(self) -> list[Column]:
        """The columns that were counted as labels or as raw answers."""
        if not (self.table and self.account):
            return []
        roles = self.account.roles.items()
        return [self.table.columns[at] for at, role in roles if role in ("labels", "sample")]

    def shelved(self) -> "OpenFile":
        """Return a copy that keeps every choice, but frees the memory of the table."""
        return replace(self, table=None, account=None, opened=None, counted=None, view="")

    def open(self) -> None:
        """Find the table, and propose what its columns mean."""
        self.table, self.account, self.counted, self.notes, self.view = None, None, None, (), ""
        if self.sheets is None:
            self.sheets = sheet_names(self.content)
        self.table = table = self._find_table()
        shape = table.sheet, len(table.columns), self.layout.transposed, self.single
        if shape != self.shape:
            if self.single:
                certain = holds_one_distribution(table)
                mapping = ColumnMapping() if certain else propose_distribution(table)
            else:
                mapping, certain = propose_mapping(table)
            self.shape = shape
            self.choose_columns(mapping)
            self.guess = not certain

    def _find_table(self) -> Table:
        if not self.single:
            try:
                table = open_table(self.content, self.layout)
            except InputError:
                if self.single is False or not self._is_one_row():
                    raise
            else:
                if self.single is False or not (
                    holds_one_distribution(table) or (len(table.rows) == 1 and self._is_one_row())
                ):
                    self.single = False
                    return table
        self.single = True
        return open_distribution(self.content, self.layout)

    def _is_one_row(self) -> bool:
        """Say whether the file is one distribution that is written across, as in “0.5, 0.5”."""
        with suppress(InputError):
            return holds_one_distribution(open_distribution(self.content, self.layout))
        return False

    def count(self) -> None:
        """Apply the choices to the table."""
        assert self.table
        self.account, self.view, self.notes = None, "", self.table.notes
        if self.single:
            self.account = count_distribution(self.table, self.mapping, self.counting)
            notes = self.account.notes
        else:
            account = account_for(self.table, self.mapping, self.counting)
            notes = account.pair.notes
            if any(kind_of(note) is NoteKind.SAMPLES and remedies_of(note) for note in notes):
                account = account_for(
                    self.table, self.mapping, replace(self.counting, samples=True)
                )
                notes = (_READ_AS_SAMPLES, *account.pair.notes)
            if self.counting.rows is None:
                self.parts = account.parts
                self.first_part = account.parts[0].rows if account.only_first else ALL_ROWS
            self.account = account
        # The page makes the bins itself.
        self.notes = tuple(note for note in notes if kind_of(note) is not NoteKind.NEEDS_BINS)

    def choose_columns(self, mapping: ColumnMapping) -> None:
        """Take up a mapping. If it points at other answers, their own choices come into force."""
        assert self.table
        self.guess = False
        self.mapping = mapping = with_groups(self.table, mapping, self.counting)
        answers = mapping.category
        if self.single and mapping == ColumnMapping():
            answers = propose_distribution(self.table).category
        unlabelled = frozenset((mapping.p0, mapping.p1)) if answers is None else None
        columns = self.shape, answers, unlabelled, mapping.group is None
        if columns != self.question.columns:
            self._turn_to(Question(columns), ())

    def choose_part(self, rows: str) -> None:
        """Read another part of the table, with that part's own choices."""
        part = None if rows == self.first_part else rows
        self._turn_to(self.question._replace(part=part), self.parts)
        self.counting = replace(self.counting, rows=rows)

    def _turn_to(self, question: Question, parts: tuple[Part, ...]) -> None:
        before = self.counting
        self.others = self.others | {self.question: (before, self.parts)}
        counting, self.parts = self.others.get(question, (Counting(), parts))
        # These two describe the file, whichever question is read.
        self.counting = replace(counting, decimal=before.decimal, samples=before.samples)
        self.question = question

    def overrule(self, chosen: Remedy) -> None:
        """Take up another way of reading the file."""
        rows = chosen.arguments.get("rows")
        if self.parts and rows in (ALL_ROWS, *(part.rows for part in self.parts)):
            self.choose_part(rows)
        if self.table and chosen.arguments.keys() & {own.name for own in fields(ColumnMapping)}:
            self.choose_columns(_changed(self.mapping, chosen.arguments))
        self.layout = _changed(self.layout, chosen.arguments)
        self.counting = _changed(self.counting, chosen.arguments)


def _changed(choices: _Choices, arguments: dict[str, Any]) -> _Choices:
    names = {own.name for own in fields(choices)} & set(arguments)
    return replace(choices, **{name: arguments[name] for name in names})


def groups_in(column: Column) -> list[str]:
    """Return the groups to offer. A column with very many values is no group column."""
    many = len(column.distinct) > _MAX_GROUPS
    return list(column.distinct[:2].to_pylist()) if many else group_names(column)


def with_groups(table: Table, mapping: ColumnMapping, counting: Counting) -> ColumnMapping:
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

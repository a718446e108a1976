"""A file with the choices about how it is read. A changed choice gives a new value."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple, TypeVar

from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.cells.selection import ALL_ROWS
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.many_groups import GroupColumns
from spr_core.reading.totals.table_parts import Part
from spr_core.support.errors import isolate
from spr_ui.state.files import File

# How many distributions a file holds.
Holds = Literal["one", "two", "many"]
_Choices = TypeVar("_Choices", Layout, ColumnMapping, GroupColumns, Counting)


class Question(NamedTuple):
    """What a file's answers answer: where they stand, and which part of a table of several."""

    columns: Hashable = None
    part: str | None = None


@dataclass(frozen=True, eq=False)
class OpenFile:
    """A file, the visitor's choices about it, and what the reader proposed for the others.

    Attributes:
        notes: What was assumed in making the file, if it was made from typed text.
        holds: None leaves it to the reader, between one distribution and two.
        mapping: What its columns mean. For one distribution, an empty one leaves that open.
        groups: The same for several groups.
        frame: The table that those columns belong to. For another, new ones are proposed.
        guess: Whether they are a proposal that was not the only plausible one.
        question: The question that `counting` and `parts` are for.
        others: The same two for each question that was looked at before.
        parts: The parts of the table that can be read on their own.
        first_part: The rows that are read until a part is chosen.
    """

    file: File
    holds: Holds | None = None
    layout: Layout = field(default_factory=Layout)
    mapping: ColumnMapping = field(default_factory=ColumnMapping)
    groups: GroupColumns = field(default_factory=lambda: GroupColumns(None))
    counting: Counting = field(default_factory=Counting)
    frame: Hashable = None
    guess: bool = False
    question: Question = field(default_factory=Question)
    others: Mapping[Question, tuple[Counting, tuple[Part, ...]]] = field(default_factory=dict)
    parts: tuple[Part, ...] = ()
    first_part: str = ALL_ROWS
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        """The file's name, for the screen."""
        return isolate(self.file.name)

    @property
    def table_choices(self) -> Hashable:
        """All that decides what the table is."""
        return self.file, self.layout, self.holds

    @property
    def count_choices(self) -> Hashable:
        """All that decides the counts."""
        one_each = self.mapping.count is False, self.groups.count is False  # since False == 0
        return self.table_choices, self.mapping, one_each, self.groups, self.counting

    def choose(self, arguments: Mapping[str, Any]) -> "OpenFile":
        """Take up arguments of the reader, such as a remedy's, or fields of this class."""
        chosen, rows = self, arguments.get("rows")
        if self.parts and rows in (ALL_ROWS, *(part.rows for part in self.parts)):
            part = None if rows == self.first_part else rows
            chosen = self.turned_to(self.question._replace(part=part), self.parts)
        own = {name: arguments[name] for name in ("holds", "frame") if name in arguments}
        layout, counting = _changed(chosen.layout, arguments), _changed(chosen.counting, arguments)
        if counting.shape == "groups-in-rows" and not layout.transposed:
            counting = replace(counting, shape=None)
        if self.holds == "many" and _names_in(self.groups, arguments):
            own |= {"groups": _changed(self.groups, arguments), "guess": False}
        elif _names_in(self.mapping, arguments):
            own |= {"mapping": _changed(self.mapping, arguments), "guess": False}
        return replace(chosen, layout=layout, counting=counting, **own)

    def turned_to(self, question: Question, parts: tuple[Part, ...] = ()) -> "OpenFile":
        """Put this question's choices by, and take up those of another."""
        now = self.counting
        others = {**self.others, self.question: (now, self.parts)}
        counting, parts = others.get(question, (Counting(), parts))
        # These describe the file, whichever question is read.
        counting = replace(counting, decimal=now.decimal, samples=now.samples, shape=now.shape)
        return replace(self, question=question, others=others, counting=counting, parts=parts)


def _names_in(choices: _Choices, arguments: Mapping[str, Any]) -> set[str]:
    return {own.name for own in fields(choices)} & set(arguments)


def _changed(choices: _Choices, arguments: Mapping[str, Any]) -> _Choices:
    return replace(choices, **{name: arguments[name] for name in _names_in(choices, arguments)})

"""The controls that say what shape a table has, what its columns mean, and which part to read."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.cells.selection import ALL_ROWS
from spr_core.reading.cells.table import Key, Table
from spr_core.reading.counting.distribution_columns import propose_distribution
from spr_core.reading.counting.mapping import ColumnMapping
from spr_ui.pictures.parts import Choice, Group, Part
from spr_ui.text import shorten
from spr_ui.uploads.open_file import OpenFile
from spr_ui.uploads.read_file import ReadFile, groups_in
from spr_ui.widgets.columns import NO_COLUMN, column_options, shorten_apart
from spr_ui.widgets.files.choosing import Arguments, Chooser, Picks

_SHAPES = {
    "weights": "a row for each answer, with its weights",
    "records": "a column that gives each row's group",
    "samples": "a column of raw answers for each group",
    "groups-in-rows": "a row for each group",
    "cumulative": "running totals, up to each row's bound",
}
_SINGLE = {"single": "only one distribution"}
_SHAPES_OF_ONE = {"weights": "weights", "samples": "raw answers", "cumulative": "running totals"}
_NUMBERED, _ONE_EACH = "none: number the answers", "none: count each row once"
_WEIGHTS = "Counts, per cents or probabilities."
_COUNT = "How many people a row stands for: a count, or a survey weight."


def column_parts(chooser: Chooser, alone: bool) -> list[Part]:
    """Return the choice of sheet, part, shape and columns. A file `alone` may hold both groups."""
    read, chosen = chooser.read, chooser.read.chosen
    parts: list[Part] = []
    if read.sheets and len(read.sheets) > 1:
        shown = chosen.layout.sheet or (read.table.sheet if read.table else None)
        titles: dict[str | int | None, str] = {name: name for name in read.sheets}
        meaning = "The sheet that holds the table."
        parts.append(chooser.choice("Sheet", shown, titles, lambda x: {"sheet": x}, meaning))
    if (table := read.table) is None:
        return parts
    parts += _part_choice(chooser)
    parts += [_shape_choice(chooser)] if alone else []
    if chosen.holds == "one":
        return parts + _one_distribution(chooser, table)
    if chosen.holds == "many":
        return parts + _many_groups(chooser, table)
    return parts + (_two_columns if chosen.mapping.group is None else _two_groups)(chooser, table)


def _part_choice(chooser: Chooser) -> list[Part]:
    chosen = chooser.read.chosen
    if len(chosen.parts) < 2:
        return []
    shown = chosen.counting.rows or chosen.first_part
    names = shorten_apart([part.title for part in chosen.parts], 80)
    titles = {part.rows: name for part, name in zip(chosen.parts, names, strict=True)}
    titles[ALL_ROWS] = "All of them, added up"
    titles.setdefault(shown, f"Rows {shorten(shown, 40)}")
    meaning = "The table has several parts, such as one for each question."
    return [chooser.choice("Part of the table", shown, titles, lambda x: {"rows": x}, meaning)]


def _group_and_count(chosen: OpenFile) -> tuple[Key | None, Key | None]:
    columns = chosen.groups if chosen.holds == "many" else chosen.mapping
    return columns.group, columns.count


def _shape_of(read: ReadFile) -> str:
    if read.tally:
        return read.tally.reading.shape
    is_grouped = _group_and_count(read.chosen)[0] is not None
    return read.chosen.counting.shape or ("records" if is_grouped else "weights")


def _shape_choice(chooser: Chooser) -> Choice:
    chosen = chooser.read.chosen
    group, count = _group_and_count(chosen)

    def arguments(shape: str) -> Arguments:
        if shape == "single":
            return {"holds": "one", "shape": None, "samples": None, "transposed": False}
        turned = shape == "groups-in-rows" or (shape == "cumulative" and chosen.layout.transposed)
        holds = "many" if chosen.holds == "many" else "two"
        # The columns that were chosen stay, if they can mean anything in the new shape.
        has_totals = shape == "cumulative" and count is not None and count is not False
        fit = (group is not None) == (shape == "records") or has_totals
        anew = {} if fit and "samples" not in (shape, chosen.counting.shape) else {"frame": None}
        return {"holds": holds, "shape": shape, "samples": None, "transposed": turned} | anew

    shown = "single" if chosen.holds == "one" else _shape_of(chooser.read)
    titles = _SHAPES if chosen.holds == "many" else _SHAPES | _SINGLE
    return chooser.choice("The table has", shown, titles, arguments, "How the table is laid out.")


def _column(
    chooser: Chooser,
    label: str,
    value: Key | None,
    arguments: Callable[[int | None], Arguments],
    meaning: str,
    none: str = "",
) -> Choice:
    """Return the choice of a column. `none` is the title of an option for no column."""
    assert chooser.read.table
    offered: dict[Any, str] = dict(column_options(chooser.read.table, none))
    shown = NO_COLUMN if none and (value is None or value is False) else value
    return chooser.choice(
        label, shown, offered, lambda at: arguments(None if at == NO_COLUMN else at), meaning
    )


def _count_as(at: int | None) -> Arguments:
    """Say that there is no such column, so that the reader looks for none."""
    return {"count": False if at is None else at}


def _one_distribution(chooser: Chooser, table: Table) -> list[Part]:
    chosen, shape = chooser.read.chosen, _shape_of(chooser.read)
    mapping = propose_distribution(table) if chosen.mapping == ColumnMapping() else chosen.mapping

    def columns(**changed: Any) -> Arguments:
        """The columns themselves tell raw answers from weights."""
        kept = "cumulative" if shape == "cumulative" else None
        named = replace(mapping, count=False) if mapping.count is None else mapping
        return vars(named) | changed | {"shape": kept, "transposed": chosen.layout.transposed}

    answers = "Names each answer, or holds each person's answer."
    weights = f"{_WEIGHTS} Choose none if each row is one person."
    return [
        chooser.choice(
            "The file holds",
            "weights" if shape == "groups-in-rows" else shape,
            _SHAPES_OF_ONE,
            lambda shape: {"shape": shape, "samples": None, "frame": None},
            "Two files are read in the same way.",
        ),
        _column(
            chooser,
            "Answer column",
            mapping.category,
            lambda at: columns(category=at),
            answers,
            _NUMBERED,
        ),
        _column(
            chooser,
            "Weight column",
            mapping.count,
            lambda at: columns(**_count_as(at)),
            weights,
            _ONE_EACH,
        ),
    ]


def _side(mapping: ColumnMapping, side: int) -> Callable[[Key | None], Arguments]:
    """Giving P0 the column or the group of P1, or the reverse, is a wish to swap them."""
    own, other = ("p0", "p1") if side == 0 else ("p1", "p0")
    before = vars(mapping)
    return lambda key: {own: key} | ({other: before[own]} if key == before[other] else {})


def _label_column(chooser: Chooser, value: Key | None, argument: str) -> list[Part]:
    if _shape_of(chooser.read) == "samples":
        return []
    meaning = "Names the answers."
    return [_column(chooser, "Label column", value, lambda at: {argument: at}, meaning, _NUMBERED)]


def _two_columns(chooser: Chooser, table: Table) -> list[Part]:
    mapping, is_samples = chooser.read.chosen.mapping, _shape_of(chooser.read) == "samples"
    meaning = "Each person's answer, for one group." if is_samples else _WEIGHTS
    sides = [
        _column(chooser, f"{DEFAULT_NAMES[side]} column", value, _side(mapping, side), meaning)
        for side, value in enumerate((mapping.p0, mapping.p1))
    ]
    return [*_label_column(chooser, mapping.category, "category"), Group(sides, "sides", row=True)]


def _record_columns(chooser: Chooser, answer: Key | None, argument: str) -> list[Part]:
    """Return the answer and the group. Giving one the column of the other swaps them."""
    group, _ = _group_and_count(chooser.read.chosen)
    unnamed = {"p0": None, "p1": None, "groups": ()}

    def choose_answer(at: int | None) -> Arguments:
        return {argument: at} | ({"group": answer} | unnamed if at == group else {})

    def choose_group(at: int | None) -> Arguments:
        return {"group": at} | unnamed | ({argument: group} if at == answer else {})

    return [
        _column(chooser, "Answer column", answer, choose_answer, "What each person would report."),
        _column(chooser, "Group column", group, choose_group, "Splits the rows into groups."),
    ]


def _group_titles(table: Table, group: Key) -> dict[str, str]:
    names = groups_in(table.find(group))
    return dict(zip(names, shorten_apart(names, 60), strict=True))


def _two_groups(chooser: Chooser, table: Table) -> list[Part]:
    mapping = chooser.read.chosen.mapping
    assert mapping.group is not None
    titles: dict[Key | None, str] = dict(_group_titles(table, mapping.group).items())
    sides = [
        chooser.choice(
            f"{name} group",
            (mapping.p0, mapping.p1)[side],
            titles,
            _side(mapping, side),
            f"The rows of this group make {name}.",
            f"-{mapping.group}",
        )
        for side, name in enumerate(DEFAULT_NAMES)
    ]
    return [
        *_record_columns(chooser, mapping.category, "category"),
        Group(sides, "sides", row=True),
        _column(chooser, "Count column", mapping.count, _count_as, _COUNT, _ONE_EACH),
    ]


def _many_groups(chooser: Chooser, table: Table) -> list[Part]:
    columns = chooser.read.chosen.groups
    if columns.group is None:
        picks = Picks(
            chooser.name("group-columns"),
            "Group columns",
            tuple(map(str, columns.weights)),
            {str(at): title for at, title in column_options(table).items()},
            edit=chooser.edit(lambda sent: {"weights": tuple(map(int, sent))}),
            help="One column for each group.",
        )
        return [*_label_column(chooser, columns.answer, "answer"), picks]
    titles = _group_titles(table, columns.group)
    picks = Picks(
        chooser.name(f"groups-{columns.group}"),
        "Groups",
        columns.groups,
        titles,
        edit=chooser.edit(lambda sent: {"groups": sent}),
        help="The values of the group column to read.",
        placeholder="all",
    )
    count = _column(chooser, "Count column", columns.count, _count_as, _COUNT, _ONE_EACH)
    return [*_record_columns(chooser, columns.answer, "answer"), picks, count]

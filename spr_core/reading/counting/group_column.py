"""Find the two groups of respondents in a column."""

import re
from dataclasses import dataclass

import numpy as np

from spr_core.reading.cells.notes import NoteKind, note
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column, Key, fold
from spr_core.reading.counting.missing import likely_codes, named_in
from spr_core.reading.totals.total_rows import is_total_name, names_everyone, totals_of_values
from spr_core.support.arrays import Flags
from spr_core.support.errors import InputError, listing, quote


@dataclass(frozen=True, eq=False)
class Group:
    """A group's name as the file first spells it, and its rows."""

    name: str
    rows: Flags


def group_names(column: Column) -> list[str]:
    """Return one spelling of each value: numbers in order, and words as they first appear."""
    spellings = {fold(value): value for value in reversed(column.values)}
    keys = [key for key in dict.fromkeys(map(fold, column.values)) if key]
    if column.codebook.order:
        ranks = {fold(value): rank for rank, value in enumerate(column.codebook.order)}
        keys.sort(key=lambda key: ranks.get(key, len(ranks)))
    elif all(re.fullmatch(r"-?[0-9]{1,15}|[ph][01]", key) for key in keys):
        keys.sort(key=lambda key: int(key.lstrip("ph")))
    return [spellings[key] for key in keys]


def real_groups(column: Column, counting: Counting) -> list[str]:
    """Return the groups, without totals and without what stands for no group."""
    absent = set(named_in(column, counting.missing))
    absent |= set() if counting.keep_missing else column.codebook.missing
    names = [n for n in group_names(column) if n not in absent and not is_total_name(n)]
    if len(names) > 2:
        totals = {*filter(names_everyone, names), *totals_of_values(names)}
        names = [name for name in names if name not in totals]
    if len(names) > 2 and counting.missing is None:
        codes = set(likely_codes(names))
        if len(names) - len(codes) == 2:
            return [name for name in names if name not in codes]
    return names


def _by_code(column: Column, key: Key | None) -> Key | None:
    """Return the value label of a group that is given by its code."""
    if key is None or any(fold(label) == fold(key) for label in column.codebook.codes):
        return key
    return next((k for k, code in column.codebook.codes.items() if fold(code) == fold(key)), key)


def split_groups(
    column: Column, first: Key | None, second: Key | None, counting: Counting, rows: Selection
) -> tuple[Group, Group]:
    """Return the rows of each hypothesis. A value can be left out if there are only two."""
    first, second, notes = _by_code(column, first), _by_code(column, second), rows.notes
    if first is None or second is None:
        first, second = _fill_in_groups(column, first, second, counting, rows)
    # Asking for both “a” and “A” says that case matters here.
    match = str if fold(first) == fold(second) else fold
    if match(first) == match(second):
        raise InputError(f"p0 and p1 are both {quote(first)}. Choose two different groups.")
    keys = list(map(match, column.values))
    found: list[Group] = []
    for wanted in map(match, (first, second)):
        chosen = np.array([key == wanted for key in keys])
        if not chosen.any():
            raise InputError(
                f"The group {quote(first if not found else second)} is empty: no row has it in "
                f"{quote(column.title)}. That column holds {listing(group_names(column))}."
            )
        spellings = [column.values[at] for at in np.flatnonzero(chosen)]
        if len(spellings) > 1:
            notes.append(note(NoteKind.COLUMNS, f"Counted {listing(spellings)} as one group."))
        flags = column.holds(spellings[0]) if len(spellings) == 1 else chosen.take(column.codes)
        found.append(Group(spellings[0], flags))
    return found[0], found[1]


def _fill_in_groups(
    column: Column, first: Key | None, second: Key | None, counting: Counting, rows: Selection
) -> tuple[Key, Key]:
    """Name the groups that were left out, in a column that has just two."""
    names = real_groups(column, counting)
    if len(names) > 2:  # other tables in the file may have other groups
        present = {fold(column.values[at]) for at in np.unique(column.codes[rows.kept])}
        names = [name for name in names if fold(name) in present]
    if len(names) != 2:
        raise InputError(
            f"Choose two values of {quote(column.title)} as p0 and p1. It holds "
            f"{listing(names) or 'none'}."
        )
    given = {fold(key) for key in (first, second) if key is not None}
    spare = [name for name in names if fold(name) not in given]
    first, second = (spare.pop(0) if key is None else key for key in (first, second))
    text = f"P₀ is the group {quote(first)}, and P₁ is {quote(second)}."
    others = set(likely_codes(group_names(column))) - set(names) - column.codebook.missing
    if doubtful := bool(others and counting.missing is None):
        text += f" Took {listing(sorted(others))} for no group."
    rows.notes.append(note(NoteKind.COLUMNS, text, doubtful=doubtful))
    return first, second

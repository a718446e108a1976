"""Find the two groups of respondents in a column."""

import re
from dataclasses import dataclass

import numpy as np

from spr_core.reading.mapping import Key
from spr_core.reading.table import Column, fold
from spr_core.reading.totals import is_total_name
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
    if all(re.fullmatch(r"-?[0-9]{1,15}|[ph][01]", key) for key in keys):
        keys.sort(key=lambda key: int(key.lstrip("ph")))
    return [spellings[key] for key in keys]


def split_groups(
    column: Column, first: Key | None, second: Key | None, notes: list[str]
) -> tuple[Group, Group]:
    """Return the rows of each hypothesis. A value can be left out if there are only two."""
    if first is None or second is None:
        names = [name for name in group_names(column) if not is_total_name(name)]
        if len(names) != 2:
            raise InputError(
                f"Choose two values of {quote(column.title)} as p0 and p1. It holds "
                f"{listing(names) or 'none'}."
            )
        spare = [
            name
            for name in names
            if all(k is None or fold(k) != fold(name) for k in (first, second))
        ]
        first, second = (spare.pop(0) if key is None else key for key in (first, second))
        notes.append(f"P₀ is the group {quote(first)}, and P₁ is {quote(second)}.")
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
            notes.append(f"Counted {listing(spellings)} as one group.")
        rows = column.holds(spellings[0]) if len(spellings) == 1 else chosen.take(column.codes)
        found.append(Group(spellings[0], rows))
    return found[0], found[1]

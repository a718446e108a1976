"""The counts of reports that a visitor types, and how a link spells them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from urllib.parse import unquote

from spr_core.support.errors import InputError

# A group's count of each report. None is a box that is still empty.
Counts = tuple[int | None, ...]

_COUNTS = re.compile("[0-9]{0,15}(,[0-9]{0,15})*")


@dataclass(frozen=True)
class TypedCounts:
    """Each group's counts with its name, so that they stay with it if P0 and P1 change places."""

    groups: tuple[tuple[str, Counts], ...] = ()

    @classmethod
    def read(cls, text: str) -> "TypedCounts":
        """Read a link's parameter. A group's name may be left out.

        >>> TypedCounts.read("girls:96,216;131,").groups
        (('girls', (96, 216)), ('', (131, None)))
        """
        parts = [part.rpartition(":") for part in text.split(";")] if text else []
        if len(parts) > 2 or not all(_COUNTS.fullmatch(counts) for *_, counts in parts):
            raise InputError("must be counts such as 45,55, or 96,216;131,181 for two groups")
        return cls(
            tuple(
                (unquote(name), tuple(int(cell) if cell else None for cell in counts.split(",")))
                for name, _, counts in parts
            )
        )

    def write(self) -> str:
        """Write what `read` reads."""
        return ";".join(
            (f"{name.replace('%', '%25').replace(';', '%3B')}:" if name else "")
            + ",".join("" if count is None else str(count) for count in counts)
            for name, counts in self.groups
        )

    def fit(self, names: Sequence[str], outputs: int) -> bool:
        """Say whether they are for so many groups and reports."""
        return [len(counts) for _, counts in self.groups] == [outputs] * len(names)

    def of(self, names: Sequence[str], outputs: int) -> list[Counts]:
        """Return the counts of these groups, which are all empty unless they `fit`."""
        if not self.fit(names, outputs):
            return [(None,) * outputs] * len(names)
        (first, _), (last, _) = self.groups[0], self.groups[-1]
        is_swapped = first == names[-1] or last == names[0]
        return [counts for _, counts in self.groups[:: -1 if is_swapped else 1]]

    @classmethod
    def named(cls, names: Sequence[str], groups: Sequence[Counts]) -> "TypedCounts":
        """Return these groups' counts, or none if every box is empty."""
        is_empty = all(count is None for counts in groups for count in counts)
        return cls(() if is_empty else tuple(zip(names, groups, strict=True)))

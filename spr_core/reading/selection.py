"""The rows still in use, with a note for every row that is dropped."""

import numpy as np

from spr_core.model.hypotheses import Caution
from spr_core.reading.table import Table
from spr_core.support.arrays import Flags
from spr_core.support.errors import counted


class Selection:
    """A table's rows, narrowed step by step."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.kept: Flags = np.ones(len(table.rows), dtype=bool)
        self.notes = list(table.notes)

    def describe(self, rows: Flags) -> str:
        """Name the first few of these rows by their numbers in the file."""
        numbers = self.table.rows[rows]
        shown = ", ".join(map(str, numbers[:3].tolist())) + (", …" if len(numbers) > 3 else "")
        return f"row{'s' if len(numbers) > 1 else ''} {shown}"

    def skip(self, rows: Flags, reason: str, doubtful: bool = False) -> None:
        """Drop these rows, and count in a note those that were still in use."""
        rows = rows & self.kept
        if count := int(np.count_nonzero(rows)):
            note = f"Skipped {counted(count, 'row')} {reason} ({self.describe(rows)})."
            self.notes.append(Caution(note) if doubtful else note)
            self.kept &= ~rows

"""The one estimate of the memory that values keep alive.

tests/hosting/test_memory.py holds it against the allocators.
"""

import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.cells.table import Table
from spr_ui.state.files import File

_TEXT = 57  # a Python string and the pointer to it, beside its characters
_COLUMN, _ROW = 2_000, 16  # what the reader works out for each
_SAMPLED_ROWS = 300  # of each column, which the reader keeps as Python strings
_SAMPLED_ITEMS = 16  # of a longer list of texts or numbers
_PLAIN = (str, int, float)


@dataclass
class Footprint:
    """The bytes of the values that were added so far. What several of them share counts once."""

    size: int = 0
    has_files: bool = False
    _seen: dict[int, object] = field(default_factory=dict)  # which keeps each id in use

    def add(self, *values: object) -> int:
        """Take values in, and return by how much the size grew. Functions count as nothing."""
        before, waiting = self.size, list(values)
        while waiting:
            value = waiting.pop()
            if id(value) not in self._seen and not callable(value):
                self._seen[id(value)] = value
                self.has_files |= isinstance(value, File)
                own, parts = self._split(value)
                self.size += sys.getsizeof(value) + own
                waiting += parts
        return self.size - before

    def _split(self, value: Any) -> tuple[int, Iterable[object]]:
        """Return the bytes of what a value refers to and is not worth a walk, and the rest."""
        match value:
            case np.ndarray():
                return 0, [value.base]
            case tuple() | list() if len(value) > _SAMPLED_ITEMS and isinstance(value[0], _PLAIN):
                return _of_items(value), []
            case tuple() | list():
                return 0, value
            case dict():
                return 0, value.copy().values()  # a run that is being stopped may still change it
            case Hypotheses(labels=tuple() as labels) if id(labels) not in self._seen:
                self._seen[id(labels)] = labels
                return _TEXT * len(labels) + value.label_characters, vars(value).copy().values()
            case Table():
                return _of_table(value), []
        return 0, getattr(value, "__dict__", {}).copy().values()


def weigh(*values: object) -> int:
    """Return the bytes that these values keep alive.

    >>> block = np.zeros(1_000)
    >>> weigh(block, {"half": block[:500]}) // 1_000
    8
    """
    return Footprint().add(*values)


def _of_items(items: Sequence[object]) -> int:
    sample = items[:: len(items) // _SAMPLED_ITEMS + 1]
    return len(items) * sum(map(sys.getsizeof, sample)) // len(sample)


def _of_table(table: Table) -> int:
    each = _COLUMN + _TEXT * min(len(table.rows), _SAMPLED_ROWS)
    size = each * len(table.columns) + _ROW * len(table.rows)
    for column in table.columns:
        size += column.cells.get_total_buffer_size()
        if texts := vars(column).get("values"):  # only once a rule has asked for them
            size += _of_items(texts) + sys.getsizeof(texts)
    return size

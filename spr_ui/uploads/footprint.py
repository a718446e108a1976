"""The memory that a visit holds, added up from what its parts declare."""

import numpy as np

from spr_core.model.hypotheses import Hypotheses, Numbered
from spr_core.reading.cells.table import Table
from spr_ui.runtime.visit import Visit
from spr_ui.state.app_scenario import Data

# Estimates in bytes, which tests/hosting/test_memory.py holds against the allocators.
_SESSION = 300_000  # Streamlit's session, its connection and a small scenario
_RESULTS_PER_ANSWER = 250  # the sorted answers and the joint range, which a page keeps
_TEXT = 65  # a Python string, beside its characters
_COLUMN, _ROW = 2_000, 16  # what the reader works out for each
_SAMPLED_ROWS = 300  # of each column, which the reader keeps as Python strings


def size_of_visit(visit: Visit) -> int:
    """Return the bytes that a visit holds. What several of its parts share counts once."""
    held = {id(value): value for value in map(_unwrapped, visit.holdings())}
    results = _RESULTS_PER_ANSWER * len(visit.scenario.pair.labels)
    return _SESSION + results + sum(map(size_of, held.values()))


def holds_file(visit: Visit) -> bool:
    """Say whether a visit holds the content of a file."""
    return any(isinstance(value, bytes) for value in visit.holdings())


def _unwrapped(value: object) -> object:
    return value.pair if isinstance(value, Data) else value


def size_of(value: object) -> int:
    """Return the bytes of a value of one of the kinds that can be large, and 0 for any other."""
    match value:
        case bytes() | str():
            return len(value)
        case np.ndarray():
            return value.nbytes
        case tuple():
            return sum(map(size_of, value))
        case dict():
            return size_of(tuple(value.values()))
        case Hypotheses(labels=Numbered()):
            return value.weights0.nbytes + value.weights1.nbytes
        case Hypotheses():
            labels = _TEXT * len(value.labels) + value.label_characters
            return value.weights0.nbytes + value.weights1.nbytes + labels
        case Table():
            cells = sum(column.cells.get_total_buffer_size() for column in value.columns)
            column = _COLUMN + _TEXT * min(len(value.rows), _SAMPLED_ROWS)
            return int(cells) + column * len(value.columns) + _ROW * len(value.rows)
    return 0

"""The memory that reading a file is expected to need, beyond what the server has in use.

Each figure is the most that was measured for files of that kind, and a little more.
"""

from collections.abc import Iterable

from spr_core.reading.cells.table import Column
from spr_core.reading.formats.detection import file_format
from spr_ui.limits import LIMITS

_MB = 2**20
_PER_CHARACTER = 18  # of text, while it is split into cells
_READER, _PER_PACKED_BYTE = 70 * _MB, 50  # a binary format's own process, and its cells
_PER_ROW, _PER_ANSWER = 30, 380  # while the rows are counted
_PER_BINNED = 180  # for each answer


def reading_peak(content: bytes) -> int:
    """Return the bytes that finding a file's table takes."""
    most = LIMITS.workbook_mb * _MB
    if file_format(content) != "text":
        return _READER + min(_PER_PACKED_BYTE * len(content), 3 * most)
    return _PER_CHARACTER * min(text_length(content), most)


def text_length(content: bytes) -> int:
    """Return the length of a text file once it is unpacked, which gzip writes at its end."""
    return int.from_bytes(content[-4:], "little") if content[:2] == b"\x1f\x8b" else len(content)


def counting_peak(rows: int, answers: Iterable[Column]) -> int:
    """Return the bytes that counting a table takes, given the columns that hold its answers."""
    return _PER_ROW * rows + _PER_ANSWER * sum(len(column.distinct) for column in answers)


def adjusting_peak(answers: int) -> int:
    """Return the bytes that putting so many answers into bins takes."""
    return _PER_BINNED * answers

"""Split text at a known separator with Arrow, which is quick enough for a million rows."""

from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.csv

from spr_core.reading.cells.grid import Grid, Storage, check_shape, transpose
from spr_core.reading.cells.texts import Texts
from spr_core.reading.formats.plain_split import check_quotes, rows_of, split_loosely
from spr_core.support.limits import LIMITS

_HUGE = 20_000_000  # bytes from which Arrow's scratch space is worth giving back
_FEW_ODD_ROWS = 1e-3  # below this share, long stretches are copied quicker than their cells


def split_quickly(text: str, separator: str, width: int) -> Grid:
    """Let Arrow read the rows of the usual width, and fit the others back in between them."""
    data = (text if text.endswith("\n") else text + "\n").encode()
    check_shape(1, width)
    if len(data) * width > LIMITS.table_cells:  # an empty line takes a whole row of cells
        check_shape(_count_lines(data) - 1, width)
    try:
        table, places, others = _parse(data, separator, width)
    except pa.ArrowInvalid:
        return split_loosely(text, separator)
    columns = [
        column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
        for column in table.columns
    ]
    usual, size = len(table), len(table) + len(places)
    del table
    if len(data) > _HUGE:
        pa.default_memory_pool().release_unused()
    if b'"' in data and size != _count_lines(data):
        check_quotes(text, separator)
    lengths = np.broadcast_to(width, size)
    if places:
        lengths = lengths.copy()
        extra, lengths[places] = transpose(next(rows_of([line], separator), []) for line in others)
        check_shape(size, len(extra))
        columns += [pa.repeat("", usual)] * (len(extra) - width)
        extra += [pa.repeat("", len(places))] * (width - len(extra))
        columns = _interleave(columns, extra, places)
    return Grid(columns, lengths, Storage(separator))


def _parse(data: bytes, separator: str, width: int) -> tuple[pa.Table, list[int], list[str]]:
    """Return the rows of the usual width, and the places and the lines of the others."""
    places: list[int] = []
    others: list[str] = []

    def set_aside(row: pyarrow.csv.InvalidRow) -> str:
        places.append(row.number - 1)  # which Arrow does not know if it uses threads itself
        others.append(row.text)
        return "skip"

    names = [str(position) for position in range(width)]
    table = pyarrow.csv.read_csv(
        pa.BufferReader(data),
        pyarrow.csv.ReadOptions(use_threads=False, block_size=len(data) + 1, column_names=names),
        pyarrow.csv.ParseOptions(
            delimiter=separator,
            newlines_in_values=True,
            ignore_empty_lines=False,
            invalid_row_handler=set_aside,
        ),
        pyarrow.csv.ConvertOptions(
            check_utf8=False, column_types=dict.fromkeys(names, pa.string())
        ),
    )
    return table, places, others


def _interleave(columns: list[Texts], extra: list[Texts], places: list[int]) -> list[Texts]:
    """Insert the extra rows, so that they come to stand at these places."""
    pairs, size = zip(columns, extra, strict=True), len(columns[0])
    if len(places) < _FEW_ODD_ROWS * size:
        edges = [0, *(place - at for at, place in enumerate(places)), size]
        return [
            pa.concat_arrays(
                part
                for at, (start, end) in enumerate(pairwise(edges))
                for part in (column[start:end], more[at : at + 1])
            )
            for column, more in pairs
        ]
    usual = np.ones(size + len(places), dtype=bool)
    usual[places] = False
    source = np.where(usual, usual.cumsum(), size + (~usual).cumsum()) - 1
    return [pa.concat_arrays(pair).take(source) for pair in pairs]


def _count_lines(data: bytes) -> int:
    codes = np.frombuffer(data, dtype=np.uint8)
    feeds = codes == ord("\n")
    returns = (codes[:-1] == ord("\r")) > feeds[1:] if b"\r" in data else feeds[:0]
    return int(np.count_nonzero(feeds) + np.count_nonzero(returns))

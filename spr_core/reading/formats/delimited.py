"""Split text into cells, whatever its separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np
import pyarrow as pa
import pyarrow.csv

from spr_core.reading.cells.grid import MAX_CELLS, Grid, Storage, Texts, check_shape, transpose
from spr_core.reading.cells.thresholds import CLEAR_MAJORITY, SAMPLE_CELLS, SAMPLE_CHARACTERS
from spr_core.reading.formats.printed import has_rules, split_printed
from spr_core.support.errors import InputError

NO_SEPARATOR = "\x1f"  # a character that no text holds, so each line is one cell
_SEPARATORS = "\t;|,"
_HUGE = 20_000_000  # bytes from which Arrow's scratch space is worth giving back
_FEW_ODD_ROWS = 1e-3  # below this share, long stretches are copied quicker than their cells
# Signs that spaces separate cells: a number at a line's end, or R's quotes or row numbers.
_SPACED = re.compile(r' [\d./]+%?\s*$|^"[^"\n]*" "|^1 .*\n2 .*\n3 ', re.MULTILINE)
_WORD_COMMA = re.compile(r"(?<!\d),|,(?!\d)")


def split_text(text: str, separator: str | None = None) -> Grid:
    """Return the cells, finding the separator unless it is given."""
    declared = re.match(r'"?sep=([\t;|, :])"?[\t;,]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:  # Excel's own way to name it
        text = text[declared.end() :]
    if text.startswith('="'):  # Stata's esttab, which makes Excel keep each cell as text
        text = re.sub(r'(?<![^,;\t\r\n])="', '"', text)
    sample, given = text[:SAMPLE_CHARACTERS], separator or (declared[1] if declared else None)
    separator = given or _find_separator(sample)
    spaced = separator == " " or has_rules(sample) or not re.search(r"[\t;|]|,\D|\D,", sample)
    if not given and spaced and '"' not in sample and (printed := split_printed(text)):
        return Grid(transpose(printed)[0], storage=Storage(" "))
    if separator == " ":
        text = re.sub(r"(?<! ) +(?![^\r\n])", "", text)
    if separator == " " or ('"' in text and ' "' in text and re.search(rf'[{separator}] +"', text)):
        _check_quotes(text, separator)
        grid = Grid(*transpose(_rows(_lines(text), separator)), Storage(separator))
    else:
        grid = _split_quickly(text, separator, _usual_width(_sample_rows(sample, separator))[0])
    return replace(grid, quoted=text.startswith('"'))


def _lines(text: str) -> Iterable[str]:
    return io.StringIO(text, newline="")


def _rows(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    try:
        yield from csv.reader(lines, delimiter=separator, skipinitialspace=True)
    except csv.Error as error:
        raise InputError(
            f"The text cannot be split into cells ({error}). Look for a quotation mark that is "
            "never closed."
        ) from None


def _sample_rows(sample: str, separator: str) -> list[list[str]]:
    rows = _rows(_lines(sample), separator)
    return list(islice(filter(None, rows), SAMPLE_CELLS))


def _usual_width(rows: list[list[str]]) -> tuple[int, int]:
    """Return the commonest number of cells above one, and how many rows have it."""
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return max(widths.items(), key=lambda item: (item[1], item[0]), default=(1, 0))


def _find_separator(sample: str) -> str:
    def agreement(separator: str) -> float:
        rows = _sample_rows(sample, separator)
        kept = rows
        if separator == ",":  # in “a;0,5;0,25” the commas are decimal marks
            lines = (",".join(row) for row in rows)
            kept = [
                row
                for row, line in zip(rows, lines, strict=True)
                if _WORD_COMMA.search(line) or not re.search(r"[\t;|]", line)
            ]
        return _usual_width(kept)[1] / max(len(rows), 1)

    scores = {separator: agreement(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    if 2 * scores[best] < CLEAR_MAJORITY < agreement(" ") and _SPACED.search(sample):
        return " "
    return best if scores[best] else ","


def _split_quickly(text: str, separator: str, width: int) -> Grid:
    """Let Arrow read the rows of the usual width, and fit the others back in between them."""
    data = (text if text.endswith("\n") else text + "\n").encode()
    check_shape(1, width)
    if len(data) * width > MAX_CELLS:  # an empty line takes a whole row of cells
        check_shape(_count_lines(data) - 1, width)
    try:
        table, places, others = _parse(data, separator, width)
    except pa.ArrowInvalid:
        _check_quotes(text, separator)
        return Grid(*transpose(_rows(_lines(text), separator)), Storage(separator))
    columns = [
        column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
        for column in table.columns
    ]
    usual, size = len(table), len(table) + len(places)
    del table
    if len(data) > _HUGE:
        pa.default_memory_pool().release_unused()
    if b'"' in data and size != _count_lines(data):
        _check_quotes(text, separator)
    lengths = np.broadcast_to(width, size)
    if places:
        lengths = lengths.copy()
        extra, lengths[places] = transpose(next(_rows([line], separator), []) for line in others)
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


def _check_quotes(text: str, separator: str) -> None:
    """Refuse a stray quotation mark, which would swallow the rows after it into one cell."""
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        first = reader.line_num + 1
        try:
            if next(reader, None) is None:
                return
        except csv.Error as error:
            if reader.line_num > first or "end of data" in str(error):
                raise InputError(
                    f"A quotation mark on line {first:,} is not closed properly, so the rows after "
                    "it cannot be told apart. Remove it, or double it inside a quoted cell."
                ) from None

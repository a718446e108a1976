"""Split text at a known separator with Python's own parser."""

import csv
import io
from collections.abc import Iterable, Iterator

from spr_core.reading.cells.grid import Grid, Storage, text_array, transpose
from spr_core.support.errors import InputError


def lines_of(text: str) -> Iterable[str]:
    """Return the lines with their ends, whichever system wrote them."""
    return io.StringIO(text, newline="")


def rows_of(lines: Iterable[str], separator: str, skip_spaces: bool = True) -> Iterator[list[str]]:
    """Yield the cells of each row."""
    try:
        yield from csv.reader(lines, delimiter=separator, skipinitialspace=skip_spaces)
    except csv.Error as error:
        raise InputError(
            f"The text cannot be split into cells ({error}). Look for a quotation mark that is "
            "never closed."
        ) from None


def split_loosely(text: str, separator: str) -> Grid:
    """Return the cells, without the spaces that follow a separator."""
    check_quotes(text, separator)
    return Grid(*transpose(rows_of(lines_of(text), separator)), Storage(separator))


def split_plainly(text: str, separator: str, width: int) -> Grid:
    """Return what `split_quickly` returns, where there is no Arrow."""
    text = text.removeprefix("\ufeff")
    lines = list(lines_of(text if text.endswith("\n") else text + "\n"))
    read: list[str] = []  # the lines of the row at hand

    def remembered() -> Iterator[str]:
        for line in lines:
            read.append(line)
            yield line

    def fitted(row: list[str]) -> list[str]:
        written = "".join(read).removesuffix("\n").removesuffix("\r")
        read.clear()
        if not row:
            return [""] * width
        return row if len(row) == width else next(rows_of([written], separator))

    columns, lengths = transpose(map(fitted, rows_of(remembered(), separator, skip_spaces=False)))
    if '"' in text and len(lengths) != len(lines):
        check_quotes(text, separator)
    columns += [text_array([""] * len(lengths))] * (width - len(columns))
    return Grid(columns, lengths, Storage(separator))


def check_quotes(text: str, separator: str) -> None:
    """Refuse a stray quotation mark, which would swallow the rows after it into one cell."""
    reader = csv.reader(lines_of(text), delimiter=separator, skipinitialspace=True, strict=True)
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

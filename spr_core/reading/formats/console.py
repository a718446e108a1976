"""Split what `uniq -c`, `numpy.savetxt` and a printed pandas Series write."""

import re

from spr_core.reading.cells.grid import Grid, Storage, transpose
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.thresholds import SAMPLE_CELLS, SAMPLE_CHARACTERS
from spr_core.reading.formats.delimited import split_text
from spr_core.support.errors import InputError

_COUNTED_LINE = re.compile(r"( {0,6}[1-9][0-9]{0,11})(?: (\S.*)?)?")
_COUNT_WIDTHS = (4, 7)  # to which BSD's uniq and GNU's pad a count
_FOOTER = re.compile(r"(?:Freq: \S+, )?(?:Name: (.*?), )?(Length: \d+, )?dtype: \S+")
_COMMENTS = re.compile(r"(?:#[^\r\n]*(?:\r\n?|\n))+")
_FOOTER_CHARACTERS = 300
_PLAIN = Storage(",")  # these programs write a decimal point, and never separate thousands


def split_console(text: str) -> Grid | None:
    r"""Return the cells, or None for any other text.

    >>> [column.to_pylist() for column in split_console("    120 by bus\n      5 walk").columns]
    [['answer', 'by bus', 'walk'], ['count', '120', '5']]
    """
    return _split_series(text) or _split_counted_lines(text) or _split_saved_array(text)


def _split_series(text: str) -> Grid | None:
    footer = _FOOTER.fullmatch(text[-_FOOTER_CHARACTERS:].rstrip().rpartition("\n")[2].strip())
    if not footer:
        return None
    if footer[2]:
        raise InputError("pandas left out the middle of this Series. Save it with to_csv().")
    lines = [line.strip() for line in text.strip().splitlines()[:-1] if line.strip()]
    # Three spaces or more stand before each value, and none in the name of the labels.
    rows = [[cell.strip() for cell in line.rpartition("   ")[::2]] for line in lines]
    name = rows.pop(0)[1] if rows and not rows[0][0] else ""
    if not rows or not all(label for label, _ in rows):
        return None
    return Grid(transpose([[name, footer[1] or ""], *rows])[0], storage=Storage(), named=True)


def _split_counted_lines(text: str) -> Grid | None:
    if not _are_counted(text[:SAMPLE_CHARACTERS].splitlines()[:SAMPLE_CELLS]):
        return None
    found = [_COUNTED_LINE.fullmatch(line) for line in text.splitlines() if line.strip()]
    rows = [(match[2] or "", match[1].strip()) for match in found if match]
    if len(rows) < len(found):
        return None
    return Grid(transpose([("answer", "count"), *rows])[0], storage=_PLAIN, named=True)


def _are_counted(lines: list[str]) -> bool:
    """Say whether each line is a padded count and an answer. Pasting can strip the first line."""
    found = [_COUNTED_LINE.fullmatch(line) for line in lines if line.strip()]
    matches = [match for match in found if match]
    if len(matches) < max(len(found), 2):
        return False
    widths = {len(match[1]) for match in matches if match[1].startswith(" ")}
    cells = (re.split(r"[\s;|]+", (match[2] or "").strip()) for match in matches)
    table = all(len(own) > 1 and read_number(own[-1]) for own in cells)
    return len(widths) == 1 and widths.pop() in _COUNT_WIDTHS and not table


def _split_saved_array(text: str) -> Grid | None:
    """Read numbers under comments, of which the last may name the columns."""
    if not (comments := _COMMENTS.match(text, 0, SAMPLE_CHARACTERS)):
        return None
    *above, last = comments[0].splitlines()
    body = text[comments.end() :]
    first = body[:SAMPLE_CHARACTERS].partition("\n")[0].strip()
    separator = next((mark for mark in "\t;," if mark in first), " ")
    cells, names = (_fields(line, separator) for line in (first, last[1:]))
    if len(cells) < 2 or not all(map(read_number, cells)) or last[1:2] != " ":
        return None
    if len(names) == len(cells):
        return split_text("\n" * len(above) + separator.join(names) + "\n" + body, separator)
    return split_text("\n" * (len(above) + 1) + body, separator) if separator == " " else None


def _fields(line: str, separator: str) -> list[str]:
    return [cell.strip() for cell in line.split(None if separator == " " else separator)]

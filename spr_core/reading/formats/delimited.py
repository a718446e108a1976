"""Split text into cells, whatever its separator."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from spr_core.reading.cells.grid import Grid, Storage, transpose
from spr_core.reading.cells.texts import HAS_ARROW
from spr_core.reading.cells.thresholds import CLEAR_MAJORITY, SAMPLE_CELLS, SAMPLE_CHARACTERS
from spr_core.reading.formats.no_table import refuse_other_text
from spr_core.reading.formats.plain_split import lines_of, rows_of, split_loosely, split_plainly
from spr_core.reading.formats.printed import has_rules, split_printed

if HAS_ARROW:
    from spr_core.reading.formats.arrow_split import split_quickly as _split
else:
    _split = split_plainly

NO_SEPARATOR = "\x1f"  # a character that no text holds, so each line is one cell
_SEPARATORS = "\t;|,"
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
    if not given:
        refuse_other_text(sample, _sample_rows(sample, separator))
    if separator == " ":
        text = re.sub(r"(?<! ) +(?![^\r\n])", "", text)
    if separator == " " or ('"' in text and ' "' in text and re.search(rf'[{separator}] +"', text)):
        grid = split_loosely(text, separator)
    else:
        grid = _split(text, separator, _usual_width(_sample_rows(sample, separator))[0])
    return replace(grid, quoted=text.startswith('"'))


def split_lines(text: str) -> Grid:
    """Return one cell for each line, unless the text is no table at all."""
    sample = text[:SAMPLE_CHARACTERS]
    refuse_other_text(sample, _sample_rows(sample, _find_separator(sample)))
    return split_text(text, NO_SEPARATOR)


def _sample_rows(sample: str, separator: str) -> list[list[str]]:
    rows = rows_of(lines_of(sample), separator)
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

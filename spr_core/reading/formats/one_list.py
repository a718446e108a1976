"""Split text that holds one list of numbers, on one line or in one column."""

import re

from spr_core.reading.cells.grid import Grid, Storage, text_array
from spr_core.reading.cells.notes import NoteKind, guess
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.texts import trimmed
from spr_core.reading.cells.thresholds import SAMPLE_CELLS, SAMPLE_CHARACTERS
from spr_core.reading.formats.delimited import NO_SEPARATOR, split_lines, split_text
from spr_core.support.errors import InputError, quote

_COMMA_NUMBER = re.compile(r"[-−]?\d+(?:,\d+)? ?%?")
_SEPARATOR = re.compile("[,;\t|]")
_ONE_ITEM = re.compile(r"\s*(\S+|\d{1,3}(\s\d{3})+([.,]\d+)?)\s*")


def split_list(text: str, name: str, notes: list[str]) -> list[str]:
    """Split at the strongest separator present, so that “0,5; 0,5” keeps its decimal commas."""
    text = re.sub(r"(?<=\d)[ \xa0]%", "%", text.strip().strip("[](){}").strip(" \r\n\t,;"))
    if not text:
        raise InputError(f"{name} is empty. Type one weight for each answer.")
    separator = _list_separator(text, name, notes)
    lines = [line.strip(" \r") for line in text.splitlines() if line.strip()]
    rows = [re.split(separator, re.sub(f"{separator}$", "", line)) for line in lines]
    # A long list may wrap, but then each of its lines ends with the separator.
    wraps = all(re.search(f"{separator}$", line) for line in lines[:-1]) and "\t" not in text
    if len(rows) > 1 and len(rows[0]) > 1 and len(set(map(len, rows))) == 1 and not wraps:
        raise InputError(
            f"{name} has {len(rows[0]):,} columns, as in {quote(' '.join(rows[0]))}, and a list "
            "has only one. Give one weight for each answer, or paste the columns as a table."
        )
    return [item.strip() for row in rows for item in row]


def _list_separator(text: str, name: str, notes: list[str]) -> str:
    if re.search(r"[;\t]", text):
        return "[;\t]"
    if re.search(r",\s", text) or not re.search(r"\s", text) or re.search(r"\.\d+,\d*\.", text):
        if re.search(r",\s", text) and re.search(r"\d,\d", text):
            said = (
                f"Every comma in {name} was taken to separate two weights. Put semicolons between "
                "the weights if some commas are decimal marks or separate thousands."
            )
            notes.append(guess(NoteKind.NUMBERS, said))
        return ","
    if "\n" in text and all(map(_ONE_ITEM.fullmatch, filter(None, text.splitlines()))):
        return "\n"
    return r"\s+"


def split_one_list(text: str) -> Grid:
    """Return the cells of a file that may hold a single list, whose commas may be decimal."""
    first, *rest = text.strip()[:SAMPLE_CHARACTERS].splitlines()
    if not rest and not re.search(r"[^\W\deE]", first):
        return Grid([text_array(split_list(text, "The list", []))], storage=Storage(","))
    if rest and all(_COMMA_NUMBER.fullmatch(line.strip()) for line in rest if line):
        # “0,5” could be the label 0 with the weight 5, but a label comes only once.
        starts = [line.partition(",")[0] for line in (first, *rest) if line]
        if not _SEPARATOR.search(first) or (read_number(first) and len(set(starts)) < len(starts)):
            return split_text(text, NO_SEPARATOR)
    # Where most lines hold no separator, the others are answers such as “tea;milk”.
    divided = sum(bool(_SEPARATOR.search(line)) for line in rest)
    alone = 0 < 2 * divided < len(list(filter(None, rest))) and not _SEPARATOR.search(first)
    return split_lines(text) if alone else split_text(text)


def lies_in_a_row(grid: Grid) -> bool:
    """Say whether a grid holds one row of weights, alone or under their labels."""
    if len(grid.columns) < 2 or len(grid.columns[0]) > SAMPLE_CELLS:
        return False
    rows = [
        row for row in zip(*(trimmed(c).to_pylist() for c in grid.columns), strict=True) if any(row)
    ]
    if not 0 < len(rows) <= 2 or not all(map(read_number, rows[-1][1:])):
        return False
    if len(grid.columns) > 2:
        return True
    return bool(read_number(rows[-1][0])) and (len(rows) == 1 or not any(map(read_number, rows[0])))

"""Split a matrix as papers, Markdown and programming languages write it."""

import math
import re
import unicodedata
from itertools import zip_longest

from spr_core.reading.cells.grid import Grid, Storage, transpose
from spr_core.reading.cells.notes import NoteKind, note
from spr_core.reading.cells.numbers import read_number
from spr_core.reading.formats.delimited import split_text
from spr_core.reading.formats.latex_tables import Typeset, plain_cell, split_latex
from spr_core.support.errors import InputError, quote

_NAME = r"(?:>>>? ?)?[^\W\d][\w.]{0,40} ?(?:\([^()\n]{0,40}\) ?)?(?::?=|<-)"
_BRACKETED = re.compile(
    rf"(?:{_NAME}\s*+)?(?P<before>[0-9.()/ ]{{1,40}}\*)?\s*+"
    r"(?:[\w.]{0,20}(?:array|[mM]atrix|tensor)\(\s*+)?"
    r"(?P<body>[\[{][-+−0-9.eE/%\s,;\[\]{}]*[\]}])"
    r"(?:,\s*+dtype=[\w.]+)?\)?(?P<after>[-0-9.()/*'T ]{0,40})[;,]?"
)
_COMMENT = re.compile(r"(?<![%#])[%#]++ *+[^\W\d].*")
_TITLES = re.compile(r"\A(?:[^\W\d][^\[{=*/\r\n]*+[\r\n]\s*+)++")  # lines of words, and no factor
_RULE = re.compile(r"[|+: ]*+[-=][|+:= -]*+")
_TRANSPOSE = re.compile(r"\^ ?\{? ?(?:T|\\top|\\intercal|\\math(?:sf|rm) ?\{?T\}?) ?\}?|\.?'|\.T")
_MAX_TYPESET = 1_000_000  # characters; no page holds a larger matrix
_MAX_FACTOR_LENGTH = 200


def split_notation(text: str, notes: list[str]) -> Grid | None:
    r"""Return the cells of a matrix in LaTeX, in Markdown or in brackets, and None for other text.

    >>> grid = split_notation("Q = [3 1; 2 2] / 4;", [])
    >>> [column.to_pylist() for column in grid.columns]
    [['0.75', '0.5'], ['0.25', '0.5']]
    """
    text = re.sub(r"\A```.*\n|```\Z", "", _closed_up(text).strip()).strip()
    found = _split_brackets(text)
    if found is None and len(text) <= _MAX_TYPESET:
        found = _split_markdown(text) or split_latex(text)
    if found is None:
        return None
    rows = _worked_out(found, notes)
    if len(rows) > 2 and rows[1][0] and not any(rows[1][1:]) and len(rows[1]) > 1:
        del rows[1]  # below the header, pandas prints the name of the labels
    return Grid(transpose(rows)[0], storage=Storage(","))


def split_printout(text: str) -> Grid:
    """Take off the dressing of R's printout and of MATLAB's, and split the rest as a table."""
    text = re.sub(r"\[,\d+\]|\[\d+,\]", "", _closed_up(text))
    return split_text(re.sub(rf"\A\s*+{_NAME} *(?=[\r\n])", "", text))


def _closed_up(text: str) -> str:
    """Close up “70 %”, and write ¾ as 3/4."""

    def spelt(sign: re.Match[str]) -> str:
        return unicodedata.normalize("NFKC", sign[0]).replace("⁄", "/")

    text = re.sub(r"(?<!\w)[¼-¾⅐-⅞]", spelt, text)
    return re.sub(r"(?<=\d)[ \xa0\u202f](?=\\?%)", "", text)


def _split_brackets(text: str) -> Typeset | None:
    """Read nested lists as Python and Mathematica write them, or rows as MATLAB and Julia do."""
    code = _COMMENT.sub("", text).strip()
    match = _BRACKETED.fullmatch(code) or _BRACKETED.fullmatch(_TITLES.sub("", code))
    if match is None or "[,1]" in text:  # which is how R heads its columns
        return None
    body = re.sub(r"\.\.\. *\r?\n", " ", match["body"])  # MATLAB's way to continue a line
    is_nested = len(re.findall(r"[\[{]", body)) > 1
    lines = re.split(r"[\]}]" if is_nested else r"[;\r\n]", body)
    rows = [re.findall(r"[^\s,;\[\]{}]+", re.sub(" ?/ ?", "/", line)) for line in lines]
    return Typeset(list(filter(None, rows)), match["before"] or "", match["after"].strip())


def _split_markdown(text: str) -> Typeset | None:
    """Read cells between bars, if a rule is drawn under the header or the bars close each row."""
    lines = [line.strip() for line in text.splitlines() if "|" in line]
    rows = [line for line in lines if not _RULE.fullmatch(line)]
    closed = all(line.startswith("|") and line.endswith("|") for line in rows)
    if not rows or not (closed or len(rows) < len(lines)):
        return None
    cells = (re.split(r"(?<!\\)\|", row.removeprefix("|").removesuffix("|")) for row in rows)
    plain = [list(map(_markdown_cell, row)) for row in cells]
    return Typeset(list(filter(any, plain)))


def _markdown_cell(cell: str) -> str:
    text = re.sub(r"\A(\*{1,3}|_{1,3}|`)(.+)\1\Z", r"\2", cell.strip().replace("\\|", "|"))
    return plain_cell(text) if re.search(r"\\|\$.*\$", text) else text


def _worked_out(found: Typeset, notes: list[str]) -> list[list[str]]:
    """Apply a transpose and a factor. Leaving out either would be reading another matrix."""
    rows, before, after = found
    after, transposes = _TRANSPOSE.subn("", after)
    if transposes % 2:
        rows = list(map(list, zip_longest(*rows, fillvalue="")))
        notes.append(note(NoteKind.NUMBERS, "Transposed the matrix, as is written after it."))
    factor = _factor(before) * _factor(after.rstrip(".,; "))
    if factor == 1:
        return rows
    notes.append(note(NoteKind.NUMBERS, f"Multiplied the entries by {factor:.6g}, as is written."))
    return [[_multiplied(cell, factor) for cell in row] for row in rows]


def _factor(written: str) -> float:
    """Return the number in “1/4 *”, “/ 4” or a LaTeX fraction, and 1 for no text."""
    text = re.sub(r"\\(?:cdot|times)|\.?\*|[()]|\.(?=/)", "", written).strip()
    if not text:
        return 1
    is_divisor, short = text.startswith("/"), len(text) < _MAX_FACTOR_LENGTH
    reading = read_number(plain_cell(text.removeprefix("/")).replace(" / ", "/")) if short else None
    if reading is None or not 0 < reading.with_point < math.inf:
        raise InputError(
            f"The matrix stands beside {quote(written)}, which is no plain number. Work out the "
            "entries, and give only the matrix."
        )
    return 1 / reading.with_point if is_divisor else reading.with_point


def _multiplied(cell: str, factor: float) -> str:
    reading = read_number(cell)
    return cell if reading is None else f"{reading.with_point * factor:.17g}"

"""Take the cells out of a matrix or a table in LaTeX."""

import re
from typing import NamedTuple

from spr_core.reading.cells.numbers import read_number
from spr_core.reading.cells.thresholds import SAMPLE_CHARACTERS
from spr_core.support.errors import InputError

_GROUP = r"\{(?:[^{}]++|\{(?:[^{}]++|\{[^{}]*+\})*+\})*+\}"  # braces, three deep
_OPTION = r"\[[^\[\]\n]{0,20}\]"
_OPENING = re.compile(
    rf"\\begin\{{(?:(?:tabular[*xy])\}}\s*{_GROUP}\s*{_GROUP}"
    rf"|(?:tabular|array|longtable|tblr)\}}\s*(?:{_OPTION})?\s*{_GROUP}"
    r"|[pbBvV]?(?:small|Nice)?[mM]atrix\*?\}(?:\[[lcr]\])?)"
)
_CLOSING = re.compile(r"\\end\{[\w*]+\}")
_PLAIN_MATRIX = re.compile(rf"\\(?:k?border|p)?matrix\s*({_GROUP})")
_ROW_END = re.compile(rf"\\\\\*?(?:{_OPTION})?|\\(?:cr|tabularnewline)\b")
_RULES = re.compile(
    rf"\\(?:hline|hdashline|(?:top|mid|bottom)rule|addlinespace)\b(?:{_OPTION})?"
    rf"|\\(?:cline|cmidrule|noalign|rowcolor|cellcolor|caption|label|[hv]?phantom|[hv]space)"
    rf"(?:{_OPTION})?(?:\(\w{{1,2}}\))?{_GROUP}"
)
_SPAN = re.compile(rf"\s*\\multicolumn\{{([0-9]{{1,2}})\}}{_GROUP}({_GROUP})\s*")
_FONTS = re.compile(
    r"\\(?:(?:text|math)(?:bf|it|rm|tt|sf|sc)|text|emph|mbox|bm|boldsymbol|underline|num|bfseries"
    r"|bf|it|displaystyle|textstyle|q?quad|raggedright|penalty999)(?![a-zA-Z])|\\[,;:!()]"
    r"|\\foreignlanguage\{\w+\}"
)
_PART = r"\s*(?:\{\s*([0-9.]+)\s*\}|([0-9]))"
_FRACTION = re.compile(rf"[{{\s]*\\(?:[tdcs]|nice)?frac{_PART}{_PART}[}}\s]*")
_POWER = re.compile(r"(?:([0-9.]+) ?\\(?:times|cdot) ?)?10\^(-?[0-9]+)")
_SYMBOLS = {r"\le": "≤", r"\leq": "≤", r"\ge": "≥", r"\geq": "≥", r"\infty": "∞"}
# Around a matrix: what only sizes its brackets, what opens or closes a formula, and spacing.
_DRESSING = re.compile(
    r"\\(?:left|right|[bB]igg?[lr]?)\s*(?:\\[{}|]|[()\[\].|])|\\(?:begin|end)\{[\w*]+\}"
    rf"(?:{_OPTION})?|\\(?:label|tag){_GROUP}|\\[\[\](),;:! ]|\\(?:q?quad|nonumber|displaystyle)\b"
    r"|[$&~]"
)


class Typeset(NamedTuple):
    """A matrix's cells, and the mathematics on its left and on its right, such as a factor."""

    rows: list[list[str]]
    before: str = ""
    after: str = ""


def plain_cell(cell: str) -> str:
    r"""Return what a cell says, with a number written as the reader takes it.

    >>> [plain_cell(c) for c in (r"$\tfrac{1}{4}$", r"\frac12", r"2 \times 10^{-5}", r"\textbf{a}")]
    ['1/4', '1/2', '2e-5', 'a']
    """
    if not re.search(r"[\\${~]", cell):
        return " ".join(cell.split())
    text = _FONTS.sub("", re.sub(r"(?<!\\)\$", "", cell)).replace("~", " ").replace("\\ ", " ")
    if fraction := _FRACTION.fullmatch(text):
        return "/".join(filter(None, fraction.groups()))
    if "frac" in text:  # in symbols, so that the error quotes it as it was written
        return " ".join(text.split())
    text = re.sub(r"\\[a-z]+", lambda name: _SYMBOLS.get(name[0], name[0]), text)
    text = " ".join(re.sub(r"\\([#$%&_{}])|[{}]", r"\1", text).split())
    if power := _POWER.fullmatch(text):
        return f"{power[1] or 1}e{power[2]}"
    return re.sub(r"^([0-9.]+) ?\\over ?([0-9]+)$", r"\1/\2", text)


def split_latex(text: str) -> Typeset | None:
    """Return the one matrix or table in LaTeX, or None if the text is no LaTeX."""
    if not re.search(r"\\(?:\\|cr\b|begin\{|tabularnewline)", text[:SAMPLE_CHARACTERS]):
        return None
    text = _without_comments(text)
    openings = list(_OPENING.finditer(text))
    if len(openings) > 1:
        raise InputError(f"The LaTeX holds {len(openings):,} tables. Give only the matrix.")
    if openings:
        closing = _CLOSING.search(text, openings[0].end())
        end, past = closing.span() if closing else (len(text), len(text))
        found = text[: openings[0].start()], text[openings[0].end() : end], text[past:]
    elif plain := _PLAIN_MATRIX.search(text):
        found = text[: plain.start()], plain[1][1:-1], text[plain.end() :]
    elif "&" in text:
        found = "", text, ""
    else:
        return None
    rows = _rows(found[1])
    if openings and re.search("tab|tblr", openings[0][0].partition("}")[0]):
        return Typeset(rows)  # a table stands in text, and not in a formula
    before = re.split(r"=|\\(?:triangleq|coloneqq|approx|equiv|\[|begin\{[\w*]+\})|\$", found[0])
    after = re.split(r"=|\\(?:\]|end\{|q?quad|text|label|tag)|\$", found[2])
    return Typeset(rows, *(_DRESSING.sub("", side).strip() for side in (before[-1], after[0])))


def _without_comments(text: str) -> str:
    """Drop comments, unless “70 % & 30 %” shows that per cent signs were left unescaped."""
    if re.search(r"[0-9]\s?% *&", text):
        return text
    return re.sub(r"(?<!\\)((?:\\\\)*+)%.*", r"\1", text)


def _rows(body: str) -> list[list[str]]:
    rows: list[list[str]] = []
    for line in _ROW_END.split(_RULES.sub("", body)):
        cells, is_spanned = [], False
        for cell in re.split(r"(?<!\\)&", line):
            span = _SPAN.fullmatch(cell)
            covered = [""] * (int(span[1]) - 1) if span else []
            cells += [plain_cell(span[2] if span else cell), *covered]
            is_spanned |= bool(covered)
        # A heading over several reports says nothing of which is which.
        if any(cells) and not (is_spanned and not any(map(read_number, cells))):
            rows.append(cells)
    return rows

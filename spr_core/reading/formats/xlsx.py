"""Find in an .xlsx workbook what the native reader does not show.

That is its hidden rows, and the cells whose stored value is not what a person sees: errors, codes
shown with leading zeros, and formulas that were never calculated.
"""

import html
import posixpath
import re
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from spr_core.reading.cells.notes import NoteKind, guess
from spr_core.reading.formats.workbook import Cells, archive_names, damaged, unpacked
from spr_core.support.errors import listing
from spr_core.support.progress import pulse

_CELL = re.compile(
    r"<(?:\w+:)?c ([^<>]*)(?<!/)>((?:[^<]*+</?(?:\w+:)?[fv]\b[^<>]*+>){0,4}?)\s*</(?:\w+:)?c>"
)
_PLACE = re.compile(r'\br="([A-Z]{1,3})([0-9]{1,7})"')
_STYLE = re.compile(r'\bs="([0-9]+)"')
_FORMULA = re.compile(r"<(?:\w+:)?f\b[^<>]*>([^<]*)")
_VALUE = re.compile(r"<(?:\w+:)?v>([^<]+)")
_HIDDEN_ROW = re.compile(r'<(?:\w+:)?row(?=[^<>]* hidden="(?:1|true)")[^<>]*? r="([0-9]{1,7})"')


class Markup(NamedTuple):
    """What a sheet's XML adds to its values."""

    shown: Cells  # text to put in place of a stored value
    formulas: frozenset[str]  # those of the texts that are formulas with no result
    hidden: tuple[int, ...]


def _parsed(data: bytes, ending: str) -> tuple[Element, str]:
    """Return the XML part whose name ends so, and its folder."""
    from defusedxml.ElementTree import fromstring  # noqa: PLC0415 (a browser has none)

    path = next((name for name in archive_names(data) if name.endswith(ending)), "")
    try:
        return fromstring(b"".join(unpacked(data, path))), posixpath.dirname(path)
    except (ParseError, LookupError, ValueError) as error:
        raise damaged() from error


def sheet_paths(data: bytes) -> dict[str, str]:
    """Return where each sheet of cells lies in the archive, by its name."""
    book, folder = _parsed(data, "workbook.xml")
    targets = {
        link.get("Id"): posixpath.normpath(posixpath.join(folder, link.get("Target", "")))
        for link in _parsed(data, "workbook.xml.rels")[0]
        if link.get("Type", "").endswith("/worksheet")
    }
    return {
        sheet.get("name", ""): targets[link].lstrip("/")
        for sheet in book.iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and link in targets
    }


def _zero_padding(data: bytes) -> dict[str, int]:
    """Return the width of each style that shows 7 as 007, by the style's number."""
    if "xl/styles.xml" not in archive_names(data):
        return {}
    styles = _parsed(data, "xl/styles.xml")[0]
    codes = {n.get("numFmtId"): n.get("formatCode", "") for n in styles.iterfind(".//{*}numFmt")}
    used = (codes.get(node.get("numFmtId"), "") for node in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(at): len(code) for at, code in enumerate(used) if re.fullmatch("0{2,30}", code)}


def read_markup(data: bytes, sheet: str, notes: list[str]) -> Markup:
    """Scan a sheet's XML."""
    shown: Cells = {}
    formulas: Cells = {}
    zeros: Cells = {}  # the formulas whose result is stored as 0
    names: Cells = {}  # their places as a spreadsheet names them
    hidden, widths, calculated = set[int](), _zero_padding(data), False
    for block in unpacked(data, sheet_paths(data).get(sheet, ""), overlapping=True):
        text = block.decode(errors="replace")
        hidden.update(map(int, _HIDDEN_ROW.findall(text)) if "hidden=" in text else ())
        unusual = widths or 't="e"' in text or re.search(r"[<:]f\b", text)
        for attributes, content in _CELL.findall(text) if unusual else ():
            if not (place := _PLACE.search(attributes)):
                continue
            at, value = (int(place[2]) - 1, _column(place[1])), "".join(_VALUE.findall(content))
            if (other := _shown_in_place(value, attributes, widths)) is not None:
                shown[at] = other
            formula = _FORMULA.search(content)
            # A result of empty text has no value either, but its type says that it is text.
            if formula and value in ("", "0") and 't="str"' not in attributes:
                (zeros if value else formulas)[at] = f"={html.unescape(formula[1]).strip() or '…'}"
                names |= {at: place[1] + place[2]} if value else {}
            calculated |= bool(formula and value not in ("", "0"))
        pulse()
    # XlsxWriter, and so pandas, stores 0 for each formula unless it is told the result.
    if zeros and _asks_for_calculation(data):
        if calculated:
            said = (
                f"The formula in {listing(list(names.values()), 3)} is stored as 0, but no "
                "spreadsheet has calculated it. Open the workbook in one and save it again."
            )
            notes.append(guess(NoteKind.FORMULAS, said))
        else:
            formulas |= zeros
    return Markup(shown | formulas, frozenset(formulas.values()), tuple(hidden))


def _shown_in_place(value: str, attributes: str, widths: dict[str, int]) -> str | None:
    """Return what an error or a code with leading zeros shows, and None for any other cell."""
    if 't="e"' in attributes:
        return value
    style = _STYLE.search(attributes)
    is_padded = style and style[1] in widths and value.isdecimal() and 't="s' not in attributes
    return value.zfill(widths[style[1]]) if style and is_padded else None


def _asks_for_calculation(data: bytes) -> bool:
    """A program that calculates nothing asks the spreadsheet to, which then drops the request."""
    return any(
        node.get("fullCalcOnLoad") in ("1", "true") or node.get("calcOnSave") in ("0", "false")
        for node in _parsed(data, "workbook.xml")[0].iterfind("{*}calcPr")
    )


def _column(letters: str) -> int:
    """Return the position from 0 of a column such as “AB”."""
    return sum(26**at * (ord(x) - ord("A") + 1) for at, x in enumerate(reversed(letters))) - 1

"""Tell a file's format from its first bytes."""

import io
import re
import zipfile
from typing import Literal

from spr_core.support.errors import InputError, listing

Format = Literal["text", "xlsx", "xls", "ods", "sav", "dta", "parquet"]

SPREADSHEETS = ("xlsx", "xls", "ods")
DATA_SETS = ("sav", "dta", "parquet")
FORMAT_NAMES = {
    "xlsx": ".xlsx workbook",
    "xls": ".xls workbook",
    "ods": ".ods workbook",
    "sav": "SPSS file",
    "dta": "Stata file",
    "parquet": "Parquet file",
}
ADVICE = "Save the table as CSV, .xlsx or JSON."

_SIGNATURES: dict[Format, bytes] = {
    "xlsx": rb"PK\x03\x04",
    "xls": rb"\xd0\xcf\x11\xe0",
    "sav": rb"\$FL[23]@\(#\)",
    # Before Stata 13: the release, the byte order, and the number 1.
    "dta": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "parquet": rb"PAR1[\x00-\x1f&]",
}
_NO_TABLES = {
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\{\\rtf": "a text document",
    rb"(?s)PK\x03\x04.{26}mimetypeapplication/vnd.oasis.opendocument.text": "a text document",
    rb"(?s)PK\x03\x04.{26}mimetypeapplication/vnd.oasis.opendocument.pres": "a presentation",
    rb"(?s)7z\xbc\xaf|Rar!\x1a|.{257}ustar[\0 ]": "an archive of other files",
    rb"PK\x05\x06": "an empty zip archive",
}
# The part of a zip archive, and the stream of an older Office file, that shows what it is.
_PARTS = {"word/document.xml": "a Word document", "ppt/presentation.xml": "a presentation"}
_STREAMS = {"WordDocument": "a Word document", "PowerPoint Document": "a presentation"}
_OTHERS = {
    rb"\x1f\x8b": "compressed with gzip",
    rb"ARROW1\0": "an Arrow or Feather file",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS file",
    rb"SQLite format 3\0": "a database",
    # Some survey tools give these the ending .xls.
    rb"(?i:(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html[ >]|\?xml |table[ >]))": "a web page or XML",
}


class NoTableError(InputError):
    """A file that is sound, but is something other than a table."""

    def __init__(self, kind: str, advice: str = "") -> None:
        needed = "A table has a row for each answer with its weights, or a row for each person."
        super().__init__(f"This is no table: it looks like {kind}. {advice or needed}")


def file_format(data: bytes) -> Format:
    """Return the format. Whatever has no signature is taken for text."""
    matches = [name for name, start in _SIGNATURES.items() if re.match(start, data)]
    found: Format = matches[0] if matches else "text"
    if found == "xlsx" and b"xl/workbook" not in data and b"content.xml" in data:
        return "ods"
    return found


def refuse_other_formats(data: bytes) -> None:
    """Name a format that is known, but is not read."""
    for start, kind in _NO_TABLES.items():
        if re.match(start, data):
            raise NoTableError(kind)
    if re.match(_SIGNATURES["xlsx"], data):
        _refuse_other_archives(data)
    elif file_format(data) == "xls":
        _refuse_other_documents(data)
    for start, kind in _OTHERS.items():
        if re.match(start, data):
            raise InputError(f"This file is {kind}, which cannot be read. {ADVICE}")


def _refuse_other_archives(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
    except Exception:  # noqa: BLE001 (it is damaged, as the workbook's reader will say)
        return
    if kind := next((kind for part, kind in _PARTS.items() if part in names), None):
        raise NoTableError(kind)
    if "xl/workbook.bin" in names or "Index/Document.iwa" in names:
        kind = "an .xlsb workbook" if "xl/workbook.bin" in names else "from Numbers or Pages"
        raise InputError(f"This file is {kind}, which cannot be read. {ADVICE}")
    if not any(name == "content.xml" or re.match("xl/|.*workbook.xml", name) for name in names):
        files = [name for name in names if not re.search("/$|^__MACOSX/", name)]
        advice = "Unpack it, and give the file that holds the table."
        raise NoTableError(f"a zip archive of {listing(files, 3) or 'empty folders'}", advice)


def _refuse_other_documents(data: bytes) -> None:
    def has_stream(name: str) -> bool:
        return f"{name}\0".encode("utf-16-le") in data

    for stream, kind in _STREAMS.items():
        if has_stream(stream) and not (has_stream("Workbook") or has_stream("Book")):
            raise NoTableError(kind)

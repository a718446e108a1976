"""Tell a file's format from its first bytes."""

import re
from typing import Literal

from spr_core.support.errors import InputError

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
_OTHERS = {
    rb"%PDF-": "a PDF",
    rb"\x89PNG|\xff\xd8\xff": "an image",
    rb"\x1f\x8b": "compressed with gzip",
    rb"ARROW1\0": "an Arrow or Feather file",
    rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB": "a SAS file",
    rb"SQLite format 3\0": "a database",
    # Some survey tools give these the ending .xls.
    rb"(?i:(?:\xef\xbb\xbf)?\s*<(?:!doctype html|html[ >]|\?xml |table[ >]))": "a web page or XML",
}


def file_format(data: bytes) -> Format:
    """Return the format. Whatever has no signature is taken for text."""
    matches = [name for name, start in _SIGNATURES.items() if re.match(start, data)]
    found: Format = matches[0] if matches else "text"
    if found == "xlsx" and b"xl/workbook" not in data and b"content.xml" in data:
        return "ods"
    return found


def refuse_other_formats(data: bytes) -> None:
    """Name a format that is known, but is not read."""
    for start, kind in _OTHERS.items():
        if re.match(start, data):
            raise InputError(f"This file is {kind}, which cannot be read. {ADVICE}")

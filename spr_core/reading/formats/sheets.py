"""Read a sheet of any workbook."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from spr_core.reading.cells.grid import Grid, Storage, transpose
from spr_core.reading.cells.notes import NoteKind, guess, note, remedy
from spr_core.reading.cells.numbers import ambiguous_texts
from spr_core.reading.cells.thresholds import MAX_OFFERS
from spr_core.reading.formats import workbook, xlsx
from spr_core.reading.formats.detection import (
    SPREADSHEETS,
    Format,
    file_format,
    refuse_other_formats,
)
from spr_core.reading.formats.isolation import read_isolated
from spr_core.reading.formats.workbook import Cells, Merges
from spr_core.support.errors import InputError, listing, quote
from spr_core.support.limits import LIMITS

# What the native reader does not show: how .xls and .ods mark it, and the warning.
_UNSEEN = {
    NoteKind.FORMULAS: (
        # A FORMULA record whose result is empty text and whose other fields were never filled in.
        rb"(?s)\x06\x00.{8}\x03\x00{5}\xff\xff[\0-\3]\x00{5}",
        rb"<table:table-cell (?![^<>]*value=)[^<>]*:formula=[^<>]*/>",
        "The workbook has formulas that were never calculated, and their cells were read as "
        "empty. Open it in a spreadsheet program and save it again.",
    ),
    NoteKind.HIDDEN_ROWS: (
        # A ROW record with the flag for a height of zero.
        rb"(?s)\x08\x02\x10\x00.{12}[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]\x01",
        rb'<table:table-row [^<>]*visibility="(?:collapse|filter)"',
        "The workbook has rows that are hidden or filtered out, and any in this sheet were "
        "counted. If you do not mean to count them, copy the visible rows into a new sheet.",
    ),
}


def sheet_names(data: bytes) -> list[str]:
    """Return the names of a workbook's sheets; none for any other file."""
    kind = _kind(data)
    if kind == "xlsx":
        return list(xlsx.sheet_paths(data))
    return list(_read(data, kind, names_only=True)[0]["sheets"]) if kind in SPREADSHEETS else []


def _kind(data: bytes) -> Format:
    """A Word document begins as a workbook does."""
    if (kind := file_format(data)) in SPREADSHEETS:
        refuse_other_formats(data)
    return kind


def _read(data: bytes, kind: Format, **request: Any) -> tuple[dict[str, Any], NDArray[np.int32]]:
    if kind != "xls":
        workbook.archive_names(data)  # which refuses an archive that is too large
    return read_isolated(data, kind, **request)


def read_sheet(data: bytes, wanted: str | int | None, notes: list[str]) -> tuple[Grid, str]:
    """Return the cells and name of a sheet; by default the first visible one with a table."""
    kind = _kind(data)
    names = sheet_names(data) if wanted is not None or kind == "xlsx" else []
    about, codes = _read(
        data, kind, sheet=None if wanted is None else workbook.find_sheet(names, wanted)
    )
    name, names = about["sheet"], about["sheets"]
    values = [column["values"] for column in about["columns"]]
    # A workbook stores a text once, however many cells show it.
    sizes = (
        np.array([*map(len, texts)])[at].sum() for texts, at in zip(values, codes, strict=True)
    )
    if sum(sizes) > LIMITS.workbook_mb * 2**20:
        raise InputError(
            f"The sheet unpacks to more than the limit of {LIMITS.workbook_mb} MB. Keep only the "
            "columns that you need."
        )
    markup = xlsx.read_markup(data, name, notes) if kind == "xlsx" else _unseen(data, kind, notes)
    if wanted is None and len(names) > 1:
        others = [other for other in names if other != name][:MAX_OFFERS]
        offers = (remedy(f"Read {quote(other, 30)}", sheet=other) for other in others)
        text = f"Read the sheet {quote(name)}. The workbook has {listing(names)}."
        notes.append(note(NoteKind.SOURCE, text, *offers))
    merges: Merges = {}
    for (top, left), (bottom, right) in about["merges"]:
        merges.setdefault(top, []).append((left, right + 1, bottom + 1))
    texts = ambiguous_texts(text for column in about["columns"] for text in column["pointed"])
    columns, _ = transpose(workbook.unmerged(_rows(values, codes, markup.shown), merges))
    return Grid(columns, storage=Storage("", texts, markup.formulas, markup.hidden)), name


def _rows(values: list[list[str]], codes: NDArray[np.int32], shown: Cells) -> Iterator[list[str]]:
    """Yield the stored cells of each row, but for those that show something else."""
    changes: dict[int, list[tuple[int, str]]] = {}
    for (number, column), text in shown.items():
        changes.setdefault(number, []).append((column, text))
    for number in range(max(codes.shape[1], max(changes, default=0) + 1)):
        stored = codes[:, number].tolist() if number < codes.shape[1] else []
        row = [texts[code] for texts, code in zip(values, stored, strict=False)]
        for column, text in changes.get(number, []):
            row += [""] * (column + 1 - len(row))
            row[column] = text
        yield row


def _unseen(data: bytes, kind: Format, notes: list[str]) -> xlsx.Markup:
    """Warn of what an .xls or .ods workbook holds somewhere, since its place is not known."""
    for subject, (in_xls, in_ods, text) in _UNSEEN.items():
        blocks = (
            [data] if kind == "xls" else workbook.unpacked(data, "content.xml", overlapping=True)
        )
        if any(re.search(in_xls if kind == "xls" else in_ods, block) for block in blocks):
            notes.append(guess(subject, text))
    return xlsx.Markup({}, frozenset(), ())

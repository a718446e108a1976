"""The finer choices about a file, and templates to start from."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import streamlit as st

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.adjust import MAX_BINS
from spr_core.reading.cells.notes import Remedy
from spr_core.reading.counting.missing import likely_codes
from spr_core.reading.formats.detection import DATA_SETS
from spr_ui.text import markdown, shorten
from spr_ui.uploads.importing import Adjusting, Import
from spr_ui.uploads.open_file import OpenFile
from spr_ui.views.data.columns import column_controls
from spr_ui.widgets.boxes import count_box, decimal_box
from spr_ui.widgets.controls import choice, entry
from spr_ui.widgets.downloads import download

TEMPLATES = {
    "weights": (
        "A row for each answer",
        "answer,p0,p1\nnever,50,20\nsometimes,35,40\noften,15,40\n",
    ),
    "respondents": (
        "A row for each respondent",
        "answer,group\n"
        + "never,before\nsometimes,before\nnever,before\nsometimes,after\noften,after\n" * 8,
    ),
    "cells": (
        "A row for each answer and group",
        "answer,group,count\nnever,before,50\nsometimes,before,35\noften,before,15\n"
        "never,after,20\nsometimes,after,40\noften,after,40\n",
    ),
    "samples": (
        "A column of raw answers for each group",
        "before,after\n" + "never,never\nnever,sometimes\nsometimes,often\nnever,often\n" * 8,
    ),
}
_MAX_OFFERED = 300
_DECIMALS = {".": "point: 1,234.5", ",": "comma: 1.234,5"}
_HEADERS = {0: "none", 1: "1", 2: "2", 3: "3", 4: "4", 5: "5"}
_BINS = {True: "equal counts", False: "equal widths"}
_YES_NO = {True: "yes", False: "no"}
_ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "koi8_r": "Cyrillic (KOI8)",
    "cp866": "Cyrillic (DOS)",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "iso8859_6": "Arabic (ISO)",
    "cp874": "Thai",
    "gbk": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "euc_jp": "Japanese (EUC)",
    "cp949": "Korean",
}


def file_controls(current: Import) -> None:
    """Let the visitor overrule each guess about the open file, or about each of two."""
    files = current.files
    titles = [f"{DEFAULT_NAMES[current.sides.index(f)]}: {shorten(f.name, 24)}" for f in files]
    places = st.tabs(list(map(markdown, titles))) if len(files) > 1 else [st.container()]
    for file, place in zip(files, places, strict=False):
        with place:
            column_controls(file, alone=len(files) == 1)
            _missing_codes(file)
            with st.expander("How the file is read", expanded=bool(file.error)):
                _counting(file)
                _layout(file)


def _option(
    file: OpenFile, name: str, label: str, meaning: str, titles: Mapping[Any, str] | None = None
) -> None:
    """Draw the reader's argument of this name: a check box, or a list that starts with None."""
    value = (asdict(file.layout) | asdict(file.counting))[name]
    if name == "header_rows" and value is None and file.layout.header is not None:
        value = int(file.layout.header)  # one control stands for both arguments
    if titles is None:
        chosen = entry(st.checkbox, label, f"{name}-{id(file)}", value, help=meaning)
    else:
        offered, shown = {"": "automatic", **titles}, "" if value is None else value
        chosen = choice(label, f"{name}-{id(file)}", shown, offered, help=meaning)
        chosen = None if chosen == "" else chosen
    if chosen != value:
        cleared = {"header": None} if name == "header_rows" else {}
        file.overrule(Remedy(label, {name: chosen, **cleared}))


def _missing_codes(file: OpenFile) -> None:
    table, category = file.table, file.mapping.category
    columns = file.answers or ([table.find(category)] if table and category is not None else [])
    if not columns:
        return
    given = list(file.counting.missing or ())
    answers = [x for column in columns for x in column.distinct[:_MAX_OFFERED].to_pylist() if x]
    offered = list(dict.fromkeys([*likely_codes(answers), *answers]))

    def draw(label: str, value: list[str], **options: Any) -> list[str]:
        return st.multiselect(label, list(dict.fromkeys([*offered, *value])), value, **options)

    codes = entry(
        draw,
        "Codes for no answer",
        f"missing-{id(file)}",
        given,
        accept_new_options=True,
        placeholder="Pick or type, such as NA or -9",
        help="Rows with these answers are left out, for this question only.",
    )
    if codes != given:
        file.counting = replace(file.counting, missing=tuple(codes) or None)


def _counting(file: OpenFile) -> None:
    meaning = "Such as 2-6, 9. Use the row numbers that the table “What was read” shows."
    shown = file.counting.rows or ""
    rows = entry(st.text_input, "Rows to read", f"rows-{id(file)}", shown, help=meaning)
    file.counting = replace(file.counting, rows=rows.strip() or None)
    meaning = "Decides whether 1,234 is over a thousand or a little over one."
    _option(file, "decimal", "Decimal mark", meaning, _DECIMALS)
    meaning = "Count every row as an answer, even one that looks like a total."
    _option(file, "keep_totals", "Keep total rows", meaning)
    meaning = "Count “Yes”, “yes” and “yes.” as one answer."
    _option(file, "merge_similar", "Merge similar spellings", meaning)
    if file.format in ("sav", "dta"):
        meaning = "Count values such as “Refused”, though the file declares them missing."
        _option(file, "keep_missing", "Count declared missing values", meaning)


def _layout(file: OpenFile) -> None:
    meaning = "For a table with a row for each group and a column for each answer."
    _option(file, "transposed", "Swap rows and columns", meaning)
    if file.format not in DATA_SETS:
        _option(file, "header_rows", "Header rows", "How many rows name the columns.", _HEADERS)
        meaning = "R writes tables in which the first column names the rows and has no header."
        _option(file, "row_names", "The header is one cell short", meaning, _YES_NO)
        meaning = "Pivot tables write each outer label only once."
        _option(file, "fill_down", "A blank label repeats the one above", meaning, _YES_NO)
    if file.format == "text":
        _option(file, "encoding", "Encoding", "Change it if labels look wrong.", _ENCODINGS)


def adjusting_controls(current: Import) -> Adjusting:
    """Return the bins and the smoothing as the visitor leaves them."""
    changes = current.adjusting
    with st.container(key="adjusting", horizontal=True):
        if current.has_numbers:
            shown = current.default_bins if changes.bins is None else changes.bins
            meaning = (
                "Groups numbers such as scores into at most this many ranges. With too many, "
                "chance makes the groups look far apart. Type 0 to keep each value as an answer."
            )
            bins = count_box("Bins (0 for none)", "bins", shown, 0, MAX_BINS, help=meaning)
            mass = choice("The bins have", "bin-kind", changes.equal_mass, _BINS, disabled=not bins)
            changes = replace(
                changes, bins=changes.bins if bins == shown else bins, equal_mass=mass
            )
        meaning = (
            "A pseudo-count, which is added to every count. A count of zero says that an answer "
            "is impossible in one group, which looks like perfect evidence. Adding 0.5 or 1 says "
            "that the answer is only rare."
        )
        amount = decimal_box(
            "Smoothing (0 for none)", "pseudo-count", changes.pseudo_count, 0, 1e6, help=meaning
        )
    return replace(changes, pseudo_count=amount)


def templates() -> None:
    """Offer a small file of each shape."""
    with st.expander("Templates to start from"):
        for name, (title, content) in TEMPLATES.items():
            download(title, f"template-{name}.csv", partial(str, content))
            st.code("\n".join(content.splitlines()[:3]), language=None)

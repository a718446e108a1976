"""The finer choices about a file, its preview, and templates to start from."""

from dataclasses import replace
from functools import partial

import pyarrow as pa
import pyarrow.compute as pc
import streamlit as st

from spr_core.reading.workbook import is_workbook
from spr_core.support.errors import counted
from spr_ui.state.importing import Import
from spr_ui.text import markdown, shorten
from spr_ui.widgets.controls import choice, entry
from spr_ui.widgets.downloads import download

TEMPLATES = {
    "weights": (
        "A row for each answer",
        "answer,p0,p1\nnever,50,20\nsometimes,35,40\noften,15,40\n",
    ),
    "respondents": (
        "A row for each respondent",
        "answer,group\nnever,before\nnever,before\nsometimes,before\noften,before\n"
        "never,after\nsometimes,after\noften,after\noften,after\n",
    ),
    "cells": (
        "A row for each answer and group",
        "answer,group,count\nnever,before,50\nsometimes,before,35\noften,before,15\n"
        "never,after,20\nsometimes,after,40\noften,after,40\n",
    ),
}
_AUTOMATIC = ""
_DECIMALS = {_AUTOMATIC: "work it out", ".": "point: 1,234.5", ",": "comma: 1.234,5"}
_HEADERS = {_AUTOMATIC: "work it out", "yes": "yes", "no": "no"}
_ENCODINGS = {
    _AUTOMATIC: "work it out",
    "utf-8": "UTF-8",
    "cp1252": "Western (Windows)",
    "mac_roman": "Western (Mac)",
    "cp850": "Western (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gbk": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}


def reading_controls(current: Import) -> None:
    """Let the visitor overrule each guess, make bins, and smooth."""
    doubts = bool(current.error or (current.data and current.data.pair.warnings))
    with st.expander("How the file is read", expanded=doubts):
        _overrule(current)
    with st.expander("Bins and smoothing"):
        _adjust(current)


def _overrule(current: Import) -> None:
    opening, counting = current.opening, current.counting
    decimal = choice(
        "Decimal mark",
        "decimal",
        counting.decimal or "",
        _DECIMALS,
        help="Decides what 1,234 means.",
    )
    keep = entry(
        st.checkbox,
        "Keep total rows",
        "keep-totals",
        counting.keep_totals,
        help="Take every row for an answer, even one that looks like a total.",
    )
    current.counting = replace(counting, decimal=decimal or None, keep_totals=keep)
    shown = {None: _AUTOMATIC, True: "yes", False: "no"}[opening.header]
    header = choice(
        "Header row", "header", shown, _HEADERS, help="Whether the first row names the columns."
    )
    meaning = "For a table with a row for each group and a column for each answer."
    transposed = entry(
        st.checkbox, "Swap rows and columns", "transposed", opening.transposed, help=meaning
    )
    opening = replace(opening, header=header == "yes" if header else None, transposed=transposed)
    if not is_workbook(current.content):
        encoding = choice(
            "Encoding",
            "encoding",
            opening.encoding or "",
            _ENCODINGS,
            help="Change it if labels look wrong.",
        )
        opening = replace(opening, encoding=encoding or None)
    current.opening = opening


def _adjust(current: Import) -> None:
    counting = current.counting
    bins = entry(
        st.number_input,
        "Bins for a numeric answer (0 for none)",
        "bins",
        counting.bins,
        min_value=0,
        max_value=10_000,
        help="Merges values such as ages into ranges.",
    )
    equal_mass = entry(
        st.checkbox,
        "Bins of equal mass",
        "equal-mass",
        counting.equal_mass,
        disabled=not bins,
        help="About as many people in each, instead of equal widths.",
    )
    pseudo_count = entry(
        st.number_input,
        "Smoothing: pseudo-count",
        "pseudo-count",
        counting.pseudo_count,
        min_value=0.0,
        max_value=1e6,
        step=0.5,
        format="%g",
        help="Added to every weight. 0 is off.",
    )
    st.caption(
        "Smoothing matters when counts have zeros. A zero says that an answer is impossible in one "
        "group, which makes it look like perfect evidence. Adding 0.5 or 1 says it is only rare."
    )
    current.counting = replace(
        counting, bins=bins, equal_mass=equal_mass, pseudo_count=pseudo_count
    )


def preview(current: Import) -> None:
    """Show the first rows as they were understood."""
    if table := current.table:
        columns = table.columns[:100]
        cells = [pc.utf8_slice_codeunits(column.cells[:50], 0, 100) for column in columns]
        names = [f"{column.position}: {shorten(column.title, 40)}" for column in columns]
        size = f"{counted(len(table.rows), 'row')} and {counted(len(table.columns), 'column')}"
        st.caption(markdown(f"{current.name} has {size}. It begins:"))
        st.dataframe(pa.table(cells, names), height=180, alt="The first rows of the file")


def templates() -> None:
    """Offer a small file of each shape."""
    with st.expander("Templates: the three shapes of a table"):
        for name, (title, content) in TEMPLATES.items():
            download(title, f"template-{name}.csv", partial(str, content))
            st.code("\n".join(content.splitlines()[:3]), language=None)

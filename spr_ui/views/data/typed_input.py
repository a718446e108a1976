"""Hypotheses that are pasted or typed."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from spr_core.model.hypotheses import Hypotheses, check_size
from spr_core.reading.entry_points import read_rows
from spr_core.reading.lists import read_lists
from spr_ui.limits import LIMITS
from spr_ui.runtime.visit import Visit
from spr_ui.state.app_scenario import Data
from spr_ui.state.pages.sidebar import SOURCE
from spr_ui.text import exact
from spr_ui.uploads.import_state import ImportState
from spr_ui.uploads.importing import Import
from spr_ui.uploads.open_file import OpenFile
from spr_ui.widgets.controls import pasted_text
from spr_ui.widgets.sources.upload import use

_MAX_ROWS = 2_000


@dataclass
class EditedTable:
    """The editor's table. Streamlit forgets a widget's edits as soon as it is not drawn.

    Attributes:
        source: The hypotheses that the editing began with.
        start: The rows with which the present widget was drawn. It holds its edits against them.
        rows: The rows with every edit so far.
        edited: Whether they differ from `source`.
        version: Counts the widgets, so that each has a key of its own.
    """

    source: Hypotheses | None = None
    start: list[list[str]] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    edited: bool = False
    version: int = 0

    def begin(self, pair: Hypotheses) -> None:
        """Start afresh from these hypotheses."""
        self.source, self.rows, self.edited = pair, _rows_of(pair), False
        self.version += 1


def _rows_of(pair: Hypotheses) -> list[list[str]]:
    # Text keeps every digit, and takes numbers in any notation that a file may use.
    columns = pair.labels, pair.weights0.tolist(), pair.weights1.tolist()
    return [[label, exact(a), exact(b)] for label, a, b in zip(*columns, strict=True)]


def _use(visit: Visit, pair: Hypotheses, title: str) -> None:
    check_size(len(pair.labels), LIMITS.symbols)
    use(visit, Import.of_data(Data(pair, title)))
    visit.set(SOURCE, "")


def pasted_table_panel(visit: Visit) -> None:
    """Take cells copied from a spreadsheet."""
    text = pasted_text(
        "Cells copied from a spreadsheet",
        "pasted-table",
        height=160,
        placeholder="answer\tp0\tp1\nnever\t50\t20\noften\t15\t40",
        help="Any table that you could upload, with or without a header.",
    )
    if st.button("Use this table", type="primary"):
        pasted = OpenFile("Pasted table", text.encode(errors="replace"))
        visit.part(ImportState).arrived += ((pasted, None),)


def lists_panel(visit: Visit) -> None:
    """Take two lists of numbers."""
    meaning = "Counts, per cents or probabilities, with commas, spaces or line breaks between them."
    first = pasted_text("P₀", "list-0", placeholder="4, 9, 22, 47, 18", help=meaning)
    second = pasted_text("P₁", "list-1", placeholder="25, 49, 13, 10, 3", help=meaning)
    if st.button("Use these lists", type="primary"):
        _use(visit, read_lists(first, second), "Pasted lists")


def editor_panel(visit: Visit) -> None:
    """Let the visitor edit the hypotheses that are in use."""
    pair, draft = visit.scenario.pair, visit.part(EditedTable)
    if not draft.edited and len(pair.labels) > _MAX_ROWS:
        st.info(f"The editor takes up to {_MAX_ROWS:,} answers. Edit the file and upload it again.")
        return
    if draft.source is None or (draft.source is not pair and not draft.edited):
        draft.begin(pair)
    source, key = draft.source or pair, f"editor-{draft.version}"
    if key not in st.session_state:
        draft.start = draft.rows
    table = st.data_editor(
        pd.DataFrame(draft.start, columns=["answer", "P₀", "P₁"], dtype=object),
        num_rows="dynamic",
        hide_index=True,
        key=key,
        alt="The answers and their weights, to edit",
    )
    draft.rows = table.fillna("").astype(str).to_numpy().tolist()
    draft.edited = draft.rows != _rows_of(source)
    with st.container(horizontal=True):
        apply = st.button("Use this table", type="primary")
        discard = st.button("Discard the edits", disabled=not draft.edited)
    if draft.edited:
        other = "" if source is pair else " They were made on the data that you had before."
        st.caption(f"Your edits are kept, but not in use yet.{other}")
    if apply:
        _use(visit, read_rows(draft.rows, source.names), "Edited table")
    if apply or discard:
        draft.source, draft.edited = None, False
        st.rerun()

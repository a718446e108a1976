"""Hypotheses that are pasted or typed."""

import pandas as pd
import streamlit as st

from spr_core.model.hypotheses import Hypotheses, check_size
from spr_core.reading.files import read_rows
from spr_core.reading.lists import read_lists
from spr_core.support.limits import LIMITS
from spr_ui.state.importing import ImportState
from spr_ui.state.scenario import Data
from spr_ui.state.visit import SourceState, Visit
from spr_ui.text import exact
from spr_ui.views.data.reading import reading_controls
from spr_ui.widgets.controls import pasted_text
from spr_ui.widgets.upload import import_controls, start_import

_MOST_ROWS = 2_000
_PASTED = "Pasted table"


def _use(visit: Visit, pair: Hypotheses, title: str) -> None:
    check_size(len(pair.labels), LIMITS.symbols)
    visit.change(data=Data(pair, title))
    visit.part(SourceState).chosen = None


def pasted_table_panel(visit: Visit) -> None:
    """Take cells copied from a spreadsheet."""
    text = pasted_text(
        "Cells copied from a spreadsheet",
        "pasted-table",
        height=160,
        placeholder="answer\tp0\tp1\nnever\t50\t20\noften\t15\t40",
        help="Any of the three shapes, with or without a header.",
    )
    if st.button("Use this table", type="primary"):
        start_import(visit, _PASTED, text.encode(errors="replace"))
    current = visit.part(ImportState).current
    if current and current.name == _PASTED:
        import_controls(visit, current, reading_controls)


def lists_panel(visit: Visit) -> None:
    """Take two lists of numbers."""
    meaning = "Counts, per cents or probabilities, with commas, spaces or line breaks between them."
    first = pasted_text("P₀", "list-0", placeholder="4, 9, 22, 47, 18", help=meaning)
    second = pasted_text("P₁", "list-1", placeholder="25, 49, 13, 10, 3", help=meaning)
    if st.button("Use these lists", type="primary"):
        _use(visit, read_lists(first, second), "Pasted lists")


def editor_panel(visit: Visit) -> None:
    """Let the visitor edit the hypotheses that are in use."""
    pair = visit.scenario.pair
    if len(pair.labels) > _MOST_ROWS:
        st.info(
            f"The editor takes up to {_MOST_ROWS:,} answers. Edit the file and upload it again."
        )
        return
    weights = {"P₀": pair.weights0, "P₁": pair.weights1}
    # Text columns keep every digit, and take numbers in any notation that a file may use.
    cells = {"answer": list(pair.labels)} | {
        n: list(map(exact, w.tolist())) for n, w in weights.items()
    }
    with st.form("editor", border=False):
        table = st.data_editor(
            pd.DataFrame(cells),
            num_rows="dynamic",
            hide_index=True,
            key=f"editor-{id(pair)}",
            alt="The answers and their weights, to edit",
        )
        if st.form_submit_button("Use this table", type="primary"):
            _use(
                visit,
                read_rows(table.fillna("").astype(str).to_numpy().tolist(), pair.names),
                "Edited table",
            )
            st.rerun()

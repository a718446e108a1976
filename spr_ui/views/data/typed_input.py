"""Hypotheses that are pasted or typed."""

from dataclasses import dataclass, field

import pandas as pd
import streamlit as st

from spr_core.model.hypotheses import Hypotheses, check_size
from spr_core.reading.adjust import with_variable_of
from spr_core.reading.cells.notes import RemediableError, Remedy
from spr_core.reading.entry_points import read_rows
from spr_core.support.errors import InputError
from spr_ui.limits import LIMITS
from spr_ui.runtime.visit import current_values, current_visit
from spr_ui.state.app_scenario import Data
from spr_ui.state.files import File
from spr_ui.state.pages.data import UPLOAD
from spr_ui.text import exact, markdown
from spr_ui.uploads.destinations import PAIR
from spr_ui.uploads.upload import Upload
from spr_ui.widgets.controls import entry
from spr_ui.widgets.files.drop_zones import bring

_MAX_ROWS, _MAX_CHARACTERS = 2_000, 1_000_000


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


@dataclass
class _Drafts:
    """What stands in each box for pasting. It is no part of a link until it is used.

    `refused` has the lists that were last refused, the reason, and the other ways to read them.
    """

    texts: dict[str, str] = field(default_factory=dict)
    refused: tuple[tuple[str, str], str, tuple[Remedy, ...]] | None = None


def _pasted(label: str, name: str, **options: object) -> str:
    """Draw a text box. Too much text is refused whole, where a browser would cut it short."""
    visit = current_visit()
    drafts = visit.part(_Drafts).texts
    text = entry(st.text_area, label, name, drafts.get(name, ""), **options)
    if len(text) > _MAX_CHARACTERS:
        raise InputError(
            f"Pasted text is limited to {_MAX_CHARACTERS:,} characters. Upload a file."
        )
    if text != drafts.get(name):
        visit.admit_result(text)
        drafts[name] = text
    return text


def pasted_table_panel() -> None:
    """Take cells copied from a spreadsheet."""
    text = _pasted(
        "Cells copied from a spreadsheet",
        "pasted-table",
        height=160,
        placeholder="answer\tp0\tp1\nnever\t50\t20\noften\t15\t40",
        help="Any table that you could upload, with or without a header.",
    )
    if st.button("Use this table", type="primary"):
        pasted = File("Pasted table", text.encode(errors="replace"), is_typed=True)
        bring(Upload.of_file(pasted, current_values()[UPLOAD]))


def lists_panel() -> None:
    """Take two lists of numbers."""
    meaning = (
        "Counts, per cents, probabilities or each person's measurement, with commas, spaces or "
        "line breaks between them."
    )
    first = _pasted("P₀", "list-0", placeholder="4, 9, 22, 47, 18", help=meaning)
    second = _pasted("P₁", "list-1", placeholder="25, 49, 13, 10, 3", help=meaning)
    drafts = current_visit().part(_Drafts)
    if st.button("Use these lists", type="primary"):
        try:
            bring(Upload.of_lists(first, second))
        except RemediableError as error:
            drafts.refused = (first, second), str(error), error.remedies
    if drafts.refused and drafts.refused[0] == (first, second):
        _, reason, remedies = drafts.refused
        st.error(markdown(reason))
        for remedy in remedies:
            shape = remedy.arguments["shape"]
            if st.button(markdown(remedy.title), f"lists-as-{shape}"):
                drafts.refused = None
                bring(Upload.of_lists(first, second, shape))


def editor_panel() -> None:
    """Let the visitor edit the hypotheses that are in use."""
    visit = current_visit()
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
    edited = with_variable_of(source, read_rows(draft.rows, source.names)) if apply else None
    if edited:
        check_size(len(edited.labels), LIMITS.symbols)
        visit.commit(PAIR.turn_to(visit.values, Upload.of_data(Data(edited, "Edited table"))))
    if apply or discard:
        draft.source, draft.edited = None, False
        st.rerun()

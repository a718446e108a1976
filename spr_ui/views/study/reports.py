"""Columns of answers or reports that a visitor uploads."""

from collections.abc import Sequence
from dataclasses import dataclass

from spr_core.reading.answers import likeliest_column, read_answer_table, read_answers
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError
from spr_ui.runtime.work import session_cached
from spr_ui.state.saved import is_saved
from spr_ui.text import shorten
from spr_ui.widgets.controls import persistent_choice
from spr_ui.widgets.display import show_notes
from spr_ui.widgets.files import held_file


@dataclass(frozen=True, eq=False)
class Uploaded:
    """The symbols in a column, the column's title, and what tells this upload from another."""

    symbols: Indices
    title: str
    identity: str


def uploaded_column(label: str, name: str, labels: Sequence[str], meaning: str) -> Uploaded | None:
    """Draw an uploader, and the choice of a column if the file has several."""
    file = held_file(label, name, meaning)
    if file is None:
        return None
    if is_saved(file.content):
        raise InputError("That is a saved scenario or mechanism. Open it on the Data page.")
    heavy, key = len(file.content) > 500_000, (file.identity, labels)
    table = session_cached(
        f"{name}-table", key, lambda: read_answer_table(file.content, labels), heavy
    )
    column = session_cached(f"{name}-guess", key, lambda: likeliest_column(table, labels))
    if len(table.columns) > 1:
        titles = {c.position: shorten(c.title, 90) for c in table.columns}
        meaning = "The column that holds one answer or report for each person."
        column = table.columns[
            persistent_choice(
                "Column", f"{name}-{file.identity}", titles, column.position, help=meaning
            )
        ]
    symbols, notes = session_cached(
        f"{name}-symbols", (key, column), lambda: read_answers(table, column, labels), heavy
    )
    show_notes(notes)
    return Uploaded(symbols, column.title, f"{file.identity} {column.position}")

"""Take a file, and keep the scenario in step with the choices about it."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from spr_core.errors import InputError
from spr_core.limits import LIMITS
from spr_core.reading.decoding import read_bytes
from spr_ui.importing import Import
from spr_ui.panels.mapping import mapping_controls, sheet_control
from spr_ui.saved import is_saved, read_scenario
from spr_ui.scenario import Data
from spr_ui.text import markdown, shorten
from spr_ui.visit import Visit
from spr_ui.work import taking_turns


def upload_panel(
    visit: Visit, returning: bool = False, more: Callable[[Import], None] | None = None
) -> None:
    """Draw the uploader and the choice of columns."""
    file = st.file_uploader(
        "A table (CSV, .xlsx or JSON) or a saved scenario",
        key="table-file",
        max_upload_size=LIMITS.upload_mb,
        help="A row for each answer with two columns of weights, or a row for each respondent. "
        "The file stays in the server's memory for your visit only.",
    )
    if file is not None and file.file_id != visit.memory.get("file-id"):
        visit.memory["file-id"] = file.file_id
        start_import(visit, shorten(file.name, 60), read_bytes(file))
    current: Import | None = visit.memory.get("import")
    if current is not None:
        if returning and current.data:
            visit.change(data=current.data)
        import_controls(visit, current, more)


def start_import(visit: Visit, name: str, content: bytes) -> None:
    """Begin with a new file. A saved scenario needs no choices, and opens at once."""
    visit.memory["import"], visit.memory["source"] = Import(name, content), "upload"
    if is_saved(content):
        del visit.memory["import"]
        with taking_turns("Opening the scenario…" if len(content) > 200_000 else ""):
            visit.scenario = read_scenario(content)
        st.rerun()  # the controls for ε, ℓ and f are drawn already


def import_controls(visit: Visit, current: Import, more: Callable[[Import], None] | None) -> None:
    """Draw the choices about a file, and redo only the work that a changed one calls for."""
    status = st.container()
    if current.opened != current.opening:
        with status:
            _attempt(current, current.open)
        current.opened = current.opening
    sheet_control(current)
    table = current.table
    if table is not None:
        current.counting = replace(current.counting, mapping=mapping_controls(current, table))
    if more:
        more(current)
    if current.opened != current.opening:
        st.rerun()
    if table is not None and current.counted != current.counting:

        def count() -> None:
            answers = current.counting.mapping.category
            title = current.name
            if answers is not None and table.find(answers).headers:
                title += f", by {shorten(table.find(answers).title, 50)}"
            current.data = Data(current.count(table), title)
            visit.change(data=current.data)
            visit.memory["source"] = "upload"

        with status:
            _attempt(current, count)
        current.counted = current.counting
    if current.error:
        status.error(markdown(f"{current.error} The results on screen have not changed."))
    elif current.guess and replace(current.counting.mapping, p0=None, p1=None) == replace(
        current.guess, p0=None, p1=None
    ):
        status.info("This file can be read in several ways. Check the columns chosen below.")


def _attempt(current: Import, step: Callable[[], None]) -> None:
    try:
        with taking_turns("Reading the file…" if current.is_large else ""):
            step()
        current.error = ""
    except InputError as error:
        current.error = str(error)

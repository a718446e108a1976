"""Take one table or a file for each distribution, and keep the scenario in step with them."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_core.reading.cells.notes import RemediableError, Remedy
from spr_core.saving.container import is_mechanism, is_saved
from spr_core.support.errors import InputError
from spr_ui.pictures.results import MAX_LIGHT_COST
from spr_ui.runtime.turns import taking_turns
from spr_ui.runtime.visit import Visit
from spr_ui.state.pages.sidebar import SOURCE
from spr_ui.state.pages.test import DESIGN, OWN
from spr_ui.state.saved import read_scenario
from spr_ui.text import markdown
from spr_ui.uploads.import_state import ImportState
from spr_ui.uploads.importing import Import, in_order
from spr_ui.uploads.open_file import OpenFile
from spr_ui.uploads.uploader import take_files

_FORMATS = (
    "CSV, Excel, OpenDocument, SPSS, Stata, Parquet or JSON. Files stay in the server's memory "
    "for your visit only."
)
_BOTH = (
    "A table with a row for each answer or for each person, or a saved scenario. You can also "
    f"drop two files here, one for each distribution. {_FORMATS}"
)
_ONE = f"Answers with their weights, a list of weights, or each person's answer. {_FORMATS}"
_UNCHANGED = "The results on screen have not changed."


def upload_panel(visit: Visit) -> None:
    """Draw the three drop zones. `read_arrivals` then opens what was put into them."""
    state = visit.part(ImportState)
    taken = take_files("One table with P₀ and P₁", "table", _BOTH, several=True)
    if len(taken) == 1:
        state.arrived += ((OpenFile(taken[0].name, taken[0].content), None),)
    elif len(taken) == 2:
        files = in_order(*(OpenFile(file.name, file.content, single=True) for file in taken))
        state.begin(Import(files))
    elif taken:
        st.error(f"Those were {len(taken)} files. Drop one table, or two files. {_UNCHANGED}")
    with st.container(key="two-files", horizontal=True, wrap=False, gap="xsmall"):
        for side, label in enumerate(("Or P₀ alone", "and P₁ alone")):
            for file in take_files(label, f"p{side}", _ONE):
                state.arrived += ((OpenFile(file.name, file.content, single=True), side),)


def read_arrivals(visit: Visit) -> Import | None:
    """Open new files, redo the work that a changed choice calls for, and return the open data."""
    state = visit.part(ImportState)
    if state.current and state.current.data and state.current.data is not visit.scenario.data:
        state.begin(None)  # an example, a slider or a link has taken its place
    while state.arrived:
        file, side = state.arrived[0]
        if is_saved(file.content):
            _open_scenario(visit, file)
        _read(file)
        state.arrived = state.arrived[1:]
        state.place(file, side)
    if state.current:
        _update(visit, state.current)
    return state.current


def _open_scenario(visit: Visit, file: OpenFile) -> None:
    """Put a saved scenario to use, and run the page again. A damaged one only gets its error."""
    state = visit.part(ImportState)

    def read() -> None:
        scenario = replace(read_scenario(file.content), pin=visit.scenario.pin)
        visit.commit(visit.values.with_scenario(scenario))
        state.arrived = state.arrived[1:]
        state.begin(Import.of_data(visit.scenario.data))
        visit.set(SOURCE, "upload")
        if is_mechanism(file.content):
            visit.set(DESIGN, OWN)

    file.error, _ = _attempt(read, len(file.content) > 200_000)
    file.opened = file.layout, file.single
    if not file.error:
        st.rerun()  # the controls for ε, ℓ and f are drawn already


def _read(file: OpenFile) -> None:
    if file.must_open:
        file.error, file.remedies = _attempt(file.open, file.is_large)
        file.opened = file.layout, file.single
    if file.must_count:
        file.error, file.remedies = _attempt(file.count, file.is_large)
        file.counted = file.choices


def _update(visit: Visit, current: Import) -> None:
    for file in current.files:
        _read(file)
    size = len(current.counts.pair.labels) if current.counts else 0
    is_large = size > MAX_LIGHT_COST or any(file.is_large for file in current.files)
    if current.combined != current.accounts:
        current.error, _ = _attempt(current.combine, is_large)
        current.combined = current.accounts

    def adjust() -> None:
        current.data = current.adjust()
        visit.change(data=current.data)
        visit.set(SOURCE, "upload")

    if current.counts and current.adjusted != current.adjusting:
        current.error, _ = _attempt(adjust, is_large)
        current.adjusted = current.adjusting


def _attempt(step: Callable[[], None], is_large: bool) -> tuple[str, tuple[Remedy, ...]]:
    """Run a step, and return its error with the ways past it."""
    try:
        with taking_turns("Reading the file…" if is_large else ""):
            step()
    except InputError as error:
        return str(error), error.remedies if isinstance(error, RemediableError) else ()
    return "", ()


def show_status(visit: Visit, where: str) -> None:
    """Say what is wrong with the open data, or what it still needs. `where` names the controls."""
    if not (current := visit.part(ImportState).current):
        return
    for at, file in enumerate(current.files):
        if file.error:
            st.error(markdown(f"{file.name}: {file.error} {_UNCHANGED}"))
            remedy_buttons(file, file.remedies, f"error-{at}")
        elif file.guess and file.single:
            doubt = f"{file.name} may hold more than one distribution."
            st.warning(markdown(f"{doubt} Check the columns chosen {where}."))
        elif file.guess:
            doubt = f"{file.name} can be read in several ways."
            st.info(markdown(f"{doubt} Check the columns chosen {where}."))
    if current.error:
        st.error(markdown(f"{current.error} {_UNCHANGED}"))
    elif (side := current.missing_side) is not None and len(current.files) == 1:
        kept = f"{current.name} holds one distribution, and is kept as {DEFAULT_NAMES[1 - side]}."
        st.info(markdown(f"{kept} Now add {DEFAULT_NAMES[side]}. {_UNCHANGED}"))


def open_files_row(visit: Visit) -> None:
    """Offer to swap or remove the open files, and to go back to earlier data."""
    state = visit.part(ImportState)
    with st.container(key="open-files", horizontal=True, gap="xsmall"):
        if (current := state.current) and current.files:
            if current.files[0].single:
                st.button("Swap P₀ and P₁", on_click=_swap, args=(current,))
            st.button(markdown(f"Remove {current.name}"), on_click=_remove, args=(state,))
        for at, each in enumerate(state.earlier):
            title = markdown(f"Back to {each.name}")
            st.button(title, key=f"earlier-{at}", on_click=use, args=(visit, each))


def _swap(current: Import) -> None:
    current.sides = current.sides[::-1]


def _remove(state: ImportState) -> None:
    state.current = None


def use(visit: Visit, chosen: Import) -> None:
    """Turn to other data. Data that came from files is worked out again at the next run."""
    visit.part(ImportState).begin(chosen)
    if chosen.data:
        visit.change(data=chosen.data)


def remedy_buttons(
    file: OpenFile, remedies: Sequence[Remedy], name: str, quiet: bool = False
) -> None:
    """Draw a button for each other way to read the file."""
    if remedies:
        with st.container(horizontal=True, gap="xsmall", width="content"):
            for at, remedy in enumerate(remedies):
                st.button(
                    markdown(remedy.title),
                    key=f"remedy-{name}-{at}",
                    type="tertiary" if quiet else "secondary",
                    on_click=file.overrule,
                    args=(remedy,),
                )

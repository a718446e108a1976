"""Take one table, or a file for each distribution, on /data and in the sidebar."""

from typing import NoReturn

import streamlit as st

from spr_core.reading.smoothing import pseudo_count_of
from spr_ui.pictures.parts import Group, Text
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_values, current_visit
from spr_ui.state.pages.data import UPLOAD
from spr_ui.text import exact, markdown
from spr_ui.uploads.destinations import PAIR, Destination
from spr_ui.uploads.open_file import OpenFile
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.settling import outcome_of
from spr_ui.uploads.upload import Upload, in_order
from spr_ui.uploads.uploader import UNCHANGED, take_files
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.files.status import (
    open_files_row,
    problem_parts,
    reading_sentence,
    warning_parts,
)

FORMATS = (
    "CSV, Excel, OpenDocument, SPSS, Stata, Parquet or JSON. Files stay in the server's memory "
    "for your visit only."
)
_BOTH = (
    "A table with a row for each answer or for each person, or a saved scenario. You can also "
    f"drop two files here, one for each distribution. {FORMATS}"
)
_ONE = f"Answers with their weights, a list of weights, or each person's answer. {FORMATS}"


def bring(upload: Upload, destination: Destination = PAIR) -> NoReturn:
    """Open an upload. The next run reads it, before it draws anything that the result changes."""
    visit = current_visit()
    visit.commit(destination.turn_to(visit.values, upload))
    st.rerun()


def pair_zones() -> None:
    """Draw the three drop zones."""
    before = current_values()[UPLOAD]
    taken = take_files("One table with P₀ and P₁", "table", _BOTH, several=True)
    if len(taken) == 1:
        bring(Upload.of_file(taken[0], before))
    elif len(taken) == 2:
        bring(Upload(in_order(*(OpenFile(file, "one") for file in taken))))
    elif taken:
        st.error(f"Those were {len(taken)} files. Drop one table, or two files. {UNCHANGED}")
    with st.container(key="two-files", horizontal=True, wrap=False, gap="xsmall"):
        for side, label in enumerate(("Or P₀ alone", "and P₁ alone")):
            for file in take_files(label, f"p{side}", _ONE):
                bring(Upload.of_file(file, before, side))


def how_it_was_read(outcome: Outcome | None) -> str:
    """Say how the hypotheses in use were read, and whether they are smoothed."""
    amount = pseudo_count_of(current_values().scenario.pair)
    smoothed = f"The weights are smoothed by {exact(amount)}." if amount else ""
    return f"{reading_sentence(outcome)} {smoothed}".strip()


def sidebar_upload() -> None:
    """Draw what was read above the drop zones, where a laptop's screen still shows it."""
    outcome = outcome_of(current_visit(), PAIR)
    problems = problem_parts(PAIR, outcome, "under “Your data”")
    doubts = warning_parts(PAIR, outcome, only_shapes=True)
    said = how_it_was_read(None if doubts else outcome)  # a doubt begins by saying it
    sentence = [Text(markdown(said), caption=True)] if said else []
    draw(Group([*problems, *sentence, *doubts], gap="xsmall"))
    pair_zones()
    draw(open_files_row(PAIR))
    st.page_link(page_file("data"), label="Check what was read, or paste data →")

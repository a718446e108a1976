"""Take a table of several groups, with the controls that /data has for two."""

import streamlit as st

from spr_core.datasets.election import STORY
from spr_core.many.named_distributions import MAX_ANSWERS, MAX_HYPOTHESES
from spr_core.model.hypotheses import Caution
from spr_ui.pictures.parts import Button, Group, Part, Text
from spr_ui.runtime.visit import current_values, current_visit
from spr_ui.state.pages.groups import GROUPS, TABLE
from spr_ui.text import markdown
from spr_ui.uploads.destinations import GROUPS_TABLE
from spr_ui.uploads.open_file import OpenFile
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.settling import outcome_of
from spr_ui.uploads.upload import Upload
from spr_ui.uploads.uploader import take_files
from spr_ui.widgets.display import showing_errors
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.files import status
from spr_ui.widgets.files.drop_zones import FORMATS, bring
from spr_ui.widgets.files.options import adjusting_row, file_controls
from spr_ui.widgets.files.table_view import show_tables

_LABEL = f"A table with up to {MAX_HYPOTHESES} groups and {MAX_ANSWERS} answers"
_MEANING = f"A column or a row for each group, or a survey with a group column. {FORMATS}"


def own_groups_panel() -> None:
    """Draw all that must be known about the groups in use, and under it the upload in a fold."""
    with st.container():
        outcome = outcome_of(current_visit(), GROUPS_TABLE)
        problems = status.problem_parts(GROUPS_TABLE, outcome, "below")
        warnings = status.warning_parts(GROUPS_TABLE, outcome)
        draw(Group([*problems, *warnings, *_in_use(outcome)], gap="xsmall"))
    with st.expander("Use your own groups", key="groups-upload"), showing_errors():
        left, right = st.columns([2, 3], gap="medium") if outcome else (st.container(), None)
        with left:
            for file in take_files(_LABEL, "groups", _MEANING):
                bring(Upload((OpenFile(file, "many"), None)), GROUPS_TABLE)
            draw(status.open_files_row(GROUPS_TABLE, *_way_to_example()))
            if outcome:
                file_controls(GROUPS_TABLE, outcome)
        if outcome and right:
            with right:
                draw(*adjusting_row(GROUPS_TABLE, outcome, MAX_ANSWERS))
                show_tables(outcome)
                draw(status.routine_parts(GROUPS_TABLE, outcome))


def _way_to_example() -> list[Button]:
    if current_values()[GROUPS] == GROUPS.default:
        return []
    return [Button("example", "Back to the example", edit=lambda now, _: now.reset(GROUPS, TABLE))]


def _in_use(outcome: Outcome | None) -> list[Part]:
    """Say whose groups are on screen, how they were read, and what was done to them."""
    if outcome and (sentence := status.reading_sentence(outcome)):
        changes = (note for note in outcome.notes if not isinstance(note, Caution))
        said = " ".join([f"In use: {outcome.upload.name}.", sentence, *changes])
    else:
        said = STORY if current_values()[GROUPS] == GROUPS.default else ""
    return [Text(markdown(said), caption=True)] if said else []

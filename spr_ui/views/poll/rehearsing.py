"""A poll of simulated students, for a visitor who is alone. Its link holds all of it."""

import numpy as np
import streamlit as st

from spr_core.studies.polling import simulate_tallies
from spr_core.studies.protocol import StudyProtocol
from spr_core.studies.tallies import Tallies
from spr_core.support.errors import InputError
from spr_ui.pictures.controls import counter
from spr_ui.pictures.results import Results
from spr_ui.polls.ballot import check_pollable
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.poll import ASK, HIDDEN, REPORTS, SCREEN, STAGE, STUDENTS, STUDY
from spr_ui.state.pages.test import DRAW
from spr_ui.views.poll import stage
from spr_ui.views.poll.draft import drafted_study
from spr_ui.views.poll.stage import on_stage
from spr_ui.views.poll.teacher import Teacher, offer_form, share_keys
from spr_ui.views.study.group_controls import choose_truth, with_p0_group
from spr_ui.widgets.address import go_to
from spr_ui.widgets.display import show_heading
from spr_ui.widgets.drawing import draw


def rehearsal_screen(teacher: Teacher, results: Results) -> None:
    """Draw the same steps as a real poll has, with the truth in the visitor's hands."""
    share_keys(teacher)
    values, teacher.notice = current_values(), ""
    try:
        check_pollable(study := with_p0_group(drafted_study(values, results), values))
    except InputError:
        go_to(values.reset(*SCREEN))  # the form says what is missing
    students = (study.size or 1) if values[ASK] == STUDY else values[STUDENTS]
    screen = st.container(key="poll-stage")
    with st.container(horizontal=True, vertical_alignment="center"):
        if values[STAGE] == HIDDEN:
            stage.stage_button("Reveal the reports", REPORTS)
        else:
            stage.step_button(study)
            draw(counter(DRAW, "Simulate another class"))
        offer_form("End the rehearsal")
        truth = choose_truth(study)
    with screen:
        st.badge("Rehearsal: these students are simulated, and nothing is stored", color="orange")
        show_heading(study.wording)
        if values[STAGE] == HIDDEN:
            _show_arrivals(study, students)
            stage.show_analysis(study)
        else:
            rng = np.random.default_rng(values[DRAW])
            mechanism = study.block_of.tolist(), study.epsilon, students, rng
            counts = [simulate_tallies(shares, *mechanism) for shares in truth]
            stage.show_result(Tallies(study, counts, simulated=True), truth)


def _show_arrivals(study: StudyProtocol, students: int) -> None:
    left, right = st.columns([2, 3], gap="large", vertical_alignment="center")
    with left:
        stage.show_phone(study)
    with right:
        on_stage("<p>A real poll shows a QR code in place of this phone. Tap an answer.</p>")
        stage.show_count(students * len(study.groups), None, "simulated ")
        stage.show_privacy(study)

"""A poll of simulated students, for a visitor who is alone."""

from functools import partial

import numpy as np
import streamlit as st

from spr_core.studies.polling import simulate_tallies
from spr_core.studies.tallies import Tallies
from spr_ui.views.poll import stage
from spr_ui.views.poll.stage import on_stage
from spr_ui.views.poll.teacher import Rehearsal, RevealStage, Teacher, share_keys
from spr_ui.views.study.group_controls import choose_truth
from spr_ui.widgets.display import show_heading


def rehearsal_screen(teacher: Teacher, rehearsal: Rehearsal) -> None:
    """Draw the same steps as a real poll has, with the truth in the visitor's hands."""
    share_keys(teacher)
    study = rehearsal.study
    screen = st.container(key="poll-stage")
    with st.container(horizontal=True, vertical_alignment="center"):
        if teacher.step is RevealStage.HIDDEN:
            reveal = partial(teacher.advance, RevealStage.REPORTS)
            st.button("Reveal the reports", type="primary", on_click=reveal)
        else:
            stage.step_button(teacher, study)
            rehearsal.seed += st.button("Simulate another class")
        st.button("End the rehearsal", on_click=teacher.show)
        truth = choose_truth(study)
    with screen:
        st.badge("Rehearsal: these students are simulated, and nothing is stored", color="orange")
        show_heading(study.wording)
        if teacher.step is RevealStage.HIDDEN:
            _show_arrivals(rehearsal)
            stage.show_analysis(study)
        else:
            rng = np.random.default_rng(rehearsal.seed)
            mechanism = study.block_of.tolist(), study.epsilon, rehearsal.students, rng
            counts = [simulate_tallies(shares, *mechanism) for shares in truth]
            stage.show_result(teacher, Tallies(study, counts, simulated=True), truth)


def _show_arrivals(rehearsal: Rehearsal) -> None:
    left, right = st.columns([2, 3], gap="large", vertical_alignment="center")
    with left:
        stage.show_phone(rehearsal.study)
    with right:
        on_stage("<p>A real poll shows a QR code in place of this phone. Tap an answer.</p>")
        stage.show_count(rehearsal.students * len(rehearsal.study.groups), None, "simulated ")
        stage.show_privacy(rehearsal.study)

"""The page /audit: measure how private and how useful a given mechanism is."""

import streamlit as st

from spr_core.paper.known import IN_USE, SPECIMENS
from spr_ui.pictures.wording import without_tolerance
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.audit import AUDITED, PROOF
from spr_ui.views.audit.matrix_input import matrix_input, matrix_link_row
from spr_ui.views.audit.proof import proof_panel
from spr_ui.views.audit.revealed import leakage_panel
from spr_ui.views.audit.verdict import audit_matrix, verdict_panel
from spr_ui.widgets.display import show_heading, show_notes, showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, tolerance_caveat

with open_page("audit") as given:
    values, heading, subject, verdict = current_values(), st.empty(), None, None
    # A link may name a specimen of the proof, or a step of it. The proof then opens here too.
    specimen = [name for name in SPECIMENS if name == values[AUDITED]]
    with st.container(), showing_errors():
        subject = matrix_input(without_tolerance(given), [*IN_USE, *specimen])
        verdict = subject and audit_matrix(subject.results, subject.matrix)
    with heading:
        show_heading(
            verdict.headline
            if verdict
            else "How private, and how good, is a mechanism that you already have?"
        )

    with st.container():
        if subject and verdict:
            with st.container(gap="xxsmall"):
                data_line(subject.results.scenario)
                tolerance_caveat(given, "The audit")
                show_notes([*subject.notes, *verdict.report.notes])
            verdict_panel(verdict)
            with st.container(), showing_errors():
                leakage_panel(verdict)
            title = "Run the paper's proof on this matrix"
            with st.expander(title, bool(specimen or values[PROOF])), showing_errors(st.info):
                proof_panel(subject.results, verdict.report, subject.epsilon)
    matrix_link_row(subject)

"""The page /audit: measure how private and how useful a given mechanism is."""

import streamlit as st

from spr_core.paper.known import IN_USE, SPECIMENS
from spr_ui.pictures.wording import without_tolerance
from spr_ui.runtime.visit import current_visit
from spr_ui.views.audit.matrix_input import link_panel_for, matrix_input
from spr_ui.views.audit.proof import proof_panel
from spr_ui.views.audit.verdict import audit_matrix, verdict_panel
from spr_ui.widgets.display import show_heading, show_notes, showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.page_link import PageLink
from spr_ui.widgets.sharing import data_line, tolerance_caveat

with open_page("audit") as given:
    link, heading, subject, verdict = PageLink(), st.empty(), None, None
    # A link may name a specimen of the proof, or a step of it. The proof then opens here too.
    specimen = [name for name in SPECIMENS if name == st.query_params.get("mechanism")]
    entries = current_visit().entries
    if specimen or "proof" in st.query_params:
        entries["proof-is-open"] = True
    with st.container(), showing_errors():
        subject = matrix_input(without_tolerance(given), link, [*IN_USE, *specimen])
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
            title = "Run the paper's proof on this matrix"
            with st.expander(title, expanded="proof-is-open" in entries), showing_errors(st.info):
                proof_panel(subject.results, verdict.report, subject.epsilon, link)
    link_panel_for(given.scenario, subject, link.write())

"""How good, and how private, is a mechanism that I already have?"""

from dataclasses import replace

import streamlit as st

from spr_core.compare.auditing import examine
from spr_core.saving.tables import matrix_table, to_csv
from spr_ui.charts.heatmap import matrix_chart, mechanism_chart
from spr_ui.runtime.work import LIGHT, session_cached
from spr_ui.state.saved import file_name, write_mechanism
from spr_ui.views.audit.matrix_input import matrix_input
from spr_ui.views.audit.proof import proof_panel
from spr_ui.widgets.display import lead, reported, show_figures, show_notes, show_row
from spr_ui.widgets.downloads import download
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line
from spr_ui.widgets.summary import audit_figures, audit_headline

with open_page() as given:
    heading = st.empty()
    with heading:
        lead("How private, and how good, is a mechanism that you already have?")
    subject = matrix_input(given)

    if subject:
        results, matrix = subject.results, subject.matrix
        scenario, pair, alphabet = results.scenario, results.pair, results.alphabet
        key = hash(matrix.tobytes()), matrix.shape, pair, scenario.objective
        with st.container():
            report = session_cached(
                "audit",
                key,
                lambda: examine(matrix, alphabet, scenario.objective),
                results.cost() > LIGHT,
            )
        with heading:
            lead(audit_headline(results, report))
        with st.container(gap="xxsmall"):
            data_line(scenario)
            show_notes([*subject.notes, *report.notes])
            show_figures(audit_figures(results, report))

        better = report.better
        caption = "Rows are in order of P₀/P₁. The largest ratio within a column is e^ε."
        rows = [pair.labels[at] for at in alphabet.order.tolist()]
        show_row(
            matrix_chart("audited", "This mechanism", caption, report.matrix[alphabet.order], rows),
            replace(mechanism_chart(pair, better), title="The best one that is as private"),
        )
        with st.container(horizontal=True):
            designed = replace(scenario, epsilon=better.epsilon, budget=report.outputs)
            download(
                "Download the best one (CSV)",
                "matrix.csv",
                lambda: to_csv(matrix_table(pair, better)),
            )
            download(
                "Download the best one (JSON)",
                file_name("mechanism", pair),
                lambda: write_mechanism(designed, better),
            )

        st.header("Why blocks are always best: the paper's proof, run on this matrix", anchor=False)
        with reported(st.info):
            proof_panel(results, report, subject.epsilon)

"""The page /paper: the paper's theorem, and its proof run on a matrix."""

import streamlit as st

from spr_core.paper import PAPER_URL
from spr_core.paper.known import KNOWN
from spr_ui.pictures.wording import without_tolerance
from spr_ui.views.audit.matrix_input import matrix_input, matrix_link_row
from spr_ui.views.audit.proof import proof_panel
from spr_ui.views.audit.verdict import audit_matrix, audited_chart
from spr_ui.widgets.display import show, show_heading, show_notes, showing_errors
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import data_line, tolerance_caveat

THEOREM = r"""
**Definition 2.2.** A *sort-partition-randomize* (SPR) mechanism sorts the $k$ answers by likelihood
ratio $P_0(x)/P_1(x)$, and cuts that order into $s$ blocks of neighbours. It reports the answer's
own block with probability $e^\varepsilon/(e^\varepsilon+s-1)$, and each other block with
probability $1/(e^\varepsilon+s-1)$.

**Theorem 3.1.** Let $M_0$ and $M_1$ be the distributions of the reports under $P_0$ and $P_1$. The
ε-locally differentially private (ε-LDP) mechanisms with $\ell$ outputs give a set of pairs
$(M_0,M_1)$, the *joint range*. Each of its extreme points, or corners, comes from an SPR mechanism
with $s\le\min(\ell,k)$.

**Corollary 3.2.** An f-divergence $D_f(M_0\|M_1)$ is convex, so it is greatest at a corner. For
every f, ε and ℓ, some SPR mechanism is therefore optimal.
"""

with open_page("paper") as given:
    subject, verdict = None, None
    with st.container(gap="xxsmall"):
        show_heading("The theorem: to sort, partition and randomize is optimal")
        st.caption(
            "Elena Ghazi, Jawad Nasser, Flavio Calmon and Ibrahim Issa (2026), [Sort, Partition, "
            "Randomize: Optimal Binary Hypothesis Testing under Local Differential Privacy]"
            f"({PAPER_URL}). The statements are restated here, with the paper's numbering."
        )
    st.container(border=True).markdown(THEOREM)
    st.markdown(
        "## The proof, run on a matrix\nThe four steps lead from any ε-LDP mechanism to an SPR "
        "mechanism that does at least as well. Follow them on an example, or on your own matrix."
    )
    choices, picture = st.columns(2, gap="medium")
    with choices, showing_errors():
        subject = matrix_input(without_tolerance(given), KNOWN)
        verdict = subject and audit_matrix(subject.results, subject.matrix)
    with st.container(), showing_errors(st.info):
        if subject and verdict:
            with choices.container(gap="xxsmall"):
                data_line(subject.results.scenario)
                tolerance_caveat(given, "The proof")
                show_notes([*subject.notes, *verdict.report.notes])
            with picture:
                show(audited_chart(verdict))
            proof_panel(subject.results, verdict.report, subject.epsilon)
    matrix_link_row(subject)

"""Choose, paste or upload the matrix of a mechanism."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from spr_core.paper.known import KNOWN
from spr_core.reading.matrices import read_matrix
from spr_core.saving.container import is_saved
from spr_core.saving.fields import read_saved_matrix
from spr_core.support.arrays import Floats
from spr_core.support.errors import listing
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import Results
from spr_ui.runtime.work import session_cached, shared_results
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.link import query, write_link
from spr_ui.state.parameters import Parameters, write_decimals
from spr_ui.text import markdown
from spr_ui.uploads.uploader import held_file
from spr_ui.widgets.controls import pasted_text
from spr_ui.widgets.page_link import PageLink, segments
from spr_ui.widgets.sharing import link_row

_WAYS = {"known": "A known mechanism", "paste": "Paste a matrix", "file": "Upload a file"}
_MAX_NAMED = 24
_RULE = "Give a row for each answer and a column for each report. Each row sums to 1 or to 100."


@dataclass(frozen=True, eq=False)
class Subject:
    """A matrix, the hypotheses that it is judged on, and the ε of a worked example."""

    matrix: Floats
    results: Results
    notes: tuple[str, ...] = ()
    epsilon: float | None = None


def matrix_input(results: Results, link: PageLink, offered: Iterable[str]) -> Subject | None:
    """Return the matrix, or None while there is none. `offered` names the known mechanisms."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        way = link.choice("Where the matrix comes from", "input", _WAYS, widget=segments)
        if way == "known":
            return _known(results, link, offered)
    labels, file = results.pair.labels, None
    if way == "paste":
        link.follow("matrix", "", str)
        label = f"Q(report | answer): {len(labels):,} rows, one for each answer"
        text = pasted_text(
            label, "matrix", placeholder="0.75, 0.25\n0.25, 0.75\n…", help=_RULE, height=130
        )
        if _fits(results.scenario, text):
            link.hold("matrix", text)
        content = text.strip("\r\n").encode(errors="replace")
    else:
        file = held_file("A matrix (CSV, a workbook or JSON), or a mechanism file", "matrix", _RULE)
        content = file.content if file else b""
    st.caption(markdown(_row_order(labels)))
    if not content:
        return None

    def read() -> tuple[Floats, tuple[str, ...]]:
        notes: list[str] = []
        matrix = (
            read_saved_matrix(content, labels)
            if is_saved(content)
            else read_matrix(content, labels, notes)
        )
        return matrix, tuple(notes)

    cached = file.cached if file else session_cached
    matrix, notes = cached("matrix", (content, labels), read, len(content) > 100_000)
    return Subject(matrix, results, notes)


def _row_order(labels: Sequence[str]) -> str:
    """Say which answer each row of a matrix is taken to be for."""
    return (
        f"The rows are taken in this order of answers: {listing(labels, _MAX_NAMED)}. To give them "
        "in another order, put each answer's name in a first column."
    )


def _fits(scenario: AppScenario, text: str) -> bool:
    """Say whether a link has room for this matrix, beside the scenario and the page's choices."""
    room = LIMITS.link_characters - 50
    return len(text) < room and len(query(write_link(scenario) | {"matrix": text})) <= room


def link_panel_for(scenario: AppScenario, subject: Subject | None, parameters: Parameters) -> None:
    """Offer a link that holds the matrix too. An uploaded one opens as if it had been pasted."""
    if subject and "input" in parameters and "matrix" not in parameters:
        small = subject.matrix.size < LIMITS.link_characters
        text = "\n".join(map(write_decimals, subject.matrix.tolist())) if small else ""
        if text and _fits(scenario, text):
            parameters = parameters | {"input": "paste", "matrix": text}
        else:
            st.caption("This matrix is too large for a link, so send it along as a file.")
    link_row(scenario, **parameters)


def _known(results: Results, link: PageLink, offered: Iterable[str]) -> Subject:
    titles = {name: KNOWN[name].title for name in offered}
    meaning = "It is built at the sidebar's ε. Some of the paper's examples have their own ε."
    known = KNOWN[link.choice("Mechanism", "mechanism", titles, width=420, help=meaning)]
    if known.hypotheses:
        own = f"This example has its own {'ε, ' if known.epsilon else ''}P₀ and P₁"
        results = shared_results(replace(results.scenario, data=Data(known.hypotheses, own)))
    return Subject(
        known.build(results.alphabet, results.scenario.epsilon), results, epsilon=known.epsilon
    )

"""Choose, paste or upload the matrix of a mechanism."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import streamlit as st

from spr_core.paper.known import KNOWN
from spr_core.reading.matrices import read_matrix
from spr_core.saving.container import is_saved
from spr_core.saving.fields import read_saved_matrix
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError, listing
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import Results
from spr_ui.runtime.visit import current_values
from spr_ui.runtime.work import session_cached, shared_results
from spr_ui.state.app_scenario import Data
from spr_ui.state.pages.audit import AUDITED, INPUT, MATRIX, MATRIX_FILE, PROVED
from spr_ui.state.parameters import Parameter, write_decimals
from spr_ui.state.values import Values
from spr_ui.text import markdown
from spr_ui.uploads.uploader import held_file
from spr_ui.widgets import linked

_WAYS = {"known": "A known mechanism", "paste": "Paste a matrix", "file": "Upload a file"}
_MAX_NAMED, _MAX_CHARACTERS = 24, 1_000_000
_RULE = "Give a row for each answer and a column for each report. Each row sums to 1 or to 100."


@dataclass(frozen=True, eq=False)
class Subject:
    """A matrix, the hypotheses that it is judged on, and the ε of a worked example."""

    matrix: Floats
    results: Results
    notes: tuple[str, ...] = ()
    epsilon: float | None = None


def mechanism_parameter(values: Values) -> Parameter[str]:
    """Return the parameter that names the known mechanism on this page."""
    return AUDITED if AUDITED.is_on(values.page) else PROVED


def _paste(values: Values, text: str) -> Values:
    if len(text) > _MAX_CHARACTERS:  # it is refused whole, where a browser would cut it short
        raise InputError(
            f"Pasted text is limited to {_MAX_CHARACTERS:,} characters. Upload a file."
        )
    return values.set(MATRIX, text)


def matrix_input(results: Results, offered: Iterable[str]) -> Subject | None:
    """Return the matrix, or None while there is none. `offered` names the known mechanisms."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        way = linked.choice(INPUT, "Where the matrix comes from", _WAYS, style="segments")
        if way == "known":
            return _known(results, offered)
    labels, file = results.pair.labels, None
    if way == "paste":
        label = f"Q(report | answer): {len(labels):,} rows, one for each answer"
        example = "0.75, 0.25\n0.25, 0.75\n…"
        text = linked.text_box(MATRIX, label, placeholder=example, help=_RULE, lines=4, edit=_paste)
        content = text.strip("\r\n").encode(errors="replace")
    else:
        label = "A matrix (CSV, a workbook or JSON), or a mechanism file"
        file = held_file(MATRIX_FILE, label, _RULE)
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


def matrix_link_row(subject: Subject | None) -> None:
    """Offer a link that holds the matrix too. An uploaded one opens as if it had been pasted."""
    values = current_values()
    bare = values.reset(MATRIX)
    shared: Values | None = bare
    if values[INPUT] == "paste":
        shared = values
    elif values[INPUT] == "file" and subject:
        shared = None
        if subject.matrix.size < LIMITS.link_characters:
            text = "\n".join(map(write_decimals, subject.matrix.tolist()))
            shared = values.set(INPUT, "paste").set(MATRIX, text)
    if shared is None or shared.written().too_long:
        st.caption("This matrix is too large for a link, so send it along as a file.")
        shared = bare
    linked.link_row(shared)


def _known(results: Results, offered: Iterable[str]) -> Subject:
    titles = {name: KNOWN[name].title for name in offered}
    meaning = "It is built at the sidebar's ε. Some of the paper's examples have their own ε."
    parameter = mechanism_parameter(current_values())
    known = KNOWN[linked.choice(parameter, "Mechanism", titles, width=420, help=meaning)]
    if known.hypotheses:
        own = f"This example has its own {'ε, ' if known.epsilon else ''}P₀ and P₁"
        results = shared_results(replace(results.scenario, data=Data(known.hypotheses, own)))
    return Subject(
        known.build(results.alphabet, results.scenario.epsilon), results, epsilon=known.epsilon
    )

"""The ways to bring a matrix to the audit."""

from dataclasses import dataclass, replace

from spr_core.paper.known import KNOWN
from spr_core.reading.matrices import read_matrix
from spr_core.support.arrays import Floats
from spr_ui.runtime.results import Results
from spr_ui.runtime.work import session_cached
from spr_ui.state.saved import is_saved, read_saved_matrix
from spr_ui.state.scenario import Data
from spr_ui.widgets.controls import buttons, pasted_text, persistent_choice
from spr_ui.widgets.files import held_file

_WAYS = {"known": "A known mechanism", "paste": "Paste a matrix", "file": "Upload a file"}


@dataclass(frozen=True, eq=False)
class Subject:
    """A matrix, the hypotheses that it is judged on, and the ε of a worked example."""

    matrix: Floats
    results: Results
    notes: tuple[str, ...] = ()
    epsilon: float | None = None


def matrix_input(results: Results) -> Subject | None:
    """Return the matrix to audit, or None while there is none."""
    meaning = "A row for each answer, a column for each report, and rows that sum to 1."
    way = persistent_choice("What to audit", "audit-way", _WAYS, help=meaning, **buttons())
    if way == "known":
        return _known(results)
    labels = results.pair.labels
    if way == "paste":
        label = f"Q(report | answer): {len(labels):,} rows, in the order of your answers"
        text = pasted_text(
            label, "matrix-text", placeholder="0.75, 0.25\n0.25, 0.75\n…", help=meaning, height=130
        )
        content = text.strip("\r\n").encode(errors="replace")
    else:
        label = "A matrix (CSV, .xlsx or JSON), or a mechanism file"
        file = held_file(label, "matrix", meaning)
        content = file.content if file else b""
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

    matrix, notes = session_cached("matrix", (content, labels), read, len(content) > 100_000)
    return Subject(matrix, results, notes)


def _known(results: Results) -> Subject:
    titles = {name: known.title for name, known in KNOWN.items()}
    meaning = "Built at the ε in the sidebar, unless it is a worked example with its own."
    known = KNOWN[persistent_choice("Mechanism", "known", titles, width=420, help=meaning)]
    if known.hypotheses:
        results = Results(
            replace(
                results.scenario, data=Data(known.hypotheses, "This example has its own P₀ and P₁")
            )
        )
    return Subject(
        known.build(results.alphabet, results.scenario.epsilon), results, epsilon=known.epsilon
    )

"""Draw the four steps of the paper's proof, run on one matrix."""

from dataclasses import dataclass
from functools import partial
from string import ascii_lowercase

import numpy as np
import streamlit as st

from spr_core.compare.auditing import Audit
from spr_core.model.alphabet import Masses
from spr_core.paper.mixtures import peel, split_merged
from spr_core.paper.obstruction import Obstruction, find_obstruction, perturb
from spr_core.paper.staircase import Staircase, merge_tied_rows, refine
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError, counted
from spr_ui.charts import base
from spr_ui.charts.base import Chart
from spr_ui.charts.heatmap import matrix_chart
from spr_ui.limits import LIMITS
from spr_ui.pictures.parts import Button, Choice
from spr_ui.pictures.results import Results
from spr_ui.pictures.summary import amount
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.audit import INPUT, MERGE, PROOF
from spr_ui.state.values import Values
from spr_ui.text import block_words, chart_text, markdown, number, percent
from spr_ui.views.audit.matrix_input import mechanism_parameter
from spr_ui.widgets import linked
from spr_ui.widgets.display import show, show_row, show_table
from spr_ui.widgets.drawing import draw

_MAX_ROWS, _MAX_COLUMNS, _MAX_LAYERS = 12, 128, 6
_STEPS = {"1": "1 Slice", "2": "2 Close the gaps", "3": "3 Peel", "4": "4 Merge"}
_EXAMPLES = {
    "zigzag": "Show a zigzag",
    "cycle": "Show a 3-cycle",
    "refinement": "Show the paper's example of slicing",
    "peeling": "Show the paper's example of peeling",
}
_NUDGES = "Nudged one way", "Nudged the other way"


@dataclass(frozen=True, eq=False)
class _Proof:
    results: Results
    rows: list[str]
    masses: Masses
    stairs: Staircase
    columns: list[str]

    def utility(self, matrix: Floats) -> str:
        divergence = self.results.scenario.objective.divergence
        return amount(self.results, divergence.measure(self.masses.through(matrix)))

    def chart(self, name: str, title: str, matrix: Floats, words: str) -> Chart:
        caption = f"{words} Its utility is {self.utility(matrix)}."
        return matrix_chart(name, title, caption, matrix, self.rows)


def proof_panel(results: Results, report: Audit, epsilon: float | None) -> None:
    """Draw one of the four steps. They run at the matrix's own ε, unless another is given."""
    alphabet, epsilon = results.alphabet, epsilon or report.epsilon
    if not 1e-6 <= epsilon <= LIMITS.epsilon + 1e-9:
        raise InputError(
            f"The proof is drawn for an ε from 0.000001 to {LIMITS.epsilon}, and this matrix has "
            f"ε = {number(epsilon)}."
        )
    if alphabet.classes > _MAX_ROWS or report.matrix.shape[1] > _MAX_COLUMNS:
        raise InputError(
            f"The proof is drawn for up to {_MAX_ROWS} distinct likelihood ratios and "
            f"{_MAX_COLUMNS} reports."
        )
    matrix, masses = merge_tied_rows(report.matrix, alphabet)
    stairs = refine(matrix, epsilon)
    counts = enumerate(np.bincount(stairs.parents).tolist(), 1)
    columns = [f"{report}{letter}" for report, n in counts for letter in ascii_lowercase[:n]]
    rows = [
        block_words(results.pair, part, 14)
        for part in np.split(alphabet.order, alphabet.starts[1:-1])
    ]
    proof, step = _Proof(results, rows, masses, stairs, columns), current_values()[PROOF] or "1"
    found = find_obstruction(stairs, masses) if step in "23" else None

    linked.choice(PROOF, "Step", _STEPS, value=step, style="segments", hide_label=True)
    with st.container(key=f"proof-step-{step}"):
        if step == "1":
            _slices(proof)
        elif step == "2":
            st.markdown(
                "### A gap among the high rows is never needed\nThe rows are in order of "
                "likelihood ratio. A piece has a *gap* if a low row lies between two high rows. "
                "No corner of the joint range needs a gap (Proposition 4.1)."
            )
            if found:
                _midpoint(proof, found)
            else:
                st.markdown("This matrix has no gap. To see this step at work, try one that has.")
                _offer(*(("zigzag", "cycle") if len(rows) > 2 else ("refinement",)))
        elif step == "3":
            st.markdown(
                "### A staircase with no gaps peels into SPR mechanisms\nSuch a staircase is a "
                "mixture of sort-partition-randomize (SPR) mechanisms, its *layers* (Proposition "
                "4.2). A mixture never does better than its best layer."
            )
            if found:
                st.markdown(
                    "This matrix has a gap, so step 2 has already found a mechanism that does at "
                    "least as well. To see this step at work, try one that has no gap."
                )
                _offer("peeling")
            else:
                _layers(proof)
        else:
            _merging(proof)


def _offer(*names: str) -> None:
    """Draw a button for each of these known mechanisms, which puts it in the matrix's place."""

    def take(name: str, values: Values, _: bool) -> Values:
        return values.reset(INPUT).set(mechanism_parameter(values), name)

    with st.container(horizontal=True):
        draw(*(Button(f"show-{x}", _EXAMPLES[x], edit=partial(take, x)) for x in names))


def _slices(proof: _Proof) -> None:
    stairs = proof.stairs
    st.markdown(
        "### Slice each column into staircases\nA *staircase* column has at most two values, "
        rf"high and low, a factor of $e^\varepsilon$ apart. Here ε = {number(stairs.epsilon)}. "
        "Every ε-LDP column is a sum of such pieces. A mechanism that reports the piece in place "
        "of the column is just as private, and has no less utility."
    )
    if len(proof.columns) == stairs.outputs:
        st.markdown("Each column of this matrix is a staircase already, so nothing is sliced.")
        return
    show(
        matrix_chart(
            "staircase",
            f"{counted(stairs.outputs, 'report')} in {counted(len(proof.columns), 'piece')}",
            "Pieces of one colour add up to one column of the matrix, and their high rows are "
            "nested.",
            stairs.matrix,
            proof.rows,
            proof.columns,
            stairs.parents.tolist(),
            by_column=True,
        )
    )


def _midpoint(proof: _Proof, found: Obstruction) -> None:
    stairs = proof.stairs
    rows = "; ".join(proof.rows[at] for at in found.rows)
    pieces = ", ".join(proof.columns[at] for at in found.columns)
    st.markdown(
        markdown(
            f"On the answers {rows}, the pieces {pieces} form a {found.kind}. Moving a little "
            "probability between two pieces gives two other ε-LDP mechanisms. The reports of this "
            "mechanism are the average of theirs, under P₀ and under P₁. So by convexity, one of "
            "the two has at least as much utility."
        )
    )
    ends = [stairs.merged(fine) for fine in perturb(stairs, found, proof.masses)]
    middle, moved = stairs.merged(stairs.matrix), int(stairs.parents[found.columns[0]])
    left, right = st.columns([2, 3], gap="medium")
    with left:
        pattern = stairs.high[np.ix_(found.rows, found.columns)]
        names = [proof.rows[at] for at in found.rows], [proof.columns[at] for at in found.columns]
        colours = stairs.parents[list(found.columns)].tolist()
        caption, high = "1 marks a high row, and 0 a low row.", pattern.astype(np.float64)
        show(matrix_chart("obstruction", f"The {found.kind}", caption, high, *names, colours))
    with right:
        show(_nudge_chart(proof, [(end - middle)[:, moved] for end in ends], moved))
    reports = [proof.masses.through(matrix) for matrix in (ends[0], middle, ends[1])]
    measure = proof.results.scenario.objective.divergence.measure
    show_table(
        {
            "Mechanism": [_NUDGES[0], "This one: the midpoint", _NUDGES[1]],
            f"P(report {moved + 1}), P₀": _changes([side.first[moved] for side in reports]),
            f"P(report {moved + 1}), P₁": _changes([side.second[moved] for side in reports]),
            "Utility": _changes(list(map(measure, reports))),
        }
    )
    show_row(
        proof.chart("nudged-up", _NUDGES[0], ends[0], "It is ε-LDP too."),
        proof.chart("nudged-down", _NUDGES[1], ends[1], "It is ε-LDP too."),
    )


def _changes(values: list[float]) -> list[str]:
    """Write three values, and how far the outer ones are from the middle, however small that is."""
    texts, middle = list(map(number, values)), values[1]
    for at in (0, 2):
        step = values[at] - middle
        change = f"{'−' if step < 0 else '+'}{number(abs(step), 2)}"
        texts[at] += f" ({change if abs(step) > 1e-12 * middle else 'the same'})"
    return texts


def _nudge_chart(proof: _Proof, changes: list[Floats], report: int) -> Chart:
    """Draw what the two nudges add to one column, on a scale of their own."""
    places = np.arange(len(proof.rows))
    traces = [
        base.bars(name, places, change, colour, hovertemplate="%{y:+.3~g}")
        for name, change, colour in zip(_NUDGES, changes, (base.ACCENT, base.NEUTRAL), strict=True)
    ]
    x_axis = base.axis("Answer", **base.ticks(places, [chart_text(x, 14) for x in proof.rows]))
    spec = base.plot(traces, x_axis, base.axis("Change", zeroline=True), base.COMPACT)
    caption = (
        f"Each bar is added to the chance of report {report + 1} for one answer, and taken from "
        "another report. The two nudges move the reports equally far, in opposite directions."
    )
    numbers: base.Numbers = {"answer": proof.rows, "one_way": changes[0], "other_way": changes[1]}
    return Chart("nudges", "The two nudges, magnified", spec, caption, lambda: numbers)


def _layers(proof: _Proof) -> None:
    layers = peel(proof.stairs)
    if len(layers) == 1:
        st.markdown("This matrix is an SPR mechanism already, so there is nothing to peel.")
        return
    words = (
        f"Picking one of {len(layers):,} mechanisms at random, with the probabilities below, gives "
        "the staircase."
    )
    if len(layers) > _MAX_LAYERS:
        words += f" The first {_MAX_LAYERS} are drawn."
    st.markdown(words)
    charts = [
        proof.chart(
            f"layer-{n}",
            f"Layer {n}: {percent(min(part.weight, 1))}",
            proof.stairs.merged(part.matrix),
            "Randomized response on blocks.",
        )
        for n, part in enumerate(layers[:_MAX_LAYERS], 1)
    ]
    across = 2 if len(charts) in (2, 4) else 3
    for start in range(0, len(charts), across):
        show_row(*charts[start : start + across])


def _merging(proof: _Proof) -> None:
    size, epsilon = len(proof.rows), proof.stairs.epsilon
    st.markdown("### Merging reports only adds noise")
    if size < 3:
        st.markdown("This step needs three distinct likelihood ratios or more.")
        return
    st.markdown(
        "Step 1 split the reports, so they may have to be merged again. Take an SPR mechanism with "
        "a block for each likelihood ratio, and merge two of its reports. The result is a mixture "
        "of an SPR mechanism with those two blocks joined, and of noise that ignores the answer "
        "(Proposition 4.3). So joining the blocks first is never worse."
    )
    titles = {str(at): f"{at} and {at + 1}" for at in range(1, size)}
    at = min(current_values()[MERGE], size - 1)
    draw(
        Choice(
            MERGE.name,
            "Reports to merge",
            str(at),
            titles,
            edit=lambda values, first: values.set(MERGE, int(first)),
            help="They become one report.",
            width=200,
        )
    )
    merged, signal, noise = split_merged(
        np.arange(size), np.arange(size) - (np.arange(size) >= at), epsilon
    )
    useful, useless = (f"{100 * part.weight:.4g}\xa0%" for part in (signal, noise))
    show_row(
        proof.chart("merged", "Merged reports =", merged, "Two columns are added up."),
        proof.chart("signal", f"{useful} merged blocks", signal.matrix, "Two blocks are joined."),
        proof.chart("noise", f"+ {useless} noise", noise.matrix, "Every row is the same."),
    )

"""Steps 6 and 7: the dynamic program, and the case that needs none."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import streamlit as st

from spr_core.design.solver import cut_once
from spr_core.objectives.catalogue import parse_objective
from spr_core.objectives.dynamic_program import ValueTable
from spr_core.paper.teaching import algorithm_table, hockey_stick_optimum
from spr_ui.charts.partition import partition_chart
from spr_ui.runtime.results import Results
from spr_ui.text import block_words, markdown, number
from spr_ui.views.learn.charts import closed_form_chart, table_chart
from spr_ui.views.learn.parts import MOST_EPSILON, with_epsilon
from spr_ui.widgets.controls import persistent
from spr_ui.widgets.display import show, show_row

Cells = list[tuple[int, int]]


def _moves(results: Results, table: ValueTable) -> list[tuple[Cells, Cells, str]]:
    """Return each moment of the algorithm: the cells filled, those in use, and what happens."""
    size, order, moves = results.alphabet.classes, results.alphabet.order, []
    cells = [(s, i) for s in range(1, size + 1) for i in range(s, size + 1)]

    def block(start: int, end: int) -> str:
        return markdown(f"{{{block_words(results.pair, order[start:end], 14)}}}")

    for done, (s, i) in enumerate(cells, 1):
        cut, total = table.last_cut(s, i), number(table.totals[s - 1, i], 3)
        if s == 1:
            words, used = f"The one block {block(0, i)} scores {total}.", [(s, i)]
        else:
            before, last = number(table.totals[s - 2, cut], 3), number(table.scores[cut, i], 3)
            words = (
                f"Try each start for the last block. The best is {block(cut, i)}, which scores "
                f"{last}. Add F({s - 1}, {cut}) = {before} to get {total}."
            )
            used = [(s, i), (s - 1, cut)]
        moves.append((cells[:done], used, f"**Fill F({s}, {i}).** {words}"))
    expm1_eps, count = math.expm1(results.scenario.epsilon), table.best_count
    quotients = "  \n".join(
        f"s = {s}: {number(table.totals[s - 1, -1], 3)} ÷ {number(expm1_eps + s, 3)} = "
        f"{number(table.values[s - 1])}{' ★' * (s == count)}"
        for s in range(1, size + 1)
    )
    moves.append(
        (
            cells,
            [(s, size) for s in range(1, size + 1)],
            f"**Choose s.** Divide the last column by e^ε + s − 1.  \n{quotients}",
        )
    )
    path: Cells = []
    for s, (start, end) in reversed(list(enumerate(pairwise(table.trace_back(count).tolist()), 1))):
        path = [*path, (s, end)]
        ending = f" That completes the optimum, {number(table.values[count - 1])} nats." * (s == 1)
        moves.append(
            (
                cells,
                path,
                f"**Trace back.** F({s}, {end}) was reached with the last block "
                f"{block(start, end)}, so that is block {s}.{ending}",
            )
        )
    return moves


def table_step(results: Results) -> None:
    """Step through Algorithm 1."""
    words, picture = st.columns([2, 3], gap="large")
    with words:
        st.markdown(
            "Every block has a score, and a partition's scores add up. So the best partition "
            "ends in some last block, after the best partition of what is left."
        )
        results = with_epsilon(results)
        table = algorithm_table(
            results.alphabet, results.scenario.epsilon, results.scenario.objective.divergence
        )
        moves = _moves(results, table)
        meaning = (
            "Drag it, or use the arrow keys: first the table fills, then s is chosen, then the "
            "blocks are read off."
        )
        move = persistent(
            st.slider,
            "Move of the algorithm",
            "move",
            1,
            min_value=1,
            max_value=len(moves),
            help=meaning,
        )
        filled, marked, explanation = moves[move - 1]
        st.info(explanation)
    with picture:
        show(table_chart(table, filled, marked))


def hockey_step(results: Results) -> None:
    """Move γ, and see a threshold that ε leaves alone."""
    alphabet = results.alphabet
    st.markdown(
        "If one error costs γ times the other, no search is needed. Cut where P₀/P₁ reaches γ, "
        "just as you would without privacy, and randomize that one bit. The best value is"
    )
    st.latex(
        r"\max\left(0,\ \frac{e^\varepsilon-1}{e^\varepsilon+1}\,E_\gamma(P_0\|P_1)"
        r"-\frac{\gamma-1}{e^\varepsilon+1}\right)"
    )
    options = {"min_value": 1.0, "max_value": 6.0, "step": 0.1, "format": "%g", "width": 500}
    gamma = persistent(
        st.slider,
        "Cost ratio γ",
        "gamma",
        2.0,
        help="Eγ is the hockey stick without privacy.",
        **options,
    )
    objective, epsilons = (
        parse_objective(f"hockey-stick:{gamma}"),
        np.linspace(0.25, MOST_EPSILON, 32),
    )
    formula = np.array([hockey_stick_optimum(alphabet, x, gamma) for x in epsilons.tolist()])
    searched = np.array(
        [algorithm_table(alphabet, x, objective.divergence).values.max() for x in epsilons.tolist()]
    )
    cut = int(alphabet.starts[alphabet.split_at(gamma)[1]])
    chart = partition_chart(
        results.pair, alphabet, cut_once(alphabet, results.scenario.epsilon, objective, cut)
    )
    caption = (
        "This cut is best at every ε."
        if cut < alphabet.symbols
        else "No ratio reaches γ, so there is nothing to cut, and the value is 0."
    )
    show_row(
        replace(chart, title=f"The cut at P₀/P₁ = {gamma:g}", caption=caption),
        closed_form_chart(epsilons, formula, searched, gamma),
    )

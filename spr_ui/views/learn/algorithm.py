"""Steps 6 and 7: the dynamic program, and the case that needs none."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
import streamlit as st

from spr_core.design.solver import cut_once
from spr_core.objectives.catalogue import parse_objective
from spr_core.objectives.divergences import HockeyStick
from spr_core.objectives.dynamic_program import ValueTable
from spr_core.paper import teaching
from spr_ui.charts.partition import partition_chart
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.charts import closed_form_chart, table_chart
from spr_ui.pictures.results import Results
from spr_ui.text import block_words, markdown, number
from spr_ui.views.learn.common import MAX_EPSILON, epsilon_and, epsilon_slider, signed
from spr_ui.widgets.display import show, show_row, show_table
from spr_ui.widgets.slider import persistent_slider

Cells = list[tuple[int, int]]


@dataclass(frozen=True)
class _Move:
    """A moment of the algorithm: the cells filled, those in use, and what draws its reasons."""

    filled: Cells
    marked: Cells
    explain: Callable[[], None]


@dataclass(frozen=True)
class _Walkthrough:
    """Algorithm 1 on the lesson's hypotheses."""

    results: Results
    table: ValueTable

    def moves(self) -> list[_Move]:
        size, table = self.results.alphabet.classes, self.table
        cells = [(s, i) for s in range(1, size + 1) for i in range(s, size + 1)]
        moves = [
            _Move(
                cells[:done],
                [(s, i), (s - 1, table.last_cut(s, i))][:s],
                partial(self._fill, s, i) if s > 1 else partial(self._score, i),
            )
            for done, (s, i) in enumerate(cells, 1)
        ]
        moves.append(_Move(cells, [(s, size) for s in range(1, size + 1)], self._choose))
        path: Cells = []
        blocks = list(enumerate(pairwise(table.trace_back(table.best_count).tolist()), 1))
        for s, (start, end) in reversed(blocks):
            path = [*path, (s, end)]
            moves.append(_Move(cells, path, partial(self._trace, s, start, end)))
        return moves

    def _block(self, start: int, end: int) -> str:
        order = self.results.alphabet.order
        return f"{{{block_words(self.results.pair, order[start:end], 14)}}}"

    def _score(self, end: int) -> None:
        masses = self.results.alphabet.between(np.array([0]), np.array([end]))
        lifted = masses.lifted(math.expm1(self.results.scenario.epsilon))
        first, second, u, v = (number(float(part[0])) for part in (*masses[:2], *lifted[:2]))
        st.info(
            f"**Fill F(1, {end}).** The one block {markdown(self._block(0, end))} has probability "
            f"{first} under P₀ and {second} under P₁. So u = {u} and v = {v}, and it scores "
            f"{u} × ln({u}/{v}) ≈ **{signed(self.table.totals[0, end])}**."
        )

    def _fill(self, s: int, end: int) -> None:
        table, starts = self.table, range(s - 1, end)
        st.info(f"**Fill F({s}, {end}).** Try each last block, and keep the best total.")
        before, last = table.totals[s - 2], table.scores[:, end]
        show_table(
            {
                "Last block": [self._block(start, end) for start in starts],
                "Its score": [signed(last[start]) for start in starts],
                "The rest": [f"F({s - 1}, {at}) = {signed(before[at])}" for at in starts],
                "Total": [
                    _starred(before[at] + last[at], at == table.last_cut(s, end)) for at in starts
                ],
            }
        )

    def _choose(self) -> None:
        table, counts = self.table, range(1, len(self.table.values) + 1)
        expm1_eps = math.expm1(self.results.scenario.epsilon)
        st.info(r"**Choose s.** Divide the last column by $e^\varepsilon+s-1$. The largest wins.")
        show_table(
            {
                "s": list(map(str, counts)),
                f"F(s, {counts[-1]})": list(map(signed, table.totals[:, -1].tolist())),
                "Divisor": [number(expm1_eps + s) for s in counts],
                "KL": [_starred(table.values[s - 1], s == table.best_count) for s in counts],
            }
        )

    def _trace(self, s: int, start: int, end: int) -> None:
        optimum = number(self.table.values.max())
        ending = f" That completes the optimum, {optimum} nats." if s == 1 else ""
        st.info(
            f"**Trace back.** F({s}, {end}) was reached with the last block "
            f"{markdown(self._block(start, end))}, so that is block {s}.{ending}"
        )


def table_step(results: Results) -> str:
    """Step through Algorithm 1."""
    st.markdown(
        r"A block's **score** is $u\ln(u/v)$, where ${u=1+(e^\varepsilon-1)P_0(\text{block})}$ "
        r"and ${v=1+(e^\varepsilon-1)P_1(\text{block})}$. The KL divergence of the reports is the "
        r"sum of the s scores, divided by $e^\varepsilon+s-1$. The best partition into s blocks "
        "ends with some block. Try each possible last block, and add the best partition of the "
        "rest into s − 1 blocks."
    )
    words, picture = st.columns(2, gap="large")
    with words:
        results = epsilon_slider(results)
        table = teaching.paper_table(results.alphabet, results.scenario.epsilon)
        moves = _Walkthrough(results, table).moves()
        limits = {"min_value": 1, "max_value": len(moves), "play": True}
        meaning = "First the table fills, then s is chosen, and then the blocks are read off."
        place = persistent_slider("Move of the algorithm", "move", 1, help=meaning, **limits)
        move = moves[place - 1]
        with st.container():
            move.explain()
    with picture:
        show(table_chart(table, move.filled, move.marked), zoom=False)
    return formal.recurrence(table, results.scenario.epsilon)


def hockey_step(results: Results) -> str:
    """Move γ and ε, and see a threshold that only γ moves."""
    alphabet = results.alphabet
    st.markdown(
        "Suppose that wrongly saying P₀ costs γ times as much as wrongly saying P₁. The "
        "**hockey-stick divergence** is 1 minus the least cost of a test on one report. Its best "
        "mechanism needs no search. Cut where the likelihood ratio reaches γ, as you would without "
        "privacy, and apply randomized response to the two blocks."
    )
    # Each P₀ and P₁ keeps its own γ, since one that suits the paper's example can score 0 here.
    name = f"gamma-{results.pair.digest.hex()[:6]}"
    start = teaching.telling_gamma(alphabet, results.scenario.epsilon)
    limits = {"min_value": 1.0, "max_value": 6.0, "step": 0.1}
    results, gamma = epsilon_and(results, "Cost ratio γ", name, start, **limits)
    epsilon = results.scenario.epsilon
    optimum = teaching.hockey_stick_optimum(alphabet, epsilon, gamma)
    objective = parse_objective(f"hockey-stick:{gamma}")
    epsilons = np.linspace(0.25, MAX_EPSILON, 32)
    formula = [teaching.hockey_stick_optimum(alphabet, x, gamma) for x in epsilons.tolist()]
    tables = (
        teaching.algorithm_table(alphabet, x, objective.divergence) for x in epsilons.tolist()
    )
    cut = int(alphabet.starts[alphabet.split_at(gamma)[1]])
    chart = partition_chart(results.pair, alphabet, cut_once(alphabet, epsilon, objective, cut))
    show_row(
        replace(chart, title=f"The cut at P₀/P₁ = {gamma:g}", caption=_cut_caption(results, gamma)),
        closed_form_chart(
            epsilons,
            np.array(formula),
            np.array([table.values.max() for table in tables]),
            (epsilon, optimum),
            HockeyStick(1.0).measure(alphabet.masses),
        ),
    )
    return formal.hockey_stick(HockeyStick(gamma).measure(alphabet.masses), optimum)


def _cut_caption(results: Results, gamma: float) -> str:
    start = teaching.hockey_stick_start(results.alphabet, gamma)
    if start == math.inf:
        return "No likelihood ratio is above γ, so every mechanism scores 0. Lower γ."
    if start == 0:
        return "This cut is best at every ε."
    return f"Up to ε = {number(start)}, every mechanism scores 0. Above it, this cut is best."


def _starred(value: float, is_best: bool) -> str:
    return f"★ {signed(value)}" if is_best else signed(value)

"""Steps 6 and 7: the dynamic program, and the case that needs none."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np

from spr_core.design.solver import cut_once
from spr_core.objectives.catalogue import parse_objective
from spr_core.objectives.divergences import HockeyStick
from spr_core.objectives.dynamic_program import ValueTable
from spr_core.paper import teaching
from spr_core.support.arrays import Floats
from spr_core.support.thresholds import threshold_text
from spr_ui.charts.base import Chart
from spr_ui.charts.partition import partition_chart
from spr_ui.pictures import controls
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.charts import closed_form_chart, signed, table_chart
from spr_ui.pictures.lesson.setting import Setting, View, fixed, max_epsilon
from spr_ui.pictures.parts import Alert, Columns, Group, Part, Table, Text
from spr_ui.pictures.results import Results
from spr_ui.state.pages.learn import GAMMA, MOVE
from spr_ui.state.values import Values
from spr_ui.text import block_words, markdown, number

Cells = list[tuple[int, int]]


@dataclass(frozen=True)
class _Move:
    """A moment of the algorithm: the cells filled, those in use, and what gives its reasons."""

    filled: Cells
    marked: Cells
    explain: Callable[[], list[Part]]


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

    def _score(self, end: int) -> list[Part]:
        masses = self.results.alphabet.between(np.array([0]), np.array([end]))
        lifted = masses.lifted(math.expm1(self.results.scenario.epsilon))
        first, second, u, v = (number(float(part[0])) for part in (*masses[:2], *lifted[:2]))
        words = (
            f"**Fill F(1, {end}).** The one block {markdown(self._block(0, end))} has probability "
            f"{first} under P₀ and {second} under P₁. So u = {u} and v = {v}, and it scores "
            f"{u} × ln({u}/{v}) ≈ **{signed(self.table.totals[0, end])}**."
        )
        return [Alert("info", words)]

    def _fill(self, s: int, end: int) -> list[Part]:
        table, starts = self.table, range(s - 1, end)
        words = f"**Fill F({s}, {end}).** Try each last block, and keep the best total."
        before, last = table.totals[s - 2], table.scores[:, end]
        columns = {
            "Last block": [self._block(start, end) for start in starts],
            "Its score": [signed(last[start]) for start in starts],
            "The rest": [f"F({s - 1}, {at}) = {signed(before[at])}" for at in starts],
            "Total": [
                _starred(before[at] + last[at], at == table.last_cut(s, end)) for at in starts
            ],
        }
        return [Alert("info", words), Table(columns)]

    def _choose(self) -> list[Part]:
        table, counts = self.table, range(1, len(self.table.values) + 1)
        expm1_eps = math.expm1(self.results.scenario.epsilon)
        words = r"**Choose s.** Divide the last column by $e^\varepsilon+s-1$. The largest wins."
        columns = {
            "s": list(map(str, counts)),
            f"F(s, {counts[-1]})": list(map(signed, table.totals[:, -1].tolist())),
            "Divisor": [number(expm1_eps + s) for s in counts],
            "KL": [_starred(table.values[s - 1], s == table.best_count) for s in counts],
        }
        return [Alert("info", words), Table(columns)]

    def _trace(self, s: int, start: int, end: int) -> list[Part]:
        optimum = number(self.table.values.max())
        ending = f" That completes the optimum, {optimum} nats." if s == 1 else ""
        words = (
            f"**Trace back.** F({s}, {end}) was reached with the last block "
            f"{markdown(self._block(start, end))}, so that is block {s}.{ending}"
        )
        return [Alert("info", words)]


def table_step(setting: Setting) -> View:
    """Step through Algorithm 1."""
    table = teaching.paper_table(setting.results.alphabet, setting.epsilon)
    moves = _Walkthrough(setting.results, table).moves()
    meaning = "First the table fills, then s is chosen, and then the blocks are read off."
    slider = controls.slider(
        setting.values, MOVE, "Move of the algorithm", high=len(moves), play=True, help=meaning
    )
    move = moves[int(slider.value) - 1]
    introduction = Text(
        r"A block's **score** is $u\ln(u/v)$, where ${u=1+(e^\varepsilon-1)P_0(\text{block})}$ "
        r"and ${v=1+(e^\varepsilon-1)P_1(\text{block})}$. The KL divergence of the reports is the "
        r"sum of the s scores, divided by $e^\varepsilon+s-1$. The best partition into s blocks "
        "ends with some block. Try each possible last block, and add the best partition of the "
        "rest into s − 1 blocks."
    )
    words: list[Part] = [setting.epsilon_slider(), slider, Group(move.explain())]
    picture = fixed(table_chart(table, move.filled, move.marked))
    columns = Columns([words, [picture]], gap="large")
    return View([introduction, columns], formal.recurrence(table, setting.epsilon))


def hockey_step(setting: Setting) -> View:
    """Move γ and ε, and see a threshold that only γ moves."""
    results, epsilon, alphabet = setting.results, setting.epsilon, setting.results.alphabet
    # No one γ suits all hypotheses: one that suits the paper's example can score 0 for others.
    gamma = setting.values[GAMMA] or teaching.telling_gamma(alphabet, epsilon)

    def move_epsilon_alone(values: Values, sent: float) -> Values:
        return values.set(GAMMA, values[GAMMA] or gamma).change(epsilon=sent)

    optimum = teaching.hockey_stick_optimum(alphabet, epsilon, gamma)
    cut = int(alphabet.starts[alphabet.split_at(gamma)[1]])
    mechanism = cut_once(alphabet, epsilon, parse_objective(f"hockey-stick:{gamma}"), cut)
    chart = replace(
        partition_chart(results.pair, alphabet, mechanism),
        title=f"The cut at P₀/P₁ = {gamma:g}",
        caption=_cut_caption(results, gamma),
    )
    slider = controls.slider(setting.values, GAMMA, "Cost ratio γ", value=gamma, step=0.1)
    parts: list[Part] = [
        Text(
            "Suppose that wrongly saying P₀ costs γ times as much as wrongly saying P₁. The "
            "**hockey-stick divergence** is 1 minus the least cost of a test on one report. Its "
            "best mechanism needs no search. Cut where the likelihood ratio reaches γ, as you "
            "would without privacy, and apply randomized response to the two blocks."
        ),
        setting.beside_epsilon(slider, move_epsilon_alone),
        Columns([[fixed(chart)], [fixed(_closed_form(results, gamma, optimum))]]),
    ]
    return View(parts, formal.hockey_stick(HockeyStick(gamma).measure(alphabet.masses), optimum))


def _closed_form(results: Results, gamma: float, optimum: float) -> Chart:
    """Hold the theorem's formula against Algorithm 1."""
    alphabet, divergence = results.alphabet, HockeyStick(gamma)
    epsilons = np.linspace(0.25, max_epsilon(), 32)

    def search(_: object) -> Floats:
        tables = (teaching.algorithm_table(alphabet, x, divergence) for x in epsilons.tolist())
        return np.array([table.values.max() for table in tables])

    return closed_form_chart(
        epsilons,
        np.array([teaching.hockey_stick_optimum(alphabet, x, gamma) for x in epsilons.tolist()]),
        results.once(("hockey-stick tables", gamma), search),
        (results.scenario.epsilon, optimum),
        HockeyStick(1.0).measure(alphabet.masses),
    )


def _cut_caption(results: Results, gamma: float) -> str:
    start = teaching.hockey_stick_start(results.alphabet, gamma)
    if start == math.inf:
        return "No likelihood ratio is above γ, so every mechanism scores 0. Lower γ."
    if start == 0:
        return "This cut is best at every ε."
    least = threshold_text(start)
    return f"From ε = {least}, this cut is best. Before that, every mechanism scores 0."


def _starred(value: float, is_best: bool) -> str:
    return f"★ {signed(value)}" if is_best else signed(value)

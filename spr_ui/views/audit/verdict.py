"""What an audit found, in words, figures and matrices."""

import math
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from spr_core.compare.auditing import Audit, audit_sorted, epsilon_among_possible
from spr_core.compare.leakage import leakage
from spr_core.compare.tradeoffs import min_epsilon
from spr_core.design.mechanism import Mechanism
from spr_core.saving.container import file_name
from spr_core.support.arrays import Floats
from spr_core.support.errors import counted
from spr_ui.charts.base import Chart
from spr_ui.charts.heatmap import matrix_chart, mechanism_chart
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import MAX_LIGHT_COST, Results
from spr_ui.pictures.summary import amount
from spr_ui.pictures.wording import epsilon_text
from spr_ui.runtime.work import session_cached
from spr_ui.state.saved import write_mechanism
from spr_ui.text import exact, percent
from spr_ui.widgets.display import show_figures, show_row
from spr_ui.widgets.downloads import download

_TIE = 1 - 1e-9
_SAME_EPSILON = "best mechanism at the same ε", "Best at the same ε"
_MAX_LIGHT_STEPS = 1_000_000


class Rival(NamedTuple):
    """A mechanism to compare with, its names in a sentence and in a table, and its maximum ℓ."""

    title: str
    column: str
    mechanism: Mechanism
    budget: int | None


@dataclass(frozen=True)
class Verdict:
    """An audit, and what goes with it.

    Attributes:
        finite_epsilon: The matrix's ε, apart from reports that rule an answer out.
        least_delta: The δ that those reports leave at any ε.
        unlimited: The best mechanism with any number of outputs, if that does better still.
        equal: Where there is such a δ, the most private optimum that has none and is as useful.
    """

    results: Results
    report: Audit
    finite_epsilon: float
    least_delta: float
    unlimited: Mechanism | None = None
    equal: Mechanism | None = None

    @property
    def rivals(self) -> dict[str, Rival]:
        """The mechanisms that beat it, by the names of their charts."""
        report, rivals = self.report, {}
        if self.equal:
            level = f"ε = {exact(self.equal.epsilon)}"
            rivals["better"] = Rival(f"best at {level}", f"Best at {level}", self.equal, None)
        elif self.past_the_limit:
            at = f"at ε = {LIMITS.epsilon}"
            rivals["better"] = Rival(f"best {at}", f"Best {at}", report.better, report.outputs)
        elif not self.is_best:
            few = f"with {counted(report.outputs, 'output')}"
            names = (f"best {few}", f"Best {few}") if self.unlimited else _SAME_EPSILON
            rivals["better"] = Rival(*names, report.better, report.outputs)
        if self.unlimited:
            more = "with more outputs"
            rivals["unlimited"] = Rival(f"best {more}", f"Best {more}", self.unlimited, None)
        return rivals

    @property
    def is_best(self) -> bool:
        """Whether no mechanism with as few outputs does better."""
        return self.report.value >= self.report.optimum * _TIE

    @property
    def past_the_limit(self) -> bool:
        """Whether the matrix's ε is beyond the search, so that the optimum is a lower bound."""
        return self.report.epsilon * _TIE > LIMITS.epsilon

    @property
    def headline(self) -> str:
        """Say how private the matrix is, and how near the best."""
        report, title = self.report, self.results.scenario.objective.title
        if report.epsilon == math.inf:
            return self._headline_with_zeros
        start = f"This mechanism has ε = {epsilon_text(report.epsilon)}."
        if self.past_the_limit:
            return f"{start} That is almost no privacy. The search stops at {LIMITS.epsilon}."
        few = f"with no more than its {counted(report.outputs, 'output')}"
        if self.unlimited:
            share = f"{percent(report.value / self.unlimited.value)} of the best with more outputs"
            if self.is_best:
                return f"{start} It has the best {title} {few}, but {share}."
            reached = percent(report.value / report.optimum)
            return f"{start} It reaches {reached} of the best {title} {few}, and {share}."
        if report.optimum == 0:
            return f"{start} At that ε, every mechanism has a {title} of 0."
        if self.is_best:
            return f"{start} No mechanism with that ε has a greater {title}."
        reached = percent(report.value / report.optimum)
        return f"{start} It reaches {reached} of the best {title} at that ε."

    @property
    def _headline_with_zeros(self) -> str:
        words = "Some report rules an answer out, so this mechanism's ε is infinite."
        if self.least_delta >= _TIE:
            words += " No δ below 1 helps, since two answers never give the same report."
        else:
            level, delta = epsilon_text(self.finite_epsilon), delta_text(self.least_delta)
            words += f" It is (ε, δ)-private with ε = {level} and δ = {delta}."
        if self.equal:
            words += (
                f" A mechanism with ε = {exact(self.equal.epsilon)} and δ = 0 has as much "
                f"{self.results.scenario.objective.title}."
            )
        return words


def delta_text(delta: float) -> str:
    """Write a δ as an ε is written: rounded up, so that it never looks more private."""
    return epsilon_text(delta)


def is_large(matrix: Floats) -> bool:
    """Say whether finding a δ of this matrix may take long enough to queue."""
    rows, columns = matrix.shape
    return matrix.size * min(rows, 2 ** min(columns, 30)) > _MAX_LIGHT_STEPS


def audit_matrix(results: Results, matrix: Floats) -> Verdict:
    """Audit a matrix on the scenario's hypotheses and objective."""
    objective = results.scenario.objective

    def measure() -> tuple[Audit, float, float]:
        found = audit_sorted(matrix, results.alphabet, objective)
        delta = leakage(found.matrix).delta(math.inf) if found.epsilon == math.inf else 0.0
        return found, epsilon_among_possible(found.matrix), delta

    key = hash(matrix.tobytes()), matrix.shape, results.pair, objective
    heavy = results.cost() > MAX_LIGHT_COST or (is_large(matrix) and not matrix.all())
    verdict = Verdict(results, *session_cached("audit", key, measure, heavy))
    report = verdict.report
    if verdict.least_delta:
        return replace(verdict, equal=_as_useful(results, report.value))
    if verdict.past_the_limit or report.outputs >= results.alphabet.classes:
        return verdict
    free = results.design(objective, None, report.better.epsilon)
    gains = free.outputs > report.outputs and free.value * _TIE > report.optimum
    return replace(verdict, unlimited=free) if gains else verdict


def _as_useful(results: Results, value: float) -> Mechanism | None:
    """Return the optimum at the least ε that reaches a value, if any ε does."""
    objective = results.scenario.objective
    if not value < results.ceiling * _TIE:
        return None
    search = partial(min_epsilon, results.alphabet, objective, None, value)
    cost, message = 17 * results.cost(), "Searching for the least ε…"
    epsilon = results.once(("as useful", objective, value), search, cost, message) if value else 0.0
    return None if epsilon is None else results.design(objective, None, epsilon)


def _figures(verdict: Verdict) -> list[tuple[str, str, str]]:
    results, report = verdict.results, verdict.report
    outputs = counted(report.outputs, "output")
    privacy = "The natural logarithm of the largest ratio within a column, rounded up."
    utility = f"The {results.scenario.objective.title} between the reports under P₀ and under P₁."
    figures = [
        ("True ε", epsilon_text(report.epsilon), privacy),
        ("Its utility", amount(results, report.value), utility),
    ]
    if verdict.least_delta:
        meaning = (
            "The greatest chance that one answer gives a report which another answer never gives. "
            "No ε makes δ smaller."
        )
        figures.insert(1, ("Least δ", delta_text(verdict.least_delta), meaning))
    best = amount(results, report.optimum)
    if verdict.unlimited or verdict.past_the_limit:
        figures.append((f"Best with {outputs}", best, "At the same ε, with no more outputs."))
    else:
        figures.append(("Best possible", best, "At the same ε. More outputs would gain nothing."))
    if verdict.unlimited:
        unlimited = amount(results, verdict.unlimited.value)
        meaning = f"At the same ε. It takes {verdict.unlimited.outputs:,} outputs."
        figures.append(("Best with more outputs", unlimited, meaning))
    return figures


def audited_chart(verdict: Verdict) -> Chart:
    """Draw the matrix that was audited."""
    labels, order = verdict.results.pair.labels, verdict.results.alphabet.order
    caption = "The rows are in order of the likelihood ratio P₀/P₁."
    rows = [labels[at] for at in order.tolist()]
    return matrix_chart("audited", "This mechanism", caption, verdict.report.matrix[order], rows)


def verdict_panel(verdict: Verdict) -> None:
    """Draw the figures, and the matrix beside each mechanism that beats it."""
    results, rivals = verdict.results, verdict.rivals
    show_figures(_figures(verdict))
    show_row(
        audited_chart(verdict),
        *(
            replace(mechanism_chart(results.pair, rival, name), title=f"The {title}")
            for name, (title, _, rival, _) in rivals.items()
        ),
    )
    file = file_name("mechanism", results.pair)
    with st.container(horizontal=True):
        for name, (title, _, rival, budget) in rivals.items():
            designed = replace(results.scenario, epsilon=rival.epsilon, budget=budget)
            write = partial(write_mechanism, designed, rival)
            download(f"Save the {title} (JSON)", file, write, key=f"save-{name}")

"""What an audit found, in words, figures and matrices."""

import math
from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from spr_core.compare.auditing import Audit, audit_sorted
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
from spr_ui.text import percent
from spr_ui.widgets.display import show_figures, show_row
from spr_ui.widgets.downloads import download

_TIE = 1 - 1e-9


@dataclass(frozen=True)
class Verdict:
    """An audit, and the best mechanism with any number of outputs, if that does better still."""

    results: Results
    report: Audit
    unlimited: Mechanism | None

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
            return (
                "This mechanism promises no privacy: some report rules an answer out, so its ε is "
                "infinite."
            )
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


def audit_matrix(results: Results, matrix: Floats) -> Verdict:
    """Audit a matrix on the scenario's hypotheses and objective."""
    objective = results.scenario.objective
    report = session_cached(
        "audit",
        (hash(matrix.tobytes()), matrix.shape, results.pair, objective),
        lambda: audit_sorted(matrix, results.alphabet, objective),
        results.cost() > MAX_LIGHT_COST,
    )
    verdict = Verdict(results, report, None)
    if verdict.past_the_limit or report.outputs >= results.alphabet.classes:
        return verdict
    free = results.design(objective, None, report.better.epsilon)
    gains = free.outputs > report.outputs and free.value * _TIE > report.optimum
    return replace(verdict, unlimited=free) if gains else verdict


def _figures(verdict: Verdict) -> list[tuple[str, str, str]]:
    results, report = verdict.results, verdict.report
    outputs = counted(report.outputs, "output")
    privacy = "The natural logarithm of the largest ratio within a column, rounded up."
    utility = f"The {results.scenario.objective.title} between the reports under P₀ and under P₁."
    figures = [
        ("True ε", epsilon_text(report.epsilon), privacy),
        ("Its utility", amount(results, report.value), utility),
    ]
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
    results, report = verdict.results, verdict.report
    show_figures(_figures(verdict))

    rivals: dict[str, tuple[str, Mechanism, int | None]] = {}
    if verdict.past_the_limit:
        rivals["better"] = f"best at ε = {LIMITS.epsilon}", report.better, report.outputs
    elif not verdict.is_best:
        few = f"best with {counted(report.outputs, 'output')}"
        name = few if verdict.unlimited else "best mechanism at the same ε"
        rivals["better"] = name, report.better, report.outputs
    if verdict.unlimited:
        rivals["unlimited"] = "best with more outputs", verdict.unlimited, None

    show_row(
        audited_chart(verdict),
        *(
            replace(mechanism_chart(results.pair, rival, name), title=f"The {title}")
            for name, (title, rival, _) in rivals.items()
        ),
    )
    file = file_name("mechanism", results.pair)
    with st.container(horizontal=True):
        for name, (title, rival, budget) in rivals.items():
            designed = replace(results.scenario, epsilon=rival.epsilon, budget=budget)
            write = partial(write_mechanism, designed, rival)
            download(f"Save the {title} (JSON)", file, write, key=f"save-{name}")

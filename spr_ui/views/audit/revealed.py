"""What one report of the audited matrix reveals, beside the optimum, and its δ at each ε."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np
import streamlit as st

from spr_core.compare.leakage import Leakage, highest_belief_in, leakage
from spr_core.support.arrays import Floats
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, NEUTRAL, Chart
from spr_ui.pictures.disclosure import answers_text, belief_text, rise_texts, usual_prior
from spr_ui.pictures.wording import epsilon_text
from spr_ui.runtime.work import session_cached
from spr_ui.text import number, shorten
from spr_ui.views.audit.verdict import Verdict, delta_text, is_large
from spr_ui.widgets.display import show, show_table

_OWN = "This mechanism"
_MAX_ANSWERS, _POINTS, _FEW_POINTS = 7, 41, 9


def leakage_panel(verdict: Verdict) -> None:
    """Draw the table of what is revealed, and the curve of δ."""
    st.markdown("## What one report reveals")
    report, prior = verdict.report, usual_prior(verdict.results.pair)
    rivals = {rival.column: rival.mechanism for rival in verdict.rivals.values()}
    rivals = rivals or {"The best": report.better}
    ends = {_OWN: verdict.finite_epsilon} | {name: each.epsilon for name, each in rivals.items()}
    seen = {_OWN: leakage(report.matrix, prior)}
    seen |= {name: leakage(each, prior) for name, each in rivals.items()}
    large = is_large(report.matrix)

    def curves() -> dict[str, tuple[Floats, Floats]]:
        points = {_OWN: _FEW_POINTS if large else _POINTS}
        return {x: _deltas(seen[x], ends[x], points.get(x, _POINTS)) for x in seen}

    with st.container():
        deltas = session_cached("deltas", (report, *rivals), curves, large)
    left, right = st.columns([3, 2], gap="large")
    with left, st.container(key="revealed"):
        show_table(_table(verdict, seen, {name: y[0] for name, (_, y) in deltas.items()}))
        st.caption(
            "The observer's prior is an even mixture of P₀ and P₁. The advantage is the most by "
            "which a test between two answers beats chance. Like ε and δ, it holds for every "
            "prior, and the other figures do not. The best mechanism does not always reveal less."
        )
    with right:
        show(_delta_chart(verdict, deltas))


def _deltas(seen: Leakage, end: float, points: int) -> tuple[Floats, Floats]:
    """Return δ up to the ε from which it no longer falls."""
    epsilons = np.linspace(0, end, points if end else 1)
    return epsilons, np.array([seen.delta(epsilon) for epsilon in epsilons.tolist()])


def _table(
    verdict: Verdict, seen: Mapping[str, Leakage], advantages: Mapping[str, float]
) -> dict[str, list[str]]:
    pair, own, rows = verdict.results.pair, seen[_OWN], []

    def add(title: str, before: str, figure: Callable[[Leakage], str]) -> None:
        rows.append([title, before, *map(figure, seen.values())])

    def add_belief(title: str, before: float, after: Callable[[Leakage], float]) -> None:
        start = belief_text(before)
        add(f"Highest belief {title}", start, lambda each: rise_texts(before, after(each))[1])

    if pair.axis:  # a guess at one cell, or a belief in it, depends on how the line was cut
        shares = own.prior[: pair.axis.cells].cumsum()
        cuts = np.unique(shares.searchsorted([0.1, 0.9]).clip(0, max(pair.axis.cells - 2, 0)))
        for start, end in ((0, cuts[0] + 1), (cuts[-1] + 1, pair.axis.cells)):
            chosen = np.isin(np.arange(len(own.prior)), range(start, end))
            if chosen.any():
                title = f"that it is {answers_text(pair.labels, chosen, pair.axis)}"
                add_belief(title, own.prior[chosen].sum(), partial(highest_belief_in, chosen))
    else:
        guess = belief_text(own.guess_before)
        add("Chance of guessing the answer", guess, lambda each: belief_text(each.guess_after))
        exposed = np.argsort(-own.max_posterior, kind="stable")[:_MAX_ANSWERS]
        for at in np.sort(exposed).tolist():
            title = f"in “{shorten(pair.labels[at], 24)}”"
            add_belief(title, own.prior[at], partial(_posterior, at))
    add("Mutual information (nats)", "0", lambda each: number(each.information))
    rows.append(["Advantage", "0", *map(number, advantages.values())])
    headings = "", "Before the report", *seen
    return dict(zip(headings, map(list, zip(*rows, strict=True)), strict=True))


def _posterior(answer: int, seen: Leakage) -> float:
    return float(seen.max_posterior[answer])


def _delta_chart(verdict: Verdict, deltas: Mapping[str, tuple[Floats, Floats]]) -> Chart:
    last = 1.1 * max(float(x[-1]) for x, _ in deltas.values())
    end = next((round_end for round_end in (1, 2, 5, 10, 20, 50) if round_end >= last), last)
    curves = {name: (np.append(x, end), np.append(y, y[-1])) for name, (x, y) in deltas.items()}
    styles = (ACCENT, "solid", 3.5), (NEUTRAL, "dash", 2), (NEUTRAL, "dot", 2)
    traces = [
        base.line(name, x, y, *style)
        for (name, (x, y)), style in zip(curves.items(), styles, strict=False)
    ]
    axes = base.axis("Privacy ε", range=[0, end]), base.axis("Least δ", range=[-0.03, 1.03])
    caption = (
        "With (ε, δ)-privacy, a set of reports may be up to δ more likely than ε alone allows. "
        "Every pair on or above a curve holds."
    )
    level = epsilon_text(verdict.finite_epsilon)
    if verdict.least_delta:
        caption += f" This mechanism's δ never falls below {delta_text(verdict.least_delta)}."
    else:
        caption += f" This mechanism's δ reaches 0 at ε = {level}."
    spec = base.plot(traces, *axes)
    numbers = base.long_table(curves, "epsilon", "delta")
    return Chart("delta", "δ against ε", spec, caption, lambda: numbers)

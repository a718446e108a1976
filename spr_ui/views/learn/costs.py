"""Steps 8 to 10: the lost histogram, local against central privacy, and asking again."""

import numpy as np
import streamlit as st

from spr_core.paper import teaching
from spr_core.paper.known import grouped_response
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.charts import error_chart, majority_chart, shares_chart
from spr_ui.pictures.results import Results
from spr_ui.pictures.wording import answer_name
from spr_ui.text import number
from spr_ui.views.learn.common import epsilon_and
from spr_ui.widgets.display import show, show_row

_PEOPLE = [digit * 10**power for power in range(2, 6) for digit in (1, 2, 3, 5)] + [10**6]
_MAX_REPORTS = 25


def histogram_step(results: Results) -> str:
    """Move people between two answers of one block, and see the optimum's reports hold still."""
    st.markdown(
        "The optimum is built for one question: P₀ or P₁? Answers in one block give the same "
        "reports, so no number of people can tell their shares apart. Randomized response on all "
        "answers, or unary encoding as in RAPPOR, can estimate the share of every answer: the "
        "**histogram**. But they keep less KL divergence. Move people, and watch."
    )
    results, moved = epsilon_and(
        results, "People who change their answer", "moved", 0, max_value=100, unit=" %"
    )
    best, alphabet, order = results.best, results.alphabet, results.alphabet.order
    source, target = teaching.answers_to_confuse(best.blocks, results.pair.p0)
    shares = results.pair.p0.copy()
    shares[[source, target]] += np.array([-1, 1]) * shares[source] * moved / 100
    names = [answer_name(label, 14) for label in results.pair.labels]
    labels, blocks, block = [names[at] for at in order], best.block_of[order], best.block_of[source]
    every = grouped_response(np.arange(len(order)), best.epsilon)  # k-ary randomized response
    ungrouped = results.scenario.objective.divergence.measure(alphabet.masses.through(every))
    reports, sent = shares @ best.matrix, shares[order] @ every
    outputs = [f"Block {n + 1}" for n in range(best.outputs)]
    story = f"People start as P₀, and move from “{names[source]}” to “{names[target]}”."
    still = f"These shares stay the same. The KL divergence is {number(best.value)} nats."
    worse = f"These shares change. The KL divergence is {number(ungrouped)} nats."
    if best.block_of[target] != block:
        still = "At this ε every answer has its own block, so nothing is lost. Lower ε."
    show_row(
        shares_chart("answers", "True answers", story, "Answer", labels, shares[order], blocks),
        shares_chart("optimum", "Optimum's reports", still, "Report", outputs, reports),
        shares_chart("k-ary", "Reports, no blocks", worse, "Report", labels, sent, blocks),
    )
    return formal.block_shares(block + 1, shares[best.blocks[block]].sum(), reports[block])


def central_step(results: Results) -> str:
    """Move the number of people, and compare the noise of local and of central privacy."""
    st.markdown(
        "Under **local** privacy, each person tosses a coin, and trusts nobody. Under **central** "
        "privacy, a trusted curator collects the true answers, counts the yeses, and adds Laplace "
        "noise of scale 1/ε to that count. A crowd's many coins add up to much more noise."
    )
    results, people = epsilon_and(results, "People asked, n", "lesson-people", 1000, stops=_PEOPLE)
    epsilon = results.scenario.epsilon
    show(error_chart(epsilon, _PEOPLE, people), zoom=False)
    return formal.standard_errors(*teaching.standard_errors(epsilon, people))


def repeat_step(results: Results) -> str:
    """Ask one person again and again, and see the majority of their reports give them away."""
    st.markdown(
        "Ask one person the same yes-or-no question m times. If they toss a fresh coin each time, "
        "the majority of their reports soon shows the true answer: each report spends ε again. "
        "If they remember their first report and repeat it, nothing more is revealed."
    )
    limits = {"min_value": 1, "max_value": _MAX_REPORTS, "step": 2}
    results, reports = epsilon_and(results, "Times asked, m", "times-asked", 3, **limits)
    show(majority_chart(results.scenario.epsilon, _MAX_REPORTS, reports), zoom=False)
    return formal.composition(results.scenario.epsilon, reports)

"""Steps 3 to 5: the likelihood ratio, grouping by it, and how many groups to make."""

from dataclasses import replace

import numpy as np
import streamlit as st

from spr_core.design.solver import cut_once
from spr_core.paper import teaching
from spr_core.paper.known import grouped_response
from spr_core.support.arrays import Indices
from spr_ui.charts.heatmap import matrix_chart
from spr_ui.charts.partition import partition_chart
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.charts import count_charts, evidence_chart
from spr_ui.pictures.results import Results
from spr_ui.pictures.wording import answer_name
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.link import write_link
from spr_ui.text import block_words, markdown, number, percent
from spr_ui.views.learn.card_board import block_board
from spr_ui.views.learn.common import count_presses, epsilon_slider, poll_link
from spr_ui.widgets.display import show, show_row
from spr_ui.widgets.slider import persistent_slider


def ratio_step(results: Results) -> str:
    """Move a threshold, and see the two errors."""
    alphabet, scenario = results.alphabet, results.scenario
    st.markdown(
        "Leave privacy aside for one step. A group's answers follow either P₀ or P₁, and a "
        "**hypothesis test** must say which. Each answer multiplies the odds of P₀ by its "
        "**likelihood ratio** P₀/P₁. So a good test sorts the answers by that ratio, and cuts once."
    )
    once, many = st.columns(2, gap="large")
    with once:
        last = alphabet.symbols - 1
        cut = persistent_slider("Answers before the cut", "cut", 1, min_value=1, max_value=last)
        errors = {at: teaching.threshold_errors(alphabet, at) for at in range(1, last + 1)}
        chart = partition_chart(
            results.pair, alphabet, cut_once(alphabet, scenario.epsilon, scenario.objective, cut)
        )
        caption = (
            "The test says P₁ for block 1 and P₀ for block 2. It is wrong with probability {} "
            "under P₀, and {} under P₁.".format(*map(number, errors[cut]))
        )
        show(replace(chart, title="A test on one answer", caption=caption), zoom=False)
        total, min_total = sum(errors[cut]), min(map(sum, errors.values()))
        st.markdown(
            f"The two errors add up to **{number(total)}**. "
            + (
                "No cut does better. One minus this sum is the **total variation**."
                if total <= min_total + 1e-12
                else "Another cut does better: find it."
            )
        )
    with many:
        seed = count_presses("Draw another 200 people from P₀", "evidence-runs")
        path = teaching.evidence_path(alphabet, 200, seed)
        show(evidence_chart(path, results.ceiling), zoom=False)
        st.markdown(
            "The natural logarithms of the ratios add up to the evidence, in *nats*. The **KL "
            "divergence** is the mean evidence per person."
        )
    return formal.divergence(results.ceiling, 1 - min_total)


def grouping_step(results: Results) -> str:
    """Group the answers by hand, against the optimum."""
    st.markdown(
        "Now the answers must be private. Group them into **blocks**, in any way that you like. "
        r"Each person reports a block: their own is $e^\varepsilon$ times as likely as any other. "
        "Can your reports keep as much KL divergence as the best mechanism's do?"
    )
    hand, picture = st.columns([3, 2], gap="large")
    with picture:
        results = epsilon_slider(results)
    pair, epsilon, best = results.pair, results.scenario.epsilon, results.best
    with hand:
        block_of = block_board(pair, results.alphabet)
        divergence = results.scenario.objective.divergence
        value = teaching.grouping_value(results.alphabet, block_of, epsilon, divergence)
        share = 1.0 if value >= best.value * (1 - 1e-9) else value / best.value
        st.progress(
            share,
            f"Your grouping keeps {number(value)} nats: {percent(share)} of the best, "
            f"{number(best.value)}.",
        )
        if share == 1:
            st.success(
                "That is the optimum. Each block holds neighbours in the order of the likelihood "
                "ratio. Now move ε: does this grouping stay the best?"
            )
        else:
            st.info(markdown(_hint(results, block_of)))
    with picture:
        order, blocks = results.alphabet.order, np.unique(block_of).tolist()
        chart = matrix_chart(
            "grouping",
            "Your mechanism",
            "Each row gives the probability of each report, for one answer.",
            grouped_response(block_of, epsilon)[order],
            [pair.labels[at] for at in order.tolist()],
            [str(block + 1) for block in blocks],
            blocks,
        )
        show(chart, zoom=False)
        with st.expander("Show the best blocks"):
            for n, block in enumerate(best.blocks, 1):
                st.markdown(markdown(f"Block {n}: {block_words(pair, block)}"))
            if UNSAVED not in (link := write_link(results.scenario)):
                poll_link("Poll the class with these blocks", ask="scenario", **link)
    return formal.theorem(best)


def _hint(results: Results, block_of: Indices) -> str:
    """Name one way in which a grouping differs from the optimum."""
    if gap := teaching.first_gap(results.alphabet, block_of):
        skipped = answer_name(results.pair.labels[gap[1]], 30)
        return (
            f"Look at the ratios. Block {gap[0] + 1} holds answers on both sides of “{skipped}”, "
            "but not that answer itself."
        )
    spare = len(np.unique(block_of)) - results.best.outputs
    if spare:
        advice = "fewer" if spare > 0 else "more"
        return f"No block skips an answer. At this ε, the best mechanism has {advice} blocks."
    return "No block skips an answer, and you have enough blocks. The best cuts lie elsewhere."


def count_step(results: Results) -> str:
    """Move ε, and see how many blocks pay."""
    st.markdown(
        "More blocks keep more detail of the likelihood ratio. But each further block is one more "
        "false report that a person may send, so fewer reports are true. Raise ε, and watch which "
        "number of blocks wins."
    )
    with st.container(width=500):
        results = epsilon_slider(results, play=True)
    alphabet, epsilon = results.alphabet, results.scenario.epsilon
    table = teaching.algorithm_table(alphabet, epsilon, results.scenario.objective.divergence)
    show_row(*count_charts(table, epsilon, teaching.kl_without_lies(alphabet)))
    return formal.block_response(results.best)

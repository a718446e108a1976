"""Steps 3 to 5: the likelihood ratio, grouping by it, and how many groups to make."""

from dataclasses import replace

import numpy as np
import streamlit as st

from spr_core.design.solver import cut_once
from spr_core.paper.known import grouped_response
from spr_core.paper.teaching import algorithm_table, evidence_path, grouping_value, threshold_errors
from spr_ui.charts.heatmap import matrix_chart
from spr_ui.charts.partition import partition_chart
from spr_ui.runtime.results import Results
from spr_ui.text import block_words, markdown, number, percent, shorten
from spr_ui.views.learn.charts import count_charts, evidence_chart
from spr_ui.views.learn.parts import presses, with_epsilon
from spr_ui.widgets.controls import persistent, persistent_choice
from spr_ui.widgets.display import show, show_row


def ratio_step(results: Results) -> None:
    """Move a threshold, and see the two errors."""
    alphabet, scenario = results.alphabet, results.scenario
    st.markdown(
        "Answers come from P₀ or from P₁, and you must say which. An answer multiplies the odds "
        "of P₀ by its **likelihood ratio** P₀/P₁. So a good test sorts the answers by that "
        "ratio, and cuts once."
    )
    once, many = st.columns(2, gap="large")
    with once:
        options = {
            "min_value": 1,
            "max_value": alphabet.symbols - 1,
            "help": "Answers right of the cut say P₀.",
        }
        cut = persistent(st.slider, "Answers left of the cut", "threshold", 1, **options)
        under0, under1 = threshold_errors(alphabet, cut)
        chart = partition_chart(
            results.pair, alphabet, cut_once(alphabet, scenario.epsilon, scenario.objective, cut)
        )
        caption = (
            f"Say P₁ for block 1 and P₀ for block 2. You are then wrong {percent(under0)} of the "
            f"time under P₀, and {percent(under1)} under P₁."
        )
        show(replace(chart, title="A test on one answer", caption=caption))
        st.markdown(
            f"1 − both errors is **{1 - under0 - under1:.3f}**; at the best cut, that is the "
            "**total variation**. If the second error counts γ = 2 times, it is "
            f"**{1 - under0 - 2 * under1:.3f}**; at the best cut, that is the **hockey stick**."
        )
    with many:
        seed = presses("Ask 200 people from P₀ again", "evidence-runs")
        show(evidence_chart(evidence_path(alphabet, 200, seed), results.ceiling))
        st.markdown(
            "With many answers, the logs of their ratios add up. **KL** is the speed at which "
            "they do."
        )


def grouping_step(results: Results) -> None:
    """Group the answers by hand, against the optimum."""
    st.markdown(
        "Now answers must be private. Put them into blocks, in any way that you like. Each "
        "person then reports their block, or with a small chance another one. Can you keep as "
        "much KL as the best mechanism does?"
    )
    hand, picture = st.columns(2, gap="large")
    with hand:
        results = with_epsilon(results)
        pair, epsilon, best = results.pair, results.scenario.epsilon, results.best
        titles = {block: f"block {block + 1}" for block in range(len(pair.labels))}
        with st.container(horizontal=True):
            block_of = np.array(
                [
                    persistent_choice(
                        markdown(f"{shorten(label, 12)}: ratio {number(ratio, 2)}"),
                        f"group-{at}",
                        titles,
                        at % 2,
                        width=165,
                        help="The block of this answer.",
                    )
                    for at, (label, ratio) in enumerate(
                        zip(pair.labels, (pair.p0 / pair.p1).tolist(), strict=True)
                    )
                ]
            )
        value = grouping_value(
            results.alphabet, block_of, epsilon, results.scenario.objective.divergence
        )
        share = 1.0 if value >= best.value * (1 - 1e-9) else value / best.value
        st.progress(
            share,
            f"Yours keeps {number(value)} nats: {percent(share)} of the best, "
            f"{number(best.value)}.",
        )
        if share == 1:
            st.success(
                "That is the optimum. Its blocks are neighbours in the order of the ratio, and "
                "some optimum's always are."
            )
    with picture:
        order, blocks = results.alphabet.order, np.unique(block_of).tolist()
        rows, columns = (
            [pair.labels[at] for at in order.tolist()],
            [str(block + 1) for block in blocks],
        )
        caption = (
            "Each row is an answer, in order of its ratio. The strongest cell is its own block."
        )
        show(
            matrix_chart(
                "grouping",
                "Your mechanism",
                caption,
                grouped_response(block_of, epsilon)[order],
                rows,
                columns,
                blocks,
            )
        )
        with st.expander("Show the best blocks"):
            st.markdown(
                "  \n".join(
                    markdown(f"Block {n}: {block_words(pair, block)}")
                    for n, block in enumerate(best.blocks, 1)
                )
            )


def count_step(results: Results) -> None:
    """Move ε, and see how many blocks pay."""
    st.markdown(
        "More blocks can carry more signal, until they are so thin that the lies drown them. And "
        "each is one more lie to tell: with s blocks, a report is true with chance e^ε/(e^ε + s "
        "− 1). The KL that is kept is the signal divided by that same **e^ε + s − 1**."
    )
    with st.container(width=500):
        scenario = with_epsilon(results).scenario
    show_row(
        *count_charts(
            algorithm_table(results.alphabet, scenario.epsilon, scenario.objective.divergence)
        )
    )

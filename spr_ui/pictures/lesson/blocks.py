"""Steps 3 to 5: the likelihood ratio, grouping by it, and how many groups to make."""

from dataclasses import replace

import numpy as np

from spr_core.design.solver import cut_once
from spr_core.paper import teaching
from spr_core.paper.known import grouped_response
from spr_core.support.arrays import Indices
from spr_ui.charts.heatmap import matrix_chart
from spr_ui.charts.partition import partition_chart
from spr_ui.pictures import controls
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.card_board import block_board
from spr_ui.pictures.lesson.charts import count_charts, evidence_chart
from spr_ui.pictures.lesson.setting import Setting, View, fixed
from spr_ui.pictures.parts import Alert, Columns, Fold, Group, Meter, Part, Text
from spr_ui.pictures.results import Results
from spr_ui.pictures.wording import answer_name
from spr_ui.state.pages.learn import CUT, SAMPLE
from spr_ui.state.pages.poll import ASK
from spr_ui.text import block_words, markdown, number, percent

# The first sample after this seed is a typical one, for each of the examples.
_SEED = 21


def ratio_step(setting: Setting) -> View:
    """Move a threshold, and see the two errors."""
    values, results = setting.values, setting.results
    alphabet, last = results.alphabet, results.alphabet.symbols - 1
    slider = controls.slider(values, CUT, "Answers before the cut", high=last)
    cut = int(slider.value)
    errors = {at: teaching.threshold_errors(alphabet, at) for at in range(1, last + 1)}
    total, min_total = sum(errors[cut]), min(map(sum, errors.values()))
    test = cut_once(alphabet, setting.epsilon, results.scenario.objective, cut)
    chart = replace(
        partition_chart(results.pair, alphabet, test),
        title="A test on one answer",
        caption="The test says P₁ for block 1 and P₀ for block 2. It is wrong with probability {} "
        "under P₀, and {} under P₁.".format(*map(number, errors[cut])),
    )
    verdict = "Another cut does better: find it."
    if total <= min_total + 1e-12:
        verdict = "No cut does better. One minus this sum is the **total variation**."
    once: list[Part] = [
        slider,
        fixed(chart),
        Text(f"The two errors add up to **{number(total)}**. {verdict}"),
    ]
    path = teaching.evidence_path(alphabet, 200, _SEED + values[SAMPLE])
    many: list[Part] = [
        controls.counter(SAMPLE, "Draw another 200 people from P₀", kind="primary"),
        fixed(evidence_chart(path, results.ceiling)),
        Text(
            "The natural logarithms of the ratios add up to the evidence, in *nats*. The **KL "
            "divergence** is the mean evidence per person."
        ),
    ]
    introduction = Text(
        "Leave privacy aside for one step. A group's answers follow either P₀ or P₁, and a "
        "**hypothesis test** must say which. Each answer multiplies the odds of P₀ by its "
        "**likelihood ratio** P₀/P₁. So a good test sorts the answers by that ratio, and cuts once."
    )
    statement = formal.divergence(results.ceiling, 1 - min_total)
    return View([introduction, Columns([once, many], gap="large")], statement)


def grouping_step(setting: Setting) -> View:
    """Group the answers by hand, against the optimum."""
    results = setting.results
    board, block_of = block_board(setting.values, results)
    order, blocks = results.alphabet.order, np.unique(block_of).tolist()
    chart = matrix_chart(
        "grouping",
        "Your mechanism",
        "Each row gives the probability of each report, for one answer.",
        grouped_response(block_of, setting.epsilon)[order],
        [results.pair.labels[at] for at in order.tolist()],
        [str(block + 1) for block in blocks],
        blocks,
    )
    introduction = Text(
        "Now the answers must be private. Group them into **blocks**, in any way that you like. "
        r"Each person reports a block: their own is $e^\varepsilon$ times as likely as any other. "
        "Can your reports keep as much KL divergence as the best mechanism's do?"
    )
    hand = [*board, *_score(results, block_of)]
    picture: list[Part] = [setting.epsilon_slider(), fixed(chart), _solution(setting)]
    columns = Columns([hand, picture], (3, 2), "large")
    return View([introduction, columns], formal.theorem(results.best))


def _score(results: Results, block_of: Indices) -> list[Part]:
    """Measure a grouping against the optimum."""
    scenario, best = results.scenario, results.best.value
    divergence = scenario.objective.divergence
    value = teaching.grouping_value(results.alphabet, block_of, scenario.epsilon, divergence)
    share = 1.0 if value >= best * (1 - 1e-9) else value / best
    kept = (
        f"Your grouping keeps {number(value)} nats: {percent(share)} of the best, {number(best)}."
    )
    if share < 1:
        return [Meter(share, kept), Alert("info", markdown(_hint(results, block_of)))]
    praise = (
        "That is the optimum. Each block holds neighbours in the order of the likelihood ratio. "
        "Now move ε: does this grouping stay the best?"
    )
    return [Meter(share, kept), Alert("success", praise)]


def _solution(setting: Setting) -> Fold:
    results = setting.results
    lines = [
        Text(markdown(f"Block {place}: {block_words(results.pair, block)}"))
        for place, block in enumerate(results.best.blocks, 1)
    ]
    poll = setting.values.with_scenario(results.scenario).set(ASK, "scenario")
    link = setting.poll_link("Poll the class with these blocks", poll)
    return Fold("Show the best blocks", [*lines, *link])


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


def count_step(setting: Setting) -> View:
    """Move ε, and see how many blocks pay."""
    results, epsilon = setting.results, setting.epsilon
    alphabet = results.alphabet
    table = teaching.algorithm_table(alphabet, epsilon, results.scenario.objective.divergence)
    charts = count_charts(table, epsilon, teaching.kl_without_lies(alphabet))
    parts: list[Part] = [
        Text(
            "More blocks keep more detail of the likelihood ratio. But each further block is one "
            "more false report that a person may send, so fewer reports are true. Raise ε, and "
            "watch which number of blocks wins."
        ),
        Group([setting.epsilon_slider(play=True)], width=500),
        Columns([[fixed(chart)] for chart in charts]),
    ]
    return View(parts, formal.block_response(results.best))

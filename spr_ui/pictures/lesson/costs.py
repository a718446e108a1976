"""Steps 8 to 10: the lost histogram, local against central privacy, and asking again."""

import numpy as np

from spr_core.paper import teaching
from spr_core.paper.known import grouped_response
from spr_ui.pictures import controls
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.charts import error_chart, majority_chart, shares_chart
from spr_ui.pictures.lesson.setting import Setting, View, fixed
from spr_ui.pictures.parts import Columns, Part, Text
from spr_ui.pictures.wording import answer_name
from spr_ui.state.pages.learn import MOVED, PEOPLE, TIMES
from spr_ui.state.values import Values
from spr_ui.text import number

_SIZES = [digit * 10**power for power in range(2, 6) for digit in (1, 2, 3, 5)] + [10**6]


def histogram_step(setting: Setting) -> View:
    """Move people between two answers of one block, and see the optimum's reports hold still."""
    values, results = setting.values, setting.results
    best, alphabet, order = results.best, results.alphabet, results.alphabet.order
    source, target = teaching.answers_to_confuse(best.blocks, results.pair.p0)
    shares = results.pair.p0.copy()
    shares[[source, target]] += np.array([-1, 1]) * shares[source] * (values[MOVED] / 100)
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
    charts = (
        shares_chart("answers", "True answers", story, "Answer", labels, shares[order], blocks),
        shares_chart("optimum", "Optimum's reports", still, "Report", outputs, reports),
        shares_chart("k-ary", "Reports, no blocks", worse, "Report", labels, sent, blocks),
    )
    parts: list[Part] = [
        Text(
            "The optimum is built for one question: P₀ or P₁? Answers in one block give the same "
            "reports, so no number of people can tell their shares apart. Randomized response on "
            "all answers, or unary encoding as in RAPPOR, can estimate the share of every answer: "
            "the **histogram**. But they keep less KL divergence. Move people, and watch."
        ),
        setting.beside_epsilon(
            controls.slider(values, MOVED, "People who change their answer", unit=" %")
        ),
        Columns([[fixed(chart)] for chart in charts]),
    ]
    in_block = shares[best.blocks[block]].sum()
    return View(parts, formal.block_shares(block + 1, in_block, reports[block]))


def central_step(setting: Setting) -> View:
    """Move the number of people, and compare the noise of local and of central privacy."""
    values, epsilon = setting.values, setting.epsilon
    parts: list[Part] = [
        Text(
            "Under **local** privacy, each person tosses a coin, and trusts nobody. Under "
            "**central** privacy, a trusted curator collects the true answers, counts the yeses, "
            "and adds Laplace noise of scale 1/ε to that count. A crowd's many coins add up to "
            "much more noise."
        ),
        setting.beside_epsilon(controls.slider(values, PEOPLE, "People asked, n", stops=_SIZES)),
        fixed(error_chart(epsilon, _SIZES, values[PEOPLE])),
    ]
    return View(parts, formal.standard_errors(*teaching.standard_errors(epsilon, values[PEOPLE])))


def _set_times(values: Values, times: int) -> Values:
    return values.set(TIMES, times | 1)  # an even number of reports can tie


def repeat_step(setting: Setting) -> View:
    """Ask one person again and again, and see the majority of their reports give them away."""
    values, epsilon = setting.values, setting.epsilon
    parts: list[Part] = [
        Text(
            "Ask one person the same yes-or-no question m times. If they toss a fresh coin each "
            "time, the majority of their reports soon shows the true answer: each report spends ε "
            "again. If they remember their first report and repeat it, nothing more is revealed."
        ),
        setting.beside_epsilon(
            controls.slider(values, TIMES, "Times asked, m", step=2, edit=_set_times)
        ),
        fixed(majority_chart(epsilon, int(TIMES.ends[1]), values[TIMES])),
    ]
    return View(parts, formal.composition(epsilon, values[TIMES]))

"""The groups' distributions, and the optimum against ε."""

import numpy as np

from spr_core.many.named_distributions import Distributions
from spr_core.many.set_mechanism import SetMechanism
from spr_core.support.arrays import Floats
from spr_ui.charts import base
from spr_ui.charts.base import PALETTE, Chart, axis
from spr_ui.text import chart_text, number


def groups_chart(groups: Distributions) -> Chart:
    """Draw each group's distribution. Past the palette's end, the bars are hatched."""
    labels, places = list(map(str, groups.labels)), np.arange(len(groups.labels))
    rows, traces = dict(zip(map(str, groups.names), groups.probabilities, strict=True)), []
    for at, (name, row) in enumerate(rows.items()):
        title = chart_text(name, 20)
        hover = [
            f"{title}<br>{chart_text(x)}: {number(p)}" for x, p in zip(labels, row, strict=True)
        ]
        style = base.block_colour(at), at >= len(PALETTE)
        traces.append(base.bars(title, places, row, *style, hovertext=hover))
    x_axis = axis("Answer", **base.ticks(places, [chart_text(label, 14) for label in labels]))
    return Chart(
        "groups",
        "How each group answers",
        base.plot(traces, x_axis, axis("Probability"), base.COMPACT),
        "The more two groups' bars differ, the easier those groups are to tell apart.",
        lambda: {"answer": labels} | {f"probability: {name}": row for name, row in rows.items()},
    )


def optimum_chart(many: SetMechanism, epsilons: Floats, values: Floats, measure: str) -> Chart:
    """Draw the two rows of `values`: the optimum, and randomized response on all answers."""
    optimum = base.with_point(epsilons, values[0], (many.epsilon, many.value))
    curves = {"optimum": optimum, "randomized response on all answers": (epsilons, values[1])}
    traces = [*base.compared_lines(curves), base.marker(many.epsilon, many.value)]
    axes = base.epsilon_axis(many.epsilon, epsilons), axis(measure, rangemode="tozero")
    return Chart(
        "groups-curve",
        "The optimum against ε",
        base.plot(traces, *axes, base.COMPACT),
        "The dot marks your ε. Straight lines join exact points.",
        lambda: base.long_table(curves, "epsilon", "value"),
    )

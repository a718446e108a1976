"""What ε and ℓ do to the partition and its value."""

import numpy as np

from spr_core.design.sweep import Sweep
from spr_core.inference.bootstrap import Bootstrap
from spr_core.model.hypotheses import Hypotheses
from spr_core.objectives.catalogue import Objective
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts.base import (
    ACCENT,
    NEUTRAL,
    PALETTE,
    Chart,
    Numbers,
    axis,
    dots,
    epsilon_axis,
    line,
    plot,
    rule,
    ticks,
    tint,
    value_axis,
)
from spr_ui.charts.distributions import histograms
from spr_ui.text import chart_text, exact

_ROWS, _LABELLED, _CUTS = 60, 12, 12
_STRIPES = [
    [(n + end) / len(PALETTE), tint(c, 0.7)] for n, c in enumerate(PALETTE) for end in (0, 1)
]


def partition_map(pair: Hypotheses, order: Indices, found: Sweep, epsilon: float) -> Chart:
    """Draw the blocks at each ε, under their number."""
    size, x_axis = len(order), epsilon_axis(epsilon, found.epsilons)
    shown = int(np.count_nonzero(found.epsilons <= x_axis["range"][1]))
    epsilons, counts, edges = found.epsilons[:shown], found.counts[:shown], found.edges[:shown]
    rows = (np.arange(min(size, _ROWS)) + 0.5) * size / min(size, _ROWS)
    blocks = np.array([ends.searchsorted(rows, "right") - 1 for ends in edges]).T
    sides = np.concatenate((epsilons[:1], (epsilons[1:] + epsilons[:-1]) / 2, epsilons[-1:] + 1e-9))
    cut_x, cut_y = [], []
    for at, ends in enumerate(edges):
        for cut in ends[1:-1].tolist() if counts[at] <= _CUTS else []:
            cut_x += [sides[at], sides[at + 1], np.nan]
            cut_y += [cut, cut, np.nan]
    stripes = {
        "type": "heatmap",
        "x": sides.tolist(),
        "y": np.linspace(0, size, len(rows) + 1).tolist(),
        "z": (blocks % len(PALETTE) + 0.5).tolist(),
        "zmin": 0,
        "zmax": len(PALETTE),
        "colorscale": _STRIPES,
        "showscale": False,
        "hoverinfo": "skip",
    }
    hover = [
        f"ε = {x:g}: {n:,} blocks" for x, n in zip(epsilons.tolist(), counts.tolist(), strict=True)
    ]
    traces = [
        stripes,
        line("", cut_x, cut_y, "#333333", width=1.5, hoverinfo="skip"),
        line("", epsilons, counts, ACCENT, shape="hvh", yaxis="y2", hovertext=hover),
    ]
    y_axis = axis("Rank by P₀/P₁")
    if size <= _LABELLED:
        y_axis = axis(
            "Answer", **ticks(rows, [chart_text(pair.labels[at], 14) for at in order.tolist()])
        )
    most = int(counts.max())
    spec = plot(
        traces,
        x_axis,
        y_axis | {"domain": [0, 0.7], "range": [0, size], "showgrid": False},
        yaxis2=axis(
            "Blocks",
            domain=[0.76, 1],
            range=[0, most * 1.1],
            **ticks([1, most], ["1", f"{most:,}"]),
        ),
        shapes=[rule(epsilon)],
        hovermode="x",
    )
    changes = epsilons[2:][np.diff(counts[1:]) != 0].tolist()
    caption = "Each column is the best partition at one ε, and a dark line is a cut."
    if 0 < len(changes) <= 6:
        caption += f" The number of blocks has changed by ε = {', '.join(map(exact, changes))}."
    if size > _ROWS:
        caption += f" The {size:,} answers are drawn in {_ROWS} rows, which can hide a thin block."

    def numbers() -> Numbers:
        starts = [" ".join(map(str, ends[:-1].tolist())) for ends in found.edges]
        return {"epsilon": found.epsilons, "blocks": found.counts, "block_starts_by_rank": starts}

    return Chart("partition-map", "How the blocks split as ε grows", spec, caption, numbers)


def budget_chart(
    budgets: Indices, values: Floats, budget: int | None, objective: Objective
) -> Chart:
    """Draw the optimum against the output budget."""
    enough = int(budgets[-1])
    traces = [
        line("", budgets, values, ACCENT, mode="lines+markers", marker={"color": ACCENT, "size": 8})
    ]
    traces.append(
        dots(
            "nothing more to gain",
            [enough],
            values[-1:],
            ACCENT,
            "diamond-open",
            20,
            cliponaxis=False,
        )
    )
    marks = np.unique(np.geomspace(1, enough, 7).round().astype(int)) if enough > 12 else budgets
    x_axis = axis(
        "Output budget ℓ",
        type="log" if enough > 24 else "linear",
        **ticks(marks, [f"{n:,}" for n in marks]),
    )
    shapes = [rule(budget)] if budget and budget <= enough else []
    spec = plot(traces, x_axis, value_axis(objective), shapes=shapes)
    caption = f"At this ε, a budget above ℓ = {enough:,} gains nothing."
    return Chart(
        "budget", "Utility against ℓ", spec, caption, lambda: {"budget": budgets, "optimum": values}
    )


def bootstrap_chart(found: Bootstrap, objective: Objective) -> Chart:
    """Draw the optimum over resamples, beside what chance alone gives."""
    samples = {
        "resamples of your data": found.redesigned,
        "if the groups were alike": found.by_chance,
    }
    spec = histograms(
        samples, value_axis(objective), "Resamples", rule(found.value, colour=NEUTRAL)
    )
    caption = (
        "The dotted line is your optimum. If the two heaps overlap, chance alone could give it."
    )
    numbers = {
        "redesigned": found.redesigned,
        "carried_over": found.carried_over,
        "by_chance": found.by_chance,
    }
    return Chart(
        "bootstrap", "The optimum, redesigned on each resample", spec, caption, lambda: numbers
    )

"""A design on a numeric answer: the question that it asks, and a chart of its thresholds."""

import math
import re

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.model.axis import Axis
from spr_core.model.hypotheses import Hypotheses
from spr_core.saving.tables import block_table
from spr_core.support.arrays import Floats
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, COMPACT, NEUTRAL, NOWHERE, PALETTE, Chart, Spec, axis, words
from spr_ui.charts.distributions import hypothesis_titles
from spr_ui.text import chart_text, exact, join_with_and, number, shorten

Run = tuple[float, float, int]

_MAX_SPOKEN, _MAX_DRAWN, _MAX_STEPS = 4, 60, 400


def threshold_text(value: float) -> str:
    """Write a threshold in full if it is a round number, and else to four digits.

    >>> threshold_text(105.0), threshold_text(12500.0), threshold_text(104.18293)
    ('105', '12,500', '104.2')
    """
    return f"{value:,.8g}" if len(exact(value).strip("-0.")) <= 6 else number(value)


def numeric_question(pair: Hypotheses, best: Mechanism) -> str:
    """Say what each person is asked, or return "" if the blocks are not ranges of a number."""
    if pair.axis is None:
        return ""
    runs, name = pair.axis.runs(best.block_of), shorten(pair.axis.name, 40)
    if len({block for _, _, block in runs}) < best.outputs or not 1 < len(runs) <= _MAX_DRAWN:
        return ""
    subject = f"the {name}" if re.fullmatch(r"[a-z]+( [a-z]+){0,2}", name) else f"“{name}”"
    subject = f"the answer to {subject}" if name.endswith(("?", "…")) else subject
    cuts = [threshold_text(low) for low, _, _ in runs[1:]]
    if len(runs) == 2:
        return f"say whether {subject} is {cuts[0]} or above"
    if len(runs) == 3 and best.outputs == 2:
        return f"say whether {subject} is at least {cuts[0]} but below {cuts[1]}"
    if len(runs) > best.outputs:  # some block is several ranges, which only the chart can show
        return f"say which of {best.outputs} blocks of ranges {subject} is in"
    if len(cuts) > _MAX_SPOKEN:
        return f"say which of {best.outputs} ranges {subject} is in"
    return f"say which range {subject} is in, cut at {join_with_and(cuts)}"


def numeric_chart(pair: Hypotheses, best: Mechanism) -> Chart | None:
    """Draw both densities under the thresholds, unless there is no axis or too many to draw."""
    if pair.axis is None or len(runs := pair.axis.runs(best.block_of)) > _MAX_DRAWN:
        return None
    left, right = _view(pair, pair.axis, runs)
    runs = [(max(low, left), min(high, right), block) for low, high, block in runs]
    edges, densities = _densities(pair, pair.axis, (left, right))
    # One spike, such as everyone who answered 0, must not flatten the rest.
    peaks = np.sort(densities.max(axis=0))[-2:]
    top = 1.25 * (min(peaks[-1], 3 * peaks[0]) or peaks[-1] or 1)
    traces = _bands(runs, top)
    for side, title in enumerate(hypothesis_titles(pair)):
        heights, colour = np.append(densities[side], densities[side, -1]), (ACCENT, NEUTRAL)[side]
        area: Spec = {"fill": "tozeroy", "fillcolor": base.tint(colour, 0.25), "shape": "hv"}
        area |= {"hoverinfo": "all", "hovertemplate": "%{x:,.6~r}: density %{y:.3~g}"}
        if side:  # hatched, as P1 is in every chart
            area["fillpattern"] = {"shape": "/", "size": 6, "solidity": 0.15, "fgcolor": colour}
        traces.append(base.line(title, edges, heights, colour, **area))
    spans: dict[int, list[list[float]]] = {}
    for low, high, block in runs:
        spans.setdefault(block, []).append([low, high])
    spec = base.plot(
        [*traces, *_marks(runs, top)],
        axis(chart_text(pair.axis.name), range=[left, right]),
        axis("Probability density", range=[0, top], showgrid=False),
        COMPACT + 40,
        margin=base.margins(70, 8, 20, 42),
        legend=base.SIDE_LEGEND,
        meta={
            "spots": [base.spot(block, spans=spans[block]) for block in sorted(spans)],
            "narrow": [base.if_narrow([], 480, base.LEGEND_TO_TOP)],
        },
    )
    caption = _caption(pair, best, pair.axis.cells, len(runs) > len(spans))
    return Chart(
        "partition", "P₀, P₁ and the thresholds", spec, caption, lambda: block_table(pair, best)
    )


def _view(pair: Hypotheses, cells: Axis, runs: list[Run]) -> tuple[float, float]:
    """Return the ends of the axis, without long thin tails or an end bin's outliers."""
    edges, widths = cells.edges, np.diff(cells.edges)
    if cells.cells > _MAX_DRAWN:
        below = np.append(0, (pair.p0 + pair.p1)[: cells.cells].cumsum())
        bulk = np.interp([0.01 * below[-1], 0.99 * below[-1]], below, edges)
        shown = [*bulk, *(low for low, _, _ in runs[1:])]
        spare = 0.15 * (max(shown) - min(shown))
        return float(max(edges[0], min(shown) - spare)), float(min(edges[-1], max(shown) + spare))
    if cells.cells < 4:
        return float(edges[0]), float(edges[-1])
    left, right = edges[1] - 4 * widths[1], edges[-2] + 4 * widths[-2]
    return float(max(edges[0], left)), float(min(edges[-1], right))


def _densities(pair: Hypotheses, cells: Axis, view: tuple[float, float]) -> tuple[Floats, Floats]:
    """Return the edges of the steps to draw, and a row of heights for each hypothesis."""
    edges = cells.edges
    if cells.cells > _MAX_STEPS:
        edges = np.linspace(*view, _MAX_STEPS + 1)
    below = [np.append(0, side[: cells.cells].cumsum()) for side in (pair.p0, pair.p1)]
    masses = np.diff([np.interp(edges, cells.edges, side) for side in below])
    return edges, np.minimum(masses / np.maximum(np.diff(edges), 1e-300), 1e300)


def _bands(runs: list[Run], top: float) -> list[Spec]:
    """Shade each block's ranges. There is always a trace for each colour, so a redraw is quick."""
    stretches: dict[str, list[tuple[float, float]]] = {colour: [] for colour in PALETTE}
    for low, high, block in runs:
        stretches[base.block_colour(block)].append((low, high))
    return [base.boxes(own, top, base.tint(colour, 0.22)) for colour, own in stretches.items()]


def _marks(runs: list[Run], top: float) -> list[Spec]:
    """Return the thresholds, with the values and the names of blocks that there is room for."""
    width, cuts = runs[-1][1] - runs[0][0], [low for low, _, _ in runs[1:]]
    spaced, last = [], -math.inf
    for cut in cuts:
        if cut - last > 0.09 * width:
            spaced.append(last := cut)
    names = {
        (low + high) / 2: f"block {block + 1}" if high - low > 0.16 * width else str(block + 1)
        for low, high, block in runs
        if high - low > 0.025 * width
    }
    values = [f"<b>{threshold_text(cut)}</b>" for cut in spaced]
    return [
        base.cut_lines(cuts, (0, top)),
        words(spaced or NOWHERE, [top] * len(spaced) or NOWHERE, values, textposition="top center"),
        words(list(names), [0.93 * top] * len(names), list(names.values())),
    ]


def _caption(pair: Hypotheses, best: Mechanism, cells: int, scattered: bool) -> str:
    caption = "Dashed lines are the thresholds between blocks."
    if best.outputs == 1:
        caption = "All the answers are in one block."
    elif scattered:
        caption += " Ranges with similar P₀/P₁ share a block, and so a colour."
    if cells <= _MAX_DRAWN:
        caption += " Each step of a curve is one bin."
    for at in range(cells, min(len(pair.labels), cells + 3)):
        caption += f" “{shorten(pair.labels[at], 24)}” is in block {best.block_of[at] + 1}."
    if len(pair.labels) > cells + 3:
        caption += " The CSV has the blocks of the other answers in words."
    return caption

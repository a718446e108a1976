"""The answers in order of likelihood ratio, cut into blocks."""

import math
import textwrap
from itertools import pairwise
from typing import Any

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses
from spr_core.saving.tables import block_table
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts import base
from spr_ui.charts.base import COMPACT, NEUTRAL, NOWHERE, PALETTE, Chart, Spec, axis, bars
from spr_ui.charts.distributions import hypothesis_titles
from spr_ui.text import block_words, chart_text, number, shorten

MAX_LABELLED = 24
_BARS, _CUTS = 200, 40
_LEFT = 70  # a margin with room for a ratio such as 0.00070


def span_name(pair: Hypotheses, symbols: Indices) -> str:
    """Name a run of symbols in a chart."""
    return chart_text(block_words(pair, symbols, 40), 200)


def partition_chart(pair: Hypotheses, alphabet: Alphabet, best: Mechanism) -> Chart:
    """Draw both distributions and their ratio, with the cuts.

    With few answers, a bar's `customdata` is its hypothesis and its answer, such as [1, 4].
    """
    size, edges = alphabet.symbols, best.edges
    few, marked = size <= MAX_LABELLED, best.outputs <= _CUTS
    cuts = edges[1:-1] if marked else edges[:0]
    ends = np.union1d(np.linspace(0, size, min(size, _BARS) + 1).round().astype(np.intp), cuts)
    starts, widths = ends[:-1], np.diff(ends)

    def summed(masses: Masses) -> tuple[Floats, Floats, Floats]:
        first, second = (np.add.reduceat(side[best.order], starts) for side in masses[:2])
        with np.errstate(all="ignore"):
            return first, second, first / second

    first, second, ratios = summed(alphabet.nominal)
    blocks = (edges.searchsorted(starts, "right") - 1).tolist()
    colours = list(map(base.block_colour, blocks))
    x = starts + widths / 2 + 0.5
    columns = np.column_stack((first, second, ratios))
    hover = [
        f"{span_name(pair, best.order[a:b])}<br>P₀ {number(p)}, P₁ {number(q)}<br>ratio {number(r)}"
        for (a, b), (p, q, r) in zip(pairwise(ends.tolist()), columns.tolist(), strict=True)
    ]
    # The block stands apart, since it is all of this that changes with ε.
    told: Spec = {
        "hovertext": hover,
        "text": [block + 1 for block in blocks],
        "hovertemplate": "%{hovertext}<br>block %{text}<extra></extra>",
    }
    clipped = summed(alphabet.masses)[2] if alphabet.tolerance else None
    ratio_traces, ratio_axis = _ratio_dots(x, ratios, clipped, colours, told, 9 if few else 5)
    shape: Spec = told | {"textposition": "none", "showlegend": False}
    if few:
        order = best.order.tolist()
        traces = [
            bars(name, x + shift, heights, colours, side == 1, width=0.4, **shape)
            | {"customdata": [[side, at] for at in order]}
            for side, (name, shift, heights) in enumerate(
                zip(DEFAULT_NAMES, (-0.2, 0.2), (first, second), strict=True)
            )
        ]
        x_axis = axis("Answer, sorted by P₀/P₁", **base.ticks(x, _labels(pair, order)))
        top = _round_up(max(first.max(), second.max()))
        y_axis = axis("Probability", range=[0, top], dtick=top / 2)
    else:
        up, down = first / widths, second / widths
        traces = _outlines(ends, np.array(blocks), up, down)
        x_axis = axis("Rank of the answer by P₀/P₁")
        high, low = _round_up(up.max()), _round_up(down.max())
        marks = base.ticks([-low, 0, high], [f"{low:.2g}", "0", f"{high:.2g}"])
        y_axis = axis("P₁ ←  → P₀", range=[-low, high], **marks)
    traces += ratio_traces
    traces += _cut_marks(edges if marked else edges[:0], y_axis["range"], ratio_axis["range"])
    if few:
        for side, title in enumerate(hypothesis_titles(pair, 14)):
            traces.append(bars(title, NOWHERE, NOWHERE, NEUTRAL, hatched=side == 1))
    spans = [[start + 0.5, end + 0.5] for start, end in pairwise(edges[: _BARS + 1].tolist())]
    narrow = _narrow_forms(pair, x_axis.get("ticktext", []))
    split = 0.55 if alphabet.tolerance else 0.69
    spec = base.plot(
        traces,
        x_axis | {"range": [0.5, size + 0.5]},
        y_axis | {"domain": [0, split - 0.1]},
        COMPACT + 40,
        margin=base.margins(_LEFT, 8, 20, 42),
        yaxis2=ratio_axis | {"domain": [split, 1]},
        barmode="overlay",
        **({} if few else {"hovermode": "x", "hoversubplots": "axis"}),
        legend=base.SIDE_LEGEND,
        meta={
            "spots": [base.spot(block, x=span) for block, span in enumerate(spans)],
            "narrow": narrow,
        },
    )
    caption = _caption(alphabet, best.outputs, widths)
    return Chart("partition", "Sort and partition", spec, caption, lambda: block_table(pair, best))


def _caption(alphabet: Alphabet, blocks: int, widths: Indices) -> str:
    if blocks == 1:
        caption = "All the answers are in one block."
    elif blocks <= _CUTS:
        caption = (
            "Answers further right are stronger evidence for P₀. Dashed lines divide the blocks."
        )
    else:
        caption = f"The {blocks:,} blocks are too many to mark; their colours repeat."
    if alphabet.tolerance:
        caption += (
            " Rings are the likelihood ratios that you gave. Dots are the worst case within the "
            "uncertainty."
        )
    if alphabet.symbols > MAX_LABELLED:
        caption += " P₀ is drawn upward and P₁ downward."
    if widths.max() > 1:
        caption += f" Each step is the mean of up to {widths.max():,} answers."
    return caption


def _labels(pair: Hypotheses, order: list[int]) -> list[str]:
    """Write each label on as many lines as keep it from being slanted."""
    labels = [shorten(pair.labels[at], 22 if len(order) <= 8 else 14) for at in order]
    room = max(64 // len(order), 7) if len(order) <= 8 else 99
    lines = (textwrap.wrap(x, room, break_long_words=False, break_on_hyphens=False) for x in labels)
    return [" <br>".join(map(chart_text, each)) for each in lines]


def _narrow_forms(pair: Hypotheses, labels: list[str]) -> list[Spec]:
    """Make room for the labels: move the legend to the top, and if that is too little, slant them.

    A slanted label stays on one line, because the lines of a slanted label read in reverse.
    """
    one_line = [label.replace("<br>", "") for label in labels]
    slanted = {"layout": {"xaxis": {"ticktext": one_line, "autotickangles": [-30, -60, -90]}}}
    legend_width = 60 + 7 * max(len(chart_text(name, 14)) for name in pair.names)
    return [
        base.if_narrow([], 480, base.LEGEND_TO_TOP),
        base.if_narrow(labels, _LEFT + 8 + legend_width, base.LEGEND_TO_TOP),
        base.if_narrow(labels, _LEFT + 8, slanted),
    ]


def _round_up(height: float) -> float:
    """Return a round end for an axis, so that it holds still through small changes."""
    wanted = max(min(1.12 * height, 1.0), 1e-300)
    unit = 10.0 ** math.floor(math.log10(wanted))
    return next(float(f"{n * unit:.1g}") for n in (1, 2, 3, 4, 6, 8, 10) if n * unit >= wanted)


def _outlines(ends: Indices, blocks: Indices, up: Floats, down: Floats) -> list[Spec]:
    """Return touching bars as one filled outline for each colour, which is far quicker to draw."""
    paths: dict[str, tuple[list[Any], list[Any]]] = {colour: ([], []) for colour in PALETTE}
    turns = [0, *(np.flatnonzero(np.diff(blocks)) + 1).tolist(), len(blocks)]
    decimals = min(4 - math.floor(math.log10(max(up.max(), down.max()))), 15)  # finer than a pixel
    places, (tops, bottoms) = (ends + 0.5).tolist(), np.round([up, -down], decimals).tolist()
    for start, end in pairwise(turns):
        x, y = paths[base.block_colour(int(blocks[start]))]
        x += [*places[start : end + 1], *places[start : end + 1][::-1], None]
        y += [*tops[start:end], bottoms[end - 1], *bottoms[start:end][::-1], tops[start], None]
    return [base.filled(x, y, colour, shape="hv") for colour, (x, y) in paths.items()]


def _ratio_dots(
    x: Floats,
    ratios: Floats,
    clipped: Floats | None,
    colours: list[str],
    told: Spec,
    size: int,
) -> tuple[list[Spec], Spec]:
    """Place ratios on a logarithmic axis, with 0 and infinity just past its ends."""
    with np.errstate(divide="ignore"):
        logs = np.log10([ratios] if clipped is None else [ratios, clipped])
    finite = logs[np.isfinite(logs)]
    low, high = min(finite.min(initial=0), -0.02), max(finite.max(initial=0), 0.02)
    pad = 0.2 * (high - low)
    places = [low, 0, high] if min(-low, high) > 1.4 * pad else [low, high]
    texts = ["1" if place == 0 else number(10.0 ** min(place, 308), 2) for place in places]
    for end, infinite, text in ((0, -np.inf, "0"), (-1, np.inf, "∞")):
        if (logs == infinite).any():
            places[end], texts[end] = places[end] + np.sign(infinite) * pad, text
    heights = np.clip(logs, low - pad, high + pad).round(5)
    shapes = np.select(
        [logs == np.inf, logs == -np.inf], ["triangle-up", "triangle-down"], "circle"
    )
    common: Spec = {"yaxis": "y2", "cliponaxis": False}
    given = shapes[0] if clipped is None else np.char.add(shapes[0], "-open")
    traces = [base.dots("", x, heights[0], colours, given.tolist(), size, **told, **common)]
    if clipped is not None:
        notes = [f"worst-case ratio {number(ratio)}" for ratio in clipped.tolist()]
        traces.append(base.dots("", x, heights[1], colours, size=size, hovertext=notes, **common))
    return traces, axis(
        "P₀/P₁", range=[low - 1.3 * pad, high + 1.3 * pad], **base.ticks(places, texts)
    )


def _cut_marks(edges: Indices, lower: list[float], upper: list[float]) -> list[Spec]:
    """Return the cuts and the names of the blocks."""
    cuts = (edges[1:-1] + 0.5).tolist()
    traces = [base.cut_lines(cuts, lower, yaxis="y"), base.cut_lines(cuts, upper, yaxis="y2")]
    names = {
        (start + end + 1) / 2: f"block {block}" if end - start > 0.14 * edges[-1] else str(block)
        for block, (start, end) in enumerate(pairwise(edges.tolist()), 1)
        if end - start > 0.025 * edges[-1]
    }
    place = {"yaxis": "y2", "textposition": "top center"}
    return [
        *traces,
        base.words(list(names), [upper[1]] * len(names), list(names.values()), **place),
    ]

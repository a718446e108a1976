"""The answers in order of likelihood ratio, cut into blocks."""

import math
import textwrap
from itertools import pairwise

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses
from spr_core.saving.tables import block_table
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts.base import (
    COMPACT,
    NEUTRAL,
    NOWHERE,
    Chart,
    Spec,
    axis,
    bars,
    block_colour,
    dots,
    line,
    margins,
    plot,
    rule,
    spot,
    ticks,
)
from spr_ui.text import block_words, chart_text, number, shorten

MOST_LABELLED = 24
_BARS, _CUTS = 200, 40


def span_name(pair: Hypotheses, symbols: Indices, width: int = 40) -> str:
    """Name a run of symbols in a chart."""
    return chart_text(block_words(pair, symbols, width), 200)


def partition_chart(pair: Hypotheses, alphabet: Alphabet, best: Mechanism) -> Chart:
    """Draw both distributions and their ratio, with the cuts.

    With few answers, a bar's `customdata` is its hypothesis and its answer, such as [1, 4].
    """
    size, edges = alphabet.symbols, best.edges
    few, marked = size <= MOST_LABELLED, best.outputs <= _CUTS
    cuts = edges[1:-1] if marked else edges[:0]
    ends = np.union1d(np.linspace(0, size, min(size, _BARS) + 1).round().astype(np.int64), cuts)
    starts, widths = ends[:-1], np.diff(ends)

    def summed(masses: Masses) -> tuple[Floats, Floats, Floats]:
        first, second = (np.add.reduceat(side[best.order], starts) for side in masses[:2])
        with np.errstate(all="ignore"):
            return first, second, first / second

    first, second, ratios = summed(alphabet.nominal)
    blocks = (edges.searchsorted(starts, "right") - 1).tolist()
    colours = list(map(block_colour, blocks))
    x = starts + widths / 2 + 0.5
    hover = [
        f"{span_name(pair, best.order[a:b])}<br>block {block + 1:,}<br>P₀ {number(p)}, "
        f"P₁ {number(q)}<br>ratio {number(r)}"
        for (a, b), block, p, q, r in zip(
            pairwise(ends.tolist()),
            blocks,
            first.tolist(),
            second.tolist(),
            ratios.tolist(),
            strict=True,
        )
    ]
    clipped = summed(alphabet.masses)[2] if alphabet.tolerance else None
    ratio_traces, ratio_axis = _ratio_dots(x, ratios, clipped, colours, hover, 9 if few else 5)
    shape: Spec = {"hovertext": hover, "showlegend": False}
    if few:
        order = best.order.tolist()
        traces = [
            bars(name, x + shift, heights, colours, side == 1, width=0.4, **shape)
            | {"customdata": [[side, at] for at in order]}
            for side, (name, shift, heights) in enumerate(
                zip(DEFAULT_NAMES, (-0.2, 0.2), (first, second), strict=True)
            )
        ]
        x_axis = axis("Answer, sorted by P₀/P₁", **ticks(x, _labels(pair, order)))
        top = _round_up(max(first.max(), second.max()))
        y_axis = axis("Probability", range=[0, top], dtick=top / 2)
    else:
        up, down = first / widths, second / widths
        traces = _outlines(ends, np.array(blocks), up, down)
        traces.append(dots("", x, (up - down) / 2, NEUTRAL, opacity=0, hovertext=hover))
        x_axis = axis("Rank of the answer by P₀/P₁")
        high, low = _round_up(up.max()), _round_up(down.max())
        marks = ticks([-low, 0, high], [f"{low:.2g}", "0", f"{high:.2g}"])
        y_axis = axis("P₁ ←  → P₀", range=[-low, high], **marks)
    traces += ratio_traces
    names = [chart_text(name, 14) for name in pair.names]
    if few:
        traces += [
            bars(
                symbol if name == symbol else f"{symbol}: {name}", NOWHERE, NOWHERE, NEUTRAL, hatch
            )
            for symbol, name, hatch in zip(DEFAULT_NAMES, names, (False, True), strict=True)
        ]
    spans = [[start + 0.5, end + 0.5] for start, end in pairwise(edges[: _BARS + 1].tolist())]
    spec = plot(
        traces,
        x_axis | {"range": [0.5, size + 0.5]},
        y_axis | {"domain": [0, 0.62]},
        COMPACT + 40,
        margin=margins(56, 8, 20, 42),
        yaxis2=ratio_axis | {"domain": [0.71, 1]},
        barmode="overlay",
        shapes=[rule(cut + 0.5, dash="dash") for cut in cuts.tolist()],
        annotations=_block_names(edges) if marked else [],
        legend={"x": 1, "y": 0, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False},
        meta={
            "spots": [spot(block, x=span) for block, span in enumerate(spans)],
            "narrow": {"legend": {"orientation": "h", "x": 0, "y": 1.1, "yanchor": "bottom"}},
        },
    )
    caption = _caption(alphabet, best.outputs, widths)
    return Chart("partition", "Sort and partition", spec, caption, lambda: block_table(pair, best))


def _caption(alphabet: Alphabet, blocks: int, widths: Indices) -> str:
    if blocks == 1:
        caption = "All the answers are in one block."
    elif blocks <= _CUTS:
        caption = "Answers further right speak more for P₀. Dashed lines cut the row into blocks."
    else:
        caption = f"The {blocks:,} blocks are too many to mark; their colours repeat."
    if alphabet.tolerance:
        caption += " Rings are the given ratios, and dots the clipped ones that the design uses."
    if alphabet.symbols > MOST_LABELLED:
        caption += " P₀ points up and P₁ down."
    if widths.max() > 1:
        caption += f" Each step is the mean of up to {widths.max():,} answers."
    return caption


def _labels(pair: Hypotheses, order: list[int]) -> list[str]:
    """Write each label on as many lines as keep it from being slanted."""
    labels = [shorten(pair.labels[at], 22 if len(order) <= 8 else 14) for at in order]
    room = max(64 // len(order), 7) if len(order) <= 8 else 99
    lines = (textwrap.wrap(x, room, break_long_words=False, break_on_hyphens=False) for x in labels)
    return [" <br>".join(map(chart_text, each)) for each in lines]


def _round_up(height: float) -> float:
    """Return a round end for an axis, so that it holds still through small changes."""
    wanted = max(min(1.12 * height, 1.0), 1e-300)
    unit = 10.0 ** math.floor(math.log10(wanted))
    return next(float(f"{n * unit:.1g}") for n in (1, 2, 3, 4, 6, 8, 10) if n * unit >= wanted)


def _outlines(ends: Indices, blocks: Indices, up: Floats, down: Floats) -> list[Spec]:
    """Return touching bars as one filled outline for each colour, which is far quicker to draw."""
    paths: dict[str, tuple[list[float], list[float]]] = {}
    turns = [0, *(np.flatnonzero(np.diff(blocks)) + 1).tolist(), len(blocks)]
    for start, end in pairwise(turns):
        x, y = paths.setdefault(block_colour(int(blocks[start])), ([], []))
        places = (np.repeat(ends[start : end + 1], 2)[1:-1] + 0.5).tolist()
        x += [*places, *places[::-1], places[0], math.nan]
        tops, bottoms = (np.repeat(side[start:end], 2).tolist() for side in (up, -down))
        y += [*tops, *bottoms[::-1], tops[0], math.nan]
    return [
        line("", x[:-1], y[:-1], colour, width=0, fill="toself", fillcolor=colour, hoverinfo="skip")
        for colour, (x, y) in paths.items()
    ]


def _ratio_dots(
    x: Floats,
    ratios: Floats,
    clipped: Floats | None,
    colours: list[str],
    hover: list[str],
    size: int,
) -> tuple[list[Spec], Spec]:
    """Place ratios on a logarithmic axis, with 0 and infinity just past its ends."""
    with np.errstate(divide="ignore"):
        logs = np.log10([ratios] if clipped is None else [ratios, clipped])
    finite = logs[np.isfinite(logs)]
    low, high = min(finite.min(initial=0), -0.02), max(finite.max(initial=0), 0.02)
    pad = 0.2 * (high - low)
    places = [low, 0, high] if min(-low, high) > 1.4 * pad else [low, high]
    texts = ["1" if place == 0 else f"{10.0 ** min(place, 308):.3g}" for place in places]
    for end, infinite, text in ((0, -np.inf, "0"), (-1, np.inf, "∞")):
        if (logs == infinite).any():
            places[end], texts[end] = places[end] + np.sign(infinite) * pad, text
    heights = np.clip(logs, low - pad, high + pad).round(5)
    shapes = np.select(
        [logs == np.inf, logs == -np.inf], ["triangle-up", "triangle-down"], "circle"
    )
    common: Spec = {"yaxis": "y2", "cliponaxis": False}
    given = shapes[0] if clipped is None else np.char.add(shapes[0], "-open")
    traces = [dots("", x, heights[0], colours, given.tolist(), size, hovertext=hover, **common)]
    if clipped is not None:
        notes = [f"clipped ratio {number(ratio)}" for ratio in clipped.tolist()]
        traces.append(dots("", x, heights[1], colours, size=size, hovertext=notes, **common))
    return traces, axis("P₀/P₁", range=[low - 1.3 * pad, high + 1.3 * pad], **ticks(places, texts))


def _block_names(edges: Indices) -> list[Spec]:
    return [
        {
            "text": f"block {block}" if end - start > 0.14 * edges[-1] else str(block),
            "x": (start + end + 1) / 2,
            "y": 1,
            "yref": "paper",
            "yanchor": "bottom",
            "showarrow": False,
        }
        for block, (start, end) in enumerate(pairwise(edges.tolist()), 1)
        if end - start > 0.025 * edges[-1]
    ]

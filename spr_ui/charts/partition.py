"""The answers in order of likelihood ratio, cut into blocks."""

from itertools import pairwise

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.model.alphabet import Alphabet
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
    plot,
    rule,
    ticks,
)
from spr_ui.text import block_words, chart_text, number

_LABELLED, _BARS, _CUTS = 24, 180, 40


def span_name(pair: Hypotheses, symbols: Indices, width: int = 40) -> str:
    """Name a run of symbols in a chart."""
    return chart_text(block_words(pair, symbols, width), 200)


def partition_chart(pair: Hypotheses, alphabet: Alphabet, best: Mechanism) -> Chart:
    """Draw both distributions and their ratio, with the cuts."""
    size, edges = alphabet.symbols, best.edges
    cuts = edges[1:-1] if best.outputs <= _CUTS else edges[:0]
    ends = np.union1d(np.linspace(0, size, min(size, _BARS) + 1).round().astype(np.int64), cuts)
    starts, widths = ends[:-1], np.diff(ends)
    first, second = (np.add.reduceat(side[best.order], starts) for side in alphabet.masses[:2])
    with np.errstate(all="ignore"):
        ratios = first / second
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
    few = size <= _LABELLED
    shape: Spec = {
        "width": 0.4 if few else widths.tolist(),
        "hovertext": hover,
        "showlegend": False,
    }
    heights, shapes, ratio_axis = _ratio_scale(ratios)
    traces = [
        bars("P₀", x - 0.2 * few, first / widths, colours, **shape),
        bars("P₁", x + 0.2 * few, second / widths * (1 if few else -1), colours, few, **shape),
        dots(
            "",
            x,
            heights,
            colours,
            shapes,
            9 if few else 5,
            yaxis="y2",
            hovertext=hover,
            cliponaxis=False,
        ),
    ]
    slanted = False
    if few:
        traces += [bars(DEFAULT_NAMES[n], NOWHERE, NOWHERE, NEUTRAL, n == 1) for n in (0, 1)]
        labels = [chart_text(pair.labels[at], 14) for at in best.order.tolist()]
        x_axis = axis("Answer, sorted by P₀/P₁", **ticks(x, labels))
        y_axis, slanted = axis("Probability"), size * max(map(len, labels)) > 80
    else:
        traces[1]["opacity"] = 0.6
        x_axis = axis("Rank of the answer by P₀/P₁ (hover for names)")
        y_axis = axis("P₁ ←  → P₀", **_mirrored(first / widths, second / widths))
    spec = plot(
        traces,
        x_axis | {"range": [0.5, size + 0.5]},
        y_axis | {"domain": [0, 0.6]},
        COMPACT + 70 * slanted,
        margin={"l": 8, "r": 8, "t": 20, "b": 8},
        yaxis2=ratio_axis | {"domain": [0.68, 1]},
        barmode="overlay",
        shapes=[rule(cut + 0.5, dash="dash") for cut in cuts.tolist()],
        annotations=_block_names(edges) if best.outputs <= _CUTS else [],
        legend={"x": 1, "y": 0, "yanchor": "bottom", "font": {"size": 12}},
    )
    caption = "Each block is a run of neighbours in this order. Dashed lines are the cuts."
    if best.outputs > _CUTS:
        caption = f"The {best.outputs:,} blocks are too many to mark; their colours repeat."
    if not few:
        caption += " P₀ points up and P₁ down."
    if size > _BARS:
        caption += f" Each bar is the mean of about {size / _BARS:,.0f} answers."
    return Chart("partition", "Sort and partition", spec, caption, lambda: block_table(pair, best))


def _ratio_scale(ratios: Floats) -> tuple[Floats, list[str], Spec]:
    """Place ratios on a logarithmic axis, with 0 and infinity just past its ends."""
    with np.errstate(divide="ignore"):
        logs = np.log10(ratios)
    finite = logs[np.isfinite(logs)]
    low, high = min(finite.min(initial=0), -0.02), max(finite.max(initial=0), 0.02)
    pad = 0.2 * (high - low)
    places = [low, 0, high] if min(-low, high) > 1.4 * pad else [low, high]
    texts = ["1" if place == 0 else number(10.0 ** min(place, 308), 3) for place in places]
    for end, infinite, text in ((0, -np.inf, "0"), (-1, np.inf, "∞")):
        if (logs == infinite).any():
            places[end], texts[end] = places[end] + np.sign(infinite) * pad, text
    shapes = np.select(
        [logs == np.inf, logs == -np.inf], ["triangle-up", "triangle-down"], "circle"
    )
    scale = axis("P₀/P₁", range=[low - 1.3 * pad, high + 1.3 * pad], **ticks(places, texts))
    return np.clip(logs, low - pad, high + pad), shapes.tolist(), scale


def _mirrored(up: Floats, down: Floats) -> Spec:
    return ticks([-down.max(), 0, up.max()], [f"{down.max():.2g}", "0", f"{up.max():.2g}"])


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

"""The two-output joint range."""

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.design.region import JointRange
from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, NEUTRAL, NOWHERE, Chart, Numbers, Spec, dots
from spr_ui.text import block_words, chart_text

_POINTS = 50  # on each side of the diagonal


def visible_points(region: JointRange, keep: int = 0, max_points: int = _POINTS) -> Indices:
    """Choose candidates that are spread along the outline, with the ends of each run of corners."""
    half = len(region.points) // 2
    chosen = np.arange(half)
    if half > max_points:
        along = region.points[1:half].sum(axis=1)
        places = np.linspace(along[0], along[-1], max_points)
        spread = 1 + along.searchsorted(places).clip(max=half - 2)
        turns = np.flatnonzero(np.diff(region.extreme[:half]))[:4]
        chosen = np.unique(np.concatenate(([0, keep, half - 1], spread, turns, turns + 1)))
    return np.concatenate((chosen, chosen + half))


def describe(pair: Hypotheses, region: JointRange, index: int) -> str:
    """Name the mechanism at a candidate, in plain text."""
    cut, high = int(region.cuts[index]), region.favours_high[index]
    if cut == len(region.order):
        return "Never report 1" if high else "Always report 1"
    favoured = region.order[cut:] if high else region.order[:cut]
    return f"Report 1 favours {block_words(pair, favoured, 24)}"


def outline(region: JointRange, shown: Indices) -> Spec:
    """Return the filled polygon."""
    corners = region.points[shown[region.extreme[shown]]]
    x, y = np.vstack((corners, corners[:1])).T
    shade: Spec = {"fill": "toself", "fillcolor": base.tint(NEUTRAL, 0.13), "hoverinfo": "skip"}
    return base.line("", x, y, NEUTRAL, width=1.5, **shade)


def plain_traces(region: JointRange) -> list[Spec]:
    """Return the polygon and its candidates, with no names and no block colours."""
    shown = visible_points(region)
    corners, others = (
        region.points[shown[region.extreme[shown] == kind]].round(5) for kind in (True, False)
    )
    return [
        outline(region, shown),
        dots("extreme", corners[:, 0], corners[:, 1], ACCENT, size=10),
        dots("dominated", others[:, 0], others[:, 1], ACCENT, "circle-open", 10),
    ]


def cloud_trace(points: Floats) -> Spec:
    """Return random mechanisms as a haze of small points."""
    x, y = points.round(4).T
    return dots("random", x, y, base.tint(NEUTRAL, 0.55), size=3, hoverinfo="skip")


def square_axes() -> tuple[Spec, Spec]:
    """Return the axes of the unit square."""
    limits = {"range": [-0.04, 1.04], "dtick": 0.25, "constrain": "domain", "showgrid": True}
    return (
        base.axis("P(report 1) under P₀", **limits),
        base.axis("P(report 1) under P₁", scaleanchor="x", **limits),
    )


def _blocks(region: JointRange, indices: Indices, best: Mechanism) -> Indices:
    """Return the block of the answer that last joined each candidate's favoured side, or −1."""
    cuts = region.cuts[indices]
    blocks = best.edges.searchsorted(cuts - ~region.favours_high[indices], "right") - 1
    return np.where(cuts == len(region.order), -1, blocks)


def region_traces(
    pair: Hypotheses,
    region: JointRange,
    best: Mechanism,
    best_of_two: Mechanism,
    max_points: int = _POINTS,
) -> list[Spec]:
    """Return the polygon, its candidates and the best one. `customdata` is a candidate's index."""
    winner = region.index_of(int(best_of_two.edges[1]))
    shown = visible_points(region, winner, max_points)
    traces = [outline(region, shown)]
    for name, symbol, indices in (
        ("extreme", "circle", shown[region.extreme[shown]]),
        ("dominated", "circle-open", shown[~region.extreme[shown]]),
    ):
        points, blocks = region.points[indices], _blocks(region, indices, best).tolist()
        colours = [NEUTRAL if block < 0 else base.block_colour(block) for block in blocks]
        hover = [chart_text(describe(pair, region, index), 130) for index in indices.tolist()]
        size = 10 if len(shown) <= 60 else 6
        extras: Spec = {"hovertext": hover, "customdata": indices.tolist(), "showlegend": False}
        extras["hovertemplate"] = (
            f"%{{hovertext}}<br>{name}: (%{{x:.4g}}, %{{y:.4g}})<extra></extra>"
        )
        traces.append(dots(name, points[:, 0], points[:, 1], colours, symbol, size, **extras))
        traces.append(dots(name, NOWHERE, NOWHERE, NEUTRAL, symbol))
    if best_of_two.outputs == 2:
        x, y = region.points[[winner, winner + len(region.points) // 2]].T
        style: Spec = {"hoverinfo": "skip", "cliponaxis": False}
        traces.append(dots("best corner", x, y, ACCENT, "diamond-open", 20, **style))
    return traces


def _caption(region: JointRange) -> str:
    """Count the corners."""
    total, corners = len(region.points), int(region.extreme.sum())
    if total == 2:
        return "P₀ and P₁ give the same reports, so every mechanism lies on the diagonal."
    count = f"All {total:,}" if corners == total else f"{corners:,} of the {total:,}"
    return (
        f"Every mechanism with two outputs is a point in the polygon. {count} dots are corners "
        "(extreme points), and the best such mechanism is always a corner."
    ) + (f" About {2 * _POINTS} dots are drawn." if total > 2 * _POINTS else "")


def region_numbers(region: JointRange) -> Numbers:
    """Return every candidate."""
    return {
        "m0": region.points[:, 0],
        "m1": region.points[:, 1],
        "extreme": region.extreme,
        "answers_below_cut": region.cuts,
        "favours_high_ratios": region.favours_high,
    }


def region_chart(
    pair: Hypotheses, region: JointRange, best: Mechanism, best_of_two: Mechanism
) -> Chart:
    """Draw the polygon with its extreme points filled and the dominated ones hollow."""
    shown = visible_points(region, region.index_of(int(best_of_two.edges[1])))
    blocks, points = _blocks(region, shown, best), region.points[shown].round(5)
    spots = [
        base.spot(block, points=points[blocks == block].tolist())
        for block in np.unique(blocks[blocks >= 0]).tolist()
    ]
    x_axis, y_axis = square_axes()
    spec = base.plot(
        region_traces(pair, region, best, best_of_two),
        x_axis,
        y_axis | {"constraintoward": "top"},
        420,
        margin=base.margins(52, 8, 28, 42),
        meta={"spots": spots},
    )
    caption = _caption(region)
    if best.tolerance:
        caption += " The polygon is the worst case within the uncertainty."
    title = "Two-output joint range"
    return Chart("joint-range", title, spec, caption, lambda: region_numbers(region))

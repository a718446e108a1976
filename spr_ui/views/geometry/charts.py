"""The level curves over the joint range, and its corners along ε."""

import numpy as np

from spr_core.design.geometry import LevelCurves
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, Chart, Spec, axis, line, tint

_MAX_CHANGES = 6


def _mirrored(curves: list[Floats]) -> tuple[Floats, Floats]:
    """Join curves and their mirror images into the x and y of one line with breaks."""
    gap = np.full((1, 2), np.nan)
    parts = [part for curve in curves for part in (curve, gap, 1 - curve, gap)]
    x, y = np.vstack([gap, *parts]).T.round(4)
    return x, y


def level_curves(landscape: LevelCurves, best: float) -> list[Spec]:
    """Return faint curves of equal value, which hold still, and a strong one at the best value."""
    faint = [landscape.curve(level) for level in landscape.levels]
    strong = [landscape.curve(best)] if best > 0 else []
    return [
        line("", *_mirrored(faint), tint(ACCENT, 0.4), width=1, hoverinfo="skip"),
        line("as good as the best" if strong else "", *_mirrored(strong), ACCENT, hoverinfo="skip"),
    ]


def corners_chart(epsilons: Floats, corners: Indices, current: tuple[float, int]) -> Chart:
    """Draw the number of corners against ε, with the current pair marked."""
    hover = [f"ε = {x:g}: {n:,} corners" for x, n in zip(epsilons, corners.tolist(), strict=True)]
    max_corners = max(int(corners.max()), current[1])
    traces = [
        line("", epsilons, corners, ACCENT, shape="hv", hovertext=hover),
        base.marker(*current, hoverinfo="skip"),
    ]
    marks = base.ticks([2, max_corners], ["2", f"{max_corners:,}"])
    y_axis = axis("Corners", range=[0, 1.1 * max_corners], **marks)
    spec = base.plot(traces, base.epsilon_axis(current[0], epsilons), y_axis, 260)
    caption = "Drag along this chart, or press play beside ε, to see the polygon grow."
    changes = np.flatnonzero(np.diff(corners[1:])) + 2
    if 0 < len(changes) <= _MAX_CHANGES:
        steps = ", ".join(f"{corners[at]:,} by ε = {epsilons[at]:g}" for at in changes)
        caption += f" The polygon starts with {corners[1]:,} corners, and has {steps}."
    every, counts = base.with_point(epsilons, corners, current)
    numbers = {"epsilon": every, "corners": counts}
    return Chart("corners", "Corners against ε", spec, caption, lambda: numbers)

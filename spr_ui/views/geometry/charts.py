"""The joint range at full size, and in motion."""

from collections.abc import Mapping

import numpy as np

from spr_core.design.region import JointRange
from spr_core.support.arrays import Floats
from spr_ui.charts.base import ACCENT, NEUTRAL, Chart, Spec, plot, tint
from spr_ui.charts.region import plain_traces, square_axes

FILM_EPSILONS = tuple(n / 5 for n in range(1, 41))


def level_curves(places: Floats, values: Floats, best: float) -> list[Spec]:
    """Return faint curves of equal value, and a strong one at the best that two outputs reach."""
    if not best > 0:
        return []
    # Near the diagonal most objectives are quadratic, so their square root interpolates well.
    heights = (np.sqrt(np.minimum(values, best * 1e6)) / np.sqrt(best)).round(3).tolist()
    common = {
        "type": "contour",
        "x": places.round(4).tolist(),
        "y": places.round(4).tolist(),
        "z": heights,
        "showscale": False,
        "hoverinfo": "skip",
    }
    faint = {"contours": {"coloring": "none", "start": 0.25, "end": 2.01, "size": 0.25}}
    strong = {"contours": {"coloring": "none", "start": 1, "end": 1.01, "size": 1}}
    return [
        common | faint | {"showlegend": False, "line": {"color": tint(ACCENT, 0.35), "width": 1}},
        common | strong | {"name": "as good as the best", "line": {"color": ACCENT, "width": 2}},
    ]


def film_frame(epsilon: float, region: JointRange) -> Spec:
    """Return one frame of the film."""
    text = f"ε = {epsilon:g}: {int(region.extreme.sum()):,} corners"
    label = {"text": text, "x": 0.5, "y": 0.5, "showarrow": False, "font": {"size": 22}}
    return {
        "name": f"{epsilon:g}",
        "data": plain_traces(region, 20),
        "layout": {"annotations": [label]},
    }


def film_chart(frames: list[Spec], corners: Mapping[float, int]) -> Chart:
    """Draw the polygon with every frame inside the figure, so that it plays in the browser."""

    def go_to(frame: list[str | None] | None, pause: int) -> Spec:
        timing = {"frame": {"duration": pause, "redraw": True}, "transition": {"duration": 0}}
        return {
            "method": "animate",
            "args": [frame, timing | {"mode": "immediate", "fromcurrent": True}],
        }

    buttons = [go_to(None, 220) | {"label": "Play"}, go_to([None], 0) | {"label": "Pause"}]
    steps = [go_to([frame["name"]], 0) | {"label": frame["name"]} for frame in frames]
    look = {"y": -0.2, "yanchor": "top", "bordercolor": NEUTRAL}
    spec = plot(
        frames[0]["data"],
        *square_axes(),
        440,
        annotations=frames[0]["layout"]["annotations"],
        updatemenus=[
            look
            | {
                "type": "buttons",
                "direction": "right",
                "x": 0,
                "xanchor": "left",
                "showactive": False,
                "buttons": buttons,
            }
        ],
        sliders=[look | {"x": 0.3, "len": 0.7, "steps": steps, "currentvalue": {"visible": False}}],
    )
    counts = list(dict.fromkeys(corners.values()))
    story = f"The corners number {', then '.join(map(str, counts))}." if len(counts) < 8 else ""
    caption = f"As ε grows, the polygon swells and dominated points become corners. {story}"
    numbers = {"epsilon": np.array(list(corners)), "corners": np.array(list(corners.values()))}
    return Chart("film", "Play along ε", spec | {"frames": frames}, caption, lambda: numbers)

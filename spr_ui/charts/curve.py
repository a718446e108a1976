"""Utility against ε."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from spr_core.compare.baselines import baseline_values
from spr_core.design.breakpoints import Ranges
from spr_core.design.mechanism import Mechanism
from spr_core.design.sweep import MAX_EDGES, Sweep
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.arrays import Floats
from spr_core.support.errors import counted
from spr_core.support.limits import LIMITS
from spr_core.support.thresholds import bound_text
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, COMPACT, NEUTRAL, NOWHERE, Chart, Spec, line

# More ranges between breakpoints than these would run together, as boxes and as markers.
MAX_RANGES, MAX_MARKS = 150, 30


@dataclass(frozen=True, eq=False)
class Series:
    """One mechanism's value at each ε, with a standard error if it is an estimate."""

    name: str
    epsilons: Floats
    values: Floats
    colour: str = NEUTRAL
    errors: Floats | None = None

    def through(self, epsilon: float, value: float) -> "Series":
        """Return an exact series with one more point of the same mechanism."""
        epsilons, values = base.with_point(self.epsilons, self.values, (epsilon, value))
        return replace(self, epsilons=epsilons, values=values)


def baseline_series(
    epsilons: Floats, curves: Mapping[str, Floats], alphabet: Alphabet, best: Mechanism
) -> list[Series]:
    """Return the baselines' curves, each with a point at the ε of a design."""
    every = [Series(name, epsilons, values) for name, values in curves.items()]
    if best.epsilon in epsilons:
        return every
    here = baseline_values(alphabet, np.array([best.epsilon]), parse_objective(best.objective))
    return [series.through(best.epsilon, here[series.name][0]) for series in every]


def curve_chart(
    optimum: Series,
    others: Sequence[Series],
    current: tuple[float, float],
    ceiling: float,
    objective: Objective,
    share_of: float | None = None,
    height: int = COMPACT,
    remark: str = "",
    log: bool = False,
) -> Chart:
    """Draw the optimum over the other mechanisms, with the current (ε, value) marked.

    With `share_of`, the value without privacy for the given P0 and P1, all are shares of that.
    With `log`, the axis of values is logarithmic, unless all of them are 0.
    """
    scale = 1 / share_of if share_of else 1.0
    x_axis = base.epsilon_axis(current[0], optimum.epsilons)
    traces = []
    for place, series in enumerate(others):
        shown = series.epsilons <= x_axis["range"][1]
        x, y = series.epsilons[shown], series.values[shown] * scale
        traces.append(line(series.name, x, y, series.colour, base.DASHES[place % len(base.DASHES)]))
        if series.errors is not None and series.errors.any():
            spread = (2 * scale * series.errors[shown]).tolist()
            traces[-1]["error_y"] = {"array": spread, "width": 0, "color": series.colour}
    shown = optimum.epsilons <= x_axis["range"][1]
    x, y = optimum.epsilons[shown], optimum.values[shown] * scale
    traces.insert(0, line(optimum.name, x, y, ACCENT, width=3.5))
    caption = "The dot marks your ε."
    if ceiling < math.inf:
        level = [ceiling * scale] * 2
        traces.append(
            line("no privacy", x_axis["range"], level, NEUTRAL, width=1, showlegend=False)
        )
        traces.append(base.words([0], level[:1], [" no privacy"], textposition="bottom right"))
    elif ceiling == math.inf:
        caption += " Without privacy the value is infinite."
    here, height_here = current[0], current[1] * scale
    highest = max(ceiling * scale if ceiling < math.inf else 0, height_here, *map(_top, traces))
    y_axis = base.value_axis(objective, **({"range": [0, 1.05 * highest]} if highest > 0 else {}))
    if share_of:
        y_axis = base.axis("Share of the value without privacy", tickformat=".0%", range=[0, 1.03])
    floor = 0.0
    if log and highest > 1e-290:
        floor = min(_log_floor(traces, highest), height_here or math.inf) / 1.5
        y_axis |= base.log_scale(floor, 1.5 * highest, *(("\xa0%", 2) if share_of else ("", 0)))
        y_axis["title"]["text"] += ", log scale"
        y_axis["rangemode"] = "normal"
        for trace in traces:  # Plotly would draw a 0 as a sheer drop
            trace["y"] = [value or None for value in trace["y"]]
    drop: Spec = {"hoverinfo": "skip", "meta": base.CURSOR}
    traces.append(line("", [here, here], [floor, height_here], ACCENT, "dot", 1.5, **drop))
    traces.append(base.marker(here, height_here if height_here >= floor else None))
    caption += " Binary cuts once, at P₀/P₁ = 1. k-ary RR is randomized response with no blocks."
    if optimum.epsilons[-1] < LIMITS.epsilon:
        caption += " The curves end where your f stops being convex and finite."
    if len(optimum.epsilons) < 50:
        caption += f" Lines join {np.count_nonzero(shown)} exact points."

    def numbers() -> base.Numbers:
        every = [optimum, *others]
        return {
            "mechanism": [series.name for series in every for _ in series.epsilons],
            "epsilon": np.concatenate([series.epsilons for series in every]),
            "value": np.concatenate([series.values for series in every]),
            "standard_error": np.concatenate(
                [0 * s.epsilons if s.errors is None else s.errors for s in every]
            ),
            "no_privacy": np.full(sum(len(series.epsilons) for series in every), ceiling),
        }

    spec = base.plot(traces, x_axis, y_axis, height, margin=base.margins(52, 8, 26, 42))
    return Chart("curve", "Utility against ε", spec, caption + remark, numbers)


def _top(trace: Spec) -> float:
    return float(max(trace["y"], default=0))


def _log_floor(traces: Sequence[Spec], highest: float) -> float:
    """Return the least value to show. Every curve falls to 0 with ε, so its start is left out."""
    points = (point for trace in traces for point in zip(trace["x"], trace["y"], strict=True))
    lowest = min((y for x, y in points if x >= 0.2 and y > 0), default=highest)
    return float(min(max(lowest, highest * 1e-9), highest / 10))


def optimum_chart(
    found: Sweep,
    baselines: Sequence[Series],
    best: Mechanism,
    ceiling: float,
    ranges: Ranges | None,
    pending: bool = False,
    log: bool = False,
) -> Chart:
    """Draw the optimum's curve over the baselines, with its breakpoints if they are known.

    While they are `pending`, an empty strip holds their place. A `log` axis has no strip.
    """
    name = "optimum" if best.max_outputs is None else f"optimum, ℓ = {best.max_outputs}"
    remark = ""
    if best.max_outputs is not None:
        remark = " The maximum ℓ limits only the optimum."
    if best.tolerance:
        remark += " Values are the worst case within the uncertainty."
    chart = curve_chart(
        Series(name, found.epsilons, found.values).through(best.epsilon, best.value),
        baselines,
        (best.epsilon, best.value),
        ceiling,
        parse_objective(best.objective),
        remark=remark,
        log=log,
    )
    chart.spec["layout"]["meta"] = {"spots": _lifetimes(ranges, best) if ranges else []}
    if not log and (pending or (ranges and len(ranges.edges) <= MAX_RANGES)):
        _add_strip(chart.spec, ranges)
    return chart


def pending_chart(best: Mechanism) -> Chart:
    """Draw the current optimum alone, while its curve is computed."""
    point = base.marker(best.epsilon, best.value)
    axes = (
        base.epsilon_axis(best.epsilon, [LIMITS.epsilon]),
        base.value_axis(parse_objective(best.objective)),
    )
    spec = base.plot([point], *axes, COMPACT, margin=base.margins(52, 8, 26, 42))
    numbers = {"epsilon": [best.epsilon], "value": [best.value]}
    caption = "The dot marks your ε. The rest of the curve is being computed."
    return Chart("curve", "Utility against ε", spec, caption, lambda: numbers)


def _lifetimes(ranges: Ranges, best: Mechanism) -> list[Spec]:
    """Return the stretch of ε around the current one over which each block stays as it is."""
    if best.outputs > MAX_EDGES or not 0 < best.epsilon <= ranges.bounds[-1]:
        return []
    here, spots = ranges.index(best.epsilon), []
    blocks_in = cache(lambda at: set(pairwise(ranges.edges[at].tolist())))
    for place, block in enumerate(pairwise(best.edges.tolist())):
        first = last = here
        while first > 0 and block in blocks_in(first - 1):
            first -= 1
        while last + 1 < len(ranges.edges) and block in blocks_in(last + 1):
            last += 1
        low, high = ranges.bounds[[first, last + 1]].tolist()
        start, end = (bound_text(ranges.bounds, at) for at in (first, last + 1))
        label = f"block {place + 1} is used at ε = {start} to {end}"
        spots.append(base.spot(place, x=[low, high], passive=True, label=label))
    return spots


def _add_strip(spec: Spec, ranges: Ranges | None) -> None:
    """Put a strip under the curve, with a box and a number of blocks for each range of ε."""
    layout = spec["layout"]
    end, top = layout["xaxis"]["range"][1], layout["yaxis"].get("range", [0, 0])[1]
    if not top:
        return
    bounds = np.minimum(ranges.bounds, end).tolist() if ranges else [0, end]
    stretches = [(left, right) for left, right in pairwise(bounds) if left < right]
    labels, depth = {}, -0.15 * top
    for (left, right), edges in zip(stretches, ranges.edges if ranges else [], strict=False):
        length, blocks = (right - left) / end, len(edges) - 1
        if length > 0.035:
            labels[(left + right) / 2] = counted(blocks, "block") if length > 0.2 else str(blocks)
    labels = labels or {end / 2: " " if ranges else "…"}  # Plotly would not refill an empty text
    marks = [left for left, _ in stretches[1:]] if len(stretches) <= MAX_MARKS else []
    texts = [bound_text(ranges.bounds, at + 1) for at in range(len(marks))] if ranges else []
    told = [f"the blocks change at ε = {text}" for text in texts]
    x, y = (marks, [0] * len(marks)) if marks else (NOWHERE, NOWHERE)
    layout["yaxis"] |= {"range": [depth, top], "nticks": 5}  # so that no tick falls in the strip
    # The dot stays on top. No array is empty, since filling one would need a full drawing.
    spec["data"][-1:-1] = [
        base.boxes(stretches[::2], depth, base.tint(ACCENT, 0.1)),
        base.boxes(stretches[1::2], depth, base.tint(ACCENT, 0.24)),
        base.words(list(labels), [depth / 2] * len(labels), list(labels.values())),
        base.dots("", x, y, ACCENT, "triangle-up", 7, hovertext=told or [""]),
    ]

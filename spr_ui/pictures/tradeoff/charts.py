"""The two charts over ε: the people needed, and what one report reveals."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from spr_core.compare.beliefs import belief_limit
from spr_core.compare.leakage import BlockLeakage, leakage
from spr_core.studies.questions import ShareEstimation, TwoSampleTest
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, NEUTRAL, NOWHERE, Chart, Spec
from spr_ui.limits import LIMITS
from spr_ui.pictures.disclosure import belief_text, rise_texts
from spr_ui.pictures.study_plan import size_text
from spr_ui.pictures.tradeoff.sides import Sides
from spr_ui.pictures.tradeoff.sizes import Point
from spr_ui.state.pages.tradeoff import LIMIT, PEOPLE
from spr_ui.text import exact

_PLANNED, _RIVAL, _BOUND = "planned study", "randomized response", "no study can reach"
_WORST, _BEFORE = "worst that ε allows", "before the report"
_HEIGHT, _MARGINS = 290, base.margins(62, 8, 26, 42)
_JUMP = 0.05
_SMOOTH = np.linspace(0, 1, 81) ** 2


def _points(sides: Sides) -> list[Point]:
    """Return the studies that are known, by rising ε."""
    found = sides.planned.found
    known = [*(found[0].points if found else []), *filter(None, [sides.here])]
    return sorted({point.epsilon: point for point in known}.values(), key=lambda x: x.epsilon)


def _curve(name: str, values: Mapping[float, float | None], colour: str, **options: Any) -> Spec:
    """Return a line through exact points. With none, it holds its place in the legend."""
    x: Any = list(values) or NOWHERE
    y: Any = list(values.values()) or NOWHERE
    return base.line(name, x, y, colour, **options)


def _planned_curve(values: Mapping[float, float | None], hover: str) -> Spec:
    dots = {"mode": "lines+markers", "marker": {"color": ACCENT, "size": 5}}
    return _curve(_PLANNED, values, ACCENT, width=2.5, legendrank=1, hovertemplate=hover, **dots)


def _wish(text: str, height: float, end: float) -> list[Spec]:
    """Return a dotted line across a chart at what the visitor asks for, with its name."""
    across = base.line("", [0, end], [height] * 2, NEUTRAL, "dot", 1.5, hoverinfo="skip")
    return [across, base.words([end], [height], [text], textposition="top left")]


def _table(curves: Mapping[str, Mapping[float, float]], column: str) -> base.Numbers:
    lists = {name: (list(curve), list(curve.values())) for name, curve in curves.items() if curve}
    return base.long_table(lists or {_PLANNED: ([], [])}, "epsilon", column)


def _sorted(sizes: Mapping[float, int | None]) -> dict[float, float]:
    return {epsilon: size for epsilon, size in sorted(sizes.items()) if size}


def people_chart(sides: Sides) -> Chart:
    """Draw the planned sizes between those of randomized response and the bound on any study."""
    plan, epsilon, people = sides.plan, sides.epsilon, sides.values[PEOPLE]
    planned = _sorted({point.epsilon: point.size for point in _points(sides)})
    rival = dict(sides.unmerged.found[0]) if sides.unmerged.found else {}
    drawn = sides.planned.found
    bounds = _sorted({**drawn[0].bounds, epsilon: sides.bound} if drawn else {})
    others = "…"
    if sides.here and (epsilon in rival or not sides.moving):
        rival[sides.here.achieved] = plan.unmerged_size(sides.here.achieved)
        others = size_text(rival[sides.here.achieved])
    curves = {_PLANNED: planned, _RIVAL: _sorted(rival), _BOUND: bounds}

    every = [*planned.values(), *bounds.values(), people]
    low, high = min(every) / 1.6, 2 * max(every)
    hover = "ε = %{x}: %{y:,} people<extra></extra>"
    shade: Spec = {"width": 0, "fill": "tozeroy", "fillcolor": base.tint(NEUTRAL, 0.3)}
    x_axis = base.epsilon_axis(epsilon, [LIMITS.epsilon])
    traces = [
        _curve(_RIVAL, curves[_RIVAL], NEUTRAL, dash="dash", hovertemplate=hover),
        _curve(_BOUND, bounds, NEUTRAL, hovertemplate=hover, showlegend=bool(bounds), **shade),
        *_wish("people I can ask", people, x_axis["range"][1]),
        _planned_curve(planned, hover),
        base.marker(epsilon, planned.get(epsilon), hovertemplate=hover),
    ]
    per_group = " in each group" if isinstance(plan.analysis, TwoSampleTest) else ""
    y_axis = base.axis(f"People{per_group} (log scale)", **base.log_scale(low, high))
    spec = base.plot(traces, x_axis, y_axis, _HEIGHT, margin=_MARGINS)
    caption = _purpose(sides)
    if sides.here:
        answers = plan.results.alphabet.symbols
        caption += f" Randomized response on all {answers:,} answers needs {others}."
    if sides.bound:
        caption += f" No study at this ε can do with fewer than {sides.bound:,}."
    return Chart("people", "People needed", spec, caption, lambda: _table(curves, "people"))


def _purpose(sides: Sides) -> str:
    """Say what the people are needed for."""
    analysis = sides.plan.analysis

    def rate(name: str) -> str:
        return f"{100 * getattr(analysis, name):.10g}\xa0%"

    if isinstance(analysis, ShareEstimation):
        confidence = f"{100 - 100 * analysis.alpha:.10g}\xa0%"
        return f"To estimate the share who follow P₁, with {confidence} confidence."
    aim = "two groups apart" if isinstance(analysis, TwoSampleTest) else "P₁ from P₀"
    return f"To tell {aim}, with {rate('power')} power and {rate('alpha')} false alarms."


def belief_chart(sides: Sides) -> Chart:
    """Draw the most that the observer can come to believe, under the worst case that ε allows."""
    observer, epsilon = sides.observer, sides.epsilon
    x_axis, before = base.epsilon_axis(epsilon, [LIMITS.epsilon]), observer.before
    end = x_axis["range"][1]
    planned = {point.epsilon: point.belief(observer) for point in _points(sides)}
    worst = {x: belief_limit(before, x) for x in (end * _SMOOTH).round(4).tolist()}
    curves = {_PLANNED: planned, _WORST: worst, _BEFORE: {0: before, end: before}}
    hover = "ε = %{x}: %{y:.1%}<extra></extra>"
    traces = [
        _curve(_WORST, worst, NEUTRAL, dash="dash", hovertemplate=hover),
        _curve(_BEFORE, curves[_BEFORE], NEUTRAL, width=1, hovertemplate=hover),
        *_wish("my limit", sides.values[LIMIT] / 100, end),
        _planned_curve(_with_gaps(sides, planned), hover),
        base.marker(epsilon, planned.get(epsilon), hovertemplate=hover),
    ]
    y_axis = base.axis("Belief, at most", tickformat=".0%", range=[0, 1.04], dtick=0.25)
    spec = base.plot(traces, x_axis, y_axis, _HEIGHT, margin=_MARGINS)
    _, ceiling = rise_texts(before, belief_limit(before, epsilon))
    is_worst = math.isclose(planned.get(epsilon, 0), belief_limit(before, epsilon))
    start = "This is the worst case: no" if is_worst else "No"
    caption = f"{start} mechanism with ε = {exact(epsilon)} takes this belief past {ceiling}."
    caption += _guessing(sides)
    title = "What one report reveals"
    return Chart("belief", title, spec, caption, lambda: _table(curves, "belief"))


def _with_gaps(sides: Sides, beliefs: Mapping[float, float]) -> dict[float, float | None]:
    """Break the line where other blocks make the belief jump, since it is not known just where."""
    broken: dict[float, float | None] = dict(beliefs)
    for left, right in pairwise(_points(sides)):
        if abs(sides.observer.after(left.edges, right.achieved) - beliefs[right.epsilon]) > _JUMP:
            broken[(left.epsilon + right.epsilon) / 2] = None
    return dict(sorted(broken.items()))


def _guessing(sides: Sides) -> str:
    """Give the chance of guessing the answer, unless the answers are cells of a number line."""
    pair, prior = sides.plan.results.pair, sides.observer.prior
    if pair.axis:
        return " The chance of guessing a number is left out, since it depends on the bins."
    if not sides.here:
        return ""
    seen = leakage(sides.plan.mechanism, prior)
    rival = BlockLeakage(prior, pair.labels, np.arange(len(prior)), sides.here.achieved)
    start, end, other = map(belief_text, (seen.guess_before, seen.guess_after, rival.guess_after))
    change = f"stays at {start}" if start == end else f"rises from {start} to {end}"
    return f" The chance of guessing the answer {change} ({other} with randomized response)."

"""Utility against ε."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.objectives.catalogue import Objective
from spr_core.support.arrays import Floats
from spr_core.support.limits import LIMITS
from spr_ui.charts.base import (
    ACCENT,
    COMPACT,
    DASHES,
    NEUTRAL,
    Chart,
    Numbers,
    axis,
    dots,
    epsilon_axis,
    line,
    plot,
    rule,
    value_axis,
)


@dataclass(frozen=True, eq=False)
class Series:
    """One mechanism's value at each ε, with a standard error if it is an estimate."""

    name: str
    epsilons: Floats
    values: Floats
    colour: str = NEUTRAL
    errors: Floats | None = None


def plain_series(epsilons: Floats, curves: Mapping[str, Floats]) -> list[Series]:
    """Return exact curves, by name, in the colour of a baseline."""
    return [Series(name, epsilons, values) for name, values in curves.items()]


def curve_chart(
    optimum: Series,
    others: Sequence[Series],
    current: tuple[float, float],
    ceiling: float,
    objective: Objective,
    as_share: bool = False,
    height: int = COMPACT,
    remark: str = "",
) -> Chart:
    """Draw the optimum over the other mechanisms, with the current (ε, value) marked."""
    scale = 1 / ceiling if as_share else 1.0
    x_axis = epsilon_axis(current[0], optimum.epsilons)
    traces = []
    for place, series in enumerate(others):
        shown = series.epsilons <= x_axis["range"][1]
        x, y = series.epsilons[shown], series.values[shown] * scale
        traces.append(line(series.name, x, y, series.colour, DASHES[place % len(DASHES)]))
        if series.errors is not None and series.errors.any():
            spread = (2 * scale * series.errors[shown]).tolist()
            traces[-1]["error_y"] = {"array": spread, "width": 0, "color": series.colour}
    x, first = np.unique(np.append(current[0], optimum.epsilons), return_index=True)
    y = np.append(current[1], optimum.values)[first] * scale
    shown = x <= x_axis["range"][1]
    traces.insert(0, line(optimum.name, x[shown], y[shown], ACCENT, width=3.5))
    caption = "The dot is your ε, on the best curve that your budget allows."
    if ceiling < math.inf:
        traces.append(line("no privacy", x_axis["range"], [ceiling * scale] * 2, NEUTRAL, width=1))
    elif ceiling == math.inf:
        caption += " Without privacy the value is infinite."
    traces.append(dots("", [current[0]], [current[1] * scale], ACCENT, size=13, cliponaxis=False))
    caption += " Binary cuts once, at P₀ = P₁; k-ary RR randomizes the answer with no grouping."
    if optimum.epsilons[-1] < LIMITS.epsilon:
        caption += " The curves end where your f stops being convex and finite."
    if len(optimum.epsilons) < 50:
        caption += f" Lines join {np.count_nonzero(shown)} exact points."
    y_axis = value_axis(objective)
    if as_share:
        y_axis = axis("Share of the no-privacy value", tickformat=".0%", range=[0, 1.03])

    def numbers() -> Numbers:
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

    spec = plot(traces, x_axis, y_axis, height, shapes=[rule(current[0])])
    return Chart("curve", "Utility against ε", spec, caption + remark, numbers)

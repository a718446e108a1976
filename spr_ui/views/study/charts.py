"""The test's power, its ROC curve, and simulated studies."""

from collections.abc import Mapping

import numpy as np

from spr_core.inference.simulation import Simulation
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts.base import ACCENT, NEUTRAL, Chart, Spec, axis, line, long_table, plot, rule
from spr_ui.charts.distributions import histograms

Curves = Mapping[str, tuple[Floats | Indices, Floats]]


def _lines(curves: Curves) -> list[Spec]:
    styles = ((ACCENT, "solid", 3.5), (NEUTRAL, "dash", 2), (NEUTRAL, "dot", 2))
    return [
        line(name, x, y, *style)
        for (name, (x, y)), style in zip(curves.items(), styles, strict=False)
    ]


def _power_axis() -> Spec:
    return axis("Power: chance to reject P₀ if P₁ is true", tickformat=".0%", range=[0, 1.02])


def power_chart(curves: Curves, size: int, power: float) -> Chart:
    """Draw power against the number of reports."""
    x_axis = axis("Reports n", range=[0, float(next(iter(curves.values()))[0][-1])])
    spec = plot(
        _lines(curves), x_axis, _power_axis(), shapes=[rule(size), rule(power, across=True)]
    )
    caption = (
        "The dotted lines cross at your power. The gap between the curves is the price of privacy."
    )
    return Chart(
        "power", "Power against n", spec, caption, lambda: long_table(curves, "n", "power")
    )


def roc_chart(curves: Curves, size: int, alpha: float) -> Chart:
    """Draw power against the false-alarm rate."""
    thinned = {}
    for name, (x, y) in curves.items():
        kept = np.unique(
            np.append((x + y).searchsorted(np.linspace(0, 2, 200)).clip(max=len(x) - 1), 0)
        )
        thinned[name] = x[kept], y[kept]
    x_axis = axis(
        "False alarms: chance to reject P₀ if it is true", tickformat=".0%", range=[-0.01, 1]
    )
    traces = [*_lines(thinned), line("guessing", [0, 1], [0, 1], NEUTRAL, width=1)]
    spec = plot(traces, x_axis, _power_axis(), shapes=[rule(alpha)])
    caption = (
        "Each threshold gives one point. Nearer the top left is better; the dotted line is your "
        "level."
    )
    return Chart(
        "roc",
        f"ROC curve at n = {size:,}",
        spec,
        caption,
        lambda: long_table(curves, "false_alarms", "power"),
    )


def simulation_chart(runs: Simulation) -> Chart:
    """Draw the evidence of each simulated study."""
    samples = {"P₀ is true": runs.sums[0], "P₁ is true": runs.sums[1]}
    x_axis = axis("Evidence for P₁: log-likelihood ratio of the reports")
    spec = histograms(samples, x_axis, "Studies", rule(runs.threshold))
    caption = "A study rejects P₀ if it lands to the right of the dotted line."
    numbers = {"under_p0": runs.sums[0], "under_p1": runs.sums[1]}
    return Chart("simulation", "Simulated studies", spec, caption, lambda: numbers)

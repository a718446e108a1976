"""The charts of the paper's experiments."""

from collections.abc import Mapping

import numpy as np

from spr_core.design.geometry import Cloud
from spr_core.design.region import JointRange
from spr_core.paper.experiments import DirichletSweep, sweep_epsilons
from spr_core.support.arrays import Flags, Floats
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, NEUTRAL, PALETTE, Chart, axis, line, plot
from spr_ui.charts.joint_range import cloud_trace, plain_traces, square_axes
from spr_ui.text import percent

MECHANISMS = ("optimum", "binary", "k-ary RR")
_STYLES = ((ACCENT, "solid", 3), (PALETTE[1], "dash", 2), (PALETTE[2], "dot", 2))


def _ranges_in_words(near: Flags, epsilons: Floats) -> str:
    """Say at which ε something holds."""
    if near.all() or not near.any():
        return "at every ε here" if near.any() else "at no ε here"
    words = []
    for start, end in np.flatnonzero(np.diff(near, prepend=False, append=False)).reshape(-1, 2):
        low, high = f"ε = {epsilons[start]:g}", f"ε = {epsilons[end - 1]:g}"
        if start == 0 or end == len(near):
            words.append(f"from {low}" if start else f"up to {high}")
        else:
            words.append(f"at {low}" if low == high else f"from {low} to {high}")
    return " and ".join(words)


def sweep_caption(found: DirichletSweep) -> str:
    """Say where each baseline is as good as the optimum, and where both fall furthest short."""
    some = found.means[0] > 0
    if not some.any():
        return "Every mechanism scores 0 at every ε here."
    epsilons, shares = sweep_epsilons()[some], found.of_optimum[:, some]
    binary, response = (_ranges_in_words(row >= 0.99, epsilons) for row in shares)
    story = (
        f"The binary mechanism is within 1\xa0% of the optimum {binary}, and k-ary RR {response}."
    )
    if (better := shares.max(axis=0)).min() < 0.99:
        story += (
            f" At ε = {epsilons[better.argmin()]:g}, the better of the two reaches "
            f"{percent(float(better.min()))} of the optimum."
        )
    return story


def sweep_chart(name: str, symbols: int, found: DirichletSweep, plateau: float | None) -> Chart:
    """Draw the mean shares with their bands, and the paper's plateau if it states one."""
    grid = sweep_epsilons()
    traces, numbers = [], {"epsilon": grid}
    for title, style, mean, low, high in zip(
        MECHANISMS, _STYLES, found.means, found.lows, found.highs, strict=True
    ):
        x, y = np.append(grid, grid[::-1]), np.append(low, high[::-1]).round(5)
        traces.append(base.filled(x.tolist(), y.tolist(), base.tint(style[0], 0.22)))
        traces.append(line(title, grid, mean, *style))
        numbers |= {title: mean, f"{title} low": low, f"{title} high": high}
    if plateau:
        traces.append(line("the paper's plateau", [5, 10], [plateau] * 2, NEUTRAL, width=1))
    y_axis = axis("Mean share of the divergence kept", tickformat=".0%", range=[-0.03, 1.04])
    spec = plot(traces, base.epsilon_axis(0, grid), y_axis, 340)
    caption = (
        f"{sweep_caption(found)} The bands are 95\xa0% confidence intervals for the mean of "
        f"{found.pairs:,} pairs."
    )
    return Chart(name, f"{symbols:,} answers", spec, caption, lambda: numbers)


def panel_chart(epsilon: float, region: JointRange, cloud: Cloud) -> Chart:
    """Draw random mechanisms inside the polygon that the theorem predicts."""
    spec = plot(
        [cloud_trace(cloud.points), *plain_traces(region)], *square_axes(), showlegend=False
    )
    caption = (
        f"The grey dots are {len(cloud.points):,} of the {cloud.kept:,} mechanisms that were kept. "
        "Filled points are corners."
    )
    numbers = {"m0": cloud.points[:, 0], "m1": cloud.points[:, 1]}
    return Chart(f"panel-{round(10 * epsilon)}", f"ε = {epsilon:g}", spec, caption, lambda: numbers)


def timing_chart(times: Mapping[str, tuple[list[int], list[float]]]) -> Chart:
    """Draw running time against k."""
    traces = [
        line(name, sizes, seconds, *style, mode="lines+markers", marker={"color": style[0]})
        for (name, (sizes, seconds)), style in zip(times.items(), _STYLES[::-1], strict=True)
    ]
    y_axis = axis("Seconds", type="log", dtick=1, exponentformat="power")
    spec = plot(traces, axis("Answers k", type="log", dtick=1), y_axis, 380)
    caption = (
        "The linear program grows as 2 to the power k, Algorithm 1 as k³, and the fast search "
        "about as k. Each time is the best of three on this server, for KL at ε = 5."
    )
    return Chart(
        "timing",
        "Running time against k",
        spec,
        caption,
        lambda: base.long_table(times, "k", "seconds"),
    )

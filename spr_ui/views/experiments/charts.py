"""The paper's plots."""

from collections.abc import Mapping, Sequence

import numpy as np

from spr_core.design.geometry import Cloud
from spr_core.design.region import JointRange
from spr_core.paper.experiments import EPSILONS, DirichletSweep
from spr_ui.charts.base import (
    ACCENT,
    NEUTRAL,
    PALETTE,
    Chart,
    axis,
    dots,
    epsilon_axis,
    line,
    long_table,
    plot,
    tint,
)
from spr_ui.charts.region import cloud_trace, plain_traces, square_axes

MECHANISMS = ("optimum", "binary", "k-ary RR")
_STYLES = ((ACCENT, "solid", 3), (PALETTE[1], "dash", 2), (PALETTE[2], "dot", 2))


def sweep_chart(
    name: str, symbols: int, found: DirichletSweep, paper: Mapping[float, Sequence[float]]
) -> Chart:
    """Draw the mean shares with their bands, and the paper's values where it has some."""
    traces, numbers = [], {"epsilon": EPSILONS}
    for title, style, mean, low, high in zip(
        MECHANISMS, _STYLES, found.means, found.lows, found.highs, strict=True
    ):
        band = np.append(EPSILONS, EPSILONS[::-1]), np.append(low, high[::-1]).round(5)
        traces.append(
            line(
                "",
                *band,
                style[0],
                width=0,
                fill="toself",
                fillcolor=tint(style[0], 0.22),
                hoverinfo="skip",
            )
        )
        traces.append(line(title, EPSILONS, mean, *style))
        numbers |= {title: mean, f"{title} low": low, f"{title} high": high}
    if paper:
        traces.append(
            dots(
                "paper",
                np.repeat(list(paper), 3),
                np.ravel(list(paper.values())),
                NEUTRAL,
                "circle-open",
                11,
            )
        )
    spec = plot(
        traces,
        epsilon_axis(0, EPSILONS),
        axis("Mean share kept", tickformat=".0%", range=[-0.03, 1.04]),
        340,
    )
    caption = (
        "Binary is best at small ε and k-ary RR at large ε; in between, neither is. Bands are 95 "
        f"% intervals from 5,000 paired resamples. The sweep took {found.seconds:.1f} s here."
    )
    return Chart(name, f"k = {symbols:,}", spec, caption, lambda: numbers)


def panel_chart(epsilon: float, region: JointRange, cloud: Cloud) -> Chart:
    """Draw random channels inside the polygon that the theorem predicts."""
    spec = plot(
        [cloud_trace(cloud.points), *plain_traces(region)], *square_axes(), showlegend=False
    )
    caption = (
        f"The grey dots are {len(cloud.points):,} of the {cloud.kept:,} channels that were kept. "
        "Filled points are extreme."
    )
    numbers = {"m0": cloud.points[:, 0], "m1": cloud.points[:, 1]}
    return Chart(f"panel-{round(10 * epsilon)}", f"ε = {epsilon:g}", spec, caption, lambda: numbers)


def timing_chart(times: Mapping[str, tuple[list[int], list[float]]]) -> Chart:
    """Draw running time against k."""
    traces = [
        line(name, sizes, seconds, *style, mode="lines+markers", marker={"color": style[0]})
        for (name, (sizes, seconds)), style in zip(times.items(), _STYLES[::-1], strict=True)
    ]
    spec = plot(
        traces,
        axis("Answers k", type="log", dtick=1),
        axis("Seconds", type="log", dtick=1, exponentformat="power"),
        380,
    )
    caption = (
        "The linear program grows as 2 to the power k, Algorithm 1 as k³, and the fast search "
        "about as k. Each time is the best of three on this server, for KL at ε = 5."
    )
    return Chart(
        "timing", "Running time against k", spec, caption, lambda: long_table(times, "k", "seconds")
    )

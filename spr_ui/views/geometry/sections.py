"""The sections of the geometry page."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import streamlit as st

from spr_core.compare.auditing import true_epsilon
from spr_core.design.geometry import even_groups, random_cloud, value_at, value_grid
from spr_core.design.region import trace_region
from spr_core.design.solver import cut_once
from spr_core.support.limits import LIMITS
from spr_core.support.progress import Progress, reporting
from spr_ui.charts.base import NEUTRAL, PALETTE, Chart, Spec, dots, plot
from spr_ui.charts.heatmap import mechanism_chart
from spr_ui.charts.partition import partition_chart
from spr_ui.charts.region import (
    cloud_trace,
    describe,
    region_caption,
    region_numbers,
    region_traces,
    square_axes,
    visible_points,
)
from spr_ui.runtime.results import Results
from spr_ui.runtime.work import shared_cached
from spr_ui.state.visit import current_visit
from spr_ui.text import markdown, number, shorten
from spr_ui.views.geometry.charts import FILM_EPSILONS, film_chart, film_frame, level_curves
from spr_ui.widgets.controls import choice, edited, persistent
from spr_ui.widgets.display import show
from spr_ui.widgets.summary import amount

_POINTS, _SLIDERS, _CLOUD = 200, 7, 2_000


@dataclass
class _Picked:
    """A candidate, and the fingerprint of the hypotheses that it was picked for."""

    digest: bytes = b""
    index: int = 0


def chosen_candidate(results: Results) -> int:
    """Return the candidate that was last clicked or picked; at first, the best one."""
    last, region = current_visit().part(_Picked), results.region
    digest, index = last.digest, last.index
    if digest != results.pair.digest:
        index = region.index_of(int(results.best_of_two.edges[1]))
    clicked = st.session_state.get("plot-geometry", {}).get("selection", {}).get("points", [])
    for point in clicked:
        if point.get("customdata") in range(len(region.points)):
            index = int(point["customdata"])
            last.digest, last.index = results.pair.digest, index
    if (picked := edited("candidate", index)) != index and picked in range(len(region.points)):
        last.digest, last.index = results.pair.digest, picked
        return int(picked)
    return int(index)


def _slider_name(results: Results, start: int, end: int) -> str:
    if end - start > 1:
        return f"Ranks {start + 1:,}–{end:,}"
    label = shorten(results.pair.labels[int(results.alphabet.order[start])], 14)
    return markdown(label if len(label) > 3 else f"Answer {label}")


def hand_made_panel(results: Results) -> Spec:
    """Draw sliders for a two-output mechanism, say whether it is ε-LDP, and return its point."""
    scenario, alphabet = results.scenario, results.alphabet
    ends, masses = even_groups(alphabet, _SLIDERS)
    st.markdown("**Make your own:** set each answer's chance of report 1, and watch the star.")
    with st.container(horizontal=True):
        chances = np.array(
            [
                persistent(
                    st.slider,
                    _slider_name(results, start, end),
                    f"hand-{len(masses)}-{at}",
                    round(0.35 + 0.3 * at / max(len(masses) - 1, 1), 2),
                    min_value=0.0,
                    max_value=1.0,
                    step=0.01,
                    width=128,
                    help="The chance that someone with this answer sends report 1.",
                )
                for at, (start, end) in enumerate(pairwise(ends.tolist()))
            ]
        )
    x, y = np.minimum(chances @ masses, 1).tolist()
    epsilon = true_epsilon(np.column_stack((chances, 1 - chances)))
    if epsilon <= scenario.epsilon:
        value = amount(results, value_at(scenario.objective.divergence, x, y))
        st.markdown(
            f":green[**Yours is ε-LDP**]: it needs ε = {number(epsilon, 3)}. It scores {value}."
        )
        return dots("yours", [x], [y], PALETTE[2], "star", 17)
    st.markdown(
        f":orange[**Yours is not ε-LDP**]: it needs ε = {number(epsilon, 3)}, and you allow "
        f"{scenario.epsilon:g}."
    )
    return dots("yours: not ε-LDP", [x], [y], PALETTE[5], "x", 15)


def range_panel(results: Results, index: int, own: Spec, with_cloud: bool) -> None:
    """Draw the joint range with its level curves, a cloud, and the chosen and hand-made points."""
    region, objective, best = results.region, results.scenario.objective, results.best_of_two
    grid = shared_cached(("grid", objective), lambda _: value_grid(objective.divergence))
    traces, caption = level_curves(*grid, best.value), region_caption(region, _POINTS)
    if with_cloud:
        cloud = random_cloud(results.alphabet, region, results.scenario.epsilon, _CLOUD)
        traces.append(cloud_trace(cloud.points))
        caption += f" Of {cloud.kept:,} random ε-LDP mechanisms, {cloud.outside:,} fell outside."
    point = region.points[index : index + 1]
    traces.append(
        dots("chosen", point[:, 0], point[:, 1], NEUTRAL, "square-open", 22, hoverinfo="skip")
    )
    traces += [*region_traces(results.pair, region, results.best, best, _POINTS), own]
    caption += (
        " The value rises from curve to curve, away from the diagonal. Click a point to see its "
        "mechanism."
    )
    spec = plot(traces, *square_axes(), 470)
    for trace in traces:  # a click must not dim everything else
        if "marker" in trace:
            trace["unselected"] = {"marker": {"opacity": 1}}
    chart = Chart(
        "geometry", "Two-output joint range", spec, caption, lambda: region_numbers(region)
    )
    show(chart, on_select="rerun", selection_mode="points")


def candidate_panel(results: Results, index: int) -> None:
    """Draw the partition and the matrix of one candidate."""
    region, pair, scenario = results.region, results.pair, results.scenario
    offered = sorted({*visible_points(region, 0, _POINTS).tolist(), index})
    titles = {at: describe(pair, region, at) for at in offered}
    choice(
        "Chosen point",
        "candidate",
        index,
        titles,
        help="Pick one here, or click it in the chart.",
    )
    mechanism = cut_once(
        results.alphabet, scenario.epsilon, scenario.objective, int(region.cuts[index])
    )
    kind = "a corner" if region.extreme[index] else "dominated: a mixture of corners reaches it"
    swapped = mechanism.outputs == 2 and region.favours_high[index]
    st.markdown(
        f"This point is {kind}. It scores {amount(results, mechanism.value)}; the best with two "
        f"outputs scores {amount(results, results.best_of_two.value)}."
        + " It is the mechanism below with its two reports swapped."
        * bool(swapped)
    )
    show(partition_chart(pair, results.alphabet, mechanism))
    show(mechanism_chart(pair, mechanism))


def film_panel(results: Results) -> None:
    """Draw the polygon as a film along ε."""
    alphabet, epsilons = results.alphabet, [x for x in FILM_EPSILONS if x <= LIMITS.epsilon]

    def compute(progress: Progress) -> tuple[list[Spec], dict[float, int]]:
        frames, corners = [], {}
        for epsilon in reporting(epsilons, len(epsilons), progress):
            region = trace_region(alphabet, epsilon)
            frames.append(film_frame(epsilon, region))
            corners[epsilon] = int(region.extreme.sum())
        return frames, corners

    show(
        film_chart(
            *results.once("film", compute, 10 * alphabet.classes, "Tracing the polygon at each ε…")
        )
    )

"""The sections of the geometry page."""

from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import streamlit as st

from spr_core.compare.auditing import true_epsilon
from spr_core.design import geometry
from spr_core.design.mechanism import Mechanism
from spr_core.design.solver import cut_once
from spr_core.design.sweep import epsilon_grid
from spr_ui.charts import joint_range
from spr_ui.charts.base import NEUTRAL, PALETTE, Chart, Spec, dots, plot
from spr_ui.charts.heatmap import mechanism_chart
from spr_ui.charts.joint_range import region_numbers, region_traces
from spr_ui.charts.partition import partition_chart
from spr_ui.pictures.parts import Choice, Group, Plot, Slider, Touch
from spr_ui.pictures.results import Results, is_quick
from spr_ui.pictures.summary import amount
from spr_ui.pictures.wording import answer_name, epsilon_text
from spr_ui.runtime.visit import current_values
from spr_ui.runtime.work import shared_cached
from spr_ui.state.pages.geometry import DOT, OWN
from spr_ui.state.values import Values
from spr_ui.text import exact, percent
from spr_ui.views.geometry.charts import corners_chart, level_curves
from spr_ui.widgets.display import show
from spr_ui.widgets.drawing import draw

_MAX_POINTS, _MAX_SLIDERS, _RANDOM_MECHANISMS = 60, 8, 400


def headline(results: Results) -> str:
    """Say what shape the mechanisms fill."""
    corners, at = len(results.region.polygon), f"At ε = {exact(results.scenario.epsilon)}"
    if corners <= 2:
        return f"{at}, every mechanism with two outputs lies on the diagonal, and tells nothing."
    return f"{at}, the mechanisms with two outputs fill a polygon with {corners:,} corners."


def chosen_candidate(results: Results) -> int:
    """Return the dot that was last clicked or picked; at first, the best one."""
    region, index = results.region, current_values()[DOT]
    if index is None or index >= len(region.points):
        return region.index_of(int(results.best_of_two.edges[1])) + len(region.points) // 2
    return index


def _click_dot(total: int, values: Values, touch: Touch) -> Values:
    return values.set(DOT, int(touch.point)) if touch.point in range(total) else values


def _own_chances(values: Values, count: int) -> tuple[float, ...]:
    own = values[OWN]
    return own if len(own) == count else tuple(np.linspace(0.35, 0.65, count).round(2).tolist())


def _set_chance(count: int, at: int, values: Values, chance: float) -> Values:
    own = _own_chances(values, count)
    return values.set(OWN, (*own[:at], chance, *own[at + 1 :]))


def _slider_name(results: Results, start: int, end: int) -> str:
    if end - start > 1:
        return f"Ranks {start + 1:,}–{end:,}"
    return answer_name(results.pair.labels[int(results.alphabet.order[start])], 14)


def hand_made_panel(results: Results) -> Spec:
    """Draw sliders for a two-output mechanism, say whether it is ε-LDP, and return its point."""
    scenario = results.scenario
    ends, masses = geometry.even_groups(results.alphabet, _MAX_SLIDERS)
    st.markdown(
        "### Make your own mechanism\nSet the probability of report 1 for each answer. The star "
        "shows your mechanism. Can you move the star out of the polygon, and stay ε-LDP?"
    )
    count, live = len(masses), is_quick(scenario)
    names = [_slider_name(results, start, end) for start, end in pairwise(ends.tolist())]
    own, slider = _own_chances(current_values(), count), partial(Slider, step=0.01, width=116)
    sliders = [
        slider(f"hand-{count}-{at}", name, own[at], live=live, edit=partial(_set_chance, count, at))
        for at, name in enumerate(names)
    ]
    draw(Group(sliders, row=True))
    chances = np.array(own)
    x, y = np.minimum(chances @ masses, 1).tolist()
    epsilon = true_epsilon(np.column_stack((chances, 1 - chances)))
    needs = f"it needs ε = {epsilon_text(epsilon)}"
    if epsilon <= scenario.epsilon:
        value = geometry.value_at(scenario.objective.divergence, x, y)
        st.markdown(f":green[**Yours is ε-LDP**]: {needs}. {_score(results, value)}")
        return dots("yours", [x], [y], PALETTE[2], "star", 17)
    outside = geometry.count_outside(results.region, np.array([[x, y]]))
    st.markdown(
        f":orange[**Yours is not ε-LDP**]: {needs}, but you allow only {exact(scenario.epsilon)}. "
        + (
            "No ε-LDP mechanism reaches the star."
            if outside
            else "The star is still inside the polygon, so some ε-LDP mechanism does just as well."
        )
    )
    return dots("yours: not ε-LDP", [x], [y], PALETTE[5], "x", 15)


def _score(results: Results, value: float) -> str:
    best = results.best_of_two.value
    if best == 0:
        return "Its divergence is 0, as that of every mechanism is here."
    share = "" if value >= best * (1 - 1e-9) else f"{percent(value / best)} of "
    return f"Its divergence is {amount(results, value)}, {share}the best with two outputs."


def range_panel(results: Results, index: int, own: Spec, with_cloud: bool) -> None:
    """Draw the joint range with its level curves, a cloud, and the chosen and hand-made points."""
    region, objective, best = results.region, results.scenario.objective, results.best_of_two
    landscape = shared_cached(
        ("landscape", objective), lambda _: geometry.find_level_curves(objective.divergence)
    )
    traces, total = level_curves(landscape, best.value), len(region.points)
    caption = (
        "Each large dot is a mechanism that cuts the sorted answers at most once. "
        f"{len(region.polygon):,} of these {total:,} dots are corners (extreme points). "
    )
    if total > 2 * _MAX_POINTS:
        caption += f"About {2 * _MAX_POINTS} are drawn. "
    caption += "The purple lines are level curves of the divergence."
    if with_cloud:
        cloud = geometry.random_cloud(
            results.alphabet, region, results.scenario.epsilon, _RANDOM_MECHANISMS
        )
        traces.append(joint_range.cloud_trace(cloud.points))
        caption += f" Of {cloud.kept:,} random ε-LDP mechanisms, {cloud.outside:,} fell outside."
    x, y = region.points[[index]].T
    traces.append(dots("chosen", x, y, NEUTRAL, "square-open", 22, hoverinfo="skip"))
    traces += [*region_traces(results.pair, region, results.best, best, _MAX_POINTS), own]
    spec = plot(traces, *joint_range.square_axes(), 560)
    title = "The joint range of mechanisms with two outputs"
    chart = Chart("geometry", title, spec, caption, lambda: region_numbers(region))
    draw(Plot(chart, "click", edit=partial(_click_dot, total)))


def candidate_panel(results: Results, index: int) -> Mechanism:
    """Offer the candidates in a list, say how good the chosen one is, and return its mechanism."""
    region, scenario = results.region, results.scenario
    offered = sorted({*joint_range.visible_points(region, 0, _MAX_POINTS).tolist(), index})
    titles = {str(at): joint_range.describe(results.pair, region, at) for at in offered}
    label = "Click a large dot, or choose it here"
    draw(Choice("dot", label, str(index), titles, edit=lambda now, at: now.set(DOT, int(at))))
    mechanism = cut_once(
        results.alphabet, scenario.epsilon, scenario.objective, int(region.cuts[index])
    )
    kind = (
        "a corner"
        if region.extreme[index]
        else "not a corner: a random choice among corners gives the same point"
    )
    swapped = mechanism.outputs == 2 and region.favours_high[index]
    st.markdown(
        f"This dot is {kind}. {_score(results, mechanism.value)} Its mechanism is drawn below"
        + (", with the two reports swapped." if swapped else ".")
    )
    return mechanism


def details_panel(results: Results, mechanism: Mechanism) -> None:
    """Draw the number of corners against ε, and the chosen candidate's partition and matrix."""
    pair, alphabet = results.pair, results.alphabet
    epsilons, columns = epsilon_grid(alphabet.classes), st.columns(3, gap="medium")
    with columns[0]:
        with st.container():
            corners = results.once(
                "corners",
                lambda progress: geometry.corner_counts(alphabet, epsilons, progress),
                alphabet.classes * len(epsilons) / 4,
                "Tracing the polygon at each ε…",
            )
        current = results.scenario.epsilon, len(results.region.polygon)
        show(corners_chart(epsilons, corners, current), steers="epsilon", zoom=False)
    with columns[1]:
        show(replace(partition_chart(pair, alphabet, mechanism), title="The chosen dot's blocks"))
    with columns[2]:
        show(replace(mechanism_chart(pair, mechanism), title="The chosen dot's matrix"))

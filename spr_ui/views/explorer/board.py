"""Draw the explorer's sentence, figures and four charts, and apply a drag of a bar."""

from dataclasses import dataclass, replace
from functools import partial

import streamlit as st

from spr_ui.charts.base import Chart
from spr_ui.charts.partition import MAX_LABELLED
from spr_ui.pictures.explorer import picture_of
from spr_ui.pictures.next_breakpoint import known_ranges, next_change
from spr_ui.pictures.parts import Touch
from spr_ui.pictures.pin import pin_sentence
from spr_ui.pictures.results import Results, is_quick
from spr_ui.pictures.summary import headline, key_figures
from spr_ui.runtime.visit import SourceState, current_visit
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.weights import with_probability
from spr_ui.widgets.display import show, touched
from spr_ui.widgets.live import in_motion, mount
from spr_ui.widgets.preview import offer_edit, serve_previews


@dataclass
class _Awaited:
    """The scenario whose curve was last computed after the rest of the page."""

    scenario: AppScenario | None = None


def _has_handles(scenario: AppScenario) -> bool:
    return scenario.pair.axis is None and 1 < len(scenario.pair.labels) <= MAX_LABELLED


def _dragged(scenario: AppScenario, touch: Touch | None) -> AppScenario | None:
    """Return the scenario in which a bar has the height that it was dragged to."""
    if not (touch and _has_handles(scenario)):
        return None
    match touch.point:
        case [int(side), int(at)] if side in (0, 1) and 0 <= at < len(scenario.pair.labels):
            data = with_probability(scenario.pair, side, at, min(max(touch.y, 0), 1))
            return replace(scenario, data=data)
    return None


def take_dragged_bar() -> None:
    """Put a dragged bar into the scenario. It comes before the sidebar, which shows the result."""
    visit = current_visit()
    if changed := _dragged(visit.scenario, touched("partition")):
        visit.change(data=changed.data)
        visit.part(SourceState).chosen = None


def curve_is_due(results: Results) -> bool:
    """Say whether to draw the curve with the rest. If not, call `await_curve` at the end."""
    was_awaited = current_visit().part(_Awaited).scenario is results.scenario
    return was_awaited or results.curve_is_ready(in_motion())


def await_curve(results: Results) -> None:
    """Compute a slow curve while the rest is already on screen, and then draw the page again."""
    if in_motion():
        return
    results.baseline_curves()
    current_visit().part(_Awaited).scenario = results.scenario
    st.rerun()


def draw_board(results: Results, charts: list[Chart]) -> None:
    """Draw the result, in the grid that explorer.css lays out."""
    scenario, (partition, matrix, curve, region) = results.scenario, charts
    mount("heading", "heading", {"text": headline(results)})
    sentences = st.container(key="sentences", gap=None)
    with st.container(key="board"):
        if _has_handles(scenario):
            show(partition, "drag", step=0.01, zoom=False, hint="drag a bar")
            offer_edit("plot-partition", lambda base, sent: _dragged(base, Touch.read(sent)))
        else:
            show(partition, zoom=False)
        show(matrix, zoom=False)
        show(curve, steers="epsilon", zoom=False, hint="click to set ε")
        mount("figures", "figures", {"figures": key_figures(results)})
        show(region, zoom=False)
    with sentences:  # last, since a test's size can take a moment
        mount("sentence", "next-change", {"text": next_change(results)})
        mount("sentence", "pinned", {"text": pin_sentence(results, not in_motion())})
    if is_quick(scenario) and is_quick(scenario.pin or scenario):
        serve_previews(
            scenario,
            partial(picture_of, cache=results.cache),
            "" if known_ranges(results) else "-unmarked",
        )

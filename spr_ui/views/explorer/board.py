"""Draw the explorer's result at once, and what is slow to compute after it."""

from dataclasses import dataclass
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from spr_ui.pictures.board import board_part, heading_part, sentences_part
from spr_ui.pictures.explorer import picture_of
from spr_ui.pictures.next_breakpoint import known_ranges
from spr_ui.pictures.results import Results, is_quick
from spr_ui.runtime.visit import current_visit
from spr_ui.state.app_scenario import AppScenario
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.live import in_motion
from spr_ui.widgets.preview import serve_previews


@dataclass
class _Awaited:
    """The scenario whose curve was last computed after the rest of the page."""

    scenario: AppScenario | None = None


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


def draw_board(results: Results, with_curve: bool) -> DeltaGenerator:
    """Draw the result. Return the place for progress, over the picture that stays meanwhile."""
    scenario, progress = results.scenario, st.container(key="progress")
    with progress:
        board = board_part(results, with_curve)
    draw(heading_part(results))
    sentences = st.container()
    draw(board)
    with sentences:  # last, since a test's size can take a moment
        draw(sentences_part(results, with_sizes=not in_motion()))
    if is_quick(scenario) and is_quick(scenario.pin or scenario):
        stage = "" if known_ranges(results) else "-unmarked"
        serve_previews(scenario, partial(picture_of, cache=results.cache), stage)
    return progress

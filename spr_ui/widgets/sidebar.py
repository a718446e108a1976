"""Draw the sidebar, which holds the scenario and nothing else."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from spr_ui.pictures.results import Results
from spr_ui.pictures.settings import advanced_fold, epsilon_slider, formula_parts, settings_parts
from spr_ui.pictures.sources import source_parts
from spr_ui.runtime.visit import current_values
from spr_ui.widgets.display import showing_errors
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.files.drop_zones import sidebar_upload


def draw_source(with_source: bool, with_examples: bool) -> DeltaGenerator:
    """Draw the source first, since a file may change the scenario. Return the settings' place."""
    with st.sidebar:
        place = st.container()
        with st.container(), showing_errors():
            if with_source:
                parts = source_parts(current_values(), with_examples)
                draw(*parts, slots={"upload": sidebar_upload})
        draw(advanced_fold(current_values()))
    return place


def draw_settings(results: Results, place: DeltaGenerator) -> None:
    """Draw ε, ℓ and f, and ε again at the foot of the screen for when the sidebar is closed."""
    values = current_values()
    draw(epsilon_slider(values, results, docked=True))
    with place:
        draw(*settings_parts(values, results))
        with showing_errors():
            draw(*formula_parts(results))

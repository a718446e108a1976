"""Draw the first screen of /tradeoff."""

import math

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from spr_core.support.errors import InputError
from spr_ui.pictures.parts import Alert, Heading
from spr_ui.pictures.results import MAX_LIGHT_COST, Results
from spr_ui.pictures.study_plan import Plan
from spr_ui.pictures.study_question import analysis_row, question_choice
from spr_ui.pictures.tradeoff.first_screen import PROGRESS, first_screen
from spr_ui.pictures.tradeoff.sides import Sides
from spr_ui.runtime.visit import current_values
from spr_ui.text import markdown
from spr_ui.views.tradeoff.pacing import paced
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.live import in_motion


def show_top(results: Results) -> tuple[Sides | None, DeltaGenerator]:
    """Draw what is known. Return what may have more to compute, and the place for its progress."""
    values, places = current_values(), [st.container(key="working")]
    question = [question_choice(values), analysis_row(values)]
    try:
        with places[0]:
            is_slow = Plan.of(values, results).cost > MAX_LIGHT_COST / 8
            shown = paced(results, "plan", math.inf if is_slow else 0)
            values = values.with_scenario(shown.scenario)
            sides = Sides(values, Plan.of(values, shown), in_motion())
            parts = first_screen(sides, question)
    except InputError as error:
        heading = Heading("How many people does an ε take, and what does one report reveal?")
        draw(heading, Alert("error", markdown(str(error))), *question)
        return None, places[0]
    draw(*parts, slots={PROGRESS.name: lambda: places.append(st.container(key="planning"))})
    return sides, places[-1]

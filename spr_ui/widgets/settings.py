"""The controls for ε, ℓ, the objective and the uncertainty η."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from spr_core.design.sweep import epsilon_range_end
from spr_core.objectives.catalogue import KINDS, Objective, parse_objective
from spr_ui.limits import LIMITS
from spr_ui.pictures.explorer import typed_chart
from spr_ui.pictures.next_breakpoint import slider_marks
from spr_ui.pictures.results import Results, is_quick
from spr_ui.pictures.summary import odds_note
from spr_ui.runtime.visit import Visit, current_visit
from spr_ui.state.typed_numbers import read_typed_decimal
from spr_ui.text import markdown
from spr_ui.widgets.boxes import decimal_box, optional_count_box
from spr_ui.widgets.controls import choice, edited, entry
from spr_ui.widgets.display import show, showing_errors
from spr_ui.widgets.preview import offer_setting
from spr_ui.widgets.slider import slider, slider_value

_TITLES = {name: kind.heading for name, kind in KINDS.items()}
_DOCKED = "epsilon-docked"
_MAX_OUTPUTS = 1_000_000


@dataclass
class _Settings:
    """The end of the slider for ε, and the last parameter given to each objective."""

    slider_end: int = 0
    objectives: dict[str, Objective] = field(default_factory=dict)


def settings_panel(visit: Visit) -> DeltaGenerator:
    """Draw the controls, and apply their edits to the scenario. Return the place for ε's slider."""
    visit.change(epsilon=slider_value(_DOCKED, slider_value("epsilon", visit.scenario.epsilon)))
    place = st.container()
    _typed_controls(visit)
    with st.container(gap="xsmall"), showing_errors():
        _objective_controls(visit)
    _tolerance_control(visit)
    return place


def epsilon_sliders(results: Results, place: DeltaGenerator) -> None:
    """Draw ε in the sidebar, and again at the foot of the screen for when the sidebar is closed.

    They come after all other controls, since their marks depend on the whole scenario.
    """
    scenario, settings = results.scenario, current_visit().part(_Settings)
    # Once it is long, the slider stays long, so that it does not rescale under the pointer.
    settings.slider_end = max(settings.slider_end, epsilon_range_end(scenario.epsilon))
    scale = scenario.epsilon, 0, settings.slider_end, 0.1
    both: dict[str, Any] = {
        "live": is_quick(scenario),
        "play": True,
        "marks": slider_marks(results),
    }
    meaning = (
        "The ε of local differential privacy. Smaller is more private: no report is more than e^ε "
        "times as likely for one true answer as for another. Ticks under the slider mark the "
        "breakpoints, where the best blocks change."
    )
    with place:
        slider(
            "Privacy ε", "epsilon", *scale, help=meaning, note=odds_note(scenario.epsilon), **both
        )
    slider("ε", _DOCKED, *scale, **both)
    for name in ("epsilon", _DOCKED):
        offer_setting(name, "epsilon", scenario.epsilon)


def _tolerance_control(visit: Visit) -> None:
    visit.change(tolerance=slider_value("tolerance", visit.scenario.tolerance))
    slider(
        "Uncertainty in P₀ and P₁, η",
        "tolerance",
        visit.scenario.tolerance,
        max_value=max(0.5, visit.scenario.tolerance),
        step=0.005,
        help="Use this if you know P₀ and P₁ only roughly. Each true distribution may differ from "
        "yours by up to η in total variation, which means that a share η of the answers may move. "
        "The mechanism is then designed for the worst case.",
        live=is_quick(visit.scenario, searches=20),
    )
    offer_setting("tolerance", "tolerance", visit.scenario.tolerance)


def _typed_controls(visit: Visit) -> None:
    """Draw the boxes for ε and for the maximum outputs ℓ."""
    with st.container(horizontal=True, gap="xsmall"):
        meaning = f"Type any ε from 0 to {LIMITS.epsilon}."
        epsilon = decimal_box(
            "Exact ε",
            "exact-epsilon",
            visit.scenario.epsilon,
            0,
            LIMITS.epsilon,
            help=meaning,
            width=72,
        )
        visit.change(epsilon=epsilon)
        budget = optional_count_box(
            "Maximum outputs ℓ",
            "budget",
            visit.scenario.budget,
            1,
            _MAX_OUTPUTS,
            placeholder="no limit",
            help="How many different reports the mechanism may send, at most. The paper calls this "
            "the output budget. Leave the box empty for no limit.",
        )
        visit.change(budget=budget)


def _objective_controls(visit: Visit) -> None:
    objective = visit.scenario.objective
    last = visit.part(_Settings).objectives
    last[objective.name] = objective
    name = choice(
        "Divergence f (what to maximise)",
        "objective",
        objective.name,
        _TITLES,
        help=KINDS[edited("objective", objective.name)].meaning,
    )
    parameter = KINDS[name].parameter
    if parameter is None:
        visit.change(objective=parse_objective(name))
        return
    if name != objective.name:
        objective = last.get(name) or parse_objective(f"{name}:{parameter.example}")
        visit.change(objective=objective)
    argument = entry(
        st.text_input,
        f"{parameter.meaning} {parameter.symbol}",
        f"parameter-{name}",
        objective.argument,
        help=markdown(f"It must be {parameter.rule}."),
    )
    if parameter.allows and "," in argument:
        argument = str(read_typed_decimal(argument))
    visit.change(objective=parse_objective(f"{name}:{argument}"))


def formula_panel(results: Results) -> None:
    """Draw a typed f."""
    if chart := typed_chart(results):
        show(chart, zoom=False)

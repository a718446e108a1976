"""What the steps have in common."""

from dataclasses import replace

import streamlit as st

from spr_core.objectives.catalogue import parse_objective
from spr_core.support.limits import LIMITS
from spr_ui.runtime.results import Results
from spr_ui.state.scenario import Data
from spr_ui.state.visit import current_visit
from spr_ui.widgets.controls import entry

MOST_EPSILON = min(8.0, LIMITS.epsilon)


def lesson_results(results: Results) -> Results:
    """Use KL, and the visitor's hypotheses if they suit a blackboard, or else the paper's."""
    pair, scenario = results.pair, results.scenario
    suitable = 3 <= len(pair.labels) <= 8 and results.alphabet.classes == len(pair.labels)
    suitable = suitable and min(pair.p0.min(), pair.p1.min()) > 1e-9
    data = scenario.data if suitable else Data.of_example("paper")
    epsilon = min(max(scenario.epsilon, 0.1), MOST_EPSILON)
    return Results(
        replace(scenario, data=data, epsilon=epsilon, budget=None, objective=parse_objective("kl"))
    )


def with_epsilon(results: Results) -> Results:
    """Draw the slider for ε, which the step's link then holds."""
    before = results.scenario.epsilon
    limits = {"min_value": 0.1, "max_value": float(MOST_EPSILON), "step": 0.1, "format": "%g"}
    meaning = "No report is more than e^ε times as likely for one answer as for another."
    epsilon = entry(
        st.slider,
        "Privacy ε (smaller is more private)",
        "lesson-epsilon",
        float(before),
        help=meaning,
        **limits,
    )
    if epsilon != before:
        current_visit().change(epsilon=epsilon)
    return Results(replace(results.scenario, epsilon=epsilon))


def presses(label: str, name: str) -> int:
    """Draw a button, and return how often it has been pressed, which seeds the next draw."""
    visit = current_visit()
    visit.entries[name] = count = visit.entry(name, 0) + st.button(label, type="primary")
    return count

"""The lesson's scenario, and the controls that several steps share."""

from dataclasses import replace
from typing import Any, TypeVar

import streamlit as st

from spr_core.datasets.examples import EXAMPLES
from spr_core.model.alphabet import sort_symbols
from spr_core.model.hypotheses import Hypotheses
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import Results
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_visit
from spr_ui.runtime.work import shared_results
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.text import markdown, number
from spr_ui.widgets.chance import show_chance_warning
from spr_ui.widgets.controls import choice
from spr_ui.widgets.sharing import data_line
from spr_ui.widgets.slider import persistent_slider, slider

_Number = TypeVar("_Number", int, float)

MAX_EPSILON = min(8.0, LIMITS.epsilon)


def _suits_the_lesson(pair: Hypotheses) -> bool:
    return bool(
        3 <= len(pair.labels) <= 8
        and sort_symbols(pair.weights0, pair.weights1).classes == len(pair.labels)
        and min(pair.p0.min(), pair.p1.min()) > 1e-9
        and abs(pair.p0 - pair.p1).sum() > 1e-3
    )


def lesson_results(given: AppScenario) -> Results:
    """Use KL, and the visitor's hypotheses if they are simple enough, or else the paper's."""
    return shared_results(
        AppScenario(
            given.data if _suits_the_lesson(given.pair) else Data.of_example("paper"),
            min(max(given.epsilon, 0.1), MAX_EPSILON),
        )
    )


def example_choice() -> None:
    """Offer the examples, unless that would replace the visitor's own hypotheses."""
    visit = current_visit()
    if not (name := visit.scenario.data.recipe.get("example")):
        return
    titles = {key: one.short for key, one in EXAMPLES.items() if _suits_the_lesson(one.hypotheses)}
    shown = name if name in titles else "paper"
    chosen = choice(
        "Example", "lesson-example", shown, titles, label_visibility="collapsed", width=220
    )
    if chosen != shown:
        visit.change(data=Data.of_example(chosen))


def show_story(scenario: AppScenario) -> None:
    """Say who the two groups are."""
    if name := scenario.data.recipe.get("example"):
        st.caption(markdown(EXAMPLES[name].story))
    else:
        data_line(scenario)
        show_chance_warning(shared_results(scenario))


def unused_settings(given: AppScenario, used: AppScenario) -> str:
    """Say what the lesson ignores of the visitor's scenario, if anything."""
    words = []
    if used.pair is not given.pair:
        words.append(
            "This is the paper's example, since the lesson needs 3 to 8 answers with distinct "
            "likelihood ratios and no zeros, and a P₀ and P₁ that clearly differ."
        )
    unused = {
        "divergence": given.objective != used.objective,
        "maximum outputs ℓ": given.budget,
        "uncertainty η": given.tolerance,
    }
    if names := [name for name, is_set in unused.items() if is_set]:
        words.append(f"The lesson does not use your {' or '.join(names)}.")
    return " ".join(words)


def epsilon_slider(results: Results, play: bool = False) -> Results:
    """Draw the slider for ε, which the step's link then holds."""
    before = float(results.scenario.epsilon)
    epsilon = slider(
        "Privacy ε (smaller is more private)",
        "lesson-epsilon",
        before,
        0.1,
        MAX_EPSILON,
        0.1,
        help="No report is more than e^ε times as likely for one answer as for another.",
        play=play,
    )
    if epsilon != before:
        current_visit().change(epsilon=epsilon)
    return shared_results(replace(results.scenario, epsilon=epsilon))


def epsilon_and(
    results: Results, label: str, name: str, default: _Number, **options: Any
) -> tuple[Results, _Number]:
    """Draw a step's own slider beside the one for ε."""
    left, right = st.columns(2, gap="medium")
    with left:
        value = persistent_slider(label, name, default, **options)
    with right:
        return epsilon_slider(results), value


def poll_link(label: str, **parameters: str) -> None:
    """Lead to the poll, in which students' own phones run a mechanism."""
    st.page_link(page_file("poll"), label=f"{label} →", query_params=parameters)


def signed(value: float) -> str:
    """Write a number that may be negative, with a true minus sign."""
    return f"−{number(-value)}" if value < 0 else number(value)


def count_presses(label: str, name: str) -> int:
    """Draw a button, and return how often it has been pressed, which seeds the next draw."""
    visit = current_visit()
    visit.entries[name] = count = visit.entry(name, 0) + st.button(label, type="primary")
    return count

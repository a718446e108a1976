"""What a step of the lesson is given and what it returns, with the controls that steps share."""

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from spr_core.model.alphabet import sort_symbols
from spr_core.model.hypotheses import Hypotheses
from spr_ui.charts.base import Chart
from spr_ui.limits import LIMITS
from spr_ui.pictures.parts import Columns, Edit, Link, Part, Plot, Slider
from spr_ui.pictures.results import Results
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.pages.learn import MAX_ANSWERS
from spr_ui.state.pages.poll import SCREEN
from spr_ui.state.values import Values
from spr_ui.text import exact

_MIN_EPSILON = 0.1


def max_epsilon() -> float:
    """Return the end of the lesson's slider for ε."""
    return min(8.0, LIMITS.epsilon)


def suits_the_lesson(pair: Hypotheses) -> bool:
    """Say whether every step has something to show for these hypotheses."""
    return bool(
        3 <= len(pair.labels) <= MAX_ANSWERS
        and sort_symbols(pair.weights0, pair.weights1).classes == len(pair.labels)
        and min(pair.p0.min(), pair.p1.min()) > 1e-9
        and abs(pair.p0 - pair.p1).sum() > 1e-3
    )


def lesson_scenario(given: AppScenario) -> AppScenario:
    """Use KL, and the visitor's hypotheses if they are simple enough, or else the paper's."""
    return AppScenario(
        given.data if suits_the_lesson(given.pair) else Data.of_example("paper"),
        float(min(max(given.epsilon, _MIN_EPSILON), max_epsilon())),
    )


def fixed(chart: Chart) -> Plot:
    """Show a chart with no buttons for zooming, which a narrow one has no room for."""
    return Plot(chart, zoom=False)


def _set_epsilon(values: Values, epsilon: float) -> Values:
    return values.change(epsilon=epsilon)


class View(NamedTuple):
    """What a step shows, and its formal statement as Markdown."""

    parts: Sequence[Part]
    statement: str


@dataclass(frozen=True)
class Setting:
    """What a step is computed from.

    Attributes:
        values: The visitor's own values.
        results: Those of the lesson's scenario, which may be simpler than the visitor's.
        pages: The pages that a link can lead to, or None for all of the app's.
    """

    values: Values
    results: Results
    pages: Container[str] | None

    @property
    def epsilon(self) -> float:
        """The ε on screen."""
        return self.results.scenario.epsilon

    def has(self, page: str) -> bool:
        """Say whether a link can lead to a page."""
        return self.pages is None or page in self.pages

    def epsilon_slider(self, play: bool = False, edit: Edit = _set_epsilon) -> Slider:
        """Return the slider for ε, with a word if it cannot reach the visitor's own."""
        given, note = self.values.scenario.epsilon, ""
        if given != self.epsilon:
            note = (
                f"The lesson's ε runs from {_MIN_EPSILON:g} to {max_epsilon():g}, so this step "
                f"uses ε = {self.epsilon:g} in place of your {exact(given)}."
            )
        return Slider(
            "lesson-epsilon",
            "Privacy ε (smaller is more private)",
            self.epsilon,
            _MIN_EPSILON,
            max_epsilon(),
            0.1,
            note=note,
            play=play,
            help="No report is more than e^ε times as likely for one answer as for another.",
            edit=edit,
        )

    def beside_epsilon(self, slider: Slider, edit: Edit = _set_epsilon) -> Columns:
        """Put a step's own slider beside the one for ε."""
        return Columns([[slider], [self.epsilon_slider(edit=edit)]])

    def poll_link(self, label: str, poll: Values) -> list[Part]:
        """Lead to the form for a new poll on the students' phones, if the host has polls."""
        return [Link(f"{label} →", poll.on("poll").reset(*SCREEN))] if self.has("poll") else []

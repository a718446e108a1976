"""Compute a scenario's picture at every position of the ε slider."""

from dataclasses import replace
from typing import Any

from spr_core.support.errors import InputError, TimeLimitError
from spr_core.support.progress import Progress, ignore, reporting
from spr_ui.export.html_text import introduction, sections
from spr_ui.limits import LIMITS
from spr_ui.pictures.explorer import draw_picture
from spr_ui.pictures.patches import Picture, patch
from spr_ui.pictures.results import Results
from spr_ui.runtime.work import shared_results
from spr_ui.state.app_scenario import AppScenario
from spr_ui.state.link import NAMES, write_link

PictureSet = dict[str, Any]

# The slider has as many steps as fit in `_MAX_WORK`, which takes about ten seconds.
STEPS = (100, 50, 20, 10, 5)
_MAX_WORK = 5_000_000


def _positions(results: Results, steps: int) -> list[float]:
    end = next(end for end in (10, 20, 50) if results.scenario.epsilon <= end)
    every = (end * step / steps for step in range(steps + 1))
    return [epsilon for epsilon in every if epsilon <= LIMITS.epsilon]


def _picture(results: Results, is_opening: bool) -> Picture:
    return draw_picture(results, complete=True) | sections(results, is_opening)


def picture_set(scenario: AppScenario, progress: Progress = ignore) -> PictureSet:
    """Return all that copy.js needs to show one scenario. Each picture is a patch of the last."""
    results = shared_results(scenario)
    opening = _picture(results, is_opening=True)
    work = sum(shared_results(s).cost() + len(s.pair.labels) for s in (scenario, scenario.pin) if s)
    steps = next((steps for steps in STEPS if steps * work <= _MAX_WORK), STEPS[-1])
    positions = _positions(results, steps)
    pictures, last, end = [(scenario.epsilon, patch(None, opening))], opening, 0.0
    for epsilon in reporting(positions, len(positions), progress):
        if epsilon != scenario.epsilon:
            try:
                picture = _picture(
                    shared_results(replace(scenario, epsilon=epsilon)), is_opening=False
                )
            except TimeLimitError:
                raise
            except InputError:  # a typed f has stopped being convex and finite
                break
            pictures.append((epsilon, patch(last, picture)))
            last = picture
        end = epsilon
    limits = []
    if steps < STEPS[0]:
        limits.append(
            f"This scenario is large or slow to solve, so the slider has {len(positions)} "
            f"positions in place of {STEPS[0] + 1}. Each picture is still exact."
        )
    if end < positions[-1]:
        limits.append(f"The slider ends at ε = {end:g}, where f stops being convex and finite.")
    return {
        "title": scenario.data.title,
        "introduction": introduction(results, limits),
        "slider": {"min": 0, "max": end, "step": positions[1] if positions[1:] else 1},
        "pictures": pictures,
        # So that the page can tell a link that asks for something else.
        "names": sorted(NAMES),
        "link": {"tol": "0"} | write_link(scenario),
    }

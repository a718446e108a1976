"""The controls for a study's question and error rates, and their parameters in a link."""

from functools import partial
from typing import Any

import streamlit as st

from spr_core.studies import questions
from spr_core.studies.dice import DEVICES
from spr_core.studies.protocol import COMPUTER
from spr_core.studies.questions import Analysis, OneSampleTest, ShareEstimation, TwoSampleTest
from spr_core.support.errors import InputError
from spr_ui.pictures.results import Results
from spr_ui.pictures.study_plan import Plan
from spr_ui.runtime.visit import OWN, RECOMMENDED, current_visit
from spr_ui.views.study.findings import rate
from spr_ui.widgets.boxes import decimal_box
from spr_ui.widgets.controls import edited, persistent_choice
from spr_ui.widgets.page_link import Linked, read_between, read_option
from spr_ui.widgets.slider import persistent_slider

FISHER = "fisher"
STUDY = "study"  # the value of `ask` with which /poll reads these parameters too
QUESTIONS = {
    OneSampleTest.name: "Which of two known distributions is it?",
    TwoSampleTest.name: "Do two groups differ?",
    ShareEstimation.name: "What share of people follow P₁?",
}
_MEANINGS = (
    "One group, which follows P₀ or P₁.",
    "P₀ and P₁ are guesses at their answers.",
    "Such as the share who would say yes.",
)
_SIDES = {"two-sided": "either way (two-sided)", "greater": "as guessed (one-sided)"}
_DEVICES = {COMPUTER: "a computer"} | {name: device.title for name, device in DEVICES.items()}
_MIN_PERCENT, _MAX_PERCENT = 0.0001, 99.9999
_BOX: dict[str, Any] = {"min_value": _MIN_PERCENT, "max_value": _MAX_PERCENT, "width": 190}
_read_percent = partial(read_between, _MIN_PERCENT, _MAX_PERCENT)
_DESIGNS = RECOMMENDED, OWN, FISHER, *OneSampleTest().objectives
LINKED: Linked = {
    "question": (OneSampleTest.name, partial(read_option, QUESTIONS)),
    "power": (80.0, _read_percent),
    "alpha": (5.0, _read_percent),
    "alternative": ("two-sided", partial(read_option, _SIDES)),
    "share": (50.0, partial(read_between, 0, 100)),
    "margin": (5.0, partial(read_between, 0.01, 50)),
    "device": (COMPUTER, partial(read_option, _DEVICES)),
    "design": (RECOMMENDED, partial(read_option, _DESIGNS)),
    "wording": ("", str),
}
_MARGINS = (0.01, 0.1, 0.2, *(n / 2 for n in range(1, 21)), *range(11, 21), 25, 30, 40, 50)


def setting(name: str) -> Any:
    """Return the value of one of the page's parameters."""
    return current_visit().entry(name, LINKED[name][0])


def choose(**values: str) -> None:
    """Set some of the page's parameters, from a button."""
    current_visit().entries.update(values)


def question_panel() -> None:
    """Ask which question is meant."""
    options: dict[str, Any] = {"widget": st.radio, "horizontal": True, "captions": _MEANINGS}
    persistent_choice("What do you want to find out?", "question", QUESTIONS, **options)


def chosen_analysis() -> Analysis[Any]:
    """Return the analysis that the controls, or the link, ask for."""
    alpha, power, share, margin = (setting(n) / 100 for n in ("alpha", "power", "share", "margin"))
    question, alternative = setting("question"), setting("alternative")
    if question != ShareEstimation.name and power <= alpha:
        raise InputError(
            f"The power, {rate(power)}, must be above the significance level α, {rate(alpha)}: "
            "even a test that ignores the reports has that much power."
        )
    return questions.make_analysis(question, alpha, power, alternative, share, margin)


def chosen_plan(results: Results) -> Plan:
    """Return the plan that the visitor's controls, or their link, ask for."""
    wording = edited("wording", current_visit().entry("wording", "")).strip()
    return Plan(results, chosen_analysis(), setting("design"), setting("device"), wording)


def analysis_controls() -> None:
    """Draw the controls of the chosen question."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if setting("question") == ShareEstimation.name:
            _share_controls()
        else:
            _test_controls()
        meaning = (
            "A die, coins or cards can give only some values of ε. The plan then uses the largest "
            "of them that is within your ε."
        )
        persistent_choice("Randomize with", "device", _DEVICES, help=meaning, width=170)


def _test_controls() -> None:
    two_groups = setting("question") == TwoSampleTest.name
    finding = "find a difference" if two_groups else "reject P₀"
    truth = "the groups follow P₀ and P₁" if two_groups else "P₁ is true"
    meaning = f"How often the test should {finding} when {truth}."
    decimal_box("Power (%)", "power", setting("power"), help=meaning, persistent=True, **_BOX)
    label = "Significance level α (%)"
    meaning = f"The rate of false alarms: how often the test may wrongly {finding}."
    decimal_box(label, "alpha", setting("alpha"), help=meaning, persistent=True, **_BOX)
    if two_groups:
        meaning = (
            "A one-sided test needs fewer people, but it cannot find a difference that is the "
            "opposite of your guess."
        )
        persistent_choice("Look for a difference", "alternative", _SIDES, help=meaning, width=230)


def _share_controls() -> None:
    meaning = "Half the width of the confidence interval that you want, in percentage points."
    persistent_slider(
        "Margin of error ±", "margin", 5.0, stops=_MARGINS, unit=" points", help=meaning, width=230
    )
    meaning = (
        "Your guess sets the mechanism and the size. A wrong guess does not bias the estimate."
    )
    persistent_slider(
        "Guessed share", "share", 50.0, max_value=100, unit=" %", help=meaning, width=200
    )
    meaning = "How often the interval should cover the true share."
    confidence = round(100 - setting("alpha"), 10)
    confidence = decimal_box("Confidence (%)", "confidence", confidence, help=meaning, **_BOX)
    current_visit().entries["alpha"] = round(100 - confidence, 10)

"""The controls for a study's question and error rates."""

from typing import TypeVar

import streamlit as st

from spr_core.studies.dice import DEVICES
from spr_core.studies.protocol import COMPUTER
from spr_core.studies.questions import OneSampleTest, ShareEstimation, TwoSampleTest
from spr_core.support.errors import InputError
from spr_ui.pictures.controls import typed_number
from spr_ui.pictures.parts import Button
from spr_ui.polls.ballot import MAX_WORDING_CHARACTERS
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.test import (
    ALPHA,
    ALTERNATIVE,
    DEVICE,
    MARGIN,
    POWER,
    QUESTION,
    SHARE,
    WORDING,
)
from spr_ui.state.parameters import Parameter
from spr_ui.state.values import Values
from spr_ui.widgets import linked
from spr_ui.widgets.drawing import draw

_Value = TypeVar("_Value")

_QUESTIONS = {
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
_MARGINS = (0.01, 0.1, 0.2, *(n / 2 for n in range(1, 21)), *range(11, 21), 25, 30, 40, 50)
_BOX_PIXELS = 190


def offer(label: str, parameter: Parameter[_Value], value: _Value, meaning: str = "") -> None:
    """Draw a button that gives a parameter one value."""
    name = f"offer-{parameter.name}-{value}-{label}"
    draw(Button(name, label, edit=lambda values, _: values.set(parameter, value), help=meaning))


def question_panel() -> None:
    """Ask which question is meant."""
    label = "What do you want to find out?"
    linked.choice(QUESTION, label, _QUESTIONS, style="radio", captions=_MEANINGS)


def wording_box(placeholder: str) -> None:
    """Ask for the question as respondents will read it."""

    def edit(values: Values, text: str) -> Values:
        if len(text.strip()) > MAX_WORDING_CHARACTERS:
            raise InputError(
                f"The question has {len(text.strip()):,} characters, and the limit is "
                f"{MAX_WORDING_CHARACTERS}. It is not used until you shorten it."
            )
        return values.set(WORDING, text)

    linked.text_box(WORDING, "The question to ask", placeholder=placeholder, edit=edit)


def analysis_controls() -> None:
    """Draw the controls of the chosen question."""
    question = current_values()[QUESTION]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if question == ShareEstimation.name:
            _share_controls()
        else:
            _test_controls(two_groups=question == TwoSampleTest.name)
        meaning = (
            "A die, coins or cards can give only some values of ε. The plan then uses the largest "
            "of them that is within your ε."
        )
        linked.choice(DEVICE, "Randomize with", _DEVICES, help=meaning, width=170)


def _test_controls(two_groups: bool) -> None:
    finding = "find a difference" if two_groups else "reject P₀"
    truth = "the groups follow P₀ and P₁" if two_groups else "P₁ is true"
    meaning = f"How often the test should {finding} when {truth}."
    linked.number_box(POWER, "Power (%)", help=meaning, width=_BOX_PIXELS)
    meaning = f"The rate of false alarms: how often the test may wrongly {finding}."
    linked.number_box(ALPHA, "Significance level α (%)", help=meaning, width=_BOX_PIXELS)
    if two_groups:
        meaning = (
            "A one-sided test needs fewer people, but it cannot find a difference that is the "
            "opposite of your guess."
        )
        linked.choice(ALTERNATIVE, "Look for a difference", _SIDES, help=meaning, width=230)


def _share_controls() -> None:
    meaning = "Half the width of the confidence interval that you want, in percentage points."
    linked.slider(
        MARGIN, "Margin of error ±", stops=_MARGINS, unit=" points", help=meaning, width=230
    )
    meaning = (
        "Your guess sets the mechanism and the size. A wrong guess does not bias the estimate."
    )
    linked.slider(SHARE, "Guessed share", unit=" %", help=meaning, width=200)
    draw(
        typed_number(
            "confidence",
            "Confidence (%)",
            round(100 - current_values()[ALPHA], 10),
            ALPHA.ends,
            lambda values, confidence: values.set(ALPHA, round(100 - confidence, 10)),
            help="How often the interval should cover the true share.",
            width=_BOX_PIXELS,
        )
    )

"""The controls for a study's question and error rates, which /test and /tradeoff share."""

from spr_core.studies.dice import DEVICES
from spr_core.studies.protocol import COMPUTER
from spr_core.studies.questions import OneSampleTest, ShareEstimation, TwoSampleTest
from spr_ui.pictures.controls import choice, number_box, slider, typed_number
from spr_ui.pictures.parts import Group, Part
from spr_ui.state.pages.test import ALPHA, ALTERNATIVE, DEVICE, MARGIN, POWER, QUESTION, SHARE
from spr_ui.state.values import Values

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


def question_choice(values: Values) -> Part:
    """Ask which question is meant."""
    label = "What do you want to find out?"
    return choice(values, QUESTION, label, _QUESTIONS, style="radio", captions=_MEANINGS)


def analysis_row(values: Values) -> Part:
    """Return the controls of the chosen question."""
    is_share = values[QUESTION] == ShareEstimation.name
    rates = _share_controls(values) if is_share else _test_controls(values)
    meaning = (
        "A die, coins or cards can give only some values of ε. The plan then uses the largest of "
        "them that is within your ε."
    )
    device = choice(values, DEVICE, "Randomize with", _DEVICES, help=meaning, width=170)
    return Group([*rates, device], row=True, align="bottom")


def _test_controls(values: Values) -> list[Part]:
    two_groups = values[QUESTION] == TwoSampleTest.name
    finding = "find a difference" if two_groups else "reject P₀"
    truth = "the groups follow P₀ and P₁" if two_groups else "P₁ is true"
    meaning = f"How often the test should {finding} when {truth}."
    power = number_box(values, POWER, "Power (%)", help=meaning, width=_BOX_PIXELS)
    meaning = f"The rate of false alarms: how often the test may wrongly {finding}."
    alpha = number_box(values, ALPHA, "Significance level α (%)", help=meaning, width=_BOX_PIXELS)
    if not two_groups:
        return [power, alpha]
    meaning = (
        "A one-sided test needs fewer people, but it cannot find a difference that is the "
        "opposite of your guess."
    )
    side = choice(values, ALTERNATIVE, "Look for a difference", _SIDES, help=meaning, width=230)
    return [power, alpha, side]


def _share_controls(values: Values) -> list[Part]:
    meaning = "Half the width of the confidence interval that you want, in percentage points."
    margin = slider(
        values, MARGIN, "Margin of error ±", stops=_MARGINS, unit=" points", help=meaning, width=230
    )
    meaning = (
        "Your guess sets the mechanism and the size. A wrong guess does not bias the estimate."
    )
    share = slider(values, SHARE, "Guessed share", unit=" %", help=meaning, width=200)
    confidence = typed_number(
        "confidence",
        "Confidence (%)",
        round(100 - values[ALPHA], 10),
        ALPHA.ends,
        lambda now, typed: now.set(ALPHA, round(100 - typed, 10)),
        help="How often the interval should cover the true share.",
        width=_BOX_PIXELS,
    )
    return [margin, share, confidence]

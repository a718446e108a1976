"""The controls of the study's question and rates, which /test has too."""

from spr_ui.pictures import controls
from spr_ui.pictures.parts import Group, Part
from spr_ui.state.pages.test import ALPHA, POWER, QUESTION
from spr_ui.state.values import Values


def question_parts(values: Values) -> list[Part]:
    """Return them."""
    titles = {"which": "which", "differ": "differ", "share": "share"}
    rates = [
        controls.number_box(values, POWER, "Power (%)"),
        controls.number_box(values, ALPHA, "Significance level α (%)"),
    ]
    return [
        controls.choice(values, QUESTION, "What do you want to find out?", titles),
        Group(rates, row=True),
    ]

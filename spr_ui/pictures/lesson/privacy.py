"""Steps 1 and 2: randomized response, and what ε promises."""

import math
import secrets
from functools import cache

import numpy as np

from spr_core.model.response import response_probabilities
from spr_core.paper.teaching import Survey, coin_error, warner_surveys
from spr_core.support.arrays import Floats
from spr_ui.pictures import controls
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.charts import crowd_chart, odds_chart, spread_chart
from spr_ui.pictures.lesson.setting import Setting, View, fixed
from spr_ui.pictures.parts import Alert, Button, Columns, Group, Part, Text
from spr_ui.state.pages.learn import COIN, CROWD, PRIOR, TOSSES, TRUTH
from spr_ui.state.pages.poll import ASK, ASK_EPSILON
from spr_ui.state.values import Values
from spr_ui.text import number, percent

_HONESTY, _PEOPLE, _CHEATERS, _CLASS = 0.75, 200, 60, 30
# The first crowd of this seed is a typical one, and the next few fall on both sides of the truth.
_SEED = 1968


@cache
def _crowds() -> tuple[list[Survey], Floats]:
    """Return every crowd that a link can name, and their estimates."""
    surveys = warner_surveys(int(CROWD.ends[1]), _PEOPLE, _CHEATERS, _HONESTY, _SEED)
    return surveys, np.array([survey.estimate for survey in surveys])


def _toss(values: Values, _: bool) -> Values:
    """Toss a real coin, since with a seed a whole class would toss alike. The link keeps it."""
    coin = "truth" if secrets.SystemRandom().random() < _HONESTY else "opposite"
    return values.set(COIN, coin).set(TOSSES, values[TOSSES] % int(TOSSES.ends[1]) + 1)


def _own_coin(values: Values) -> list[Part]:
    truth = controls.choice(
        values,
        TRUTH,
        "Suppose that your true answer is",
        {"no": "no", "yes": "yes"},
        style="radio",
        help="This is only a lesson, so make it up: the page's address holds what you click.",
    )
    parts: list[Part] = [truth, Button("toss", "Toss the coin", "primary", edit=_toss)]
    if values[TOSSES]:
        is_honest = values[COIN] == "truth"
        order = "tell the truth" if is_honest else "say the opposite"
        said = "yes" if (values[TRUTH] == "yes") == is_honest else "no"
        outcome = f"Toss {values[TOSSES]:,} says: {order}. You report **{said}**."
        parts.append(Alert("info", f"{outcome} Nobody else sees the coin."))
    return parts


def coin_step(setting: Setting) -> View:
    """Answer once, and then watch crowds of 200 people."""
    values, (surveys, estimates) = setting.values, _crowds()
    shown = values[CROWD] - 1
    introduction = Text(
        "*Have you ever cheated in an exam?* Few people would say so. In 1965 Stanley Warner "
        "found a way to ask, called **randomized response**. Toss a bent coin in secret. Three "
        "times in four it tells you to answer truly, and otherwise to say the opposite."
    )
    crowd = fixed(crowd_chart(surveys[shown]))
    spread = fixed(spread_chart(estimates, shown, _CHEATERS / _PEOPLE))
    poll = values.reset(ASK_EPSILON).set(ASK, "cheated")
    onward: list[Part] = [
        controls.counter(CROWD, "Ask a new crowd", kind="primary"),
        *setting.poll_link("Poll the class on this question", poll),
    ]
    parts: list[Part] = [
        introduction,
        Group(_own_coin(values), key="own-coin", row=True, align="center"),
        Columns([[crowd], [spread]]),
        Group(onward, row=True, align="center"),
    ]
    return View(parts, formal.estimator(surveys[shown]))


def odds_step(setting: Setting) -> View:
    """Move ε, and see how far a belief can go."""
    values, epsilon = setting.values, setting.epsilon
    honesty = response_probabilities(epsilon, 2)[0]
    poll = values.set(ASK, "cheated").set(ASK_EPSILON, epsilon)
    parts: list[Part] = [
        Text(
            "A yes is more likely from someone who cheated than from someone who did not. **Local "
            r"differential privacy** limits how much more, to a factor of $e^\varepsilon$. A "
            "report then multiplies anyone's odds that you cheated by that factor at most."
        ),
        setting.beside_epsilon(
            controls.slider(values, PRIOR, "Belief before your report", unit=" %")
        ),
        Text(
            f"At ε = {epsilon:g} the factor is **{number(math.exp(epsilon))}**, and the coin says "
            f"“tell the truth” {percent(honesty)} of the time. {_precision(honesty)}"
        ),
        fixed(odds_chart(epsilon, values[PRIOR] / 100)),
        *setting.poll_link("Poll the class at this ε", poll),
    ]
    return View(parts, formal.local_privacy(epsilon))


def _precision(honesty: float) -> str:
    """Say how well a class would know its own share, while the normal approximation is fair."""
    points = 196 * coin_error(honesty, _CLASS)
    if points >= 50:
        return f"A class of {_CLASS} would learn next to nothing about its share of cheaters."
    if _CLASS * (1 - honesty) < 1:
        return f"In a class of {_CLASS}, less than one person would lie on average."
    return (
        f"A class of {_CLASS} would learn its share of cheaters to about ±{points:.0f} percentage "
        "points (95\xa0% confidence)."
    )

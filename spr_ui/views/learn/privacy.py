"""Steps 1 and 2: randomized response, and what ε promises."""

import math
import secrets

import numpy as np
import streamlit as st

from spr_core.model.response import response_probabilities
from spr_core.paper.teaching import coin_error, warner_surveys
from spr_ui.pictures.lesson import formal
from spr_ui.pictures.lesson.charts import crowd_chart, odds_chart, spread_chart
from spr_ui.pictures.results import Results
from spr_ui.runtime.visit import current_visit
from spr_ui.text import exact, number, percent
from spr_ui.views.learn.common import count_presses, epsilon_and, poll_link
from spr_ui.widgets.controls import buttons, persistent_choice
from spr_ui.widgets.display import show

_HONESTY, _CROWD, _CHEATERS, _CLASS = 0.75, 200, 60, 30
_WORDS = {False: "no", True: "yes"}


def coin_step(_: Results) -> str:
    """Answer once, and then watch 200 people."""
    st.markdown(
        "*Have you ever cheated in an exam?* Few people would say so. In 1965 Stanley Warner "
        "found a way to ask, called **randomized response**. Toss a bent coin in secret. Three "
        "times in four it tells you to answer truly, and otherwise to say the opposite."
    )
    once, many = st.columns([2, 3], gap="large")
    with once:
        st.markdown("## You")
        meaning = "This is only a lesson, so make it up: the server sees what you click."
        truth = persistent_choice(
            "Suppose that your true answer is", "coin-truth", _WORDS, help=meaning, **buttons()
        )
        if tosses := count_presses("Toss the coin", "coin-tosses"):
            # Each visitor has their own seed, or a whole class would toss alike.
            seed = current_visit().entry("coin-seed", secrets.randbits(31)) + tosses
            said = bool(warner_surveys(1, 1, truth, _HONESTY, seed)[0].reports[0])
            order = "tell the truth" if said == truth else "say the opposite"
            st.info(
                f"Toss {tosses} says: {order}. You report **{_WORDS[said]}**. Nobody else sees "
                "the coin."
            )
        st.markdown("## Your class\nTheir phones can toss the coin, and send only the report.")
        poll_link("Poll the class on this question", ask="cheated")
    with many:
        st.markdown("## A crowd")
        shown = count_presses("Ask a new crowd", "coin-surveys") % 1000
        surveys = warner_surveys(1000, _CROWD, _CHEATERS, _HONESTY, 1968)
        survey, estimates = surveys[shown], np.array([each.estimate for each in surveys])
        show(crowd_chart(survey), zoom=False)
        show(spread_chart(estimates, shown, _CHEATERS / _CROWD), zoom=False)
    return formal.estimator(survey)


def odds_step(results: Results) -> str:
    """Move ε, and see how far a belief can go."""
    st.markdown(
        "A yes is more likely from someone who cheated than from someone who did not. **Local "
        r"differential privacy** limits how much more, to a factor of $e^\varepsilon$. A report "
        "then multiplies anyone's odds that you cheated by that factor at most."
    )
    limits = {"min_value": 1, "max_value": 99, "unit": " %"}
    results, prior = epsilon_and(results, "Belief before your report", "prior", 10, **limits)
    epsilon = results.scenario.epsilon
    honesty = response_probabilities(epsilon, 2)[0]
    st.markdown(
        f"At ε = {epsilon:g} the factor is **{number(math.exp(epsilon))}**, and the coin says "
        f"“tell the truth” {percent(honesty)} of the time. {_precision(honesty)}"
    )
    show(odds_chart(epsilon, prior / 100), zoom=False)
    poll_link("Poll the class at this ε", ask="cheated", eps=exact(epsilon))
    return formal.local_privacy(epsilon)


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

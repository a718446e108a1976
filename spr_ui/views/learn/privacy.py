"""Steps 1 and 2: randomized response, and what ε promises."""

import math

import numpy as np
import streamlit as st

from spr_core.paper.teaching import warner_survey
from spr_ui.runtime.results import Results
from spr_ui.text import number
from spr_ui.views.learn.charts import crowd_chart, odds_chart
from spr_ui.views.learn.parts import presses, with_epsilon
from spr_ui.widgets.controls import buttons, persistent, persistent_choice
from spr_ui.widgets.display import show

_HONESTY, _CROWD, _CHEATERS = 0.75, 200, 60
_WORDS = {False: "no", True: "yes"}


def coin_step(_: Results) -> None:
    """Answer once, and then watch 200 people."""
    st.markdown(
        "*Have you ever cheated in an exam?* Few people would say so. In 1965 Stanley Warner "
        "found a way to ask. Toss a bent coin in secret: three times in four it tells you to "
        "answer truly, and otherwise to say the opposite."
    )
    once, many = st.columns([2, 3], gap="large")
    with once:
        st.markdown("## Once")
        meaning = "This is only a lesson, so make it up: the server sees what you click."
        truth = persistent_choice(
            "Suppose that your true answer is", "coin-truth", _WORDS, help=meaning, **buttons()
        )
        if tosses := presses("Toss the coin", "coin-tosses"):
            said = bool(warner_survey(np.array([truth]), _HONESTY, tosses).reports[0])
            order = "tell the truth" if said == truth else "say the opposite"
            st.info(
                f"Toss {tosses} says: {order}. You report **{_WORDS[said]}**. Nobody else sees "
                "the coin."
            )
    with many:
        st.markdown("## 200 times")
        seed = 100 + presses("Ask 200 people again", "coin-surveys")
        truths = np.random.default_rng([1, seed]).permutation(_CROWD) < _CHEATERS
        show(crowd_chart(warner_survey(truths, _HONESTY, seed)))


def odds_step(results: Results) -> None:
    """Move ε, and see how far a belief can go."""
    words, picture = st.columns([2, 3], gap="large")
    with words:
        st.markdown(
            "With Warner's coin, a yes is three times as likely from someone who did it as from "
            "someone who did not. So it triples the odds, and no more. **Local differential "
            "privacy** names that factor e^ε."
        )
        epsilon = with_epsilon(results).scenario.epsilon
        options = {
            "min_value": 1,
            "max_value": 99,
            "format": "%d %%",
            "help": "How sure someone is that you did it.",
        }
        prior = persistent(st.slider, "Belief before your report", "prior", 10, **options) / 100
        st.markdown(
            "Any report now multiplies or divides the odds by at most "
            f"**{number(math.exp(epsilon), 3)}**."
        )
    with picture:
        show(odds_chart(epsilon, prior))

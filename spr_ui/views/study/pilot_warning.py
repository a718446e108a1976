"""Warn that P0 and P1 from a pilot sample are not exact, which gives more false alarms."""

import streamlit as st

from spr_core.studies.pilot import PILOTS, counts_people, pilot_risk
from spr_core.studies.questions import OneSampleTest, TwoSampleTest
from spr_core.support.errors import counted
from spr_ui.pictures.study_plan import Plan
from spr_ui.state.pages.test import QUESTION
from spr_ui.text import markdown
from spr_ui.views.study.findings import points, rate
from spr_ui.views.study.question_form import offer
from spr_ui.widgets.live import in_motion
from spr_ui.widgets.on_request import on_request


def pilot_warning(plan: Plan, size: int) -> str:
    """Give the real rate of false alarms if P0 and P1 are counts, and return the words.

    They are a warning unless the rate is known to be within the level, give or take its error.
    """
    results, analysis, best = plan.results, plan.analysis, plan.mechanism
    pair = results.pair
    if not isinstance(analysis, OneSampleTest) or not pair.are_counts:
        return ""
    if not counts_people(pair):
        words = (
            "P₀ and P₁ look like percentages, and are taken as exact. If they come from a sample, "
            f"false alarms are more common than {rate(analysis.alpha)}. "
            "Compare two groups instead."
        )
        st.caption(markdown(words))
        return words
    words = (
        f"P₀ and P₁ are counts of {pair.totals[0]:,.0f} and {pair.totals[1]:,.0f} people, and this "
        "test takes them as exact. If they come from a sample, "
    )
    cost = PILOTS * (results.cost(plan.objectives[plan.design.name]) + len(pair.labels))
    if not on_request("Estimate the real rate of false alarms", "pilot", cost) or in_motion():
        words += f"false alarms can be far more common than the stated {rate(analysis.alpha)}."
        is_alarming = not in_motion()  # no yellow flashes up for the length of a drag
    else:
        risk = results.once(
            ("pilot", plan.key, best.objective, best.max_outputs, size),
            lambda progress: pilot_risk(best, analysis.alpha, size, progress=progress),
            cost + PILOTS * 500 * best.outputs,
            "Simulating other samples…",
        )
        error = 2 * risk.standard_error
        words += (
            f"the real rate of false alarms with {counted(size, 'report')} is about "
            f"{points(risk.false_alarms)} (±{max(100 * error, 0.1):.1f} percentage points, "
            f"from {PILOTS} simulated samples). The stated level is {rate(analysis.alpha)}."
        )
        is_alarming = risk.false_alarms - error > analysis.alpha
        if not best.tolerance:
            words += " The rate rises with more reports."
    if not is_alarming:
        st.caption(markdown(words))
        return words
    words += " Comparing two groups does not have this problem."
    with st.container(gap="xsmall"):
        st.warning(markdown(words))
        offer("Test two groups instead", QUESTION, TwoSampleTest.name)
    return words

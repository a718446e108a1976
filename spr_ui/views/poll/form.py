"""The controls of the form for a new poll."""

import math

import streamlit as st

from spr_ui.limits import LIMITS
from spr_ui.state.pages.poll import (
    ANSWERS,
    ASK,
    ASK_EPSILON,
    DAYS,
    GROUP0,
    GROUP1,
    PROMPT,
    QUESTIONS,
    SCENARIO,
    STUDENTS,
    STUDY,
    TWO_COINS,
    WRITTEN,
)
from spr_ui.state.values import Values
from spr_ui.text import shorten
from spr_ui.views.poll.draft import default_wording, takes_groups
from spr_ui.views.study.question_form import wording_box
from spr_ui.widgets import linked
from spr_ui.widgets.sharing import data_line

_STOPS = {math.log(2), TWO_COINS, math.log(5), *(n / 10 for n in range(1, 61))} - {0.7, 1.1, 1.6}


def question_controls(values: Values) -> None:
    """Draw what is asked, how privately, and of how many."""
    subject = shorten(values.scenario.data.title, 60)
    titles = {name: text for name, (text, _) in QUESTIONS.items()} | {
        WRITTEN: "Write your own…",
        SCENARIO: f"The current scenario: {subject}",
        STUDY: f"The planned study: {subject}",
    }
    kind = linked.choice(ASK, "Question", titles)
    if kind in (SCENARIO, STUDY):
        wording_box(default_wording(values.scenario))
        data_line(values.scenario)
    elif kind == WRITTEN:
        linked.text_box(PROMPT, "Your question", placeholder="Have you ever…?")
        linked.text_box(ANSWERS, "Its answers, one on each line", lines=3)
    if kind == STUDY:
        return
    with st.container(horizontal=True, gap="medium"):
        if kind != SCENARIO:
            stops = sorted({values[ASK_EPSILON], *(x for x in _STOPS if x <= LIMITS.epsilon)})
            meaning = (
                "A smaller ε is more private, and less precise. Two coins give ln 3, about 1.099."
            )
            linked.slider(ASK_EPSILON, "Privacy ε", stops=stops, help=meaning)
        meaning = "How many you expect, in each group."
        linked.number_box(STUDENTS, "Students", help=meaning, width=170)


def further_controls(values: Values) -> None:
    """Draw the groups' names and the days that the poll lasts."""
    has_groups = takes_groups(values)
    title = "Two groups, and how long the poll lasts" if has_groups else "How long the poll lasts"
    is_set = any(each in values.chosen for each in (GROUP0, GROUP1, DAYS))
    with st.expander(title, expanded=is_set):
        if has_groups:
            st.caption(
                "Each group gets its own link. To change the planned names, type both."
                if values[ASK] == STUDY
                else "Name two groups to give each its own link, and test whether they differ."
            )
        with st.container(horizontal=True):
            if has_groups:
                linked.text_box(GROUP0, "First group")
                linked.text_box(GROUP1, "Second group")
            linked.number_box(DAYS, "Days until it is deleted")

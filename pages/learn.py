"""The page /learn: a lesson on local differential privacy and the optimal test, step by step."""

import streamlit as st

from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_visit
from spr_ui.text import markdown
from spr_ui.views.learn.common import example_choice, lesson_results, show_story, unused_settings
from spr_ui.views.learn.steps import STEPS
from spr_ui.widgets.address import update_address
from spr_ui.widgets.display import show_heading
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.live import mount
from spr_ui.widgets.page_link import PageLink, segments
from spr_ui.widgets.sharing import link_panel

TITLES = {str(number): f"{number} {step.short}" for number, step in enumerate(STEPS, 1)}

with open_page("learn", settings=False):
    visit, link = current_visit(), PageLink()
    with st.container(horizontal=True, vertical_alignment="center"):
        place = int(
            link.choice("Step", "step", TITLES, widget=segments, label_visibility="collapsed")
        )
        if has_hypotheses := 3 <= place <= 8:
            example_choice()
    link.write()
    mount("scroll", "scroll", {"view": place})
    step, results = STEPS[place - 1], lesson_results(visit.scenario)

    with st.container(gap="xxsmall"):
        show_heading(step.title)
        if has_hypotheses:
            show_story(results.scenario)
            if words := unused_settings(visit.scenario, results.scenario):
                st.caption(words)
    with st.container(key="step-and-notes"):
        with st.container(key="lesson"), st.container(key=f"step-{place}"):
            statement = step.draw(results)
        notes = st.container()
    notes.container(key="formal", border=True).markdown(statement)
    with notes.container(border=True):
        answers = list(step.replies)
        answer = st.radio(markdown(step.question), answers, None, key=f"question-{place}")
        if answer == answers[step.right]:
            st.success(markdown(f"Right. {step.replies[answer]}"))
        elif answer:
            st.warning(markdown(f"Not quite. {step.replies[answer]}"))
    update_address()

    with notes.container(horizontal=True, vertical_alignment="center"):
        for label, to in (("← Back", place - 1), ("Next step →", place + 1)):
            if str(to) in TITLES:
                st.button(label, on_click=visit.entries.update, kwargs={"step": str(to)})
        if place == len(STEPS):
            st.page_link(page_file("exercises"), label="Go on to the exercises →")
        link_panel(visit.scenario, step=str(place))

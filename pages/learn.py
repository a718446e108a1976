"""What is all this?"""

import streamlit as st

from spr_ui.runtime.navigation import page_file
from spr_ui.state.visit import current_visit
from spr_ui.text import markdown
from spr_ui.views.learn.parts import left_out, lesson_results
from spr_ui.views.learn.steps import STEPS
from spr_ui.widgets.address import update_address
from spr_ui.widgets.display import lead
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.page_link import PageLink, segments
from spr_ui.widgets.sharing import data_line, link_panel

TITLES = {str(number): f"{number} {step.short}" for number, step in enumerate(STEPS, 1)}

with open_page(settings=False) as given:
    visit, link = current_visit(), PageLink()
    with st.container():
        place = int(
            link.choice("Step", "step", TITLES, widget=segments, label_visibility="collapsed")
        )
    link.write()
    step, results = STEPS[place - 1], lesson_results(given)

    with st.container(key="lesson"):
        lead(step.title)
        with st.container(key=f"step-{place}"):
            step.draw(results)
        with st.container(border=True):
            answers = list(step.replies)
            answer = st.radio(
                markdown(step.question), answers, None, key=f"question-{place}", horizontal=True
            )
            if answer == answers[step.right]:
                st.success(markdown(f"Right. {step.replies[answer]}"))
            elif answer:
                st.warning(markdown(f"Not quite. {step.replies[answer]}"))
    update_address(visit)

    with st.container(horizontal=True, vertical_alignment="center"):
        for label, to in (("← Back", place - 1), ("Next step →", place + 1)):
            if str(to) in TITLES:
                st.button(label, on_click=visit.entries.update, kwargs={"step": str(to)})
        if place == len(STEPS):
            st.page_link(page_file("explorer"), label="Now explore →")
        link_panel(visit.scenario, step=str(place))
    if place > 2:  # the first two steps have no hypotheses
        with st.container(gap="xxsmall"):
            data_line(results.scenario)
            if words := left_out(given.scenario, results.scenario):
                st.caption(words)

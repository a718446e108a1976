"""What is all this?"""

import streamlit as st

from spr_core.support.errors import quote
from spr_ui.runtime.navigation import page_file
from spr_ui.state.visit import current_visit
from spr_ui.text import markdown
from spr_ui.views.learn.parts import lesson_results
from spr_ui.views.learn.steps import STEPS
from spr_ui.widgets.address import update_address
from spr_ui.widgets.controls import buttons, choice, edited
from spr_ui.widgets.display import lead
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.sharing import link_panel

TITLES = {str(number): f"{number} {step.short}" for number, step in enumerate(STEPS, 1)}

with open_page(settings=False) as given:
    visit = current_visit()
    place = edited("step", st.query_params.get("step", "1"))
    with st.container():
        if place not in TITLES:
            st.error(
                markdown(
                    f"The link's parameter “step” must be from 1 to {len(STEPS)}, not "
                    f"{quote(place)}."
                )
            )
            place = "1"
        elif place != st.query_params.get("step", "1"):
            st.query_params["step"] = place
        choice("Step", "step", place, TITLES, label_visibility="collapsed", **buttons())
    step = STEPS[int(place) - 1]

    with st.container(key="lesson"):
        lead(step.title)
        results = lesson_results(given)
        with st.container():
            step.draw(results)
            if int(place) > 2 and results.pair is not given.pair:
                st.caption(
                    "This uses the paper's example. The lesson needs 3 to 8 answers with distinct "
                    "ratios and no zeros."
                )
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
        if int(place) < len(STEPS):
            st.button(
                "Next step →", on_click=st.query_params.update, kwargs={"step": str(int(place) + 1)}
            )
        else:
            st.page_link(page_file("explorer"), label="Now explore →")
        link_panel(visit.scenario, step=place)

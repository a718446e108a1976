"""The page /exercises: the lesson's exercises and their answer key."""

import streamlit as st

from spr_ui.pictures.lesson.exercises import EXERCISES, handout
from spr_ui.runtime.urls import app_address
from spr_ui.state.app_scenario import AppScenario
from spr_ui.widgets.display import show_heading
from spr_ui.widgets.downloads import download
from spr_ui.widgets.frame import open_page
from spr_ui.widgets.page_link import PageLink, segments
from spr_ui.widgets.sharing import link_panel

SHEETS = {"exercises": "Exercises", "key": "Answer key"}

with open_page("exercises", settings=False), st.container(width=850):
    link, address = PageLink(), app_address()
    show_heading("Exercises on local differential privacy")
    with st.container(horizontal=True, vertical_alignment="center"):
        sheet = link.choice("Sheet", "sheet", SHEETS, widget=segments, label_visibility="collapsed")
        download("Download as Markdown", f"{sheet}.md", lambda: handout(address, sheet == "key"))
        link_panel(AppScenario(), **link.write())
    for question, answer in EXERCISES:
        st.markdown(question)
        (st.container(border=True) if sheet == "key" else st.expander("Answer")).markdown(answer)

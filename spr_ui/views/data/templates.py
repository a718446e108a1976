"""A small file of each shape, to start from."""

from functools import partial

import streamlit as st

from spr_ui.widgets.downloads import download

TEMPLATES = {
    "weights": (
        "A row for each answer",
        "answer,p0,p1\nnever,50,20\nsometimes,35,40\noften,15,40\n",
    ),
    "respondents": (
        "A row for each respondent",
        "answer,group\n"
        + "never,before\nsometimes,before\nnever,before\nsometimes,after\noften,after\n" * 8,
    ),
    "cells": (
        "A row for each answer and group",
        "answer,group,count\nnever,before,50\nsometimes,before,35\noften,before,15\n"
        "never,after,20\nsometimes,after,40\noften,after,40\n",
    ),
    "samples": (
        "A column of raw answers for each group",
        "before,after\n" + "never,never\nnever,sometimes\nsometimes,often\nnever,often\n" * 8,
    ),
}


def templates() -> None:
    """Offer a small file of each shape."""
    with st.expander("Templates to start from"):
        for name, (title, content) in TEMPLATES.items():
            download(title, f"template-{name}.csv", partial(str, content))
            st.code("\n".join(content.splitlines()[:3]), language=None)

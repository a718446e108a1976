"""A slider for each answer."""

import numpy as np
import streamlit as st

from spr_core.model.hypotheses import DEFAULT_NAMES, make_hypotheses
from spr_core.support.limits import LIMITS
from spr_ui.state.scenario import Data
from spr_ui.state.visit import Visit
from spr_ui.text import markdown, shorten
from spr_ui.widgets.controls import entry

MOST_SLIDERS = 12


def slider_controls(visit: Visit) -> None:
    """Start from the hypotheses on screen, and leave them as they are until a slider moves."""
    if len(visit.scenario.pair.labels) > MOST_SLIDERS:
        st.info(f"Sliders take up to {MOST_SLIDERS} answers, and your data has more.")
        if not st.button("Start from the paper's example"):
            return
        visit.change(data=Data.of_example("paper"))
        st.rerun()
    pair = visit.scenario.pair
    sides = zip((pair.weights0, pair.weights1), (pair.p0, pair.p1), strict=True)
    before = np.array([weights if weights.max() <= 1 else shares for weights, shares in sides])
    size = entry(
        st.number_input,
        "Number of answers k",
        "slider-count",
        len(pair.labels),
        min_value=1,
        max_value=min(MOST_SLIDERS, LIMITS.symbols),
        help="For more answers than this allows, use a family or a file.",
    )
    spare = (str(n) for n in range(len(pair.labels) + 1, 99) if str(n) not in pair.labels)
    labels = [*pair.labels, *spare][:size]
    weights = np.hstack((before, np.full((2, size), 0.1)))[:, :size]
    for side, column in enumerate(st.columns(2)):
        with column, st.container(gap="xxsmall"):
            for at, label in enumerate(labels):
                weights[side, at] = entry(
                    st.slider,
                    f"{DEFAULT_NAMES[side]} of {markdown(shorten(label, 11))}",
                    f"weight-{side}-{at}",
                    float(weights[side, at]),
                    min_value=0.0,
                    max_value=1.0,
                    step=0.01,
                    help="How common this answer is, relative to the others on its side.",
                )
    st.caption("Each side is rescaled to add up to 1.")
    if not np.array_equal(weights, before):
        changed = make_hypotheses(weights[0], weights[1], labels, pair.names)
        visit.change(data=Data(changed, "Set with sliders"))

"""A slider for each answer."""

from functools import partial

import numpy as np
import streamlit as st

from spr_core.model.hypotheses import DEFAULT_NAMES
from spr_ui.limits import LIMITS
from spr_ui.pictures.results import is_quick
from spr_ui.runtime.visit import Visit
from spr_ui.state.app_scenario import Data
from spr_ui.state.weights import MAX_SLIDERS, data_by_hand, slider_weights, with_weight
from spr_ui.text import shorten
from spr_ui.widgets.boxes import count_box
from spr_ui.widgets.display import showing_errors
from spr_ui.widgets.preview import offer_slider
from spr_ui.widgets.slider import slider, slider_value


def slider_controls(visit: Visit) -> None:
    """Start from the hypotheses on screen, and leave them as they are until a slider moves."""
    if len(visit.scenario.pair.labels) > MAX_SLIDERS:
        st.info(f"Sliders take up to {MAX_SLIDERS} answers, and your data has more.")
        if not st.button("Start from the paper's example"):
            return
        visit.change(data=Data.of_example("paper"))
        st.rerun()
    pair = visit.scenario.pair
    size = count_box(
        "Number of answers k",
        "slider-count",
        len(pair.labels),
        min_value=1,
        max_value=min(MAX_SLIDERS, LIMITS.symbols),
        help="For more answers than the sliders allow, choose Family or Upload.",
    )
    spare = (str(n) for n in range(len(pair.labels) + 1, 99) if str(n) not in pair.labels)
    labels, before = [*pair.labels, *spare][:size], slider_weights(pair)
    weights = np.hstack((before, np.full((2, size), 0.1)))[:, :size]
    for (side, at), weight in np.ndenumerate(weights):
        weights[side, at] = slider_value(_name(side, at), float(weight))
    with showing_errors():
        if not np.array_equal(weights, before):
            visit.change(data=data_by_hand(weights, labels, pair))
    if len(visit.scenario.pair.labels) != size:
        return
    live = is_quick(visit.scenario, searches=20)
    for side, column in enumerate(st.columns(2)):
        with column, st.container(gap="xxsmall"):
            for at, label in enumerate(labels):
                title, name = f"{DEFAULT_NAMES[side]} of {shorten(label, 11)}", _name(side, at)
                shown = slider(title, name, float(weights[side, at]), step=0.01, live=live)
                offer_slider(name, shown, partial(with_weight, side, at))
    st.caption("Each slider sets how common an answer is. P₀ and P₁ are each rescaled to sum to 1.")


def _name(side: int, at: int) -> str:
    return f"weight-{side}-{at}"

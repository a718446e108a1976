"""The level, the power and the chosen design of a study, which the test page's link also holds."""

from dataclasses import dataclass, field

import streamlit as st

from spr_core.inference.planning import TRIED
from spr_core.support.errors import InputError, quote
from spr_ui.state.link import blame, read_decimal
from spr_ui.state.visit import OWN, RECOMMENDED, current_visit
from spr_ui.text import exact
from spr_ui.widgets.controls import persistent
from spr_ui.widgets.display import reported

_DEFAULTS = {"power": "80", "alpha": "5", "design": RECOMMENDED}
_LEAST, _MOST = 0.0001, 99.9999


@dataclass
class _Linked:
    """Each parameter as this page last wrote it into the address."""

    texts: dict[str, str] = field(default_factory=dict)


def _read(name: str, text: str) -> str | float:
    if name == "design":
        if text in (RECOMMENDED, OWN, *TRIED):
            return text
    elif _LEAST <= (value := read_decimal(text)) <= _MOST:
        return value
    raise InputError(f"It cannot be {quote(text)}.")


def rates_panel() -> tuple[float, float]:
    """Take in what the address says, draw the controls, and return the level and the power."""
    visit = current_visit()
    with st.container():
        for name in _DEFAULTS:
            text = st.query_params.get(name)
            if text is not None and text != visit.part(_Linked).texts.get(name):
                with reported():
                    try:
                        visit.entries[name] = _read(name, text)
                    except InputError as error:
                        raise blame(name, error) from None
    limits = {"min_value": _LEAST, "max_value": _MOST, "step": 1.0, "format": "%g", "width": 230}
    with st.container(horizontal=True):
        meaning = "How often the test should reject P₀ when P₁ is true."
        power = persistent(st.number_input, "Power (%)", "power", 80.0, help=meaning, **limits)
        meaning = "How often the test may reject P₀ when P₀ is true."
        alpha = persistent(
            st.number_input, "False alarms: level α (%)", "alpha", 5.0, help=meaning, **limits
        )
    return alpha / 100, power / 100


def study_parameters() -> dict[str, str]:
    """Return the three for a link, and put those that are not the default into the address."""
    visit = current_visit()
    texts = {name: exact(visit.entry(name, 0.0)) for name in ("power", "alpha")}
    texts["design"] = visit.entry("design", RECOMMENDED)
    if news := {
        n: text for n, text in texts.items() if text != st.query_params.get(n, _DEFAULTS[n])
    }:
        st.query_params.update(news)
    visit.part(_Linked).texts = dict(texts)
    return texts

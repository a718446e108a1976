"""Carry a visit on when its browser reconnects and its session is gone, as after a restart."""

import re

import streamlit as st

from spr_ui.compat.optional import optional


@st.fragment(run_every=20 * 24 * 3600)
def rerun_on_reconnecting() -> None:
    """Have the browser ask for the whole page whenever it reconnects.

    It does so only for a page with a timed fragment. Otherwise it leaves a page on screen whose
    controls and downloads the new session does not know. A browser's timer holds 24 days at most.
    """


@optional("keep an edit that was made while the server was down", None)
def key_in_browser(prefix: str) -> str | None:
    """Return the key, `prefix` and a number, that the browser sent for a control, if any.

    A new session that takes this key over gets the edit that the visitor made before it answered.
    """
    from streamlit.runtime.scriptrunner import get_script_run_ctx
    from streamlit.runtime.state.common import user_key_from_element_id

    context = get_script_run_ctx()
    if context is None:
        return None
    for widget in context.session_state.get_widget_states():
        key = user_key_from_element_id(widget.id) or ""
        if re.fullmatch(rf"{re.escape(prefix)}\d+", key):
            return key
    return None

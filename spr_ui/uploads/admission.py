"""Let a visitor in if the server has room, and keep the visit's charge up to date."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from spr_ui.compat.sessions import current_session
from spr_ui.runtime.account import NoRoomError
from spr_ui.runtime.memory import collect_if_grown
from spr_ui.runtime.visit import current_visit
from spr_ui.text import markdown


@contextmanager
def admitted() -> Iterator[None]:
    """Run a page, unless its visitor is new to a server that is full."""
    collect_if_grown()
    visit, is_embedded = current_visit(), bool(st.context.is_embedded)
    visit.charge.session = current_session()
    visit.charge.is_embedded = is_embedded or bool(visit.frame_url)
    if not visit.charge.granted:
        try:
            visit.admit()
        except NoRoomError as error:
            st.error(markdown(str(error)))
            st.stop()
    try:
        yield
    finally:
        visit.charge.is_embedded = is_embedded or bool(visit.frame_url)
        visit.recount()

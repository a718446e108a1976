"""Join the visit's `Address` to the browser's address bar."""

from typing import NoReturn

import streamlit as st

from spr_ui.compat.history import is_history_navigation
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_visit
from spr_ui.state.address import names_of
from spr_ui.state.values import Values
from spr_ui.widgets.live import in_motion


def follow_address(page: str) -> bool:
    """Open the link in the address bar if the visitor has navigated to it, and say if they have."""
    link = st.query_params.to_dict()
    return current_visit().address.hear(page, link, is_history_navigation())


def update_address() -> None:
    """Write the values into the address bar, so that a reload or a bookmark keeps them."""
    address = current_visit().address
    # A whole drag is one step for the back button.
    if not in_motion() and (link := address.due()) is not None:
        names = names_of(address.values.page)
        others = {k: text for k, text in st.query_params.to_dict().items() if k not in names}
        st.query_params.from_dict(others | link)


def go_to(values: Values) -> NoReturn:
    """Show the page of these values, which may be the page that is open."""
    visit = current_visit()
    is_here = values.page == visit.values.page
    visit.commit(values)
    if is_here:
        st.rerun()
    st.switch_page(page_file(values.page))

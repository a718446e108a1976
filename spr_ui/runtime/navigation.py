"""Draw the menu, and find each page's script."""

from pathlib import Path

import streamlit as st

from spr_ui.state.menu import SECTIONS

# A wheel carries app.py, pages/ and .streamlit/ inside the package; a clone has them beside it.
_HERE = Path(__file__).resolve().parent.parent
SITE = _HERE / "site" if (_HERE / "site").is_dir() else _HERE.parent


def page_file(name: str) -> Path:
    """Return a page's script."""
    return SITE / "pages" / f"{name}.py"


def navigate() -> st.Page:
    """Draw the navigation, and return the page that was asked for."""
    st.session_state.navigated = True
    menu = {
        section: [
            st.Page(page_file(name), title=title, url_path=name, default=name == "explorer")
            for name, title in pages.items()
        ]
        for section, pages in SECTIONS.items()
    }
    page = st.navigation(menu, position="top", expanded=True)
    st.set_page_config(page_title=f"SPR dashboard · {page.title}")
    return page

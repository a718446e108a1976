"""The list of pages."""

from pathlib import Path

import streamlit as st

# A wheel carries app.py, pages/ and .streamlit/ inside the package; a clone has them beside it.
_HERE = Path(__file__).resolve().parent.parent
SITE = _HERE / "site" if (_HERE / "site").is_dir() else _HERE.parent

PAGES = {
    "explorer": "Explorer",
    "data": "Data",
    "tradeoff": "Trade-offs",
    "geometry": "Geometry",
    "test": "Run a test",
    "poll": "Poll",
    "audit": "Audit",
    "learn": "Learn",
    "experiments": "Experiments",
}


def page_file(name: str) -> Path:
    """Return a page's script."""
    return SITE / "pages" / f"{name}.py"


def navigate() -> st.Page:
    """Draw the navigation, and return the page that was asked for."""
    st.session_state.navigated = True
    pages = [
        st.Page(page_file(name), title=title, url_path=name, default=name == "explorer")
        for name, title in PAGES.items()
    ]
    return st.navigation(pages, position="top")

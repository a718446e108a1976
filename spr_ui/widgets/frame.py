"""What every page starts with: the link, the sidebar and the scenario's results."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from spr_ui.pictures.results import Results
from spr_ui.runtime.navigation import navigate
from spr_ui.runtime.turns import drawing_page
from spr_ui.runtime.visit import current_visit
from spr_ui.runtime.work import shared_results
from spr_ui.state.values import Values
from spr_ui.text import markdown
from spr_ui.uploads.admission import admitted
from spr_ui.uploads.settling import follow_uploads
from spr_ui.widgets.address import follow_address, update_address
from spr_ui.widgets.chance import show_chance_warning
from spr_ui.widgets.controls import forget_absent_controls
from spr_ui.widgets.display import showing_errors
from spr_ui.widgets.edits import forget_undrawn, take_edits
from spr_ui.widgets.live import ASSETS, drop_gestures, mount, new_gesture
from spr_ui.widgets.preview import forget_previews
from spr_ui.widgets.sidebar import draw_settings, draw_source

_LOG = logging.getLogger(__name__)
_STYLE = "<style>{}</style>".format(
    "".join(sheet.read_text("utf-8") for sheet in sorted(ASSETS.glob("*.css")))
)


@contextmanager
def open_page(
    page: str,
    settings: bool | Callable[[Values], bool] = True,
    source: bool = True,
    picker: bool = True,
) -> Iterator[Results]:
    """Set the page up, with a sidebar for the settings, and in it the choice of a source.

    `settings` may be a function, if it depends on the values whether there is a sidebar.
    A page that offers the examples itself turns off the sidebar's `picker`.
    Bad input that the page does not handle ends it with a message, and leaves the sidebar usable.
    """
    if "navigated" not in st.session_state:
        # The first request to a fresh server runs a page without app.py, if it is a deep link.
        navigate()
        st.rerun()
    with admitted(), drawing_page():
        _begin_run(page)
        settings = settings(current_visit().values) if callable(settings) else settings
        results, top = _set_up(settings, source, picker)
        try:
            with showing_errors():
                if settings and source:  # a page that changes the data warns once it has done so
                    with top:
                        show_chance_warning(results)
                yield results
            forget_undrawn()
        except Exception:  # noqa: BLE001 (the visitor gets a plain message, whatever the fault)
            _LOG.exception("A page failed.")
            st.error(
                "Something went wrong on this page, and the details are in the server's log. Your "
                "scenario is unchanged: try another setting or another page."
            )
        update_address()


def _begin_run(page: str) -> None:
    """Bring the values up to date: from the link after a navigation, and else from the gestures."""
    visit = current_visit()
    with visit.turn:
        visit.is_arriving |= follow_address(page)
        if visit.is_arriving:
            drop_gestures()
        forget_absent_controls(visit)
        take_edits(visit.is_arriving)
        visit.is_arriving = False


def _set_up(settings: bool, source: bool, picker: bool) -> tuple[Results, DeltaGenerator]:
    st.set_page_config(page_icon=str(ASSETS / "icon.svg"), layout="wide")
    st.html(_STYLE)
    # One slot for all that comes and goes, so that what follows keeps its place on the page.
    top = st.container(key="page-top")
    visit = current_visit()
    if (gesture := new_gesture("page")) and isinstance(gesture.value, str):
        visit.frame_url = gesture.value.rstrip("/")
    forget_previews()
    with top, st.container():
        follow_uploads(visit)
    place = draw_source(source, picker) if settings else None
    update_address()
    results = shared_results(visit.scenario)
    with top:
        mount("page", "page", {"located": bool(visit.frame_url)})
        for problem in visit.address.faults:
            st.error(markdown(problem))
    if place:
        draw_settings(results, place)
    return results, top

"""The list of sources of data. A new one is an entry in `SOURCES`."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st

from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import Visit
from spr_ui.state.app_scenario import Data
from spr_ui.state.weights import MAX_SLIDERS
from spr_ui.widgets.sources.example import example_controls
from spr_ui.widgets.sources.family import family_controls
from spr_ui.widgets.sources.sliders import slider_controls
from spr_ui.widgets.sources.upload import open_files_row, read_arrivals, show_status, upload_panel


@dataclass(frozen=True)
class Source:
    """A way to choose P0 and P1.

    Attributes:
        title: Its name in the sidebar.
        controls: Draws its controls, and puts what they give into the scenario.
    """

    title: str
    controls: Callable[[Visit], None]


def _upload_controls(visit: Visit) -> None:
    status = st.container()  # above the drop zones, where a laptop's screen still shows it
    upload_panel(visit)
    with status:
        read_arrivals(visit)
        show_status(visit, "under “Your data”")
    open_files_row(visit)
    st.page_link(page_file("data"), label="Check what was read, or paste data →")


SOURCES = {
    "example": Source("Example", example_controls),
    "sliders": Source("Sliders", slider_controls),
    "family": Source(
        "Family",
        family_controls,
    ),
    "upload": Source("Upload", _upload_controls),
}


def source_of(data: Data) -> str:
    """Name the source that made this data, or else one whose controls suit it."""
    if data.recipe:
        return data.kind
    return "sliders" if len(data.pair.labels) <= MAX_SLIDERS else "upload"

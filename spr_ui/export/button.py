"""The live copy's entry in the explorer's Download menu."""

import streamlit as st

from spr_ui.export.page import live_copy
from spr_ui.export.pictures import STEPS, picture_set
from spr_ui.pictures.results import is_quick
from spr_ui.runtime.turns import give_way, taking_turns
from spr_ui.state.app_scenario import AppScenario
from spr_ui.widgets.display import showing_errors
from spr_ui.widgets.downloads import download

_FILE = "Live copy to send, with the ε slider (HTML)", "live-copy.html"


def offer_live_copy(scenario: AppScenario) -> None:
    """Offer the file. A slow one is first prepared on request, in the queue for heavy work."""
    if is_quick(scenario, searches=STEPS[0]) and scenario.pin is None:
        download(
            *_FILE,
            lambda: live_copy(picture_set(scenario, lambda _: give_way(0.02))),
            width="stretch",
        )
        return
    slot = st.empty()
    if slot.button("Prepare a live copy to send (HTML)", width="stretch"):
        with slot, showing_errors():
            with taking_turns("Solving each position of the slider…") as progress:
                pictures = picture_set(scenario, progress)
            download(*_FILE, lambda: live_copy(pictures), type="primary", width="stretch")

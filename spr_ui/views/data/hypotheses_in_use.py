"""Show the hypotheses that are in use, with their bins, their smoothing and their optimum."""

import streamlit as st

from spr_core.support.errors import counted
from spr_ui.charts.distributions import distributions_chart
from spr_ui.charts.numeric import numeric_chart
from spr_ui.pictures.summary import amount, headline
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import Visit
from spr_ui.runtime.work import shared_results
from spr_ui.state.data_link import UNSAVED
from spr_ui.state.link import write_link
from spr_ui.text import markdown, shorten
from spr_ui.uploads.import_state import ImportState
from spr_ui.uploads.importing import Import
from spr_ui.views.data.file_options import adjusting_controls
from spr_ui.widgets.chance import show_chance_warning
from spr_ui.widgets.display import show, show_notes
from spr_ui.widgets.sharing import link_panel, save_button


def result_panel(visit: Visit) -> None:
    """Say what is in use and what it gives, and offer to keep it."""
    results, state = shared_results(visit.scenario), visit.part(ImportState)
    pair, data = results.pair, visit.scenario.data
    totals = " and ".join(f"{t:,.0f}" if pair.are_counts else f"{t:,.6g}" for t in pair.totals)
    st.markdown(
        f"**In use: {markdown(shorten(data.title, 120))}**  \n"
        f"{counted(len(pair.labels), 'answer')}, whose weights add up to {totals}."
    )
    current = state.current
    if current is None:
        show_notes(pair.notes)
    # Data that came from an example or a link is the visitor's own once they change it.
    owner = current or Import.of_data(data)
    if owner.counts and (changes := adjusting_controls(owner)) != owner.adjusting:
        owner.adjusting, state.current = changes, owner
        st.rerun()
    show(numeric_chart(pair, results.best) or distributions_chart(pair))
    show_chance_warning(results, with_link=False)
    best = amount(results, results.best.value)
    st.markdown(markdown(f"{headline(results)} Best possible utility: {best}."))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link(page_file("explorer"), label="See the mechanism →")
        if UNSAVED not in write_link(visit.scenario):  # otherwise the panel has the button
            save_button(visit.scenario)
        link_panel(visit.scenario)

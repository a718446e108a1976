"""Show the hypotheses that are in use, with their bins, their smoothing and their optimum."""

from dataclasses import replace

import streamlit as st

from spr_core.reading.adjust import MAX_BINS
from spr_core.support.errors import counted
from spr_ui.charts.distributions import distributions_chart
from spr_ui.charts.numeric import numeric_chart
from spr_ui.pictures.results import Results
from spr_ui.pictures.sharing import link_parts, scenario_download
from spr_ui.pictures.summary import amount, headline
from spr_ui.runtime.navigation import page_file
from spr_ui.runtime.visit import current_values
from spr_ui.state.data_link import UNSAVED
from spr_ui.text import markdown, shorten
from spr_ui.uploads.destinations import PAIR
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.upload import Upload
from spr_ui.widgets.chance import show_chance_warning
from spr_ui.widgets.display import show, show_notes
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.files.drop_zones import how_it_was_read
from spr_ui.widgets.files.options import adjusting_row


def result_panel(results: Results, outcome: Outcome | None) -> None:
    """Say what is in use and what it gives, and offer to keep it."""
    values, pair = current_values(), results.pair
    totals = " and ".join(f"{t:,.0f}" if pair.are_counts else f"{t:,.6g}" for t in pair.totals)
    st.markdown(
        f"**In use: {markdown(shorten(values.scenario.data.title, 120))}**  \n"
        f"{counted(len(pair.labels), 'answer')}, whose weights add up to {totals}. "
        f"{markdown(how_it_was_read(outcome))}"
    )
    if outcome is None:
        show_notes(pair.notes)
        # Data that came from an example or a link is the visitor's own once they change it.
        outcome = Outcome(Upload.of_data(values.scenario.data), can_adjust=True)
        outcome = replace(outcome, default_bins=0 if outcome.are_numbers(pair.labels) else None)
    draw(*adjusting_row(PAIR, outcome, MAX_BINS))
    show(numeric_chart(pair, results.best) or distributions_chart(pair))
    show_chance_warning(results, with_link=False)
    best = amount(results, results.best.value)
    st.markdown(markdown(f"{headline(results)} Best possible utility: {best}."))
    with st.container(horizontal=True, vertical_alignment="center"):
        st.page_link(page_file("explorer"), label="See the mechanism →")
        if UNSAVED not in values.link:  # otherwise the link's own parts have the button
            draw(scenario_download(values.scenario))
        draw(*link_parts(values), in_row=True)

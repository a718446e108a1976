"""Put charts, figures, tables and messages on the page."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import streamlit as st

from spr_core.model.hypotheses import Caution
from spr_core.saving.tables import to_csv
from spr_core.support.errors import InputError
from spr_ui.charts.base import Chart
from spr_ui.pictures.parts import Plot
from spr_ui.text import html_table, markdown
from spr_ui.widgets.downloads import download
from spr_ui.widgets.live import mount


def show(chart: Chart, *, steers: str = "", zoom: bool = True, hint: str = "") -> None:
    """Draw a chart that has no edit of its own. `Plot` describes the options."""
    show_plot(Plot(chart, steers=steers, zoom=zoom, hint=hint))


def show_plot(plot: Plot) -> None:
    """Draw a chart with its title, caption and downloads. A later run changes it in place."""
    chart = plot.chart
    with st.container(key=f"chart-{chart.name}", gap=None):
        mount("chart", plot.name, plot.data)
        download(
            "CSV",
            f"{chart.name}.csv",
            lambda: to_csv(chart.numbers()),
            key=f"numbers-{chart.name}",
            type="tertiary",
        )


def show_row(*charts: Chart) -> None:
    """Draw charts side by side, or one above the other on a phone."""
    for column, chart in zip(st.columns(len(charts), gap="medium"), charts, strict=True):
        with column:
            show(chart)


def show_heading(sentence: str) -> None:
    """Draw a page's answer as its heading."""
    st.title(markdown(sentence), anchor=False)


def show_figures(figures: Iterable[tuple[str, str, str]]) -> None:
    """Draw labelled figures in a row, each with its line of help."""
    with st.container(horizontal=True):
        for label, value, meaning in figures:
            st.metric(label, value, help=markdown(meaning), width=165)


def show_table(columns: Mapping[str, Sequence[str]]) -> None:
    """Draw a small table of text, whose first column names the rows."""
    table = html_table(list(columns), zip(*columns.values(), strict=True))
    st.html(f'<div class="spr-table" tabindex="0">{table}</div>')


def show_notes(notes: Sequence[str]) -> None:
    """Draw doubtful guesses as warnings, and routine notes quietly."""
    for note in notes:
        if isinstance(note, Caution):
            st.warning(markdown(note))
    if routine := [markdown(note) for note in notes if not isinstance(note, Caution)]:
        st.caption("  \n".join(routine))


@contextmanager
def showing_errors(alert: Callable[[str], object] = st.error) -> Iterator[None]:
    """Show bad input as a message, and carry on with the rest of the page."""
    try:
        yield
    except InputError as error:
        alert(markdown(str(error)))

"""Put charts, figures, tables and messages on the page."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal

import streamlit as st

from spr_core.model.hypotheses import Caution
from spr_core.saving.tables import to_csv
from spr_core.support.errors import InputError
from spr_ui.charts.base import Chart
from spr_ui.text import html_table, markdown
from spr_ui.widgets.downloads import download
from spr_ui.widgets.live import mount, new_gesture


@dataclass(frozen=True)
class Touch:
    """A click on a point of a chart, or a drag of one.

    Attributes:
        point: The `customdata` of the point.
        x: Where the pointer is, in the units of the point's own axis.
        y: The same, upward.
    """

    point: Any
    x: float
    y: float

    @classmethod
    def read(cls, sent: Any) -> "Touch | None":
        """Return the touch that a browser sent, if it is well formed."""
        try:
            touch = cls(sent["point"], float(sent["x"]), float(sent["y"]))
        except (KeyError, TypeError, ValueError, OverflowError):
            return None
        return touch if math.isfinite(touch.x + touch.y) else None


def touched(chart_name: str) -> Touch | None:
    """Return the new touch of a chart that is yet to be drawn. Drawing it uses the touch up."""
    gesture = new_gesture(f"plot-{chart_name}")
    return Touch.read(gesture.value) if gesture else None


def show(
    chart: Chart,
    touch: Literal["click", "drag", ""] = "",
    *,
    step: float = 0,
    steers: str = "",
    zoom: bool = True,
    hint: str = "",
) -> None:
    """Draw a chart with its title, caption and downloads. A later run changes it in place.

    Args:
        chart: What to draw. Its name must be the only one of its kind on the page.
        touch: What the marks that have `customdata` report to `touched`: a click on a point, or
            every move of a bar that is dragged.
        step: What the coordinates of a touch are rounded to, if anything.
        steers: The name of a slider that a press on the chart moves to that x.
        zoom: Whether to offer Plotly's buttons for zooming.
        hint: A few words beside the title, on what the hand can do here.
    """
    with st.container(key=f"chart-{chart.name}", gap=None):
        words = {"file": chart.name, "title": chart.title, "caption": chart.caption}
        hand = {"touch": touch, "step": step, "steers": steers, "zoom": zoom, "hint": hint}
        mount("chart", f"plot-{chart.name}", words | hand | {"spec": chart.spec})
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

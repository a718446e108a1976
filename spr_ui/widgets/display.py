"""Put charts, figures, messages and downloads on the page."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from spr_core.model.hypotheses import Caution
from spr_core.saving.tables import to_csv
from spr_core.support.errors import InputError
from spr_ui.charts.base import Chart, Spec
from spr_ui.text import markdown
from spr_ui.widgets.downloads import download

_CONFIG = {
    "displaylogo": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
}


class _Finished(go.Figure):  # type: ignore[misc]
    """Hands Streamlit a finished figure. Plotly's checks and copies would take half of a run."""

    def __init__(self, spec: Spec) -> None:
        self._spec = spec

    def to_dict(self) -> Spec:
        return self._spec


def show(chart: Chart, **options: Any) -> Any:
    """Draw a chart with its title, caption and downloads. Return what was selected in it."""
    with st.container(key=f"chart-{chart.name}", gap="xxsmall"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            pictures = "".join(
                f'<button data-chart="{chart.name}" data-format="{kind}" '
                f'aria-label="Save {escape(chart.title)} as {kind.upper()}">{kind.upper()}</button>'
                for kind in ("svg", "png")
            )
            st.html(f'<div class="spr-bar"><h3>{escape(chart.title)}</h3>{pictures}</div>')
            download(
                "CSV",
                f"{chart.name}.csv",
                lambda: to_csv(chart.numbers()),
                key=f"numbers-{chart.name}",
                type="tertiary",
            )
        alt = f"{chart.title}. {chart.caption}"
        selected = st.plotly_chart(
            _Finished(chart.spec), config=_CONFIG, alt=alt, key=f"plot-{chart.name}", **options
        )
        st.caption(markdown(chart.caption))
    return selected


def show_row(*charts: Chart) -> None:
    """Draw charts side by side, or one above the other on a phone."""
    for column, chart in zip(st.columns(len(charts), gap="medium"), charts, strict=True):
        with column:
            show(chart)


def lead(sentence: str) -> None:
    """Draw a page's answer as its heading."""
    st.title(markdown(sentence), anchor=False)


def show_figures(figures: Iterable[tuple[str, str, str]]) -> None:
    """Draw labelled figures in a row, each with its line of help."""
    with st.container(horizontal=True):
        for label, value, meaning in figures:
            st.metric(label, value, help=markdown(meaning), width=165)


def show_table(columns: Mapping[str, Sequence[str]]) -> None:
    """Draw a small table of text, whose first column names the rows."""
    head = "".join(f'<th scope="col">{escape(name)}</th>' for name in columns)
    rows = "".join(
        f'<tr><th scope="row">{escape(first)}</th>'
        f"<td>{'</td><td>'.join(map(escape, rest))}</td></tr>"
        for first, *rest in zip(*columns.values(), strict=True)
    )
    st.html(f'<div class="spr-table" tabindex="0"><table><tr>{head}</tr>{rows}</table></div>')


def show_notes(notes: Sequence[str]) -> None:
    """Draw doubtful guesses as warnings, and routine notes quietly."""
    for note in notes:
        if isinstance(note, Caution):
            st.warning(markdown(note))
    if routine := [markdown(note) for note in notes if not isinstance(note, Caution)]:
        st.caption("  \n".join(routine))


@contextmanager
def reported(alert: Callable[[str], object] = st.error) -> Iterator[None]:
    """Show bad input as a message, and carry on with the rest of the page."""
    try:
        yield
    except InputError as error:
        alert(markdown(str(error)))

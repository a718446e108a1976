"""A mechanism's matrix."""

import math
import unicodedata
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from spr_core.design.mechanism import Mechanism
from spr_core.model.hypotheses import Hypotheses, Numbered
from spr_core.model.response import response_matrix
from spr_core.saving.tables import matrix_table
from spr_core.support.arrays import Floats
from spr_ui.charts import base
from spr_ui.charts.base import COMPACT, PALETTE, Chart, Numbers, Spec, axis, ticks
from spr_ui.charts.partition import span_name
from spr_ui.text import chance, chart_text, number

_ROWS, _COLUMNS, _GROUPS = 12, 24, 12
_MAX_SIDE = 48
_LABEL_WIDTH, _NARROW_LABEL_WIDTH = 18, 10  # in ordinary letters
_TITLE = 34  # pixels for the title of the rows
# One scale holds a ramp for each colour, so that a single trace can colour each column apart.
_RAMPS = [
    [(place + end) / len(PALETTE), base.tint(colour, opacity)]
    for place, colour in enumerate(PALETTE)
    for end, opacity in ((0, 0.04), (1, 0.62))
]


def _cell(value: float) -> str:
    if value in (0, 1):
        return f"{value:g}"
    if value < 0.0005:
        return f"{value:.0e}".replace("e-0", "e-")
    return "≈1" if 0.9995 <= value < 1 else f"{value:.3f}"


def _short_cell(value: float) -> str:
    if value in (0, 1):
        return f"{value:g}"
    return "≈0" if value < 0.005 else "≈1" if value >= 0.995 else f"{value:.2f}"[1:]


def _letter_width(letter: str) -> float:
    """Estimate a letter's width, in ordinary letters. The browser measures the whole label."""
    if unicodedata.category(letter) in ("Mn", "Cf"):
        return 0
    if unicodedata.east_asian_width(letter) in "WF" or letter in "MWmw@%—" or letter > "\uf900":
        return 2
    return 1.4 if letter.isupper() else 1


def _fitting(text: str, width: int) -> str:
    used = accumulate(map(_letter_width, text[: 4 * width]))
    return text[: sum(each <= width for each in used)]


def _row_labels(labels: Sequence[str], width: int) -> list[str]:
    """Cut labels to a width on screen. Where that makes two alike, each keeps its end too.

    >>> _row_labels(["very high in 2020", "very high in 2024", "非常に高いです"], 10)
    ['very… 2020', 'very… 2024', '非常に高…']
    """
    whole = [" ".join(label.split()) for label in labels]
    starts = [x if _fitting(x, width) == x else f"{_fitting(x, width - 1)}…" for x in whole]
    return [
        f"{_fitting(text, (width - 1) // 2)}…{_fitting(text[::-1], width // 2)[::-1]}"
        if start != text and starts.count(start) > 1
        else start
        for text, start in zip(whole, starts, strict=True)
    ]


def _matrix_plot(
    matrix: Floats,
    rows: Sequence[str],
    columns: Sequence[str],
    titles: tuple[str, str] = ("Report", "Answer"),
    row_details: Sequence[str] | None = None,
    colours: Sequence[int] | None = None,
    by_column: bool = False,
    peaks_only: bool = False,
) -> Spec:
    """Draw a matrix, darker where it is larger, overall or within a column. `rows` is users' text.

    `peaks_only` writes just each row's largest number. Where a number would overhang its cell, the
    labels are cut shorter. Then it is cut to two decimals, or else left to the hover label.
    """
    row_details = row_details or [chart_text(text) for text in rows]
    cut = _row_labels(rows, _LABEL_WIDTH)
    rows, brief = (list(map(chart_text, x)) for x in (cut, _row_labels(rows, _NARROW_LABEL_WIDTH)))
    hues = np.asarray(range(len(columns)) if colours is None else colours) % len(PALETTE)
    values, darkest = matrix.tolist(), matrix.max(axis=0 if by_column else None)
    trace = {
        "type": "heatmap",
        "z": (hues + 0.001 + 0.998 * matrix / np.maximum(darkest, 1e-300)).round(4).tolist(),
        "zmin": 0,
        "zmax": len(PALETTE),
        "colorscale": _RAMPS,
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "hoverinfo": "text",
        "hovertext": [
            [
                f"{name}<br>{titles[0].lower()} {c}: {number(v)}"
                for c, v in zip(columns, row, strict=True)
            ]
            for name, row in zip(row_details, values, strict=True)
        ],
    }
    down = math.ceil(len(rows) * 15 / (COMPACT - 50))
    # The margin has room for three digits, so that it holds still as numbered rows are added.
    longest = max(3, *(sum(map(_letter_width, text)) for text in cut))
    left, narrow_left = (
        _TITLE + 5.6 * min(longest, x) for x in (_LABEL_WIDTH, _NARROW_LABEL_WIDTH)
    )
    traces, narrow = [trace], []
    if len(columns) <= 10 + 2 * peaks_only and len(rows) * 15 <= COMPACT - 50:
        # A text trace takes the theme's colour; a heatmap's own text would guess it from the cell.
        written = matrix >= peaks_only * matrix.max(axis=1, keepdims=True)
        y, x = np.argwhere(written).T.tolist()
        full, short = (list(map(form, matrix[written].tolist())) for form in (_cell, _short_cell))
        traces.append(base.words(x, y, full))
        wide, slim = ([max(texts, key=len)] * len(columns) for texts in (full, short))
        if brief != rows:
            shorter = {"yaxis": {"ticktext": brief[::down]}, "margin": {"l": narrow_left}}
            narrow.append(base.if_narrow(wide, left + 8, {"layout": shorter}, rows))
        for texts, fewer in ((wide, short), (slim, [""] * len(short))):
            change = {"data": {"1": {"text": fewer}}}
            narrow.append(base.if_narrow(texts, narrow_left + 8, change, brief))
    across = math.ceil(len(columns) / (12 if len(columns[-1]) < 4 else 6))
    x_axis = axis(titles[0], **ticks(range(0, len(columns), across), columns[::across]))
    y_axis = axis(titles[1], **ticks(range(0, len(rows), down), rows[::down]))
    return base.plot(
        traces,
        x_axis | {"range": [-0.5, len(columns) - 0.5], "showgrid": False, "ticks": ""},
        y_axis | {"range": [len(rows) - 0.5, -0.5], "showgrid": False, "ticks": ""},
        COMPACT,
        margin=base.margins(left, 8, 10, 42),  # room for a thin row's label
        meta={"narrow": narrow},
        showlegend=False,
    )


def matrix_chart(
    name: str,
    title: str,
    caption: str,
    matrix: Floats,
    rows: Sequence[str],
    columns: Sequence[str] | None = None,
    colours: Sequence[int] | None = None,
    by_column: bool = False,
) -> Chart:
    """Draw any matrix, or its top left corner if it is large. `rows` is users' text."""
    reports = columns or Numbered(range(1, matrix.shape[1] + 1))
    corner = matrix[:_MAX_SIDE, :_MAX_SIDE]
    if corner.shape != matrix.shape:
        caption += " It is {:,} × {:,}, and only its top left corner is drawn.".format(
            *matrix.shape
        )
    names, hues = reports[:_MAX_SIDE], colours and colours[:_MAX_SIDE]
    spec = _matrix_plot(corner, rows[:_MAX_SIDE], names, colours=hues, by_column=by_column)

    def numbers() -> Numbers:
        return {"answer": rows} | {f"report_{c}": q for c, q in zip(reports, matrix.T, strict=True)}

    return Chart(name, title, spec, caption, numbers)


def mechanism_chart(pair: Hypotheses, best: Mechanism, name: str = "heatmap") -> Chart:
    """Draw Q(report | answer), by answer if they are few, and otherwise by block."""
    truth, lie, count = best.truth_probability, best.lie_probability, best.outputs
    caption = "Everyone sends the same report."
    if count > 1:
        own = chance(min(truth, 1 - 1e-12))
        other = "the other block" if count == 2 else "each other block"
        caption = (
            f"A person reports their block with probability {own}, and {other} with {chance(lie)}."
        )
    reports = [str(block) for block in range(1, min(count, _COLUMNS) + 1)]
    if len(best.order) <= _ROWS:
        labels = [pair.labels[at] for at in best.order.tolist()]
        spec = _matrix_plot(best.matrix[best.order], labels, reports, peaks_only=count > 4)
        spans = list(pairwise(best.edges.tolist()))
    elif count <= _COLUMNS:
        details = [span_name(pair, block) for block in best.blocks]
        matrix = response_matrix(np.arange(count), count, truth, lie)
        spec = _matrix_plot(
            matrix, reports, reports, ("Report", "Block"), details, peaks_only=count > 4
        )
        spans = list(pairwise(range(count + 1)))
    else:
        ends = np.linspace(0, count, _GROUPS + 1).round().astype(int)
        rows = [f"{a + 1:,}" + (f"–{b:,}" if b > a + 1 else "") for a, b in pairwise(ends.tolist())]
        matrix = np.eye(_GROUPS) * (truth - lie) + np.diff(ends) * lie
        firsts = [f"{start + 1:,}" for start in ends[:-1].tolist()]
        titles = "Reports from", "Blocks from"
        spec = _matrix_plot(matrix, firsts, firsts, titles, rows, ends[:-1].tolist())
        caption += f" The {count:,} blocks are drawn in {_GROUPS} groups."
        spans = []
    spots = [
        base.spot(block, y=[start - 0.5, end - 0.5]) for block, (start, end) in enumerate(spans)
    ]
    spec["layout"]["meta"]["spots"] = spots
    return Chart(
        name, "Randomize: Q(report | answer)", spec, caption, lambda: matrix_table(pair, best)
    )

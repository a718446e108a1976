"""The chart type, the palette, and the pieces that every figure is made of.

Figures are plain dictionaries, because Plotly's checks cost more than the search. The tests run
those checks instead.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spr_core.objectives.catalogue import Objective
from spr_core.support.arrays import Floats

Spec = dict[str, Any]
Numbers = Mapping[str, ArrayLike | Sequence[str]]

# Okabe and Ito's palette for colour-blind readers, with its yellow darkened and grey for black.
PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#B8A900", "#8C8C8C")
# These two mark what is not a block, and show on light and on dark.
ACCENT, NEUTRAL = "#8A63E8", "#858B96"
COMPACT = 236  # the height of a chart that shares the screen of a laptop with others
NOWHERE: Any = [None]  # the data of a trace that is only there for its entry in the legend
# As a trace's `meta` or a shape's `name`, it marks the visitor's place, which is not saved.
CURSOR = "cursor"
DASHES = ("dash", "dot", "dashdot", "longdash", "longdashdot")
# A chart of blocks has its legend at the side, and moves it to the top where room is short.
SIDE_LEGEND = {"x": 1, "y": 0, "yanchor": "bottom", "itemclick": False, "itemdoubleclick": False}
LEGEND_TO_TOP = {"layout": {"legend": {"orientation": "h", "x": 0, "y": 1.1, "yanchor": "bottom"}}}


@dataclass(frozen=True, eq=False)
class Chart:
    """A figure with the words and numbers that go with it.

    Attributes:
        name: A name for files and keys.
        title: The heading.
        spec: Plotly's `data` and `layout`.
        caption: What to notice, as plain text. With the title, it is the text alternative.
        numbers: Returns the columns behind the figure, in full.
    """

    name: str
    title: str
    spec: Spec
    caption: str
    numbers: Callable[[], Numbers]


def block_colour(block: int) -> str:
    """Return the colour that a block has in every chart."""
    return PALETTE[block % len(PALETTE)]


def tint(colour: str, opacity: float) -> str:
    """Make a colour see-through, so that it suits any background."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"


def axis(title: str, **options: Any) -> Spec:
    """Return a titled axis. Its ticks have powers of ten, where Plotly's would read “5μ”."""
    heading = {"text": title, "standoff": 8}
    digits = {"exponentformat": "power", "minexponent": 4, "separatethousands": True}
    return {"title": heading, "automargin": True, "zeroline": False, **digits, **options}


def log_scale(low: float, high: float, unit: str = "", factor: int = 0) -> Spec:
    """Return the options of a logarithmic axis. Its ticks are written times 10^factor.

    >>> log_scale(3e-6, 0.2)["ticktext"]
    ['10<sup>−5</sup>', '0.0001', '0.001', '0.01', '0.1']
    >>> log_scale(8, 900)["ticktext"]
    ['10', '20', '50', '100', '200', '500']
    """
    ends = [math.log10(low), math.log10(high)]
    span = ends[1] - ends[0]
    stride, digits = math.ceil(span / 7) or 1, (1, 2, 5) if span < 2.6 else (1,)
    marks = {}
    for power in range(math.floor(ends[0] / stride) * stride, math.floor(ends[1]) + 1, stride):
        for digit in digits:
            if low <= (place := float(f"{digit}e{power}")) <= high:
                marks[place] = _power_text(digit, power + factor) + unit
    return {"type": "log", "range": ends} | ticks(list(marks), list(marks.values()))


def _power_text(digit: int, power: int) -> str:
    if -4 <= power <= 5:
        return f"{digit * 10.0**power:,.{max(-power, 0)}f}"
    return f"{'' if digit == 1 else f'{digit}×'}10<sup>{power}</sup>".replace("-", "−")


def ticks(places: ArrayLike, texts: Sequence[str]) -> Spec:
    """Return the options that put text on a numeric axis, where Plotly cannot reinterpret it."""
    return {
        "tickmode": "array",
        "tickvals": np.asarray(places).tolist(),
        "ticktext": list(texts),
        "ticklabeloverflow": "allow",
    }


def margins(left: float, right: float, top: float, bottom: float) -> Spec:
    """Return margins for text of 12 pixels. Ample ones keep the axes still, and draw sooner."""
    return {"l": left, "r": right, "t": top, "b": bottom}


def spot(block: int, **where: object) -> Spec:
    """Return a block's place in a chart, for the list `layout.meta.spots`.

    Pointing at one lights that block's places in every chart of the page. A place is a span of `x`,
    a span of `y`, or a list of `points`. One that is `passive` is lit, but cannot be pointed at.
    """
    return {"block": block, "colour": block_colour(block), **where}


def if_narrow(
    texts: Sequence[str], margin: float, change: Spec, beside: Sequence[str] = ()
) -> Spec:
    """Return a rule for the list `layout.meta.narrow`, which the browser applies in order.

    It merges `change` into the figure if the texts, in equal columns beside a margin for text of
    12 pixels, would touch. The margin grows to hold the labels of the rows `beside` them. In
    `change`, the key of a trace is its position, as a string.
    """
    return {"texts": list(texts), "margin": margin, "beside": list(beside), "change": change}


def plot(traces: Sequence[Spec], x: Spec, y: Spec, height: int = 300, **layout: Any) -> Spec:
    """Return a figure. The legend, if any trace asks for one, runs along the top."""
    common = {
        "height": height,
        "margin": margins(8, 8, 8, 8),
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"},
        "hovermode": "closest",
        "dragmode": False,  # so that a finger scrolls the page
        "template": {"layout": {}},  # the browser fills in the theme
    }
    return {"data": list(traces), "layout": common | {"xaxis": x, "yaxis": y} | layout}


def _trace(name: str, x: ArrayLike, y: ArrayLike, options: Spec) -> Spec:
    data = {"x": np.asarray(x).tolist(), "y": np.asarray(y).tolist()}
    hover = {"hoverinfo": "text"} if "hovertext" in options else {}
    if not (hover or "hoverinfo" in options):
        hover = {"hovertemplate": "%{x:.4~g}: %{y:.5~g}"}
    return {"name": name, "showlegend": bool(name)} | data | hover | options


def line(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str,
    dash: str = "solid",
    width: float = 2,
    **options: Any,
) -> Spec:
    """Return a line. One with no name stays out of the legend."""
    style = {"color": colour, "dash": dash, "width": width, "shape": options.pop("shape", "linear")}
    return _trace(name, x, y, {"type": "scatter", "mode": "lines", "line": style} | options)


def compared_lines(curves: Mapping[str, tuple[ArrayLike, ArrayLike]]) -> list[Spec]:
    """Return a strong line for the first curve, and a dashed grey one for a second."""
    styles = (ACCENT, "solid", 3.5), (NEUTRAL, "dash", 2)
    return [line(name, x, y, *styles[at]) for at, (name, (x, y)) in enumerate(curves.items())]


def dots(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str | Sequence[str],
    symbol: str | Sequence[str] = "circle",
    size: float = 9,
    **options: Any,
) -> Spec:
    """Return markers."""
    style = {"color": colour, "symbol": symbol, "size": size}
    if isinstance(symbol, str) and symbol.endswith("open"):
        style["line"] = {"width": 2 if size > 7 else 1}
    return _trace(name, x, y, {"type": "scatter", "mode": "markers", "marker": style} | options)


def marker(x: float, y: float | None, **options: Any) -> Spec:
    """Return the large dot that marks the visitor's own place on a curve, if that has a height."""
    return dots(
        "",
        [x],
        NOWHERE if y is None else [y],
        ACCENT,
        size=13,
        cliponaxis=False,
        meta=CURSOR,
        **options,
    )


def filled(x: Sequence[Any], y: Sequence[Any], colour: str, **options: Any) -> Spec:
    """Return shaded shapes with no outline. None ends each shape."""
    style: Spec = {"width": 0, "fill": "toself", "fillcolor": colour, "hoverinfo": "skip"}
    return line("", x or NOWHERE, y or NOWHERE, colour, **style, **options)


def boxes(stretches: Sequence[tuple[float, float]], height: float, colour: str) -> Spec:
    """Return a shaded box from 0 to `height` over each stretch of x.

    They are one outline, joined along the axis, since each separate one adds to every redrawing.
    """
    x = [end for left, right in stretches for end in (left, left, right, right)]
    return filled(x, [0, height, height, 0] * len(stretches), colour)


def cut_lines(cuts: Sequence[float], span: Sequence[float], **options: Any) -> Spec:
    """Return a dashed line over a span of y at each cut. A trace redraws sooner than shapes."""
    x: Any = [end for cut in cuts for end in (cut, cut, None)] or NOWHERE
    y: Any = [*span, None] * len(cuts) or NOWHERE
    return line("", x, y, NEUTRAL, "dash", 1.5, hoverinfo="skip", **options)


def words(x: ArrayLike, y: ArrayLike, texts: Sequence[str], **options: Any) -> Spec:
    """Return text at these places, as a trace, which is redrawn sooner than annotations are."""
    style = {"type": "scatter", "mode": "text", "hoverinfo": "skip", "cliponaxis": False}
    return _trace("", x, y, style | {"text": list(texts)} | options)


def bars(
    name: str,
    x: ArrayLike,
    y: ArrayLike,
    colour: str | Sequence[str],
    hatched: bool = False,
    **options: Any,
) -> Spec:
    """Return bars. Hatching marks P1 in every chart, so that colour is free for the blocks."""
    style: Spec = {"color": colour, "line": {"width": 0}}
    if hatched:
        style["pattern"] = {"shape": "/", "size": 5, "solidity": 0.45}
    return _trace(name, x, y, {"type": "bar", "marker": style} | options)


def rule(at: float, across: bool = False, colour: str = NEUTRAL) -> Spec:
    """Return a shape that marks one value of x, or of y if it runs `across`."""
    along, other = "yx" if across else "xy"
    ends: Spec = {f"{along}0": at, f"{along}1": at}
    ends |= {f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    return {"type": "line", "line": {"color": colour, "dash": "dot", "width": 1.5}} | ends


def cursor_rule(at: float) -> Spec:
    """Return the shape that marks the visitor's own value of x."""
    return rule(at) | {"name": CURSOR}


def value_axis(objective: Objective, **options: Any) -> Spec:
    """Return the axis of an objective's value."""
    heading, unit = objective.kind.heading, objective.kind.unit
    return axis(f"{heading} ({unit})" if unit else heading, **({"rangemode": "tozero"} | options))


def epsilon_axis(epsilon: float, epsilons: ArrayLike) -> Spec:
    """Return the axis of ε, long enough to show the current one."""
    round_end = 10 if epsilon <= 10 else 20 if epsilon <= 20 else 50
    end = min(round_end, max(float(np.max(epsilons)), epsilon))
    return axis("Privacy ε (smaller is more private)", range=[0, end * 1.015])


def with_point(x: ArrayLike, y: ArrayLike, point: tuple[float, float]) -> tuple[Floats, Floats]:
    """Return a curve with one more point, which replaces any other at its x."""
    places, first = np.unique(np.append(point[0], x), return_index=True)
    return places, np.append(point[1], y)[first]


def long_table(curves: Mapping[str, tuple[ArrayLike, ArrayLike]], x: str, y: str) -> Numbers:
    """Stack named curves into three columns."""
    return {
        "curve": [name for name, (places, _) in curves.items() for _ in np.asarray(places)],
        x: np.concatenate([places for places, _ in curves.values()]),
        y: np.concatenate([values for _, values in curves.values()]),
    }

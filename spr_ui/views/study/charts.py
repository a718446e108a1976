"""The pictures of a study: its plan, its simulation and its result."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from spr_core.inference.sequential import SequentialDecision
from spr_core.inference.share import ShareEstimate
from spr_core.inference.simulation import Estimates, Sequences, Tests
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts.base import (
    ACCENT,
    NEUTRAL,
    PALETTE,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    line,
    long_table,
    plot,
    rule,
    ticks,
)
from spr_ui.charts.distributions import histograms
from spr_ui.text import chart_text
from spr_ui.widgets.findings import interval_words, points

Curves = Mapping[str, tuple[Floats | Indices, Floats]]

_SHOWN = 30
_WARNING = PALETTE[5]


def _lines(curves: Curves) -> list[Spec]:
    styles = ((ACCENT, "solid", 3.5), (NEUTRAL, "dash", 2))
    return [
        line(name, x, y, *style)
        for (name, (x, y)), style in zip(curves.items(), styles, strict=False)
    ]


def _share_axis(title: str, **options: object) -> Spec:
    return axis(title, **({"tickformat": ".0%", "range": [0, 1.02]} | options))


def reach_chart(
    curves: Curves, at: tuple[int, float], target: float, end: int, groups: int, margin: bool
) -> Chart:
    """Draw the power, or the margin, against the number of reports, with one size marked."""
    name = "margin" if margin else "power"
    title = "Reports in each group" if groups == 2 else "Reports"
    x_axis = axis(f"{title} (log scale)", type="log", range=[0, math.log10(end)], dtick=1)
    y_axis = _share_axis("Power")
    if margin:
        y_axis = _share_axis("Margin ±", tickformat=".3~%", range=[0, min(5 * target, 0.6)])
    mark = dots("", [at[0]], [at[1]], ACCENT, size=13)
    spec = plot([*_lines(curves), mark], x_axis, y_axis, shapes=[rule(target, across=True)])
    caption = f"The dotted line is the {name} that you asked for. The gap between the curves is "
    return Chart(
        name,
        f"{name.capitalize()} against the number of reports",
        spec,
        caption
        + "the price of privacy."
        + " Counts are whole, so power can zigzag." * (not margin),
        lambda: long_table(curves, "n", name),
    )


def roc_chart(curves: Curves, size: int, alpha: float) -> Chart:
    """Draw power against the false-alarm rate."""
    thinned = {}
    for name, (x, y) in curves.items():
        places = (x + y).searchsorted(np.linspace(0, 2, 200)).clip(max=len(x) - 1)
        kept = np.unique(np.append(places, 0))
        thinned[name] = x[kept], y[kept]
    traces = [*_lines(thinned), line("guessing", [0, 1], [0, 1], NEUTRAL, width=1)]
    x_axis = _share_axis("False alarms", range=[-0.01, 1])
    return Chart(
        "roc",
        f"Power against false alarms, with {size:,} reports",
        plot(traces, x_axis, _share_axis("Power"), shapes=[rule(alpha)]),
        "Each threshold is a corner of this ROC curve. The test takes the last corner before the "
        "dotted line, your level.",
        lambda: long_table(curves, "false_alarms", "power"),
    )


def _heaps(samples: Mapping[str, Floats], title: str, mark: float) -> Spec:
    """Draw two histograms. Values on a grid get as many of its points in each bar."""
    spec = histograms(samples, axis(title), "Studies", rule(mark))
    every = np.unique(np.concatenate(list(samples.values())))
    gaps = np.diff(every)
    step = gaps[gaps > 1e-9 * np.ptp(every)].min(initial=math.inf)
    places = (every - every[0]) / step
    if 0 < places[-1] < 2_000 and np.allclose(places, places.round(), rtol=0, atol=1e-4):
        edges = every[0] + step * (np.arange(0, 1.04 * places[-1] + 2, places[-1] // 50 + 1) - 0.5)
        for trace, values in zip(spec["data"], samples.values(), strict=True):
            trace["x"] = ((edges[1:] + edges[:-1]) / 2).tolist()
            trace["y"] = np.histogram(values, edges)[0].tolist()
    return spec


def tests_chart(runs: Tests, groups: int) -> Chart:
    """Draw the statistic of each simulated study."""
    names, title = ("P₀ is true", "P₁ is true"), "Evidence for P₁: log-likelihood ratio"
    caption = "A study rejects P₀ if it lands on the dotted line or to its right."
    mark = float(runs.statistics[runs.rejected].min(initial=math.inf))
    if groups == 2:
        names, title = (
            ("the groups are alike", "they differ as guessed"),
            "Difference in mean score",
        )
        caption = "The less the two heaps overlap, the more often a real difference is found."
        mark = 0.0
    elif math.isinf(mark):
        mark, caption = float(runs.statistics.max()), "No study had enough evidence to reject P₀."
    samples = dict(zip(names, runs.statistics, strict=True))
    spec = _heaps(samples, title, mark)
    numbers = {
        f"{column}_{truth}": values[row]
        for row, truth in enumerate(("null", "alternative"))
        for column, values in (("statistic", runs.statistics), ("rejected", runs.rejected))
    }
    return Chart("simulation", "Simulated studies", spec, caption, lambda: numbers)


def stopping_chart(runs: Sequences, size: int) -> Chart:
    """Draw how many reports each study that stops early has used."""
    samples = dict(zip(("P₀ is true", "P₁ is true"), runs.stopped_at.astype(float), strict=True))
    return Chart(
        "stopping",
        "When the studies stopped",
        _heaps(samples, "Reports used", size),
        "The dotted line is the size of a study that does not stop early.",
        lambda: {"under_p0": runs.stopped_at[0], "under_p1": runs.stopped_at[1]},
    )


def _segments(lows: Sequence[float], highs: Sequence[float], places: Sequence[float]) -> Spec:
    """Return the data of one trace that joins each low to its high."""
    along = [end for low, high in zip(lows, highs, strict=True) for end in (low, high, None)]
    return {"x": along, "y": [end for place in places for end in (place, place, None)]}


def coverage_chart(runs: Estimates, truth: float) -> Chart:
    """Draw the first intervals against the true share."""
    traces, first = [], np.arange(min(len(runs.shares), 40))
    for name, colour, dash, at in (
        ("holds the truth", ACCENT, "solid", first[runs.covered[first]]),
        ("misses it", _WARNING, "dot", first[~runs.covered[first]]),
    ):
        data = _segments(runs.lows[at].tolist(), runs.highs[at].tolist(), (at + 1).tolist())
        traces.append(line(name, [], [], colour, dash, 3, hovertemplate="%{x:.2%}") | data)
    spec = plot(traces, axis("Share", tickformat=".3~%"), axis("Study"), shapes=[rule(truth)])
    return Chart(
        "simulation",
        f"The intervals of the first {len(first)} studies",
        spec,
        "The upright line is the true share. An interval that misses it is dotted.",
        lambda: {"share": runs.shares, "low": runs.lows, "high": runs.highs},
    )


def counts_chart(
    names: Sequence[str], seen: Mapping[str, Indices], expected: Mapping[str, Floats]
) -> Chart:
    """Draw the share of each report in each group, with what each hypothesis expects."""
    places = np.arange(min(len(names), _SHOWN))
    traces = [
        bars(
            chart_text(name or "your reports", 30),
            places,
            (counts / counts.sum())[places],
            (ACCENT, NEUTRAL)[at],
            at == 1,
            hovertext=[f"{count:,} of {counts.sum():,}" for count in counts[places].tolist()],
        )
        for at, (name, counts) in enumerate(seen.items())
    ]
    marks = zip(expected.items(), ("circle", "diamond"), PALETTE, strict=False)
    traces += [
        dots(
            chart_text(name), places, chances[places], colour, symbol, 13, hovertemplate="%{y:.1%}"
        )
        for (name, chances), symbol, colour in marks
    ]
    x_axis = axis("Report", **ticks(places, [chart_text(names[at], 22) for at in places.tolist()]))
    y_axis = axis("Share of the reports", tickformat=".0%", rangemode="tozero")
    caption = (
        "The marks are what each hypothesis expects. See which of them the bars end nearer to."
        if expected
        else "Both groups went through the same noise, so a gap is theirs, or chance."
    )
    if len(names) > _SHOWN:
        caption += f" These are the first {_SHOWN} of {len(names):,} reports."
    numbers = {name or "count": counts for name, counts in seen.items()}
    return Chart(
        "reports",
        "The reports",
        plot(traces, x_axis, y_axis),
        caption,
        lambda: {"report": np.arange(1, len(names) + 1)} | numbers | dict(expected),
    )


def shares_chart(rows: Sequence[tuple[str, ShareEstimate]]) -> Chart:
    """Draw each raw share beside the corrected one and its interval."""
    shown = rows[:_SHOWN]
    places, fitting = range(len(shown)), [at for at, (_, row) in enumerate(shown) if row.fits]
    found = [shown[at][1] for at in fitting]
    ends = _segments(
        [row.interval[0] for row in found], [row.interval[1] for row in found], fitting
    )
    hover = [f"{points(row.share)} ({interval_words(row)})" for row in found]
    raw = [row.raw_share for _, row in shown]
    traces = [
        line("", [], [], ACCENT, width=4, hoverinfo="skip") | ends,
        dots("corrected", [row.share for row in found], fitting, ACCENT, size=14, hovertext=hover),
        dots("raw reports", raw, places, NEUTRAL, "diamond-open", 13, hovertemplate="%{x:.1%}"),
    ]
    labels = ticks(places, [chart_text(name, 24) for name, _ in shown])
    y_axis = axis("Answer", range=[len(shown) - 0.5, -0.5], **labels)
    spec = plot(traces, _share_axis("Share", range=[-0.02, 1.02]), y_axis, 160 + 30 * len(shown))
    return Chart(
        "share",
        "The share, raw and corrected",
        spec,
        "The raw share still holds the noise that was added. The line is the interval.",
        lambda: {
            "answer": [name for name, _ in rows],
            "raw_share": [row.raw_share for _, row in rows],
            "share": [row.share if row.fits else math.nan for _, row in rows],
            "low": [row.interval[0] if row.fits else math.nan for _, row in rows],
            "high": [row.interval[1] if row.fits else math.nan for _, row in rows],
        },
    )


def evidence_chart(found: SequentialDecision) -> Chart:
    """Draw the evidence as it grew, between the two bounds."""
    evidence, (low, high) = np.append(0, found.evidence), found.bounds
    kept = np.unique(np.linspace(0, len(evidence) - 1, 1500).round().astype(int))
    span = [0, 1.05 * found.stopped_at]
    traces = [
        line("stop for P₁", span, [high, high], PALETTE[1], "dash"),
        line("stop for P₀", span, [low, low], PALETTE[0], "dot"),
        line("evidence", kept, evidence[kept], ACCENT, width=2.5),
        dots("", [found.stopped_at], evidence[-1:], ACCENT, size=12),
    ]
    return Chart(
        "evidence",
        "The evidence as it grew",
        plot(traces, axis("Reports so far", range=span), axis("Log-likelihood ratio")),
        "Each report moves the line up or down. The study ends when it first reaches a bound.",
        lambda: {"reports": np.arange(len(evidence)), "log_likelihood_ratio": evidence},
    )

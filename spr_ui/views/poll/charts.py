"""The result of a poll, with one row for each report."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.inference.share import ShareEstimate
from spr_core.inference.tallies import Tallies
from spr_core.support.arrays import Floats
from spr_ui.charts.base import (
    ACCENT,
    NEUTRAL,
    Chart,
    Numbers,
    Spec,
    axis,
    bars,
    block_colour,
    dots,
    plot,
    ticks,
    tint,
)
from spr_ui.text import chart_text, percent, shorten
from spr_ui.widgets.findings import interval_words, points

_LINE = 22  # characters in one line of a row's name


@dataclass(frozen=True)
class Rows:
    """Tallies laid out for a chart. Two groups share a row, the first above the second."""

    tallies: Tallies
    names: Sequence[str]

    def _places(self, group: int) -> Floats:
        offset = 0.42 * (group - 0.5) if len(self.tallies.groups) == 2 else 0.0
        return np.arange(len(self.names), dtype=np.float64) + offset

    def _hover(self, texts: Sequence[str]) -> list[str]:
        pairs = zip(self.names, texts, strict=True)
        return [f"{chart_text(name, 120)}: {text}" for name, text in pairs]

    def _bars(self, faint: bool = False) -> list[Spec]:
        traces, alone = [], len(self.tallies.groups) == 1
        colours = [tint(block_colour(at), 0.3 if faint else 1) for at in range(len(self.names))]
        for group, name in enumerate(self.tallies.groups):
            counts = self.tallies.counts[group]
            texts = [f"{n:,} ({percent(n / counts.sum())})" for n in counts.tolist()]
            label = chart_text(name, 30) or "Reports" * faint
            shape = {"orientation": "h", "width": 0.7 if alone else 0.38}
            words = {"hovertext": self._hover(texts)}
            written = (
                {} if faint else {"text": texts, "textposition": "outside", "cliponaxis": False}
            )
            shares, places = counts / counts.sum(), self._places(group)
            traces.append(
                bars(label, shares, places, colours, group == 1, **shape, **words, **written)
            )
        return traces

    def _chart(
        self, name: str, title: str, traces: list[Spec], x: str, caption: str, more: Numbers
    ) -> Chart:
        size, groups = len(self.names), self.tallies.groups
        lines = [textwrap.wrap(shorten(text, 2 * _LINE), _LINE) for text in self.names]
        labels = ["<br>".join(map(chart_text, each)) for each in lines]
        across = axis(x, range=[-0.01, 1.12], tickformat=".0%", dtick=0.25, showgrid=True)
        down = axis(
            "Answer", range=[size - 0.5, -0.5], showgrid=False, **ticks(range(size), labels)
        )
        down["ticklabelstandoff"] = 8
        height = 110 + 46 * size * len(groups)
        columns: Numbers = {
            "group": [group for group in groups for _ in self.names],
            "report": list(self.names) * len(groups),
            "reports": np.concatenate(self.tallies.counts),
        }
        if self.tallies.simulated:
            name, title = f"simulated-{name}", f"{title} (simulated)"
        spec = plot(traces, across, down, height, barmode="overlay")
        return Chart(name, title, spec, caption, lambda: {**columns, **more})

    def reports(self) -> Chart:
        """Draw the reports as they came."""
        caption = "These are not the true answers: the noise pulls every bar toward an even split."
        bars = self._bars()
        return self._chart("reports", "What the phones sent", bars, "Share of reports", caption, {})

    def shares(
        self, estimates: Sequence[Sequence[ShareEstimate]], truth: Sequence[Floats] = ()
    ) -> Chart:
        """Draw each corrected share with its interval, and in a rehearsal the true one."""
        traces, every = self._bars(faint=True), [each for group in estimates for each in group]
        for group, own in enumerate(estimates):
            share, low, high = _columns(own)
            texts, places = list(map(_share_words, own)), self._places(group)
            whiskers = {"array": (high - share).tolist(), "arrayminus": (share - low).tolist()}
            options: Spec = {
                "error_x": whiskers | {"color": ACCENT, "thickness": 4, "width": 8},
                "hovertext": self._hover(texts),
            }
            label = "Corrected share" * (group == 0)
            traces.append(dots(label, share, places, ACCENT, size=18, **options))
            # A label at either end leans inward, so that it stays on the chart.
            middle = np.nan_to_num(share, nan=0.5)
            lean = [
                f"top {'right' if x < 0.25 else 'left' if x > 0.75 else 'center'}" for x in middle
            ]
            words = {
                "mode": "markers+text",
                "text": texts,
                "textposition": lean,
                "hoverinfo": "skip",
            }
            traces.append(dots("", middle, places, "rgba(0,0,0,0)", size=18, **words))
        for group, shares in enumerate(truth):
            hover = {"hovertext": self._hover([f"truly {percent(x)}" for x in shares.tolist()])}
            label, places = "Simulated truth" * (group == 0), self._places(group)
            traces.append(dots(label, shares, places, "#D55E00", "diamond-open", 20, **hover))
        caption = (
            "Each dot undoes the noise in the faint bar behind it. Its line is a 95 % interval for "
            "the share among all whom these people stand for."
        )
        if any(sum(each.share for each in own) > 1.005 for own in estimates):
            caption += " A share below 0 is shown as 0, so the rest add up to more than all."
        more = dict(zip(("share", "lowest", "highest"), _columns(every), strict=True))
        return self._chart("shares", "The corrected shares", traces, "Share", caption, more)

    def against_hypotheses(self) -> Chart:
        """Draw the reports beside what each hypothesis expects of them."""
        traces, more, places = self._bars(faint=True), {}, np.arange(len(self.names))
        marks = ("circle", ACCENT), ("diamond", NEUTRAL)
        for side, expected in enumerate(self.tallies.reports()):
            name, (symbol, colour) = chart_text(self.tallies.names[side], 30), marks[side]
            hover = self._hover([f"{percent(x)} under {name}" for x in expected.tolist()])
            traces.append(
                dots(f"Expected of {name}", expected, places, colour, symbol, 20, hovertext=hover)
            )
            more[f"m{side}"] = np.tile(expected, len(self.tallies.groups))
        caption = "Each mark shows where a bar would end, on average, under that hypothesis."
        title = "The reports against the hypotheses"
        return self._chart("verdict", title, traces, "Share of reports", caption, more)


def _share_words(estimate: ShareEstimate) -> str:
    if not estimate.fits:
        return "the reports do not fit the design"
    low, high = estimate.interval
    if high - low < 0.1:
        return f"{points(estimate.share, high - low)} ({interval_words(estimate)})"
    return f"{percent(estimate.share)} ({percent(low)} to {percent(high)})"


def _columns(estimates: Sequence[ShareEstimate]) -> Floats:
    """Return the shares, the low ends and the high ends; none where the reports do not fit."""
    return np.array([(e.share, *e.interval) if e.fits else [np.nan] * 3 for e in estimates]).T

"""The pictures of the lesson."""

import numpy as np

from spr_core.objectives.dynamic_program import ValueTable
from spr_core.paper.teaching import Survey, belief_after
from spr_core.support.arrays import Floats
from spr_ui.charts.base import (
    ACCENT,
    NEUTRAL,
    PALETTE,
    Chart,
    Spec,
    axis,
    bars,
    dots,
    epsilon_axis,
    line,
    long_table,
    plot,
    rule,
    ticks,
    tint,
)
from spr_ui.text import number, percent


def crowd_chart(survey: Survey) -> Chart:
    """Draw each person's report, over their true answer."""
    y, x = np.divmod(np.arange(len(survey.reports)), 25)
    traces = [
        dots(
            name,
            x[survey.reports == said] + 1,
            y[survey.reports == said] + 1,
            colour,
            symbol,
            13,
            hoverinfo="name",
        )
        for name, said, colour, symbol in (
            ("reported yes", True, ACCENT, "circle"),
            ("reported no", False, NEUTRAL, "circle-open"),
        )
    ]
    hidden = {"showgrid": False, "showticklabels": False}
    spec = plot(traces, axis("Seat", **hidden), axis("Row", **hidden), 250)
    caption = (
        f"{percent(float(survey.reports.mean()))} reported yes. Undoing the coin gives "
        f"{100 * survey.estimate:.0f} ± {200 * survey.error:.0f} %, and the truth is "
        f"{percent(float(survey.truths.mean()))}. No single dot gives anyone away."
    )
    return Chart(
        "crowd",
        "200 people",
        spec,
        caption,
        lambda: {"truth": survey.truths, "report": survey.reports},
    )


def odds_chart(epsilon: float, prior: float) -> Chart:
    """Draw the beliefs that one report can lead to."""
    x = np.linspace(0, 1, 101)
    curves = {
        "after a yes": (x, belief_after(x, epsilon)),
        "after a no": (x, belief_after(x, -epsilon)),
    }
    ends = [float(belief_after(np.array(prior), shift)) for shift in (epsilon, -epsilon)]
    traces = [
        line("after a yes", *curves["after a yes"], ACCENT, width=3),
        line(
            "after a no",
            *curves["after a no"],
            ACCENT,
            "dash",
            3,
            fill="tonexty",
            fillcolor=tint(ACCENT, 0.12),
        ),
        line("nothing learnt", [0, 1], [0, 1], NEUTRAL, width=1),
        dots("", [prior] * 2, ends, ACCENT, size=13),
    ]
    share = {"tickformat": ".0%", "range": [-0.02, 1.02]}
    spec = plot(
        traces,
        axis("Belief before your report", **share),
        axis("Belief after it", **share),
        340,
        shapes=[rule(prior)],
    )
    caption = (
        f"From {percent(prior)}, a belief can rise to {percent(ends[0])} or fall to "
        f"{percent(ends[1])}, and no further."
    )
    return Chart(
        "odds",
        "What one report can do to a belief",
        spec,
        caption,
        lambda: long_table(curves, "before", "after"),
    )


def evidence_chart(path: Floats, slope: float) -> Chart:
    """Draw the evidence as it adds up, with the line that KL predicts."""
    people = np.arange(len(path))
    traces = [
        line("these people", people, path, ACCENT),
        line("KL × people", people[[0, -1]], slope * people[[0, -1]], NEUTRAL, "dash"),
    ]
    spec = plot(traces, axis("People asked"), axis("Evidence for P₀ (nats)"), 260)
    caption = (
        f"The first person alone gave {number(path[1], 2)}. On average each adds the KL "
        f"divergence, {number(slope, 3)} nats."
    )
    return Chart(
        "evidence",
        "One answer, then 200",
        spec,
        caption,
        lambda: {"people": people, "evidence": path},
    )


def count_charts(table: ValueTable) -> tuple[Chart, Chart]:
    """Draw how the signal and the divisor grow with the blocks, and their quotient."""
    counts, signal = np.arange(1, len(table.values) + 1), table.totals[:, -1]
    x_axis = axis("Blocks s", **ticks(counts, list(map(str, counts))))
    divisors = signal[1:] / table.values[1:]
    growth = {
        "signal": (counts[1:], signal[1:] / signal[1]),
        "e^ε + s − 1": (counts[1:], divisors / divisors[0]),
    }
    traces = [
        line(name, *curve, colour, dash, 3, mode="lines+markers", marker={"color": colour})
        for (name, curve), colour, dash in zip(
            growth.items(), (ACCENT, NEUTRAL), ("solid", "dash"), strict=True
        )
    ]
    race = plot(traces, x_axis, axis("Times its size at s = 2"))
    colours = [ACCENT if count == table.best_count else NEUTRAL for count in counts]
    texts = [
        number(value, 3) + " ★" * (count == table.best_count)
        for count, value in zip(counts.tolist(), table.values.tolist(), strict=True)
    ]
    result = plot(
        [
            bars(
                "",
                counts,
                table.values,
                colours,
                text=texts,
                textposition="outside",
                cliponaxis=False,
            )
        ],
        x_axis,
        axis("KL divergence (nats)"),
    )
    return (
        Chart(
            "race",
            "Signal against noise",
            race,
            "A block pays only while the signal grows faster than the divisor.",
            lambda: long_table(growth, "blocks", "growth"),
        ),
        Chart(
            "quotient",
            "Signal ÷ (e^ε + s − 1)",
            result,
            f"At this ε the best is s = {table.best_count}.",
            lambda: {"blocks": counts, "value": table.values},
        ),
    )


def table_chart(
    table: ValueTable, filled: list[tuple[int, int]], marked: list[tuple[int, int]]
) -> Chart:
    """Draw the cells (s, i) of Algorithm 1 that are filled, and frame those in use."""
    size = len(table.values)
    s, i = np.array(filled).T
    values = table.totals[s - 1, i]
    texts = [number(value, 3) for value in values.tolist()]
    every = [(row, end) for row in range(1, size + 1) for end in range(row, size + 1)]
    shapes = [_box(cell, tint(NEUTRAL, 0.2 if cell in filled else 0.07), 0) for cell in every]
    shapes += [_box(cell, tint(ACCENT, 0.25), 2) for cell in marked]
    cells = dots(
        "",
        i,
        s,
        PALETTE[0],
        mode="text",
        text=texts,
        textfont={"size": 17},
        hovertemplate="F(%{y}, %{x}) = %{text}<extra></extra>",
    )
    steps = {"dtick": 1, "showgrid": False}
    x_axis = axis("The first i answers, in order of P₀/P₁", range=[0.5, size + 0.5], **steps)
    spec = plot(
        [cells], x_axis, axis("Blocks s", range=[size + 0.5, 0.5], **steps), 320, shapes=shapes
    )
    caption = (
        "F(s, i) is the best total score of the first i answers in s blocks. Framed cells are in "
        "use now."
    )
    return Chart(
        "table", "The table F", spec, caption, lambda: {"blocks": s, "answers": i, "total": values}
    )


def _box(cell: tuple[int, int], fill: str, border: int) -> Spec:
    s, i = cell
    edges = {"x0": i - 0.47, "x1": i + 0.47, "y0": s - 0.45, "y1": s + 0.45}
    return {
        "type": "rect",
        "layer": "below",
        "fillcolor": fill,
        "line": {"color": ACCENT, "width": border},
    } | edges


def closed_form_chart(epsilons: Floats, formula: Floats, searched: Floats, gamma: float) -> Chart:
    """Draw the closed form through the points that Algorithm 1 finds."""
    traces = [
        line("closed form", epsilons, formula, ACCENT, width=3),
        dots("Algorithm 1", epsilons, searched, NEUTRAL, "circle-open"),
    ]
    spec = plot(
        traces,
        epsilon_axis(0, epsilons),
        axis(f"Hockey stick, γ = {gamma:g}", rangemode="tozero"),
        250,
    )
    caption = f"The largest gap between the two is {np.abs(formula - searched).max():.0e}."
    numbers = {"epsilon": epsilons, "closed_form": formula, "algorithm_1": searched}
    return Chart("closed-form", "The formula against the search", spec, caption, lambda: numbers)

"""The charts of the lesson."""

from collections.abc import Sequence

import numpy as np

from spr_core.model.response import response_probabilities
from spr_core.objectives.dynamic_program import ValueTable
from spr_core.paper.teaching import Survey, belief_after, majority_is_true, standard_errors
from spr_core.support.arrays import Floats, Indices
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, NEUTRAL, Chart, Spec, axis, bars, dots, line, plot, tint
from spr_ui.text import chart_text, number, percent


def signed(value: float) -> str:
    """Write a number that may be negative, with a true minus sign."""
    return f"−{number(-value)}" if value < 0 else number(value)


def crowd_chart(survey: Survey) -> Chart:
    """Draw each person's report."""
    y, x = np.divmod(np.arange(len(survey.reports)), 25)
    yes = survey.reports
    traces = [
        dots("reported yes", x[yes], y[yes], ACCENT, "circle", 11, hoverinfo="name"),
        dots("reported no", x[~yes], y[~yes], NEUTRAL, "circle-open", 10, hoverinfo="name"),
    ]
    hidden = {"showgrid": False, "showticklabels": False}
    spec = plot(traces, axis("Seat", range=[-0.6, 24.6], **hidden), axis("Row", **hidden), 250)
    caption = (
        f"{100 * survey.reports.mean():g}\xa0% reported yes. Correcting for the coin gives "
        f"{100 * survey.estimate:.0f}\xa0%, ±{196 * survey.error:.0f} percentage points (95\xa0% "
        f"confidence). The true share is {percent(float(survey.truths.mean()))}. No dot proves "
        "what that person did."
    )
    numbers = {"truth": survey.truths, "report": survey.reports}
    return Chart("crowd", "What 200 people reported", spec, caption, lambda: numbers)


def spread_chart(estimates: Floats, shown: int, truth: float) -> Chart:
    """Draw how the estimates of many crowds spread, and mark that of crowd `shown`, from 0."""
    points = np.rint(100 * estimates)  # 200 reports give a whole number of per cent
    places, counts = np.unique(points, return_counts=True)
    colours = [ACCENT if place == points[shown] else tint(NEUTRAL, 0.6) for place in places]
    top = 1.12 * counts.max()
    hover: Spec = {"hovertemplate": "%{y} crowds estimated %{x}<extra></extra>"}
    traces = [
        bars("", places, counts, colours, **hover),
        dots("this crowd", [points[shown]], [top], ACCENT, "triangle-down", 13, hoverinfo="name"),
        line("true share", [100 * truth] * 2, [0, top], NEUTRAL, "dash", hoverinfo="name"),
    ]
    x_axis = axis("A crowd's estimate", range=[0, 200 * truth], ticksuffix="\xa0%", showgrid=False)
    spec = plot(traces, x_axis, axis("Crowds", range=[0, 1.1 * top]), 250)
    low, high = np.quantile(points, [0.025, 0.975], method="inverted_cdf").tolist()
    caption = (
        "One estimate may be too high or too low, but on average they give "
        f"{percent(float(estimates.mean()))}. At least 95\xa0% of them lie from {low:.0f}\xa0% to "
        f"{high:.0f}\xa0%."
    )
    numbers = {"crowd": np.arange(1, len(points) + 1), "estimate": estimates}
    title = f"What {len(points):,} such crowds estimated"
    return Chart("spread", title, spec, caption, lambda: numbers)


def odds_chart(epsilon: float, prior: float) -> Chart:
    """Draw the beliefs that one report can lead to."""
    x = np.linspace(0, 1, 101)
    curves = {
        "after a yes": (x, belief_after(x, epsilon)),
        "after a no": (x, belief_after(x, -epsilon)),
    }
    ends = [float(belief_after(np.array(prior), shift)) for shift in (epsilon, -epsilon)]
    band: Spec = {"fill": "tonexty", "fillcolor": tint(ACCENT, 0.12)}
    traces = [
        line("after a yes", *curves["after a yes"], ACCENT, width=3),
        line("after a no", *curves["after a no"], ACCENT, "dash", 3, **band),
        line("nothing learnt", [0, 1], [0, 1], NEUTRAL, width=1),
        dots("", [prior] * 2, ends, ACCENT, size=13),
    ]
    share = {"tickformat": ".0%", "range": [-0.02, 1.02]}
    axes = axis("Belief before your report", **share), axis("Belief after your report", **share)
    spec = plot(traces, *axes, shapes=[base.rule(prior)])
    caption = (
        f"A belief of {percent(prior)} that you cheated can rise to {percent(ends[0])} or fall to "
        f"{percent(ends[1])}, and no further."
    )
    numbers = base.long_table(curves, "before", "after")
    return Chart("odds", "What one report can do to a belief", spec, caption, lambda: numbers)


def evidence_chart(path: Floats, slope: float) -> Chart:
    """Draw the evidence as it adds up, with the line that KL predicts."""
    people = np.arange(len(path))
    traces = [
        line("these people", people, path, ACCENT),
        line("KL × people", people[[0, -1]], slope * people[[0, -1]], NEUTRAL, "dash"),
    ]
    spec = plot(traces, axis("People asked"), axis("Evidence for P₀ (nats)"), 280)
    caption = (
        f"The first person alone gave {signed(path[1])} nats. On average each adds the KL "
        f"divergence, {number(slope)} nats."
    )
    numbers = {"people": people, "evidence": path}
    return Chart("evidence", "The evidence adds up", spec, caption, lambda: numbers)


def count_charts(table: ValueTable, epsilon: float, without_lies: Floats) -> tuple[Chart, Chart]:
    """Draw what each further block costs in lies, and what the best so many blocks keep."""
    counts, best = np.arange(1, len(table.values) + 1), table.best_count
    x_axis = axis(
        "Blocks s", range=[0.4, len(counts) + 0.6], **base.ticks(counts, list(map(str, counts)))
    )
    colours = [ACCENT if count == best else NEUTRAL for count in counts]
    truths = [response_probabilities(epsilon, count)[0] for count in counts.tolist()]
    labelled: Spec = {"textposition": "outside", "cliponaxis": False, "width": 0.6}
    honesty = plot(
        [bars("", counts, truths, colours, text=list(map(percent, truths)), **labelled)],
        x_axis,
        axis("Probability of a true report", tickformat=".0%", range=[0, 1.12]),
    )
    texts = list(map(number, table.values.tolist()))
    texts[best - 1] = f"★<br>{texts[best - 1]}"
    kept = plot(
        [
            bars("without privacy", counts, without_lies, tint(NEUTRAL, 0.2), width=0.85),
            bars("", counts, table.values, colours, text=texts, **labelled),
        ],
        x_axis,
        axis("KL divergence (nats)", range=[0, 1.2 * without_lies[-1]]),
        barmode="overlay",
    )
    return (
        Chart(
            "honesty",
            "More blocks, more lies",
            honesty,
            f"With 2 blocks, {percent(truths[1])} of the reports are true. With {len(counts)} "
            f"blocks, {percent(truths[-1])} are true.",
            lambda: {"blocks": counts, "chance_of_truth": np.array(truths)},
        ),
        Chart(
            "kept",
            "KL divergence with s blocks",
            kept,
            f"Without privacy, more blocks are never worse. At ε = {epsilon:g}, the best is {best} "
            "blocks.",
            lambda: {"blocks": counts, "value": table.values, "with_no_lies": without_lies},
        ),
    )


def table_chart(
    table: ValueTable, filled: list[tuple[int, int]], marked: list[tuple[int, int]]
) -> Chart:
    """Draw the cells (s, i) of Algorithm 1 that are filled, and frame those in use."""
    size = len(table.values)
    s, i = np.array(filled).T
    values = table.totals[s - 1, i]
    texts = list(map(signed, values.tolist()))
    every = [(row, end) for row in range(1, size + 1) for end in range(row, size + 1)]
    shapes = [_box(cell, tint(NEUTRAL, 0.2 if cell in filled else 0.07), 0) for cell in every]
    shapes += [_box(cell, tint(ACCENT, 0.25), 2) for cell in marked]
    hover: Spec = {"hoverinfo": "all", "hovertemplate": "F(%{y}, %{x}) = %{text}<extra></extra>"}
    cells = base.words(i, s, texts, textfont={"size": 14 if size <= 5 else 10}, **hover)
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
    style = {"fillcolor": fill, "line": {"color": ACCENT, "width": border}}
    return {"type": "rect", "layer": "below", **style, **edges}


def closed_form_chart(
    epsilons: Floats,
    formula: Floats,
    searched: Floats,
    current: tuple[float, float],
    ceiling: float,
) -> Chart:
    """Draw the closed form through the points of Algorithm 1, on an axis up to `ceiling`."""
    traces = [
        line("the formula", epsilons, formula, ACCENT, width=3),
        dots("Algorithm 1", epsilons, searched, NEUTRAL, "circle-open", 7, cliponaxis=False),
        base.marker(*current),
    ]
    y_axis = axis("Best hockey-stick divergence", range=[-0.03 * ceiling, 1.03 * ceiling])
    spec = plot(traces, base.epsilon_axis(0, epsilons), y_axis, 280)
    gap = float(np.abs(formula - searched).max())
    caption = "Algorithm 1 agrees with the theorem's formula" + (
        " at every ε." if gap < 1e-12 else f" to within {gap:.0e}."
    )
    numbers = {"epsilon": epsilons, "closed_form": formula, "algorithm_1": searched}
    return Chart("closed-form", "The optimum against ε", spec, caption, lambda: numbers)


def shares_chart(
    name: str,
    title: str,
    caption: str,
    kind: str,
    labels: Sequence[str],
    shares: Floats,
    blocks: Indices | None = None,
) -> Chart:
    """Draw the share of each answer or report, in its block's colour. `labels` is users' text."""
    places = np.arange(len(labels))
    colours = list(map(base.block_colour, places if blocks is None else blocks))
    texts = {"text": list(map(percent, shares.tolist())), "textposition": "outside"}
    trace = bars("", shares, places, colours, orientation="h", hoverinfo="skip", cliponaxis=False)
    names = base.ticks(places, list(map(chart_text, labels)))
    spec = plot(
        [trace | texts],
        axis("Share", tickformat=".0%", range=[0, 1.25], dtick=0.5),
        axis(kind, range=[len(labels) - 0.5, -0.5], showgrid=False, **names),
        220,
    )
    return Chart(name, title, spec, caption, lambda: {kind.lower(): labels, "share": shares})


def error_chart(epsilon: float, sizes: Sequence[int], people: int) -> Chart:
    """Draw the standard errors of local and of central privacy against the number of people."""
    local, central = 100 * np.array([standard_errors(epsilon, size) for size in sizes]).T
    here = [100 * error for error in standard_errors(epsilon, people)]
    traces = [
        line("local: randomized response", sizes, local, ACCENT, width=3),
        line("central: Laplace noise", sizes, central, NEUTRAL, "dash", 3),
        dots("", [people] * 2, here, [ACCENT, NEUTRAL], size=13, cliponaxis=False),
    ]
    powers = {"type": "log", "dtick": 1, "tickformat": ",~r"}
    y_axis = axis("Standard error (percentage points)", range=[-5, 2.2], **powers)
    spec = plot(traces, axis("People asked, n", range=[1.9, 6.2], **powers), y_axis)
    caption = (
        f"With {people:,} people, the noise adds a standard error of {number(here[0])} percentage "
        f"points under local privacy, and {number(here[1])} under central privacy."
    )
    numbers = {"people": np.array(sizes), "local_points": local, "central_points": central}
    return Chart("errors", "The error in the share of yeses", spec, caption, lambda: numbers)


def majority_chart(epsilon: float, max_reports: int, reports: int) -> Chart:
    """Draw how often the majority of one person's reports is their true answer."""
    counts, here = np.arange(1, max_reports + 1, 2), majority_is_true(epsilon, reports)
    fresh = np.array([majority_is_true(epsilon, count) for count in counts.tolist()])
    traces = [
        line("a fresh coin each time", counts, fresh, ACCENT, width=3),
        line("the first report, repeated", [1, max_reports], [fresh[0]] * 2, NEUTRAL, "dash", 3),
        base.marker(reports, here),
    ]
    y_axis = axis("The majority is the true answer", tickformat=".0%", range=[0.5, 1.02])
    spec = plot(traces, axis("Times asked, m", range=[0, max_reports + 1]), y_axis)
    caption = (
        f"At m = {reports}, the majority is the true answer {percent(here)} of the time with fresh "
        f"coins, and {percent(fresh[0])} of the time if the first report is repeated."
    )
    numbers = {"times_asked": counts, "majority_is_true": fresh}
    return Chart("majority", "Guessing one person's answer", spec, caption, lambda: numbers)

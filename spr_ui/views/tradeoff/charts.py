"""The charts of the trade-off page: the optimum against ε, ℓ, the uncertainty and resampling."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from spr_core.compare.tradeoffs import ToleranceCurve
from spr_core.model.hypotheses import Hypotheses
from spr_core.studies.bootstrap import Bootstrap
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import counted
from spr_core.support.thresholds import bound_text, threshold_text
from spr_ui.charts import base
from spr_ui.charts.base import ACCENT, NEUTRAL, PALETTE, Chart, axis, line, plot, tint
from spr_ui.charts.distributions import histograms
from spr_ui.state.app_scenario import AppScenario
from spr_ui.text import chart_text, exact, percent

_MAX_ROWS, _MAX_LABELLED, _MAX_CUTS = 60, 12, 12
_STRIPES = [
    [(n + end) / len(PALETTE), tint(c, 0.7)] for n, c in enumerate(PALETTE) for end in (0, 1)
]


def range_numbers(sides: Floats, edges: list[Indices], counts: Indices) -> base.Numbers:
    """Return a row for each range of ε, with its blocks."""
    starts = [" ".join(map(str, ends[:-1].tolist())) for ends in edges]
    span = {"from_epsilon": sides[:-1], "to_epsilon": sides[1:]}
    return span | {"blocks": counts, "block_starts_by_rank": starts}


def partition_map(
    pair: Hypotheses,
    order: Indices,
    sides: Floats,
    edges: list[Indices],
    counts: Indices,
    epsilon: float,
    note: str,
) -> Chart:
    """Draw the blocks along ε. Column i lies between sides i and i + 1."""
    size, x_axis = len(order), base.epsilon_axis(epsilon, sides)
    shown = int(np.count_nonzero(sides[:-1] < x_axis["range"][1]))
    sides, counts, edges = sides[: shown + 1], counts[:shown], edges[:shown]
    rows = (np.arange(min(size, _MAX_ROWS)) + 0.5) * size / min(size, _MAX_ROWS)
    blocks = np.array([ends.searchsorted(rows, "right") - 1 for ends in edges]).T
    cut_x, cut_y = [], []
    for at, ends in enumerate(edges):
        for cut in ends[1:-1].tolist() if counts[at] <= _MAX_CUTS else []:
            cut_x += [sides[at], sides[at + 1], np.nan]
            cut_y += [cut, cut, np.nan]
    stripes = {
        "type": "heatmap",
        "x": sides.tolist(),
        "y": np.linspace(0, size, len(rows) + 1).tolist(),
        "z": (blocks % len(PALETTE) + 0.5).tolist(),
        "zmin": 0,
        "zmax": len(PALETTE),
        "colorscale": _STRIPES,
        "showscale": False,
        "hoverinfo": "skip",
    }
    steps = np.append(counts, counts[-1])
    starts = [bound_text(sides, at) for at in range(len(sides))]
    hover = [f"from ε = {x}: {counted(n, 'block')}" for x, n in zip(starts, steps, strict=True)]
    traces = [
        stripes,
        line("", cut_x, cut_y, "#333333", width=1.5, hoverinfo="skip"),
        line("", sides, steps, ACCENT, shape="hv", yaxis="y2", hovertext=hover),
    ]
    y_axis = axis("Rank by P₀/P₁")
    if size <= _MAX_LABELLED:
        labels = [chart_text(pair.labels[at], 14) for at in order.tolist()]
        y_axis = axis("Answer", **base.ticks(rows, labels))
    largest = int(counts.max())
    y_axis |= {"domain": [0, 0.7], "range": [0, size], "showgrid": False}
    marks = base.ticks([1, largest], ["1", f"{largest:,}"])
    count_axis = axis("Blocks", domain=[0.76, 1], range=[0, largest * 1.1], **marks)
    spec = plot(
        traces, x_axis, y_axis, yaxis2=count_axis, shapes=[base.cursor_rule(epsilon)], hovermode="x"
    )
    caption = f"A vertical slice shows the best blocks at one ε, each in its own colour. {note}"
    if size > _MAX_ROWS:
        caption += (
            f" The {size:,} answers are drawn in {_MAX_ROWS} rows, which can hide a thin block."
        )
    numbers = partial(range_numbers, sides, edges, counts)
    return Chart("partition-map", "How the blocks split as ε grows", spec, caption, numbers)


def budget_chart(
    budgets: Indices,
    own: Floats,
    others: Mapping[float, Floats],
    enough: tuple[int, float],
    scenario: AppScenario,
) -> Chart:
    """Draw the optimum against the output budget, at the scenario's ε and at others.

    `enough` is the least budget that reaches the optimum at the scenario's ε, and that optimum.
    """
    epsilon, largest = scenario.epsilon, int(budgets[-1])
    curves = {f"ε = {exact(x)}": (budgets, row) for x, row in {epsilon: own, **others}.items()}
    traces = [
        line(f"ε = {x:g}", budgets, row, NEUTRAL, dash)
        for (x, row), dash in zip(others.items(), base.DASHES, strict=False)
    ]
    x, y = base.with_point(budgets, own, enough)
    traces += [
        line("your ε", x, y, ACCENT, width=3, mode="lines+markers", marker={"color": ACCENT}),
        base.dots("enough", enough[:1], enough[1:], ACCENT, "diamond-open", 18, cliponaxis=False),
    ]
    marks = np.unique(np.geomspace(1, largest, 7).round().astype(int)) if largest > 12 else budgets
    x_axis = axis(
        "Maximum outputs ℓ",
        type="log" if largest > len(budgets) else "linear",
        **base.ticks(marks, [f"{n:,}" for n in marks]),
    )
    top = max(float(row[-1]) for row in (own, *others.values())) or 1.0
    y_axis = base.value_axis(scenario.objective, range=[-0.03 * top, 1.08 * top])
    shapes = [base.rule(scenario.budget)] if scenario.budget and scenario.budget <= largest else []
    caption = (
        f"At ε = {exact(epsilon)}, allowing more than ℓ = {enough[0]:,} outputs gains nothing."
    )
    return Chart(
        "budget",
        "Do more outputs help?",
        plot(traces, x_axis, y_axis, shapes=shapes),
        caption,
        lambda: base.long_table(curves, "budget", "optimum"),
    )


def tolerance_chart(found: ToleranceCurve, scenario: AppScenario) -> Chart:
    """Draw what the design for each tolerance keeps, as a share of the optimum with none."""
    tolerances, own = found.tolerances, scenario.tolerance
    worst, exactly = (
        np.minimum(values / found.guaranteed[0], 1) for values in (found.guaranteed, found.if_exact)
    )
    at = int(tolerances.searchsorted(min(own, found.meeting)))
    designed = found.guaranteed > 0  # where nothing is guaranteed, there is no design to score
    traces = [
        line("guaranteed", tolerances, worst, ACCENT, width=3),
        line("if P₀ and P₁ are exact", tolerances[designed], exactly[designed], NEUTRAL, "dash"),
        base.marker(tolerances[at], worst[at]),
    ]
    spec = plot(
        traces,
        axis("Uncertainty η", range=[0, 1.02 * found.meeting]),
        axis("Share of the optimum at η = 0", tickformat=".0%", range=[-0.03, 1.05]),
    )
    told = at if own else len(tolerances) // 6  # with no tolerance set, tell of a modest one
    caption = f"With η = {exact(own or tolerances[told])}, nothing can be guaranteed."
    if designed[told]:
        loss = 1 - float(exactly[told])
        caption = (
            f"The design for η = {exact(tolerances[told])} guarantees "
            f"{percent(float(worst[told]))} of the optimum at η = 0. If P₀ and P₁ are exact after "
            f"all, that design loses {percent(loss) if loss > 1e-12 else 'nothing'}."
        )
    caption += (
        f" From η = {threshold_text(found.meeting)}, P₀ and P₁ could be the same distribution."
    )
    numbers = {"tolerance": tolerances, "guaranteed": found.guaranteed, "if_exact": found.if_exact}
    title = f"What uncertainty costs at ε = {exact(scenario.epsilon)}"
    return Chart("tolerance", title, spec, caption, lambda: numbers)


def bootstrap_chart(found: Bootstrap, scenario: AppScenario) -> Chart:
    """Draw the optimum over resamples, beside what chance alone gives."""
    samples = {"samples like yours": found.redesigned, "from one population": found.by_chance}
    spec = histograms(
        samples,
        base.value_axis(scenario.objective),
        "Resamples",
        base.rule(found.value, colour=NEUTRAL),
    )
    as_much = int(np.count_nonzero(found.by_chance >= found.value * (1 - 1e-12)))
    caption = (
        "The dotted line is your optimum. Two samples drawn from a single population, where any "
        f"difference is chance, scored as much in {as_much:,} of {len(found.by_chance):,} tries."
    )
    numbers = {
        "redesigned": found.redesigned,
        "carried_over": found.carried_over,
        "by_chance": found.by_chance,
    }
    title = f"The optimum of each resample at ε = {exact(scenario.epsilon)}"
    return Chart("bootstrap", title, spec, caption, lambda: numbers)

"""Pin a design, and compare each later one with it.

The pin is a scenario, whose optimum gives the pinned blocks. Those blocks are then measured by the
current divergence, so that the two values can be compared.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from spr_core.compare.partitions import moved_symbols
from spr_core.inference.reports import MAX_REPORTS
from spr_core.inference.study_size import study_size
from spr_core.support.arrays import Indices
from spr_core.support.errors import InputError, counted
from spr_ui.charts.base import NOWHERE, Chart, Spec, dots, line, tint
from spr_ui.charts.joint_range import outline, visible_points
from spr_ui.pictures.results import Results
from spr_ui.pictures.summary import amount
from spr_ui.pictures.wording import some_answers
from spr_ui.text import exact, number, shorten

# No block has this red, and it shows on light and on dark.
_COLOUR, _MAX_CUTS = tint("#E5484D", 0.6), 60


def _value(results: Results, pinned: Results) -> float:
    """Measure the pinned design by the current divergence."""
    cuts = pinned.alphabet.starts.searchsorted(pinned.best.edges)
    divergence, epsilon = results.scenario.objective.divergence, pinned.scenario.epsilon
    return divergence.of_partition(pinned.alphabet, math.expm1(epsilon), cuts).value


def _pinned_blocks(results: Results, pinned: Results) -> Indices | None:
    """Return the pinned block of each current answer, or None if the answers are not the same."""
    labels, old_labels, block_of = results.pair.labels, pinned.pair.labels, pinned.best.block_of
    if labels == old_labels:
        return block_of
    if len(labels) != len(old_labels) or set(labels) != set(old_labels):
        return None
    place = {label: at for at, label in enumerate(old_labels)}
    return block_of[[place[label] for label in labels]]


def _reports_needed(results: Results) -> str:
    best, scenario = results.best, results.scenario

    def size(_: object) -> str:
        try:
            return f"{study_size(best.m0, best.m1):,}"
        except InputError:  # the reports follow the same distribution, or very nearly
            return f"over {MAX_REPORTS:.0e}" if best.value else "∞"

    key = "reports needed", scenario.epsilon, scenario.objective, scenario.budget
    return results.once(key, size, 10 * best.outputs, "Finding the size of a test…")


def pin_sentence(results: Results, with_sizes: bool) -> str:
    """Say how the design differs from the pinned one. Sizes take too long to follow a drag."""
    scenario, pin = results.scenario, results.scenario.pin
    if pin is None:
        return ""
    if replace(scenario, pin=None) == pin:
        return "This design is pinned. Change ε, ℓ, f or the data to compare."
    pinned = results.of(pin)
    facts = [f"ε = {exact(pin.epsilon)}", counted(pinned.best.outputs, "block")]
    if pin.tolerance != scenario.tolerance:
        facts.append(f"η = {exact(pin.tolerance)}")
    if pin.pair.digest != results.pair.digest:
        is_named = pin.data.recipe and pin.data.title != scenario.data.title
        facts.append(f"“{shorten(pin.data.title, 30)}”" if is_named else "other P₀ and P₁")
    if (blocks := _pinned_blocks(results, pinned)) is None:
        change = "the answers are different"
    elif len(moved := moved_symbols(blocks, results.best.block_of)):
        change = f"{some_answers(results.pair, moved)} changed block"
    else:
        change = "no answer changed block"
    utility = (
        f"the {scenario.objective.kind.title} went from {number(_value(results, pinned))} to "
        f"{amount(results, results.best.value)}"
    )
    opening = f"Since the pin ({', '.join(facts)}), {change}"
    if not with_sizes:
        return f"{opening}, and {utility}. Let go to see the reports that a test needs."
    return (
        f"{opening}, {utility}, and the reports needed for a test (5\xa0% level, 80\xa0% power) "
        f"went from {_reports_needed(pinned)} to {_reports_needed(results)}."
    )


def _cut_traces(spec: Spec, results: Results, pinned: Results, is_numeric: bool) -> list[Spec]:
    """Draw a line wherever two neighbours on the chart were in different pinned blocks."""
    blocks, axis, cuts = _pinned_blocks(results, pinned), results.pair.axis, []
    if blocks is not None and is_numeric and axis is not None:
        cuts = [low for low, _, _ in axis.runs(blocks)[1:]]
    elif blocks is not None:
        cuts = (np.flatnonzero(np.diff(blocks[results.best.order])) + 1.5).tolist()
    cuts = cuts if len(cuts) <= _MAX_CUTS else []
    x: Any = [end for cut in cuts for end in (cut, cut, None)] or NOWHERE
    y: Any = [*spec["layout"]["yaxis"]["range"], None] * len(cuts) or NOWHERE
    name = "pinned cuts" if cuts else ""
    return [line(name, x, y, _COLOUR, width=5, opacity=0.7, legendrank=2000, hoverinfo="skip")]


def _curve_traces(spec: Spec, results: Results, pinned: Results) -> list[Spec]:
    """Mark the pinned ε and value. A mark beyond the axis of ε is an arrow at its end."""
    epsilon, value, layout = pinned.scenario.epsilon, _value(results, pinned), spec["layout"]
    if (ends := layout["yaxis"].get("range")) and ends[1] < 1.05 * value < math.inf:
        layout["yaxis"]["range"] = [ends[0] * 1.05 * value / ends[1], 1.05 * value]
    x = min(epsilon, layout["xaxis"]["range"][1])
    told = [f"pinned: {amount(results, value)} at ε = {exact(epsilon)}"]
    shape = "diamond" if x == epsilon else "triangle-right"
    return [dots("", [x], [value], _COLOUR, shape, 15, hovertext=told, cliponaxis=False)]


def _region_traces(pinned: Results) -> list[Spec]:
    """Outline the pinned polygon. A design with two outputs is also a pair of its corners."""
    best = pinned.best
    polygon = pinned.once(
        ("outline", best.epsilon), lambda _: outline(pinned.region, visible_points(pinned.region))
    )
    x, y = (best.m0, best.m1) if best.outputs == 2 else (NOWHERE, NOWHERE)
    return [
        line("pinned", polygon["x"], polygon["y"], _COLOUR, legendrank=2000, hoverinfo="skip"),
        dots("", x, y, _COLOUR, "diamond", 13, hoverinfo="skip"),
    ]


def mark_pin(results: Results, partition: Chart, curve: Chart, region: Chart) -> None:
    """Add the pinned design to charts that have just been made, under their last trace."""
    if results.scenario.pin is None:
        return
    pinned, is_numeric = results.of(results.scenario.pin), "yaxis2" not in partition.spec["layout"]
    partition.spec["data"][-1:-1] = _cut_traces(partition.spec, results, pinned, is_numeric)
    curve.spec["data"][-1:-1] = _curve_traces(curve.spec, results, pinned)
    region.spec["data"][-1:-1] = _region_traces(pinned)

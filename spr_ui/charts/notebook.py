"""The explorer's four charts as Plotly figures, for scripts and notebooks."""

from __future__ import annotations

from typing import TYPE_CHECKING

from spr_core.compare.baselines import baseline_values
from spr_core.design.breakpoints import find_ranges, has_breakpoints
from spr_core.design.mechanism import Mechanism
from spr_core.design.region import trace_region
from spr_core.design.solver import design
from spr_core.design.sweep import epsilon_grid, epsilon_range_end, sweep
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.errors import InputError, quote
from spr_ui.charts.base import Chart
from spr_ui.charts.curve import MAX_RANGES, baseline_series, optimum_chart
from spr_ui.charts.heatmap import mechanism_chart
from spr_ui.charts.joint_range import region_chart
from spr_ui.charts.partition import partition_chart
from spr_ui.text import chart_text

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def _alphabet(mechanism: Mechanism) -> Alphabet:
    if not isinstance(mechanism, Mechanism):
        raise InputError(f"Give the mechanism that solve returns, not {quote(mechanism)}.")
    return mechanism._alphabet


def _figure(chart: Chart, width: int = 760, height: int = 440) -> Figure:
    from plotly.graph_objects import Figure  # noqa: PLC0415 (the dashboard itself never needs it)

    figure = Figure(chart.spec)
    figure.update_xaxes(automargin=True).update_yaxes(automargin=True)
    title = {"text": chart_text(chart.title), "x": 0.01, "y": 0.98, "yanchor": "top"}
    return figure.update_layout(
        template="plotly_white", title=title, margin_t=90, width=width, height=height
    )


def partition_figure(mechanism: Mechanism) -> Figure:
    """Draw the answers in order of likelihood ratio, cut into the mechanism's blocks.

    Args:
        mechanism: What `solve` or `load_mechanism` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: The argument is not a mechanism.

    >>> from spr_core import solve
    >>> figure = partition_figure(solve([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], epsilon=2))
    >>> type(figure).__name__
    'Figure'
    """
    alphabet = _alphabet(mechanism)
    return _figure(partition_chart(mechanism.hypotheses, alphabet, mechanism))


def heatmap_figure(mechanism: Mechanism) -> Figure:
    """Draw the chance of each report: by answer if they are few, and otherwise by block.

    Args:
        mechanism: What `solve` or `load_mechanism` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: The argument is not a mechanism.

    >>> from spr_core import solve
    >>> figure = heatmap_figure(solve([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], epsilon=2))
    >>> type(figure).__name__
    'Figure'
    """
    _alphabet(mechanism)
    return _figure(mechanism_chart(mechanism.hypotheses, mechanism))


def curve_figure(mechanism: Mechanism, log: bool = False) -> Figure:
    """Draw the optimum against ε, with the binary mechanism and k-ary randomized response.

    Args:
        mechanism: What `solve` or `load_mechanism` returned.
        log: Whether the axis of values is logarithmic. The breakpoints are then left out.

    Returns:
        A Plotly figure, for the mechanism's objective, budget and tolerance, with its ε marked.

    Raises:
        InputError: The argument is not a mechanism.

    >>> from spr_core import solve
    >>> figure = curve_figure(solve([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], epsilon=2))
    >>> type(figure).__name__
    'Figure'
    """
    alphabet, objective = _alphabet(mechanism), parse_objective(mechanism.objective)
    grid = epsilon_grid(objective.divergence.cost(alphabet.classes))
    found = sweep(alphabet, grid, objective, mechanism.max_outputs)
    curves = baseline_values(alphabet, found.epsilons, objective)
    baselines, ranges = baseline_series(found.epsilons, curves, alphabet, mechanism), None
    if not log and has_breakpoints(objective) and alphabet.classes <= 2 * MAX_RANGES:
        end = min(epsilon_range_end(mechanism.epsilon), float(found.epsilons[-1]))
        ranges = find_ranges(alphabet, objective, mechanism.max_outputs, end)
    ceiling = objective.divergence.ceiling(alphabet.masses)
    return _figure(optimum_chart(found, baselines, mechanism, ceiling, ranges, log=bool(log)))


def region_figure(mechanism: Mechanism) -> Figure:
    """Draw the joint range of two-output mechanisms at the mechanism's ε, with its corners.

    Args:
        mechanism: What `solve` or `load_mechanism` returned.

    Returns:
        A Plotly figure.

    Raises:
        InputError: The argument is not a mechanism.

    >>> from spr_core import solve
    >>> figure = region_figure(solve([4, 9, 22, 47, 18], [25, 49, 13, 10, 3], epsilon=2))
    >>> type(figure).__name__
    'Figure'
    """
    alphabet, epsilon = _alphabet(mechanism), mechanism.epsilon
    best_of_two = design(alphabet, epsilon, parse_objective(mechanism.objective), 2)
    region = trace_region(alphabet, epsilon)
    return _figure(region_chart(mechanism.hypotheses, region, mechanism, best_of_two), 640, 640)

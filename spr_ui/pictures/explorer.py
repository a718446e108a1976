"""Compute the explorer's sentence, figures and charts for a scenario, without drawing them."""

import math
from dataclasses import replace

from spr_core.design.warm_up import must_wait
from spr_core.objectives.formula import Formula, ratio_range
from spr_ui.charts.base import Chart
from spr_ui.charts.curve import baseline_series, optimum_chart, pending_chart
from spr_ui.charts.heatmap import mechanism_chart
from spr_ui.charts.joint_range import region_chart
from spr_ui.charts.numeric import numeric_chart
from spr_ui.charts.partition import partition_chart
from spr_ui.charts.typed_f import formula_chart
from spr_ui.pictures import next_breakpoint
from spr_ui.pictures.caching import Cache
from spr_ui.pictures.next_breakpoint import breakpoints_are_due, known_ranges, slider_marks
from spr_ui.pictures.patches import Picture
from spr_ui.pictures.pin import mark_pin, pin_sentence
from spr_ui.pictures.results import Results, is_quick
from spr_ui.pictures.summary import headline, key_figures, odds_note
from spr_ui.state.app_scenario import AppScenario


def four_charts(results: Results, with_curve: bool = True) -> list[Chart]:
    """Return the partition, the matrix, the curve and the joint range."""
    pair, best = results.pair, results.best
    if with_curve:
        found = results.curve(results.scenario.budget)
        others = baseline_series(found.epsilons, results.baseline_curves(), results.alphabet, best)
        ranges, pending = known_ranges(results), breakpoints_are_due(results)
        curve = optimum_chart(found, others, best, results.ceiling, ranges, pending)
    else:
        curve = pending_chart(best)
    partition = numeric_chart(pair, best) or partition_chart(pair, results.alphabet, best)
    region = region_chart(pair, results.region, best, results.best_of_two)
    mark_pin(results, partition, curve, region)
    return [
        replace(partition, title="① Sort the answers ② Partition them into blocks"),
        replace(mechanism_chart(pair, best), title="③ Randomize"),
        curve,
        region,
    ]


def draw_picture(results: Results, complete: bool) -> Picture:
    """Return what each live part shows. Slow parts are left out, unless it must be `complete`."""
    if complete and breakpoints_are_due(results):
        next_breakpoint.compute_ranges(results)
    with_curve = complete or results.curve_is_ready(moving=True)
    charts = [*four_charts(results, with_curve), typed_chart(results)]
    return {
        "heading": {"text": headline(results)},
        "next-change": {"text": next_breakpoint.next_change(results)},
        "pinned": {"text": pin_sentence(results, with_sizes=complete)},
        "figures": {"figures": key_figures(results)},
        "epsilon": {"note": odds_note(results.scenario.epsilon), "marks": slider_marks(results)},
    } | {
        f"plot-{chart.name}": {"title": chart.title, "spec": chart.spec, "caption": chart.caption}
        for chart in charts
        if chart
    }


def picture_of(scenario: AppScenario, cache: Cache) -> Picture | None:
    """Return the picture for a drag, unless it is too slow to follow the hand."""
    for each in filter(None, (scenario, scenario.pin)):
        if not is_quick(each) or must_wait(len(each.pair.labels)):
            return None
    return draw_picture(Results(scenario, cache), complete=False)


def typed_chart(results: Results) -> Chart | None:
    """Return the chart of a typed f, if the objective is one."""
    formula = results.scenario.objective.divergence
    if not isinstance(formula, Formula):
        return None
    ratios = ratio_range(results.alphabet, math.expm1(results.scenario.epsilon))
    return formula_chart(formula, *ratios)

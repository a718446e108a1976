"""The Simulate tab: run the study many times, and compare its error rates with the plan."""

import math
from collections.abc import Mapping, Sequence
from functools import partial

import streamlit as st

from spr_core.inference.two_sample import MAX_POOLED
from spr_core.studies import simulation
from spr_core.studies.questions import OneSampleTest, ShareEstimation, TwoSampleTest
from spr_core.support.arrays import Flags
from spr_core.support.errors import InputError
from spr_ui.charts.base import Chart
from spr_ui.pictures.results import MAX_LIGHT_COST
from spr_ui.pictures.study_plan import Plan
from spr_ui.state.pages.test import SEED, SIZE, TRIALS
from spr_ui.text import markdown, number
from spr_ui.views.study.charts import coverage_chart, stopping_chart, tests_chart
from spr_ui.views.study.findings import points, rate
from spr_ui.widgets import linked
from spr_ui.widgets.display import show, show_table
from spr_ui.widgets.live import in_motion


def simulation_panel(plan: Plan) -> None:
    """Draw the simulation that suits the question."""
    analysis = plan.analysis
    with st.container(horizontal=True):
        label = f"People in each {'group' if analysis.groups == 2 else 'study'}"
        size = linked.number_box(
            SIZE, label, optional=True, placeholder=f"{plan.size:,}", width=190
        )
        trials = linked.number_box(TRIALS, "Simulated studies", width=190)
        meaning = "The same seed gives the same studies."
        seed = linked.number_box(SEED, "Seed", help=meaning, width=190)
    if in_motion():
        st.caption("The simulation runs when you let go of the slider.")
    elif isinstance(analysis, ShareEstimation):
        _shares(plan, analysis, (size or plan.size, trials, seed))
    elif isinstance(analysis, OneSampleTest | TwoSampleTest):
        _tests(plan, analysis, (size or plan.size, trials, seed))
        if isinstance(analysis, OneSampleTest) and simulation.by_person(plan.size, trials):
            _sequences(plan, analysis, trials, seed)


def _observed(hits: Flags) -> str:
    share = float(hits.mean())
    # One hit and one miss are added, so that “never” is not shown as certain.
    smoothed = (hits.sum() + 1) / (len(hits) + 2)
    return f"{100 * share:.1f} ± {200 * math.sqrt(smoothed * (1 - smoothed) / len(hits)):.1f} %"


def _method(size: int, trials: int, ending: str) -> str:
    start = (
        f"Each study draws {size:,} answers, randomizes each one, and {ending}."
        if simulation.by_person(size, trials)
        else "For so many people, the reports are drawn directly from their distribution."
    )
    return f"{start} A ± after a rate is two standard errors of the simulation."


def _show_runs(table: Mapping[str, Sequence[str]], words: str, chart: Chart) -> None:
    left, right = st.columns([2, 3], gap="large")
    with left:
        show_table(table)
        st.caption(markdown(words))
    with right:
        show(chart, zoom=False)


def _rates(alpha: float, power: str, rejected: Flags) -> dict[str, list[str]]:
    return {
        "How often": ["False alarms", "Power"],
        "Planned": [f"at most {rate(alpha)}", power],
        "Observed": [_observed(row) for row in rejected],
    }


def _tests(plan: Plan, analysis: OneSampleTest | TwoSampleTest, run: tuple[int, int, int]) -> None:
    best, (size, trials, _), two_groups = plan.mechanism, run, analysis.groups == 2
    if two_groups and 2 * size > MAX_POOLED:
        raise InputError("Two groups can be simulated with fewer than 10⁹ people in all.")
    if isinstance(analysis, OneSampleTest):
        simulate = partial(simulation.simulate_which, best, analysis, *run)
    else:
        simulate = partial(simulation.simulate_differ, best, analysis, *run)
    cost = (size + best.outputs) * trials / 4
    if two_groups or best.outputs > 3:  # each study then needs a p-value of its own
        cost += trials * MAX_LIGHT_COST / 500
    runs = plan.results.once(("simulation", plan.key, run), simulate, cost, "Simulating…")
    words = _method(size, trials, "compares two such groups" if two_groups else "tests the reports")
    if best.tolerance:
        words += " The people come from the worst case within the uncertainty η."
    if two_groups and best.outputs > 2:
        words += " To save time, each p-value uses at most 2,000 random permutations."
    table = _rates(analysis.alpha, points(plan.power_or_margin(size)), runs.rejected)
    _show_runs(table, words, tests_chart(runs, analysis.groups))


def _sequences(plan: Plan, analysis: OneSampleTest, trials: int, seed: int) -> None:
    simulate = partial(simulation.simulate_in_sequence, plan.mechanism, analysis, trials, seed)
    key = "sequences", plan.key, trials, seed
    runs = plan.results.once(key, simulate, plan.size * trials / 4, "Simulating…")
    st.markdown("### If you stop early")
    first, second = (number(mean, 3) for mean in runs.stopped_at.mean(axis=1))
    words = (
        "Wald's sequential test checks the evidence after every report, and stops once there is "
        f"enough. On average it took {first} reports under P₀ and {second} under P₁, where the "
        f"fixed plan takes {plan.size:,}."
    )
    table = _rates(analysis.alpha, f"at least {rate(analysis.power)}", runs.favours == 1)
    _show_runs(table, words, stopping_chart(runs, plan.size))


def _shares(plan: Plan, analysis: ShareEstimation, run: tuple[int, int, int]) -> None:
    best, (size, trials, _) = plan.mechanism, run
    simulate = partial(simulation.simulate_share, best, analysis, *run)
    cost = size * trials / 4 + (trials * MAX_LIGHT_COST / 1000 if best.outputs > 2 else 0)
    runs = plan.results.once(("simulation", plan.key, run), simulate, cost, "Simulating…")
    margins = plan.power_or_margin(size), float((runs.highs - runs.lows).mean() / 2)
    planned, seen = (f"±{number(100 * margin)}" for margin in margins)
    level = f"{'at least' if best.outputs == 2 else 'about'} {rate(1 - analysis.alpha)}"
    table = {
        "On average": ["Covers the true share", "Margin (percentage points)", "Estimate"],
        "Planned": [level, planned, points(analysis.share)],
        "Observed": [_observed(runs.covered), seen, points(float(runs.shares.mean()))],
    }
    words = _method(size, trials, "estimates the share")
    words += f" The true share is the guessed one, {rate(analysis.share)}."
    _show_runs(table, words, coverage_chart(runs, analysis.share))

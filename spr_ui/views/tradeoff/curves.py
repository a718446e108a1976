"""The optimum against ε, beside other mechanisms, and against ℓ."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from spr_core.compare.frequency_oracles import MAX_EXACT, NAMES, set_curves
from spr_core.compare.tradeoffs import budget_curve, budget_grid
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError
from spr_core.support.progress import Progress
from spr_ui.charts.base import ACCENT, PALETTE
from spr_ui.charts.curve import Series, baseline_series, curve_chart
from spr_ui.limits import LIMITS
from spr_ui.pictures.parts import Choices
from spr_ui.pictures.results import Results
from spr_ui.pictures.summary import amount
from spr_ui.pictures.wording import without_tolerance
from spr_ui.runtime.visit import current_values
from spr_ui.state.pages.tradeoff import ADDABLE, AS_SHARE, COMPARE, LOG, MAX_ADDED
from spr_ui.text import exact, markdown, number, percent
from spr_ui.views.tradeoff.charts import budget_chart
from spr_ui.views.tradeoff.pacing import is_wanted, paced
from spr_ui.widgets import linked
from spr_ui.widgets.display import show, showing_errors
from spr_ui.widgets.drawing import draw

_SET_TITLES = dict(zip(NAMES, ("RAPPOR", "OUE", "subset selection"), strict=True))
_OTHER_EPSILONS, _MAX_BUDGETS = (4.0, 10.0), 16


def whole_value(results: Results) -> float | None:
    """Return the base of every share on this page, if it is finite and above 0.

    It is the value without privacy for P0 and P1 as given. The worst case's own would fall as the
    uncertainty grows, and a cost would then look like a gain.
    """
    given = without_tolerance(results)
    return None if given.share is None else given.ceiling


def _next_step(results: Results) -> str:
    """Say what one more unit of ε would gain, or at the limit what the last one gained."""
    scenario = results.scenario
    low = min(scenario.epsilon, LIMITS.epsilon - 1)
    before, after = (
        results.design(scenario.objective, scenario.budget, x).value for x in (low, low + 1)
    )
    step = f"Going from ε = {low:g} to {low + 1:g}"
    title = ("guaranteed " if scenario.tolerance else "") + scenario.objective.title
    if after == 0:
        return f"{step} gains nothing: the {title} stays at 0."
    if number(after) == number(before):
        return f"{step} gains next to nothing: the {title} stays near {amount(results, before)}."
    if whole := whole_value(results):
        start, end = (percent(min(value / whole, 1)) for value in (before, after))
        if start != end:
            base = "privacy or uncertainty" if scenario.tolerance else "privacy"
            return f"{step} raises the {title} from {start} to {end} of its value without {base}."
    return f"{step} raises the {title} from {number(before)} to {amount(results, after)}."


def _optimum_series(results: Results, name: str, budget: int | None) -> Series:
    """Return the optimum with at most so many outputs, with a point at the scenario's ε."""
    found, best = results.curve(budget), results.design(results.scenario.objective, budget)
    return Series(name, found.epsilons, found.values, ACCENT).through(best.epsilon, best.value)


def _comparison_controls(can_divide: bool) -> None:
    budgets = Choices(
        COMPARE.name,
        "Add the best mechanism with at most ℓ outputs",
        tuple(map(str, current_values()[COMPARE])),
        {str(budget): str(budget) for budget in ADDABLE},
        MAX_ADDED,
        "Choose up to three values of ℓ",
        edit=lambda values, names: values.set(COMPARE, tuple(map(int, names))),
        width=330,
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        draw(budgets)
        if can_divide:
            meaning = "Divide each value by the value without privacy."
            linked.toggle(AS_SHARE, "Show as a share", help=meaning)
        meaning = "It shows the small values at a small ε, and how many times apart they are."
        linked.toggle(LOG, "Log axis", help=meaning)


def comparison_panel(results: Results) -> None:
    """Draw the optimum against fewer outputs, and against the mechanisms in use today."""
    values, scenario, whole = current_values(), results.scenario, whole_value(results)
    picture = st.container()
    _comparison_controls(bool(whole))
    with picture:
        with st.container():
            step = _next_step(results)
        st.markdown(markdown(step))
        with st.container():
            optimum = _optimum_series(results, "optimum", None)
            limited = sorted({*values[COMPARE], scenario.budget or 0} - {0})
            others = [_optimum_series(results, f"ℓ = {n}", n) for n in limited]
            grid, curves = results.curve(scenario.budget).epsilons, results.baseline_curves()
            rivals = baseline_series(grid, curves, results.alphabet, results.best)
            remark = ""
            with showing_errors(st.info):
                rivals += _set_series(results)
                remark = (
                    " RAPPOR, OUE (optimized unary encoding) and subset selection each report a "
                    "random set of answers."
                )
                if results.alphabet.symbols > MAX_EXACT:
                    remark += " Those three are simulated, with bars of ± 2 standard errors."
        if scenario.tolerance:
            remark += (
                " Every curve, and the line “no privacy”, is for the least favourable P₀ and P₁ "
                "within your uncertainty η. The optimum is guaranteed that value. The other "
                "mechanisms may do worse still."
            )
        here, base = (scenario.epsilon, results.best.value), whole if values[AS_SHARE] else None
        scale = results.ceiling, scenario.objective, base
        chart = curve_chart(optimum, others + rivals, here, *scale, 400, remark, values[LOG])
        caption = _standings(optimum, rivals, scenario.epsilon) + chart.caption
        title = "The optimum against the mechanisms in use today"
        show(replace(chart, title=title, caption=caption), steers="epsilon")


def _standings(optimum: Series, rivals: list[Series], epsilon: float) -> str:
    """Say how much of the optimum the other mechanisms keep at this ε, where that is exact."""

    def value(series: Series) -> float:
        return float(series.values[series.epsilons.searchsorted(epsilon)])

    if not (best := value(optimum)):
        return ""
    shares = ", ".join(
        f"{each.name} {percent(1 if value(each) >= best * (1 - 1e-12) else value(each) / best)}"
        for each in rivals
        if each.errors is None
    )
    return f"At ε = {exact(epsilon)}, the others keep these shares of the optimum: {shares}. "


def _set_series(results: Results) -> list[Series]:
    whole, alphabet, objective = results.curve(None), results.alphabet, results.scenario.objective
    tenths = 2 if alphabet.symbols <= 8 else 5 if alphabet.symbols <= 2_000 else 10
    few = (10 * whole.epsilons).round() % tenths == 0
    epsilons = whole.epsilons[few]
    curves = results.once(
        ("sets", objective),
        lambda progress: set_curves(
            alphabet, epsilons, objective.divergence, whole.values[few], progress
        ),
        math.inf if alphabet.symbols > 10 else 0,
        "Scoring unary encoding and subset selection…",
    )
    every = [
        Series(_SET_TITLES[name], epsilons, curve.values, colour, curve.errors)
        for (name, curve), colour in zip(curves.items(), PALETTE[1:], strict=False)
    ]
    if alphabet.symbols > MAX_EXACT:
        return every
    best = results.design(objective, None)
    here = set_curves(
        alphabet, np.array([best.epsilon]), objective.divergence, np.array([best.value])
    )
    return [
        replace(series, errors=None).through(best.epsilon, here[name].values[0])
        for name, series in zip(curves, every, strict=True)
    ]


def budget_panel(results: Results) -> None:
    """Draw the optimum against ℓ, at this ε and at two larger ones that hold the axes still."""
    results = paced(results, "budgets", min(results.best.outputs, _MAX_BUDGETS))
    scenario, alphabet, objective = results.scenario, results.alphabet, results.scenario.objective
    if alphabet.classes <= 2 or objective.divergence.enough_outputs == 2:
        reason = (
            "The answers have at most two different likelihood ratios P₀/P₁"
            if alphabet.classes <= 2
            else f"One cut is best for the {objective.title}"
        )
        st.markdown(
            f"### Do more outputs help?\nNo. {reason}, so two outputs are enough at every ε."
        )
        return
    cost = results.cost() * min(alphabet.classes, _MAX_BUDGETS) * (1 + len(_OTHER_EPSILONS))
    key = "budget-panel", scenario.epsilon, objective
    if not is_wanted(results, key, cost, "Compute the optimum against ℓ"):
        return
    with st.container():
        compute = partial(_budget_curves, results)
        budgets, own, others = results.once(key, compute, cost, "Searching at each ℓ…")
    best = results.design(objective, None)
    show(budget_chart(budgets, own, others, (best.outputs, best.value), scenario))


def _budget_curves(
    results: Results, progress: Progress
) -> tuple[Indices, Floats, dict[float, Floats]]:
    """Return the values of ℓ, the optimum at each, and the same at the other ε."""
    scenario, alphabet, objective = results.scenario, results.alphabet, results.scenario.objective
    best, needed = results.design(objective, None), {}
    for epsilon in (min(x, LIMITS.epsilon) for x in _OTHER_EPSILONS):
        with suppress(InputError):  # a typed f need not be convex that far out
            needed[epsilon] = results.design(objective, None, epsilon).outputs
    max_outputs = max(max(needed.values(), default=0) + 1, best.outputs)
    budgets = budget_grid(min(max_outputs, alphabet.classes), _MAX_BUDGETS)

    def curve(epsilon: float) -> Floats:
        return results.once(
            ("budgets", epsilon, objective, budgets.tobytes()),
            lambda _: budget_curve(alphabet, epsilon, objective, budgets, progress),
        )

    return budgets, curve(scenario.epsilon), {epsilon: curve(epsilon) for epsilon in needed}

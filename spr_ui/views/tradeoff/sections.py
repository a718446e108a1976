"""The sections of the trade-off page."""

import math

import streamlit as st

from spr_core.compare.set_mechanisms import MOST_EXACT, NAMES, set_curves
from spr_core.compare.tradeoffs import budget_curve, cross_scores, least_epsilon
from spr_core.inference.bootstrap import bootstrap
from spr_core.objectives.catalogue import parse_objective
from spr_ui.charts.base import ACCENT, PALETTE
from spr_ui.charts.curve import Series, curve_chart, plain_series
from spr_ui.runtime.results import Results
from spr_ui.text import exact, markdown, percent
from spr_ui.views.tradeoff.charts import bootstrap_chart, budget_chart
from spr_ui.widgets.controls import on_request, persistent
from spr_ui.widgets.display import reported, show, show_table
from spr_ui.widgets.summary import amount

_SET_TITLES = dict(zip(NAMES, ("RAPPOR", "OUE", "subset selection"), strict=True))
_COMPARED = {
    "kl": "KL",
    "reverse-kl": "reverse KL",
    "hellinger": "Hellinger",
    "chi2": "χ²",
    "js": "JS",
    "tv": "TV",
    "chernoff": "Chernoff",
}


def comparison_panel(results: Results) -> None:
    """Draw the optimum against budgets and against the mechanisms in use today."""
    scenario, defined = results.scenario, results.share is not None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        budgets: list[int] = persistent(
            lambda label, value, **options: st.multiselect(label, default=value, **options),
            "Budgets ℓ to compare",
            "budgets",
            [3],
            options=[2, 3, 4, 5, 6, 8, 12, 16, 32, 64],
            max_selections=3,
            width=330,
            help="Each draws the best that a mechanism with so few outputs can do.",
        )
        meaning = "Divide by the value without privacy. That needs it to be finite and above 0."
        as_share = persistent(
            st.toggle, "Show as a share", "as-share", False, disabled=not defined, help=meaning
        )
    with st.container():
        whole = results.curve(None)
        others = [
            Series(f"ℓ = {n}", results.curve(n).epsilons, results.curve(n).values, ACCENT)
            for n in sorted({*budgets, scenario.budget or 0} - {0})
        ]
        others += plain_series(
            results.curve(results.scenario.budget).epsilons, results.baseline_curves()
        )
        caption = ""
        with reported(st.info):
            others += _set_series(results)
            caption = " RAPPOR and OUE are symmetric and optimised unary encoding."
            if results.alphabet.symbols > MOST_EXACT:
                caption += (
                    " They and subset selection are seeded Monte Carlo estimates, with bars of ± "
                    "2 standard errors."
                )
    optimum = Series("optimum", whole.epsilons, whole.values)
    current = scenario.epsilon, results.best.value
    chart = curve_chart(
        optimum,
        others,
        current,
        results.ceiling,
        scenario.objective,
        as_share and defined,
        380,
        caption,
    )
    show(chart)


def _set_series(results: Results) -> list[Series]:
    whole, alphabet, objective = results.curve(None), results.alphabet, results.scenario.objective
    few = whole.epsilons % (0.5 if alphabet.symbols <= 2_000 else 1) == 0
    epsilons = whole.epsilons[few]
    curves = results.once(
        ("sets", objective),
        lambda progress: set_curves(
            alphabet, epsilons, objective.divergence, whole.values[few], progress
        ),
        math.inf if alphabet.symbols > 10 else 0,
        "Scoring unary encoding and subset selection…",
    )
    return [
        Series(_SET_TITLES[name], epsilons, curve.values, colour, curve.errors)
        for (name, curve), colour in zip(curves.items(), PALETTE[1:], strict=False)
    ]


def inverse_panel(results: Results) -> None:
    """Answer: what is the least ε that keeps this share?"""
    scenario, alphabet, ceiling = results.scenario, results.alphabet, results.ceiling
    st.markdown("## How much ε do I need?")
    if results.share is None:
        st.info(
            "A share is undefined here, because the value without privacy is not a finite number "
            "above 0."
        )
        return
    options = {
        "min_value": 1,
        "max_value": 99,
        "format": "%d %%",
        "help": "Of the value without privacy.",
    }
    share = persistent(st.slider, "Share to keep", "share", 80, width=500, **options) / 100
    epsilon = results.once(
        ("least", scenario.objective, scenario.budget, share),
        lambda progress: least_epsilon(
            alphabet, scenario.objective, scenario.budget, share * ceiling, progress
        ),
        17 * results.cost(),
        "Searching for the least ε…",
    )
    if epsilon is None:
        advice = (
            f" with a budget of ℓ = {scenario.budget}" if scenario.budget else " within the limit"
        )
        st.markdown(f"No ε keeps {percent(share)}{advice}.")
    else:
        st.markdown(f"The least ε that keeps {percent(share)} is **{exact(epsilon)}**, rounded up.")


def budget_panel(results: Results) -> None:
    """Draw the optimum against ℓ."""
    scenario, alphabet = results.scenario, results.alphabet
    cost = results.cost() * min(results.design(scenario.objective, None).outputs, 24)
    if on_request("Compute utility against ℓ", "budget-curve", cost):
        budgets, values = results.once(
            ("budgets", scenario.epsilon, scenario.objective),
            lambda progress: budget_curve(
                alphabet, scenario.epsilon, scenario.objective, 24, progress
            ),
            cost,
            "Searching at each budget…",
        )
        show(budget_chart(budgets, values, scenario.budget, scenario.objective))


def objectives_panel(results: Results) -> None:
    """Score the optimum of each objective on the others."""
    scenario, alphabet = results.scenario, results.alphabet
    st.markdown("## Does the choice of f matter?")
    names = (
        _COMPARED
        if str(scenario.objective) in _COMPARED
        else _COMPARED | {str(scenario.objective): "yours"}
    )
    objectives = list(map(parse_objective, names))
    cost = sum(map(results.cost, objectives))
    if not on_request("Compare the objectives", "cross", cost):
        return
    counts, shares = results.once(
        ("cross", scenario.epsilon, scenario.objective, scenario.budget),
        lambda progress: cross_scores(
            alphabet, scenario.epsilon, objectives, scenario.budget, progress
        ),
        cost,
        "Designing for each objective…",
    )
    columns = {"Best for": list(names.values()), "Blocks": [f"{count:,}" for count in counts]}
    for title, column in zip(names.values(), shares.T.tolist(), strict=True):
        columns[title] = ["–" if math.isnan(share) else f"{100 * share:.1f} %" for share in column]
    show_table(columns)
    st.caption(
        "Each row is one mechanism. Each cell is its share of the best score for that column."
    )


def trust_panel(results: Results) -> None:
    """Resample counts, to show how much of the optimum is noise."""
    scenario, pair = results.scenario, results.pair
    st.markdown("## How far can I trust it?")
    if not pair.are_counts:
        st.caption("This needs counts of people. Try the drinking example, or upload a survey.")
        return
    cost = 400 * (results.cost() + len(pair.labels))
    if not on_request("Run the bootstrap", "bootstrap", cost):
        return
    found = results.once(
        ("bootstrap", scenario.epsilon, scenario.objective, scenario.budget),
        lambda progress: bootstrap(
            pair, scenario.epsilon, scenario.objective, scenario.budget, progress=progress
        ),
        cost,
        "Redesigning on each resample…",
    )
    left, right = st.columns([2, 3], gap="medium")
    low, high = (amount(results, end, 3) for end in found.interval)
    left.markdown(
        markdown(
            f"Your counts are a sample of {pair.totals[0]:,.0f} and {pair.totals[1]:,.0f} people. "
            f"On them the optimum is {amount(results, found.value, 3)}. For the populations "
            f"behind them, the 95 % bootstrap interval is {low} to {high}, from "
            f"{len(found.redesigned)} seeded resamples."
        )
    )
    if found.mostly_overfit:
        left.warning(
            "The sample is so small that the optimum is mostly overfit: the blocks follow its "
            "noise, and the interval is unreliable too. Merge rare answers, or collect more data."
        )
    with right:
        show(bootstrap_chart(found, scenario.objective))

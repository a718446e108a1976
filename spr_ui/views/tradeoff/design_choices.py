"""Four questions that a designer asks, in the tabs of the trade-off page."""

import math
from functools import partial

import streamlit as st

from spr_core.compare import tradeoffs
from spr_core.compare.tradeoffs import first_disagreement, tolerance_curve
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.studies.bootstrap import bootstrap
from spr_core.studies.pilot import counts_people
from spr_core.support.errors import counted
from spr_ui.limits import LIMITS
from spr_ui.pictures.parts import Button
from spr_ui.pictures.results import MAX_LIGHT_COST, Results, is_quick
from spr_ui.pictures.summary import amount
from spr_ui.pictures.wording import without_tolerance
from spr_ui.state.pages.tradeoff import KEEP
from spr_ui.text import exact, join_with_and, markdown, number, percent
from spr_ui.views.tradeoff.charts import bootstrap_chart, tolerance_chart
from spr_ui.views.tradeoff.curves import whole_value
from spr_ui.views.tradeoff.pacing import is_wanted, paced
from spr_ui.widgets import linked
from spr_ui.widgets.display import show, show_table
from spr_ui.widgets.drawing import draw
from spr_ui.widgets.sharing import tolerance_caveat

_COMPARED = {
    "kl": "KL",
    "reverse-kl": "reverse KL",
    "hellinger": "Hellinger",
    "chi2": "χ²",
    "js": "JS",
    "tv": "TV",
    "chernoff": "Chernoff",
}
_BISECTIONS, _TOLERANCES, _RESAMPLES = 17, 24, 200


def inverse_panel(results: Results) -> None:
    """Find the least ε that keeps a chosen share of the value without privacy."""
    scenario, alphabet, whole = results.scenario, results.alphabet, whole_value(results)
    st.markdown("## Which ε keeps most of the divergence?")
    if whole is None:
        st.markdown(
            "This asks for a share of the value without privacy, but here that value is "
            f"{number(without_tolerance(results).ceiling)}."
        )
        return
    without = "privacy or uncertainty" if scenario.tolerance else "privacy"
    label, live = f"Share to keep, of the value without {without}", is_quick(scenario, _BISECTIONS)
    share = linked.slider(KEEP, label, unit=" %", live=live, width=480)
    with st.container():
        epsilon = results.once(
            ("least", scenario.objective, scenario.budget, share),
            lambda progress: tradeoffs.min_epsilon(
                alphabet, scenario.objective, scenario.budget, share / 100 * whole, progress
            ),
            _BISECTIONS * results.cost(),
            "Searching for the least ε…",
        )
    if epsilon is None:
        settings = {"ℓ": scenario.budget, "η": scenario.tolerance}
        limits = [f"{name} = {exact(value)}" for name, value in settings.items() if value]
        reason = f" with {' and '.join(limits)}" if limits else ""
        st.markdown(f"No ε up to {LIMITS.epsilon} keeps {share}\xa0%{reason}.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"The least ε that keeps {share}\xa0% is **{exact(epsilon)}**, rounded up.")
        draw(
            Button(
                "use-share",
                "Use this ε",
                disabled=epsilon == scenario.epsilon,
                edit=lambda values, _: values.change(epsilon=epsilon),
            )
        )


def objectives_panel(results: Results) -> None:
    """Score the optimum of each objective on the others. Equal rows become one."""
    st.markdown("## Does the choice of divergence f matter?")
    names = _COMPARED | {str(results.scenario.objective): "yours"} | _COMPARED
    objectives = list(map(parse_objective, names))
    cost = sum(map(results.cost, objectives))
    results = paced(results, "objectives", 200)  # Chernoff alone takes dozens of searches
    scenario, alphabet, titles = results.scenario, results.alphabet, list(names.values())
    key = "cross", scenario.epsilon, tuple(names), scenario.budget
    if not is_wanted(results, key, cost, "Compare the divergences"):
        return
    with st.container():
        found = results.once(
            key,
            lambda progress: tradeoffs.cross_scores(
                alphabet, scenario.epsilon, objectives, scenario.budget, progress
            ),
            cost,
            "Designing for each divergence…",
        )
    at = f"ε = {exact(scenario.epsilon)}"
    if (row := found.best_for_all) is not None:
        st.markdown(
            f"Not at {at}. One mechanism, with {counted(found.blocks[row], 'block')}, is the best "
            f"for {join_with_and(titles)}." + _where_they_differ(results, objectives, cost)
        )
        return
    st.markdown(
        f"Yes. At {at}, no single mechanism is the best for all these divergences. Each column "
        "is one mechanism, and shows the share of each divergence's optimum that it keeps."
    )
    columns = {"Divergence": titles}
    for winners, blocks, shares in zip(found.winners, found.blocks, found.shares, strict=True):
        heading = f"Made for {', '.join(titles[n] for n in winners)} ({counted(blocks, 'block')})"
        columns[heading] = ["–" if math.isnan(share) else percent(share) for share in shares]
    show_table(columns)


def _where_they_differ(results: Results, objectives: list[Objective], cost: float) -> str:
    scenario, alphabet = results.scenario, results.alphabet
    # A typed f may not be convex at another ε, so this is asked of the built-in ones.
    built_in, epsilons = objectives[: len(_COMPARED)], [n / 5 for n in range(1, 51)]
    if cost * len(epsilons) > MAX_LIGHT_COST or alphabet.classes <= 2:
        return ""
    epsilon = results.once(
        ("disagreement", scenario.budget),
        lambda _: first_disagreement(
            alphabet, [x for x in epsilons if x <= LIMITS.epsilon], built_in, scenario.budget
        ),
    )
    return f" Try ε = {exact(epsilon)}, where the best mechanisms differ." if epsilon else ""


def tolerance_panel(results: Results) -> None:
    """Draw what a design for roughly known hypotheses guarantees, and what it gives up."""
    st.markdown("## What if P₀ and P₁ are a little wrong?")
    results = paced(results, "tolerance", 3 * _TOLERANCES)
    scenario, exactly = results.scenario, without_tolerance(results)
    if not exactly.best.value:
        st.markdown(f"At ε = {exact(scenario.epsilon)}, the optimum is 0 even with no uncertainty.")
        return
    st.markdown(
        "With an **uncertainty η**, a share of up to η of each distribution's probability may "
        "really belong to other answers. The design then makes the worst case as good as it can be."
    )
    cost = _TOLERANCES * exactly.cost()
    settings = scenario.epsilon, scenario.objective, scenario.budget
    if not is_wanted(results, ("tolerances", *settings), cost, "Compute what uncertainty costs"):
        return
    design = partial(tolerance_curve, exactly.alphabet, *settings, scenario.tolerance, _TOLERANCES)
    with st.container():
        found = results.once(("tolerances", *settings), design, cost, "Designing for each η…")
    show(tolerance_chart(found, scenario), steers="tolerance")


def trust_panel(given: Results) -> None:
    """Resample counts, to show how much of the optimum is noise."""
    st.markdown("## How much of the optimum is chance?")
    if not counts_people(given.pair):
        percentages = ""
        if given.pair.are_counts:
            percentages = " Weights that add up to 100 are taken for percentages."
        st.markdown(
            "Two samples differ a little by chance alone, and a design fits that noise too. "
            "To measure the effect, P₀ and P₁ must be counts of people: try the drinking example, "
            f"or upload a survey.{percentages}"
        )
        return
    results = paced(without_tolerance(given), "trust", 2 * _RESAMPLES)
    scenario, pair = results.scenario, results.pair
    cost = 2 * _RESAMPLES * (results.cost() + len(pair.labels))
    settings = scenario.epsilon, scenario.objective, scenario.budget
    if not is_wanted(results, ("bootstrap", *settings), cost, "Resample the counts"):
        return
    redesign = partial(bootstrap, pair, *settings, _RESAMPLES)
    message = "Redesigning on each resample…"
    with st.container():
        found = results.once(("bootstrap", *settings), redesign, cost, message)
    low, high = found.spread
    st.markdown(
        markdown(
            f"On your {pair.totals[0]:,.0f} and {pair.totals[1]:,.0f} people, the optimum is "
            f"{amount(results, found.value)}. On {_RESAMPLES} bootstrap resamples of your counts, "
            f"the optimum mostly ran from {number(low)} to {number(high)}. That range is not a "
            "confidence interval, because a design scores too well on its own sample."
        )
    )
    show(bootstrap_chart(found, scenario))
    with st.container():
        if found.mostly_overfit and found.value > 0:
            st.warning(
                "Much of this optimum may be chance: the blocks follow the sample's noise. Merge "
                "rare answers, or collect more data."
            )
        tolerance_caveat(given, "The resampling")

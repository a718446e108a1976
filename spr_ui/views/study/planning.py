"""Plan a study: the designs that were tried, power, the ROC curve, and a simulation."""

import math

import streamlit as st

from spr_core.inference.planning import epsilon_for
from spr_core.inference.power import MOST_REPORTS, RatioTest
from spr_core.inference.simulation import simulate
from spr_core.objectives.catalogue import KINDS
from spr_core.support.errors import counted
from spr_ui.text import block_words, exact, markdown, number, percent
from spr_ui.views.study.charts import Curves, power_chart, roc_chart, simulation_chart
from spr_ui.views.study.study import Study, size_text
from spr_ui.widgets.controls import persistent
from spr_ui.widgets.display import show, show_row, show_table


def designs_panel(study: Study) -> None:
    """List the designs, and recommend one."""
    name, best = next(iter(study.needs.items()))
    st.markdown(
        f"**Use the mechanism that is best for the {KINDS[name].title}**, with "
        f"{counted(best.outputs, 'block')}. It is the best of the four tried; some other "
        "mechanism could need fewer reports still."
    )
    needs = study.needs.values()
    show_table(
        {
            "Best for": [KINDS[name].heading for name in study.needs],
            "Blocks": [f"{need.outputs:,}" for need in needs],
            "Reports": [size_text(need.size) for need in needs],
        }
    )
    st.caption(
        "With two blocks the number is exact. With more it is enough for certain, and at most 2 "
        "% or one report more than you need."
    )


def blocks_panel(study: Study) -> None:
    """Say which answers the recommended mechanism groups together."""
    best, pair = study.mechanism(), study.results.pair
    if best.outputs <= 6:
        names = (f"Block {n}: {block_words(pair, block)}" for n, block in enumerate(best.blocks, 1))
        truth = f"A person reports their own block with chance {number(best.truth_probability)}."
        st.caption("  \n".join(map(markdown, (*names, truth))))


def _people(label: str, name: str, meaning: str, placeholder: str) -> int | None:
    empty: int | None = None
    return persistent(
        st.number_input,
        label,
        name,
        empty,
        min_value=1,
        max_value=MOST_REPORTS,
        step=1,
        placeholder=placeholder,
        help=meaning,
    )


def offer_panel(study: Study) -> int | None:
    """Answer: I have n people, so what ε can I offer? Return that n."""
    meaning = "Finds the most privacy that still reaches your power. The ROC curve uses this n too."
    size = _people(
        "I have this many people: what ε can I offer?", "people", meaning, "type a number"
    )
    if size is None:
        return None
    results = study.results
    alphabet, question = results.alphabet, (results.scenario.budget, size, study.alpha, study.power)
    epsilon = results.once(
        ("offer", question),
        lambda progress: epsilon_for(alphabet, *question, progress),
        14 * study.cost + 20 * size,  # many people take long convolutions
        "Searching for the least ε…",
    )
    if epsilon is None:
        st.warning(
            f"With n = {size:,}, no ε reaches a power of {percent(study.power)}. Ask more people."
        )
    else:
        st.success(
            f"With n = {size:,} you can offer **ε = {exact(epsilon)}**, by the best of the four "
            "designs."
        )
    return size


def curves_panel(study: Study, needed: int, size: int) -> None:
    """Draw power against n, and the ROC curve at this n."""
    results, best, plain = study.results, study.mechanism(), study.unmerged(None)
    sides = {
        f"ε = {exact(best.epsilon)}": (best.m0, best.m1),
        "no privacy": (plain.first, plain.second),
    }
    most = max(2 * needed, 6)
    # Without privacy the power can rise far sooner, and needs its own points there.
    ends = dict(
        zip(sides, (most, min(most, 6 * (study.unmerged_sample(None).size or most))), strict=True)
    )

    def compute(_: object) -> tuple[Curves, Curves]:
        tests = {name: RatioTest(*reports) for name, reports in sides.items()}
        return (
            {name: test.power_curve(ends[name], study.alpha) for name, test in tests.items()},
            {name: test.one_report.repeated(size).roc() for name, test in tests.items()},
        )

    powers, rocs = results.once(
        ("power", study.key, size), compute, results.alphabet.symbols, "Computing the power…"
    )
    show_row(power_chart(powers, needed, study.power), roc_chart(rocs, size, study.alpha))


def simulation_panel(study: Study, needed: int) -> None:
    """Run the study many times, and set the observed errors beside the predicted ones."""
    with st.container(horizontal=True):
        size = (
            _people(
                "People in each study",
                "simulated",
                "By default, as many as the plan needs.",
                f"{needed:,}",
            )
            or needed
        )
        options = {
            "min_value": 100,
            "max_value": 10_000,
            "step": 100,
            "help": "Under each hypothesis.",
        }
        trials = persistent(st.number_input, "Studies", "trials", 2_000, **options)
        seed = persistent(
            st.number_input,
            "Seed",
            "seed",
            0,
            min_value=0,
            max_value=10**9,
            help="The same seed gives the same studies.",
        )
    pair, best = study.results.pair, study.mechanism()
    runs = study.results.once(
        ("simulation", study.key, size, trials, seed),
        lambda progress: simulate(
            best, (pair.p0, pair.p1), size, study.alpha, trials, seed, progress
        ),
        size * trials / 4,
        "Simulating…",
    )
    observed, predicted = ((rates[0], 1 - rates[1]) for rates in (runs.rejected, runs.predicted))
    left, right = st.columns([2, 3], gap="medium")
    with left:
        show_table(
            {
                "Error": ["False alarm", "Miss"],
                "Predicted": [f"{100 * rate:.1f} %" for rate in predicted],
                "Observed": [
                    f"{100 * seen:.1f} ± "
                    f"{200 * math.sqrt(max(rate * (1 - rate), 0) / trials):.1f} %"
                    for seen, rate in zip(observed, predicted, strict=True)
                ],
            }
        )
        method = (
            f"Each study draws {size:,} answers, privatizes each one, and tests the reports."
            if runs.by_person
            else "For so many people the reports are drawn directly, from the distribution that "
            "privatizing gives."
        )
        st.caption(
            f"{method} A false alarm rejects a true P₀; a miss keeps a false one. ± is two "
            "standard errors."
        )
    with right:
        show(simulation_chart(runs))

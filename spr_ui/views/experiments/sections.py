"""The three experiments of `/experiments`: random hypotheses, random mechanisms, and timing."""

from functools import partial

import streamlit as st

from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.paper import claims, experiments
from spr_core.paper.claims import PAPER_PANELS, PAPER_PLATEAUS, Claim
from spr_ui.runtime.work import shared_cached
from spr_ui.state.pages.experiments import ANSWERS, MEASURE, MEASURES, SEED, TRIALS
from spr_ui.views.experiments.charts import panel_chart, sweep_chart, timing_chart
from spr_ui.widgets import linked
from spr_ui.widgets.display import show, show_row, show_table, showing_errors
from spr_ui.widgets.on_request import result_or_button

_SMALL, _MAX_PROGRAM_TRIALS = 6, 100
# A sweep starts by itself up to twice the work of the paper's own, at k = 100 with 100 trials.
_MAX_UNASKED_WORK = 20_000


def sweep_panel() -> None:
    """Draw the Dirichlet sweep at k = 6 and at a k of the visitor's choice."""
    st.markdown(
        "Draw many pairs (P₀, P₁) at random. What share of their divergence do the private reports "
        "keep? The **binary** mechanism has two blocks, cut where the likelihood ratio passes 1. "
        "**k-ary RR** is randomized response on all k answers, with no grouping."
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        symbols = linked.number_box(ANSWERS, "Answers k", help="The number of answers in chart 2.")
        trials = linked.number_box(TRIALS, "Trials", help="How many pairs to draw.")
        seed = linked.number_box(SEED, "Seed", help="The paper uses 0.")
        measure = linked.choice(MEASURE, "Objective", MEASURES, help="The paper uses KL.")
    objective = parse_objective(measure)
    pictures, by_size = st.columns(2, gap="medium"), {}
    for column, name, size in zip(pictures, ("small", "large"), (_SMALL, symbols), strict=True):
        with column, showing_errors():
            by_size[size] = _one_sweep(f"sweep-{name}", size, trials, seed, objective)
    _claims_table([claim for some in by_size.values() for claim in some])
    run = _SMALL, min(trials, _MAX_PROGRAM_TRIALS), seed, objective
    count = f"{run[1] * len(experiments.sweep_epsilons()):,}"
    st.markdown("## Is the optimum really the optimum?")
    st.markdown(
        "At k = 6, a linear program finds the optimum over all mechanisms without the theorem. "
        f"In the paper, the two methods differ by at most {claims.PAPER_GAP:g}."
    )
    gap = result_or_button(
        f"Solve {count} linear programs",
        "programs",
        ("gap", run),
        lambda progress: experiments.program_gap(*run, progress),
        "Solving linear programs…",
    )
    if gap is not None:
        st.success(f"Over {count} linear programs, the largest difference here is {gap:.1e}.")


def _one_sweep(
    name: str, symbols: int, trials: int, seed: int, objective: Objective
) -> list[Claim]:
    """Draw a sweep, and return what the paper states of it."""
    run = symbols, trials, seed, objective
    problems = f"{trials * len(experiments.sweep_epsilons()):,} problems at k = {symbols:,}"
    job = ("sweep", run), partial(experiments.dirichlet_sweep, *run), f"Solving {problems}…"
    is_light = objective.divergence.cost(symbols) * trials <= _MAX_UNASKED_WORK
    found = shared_cached(*job) if is_light else result_or_button(f"Run {problems}", name, *job)
    if found is None:
        return []
    is_the_papers = (trials, seed, str(objective)) == claims.PAPER_SWEEP
    stated = claims.sweep_claims(symbols, found) if is_the_papers else []
    show(sweep_chart(name, symbols, found, PAPER_PLATEAUS[symbols] if stated else None))
    return stated


def _claims_table(stated: list[Claim]) -> None:
    if not stated:
        st.caption("The paper's statements are for KL, 100 trials and seed 0, at k = 6 and 100.")
        return
    show_table(
        {
            "The paper states": [claim.stated.replace("%", "\xa0%") for claim in stated],
            "Computed here": [claim.found.replace("%", "\xa0%") for claim in stated],
            "Does it hold?": [claim.verdict for claim in stated],
        }
    )


def panels_panel() -> None:
    """Draw the three Monte Carlo panels."""
    st.markdown(
        "The paper predicts a polygon that holds every ε-LDP mechanism with two reports. Draw "
        "millions of mechanisms at random for its example, and see whether any lands outside."
    )
    panels = shared_cached(
        "panels", experiments.monte_carlo_panels, "Drawing six million random mechanisms…"
    )
    show_row(*(panel_chart(epsilon, *panel) for epsilon, panel in panels.items()))
    regions, clouds = zip(*panels.values(), strict=True)
    show_table(
        {
            "ε": [f"{epsilon:g}" for epsilon in panels],
            "Share that is ε-LDP, here": [
                f"{100 * cloud.kept / cloud.drawn:.3f} %" for cloud in clouds
            ],
            "Share in the paper": [f"{100 * PAPER_PANELS[x][0]:.3f} %" for x in panels],
            "Corners, here": [str(region.extreme.sum()) for region in regions],
            "Corners, in the paper": [str(PAPER_PANELS[x][1]) for x in panels],
            "Outside the polygon": [f"{cloud.outside:,}" for cloud in clouds],
        }
    )
    st.caption(
        "Each panel draws two million mechanisms and keeps those that are ε-LDP. The paper "
        "describes drawing two entries for a row and rescaling them, but its rates come from "
        "drawing the chance of report 1 directly, as here."
    )


def timing_panel() -> None:
    """Time the three methods."""
    st.markdown(
        "Three methods find the same optimum: a linear program, the paper's Algorithm 1, and "
        "this app's fast search, which goes beyond the paper. The paper reports "
        f"{claims.PAPER_SECONDS} s for its sweep at k = 100, with Algorithm 1 on a laptop."
    )
    label = "Time the three methods"
    if times := result_or_button(label, "timing", "times", experiments.running_times, "Timing…"):
        show(timing_chart(times))

"""The sections of the experiments page."""

from dataclasses import dataclass, field

import streamlit as st

from spr_core.objectives.catalogue import KINDS, Objective, parse_objective
from spr_core.paper import experiments
from spr_core.paper.experiments import (
    MOST_SYMBOLS,
    MOST_TRIALS,
    PAPER_GAP,
    PAPER_PANELS,
    PAPER_SECONDS,
    PAPER_SHARES,
)
from spr_core.support.limits import LIMITS
from spr_ui.runtime.work import shared_cached
from spr_ui.state.visit import current_visit
from spr_ui.text import markdown
from spr_ui.views.experiments.charts import MECHANISMS, panel_chart, sweep_chart, timing_chart
from spr_ui.widgets.controls import persistent, persistent_choice
from spr_ui.widgets.display import reported, show, show_row, show_table

_SMALL, _MOST_PROGRAM_TRIALS = 6, 100
_OBJECTIVES = {
    str(objective): objective.title
    for objective in (
        parse_objective(f"{name}:{kind.parameter.example}" if kind.parameter else name)
        for name, kind in KINDS.items()
        if name != "f"
    )
}


@dataclass
class _Runs:
    """The settings for which each button was pressed last."""

    asked: dict[str, object] = field(default_factory=dict)


def _asked(label: str, name: str, key: object) -> bool:
    """Say whether the visitor has pressed the button for this very run."""
    asked = current_visit().part(_Runs).asked
    if asked.get(name) != key and st.button(label, type="primary"):
        asked[name] = key
        st.rerun()
    return bool(asked.get(name) == key)


def sweep_panel() -> None:
    """Draw the Dirichlet sweep at k = 6 and at a k of the visitor's choice."""
    with st.form("sweep", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
        most = max(min(MOST_SYMBOLS, LIMITS.symbols), 2)
        symbols = persistent(
            st.number_input,
            "Answers k",
            "sweep-k",
            100,
            min_value=2,
            max_value=most,
            help="For the chart on the right.",
        )
        trials = persistent(
            st.number_input,
            "Trials",
            "sweep-trials",
            100,
            min_value=2,
            max_value=MOST_TRIALS,
            help="Random pairs (P₀, P₁).",
        )
        seed = persistent(
            st.number_input,
            "Seed",
            "sweep-seed",
            0,
            min_value=0,
            max_value=10**9,
            help="The paper uses 0.",
        )
        objective = parse_objective(
            persistent_choice("Objective", "sweep-f", _OBJECTIVES, help="The paper uses KL.")
        )
        st.form_submit_button("Run")
    left, right = st.columns(2, gap="medium")
    for column, name, size in ((right, "large", symbols), (left, "small", _SMALL)):
        with column, reported():
            _one_sweep(f"sweep-{name}", size, trials, seed, objective)
    run = _SMALL, min(trials, _MOST_PROGRAM_TRIALS), seed, objective
    count = f"{run[1] * len(experiments.EPSILONS):,}"
    st.markdown("## Is the optimum really the optimum?")
    st.markdown(
        "At k = 6 a linear program over all 2⁶ staircase columns can check it. The paper's "
        f"largest gap is {PAPER_GAP:g}."
    )
    if _asked(f"Solve {count} linear programs", "programs", run):
        gap = shared_cached(
            ("gap", run),
            lambda progress: experiments.program_gap(*run, progress),
            "Solving linear programs…",
        )
        st.success(f"Over {count} linear programs, the largest gap here is {gap:.1e}.")


def _one_sweep(name: str, symbols: int, trials: int, seed: int, objective: Objective) -> None:
    run = symbols, trials, seed, objective
    found = shared_cached(
        ("sweep", run),
        lambda progress: experiments.dirichlet_sweep(*run, progress),
        f"Solving {trials * len(experiments.EPSILONS):,} problems at k = {symbols:,}…",
    )
    published = (
        PAPER_SHARES.get(symbols, {}) if (trials, seed, str(objective)) == (100, 0, "kl") else {}
    )
    paper = {x: shares for x, shares in published.items() if x <= LIMITS.epsilon}
    show(sweep_chart(name, symbols, found, paper))
    if paper:
        columns = {"ε": [f"{x:g}" for x in paper]}
        for row, title in enumerate(MECHANISMS):
            columns[f"{title} (paper)"] = [
                f"{found.means[row, round(10 * x)]:.4f} ({shares[row]:.4f})"
                for x, shares in paper.items()
            ]
        show_table(columns)


def panels_panel() -> None:
    """Draw the three Monte Carlo panels."""
    panels = shared_cached(
        "panels", experiments.monte_carlo_panels, "Drawing six million random channels…"
    )
    show_row(*(panel_chart(epsilon, *panel) for epsilon, panel in panels.items()))
    regions, clouds = zip(*panels.values(), strict=True)
    show_table(
        {
            "ε": [f"{epsilon:g}" for epsilon in panels],
            "Kept": [f"{100 * cloud.kept / cloud.drawn:.3f} %" for cloud in clouds],
            "Kept, in the paper": [f"{100 * PAPER_PANELS[x][0]:.3f} %" for x in panels],
            "Extreme points": [str(region.extreme.sum()) for region in regions],
            "In the paper": [str(PAPER_PANELS[x][1]) for x in panels],
            "Outside the polygon": [f"{cloud.outside:,}" for cloud in clouds],
        }
    )
    st.caption(
        "Each panel draws two million channels and keeps those that are ε-LDP. The paper "
        "describes drawing two entries for a row and rescaling them, but its rates come from "
        "drawing the chance of report 1 directly, as here."
    )


def timing_panel() -> None:
    """Time the three methods."""
    st.markdown(
        markdown(
            f"The paper reports {PAPER_SECONDS} s for its k = 100 sweep, with Algorithm 1 on a "
            "laptop. The fast search goes beyond the paper."
        )
    )
    if _asked("Time the three methods", "timing", True):
        show(timing_chart(shared_cached("times", experiments.running_times, "Timing…")))

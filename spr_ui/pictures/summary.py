"""Describe the optimal mechanism in a headline and four labelled figures."""

import math
from typing import NamedTuple

from spr_core.design.mechanism import Mechanism
from spr_core.design.tolerance import meeting_text
from spr_core.support.errors import counted
from spr_ui.charts.numeric import numeric_question
from spr_ui.pictures.results import Results
from spr_ui.text import exact, number, percent


def amount(results: Results, value: float) -> str:
    """Write a value of the scenario's objective with its unit."""
    unit = results.scenario.objective.kind.unit if math.isfinite(value) else ""
    return f"{number(value)} {unit}".strip()


def _truthful(best: Mechanism) -> str:
    return percent(min(best.truth_probability, 1 - 1e-12) if best.outputs > 1 else 1.0)


def headline(results: Results) -> str:
    """Say which mechanism is best, and how much of the divergence it keeps."""
    scenario, best = results.scenario, results.best
    symbols, title = results.alphabet.symbols, scenario.objective.title
    at = f"At ε = {exact(scenario.epsilon)}"
    measure = f"an {title}" if title.startswith("r-") else f"a {title}"
    if best.outputs == 1:
        if results.nominal.classes == 1:
            return "P₀ and P₁ are the same, so no mechanism can tell them apart. The optimum is 0."
        if results.alphabet.classes == 1:
            meeting = meeting_text(results.nominal)
            return (
                f"With an uncertainty of η = {exact(scenario.tolerance)}, P₀ and P₁ could be the "
                f"same, so nothing is guaranteed. They can be equal from η = {meeting}."
            )
        if scenario.epsilon == 0:
            return f"{at}, a report cannot depend on the answer, so it keeps nothing. Raise ε."
        if scenario.budget == 1:
            return (
                "With one output, every report is the same and keeps nothing. "
                "Raise the maximum outputs ℓ."
            )
        return f"{at}, every mechanism has {measure} of 0, so one block does as well as any."
    if question := numeric_question(results.pair, best):
        action = f"{question}, truthfully {_truthful(best)} of the time"
    elif best.outputs == symbols:
        action = f"give each of the {symbols:,} answers a block of its own"
    else:
        action = f"group the {symbols:,} answers into {counted(best.outputs, 'block')}"
    if scenario.tolerance:
        return f"{at}, {action}. That guarantees {measure} of {amount(results, best.value)}."
    if results.share is None:
        return (
            f"{at}, {action}. That gives {measure} of {amount(results, best.value)}. Without "
            f"privacy it is {number(results.ceiling).replace('∞', 'infinite')}."
        )
    return f"{at}, {action}. That keeps {percent(results.share)} of the {title}."


class Figure(NamedTuple):
    """A labelled number, as it is shown, with a line of help and a few more of its digits."""

    label: str
    text: str
    meaning: str
    detail: str = ""


def key_figures(results: Results) -> list[Figure]:
    """Return the figures beside the headline."""
    best, objective, ceiling = results.best, results.scenario.objective, results.ceiling
    score = (
        f"Utility is the {objective.title} between the reports under P₀ and under P₁. "
        f"{objective.kind.meaning}"
    )
    limit = f"The {objective.title} if people gave their true answers. No mechanism keeps more."
    if best.tolerance:
        score += " Every P₀ and P₁ within the uncertainty η gives at least this value."
        limit += " This is the worst case within the uncertainty η."
    return [
        Figure(
            "Truthful reports",
            _truthful(best),
            "The probability that a person reports the block that holds their answer. Otherwise "
            "they report one of the other blocks, chosen at random.",
        ),
        Figure(
            "Odds change at most",
            f"× {number(math.exp(best.achieved_epsilon), 3)}",
            "Someone who sees your report may change their odds on one answer against another, "
            "but by no more than this factor. That is the promise of local differential privacy.",
        ),
        Figure(
            "Best possible guarantee" if best.tolerance else "Best possible utility",
            amount(results, best.value),
            score,
            number(best.value, 6),
        ),
        Figure("Without privacy", amount(results, ceiling), limit, number(ceiling, 6)),
    ]


def odds_note(epsilon: float) -> str:
    """Say what ε means for one person."""
    return f"A report multiplies the odds of an answer by at most {number(math.exp(epsilon), 3)}."

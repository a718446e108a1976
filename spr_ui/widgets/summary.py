"""The result in plain words."""

import math
from typing import NamedTuple

from spr_core.compare.auditing import Audit
from spr_core.design.tolerance import meeting_tolerance
from spr_core.support.errors import counted
from spr_core.support.limits import LIMITS
from spr_ui.runtime.results import Results
from spr_ui.text import exact, number, percent


def amount(results: Results, value: float, digits: int = 4) -> str:
    """Write a value of the scenario's objective with its unit."""
    unit = results.scenario.objective.kind.unit if math.isfinite(value) else ""
    return f"{number(value, digits)} {unit}".strip()


def headline(results: Results) -> str:
    """Say what to do and what it keeps."""
    scenario, best = results.scenario, results.best
    symbols, title = results.alphabet.symbols, scenario.objective.title
    at = f"At ε = {exact(scenario.epsilon)}"
    if best.outputs == 1:
        if results.nominal.classes == 1:
            return "P₀ and P₁ are the same, so no mechanism can tell them apart. The optimum is 0."
        if results.alphabet.classes == 1:
            return (
                f"Within δ = {exact(scenario.tolerance)}, P₀ and P₁ could be the same, so nothing "
                f"is guaranteed. They meet at δ = {number(meeting_tolerance(results.nominal), 3)}."
            )
        if scenario.epsilon == 0:
            return f"{at}, a report may not depend on the answer, so it keeps nothing. Raise ε."
        if scenario.budget == 1:
            return (
                "With one output, every report is the same and keeps nothing. Raise the budget ℓ."
            )
        return f"{at}, every mechanism has a {title} of 0, so one block does as well as any."
    if best.outputs == symbols:
        action = f"give each of the {symbols:,} answers a block of its own"
    else:
        action = f"group the {symbols:,} answers into {counted(best.outputs, 'block')}"
    if scenario.tolerance:
        return f"{at}, {action}. That guarantees a {title} of {amount(results, best.value)}."
    if results.share is None:
        return (
            f"{at}, {action}. That gives a {title} of {amount(results, best.value)}. Without "
            f"privacy it is {number(results.ceiling).replace('∞', 'infinite')}."
        )
    return f"{at}, {action}. That keeps {percent(results.share)} of the {title}."


def next_step(results: Results) -> str:
    """Say what one more unit of ε would buy, or at the limit what the last one bought."""
    scenario = results.scenario
    low = min(scenario.epsilon, LIMITS.epsilon - 1)
    before, after = (
        results.design(scenario.objective, scenario.budget, x).value for x in (low, low + 1)
    )
    step, title = f"Going from ε = {low:g} to {low + 1:g}", scenario.objective.title
    if after <= before * (1 + 1e-9):
        return f"{step} gains next to nothing: the {title} stays at {amount(results, before)}."
    if results.share is None or after < 1.02 * before:
        return f"{step} raises the {title} from {number(before)} to {amount(results, after)}."
    shares = (percent(min(value / results.ceiling, 1)) for value in (before, after))
    return "{} raises the share of the {} that is kept from {} to {}.".format(step, title, *shares)


class Figure(NamedTuple):
    """A labelled number, as it is shown, with a line of help and a few more of its digits."""

    label: str
    text: str
    meaning: str
    detail: str = ""


def key_figures(results: Results) -> list[Figure]:
    """Return the figures beside the headline."""
    best, objective, ceiling = results.best, results.scenario.objective, results.ceiling
    score = f"The {objective.title} of one report. {objective.kind.meaning}"
    limit = f"The {objective.title} of a true answer. No mechanism can pass it."
    if best.tolerance:
        score += " It is at least this for every pair within δ of P₀ and P₁."
        limit = f"The {objective.title} of a true answer, in the worst case within δ."
    return [
        Figure(
            "Reports that are true",
            percent(min(best.truth_probability, 1 - 1e-12) if best.outputs > 1 else 1.0),
            "The chance that a report is the block of the person's answer. Otherwise it is one of "
            "the other blocks, each as likely as the next.",
        ),
        Figure(
            "Odds shift at most",
            f"× {number(math.exp(best.achieved_epsilon), 3)}",
            "Whatever someone believed about your answer, one report multiplies their odds by "
            "at most this.",
        ),
        Figure(
            "Best possible guarantee" if best.tolerance else "Best possible evidence",
            amount(results, best.value),
            score,
            number(best.value, 6),
        ),
        Figure("Without privacy", amount(results, ceiling), limit, number(ceiling, 6)),
    ]


def audit_headline(results: Results, report: Audit) -> str:
    """Say how private a matrix is, and how near the best."""
    if report.epsilon == math.inf:
        return (
            "This mechanism gives no privacy: some report rules an answer out, so its ε is "
            "infinite."
        )
    start = f"This mechanism has ε = {number(report.epsilon)}"
    if report.value >= report.optimum * (1 - 1e-9):
        return f"{start}, and no mechanism that is as private, with no more outputs, does better."
    title = results.scenario.objective.title
    return (
        f"{start}. It reaches {percent(report.value / report.optimum)} of the best {title} at "
        "that ε."
    )


def audit_figures(results: Results, report: Audit) -> list[tuple[str, str, str]]:
    """Return the figures beside an audit's headline."""
    outputs = f"{report.better.outputs:,} of {report.outputs:,}"
    return [
        ("True ε", number(report.epsilon, 6), "The log of the largest ratio within a column."),
        (
            "It scores",
            amount(results, report.value, 6),
            f"The {results.scenario.objective.title} of a report.",
        ),
        (
            "Best possible",
            amount(results, report.optimum, 6),
            "At the same ε, with no more outputs.",
        ),
        (
            "Outputs needed",
            outputs,
            "How many the best mechanism uses, of those that this one has.",
        ),
    ]

"""Sentences that several pages share, worded to claim no more than was computed."""

import math
from dataclasses import replace

from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Indices
from spr_ui.pictures.results import Results
from spr_ui.text import join_with_and, number, shorten


def without_tolerance(results: Results) -> Results:
    """Return the results for P0 and P1 as they were given."""
    return results.of(replace(results.scenario, tolerance=0.0))


def answer_name(label: str, width: int) -> str:
    """Name an answer where a bare “1” could be taken for a block or a value."""
    label = shorten(label, width)
    return f"Answer {label}" if len(label) <= 1 or label.isdecimal() else label


def some_answers(pair: Hypotheses, symbols: Indices) -> str:
    """Name up to three answers, or else count them."""
    if len(symbols) > 3:
        return f"{len(symbols):,} answers"
    labels = [shorten(pair.labels[at], 30) for at in symbols.tolist()]
    if all(label.isdecimal() for label in labels):
        return f"{'answers' if len(labels) > 1 else 'answer'} {join_with_and(labels)}"
    return join_with_and([f"“{label}”" for label in labels])


def epsilon_text(epsilon: float) -> str:
    """Write a measured ε to four digits, rounded up, so that it never looks more private.

    >>> [epsilon_text(x) for x in (1.00001, 2.0000000000000004, 0.0123401, 0, math.inf)]
    ['1.001', '2', '0.01235', '0', '∞']
    """
    if not 0 < epsilon < math.inf:
        return number(epsilon)
    unit = 10.0 ** (math.floor(math.log10(epsilon)) - 3)
    return f"{math.ceil(epsilon / unit * (1 - 1e-12)) * unit:.4g}"

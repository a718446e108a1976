"""What one report can reveal about a respondent, in plain sentences."""

import math
from collections.abc import Sequence

import numpy as np

from spr_core.compare.beliefs import belief_limit
from spr_core.model.axis import Axis
from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Flags, Floats, Indices, add_by
from spr_ui.charts.numeric import threshold_text
from spr_ui.text import shorten

_MAX_NAMED = 3


def usual_prior(pair: Hypotheses) -> Floats:
    """Return the belief of an observer who finds both hypotheses equally likely."""
    return (pair.p0 + pair.p1) / 2


def least_likely_block(block_of: Indices, prior: Floats) -> Flags:
    """Mark the answers of the block whose belief a report can multiply the most."""
    blocks = add_by(block_of, prior)
    return np.asarray(block_of == np.where(blocks > 0, blocks, math.inf).argmin())


def belief_text(share: float, up: bool = False) -> str:
    """Write a belief. One that is an upper bound is rounded `up`, so that it is never understated.

    >>> shares = 0.41301, 0.5, 0.001234, 0.9999
    >>> [belief_text(share, up).replace("\\xa0", " ") for share in shares for up in (False, True)]
    ['41.3 %', '41.4 %', '50 %', '50 %', '0.12 %', '0.13 %', 'nearly 100 %', 'nearly 100 %']
    """
    if 0 < share < 1e-6:
        return "under 0.0001\xa0%"
    decimals = 1 if share >= 0.01 or share <= 0 else 1 - math.floor(math.log10(100 * share))
    units = 100 * share * 10**decimals
    shown = (math.ceil(units * (1 - 1e-12)) if up else round(units)) / 10**decimals
    return f"{'nearly ' if shown == 100 and share < 1 - 1e-15 else ''}{shown:g}\xa0%"


def rise_texts(before: float, after: float) -> tuple[str, str]:
    """Write a belief and its upper bound. Where nothing rises, rounding shows no rise either."""
    return belief_text(before), belief_text(after, up=after > before * (1 + 1e-12))


def _either(items: Sequence[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} or {last}" if others else last


def _range_text(low: float, high: float) -> str:
    if low == -math.inf:
        return f"below {threshold_text(high)}"
    if high == math.inf:
        return f"at least {threshold_text(low)}"
    return f"between {threshold_text(low)} and {threshold_text(high)}"


def answers_text(labels: Sequence[str], chosen: Flags, axis: Axis | None = None) -> str:
    """End “the answer is …” with a set of answers, or with ranges if the answer is a number.

    >>> answers_text(["low", "medium", "high"], np.array([False, True, True]))
    '“medium” or “high”'
    >>> answers_text("abc", np.array([True, False, True]), Axis(np.array([0, 18, 65, 99])))
    'below 18 or at least 65'
    """
    places, cells = np.flatnonzero(chosen), axis.cells if axis else 0
    runs = axis.runs(chosen.astype(np.int64)) if axis else []
    ranges = [(low, high) for low, high, inside in runs if inside]
    words = places[places >= cells]
    if len(ranges) + len(words) <= _MAX_NAMED + (len(words) == len(places)):
        spans = ["a number" if len(runs) == 1 else _range_text(*ends) for ends in ranges]
        return _either([*spans, *(f"“{shorten(labels[at], 30)}”" for at in words.tolist())])
    if not len(words):
        return f"in one of {len(ranges):,} ranges"
    return f"one of {len(places):,} answers, such as “{shorten(labels[int(places[0])], 30)}”"


def belief_sentence(answers: str, before: float, after: float) -> str:
    """Say how far one report can raise a belief. `answers` comes from `answers_text`."""
    start, end = rise_texts(before, after)
    belief = f"the belief that a person's answer is {answers}"
    if start == end:
        return f"One report cannot raise {belief} above {end}, where it starts."
    bound = "" if end.endswith("100\xa0%") else ", and no higher"
    return f"One report can raise {belief} from {start} to {end}{bound}."


def respondent_sentence(
    labels: Sequence[str], block_of: Indices, epsilon: float, pair: Hypotheses | None
) -> str:
    """Say what a study's report can reveal, in one sentence of plain text that stands alone.

    It is about a whole block, so it holds whatever else the observer believes.

    >>> text = respondent_sentence(["yes", "no"], np.array([0, 1]), math.log(3), None)
    >>> print(text.replace("\\xa0", " "))  # doctest: +NORMALIZE_WHITESPACE
    Someone who is 50 % sure that a person's answer is “yes” can be at most 75 % sure after seeing
    that person's report.
    """
    if not (epsilon and block_of.any()):
        return "A report reveals nothing about the answer behind it."
    prior = usual_prior(pair) if pair else np.full(len(labels), 1 / len(labels))
    chosen = least_likely_block(block_of, prior)
    start = float(prior[chosen].sum())
    before, after = rise_texts(start, belief_limit(start, epsilon))
    answers = answers_text(labels, chosen, pair.axis if pair else None)
    bound = "" if after.endswith("100\xa0%") else "at most "
    return (
        f"Someone who is {before} sure that a person's answer is {answers} can be {bound}{after} "
        "sure after seeing that person's report."
    )

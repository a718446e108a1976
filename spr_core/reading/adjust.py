"""Optional changes to hypotheses: bins for a numeric answer, and smoothing."""

import math
from dataclasses import replace

import numpy as np
import pyarrow as pa

from spr_core.model.hypotheses import Hypotheses, make_hypotheses
from spr_core.reading.numbers import read_numbers
from spr_core.support.arrays import frozen
from spr_core.support.checks import as_real
from spr_core.support.errors import InputError, quote


def smooth(pair: Hypotheses, pseudo_count: float) -> Hypotheses:
    """Add the same amount to every weight, so that no answer is impossible."""
    amount = as_real(pseudo_count)
    if not 0 <= amount <= 1e15:
        raise InputError(f"The pseudo-count must be from 0 to 1e15, not {quote(pseudo_count)}.")
    if amount == 0:
        return pair
    return replace(
        pair,
        weights0=frozen(pair.weights0 + amount),
        weights1=frozen(pair.weights1 + amount),
        notes=(*pair.notes, f"Added a pseudo-count of {amount:g} to every weight."),
    )


def put_in_bins(
    pair: Hypotheses, bins: int, equal_mass: bool = False, decimal: str | None = None
) -> Hypotheses:
    """Merge numeric labels into ranges of equal width, or of about equal mass.

    A label that is no number, such as “refused”, stays an answer of its own.
    """
    if not (as_real(bins).is_integer() and 1 <= bins <= 10_000):
        raise InputError(f"The number of bins must be from 1 to 10,000, not {quote(bins)}.")
    notes = list(pair.notes)
    values = read_numbers([pa.array(list(pair.labels), pa.string())], decimal, ",", notes)[0].values
    numeric = np.abs(values) < 1e300
    if not numeric.any():
        raise InputError(f"Only numbers can be put into bins, not {quote(pair.labels[0])}.")
    order = np.flatnonzero(numeric)[values[numeric].argsort(kind="stable")]
    ordered = values[order]
    if equal_mass:
        mass = (pair.p0 + pair.p1)[order]
        place = (mass.cumsum() - mass / 2)[ordered.searchsorted(ordered)] / (mass.sum() or 1)
    else:
        place = (ordered - ordered[0]) / (ordered[-1] - ordered[0] or math.inf)
    slots = np.minimum(np.floor(place * bins + 1e-9), bins - 1)
    starts = np.flatnonzero(np.diff(slots, prepend=-1))
    ends = np.append(starts[1:], len(order)) - 1
    labels = [
        pair.labels[a] if a == b else f"{pair.labels[a]} to {pair.labels[b]}"
        for a, b in zip(order[starts].tolist(), order[ends].tolist(), strict=True)
    ]
    words = np.flatnonzero(~numeric)
    kind = "about equal mass" if equal_mass else "equal width"
    notes.append(f"Put {len(order):,} numeric answers into {len(labels):,} bins of {kind}.")
    first, second = (
        np.concatenate((np.add.reduceat(weights[order], starts), weights[words]))
        for weights in (pair.weights0, pair.weights1)
    )
    labels += [pair.labels[at] for at in words.tolist()]
    return make_hypotheses(first, second, labels, pair.names, notes)

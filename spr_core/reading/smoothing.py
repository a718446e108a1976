"""Find the smoothing of hypotheses again, from the note that a scenario file keeps of it."""

import re
from dataclasses import replace

import numpy as np

from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Floats

# Every release has saved these words, so they are a part of the file's format.
_NOTE = re.compile(
    r"Added a pseudo-count of ([0-9]+(?:\.[0-9]+)?(?:e[-+][0-9]+)?) to every weight\."
)
_DIGITS = 15  # that a float always keeps


def pseudo_count_of(pair: Hypotheses) -> float:
    """Return what was added to every weight in the last change to these hypotheses, or 0."""
    found = _NOTE.match(pair.notes[-1]) if pair.notes else None
    return float(found[1]) if found else 0.0


def unsmoothed(pair: Hypotheses) -> tuple[Hypotheses, float]:
    """Return the hypotheses before their smoothing and its amount, or themselves and 0.

    >>> from spr_core import smooth
    >>> counts, amount = unsmoothed(smooth(Hypotheses(["no", "yes"], [8, 0], [4, 3]), 0.1))
    >>> counts.weights1.tolist(), amount
    ([4.0, 3.0], 0.1)
    """
    if not (amount := pseudo_count_of(pair)):
        return pair, 0.0
    sides = pair.weights0, pair.weights1
    if any(side.min() < amount or side.max() == amount for side in sides):
        return pair, 0.0  # the weights were edited since
    first, second = (_less(side, amount) for side in sides)
    return replace(pair, weights0=first, weights1=second, notes=pair.notes[:-1]), amount


def _less(weights: Floats, amount: float) -> Floats:
    """Subtract, and drop the digits that adding the amount had spoilt."""
    scale = 10.0 ** np.clip(_DIGITS - np.ceil(np.log10(weights)), 0, 22)
    return np.asarray(np.round((weights - amount) * scale) / scale)

"""Hypotheses that are set by hand, with a slider or a dragged bar for each answer."""

from collections.abc import Sequence

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES, Hypotheses, make_hypotheses
from spr_core.support.arrays import Floats
from spr_core.support.errors import InputError
from spr_ui.state.app_scenario import Data

MAX_SLIDERS = 12
_NEW_WEIGHT = 0.1


def slider_weights(pair: Hypotheses) -> Floats:
    """Return the sliders' positions, a row for each side. Counts become shares."""
    sides = zip((pair.weights0, pair.weights1), (pair.p0, pair.p1), strict=True)
    return np.array([weights if weights.max() <= 1 else shares for weights, shares in sides])


def _by_hand(weights: Floats, labels: Sequence[str], like: Hypotheses) -> Data:
    for name, side in zip(DEFAULT_NAMES, weights, strict=True):
        if not side.any():
            raise InputError(f"{name} needs at least one answer above 0. Raise another one first.")
    return Data(make_hypotheses(weights[0], weights[1], labels, like.names), "Set by hand")


def with_weight(pair: Hypotheses, side: int, at: int, weight: float) -> Data:
    """Move one slider, and leave the others."""
    weights = slider_weights(pair)
    weights[side, at] = weight
    return _by_hand(weights, pair.labels, pair)


def with_size(pair: Hypotheses, size: int) -> Data:
    """Drop the last answers, or add numbered ones."""
    spare = (str(n) for n in range(len(pair.labels) + 1, 99) if str(n) not in pair.labels)
    weights = np.hstack((slider_weights(pair), np.full((2, size), _NEW_WEIGHT)))
    return _by_hand(weights[:, :size], [*pair.labels, *spare][:size], pair)


def with_probability(pair: Hypotheses, side: int, at: int, probability: float) -> Data:
    """Give one answer a probability, and rescale the others of its side to take up the rest."""
    weights, rest = slider_weights(pair), np.delete((pair.p0, pair.p1)[side], at)
    rest = rest / rest.sum() if rest.any() else np.ones_like(rest) / len(rest)
    # Four digits are more than the hand can tell, and keep the link short.
    others = [float(f"{share:.4g}") for share in (rest * (1 - probability)).tolist()]
    weights[side] = np.insert(others, at, probability)
    return _by_hand(weights, pair.labels, pair)

"""Hypotheses that are set by hand, with a slider or a dragged bar for each answer."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spr_core.model.hypotheses import Hypotheses, make_hypotheses
from spr_core.support.arrays import Floats
from spr_ui.state.app_scenario import AppScenario, Data

MAX_SLIDERS = 12


def slider_weights(pair: Hypotheses) -> Floats:
    sides = zip((pair.weights0, pair.weights1), (pair.p0, pair.p1), strict=True)
    return np.array([weights if weights.max() <= 1 else shares for weights, shares in sides])


def data_by_hand(weights: Floats, labels: Sequence[str], like: Hypotheses) -> Data:
    return Data(make_hypotheses(weights[0], weights[1], labels, like.names), "Set by hand")


def with_weight(side: int, at: int, scenario: AppScenario, weight: float) -> AppScenario:
    pair, weights = scenario.pair, slider_weights(scenario.pair)
    weights[side, at] = weight
    return replace(scenario, data=data_by_hand(weights, pair.labels, pair))


def with_probability(pair: Hypotheses, side: int, at: int, probability: float) -> Data:
    """Give one answer a probability, and rescale the others of its side to take up the rest."""
    weights, rest = slider_weights(pair), np.delete((pair.p0, pair.p1)[side], at)
    rest = rest / rest.sum() if rest.any() else np.ones_like(rest) / len(rest)
    # Four digits are more than the hand can tell, and keep the link short.
    others = [float(f"{share:.4g}") for share in (rest * (1 - probability)).tolist()]
    weights[side] = np.insert(others, at, probability)
    return data_by_hand(weights, pair.labels, pair)

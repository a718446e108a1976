"""Bins and smoothing for several groups, by the rules for two."""

from dataclasses import replace

import numpy as np

from spr_core.many.named_distributions import Distributions
from spr_core.model.axis import DEFAULT_VARIABLE
from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.adjust import NumberLine, smooth
from spr_core.reading.round_bins import round_bin_places
from spr_core.support.arrays import Floats


def _as_pair(groups: Distributions, weights: Floats) -> Hypotheses:
    return Hypotheses(tuple(map(str, groups.labels)), weights, weights)


def mixture_of(groups: Distributions) -> Hypotheses:
    """Return the mixture in which each group has the same share, as both of two hypotheses."""
    mixture = np.zeros(len(groups.labels))
    for row in groups.weights:
        scaled = row / row.max()
        mixture += scaled / scaled.sum()
    return _as_pair(groups, mixture)


def bin_groups(
    groups: Distributions, line: NumberLine, bins: int, equal_mass: bool
) -> tuple[Distributions, tuple[str, ...]]:
    """Give every group the bins that suit `line`, which is their mixture's. Return notes too."""
    binned, places = round_bin_places(line, bins, equal_mass, DEFAULT_VARIABLE)
    rows = [np.bincount(places, row, len(binned.labels)) for row in groups.weights]
    return Distributions(groups.names, tuple(binned.labels), np.array(rows, float)), binned.notes


def smooth_groups(groups: Distributions, amount: float) -> tuple[Distributions, tuple[str, ...]]:
    """Add an amount to every weight. The smallest group decides whether the note is a warning."""
    smallest = groups.weights[groups.weights.sum(axis=1).argmin()]
    notes = smooth(_as_pair(groups, smallest), amount).notes
    return replace(groups, weights=groups.weights + amount), notes

"""Every distribution of scipy.stats, shifted and scaled, gets a confirmed value or an InputError.

The check uses none of the library. It measures the mechanism's own intervals with the CDF, and
finds the best two blocks on a grid of its own.
"""

import math

import numpy as np
import pytest
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete

from spr_core import InputError, solve
from spr_core.model import scipy_distributions

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore")]

SHAPES = dict(distcont) | dict(distdiscrete)
KINDS = stats.rv_continuous, stats.rv_discrete
NAMES = [name for name in dir(stats) if isinstance(getattr(stats, name), KINDS)]
EPSILON = 1.5
TOO_SLOW = ("levy_stable", "studentized_range")
SHAPES |= {"ksone": (30,), "kstwo": (2,), "irwinhall": (3,)}  # their work grows with this number


def divergence(inside0, inside1):
    """Return the KL divergence of randomized response on a set with these masses."""
    m0, m1 = ((1 + math.expm1(EPSILON) * x) / (math.exp(EPSILON) + 1) for x in (inside0, inside1))
    return m0 * np.log(m0 / m1) + (1 - m0) * np.log((1 - m0) / (1 - m1))


def best_of_two_blocks(masses):
    order = np.arctan2(*masses).argsort()
    return divergence(*masses[:, order].cumsum(axis=1)).max()


def masses_between(pair, cuts):
    return np.diff([each.cdf(cuts) for each in pair], prepend=0, append=1).clip(0)


def check_continuous(pair):
    best = solve(*pair, EPSILON, max_outputs=2)
    ends = np.array(best.intervals[0])
    assert len(ends) <= 3
    inside = (np.diff(each.cdf(ends)).sum() for each in pair)
    assert best.value == pytest.approx(divergence(*inside), rel=1e-5)
    # No grid may do better: one of quantiles, with the ends of the supports, and more cuts next
    # to the mechanism's own.
    marks = np.ravel([each.ppf([0.001, 0.05, 0.3, 0.7, 0.95, 0.999]) for each in pair])
    marks = np.sort(marks)
    grid = np.interp(np.linspace(0, 11, 133), range(12), marks)
    near = np.add.outer(ends, (marks[7] - marks[4]) * np.linspace(-0.02, 0.02, 21))
    cuts = np.unique(np.r_[grid, near.ravel(), pair[0].support(), pair[1].support()])
    rival = best_of_two_blocks(masses_between(pair, cuts[np.isfinite(cuts)]))
    assert best.value >= rival * (1 - 1e-5)


def check_discrete(family, shapes):
    best = solve(family(*shapes, loc=0.3), family(*shapes, loc=1.3), EPSILON, max_outputs=2)
    values = np.arange(-200, 2_000)
    masses = np.array([family(*shapes).pmf(values - shift) for shift in (0, 1)])
    assert best.value == pytest.approx(best_of_two_blocks(masses), rel=1e-8)
    blocks = best.hypotheses.axis.cell_of(values + 0.3)
    inside = masses[:, best.block_of[blocks] == 0].sum(axis=1)
    assert best.value == pytest.approx(divergence(*inside), rel=1e-8)


@pytest.mark.parametrize("name", NAMES)
def test_a_shifted_and_scaled_pair(name, monkeypatch):
    family, shapes = getattr(stats, name), SHAPES[name]
    if isinstance(family, stats.rv_discrete):
        check_discrete(family, shapes)
        return
    pair = family(*shapes, loc=0.3, scale=1.7), family(*shapes, loc=0.9, scale=2.1)
    # So that the outcome is the same on a machine of any speed.
    monkeypatch.setattr(scipy_distributions, "MAX_SECONDS", 0.2 if name in TOO_SLOW else 60)
    if name in (*TOO_SLOW, "vonmises"):
        with pytest.raises(InputError, match="not to 1" if name == "vonmises" else "seconds"):
            solve(*pair, EPSILON)
    else:
        check_continuous(pair)

"""The decision on real reports, with its p-value."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, logsumexp

from spr_core.inference.binomial import at_least
from spr_core.inference.likelihood_ratio import log_ratios
from spr_core.inference.power import RatioTest
from spr_core.support.arrays import Floats, Indices

_MOST_TERMS, _MOST_CELLS = 200_000, 8_000_000


@dataclass(frozen=True)
class Decision:
    """What a set of reports says.

    Attributes:
        size: The number of reports.
        log_ratio: log(M1/M0) summed over them. Positive values favour M1.
        p_value: The chance under M0 of a sum that is at least as large.
        p_error: The standard error of the p-value; 0 if it is exact.
        p_above: The same chance for a sum that is strictly larger.
    """

    size: int
    log_ratio: float
    p_value: float
    p_error: float
    p_above: float

    def chance_to_reject(self, alpha: float) -> float:
        """Return 1 or 0, or on the test's boundary the chance with which it rejects M0."""
        if self.p_value <= alpha or self.p_above >= alpha:
            return float(self.p_value <= alpha)
        return (alpha - self.p_above) / (self.p_value - self.p_above)


def tie_width(ratios: Floats, size: int) -> float:
    """Return how close two sums of log-ratios must be to count as equal."""
    return 1e-14 * size * (1 + float(np.abs(ratios).max()))


def decide(test: RatioTest, reports: Indices) -> Decision:
    """Test the reports of a mechanism, all of whose outputs are possible under M0."""
    size, ratios = len(reports), log_ratios(test.m0, test.m1)
    total = float(np.bincount(test.class_of[reports], minlength=len(ratios)) @ ratios)
    limits = total + tie_width(ratios, size) * np.array([-1, 1])
    spare = len(ratios) - 2
    if spare < 500 and math.comb(size + spare, spare) <= _MOST_TERMS:
        p_value, p_above = _enumerate(test.m0, ratios, size, limits)
        return Decision(size, total, p_value, 0.0, p_above)
    (p_value, error), (p_above, _) = _sample(test.m0, ratios, size, limits)
    return Decision(size, total, p_value, error, p_above)


def _enumerate(m0: Floats, ratios: Floats, size: int, limits: Floats) -> list[float]:
    """List every count of the middle classes; the two outer ones then make a binomial sum."""
    left, sums, logs = np.array([size]), np.zeros(1), np.zeros(1)
    for chance, ratio in zip(m0[1:-1], ratios[1:-1], strict=True):
        parent = np.repeat(np.arange(len(left)), left + 1)
        count = np.arange(len(parent)) - parent.searchsorted(parent)
        left, sums = left[parent] - count, sums[parent] + count * ratio
        logs = logs[parent] + count * math.log(chance) - gammaln(count + 1)
    outer = m0[0] + m0[-1]
    logs += left * math.log(outer) - gammaln(left + 1)
    weights = np.exp(logs - logsumexp(logs))
    needed = (np.ceil((x - sums - left * ratios[0]) / (ratios[-1] - ratios[0])) for x in limits)
    return [
        min(float(weights @ at_least(n, left, m0[-1] / outer, m0[0] / outer)), 1.0) for n in needed
    ]


def _sample(m0: Floats, ratios: Floats, size: int, limits: Floats) -> list[tuple[float, float]]:
    """Draw from M0 tilted toward the observed sum, which keeps even a tiny p-value precise."""

    def tilted(step: int) -> tuple[float, float, Floats]:
        tilt = math.sinh(step / 1000)
        exponents = np.log(m0) + tilt * ratios
        scale = float(logsumexp(exponents))
        return tilt, scale, np.exp(exponents - scale)

    step = bisect_left(
        range(20_000), True, key=lambda s: size * (tilted(s)[2] @ ratios) >= limits[0]
    )
    tilt, scale, chances = tilted(step)
    rng, draws = np.random.default_rng(0), affordable_draws(len(m0), size)
    sums = draw_sums(chances / chances.sum(), ratios, size, draws, rng)
    found = []
    for limit in limits:
        terms = np.where(sums >= limit, np.exp(np.minimum(size * scale - tilt * sums, 0)), 0)
        spread = float((terms / (terms.max() or 1)).std() * terms.max())
        found.append(
            (float(terms.mean()), max(spread, float(terms.max()) / draws**0.5) / draws**0.5)
        )
    return found


def affordable_draws(outputs: int, size: int) -> int:
    """Return how many sums can be drawn in about a second."""
    return min(max(_MOST_CELLS // min(outputs, size), 200), 200_000)


def draw_sums(
    chances: Floats, ratios: Floats, size: int, draws: int, rng: np.random.Generator
) -> Floats:
    """Draw sums of `size` log-ratios, by counts or one by one, whichever is less work."""
    batch, sums = max(500_000 // min(len(chances), size), 1), []
    for count in np.diff([*range(0, draws, batch), draws]).tolist():
        if size < len(chances):
            sums.append(rng.choice(ratios, (count, size), p=chances).sum(axis=1))
        else:
            sums.append(rng.multinomial(size, chances, count) @ ratios)
    return np.concatenate(sums)

"""A share's confidence interval with three or more outputs, by inverting an exact test.

For each share θ, the tables of counts are ordered by their deviance, 2·log(L(θ̂)/L(θ)). θ is kept
if those at least as deviant as the one seen have a chance above α. That chance jumps up and down
with θ, so a root finder could miss some of the θ that are kept. Instead the critical value is
bounded over a whole range of θ, and each range that the bound cannot rule out is halved.
docs/studies.md has the argument.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import chdtri, expit, logsumexp

from spr_core.inference.fit import fit_level
from spr_core.inference.outcomes import list_tables, seeded_by
from spr_core.support.arrays import Floats
from spr_core.support.progress import pulse

# Lengths along θ are in standard errors. One list of tables serves a stretch of this length.
_STRETCH = 4.0
FINE, COARSE = 1 / 256, 1 / 32  # the shortest range, which is about what the bound adds to an end
_MAX_TABLES = 30_000
_MANY_REPORTS = 100  # expected of every output, from which the χ² limit will do
_SAMPLED_SHARES, _DRAWS = 12, 600  # tables are drawn at each share, where too many to list
_SAMPLED_LEVEL = 0.88  # of α, to allow for the error of a sampled tail
_SHARES = np.r_[0, expit(np.linspace(-35, 35, 701)), 1]


@dataclass(frozen=True, eq=False)
class _Tables:
    """Tables of counts, each with its likeliest share, and the most chance that they may reject.

    Attributes:
        counts: outputs × tables.
        shares: Each table's θ̂.
        peaks: Its log-likelihood there.
        weights: Its chance there; for a sample, its importance weight.
        level: α, less the allowances for the check of fit and for what was not listed.
        is_complete: Whether the tables were listed, and not sampled.
    """

    counts: Floats
    shares: Floats
    peaks: Floats
    weights: Floats
    level: float
    is_complete: bool


class ShareIntervals:
    """The intervals for one pair of distributions, one number of reports and one level."""

    def __init__(self, m0: Floats, m1: Floats, size: int, alpha: float) -> None:
        self._m0, self._m1, self._size, self._alpha = m0, m1, size, alpha
        # The Hellinger length of the path from M0 to M1 is the length in standard errors.
        steps = np.linalg.norm(np.diff(np.sqrt(self._chances(_SHARES))), axis=0)
        self._lengths = np.r_[0, 2 * math.sqrt(size) * steps.cumsum()]
        # A likelihood's peak is at most 2√(n + 1) times its mean under the arcsine prior on θ.
        # So by Markov's inequality, no critical value is above this.
        self._ceiling = 2 * math.log(2 * math.sqrt(size + 1) / (alpha - fit_level(alpha)))
        self._tables: dict[int, _Tables | None] = {}
        self._critical: dict[tuple[float, float], float] = {}

    @staticmethod
    @lru_cache(maxsize=4)
    def shared(m0: tuple[float], m1: tuple[float], size: int, alpha: float) -> ShareIntervals:
        """Return one that keeps its work, since critical values do not depend on the counts."""
        return ShareIntervals(np.array(m0), np.array(m1), size, alpha)

    def interval(self, counts: Floats, precision: float) -> tuple[float, float, bool]:
        """Return the least and the greatest share that are kept, and whether the test was exact."""
        share = likeliest_share(self._m0, self._m1, counts)
        deviance = _deviance(self._m0, self._m1, counts, share)
        (low, exact_low), (high, exact_high) = (
            self._end(deviance, share, end, precision) for end in (0.0, 1.0)
        )
        return low, high, exact_low and exact_high

    def _end(
        self, deviance: Callable[[float], float], share: float, end: float, precision: float
    ) -> tuple[float, bool]:
        """Search from `end` toward the estimate, for the first share that cannot be ruled out."""
        outermost = _crossing(deviance, self._ceiling, share, end)
        first, last = np.interp([share, outermost], _SHARES, self._lengths) // _STRETCH
        outward = 1 if end else -1
        stretches = range(int(first), int(last) + outward, outward)
        ranges, exact = [(at * _STRETCH, _STRETCH) for at in stretches], True
        while ranges:
            start, length = ranges.pop()
            inner, outer = self._shares_at(start, start + length)[::outward]
            inner = max(inner, share) if end else min(inner, share)
            tables = self._tables_at(int(start // _STRETCH))
            exact &= tables is not None and tables.is_complete
            critical = self._critical_value(tables, start, length)
            if (outer - inner) * outward < 0 or deviance(inner) > critical:
                continue
            if tables is None or length <= precision:
                return _crossing(deviance, critical, inner, outer), exact
            ranges += [(start, length / 2), (start + length / 2, length / 2)][::outward]
        return share, exact

    def _chances(self, shares: Floats) -> Floats:
        """Return the distribution of a report in a column for each share."""
        return _mixture(self._m0[:, None], self._m1[:, None], shares)

    def _shares_at(self, *lengths: float) -> list[float]:
        shares = np.interp(lengths, self._lengths, _SHARES).tolist()
        return [0.0 if length <= 0 else x for length, x in zip(lengths, shares, strict=True)]

    def _critical_value(self, tables: _Tables | None, start: float, length: float) -> float:
        """Return a deviance that no share in this range rejects less than."""
        if tables is None:
            return float(chdtri(1, self._alpha))
        if (start, length) not in self._critical:
            low, high = ends = self._shares_at(start, start + length)
            deviances = 2 * (tables.peaks - np.log(self._chances(np.array(ends))).T @ tables.counts)
            # A log-likelihood is concave. So in the range, a table is most deviant at one end, and
            # likeliest at the other end or at its own θ̂.
            own = (low <= tables.shares) & (tables.shares <= high)
            chances = tables.weights * np.exp(np.where(own, 0, deviances.min(axis=0)) / -2)
            largest = deviances.max(axis=0)
            order = np.argsort(-largest)
            at = min(int(chances[order].cumsum().searchsorted(tables.level)), len(order) - 1)
            self._critical[start, length] = float(largest[order[at]]) + 1e-7
        return self._critical[start, length]

    def _tables_at(self, stretch: int) -> _Tables | None:
        if stretch not in self._tables:
            pulse()
            self._tables[stretch] = self._find_tables(stretch)
        return self._tables[stretch]

    def _find_tables(self, stretch: int) -> _Tables | None:
        """List the likely tables of a stretch, or else sample them. None means the χ² limit."""
        start, size = stretch * _STRETCH, self._size
        shares = self._shares_at(start, start + _STRETCH / 2, start + _STRETCH)
        chances, level = self._chances(np.array(shares)), self._alpha - fit_level(self._alpha)
        if listed := list_tables(size, list(chances.T), 1e-5 * level, _MAX_TABLES):
            counts, logs = listed[0].T.astype(float), listed[1]
            level -= np.clip(2 * (1 - np.exp(logs).sum(axis=1).min()), 0, level / 2)
            likeliest = logs.argmax(axis=0), np.arange(logs.shape[1])
            log_ways = (logs - np.log(chances).T @ counts)[likeliest]
        elif size * chances.min() >= _MANY_REPORTS:
            return None
        else:
            # Draw also beyond the stretch, since that is where the deviant tables are common.
            beyond = math.sqrt(chdtri(1, level))
            ends = max(start - beyond, 0), min(start + _STRETCH + beyond, self._lengths[-1])
            sources = self._chances(np.array(self._shares_at(*np.linspace(*ends, _SAMPLED_SHARES))))
            rng = seeded_by(np.array([size, stretch]))
            drawn = [rng.multinomial(size, each / each.sum(), _DRAWS) for each in sources.T]
            counts, level = np.concatenate(drawn).T.astype(float), _SAMPLED_LEVEL * level
            log_ways = -logsumexp(np.log(sources).T @ counts, axis=0, b=_DRAWS)
        best = self._likeliest_shares(counts, (shares[0] + shares[2]) / 2)
        peaks = (counts * np.log(self._chances(best))).sum(axis=0)
        return _Tables(counts, best, peaks, np.exp(log_ways + peaks), level, bool(listed))

    def _likeliest_shares(self, counts: Floats, start: float) -> Floats:
        """Find θ̂ for many tables at once, by Newton's method, damped so that it converges."""
        shares, going = np.full(counts.shape[1], min(start, 1 - 1e-15)), np.arange(counts.shape[1])
        for _ in range(200):
            now = shares[going]
            slopes = (self._m1 - self._m0)[:, None] / self._chances(now)
            terms = counts.take(going, axis=1) * slopes
            slope, root = terms.sum(axis=0), np.sqrt((terms * slopes).sum(axis=0)) + 1e-150
            shares[going] = np.clip(now + slope / (root * (root + np.abs(slope))), 0, 1)
            if not len(going := going[np.abs(shares[going] - now) * root > 1e-3]):
                break
        return shares


def _deviance(m0: Floats, m1: Floats, counts: Floats, share: float) -> Callable[[float], float]:
    """Return the deviance of these counts as a function of θ, given their likeliest share."""
    best = _mixture(m0, m1, share)
    return lambda other: 2 * float(counts @ np.log(best / _mixture(m0, m1, other)))


def _mixture(m0: Floats, m1: Floats, share: float | Floats) -> Floats:
    return np.maximum((1 - share) * m0 + share * m1, 1e-150)


def limit_interval(
    m0: Floats, m1: Floats, counts: Floats, share: float, alpha: float
) -> tuple[float, float]:
    """Return the interval in the χ² limit, given the likeliest share."""
    deviance, critical = _deviance(m0, m1, counts, share), float(chdtri(1, alpha))
    return _crossing(deviance, critical, share, 0.0), _crossing(deviance, critical, share, 1.0)


def likeliest_share(m0: Floats, m1: Floats, counts: Floats) -> float:
    """Return the share from 0 to 1 under which these counts are most likely."""

    def descent(share: float) -> float:
        return -float(counts @ ((m1 - m0) / _mixture(m0, m1, share)))

    return _crossing(descent, 0.0, 0.0, 1.0)


def _crossing(rising: Callable[[float], float], height: float, start: float, end: float) -> float:
    """Return where a function that rises from `start` to `end` comes nearest to a height."""
    from scipy.optimize import brentq  # noqa: PLC0415 (slow to import)

    if rising(start) >= height:
        return start
    if rising(end) <= height:
        return end
    return float(brentq(lambda x: rising(x) - height, start, end, maxiter=1000))

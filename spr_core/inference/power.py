"""The power of the Neyman–Pearson test on n reports, and the least n that reaches a power."""

from __future__ import annotations

from collections.abc import Callable
from functools import reduce
from operator import add

from spr_core.inference.binomial import BinomialTest
from spr_core.inference.likelihood_ratio import LogLikelihoodRatio
from spr_core.inference.reports import MAX_REPORTS, ReportModel
from spr_core.support.bisection import smallest_sufficient
from spr_core.support.checks import as_real
from spr_core.support.errors import InputError, quote
from spr_core.support.labels import Weights
from spr_core.support.lazy import cached_property

MIN_RATE = 1e-12
_BITS = 11  # past 2,048 reports, a size from the convolution is rounded up to this many bits


def check_rate(given: object, name: str) -> float:
    """Return a chance that is neither 0 nor 1."""
    rate = as_real(given)
    if not MIN_RATE <= rate <= 1 - MIN_RATE:
        raise InputError(
            f"{name} must be between 0 and 1, and at least {MIN_RATE:g} from both, not "
            f"{quote(given)}."
        )
    return rate


def check_rates(alpha: object, power: object) -> tuple[float, float]:
    """Return a level and a power that make sense together."""
    level, target = check_rate(alpha, "alpha"), check_rate(power, "power")
    if target <= level:
        raise InputError(
            f"The power, {target:g}, must be above alpha, {level:g}, which a coin toss reaches."
        )
    return level, target


def check_report_count(size: object) -> int:
    """Return a number of reports."""
    number = as_real(size)
    if not (1 <= number <= MAX_REPORTS and number.is_integer()):
        raise InputError(f"size must be a whole number of at least 1, not {quote(size)}.")
    return int(number)


def check_reachable(size: int) -> int:
    """Refuse a study that is larger than can be counted."""
    if size > MAX_REPORTS:
        raise InputError(
            "The two distributions of reports are so nearly equal that the test needs more "
            f"than {MAX_REPORTS:.0e} reports."
        )
    return size


class RatioTest(ReportModel):
    """The likelihood-ratio test of M0 against M1, randomised on its boundary."""

    @cached_property
    def binomial(self) -> BinomialTest | None:
        """The exact test, if there are two classes."""
        if len(self.m0) > 2:
            return None
        return BinomialTest(*(tuple(side.tolist()) for side in (self.m0, self.m1)))

    @cached_property
    def _doubles(self) -> dict[int, LogLikelihoodRatio]:
        return {0: LogLikelihoodRatio.of(self.m0, self.m1)}

    def _doubled(self, times: int) -> LogLikelihoodRatio:
        if times not in self._doubles:
            self._doubles[times] = self._doubled(times - 1) + self._doubled(times - 1)
        return self._doubles[times]

    def evidence(self, size: int) -> LogLikelihoodRatio:
        """Return the distribution of the log-likelihood ratio of so many reports."""
        bits = [bit for bit in range(size.bit_length()) if size >> bit & 1]
        return reduce(add, map(self._doubled, reversed(bits)))

    def sample_size(self, alpha: float, power: float) -> int:
        """Return the least number of reports that reaches this power."""
        allowed = (1 - power) * (1 + 1e-12)  # so that a power which is met exactly counts
        if two := self.binomial:
            found = smallest_sufficient(
                lambda size: two.miss(size, alpha) <= allowed, 1, MAX_REPORTS
            )
            return check_reachable(found or MAX_REPORTS + 1)
        return check_reachable(self.min_size(alpha, lambda _: allowed))

    def min_size(self, alpha: float, allowed: Callable[[int], float]) -> int:
        """Return the least size, by convolution, whose chance of a miss is allowed at that size."""
        top = 0
        while self._doubled(top).miss(alpha) > allowed(2**top):
            if 2**top > MAX_REPORTS:
                return 2 << top
            top += 1
        if not top:
            return 1
        # Build the largest size that falls short, one binary digit at a time.
        short, size, last = self._doubled(top - 1), 1 << top - 1, max(top - 1 - _BITS, 0)
        for bit in range(top - 2, last - 1, -1):
            longer = short + self._doubled(bit)
            if longer.miss(alpha) > allowed(size + 2**bit):
                short, size = longer, size + 2**bit
        return size + (1 << last)


def sample_size(m0: Weights, m1: Weights, alpha: float = 0.05, power: float = 0.8) -> int:
    """Return how many reports are needed to reject m0 when m1 is true.

    The test is the most powerful one of level `alpha`, which tosses a coin on its boundary. To
    plan a study that `decide` will analyse, use `study_size`.

    Args:
        m0: The distribution of a report under the null hypothesis.
        m1: The same under the alternative.
        alpha: The chance of rejecting m0 when it is true.
        power: The least chance of rejecting m0 when m1 is true.

    Returns:
        The number of reports. It is exact for two outputs. For more it is never too small, and
        within 2 % or one report.

    Raises:
        InputError: The distributions are equal or malformed, or a rate is out of range.

    >>> sample_size([0.5, 0.5], [0.7, 0.3])
    37
    """
    rates = check_rates(alpha, power)
    return RatioTest(m0, m1).sample_size(*rates)

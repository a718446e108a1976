"""The power of the Neyman–Pearson test on n reports, and the least n that reaches a power."""

from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from spr_core.inference.binomial import TwoOutputs
from spr_core.inference.likelihood_ratio import LogLikelihoodRatio
from spr_core.model.alphabet import sort_symbols
from spr_core.support.arrays import Floats, Indices, add_by
from spr_core.support.bisection import least_enough
from spr_core.support.checks import as_real, check_pair
from spr_core.support.errors import InputError, quote
from spr_core.support.lazy import cached_property

MOST_REPORTS = 10**15
LEAST_RATE = 1e-12
_BITS = 11  # past 2,048 reports, a size from the convolution is rounded up to this many bits


def check_rates(alpha: object, power: object) -> tuple[float, float]:
    """Return a level and a power that make sense together."""
    level, target = as_real(alpha), as_real(power)
    for name, given, rate in (("alpha", alpha, level), ("power", power, target)):
        if not LEAST_RATE <= rate <= 1 - LEAST_RATE:
            raise InputError(
                f"{name} must be between 0 and 1, and at least {LEAST_RATE:g} from both, not "
                f"{quote(given)}."
            )
    if target <= level:
        raise InputError(
            f"The power, {target:g}, must be above alpha, {level:g}, which a coin toss reaches."
        )
    return level, target


class RatioTest:
    """The likelihood-ratio test of M0 against M1, randomised on its boundary.

    Attributes:
        m0: The null distribution over classes of outputs with one ratio, in rising M1/M0.
        m1: The alternative over the same classes.
        class_of: The class of each of the caller's outputs.
    """

    def __init__(self, m0: ArrayLike, m1: ArrayLike) -> None:
        first, second = check_pair(m0, m1, ("m0", "m1"))
        alphabet = sort_symbols(second, first)
        if alphabet.classes == 1:
            raise InputError(
                "The two distributions of reports are equal, so no number of reports can tell them "
                "apart."
            )
        self.class_of: Indices = np.empty(alphabet.symbols, dtype=np.int64)
        self.class_of[alphabet.order] = np.repeat(
            np.arange(alphabet.classes), np.diff(alphabet.starts)
        )
        self.m1, self.m0 = (add_by(self.class_of, side) for side in alphabet.masses[:2])

    @cached_property
    def two(self) -> TwoOutputs | None:
        """The exact test, if there are two classes."""
        if len(self.m0) > 2:
            return None
        return TwoOutputs(*(tuple(side.tolist()) for side in (self.m0, self.m1)))

    @cached_property
    def one_report(self) -> LogLikelihoodRatio:
        """The evidence of a single report."""
        return LogLikelihoodRatio.of(self.m0, self.m1)

    def power(self, size: int, alpha: float) -> float:
        """Return the chance of rejecting M0 when M1 is true."""
        if self.two:
            return 1 - self.two.miss(size, alpha)
        return 1 - self.one_report.repeated(size).miss(alpha)

    def power_curve(self, most: int, alpha: float, points: int = 24) -> tuple[Indices, Floats]:
        """Return evenly spaced sizes from 0 to about `most`, and the power at each."""
        step = -(-most // points)
        sizes = np.arange(-(-most // step) + 1) * step
        if self.two:
            powers = [self.power(size, alpha) for size in sizes[1:].tolist()]
        else:
            totals = accumulate([self.one_report.repeated(step)] * (len(sizes) - 1))
            powers = [1 - total.miss(alpha) for total in totals]
        return sizes, np.array([alpha, *powers])

    def sample_size(self, alpha: float, power: float) -> int:
        """Return the least number of reports that reaches this power."""
        allowed = (1 - power) * (1 + 1e-12)  # so that a power which is met exactly counts
        size = (
            self._exact_size(self.two, alpha, allowed) if self.two else self._size(alpha, allowed)
        )
        if size > MOST_REPORTS:
            raise InputError(
                "The two distributions of reports are so nearly equal that the test needs more "
                f"than {MOST_REPORTS:.0e} reports."
            )
        return size

    @staticmethod
    def _exact_size(two: TwoOutputs, alpha: float, allowed: float) -> int:
        found = least_enough(lambda size: two.miss(size, alpha) <= allowed, 1, MOST_REPORTS)
        return found or MOST_REPORTS + 1

    def _size(self, alpha: float, allowed: float) -> int:
        doubles = [self.one_report]
        while doubles[-1].miss(alpha) > allowed:
            if 2 ** len(doubles) > 2 * MOST_REPORTS:
                return 1 << len(doubles)
            doubles.append(doubles[-1] + doubles[-1])
        if len(doubles) == 1:
            return 1
        # Build the largest size that falls short, one binary digit at a time.
        top = len(doubles) - 2
        short, size, last = doubles[top], 2**top, max(top - _BITS, 0)
        for bit in range(top - 1, last - 1, -1):
            longer = short + doubles[bit]
            if longer.miss(alpha) > allowed:
                short, size = longer, size + 2**bit
        return int(size + 2**last)


def sample_size(m0: ArrayLike, m1: ArrayLike, alpha: float = 0.05, power: float = 0.8) -> int:
    """Return how many reports are needed to reject m0 when m1 is true.

    The test is the most powerful one of level `alpha`, randomised on its boundary. The result is
    exact for two outputs. For more it is never too small, and within 2 % or one report.

    Raises:
        InputError: The distributions are equal or malformed, or a rate is out of range.

    >>> sample_size([0.5, 0.5], [0.7, 0.3])
    37
    """
    rates = check_rates(alpha, power)
    return RatioTest(m0, m1).sample_size(*rates)

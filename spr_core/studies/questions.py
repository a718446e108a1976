"""The three questions that a study can ask, each with its design, its size and its analysis."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Generic, TypeVar

from spr_core.inference.decision import Decision, decision
from spr_core.inference.fit import POOR_FIT, fit_level
from spr_core.inference.group_power import GroupPower
from spr_core.inference.power import check_rate, check_rates
from spr_core.inference.share import ShareEstimate, margin_at, share_estimate, size_for_margin
from spr_core.inference.study_size import NonrandomizedTest
from spr_core.inference.two_sample import Comparison, check_side, comparison, scores_of
from spr_core.support.arrays import Indices
from spr_core.support.checks import as_real
from spr_core.support.errors import InputError, listing, quote

Result = TypeVar("Result")


@dataclass(frozen=True)
class Analysis(ABC, Generic[Result]):
    """A study's statistical question, with the error rates that it must keep.

    Attributes:
        alpha: The significance level: the largest chance of a false positive,
            or of an interval that misses.
    """

    name: ClassVar[str]
    groups: ClassVar[int] = 1
    alpha: float = 0.05

    @property
    @abstractmethod
    def objectives(self) -> tuple[str, ...]:
        """The objectives whose optima are worth trying."""

    @abstractmethod
    def size(self, test: NonrandomizedTest) -> int:
        """Return the number of reports to collect, in each group."""

    @abstractmethod
    def power_or_margin(self, test: NonrandomizedTest) -> Callable[[int], float]:
        """Return the power, or for a share the margin, as a function of that number."""

    def curve(self, test: NonrandomizedTest) -> Callable[[int], float]:
        """Return the same function for a chart, which needs many points and fewer digits."""
        return self.power_or_margin(test)

    @abstractmethod
    def analyse(self, test: NonrandomizedTest, *counts: Indices) -> Result:
        """Analyse the checked counts of each group."""


@dataclass(frozen=True)
class OneSampleTest(Analysis[Decision]):
    """Which of two known distributions is it?"""

    name = "which"
    power: float = 0.8

    def __post_init__(self) -> None:
        _set(self, ("alpha", "power"), check_rates(self.alpha, self.power))

    @property
    def objectives(self) -> tuple[str, ...]:
        # Links with no design rank these in this order, so it never changes.
        return "kl", "reverse-kl", "hellinger", "chernoff"

    @property
    def reserve(self) -> float:
        """The misses that are set aside for the verdict “fit neither”, at a power above 99 %."""
        level = fit_level(1 - self.power)
        return level if level < POOR_FIT else 0.0

    def size(self, test: NonrandomizedTest) -> int:
        return test.study_size(self.alpha, self.power + self.reserve)

    def power_or_margin(self, test: NonrandomizedTest) -> Callable[[int], float]:
        return lambda size: max(test.rates(size, self.alpha)[1] - self.reserve, 0.0)

    def analyse(self, test: NonrandomizedTest, *counts: Indices) -> Decision:
        return decision(test, counts[0], fit_level(1 - self.power))


@dataclass(frozen=True)
class TwoSampleTest(Analysis[Comparison]):
    """Do two groups differ?"""

    name, groups = "differ", 2
    power: float = 0.8
    alternative: str = "two-sided"

    def __post_init__(self) -> None:
        _set(self, ("alpha", "power"), check_rates(self.alpha, self.power))
        check_side(self.alternative, ("two-sided", "greater"))

    @property
    def objectives(self) -> tuple[str, ...]:
        return ("fisher:0.5",)

    def size(self, test: NonrandomizedTest) -> int:
        return GroupPower(test, self.alpha, self.alternative).size(self.power)

    def power_or_margin(self, test: NonrandomizedTest) -> Callable[[int], float]:
        return GroupPower(test, self.alpha, self.alternative)

    def analyse(self, test: NonrandomizedTest, *counts: Indices) -> Comparison:
        first, second = map(test.by_class, counts)
        return comparison(scores_of(test), first, second, self.alternative)


@dataclass(frozen=True)
class ShareEstimation(Analysis[ShareEstimate]):
    """What share of people follow P1? `share` is a guess at it, and `margin` the ± wanted."""

    name = "share"
    share: float = 0.5
    margin: float = 0.05

    def __post_init__(self) -> None:
        if not 0 <= as_real(self.share) <= 1:
            raise InputError(f"share must be a number from 0 to 1, not {quote(self.share)}.")
        rates = check_rate(self.alpha, "alpha"), check_rate(self.margin, "margin")
        _set(self, ("alpha", "margin", "share"), (*rates, as_real(self.share)))

    @property
    def objectives(self) -> tuple[str, ...]:
        return (f"fisher:{self.share!r}",)

    def size(self, test: NonrandomizedTest) -> int:
        return size_for_margin(test, self.margin, self.share, 1 - self.alpha)

    def power_or_margin(self, test: NonrandomizedTest) -> Callable[[int], float]:
        return lambda size: margin_at(test, size, self.share, 1 - self.alpha)

    def curve(self, test: NonrandomizedTest) -> Callable[[int], float]:
        return lambda size: margin_at(test, size, self.share, 1 - self.alpha, quick=True)

    def analyse(self, test: NonrandomizedTest, *counts: Indices) -> ShareEstimate:
        return share_estimate(test, counts[0], 1 - self.alpha)


ANALYSES: dict[str, type[Analysis[Any]]] = {
    kind.name: kind for kind in (OneSampleTest, TwoSampleTest, ShareEstimation)
}


def make_analysis(
    question: str, alpha: float, power: float, alternative: str, share: float, margin: float
) -> Analysis[Any]:
    """Return the analysis of a question, from those of the settings that apply to it."""
    if question == OneSampleTest.name:
        return OneSampleTest(alpha, power)
    if question == TwoSampleTest.name:
        return TwoSampleTest(alpha, power, alternative)
    if question == ShareEstimation.name:
        return ShareEstimation(alpha, share, margin)
    raise InputError(f"question must be one of {listing(list(ANALYSES))}, not {quote(question)}.")


def _set(question: object, names: Sequence[str], values: Sequence[float]) -> None:
    for name, value in zip(names, values, strict=True):
        object.__setattr__(question, name, value)

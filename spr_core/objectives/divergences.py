"""The kinds of objective: how each measures two distributions, and how each is maximised."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from spr_core.compiled.scores import Score, ScoreKind, make_score, output_scores
from spr_core.compiled.search import search, tilt_range
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.support.arrays import Floats, Indices
from spr_core.support.lazy import cached_property


class Optimum(NamedTuple):
    """A best partition and its value."""

    cuts: Indices
    value: float


class Divergence(ABC):
    """A measure of how far apart two distributions are."""

    # A number of outputs that is known to reach the optimum at every ε, if there is one.
    enough_outputs: ClassVar[int | None] = None
    # Whether the search scores every block, in time that grows as the square of the classes.
    is_quadratic: ClassVar[bool] = False
    notes: tuple[str, ...] = ()

    @abstractmethod
    def measure(self, masses: Masses) -> float:
        """Return the divergence, which may be infinite but is never negative."""

    @abstractmethod
    def column_scores(self, columns: Masses, alphabet: Alphabet, expm1_eps: float) -> Floats:
        """Score unscaled staircase columns, so that their weighted sum rises with the measure."""

    @abstractmethod
    def maximise(
        self, alphabet: Alphabet, expm1_eps: float, budget: int, start: Indices
    ) -> Optimum:
        """Find the optimum, given e^ε − 1 > 0, two or more classes and a budget above 1.

        `start` is a partition within the budget. A good one saves time and changes nothing else.
        """

    def cost(self, classes: int) -> float:
        """Estimate the work of `maximise`, in units of one class in a search for KL."""
        return classes

    def ceiling(self, masses: Masses) -> float:
        """Return the most that any mechanism reaches when there is no privacy to keep."""
        return self.measure(masses)

    def of_partition(self, alphabet: Alphabet, expm1_eps: float, cuts: Indices) -> Optimum:
        """Measure randomized response on a partition's blocks."""
        return Optimum(cuts, self.measure(alphabet.block_masses(cuts).randomized(expm1_eps)))


def _compiled_scores(score: Score, masses: Masses) -> Floats:
    u, v, gap = (np.ascontiguousarray(part) for part in masses)
    return output_scores(score, u, v, gap)


@dataclass(frozen=True)
class SmoothDivergence(Divergence):
    """An f-divergence whose f is compiled into the fast search."""

    kind: ScoreKind
    parameter: float = 0.0

    @cached_property
    def _score(self) -> Score:
        return make_score(self.kind, self.parameter)

    def measure(self, masses: Masses) -> float:
        with np.errstate(over="ignore"):
            return float(_compiled_scores(self._score, masses).sum())

    def column_scores(self, columns: Masses, alphabet: Alphabet, expm1_eps: float) -> Floats:
        return _compiled_scores(self._score, columns)

    def maximise(
        self, alphabet: Alphabet, expm1_eps: float, budget: int, start: Indices
    ) -> Optimum:
        score = self._score
        return Optimum(*search(alphabet.sums, alphabet.tilts, expm1_eps, score, budget, start))


@dataclass(frozen=True)
class Renyi(Divergence):
    """log(Σ M0^α M1^(1−α))/(α − 1) for an order α other than 1, which rises with ±Σ M1·t^α."""

    order: float

    def cost(self, classes: int) -> float:
        return 4 * classes

    def measure(self, masses: Masses) -> float:
        order = self.order
        with np.errstate(over="ignore"):
            centred = float(
                _compiled_scores(make_score(ScoreKind.CENTRED_POWER, order), masses).sum()
            )
        excess = order * (order - 1) * centred  # the sum, minus 1
        if -0.5 < excess < 1e100:
            return math.log1p(excess) / (order - 1) + 0.0
        first, second, _ = masses
        shared = (first > 0) & (second > 0)
        if not shared.any() or (order > 1 and first[second == 0].any()):
            return math.inf
        logs = order * np.log(first[shared]) + (1 - order) * np.log(second[shared])
        return float(logs.max() + np.log(np.exp(logs - logs.max()).sum())) / (order - 1)

    def _score(self, alphabet: Alphabet, expm1_eps: float) -> Score:
        """Centre the power, unless the sum is so far from 1 that it would overflow or drown."""
        order = self.order
        if order > 1:
            shift = math.log1p(tilt_range(alphabet.sums, alphabet.tilts, expm1_eps)[1])
            if order * shift > 300:
                return make_score(ScoreKind.PLAIN_POWER, order, shift)
        elif (1 - order) * math.log1p(expm1_eps) > 1:  # or else the sum is above 1/e
            binary = self.of_partition(alphabet, expm1_eps, alphabet.split_at(1.0))
            if (1 - order) * binary.value > 1:
                return make_score(ScoreKind.PLAIN_POWER, order)
        return make_score(ScoreKind.CENTRED_POWER, order)

    def column_scores(self, columns: Masses, alphabet: Alphabet, expm1_eps: float) -> Floats:
        return _compiled_scores(self._score(alphabet, expm1_eps), columns)

    def maximise(
        self, alphabet: Alphabet, expm1_eps: float, budget: int, start: Indices
    ) -> Optimum:
        score = self._score(alphabet, expm1_eps)
        cuts, _ = search(alphabet.sums, alphabet.tilts, expm1_eps, score, budget, start)
        return self.of_partition(alphabet, expm1_eps, cuts)


@dataclass(frozen=True)
class HockeyStick(Divergence):
    """Σ (M0 − γ·M1)₊, which is total variation at γ = 1. One threshold is best at every ε."""

    gamma: float
    enough_outputs = 2

    def _excess(self, masses: Masses) -> Floats:
        with np.errstate(over="ignore"):
            return np.maximum(masses.gap - (self.gamma - 1) * masses.second, 0.0)

    def measure(self, masses: Masses) -> float:
        return float(self._excess(masses).sum())

    def column_scores(self, columns: Masses, alphabet: Alphabet, expm1_eps: float) -> Floats:
        return self._excess(columns)

    def maximise(
        self, alphabet: Alphabet, expm1_eps: float, budget: int, start: Indices
    ) -> Optimum:
        best = self.of_partition(alphabet, expm1_eps, alphabet.split_at(self.gamma))
        return best if best.value > 0 else Optimum(alphabet.whole, 0.0)


@dataclass(frozen=True)
class NormDistance(HockeyStick):
    """‖M0 − M1‖ in an r-norm. The mechanism that is best for total variation is best for it."""

    norm: float

    def measure(self, masses: Masses) -> float:
        sizes = np.abs(masses.gap)
        largest = float(sizes.max())
        if largest == 0 or self.norm == math.inf:
            return largest
        return largest * float(((sizes / largest) ** self.norm).sum() ** (1 / self.norm))

    def ceiling(self, masses: Masses) -> float:
        # Merging symbols can raise a norm, so the answers as they are do not bound it.
        return float(2 ** (1 / self.norm)) * super().measure(masses)

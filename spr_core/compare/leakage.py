"""What one report reveals to an observer who knows the mechanism. docs/mathematics.md has why."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spr_core.compare.auditing import check_matrix
from spr_core.compare.beliefs import highest_belief
from spr_core.compare.frequency_oracles import all_sets
from spr_core.design.mechanism import Mechanism
from spr_core.many.set_mechanism import SetMechanism
from spr_core.support.arrays import Flags, Floats, Indices, add_by, frozen
from spr_core.support.checks import as_real, check_weights, is_distribution
from spr_core.support.errors import InputError, quote
from spr_core.support.labels import (
    Labels,
    Weights,
    has_default_index,
    is_pandas,
    label_key,
    labels_of,
    places_of,
    warn,
)
from spr_core.support.lazy import cached_property
from spr_core.support.progress import pulse


@dataclass(frozen=True, eq=False, repr=False)
class Leakage(ABC):
    """What an observer can learn of one person's answer from their report. `leakage` makes one.

    Attributes:
        prior: The observer's belief in each answer before the report. It sums to 1.
        labels: The label of each answer, or its position if the answers have no labels.

    >>> leakage([[0.75, 0.25], [0.25, 0.75]])
    Leakage(guess_before=0.5, guess_after=0.75, information=0.1308)
    """

    prior: Floats
    labels: Labels

    def __repr__(self) -> str:
        return (
            f"Leakage(guess_before={self.guess_before:.4g}, guess_after={self.guess_after:.4g}, "
            f"information={self.information:.4g})"
        )

    @property
    def guess_before(self) -> float:
        """The chance of guessing the answer with no report."""
        return float(self.prior.max())

    @cached_property
    def guess_after(self) -> float:
        """The chance of guessing the answer from the report: the Bayes vulnerability."""
        return min(self.guess_before + self._gain(), 1.0)

    @cached_property
    def max_posterior(self) -> Floats:
        """For each answer, the most that one report can make the observer believe it."""
        return frozen(self._max_posterior().clip(self.prior, 1))

    @property
    @abstractmethod
    def information(self) -> float:
        """The mutual information of the answer and the report, in nats."""

    @cached_property
    def advantage(self) -> float:
        """The most by which a test between two answers beats chance: true less false positives."""
        return self._delta(0.0)

    def delta(self, epsilon: float) -> float:
        """Return the least δ for which the mechanism is (ε, δ)-private. It needs no prior.

        Raises:
            InputError: epsilon is not a number of at least 0. It may be infinite.
        """
        if not (level := as_real(epsilon)) >= 0:
            raise InputError(f"epsilon (ε) must be a number of at least 0, not {quote(epsilon)}.")
        return self._delta(level) if level else self.advantage

    @abstractmethod
    def _gain(self) -> float:
        """Return what the report adds to a guess: exactly 0 if it never changes the best one."""

    @abstractmethod
    def _max_posterior(self) -> Floats: ...

    @abstractmethod
    def _delta(self, epsilon: float) -> float: ...

    @abstractmethod
    def _belief_in(self, chosen: Flags) -> float: ...


@dataclass(frozen=True, eq=False, repr=False)
class BlockLeakage(Leakage):
    """That of randomized response on blocks, in closed forms that need no matrix."""

    _block_of: Indices
    _epsilon: float

    @cached_property
    def _blocks(self) -> Floats:
        return add_by(self._block_of, self.prior)

    @property
    def _scale(self) -> float:
        return math.expm1(self._epsilon) + len(self._blocks)

    def _gain(self) -> float:
        likeliest = np.zeros(len(self._blocks))
        np.maximum.at(likeliest, self._block_of, self.prior)
        gains = np.delete(likeliest, likeliest.argmax()) * math.exp(self._epsilon) - likeliest.max()
        return float(gains[gains > 0].sum()) / self._scale

    def _max_posterior(self) -> Floats:
        lifts = math.exp(self._epsilon) / (1 + math.expm1(self._epsilon) * self._blocks)
        return self.prior * lifts[self._block_of]

    @cached_property
    def information(self) -> float:
        inside, expm1_eps = self._blocks, math.expm1(self._epsilon)
        outside, largest = 1 - inside, inside.argmax()
        outside[largest] = np.delete(inside, largest).sum()  # which 1 − inside would round away
        lifted = 1 + expm1_eps * inside
        terms = inside * divergence_term(expm1_eps * outside / lifted)
        terms += outside * divergence_term(-expm1_eps * inside / lifted)
        return float(lifted @ terms) / self._scale

    def _delta(self, epsilon: float) -> float:
        if len(self._blocks) == 1 or epsilon >= self._epsilon:
            return 0.0
        return min(math.exp(epsilon) * math.expm1(self._epsilon - epsilon) / self._scale, 1.0)

    def _belief_in(self, chosen: Flags) -> float:
        inside, outside = (add_by(self._block_of, self.prior * side) for side in (chosen, ~chosen))
        return highest_belief(inside, outside, self._epsilon)


@dataclass(frozen=True, eq=False, repr=False)
class MatrixLeakage(Leakage):
    """That of any matrix, from the definitions."""

    _matrix: Floats

    @cached_property
    def _joint(self) -> Floats:
        return self.prior[:, None] * self._matrix

    def _gain(self) -> float:
        return float((self._joint.max(axis=0) - self._joint[self.prior.argmax()]).sum())

    def _max_posterior(self) -> Floats:
        reports = self._joint.sum(axis=0)
        return np.asarray((self._joint[:, reports > 0] / reports[reports > 0]).max(axis=1))

    @cached_property
    def information(self) -> float:
        reports = self._joint.sum(axis=0)
        possible, seen = self.prior > 0, reports > 1e-300
        prior, matrix = self.prior[possible], self._matrix[possible][:, seen]
        shifts = matrix - matrix[prior.argmax()]  # so that nearly equal rows keep their digits
        terms = divergence_term((shifts - prior @ shifts) / reports[seen])
        return float(prior @ terms @ reports[seen])

    def _belief_in(self, chosen: Flags) -> float:
        reports = self._joint.sum(axis=0)
        return float((self._joint[chosen].sum(axis=0)[reports > 0] / reports[reports > 0]).max())

    @cached_property
    def _rows(self) -> Floats:
        distinct = {row.tobytes(): at for at, row in enumerate(self._matrix)}
        return self._matrix[list(distinct.values())]

    def _delta(self, epsilon: float) -> float:
        rows, best = self._rows, 0.0
        with np.errstate(over="ignore"):  # in two steps, as a tiny entry may match a huge e^ε
            root = math.exp(min(epsilon / 2, 400))
            scaled = rows * root * root
        if 2 ** rows.shape[1] < len(rows):  # there are fewer sets of reports than rows
            for event in all_sets(rows.shape[1]).T > 0:
                highest = rows[:, event].sum(axis=1).max()
                best = max(best, float(highest - scaled[:, event].sum(axis=1).min()))
                pulse()
            return min(best, 1.0)
        # No row beats another by more than it beats the least entry of every column.
        bounds = np.maximum(rows - scaled.min(axis=0), 0).sum(axis=1)
        for at in np.argsort(-bounds).tolist():
            if bounds[at] <= best * (1 + 1e-14):
                break
            pulse()
            best = max(best, float(np.maximum(rows[at] - scaled, 0).sum(axis=1).max()))
        return min(best, 1.0)


def highest_belief_in(chosen: Flags, seen: Leakage) -> float:
    """Return the most that one report can make the observer believe in a set of answers."""
    return seen._belief_in(chosen)


def divergence_term(excess: Floats) -> Floats:
    """Return t·ln t − (t − 1) at t = 1 + excess. KL is a sum of these, and none is negative."""
    small = excess.clip(-1e-3, 1e-3)
    series = small**2 * (1 / 2 - small * (1 / 6 - small * (1 / 12 - small / 20)))
    above = np.maximum(excess, math.nextafter(-1, 0))
    return np.where(excess == small, series, (1 + excess) * np.log1p(above) - excess)


def leakage(
    mechanism: Mechanism | SetMechanism | ArrayLike, prior: Weights | None = None
) -> Leakage:
    """Measure what one report reveals about the answer behind it.

    Args:
        mechanism: A `Mechanism`, a `SetMechanism`, or a matrix Q(report | answer) with a row for
            each answer. Rows must sum to 1, give or take their rounding, as in `audit`.
        prior: The observer's weight for each answer. A Series or a dict is paired by label, with
            the mechanism's `labels` or a DataFrame's index, and an answer that it leaves out has
            weight 0. The default is the even mixture of a mechanism's hypotheses, and for a matrix
            equal weights.

    Returns:
        A `Leakage`. Its `advantage` and `delta` hold for every prior, and the rest for this one.

    Raises:
        InputError: The matrix is no mechanism, or the prior is not a weight for each answer.

    >>> from spr_core import solve
    >>> seen = leakage(solve([94, 51, 45, 14, 4], [57, 34, 35, 37, 24], epsilon=1))
    >>> seen.prior.round(2).tolist(), seen.max_posterior.round(2).tolist()
    ([0.38, 0.21, 0.2, 0.13, 0.07], [0.44, 0.25, 0.23, 0.27, 0.15])
    >>> round(seen.guess_after, 3), round(seen.advantage, 3), round(seen.delta(0.5), 3)
    (0.378, 0.462, 0.288)
    """
    labels: Labels
    if isinstance(mechanism, Mechanism):
        labels, given = mechanism.labels, mechanism._alphabet.nominal
        belief = check_prior(given.first + given.second if prior is None else prior, labels)
        return BlockLeakage(belief, labels, mechanism.block_of, mechanism.epsilon)
    if isinstance(mechanism, SetMechanism):
        labels, matrix = mechanism.labels, mechanism.matrix
        usual = mechanism._hypotheses.probabilities.sum(axis=0)
    else:
        matrix = check_matrix(mechanism, None, [])
        labels, usual = _row_labels(mechanism, len(matrix)), np.ones(len(matrix))
    return MatrixLeakage(check_prior(usual if prior is None else prior, labels), labels, matrix)


def _row_labels(matrix: Any, rows: int) -> Labels:
    if is_pandas(matrix, "DataFrame") and not has_default_index(matrix):
        return tuple(matrix.index.tolist())
    return range(rows)


def check_prior(prior: Weights, labels: Labels) -> Floats:
    """Return an observer's weights as probabilities, in the order of a mechanism's labels."""
    if is_distribution(prior):
        raise InputError(
            "The prior is a SciPy distribution, but it must be a weight for each answer. A "
            "mechanism for a number has the edges of its cells in .hypotheses.axis.edges."
        )
    own = labels_of(prior)
    values: Any = list(prior.values()) if isinstance(prior, Mapping) else prior
    weights = check_weights(values, "The prior", own or labels)
    if own is not None and not _pairs_by_position(prior, own, labels):
        weights = _by_label(weights, own, labels)
    if len(weights) != len(labels):
        raise InputError(
            f"The prior and the mechanism differ in their number of answers: {len(weights):,} and "
            f"{len(labels):,}. Give the prior one weight for each answer."
        )
    weights = np.ldexp(weights, -np.frexp(weights.max())[1])  # exact, and the sum cannot overflow
    return frozen(weights / weights.sum())


def _pairs_by_position(prior: Any, own: Labels, labels: Labels) -> bool:
    """Say whether a prior's labels are to be ignored, by the rules for two hypotheses."""
    keys, wanted = list(map(label_key, own)), list(map(label_key, labels))
    if isinstance(prior, Mapping) or keys == wanted:
        return keys == wanted
    if has_default_index(prior):
        return set(keys) != set(wanted)
    if isinstance(labels, range):
        return set(keys).isdisjoint(wanted)
    apart = set(keys).isdisjoint(wanted) and set(map(str, keys)).isdisjoint(map(str, wanted))
    if apart and len(keys) == len(wanted):
        warn("The prior shares no label with the mechanism, so it was paired by position.")
        return True
    return False


def _by_label(weights: Floats, own: Labels, labels: Labels) -> Floats:
    places, paired = places_of(labels, "The mechanism"), np.zeros(len(labels))
    for key, at in places_of(own, "The prior").items():
        if key not in places:
            hint = ""
            if isinstance(labels, range):
                hint = " Its answers have no labels, and are numbered from 0."
            elif str(key) in set(map(str, labels)):
                hint = " One of its labels looks the same but is of another type, as 1 and “1” are."
            raise InputError(
                f"The prior has a weight for {quote(own[at])}, which is not one of the mechanism's "
                f"answers.{hint}"
            )
        paired[places[key]] = weights[at]
    return paired

"""A mechanism whose reports are sets of answers, and the test that goes with it."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from html import escape
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from spr_core.many.named_distributions import Distributions
from spr_core.many.set_scores import SCORES, hellinger_scores, pairs, totals
from spr_core.model.response import response_probabilities
from spr_core.support.arrays import Flags, Floats, Indices, frozen
from spr_core.support.bisection import smallest_sufficient
from spr_core.support.checks import as_real, check_symbols
from spr_core.support.errors import InputError, quote
from spr_core.support.labels import positions_of
from spr_core.support.lazy import cached_property
from spr_core.support.printing import abridged, clipped
from spr_core.support.randomness import coins, word_source

if TYPE_CHECKING:
    import pandas as pd

# Probabilities that differ by less than this are equal but for rounding.
ROUNDING = 1e-14


@dataclass(frozen=True, eq=False, repr=False)
class SetMechanism:
    """A mechanism that reports a set of answers, and favours the sets that hold the true one.

    `solve_many` makes one. Answers and reports are numbered from 0.

    Attributes:
        epsilon: The privacy level that was asked for.
        objective: What was maximised: `worst-pair` or `information`.

    >>> from spr_core import solve_many
    >>> solve_many({"a": [8, 1, 1], "b": [1, 8, 1], "c": [1, 1, 8]}, epsilon=1)
    SetMechanism(value=0.04455, epsilon=1, objective='worst-pair', sets=[[0], [1], [2]])
    """

    epsilon: float
    objective: str
    _hypotheses: Distributions
    _members: Flags  # a row for each answer, and a column for each set
    _weights: Floats  # of each set; those of the sets that hold any one answer sum to 1
    _bound: float = math.inf

    def __repr__(self) -> str:
        sets = abridged(self.outputs, lambda at: repr(self.sets[at]), "… {:,} more sets …")
        return (
            f"SetMechanism(value={self.value:.4g}, epsilon={self.epsilon:g}, "
            f"objective={self.objective!r}, sets=[{', '.join(sets)}])"
        )

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th>{at}</th><td style="text-align:left">'
            f"{escape(', '.join(clipped(str(label)) for label in labels))}</td>"
            f"<td>{column.max():.4g}</td><td>{column.min():.4g}</td></tr>"
            for at, (labels, column) in enumerate(zip(self.sets, self.matrix.T, strict=True))
        )
        return (
            f"<table><caption>ε = {self.epsilon:g}, {self.objective} = {self.value:.4g}</caption>"
            '<tr><th>report</th><th style="text-align:left">set of answers</th><th>chance if the '
            f"answer is in the set</th><th>chance otherwise</th></tr>{rows}</table>"
        )

    @property
    def names(self) -> tuple[Hashable, ...]:
        """The name of each hypothesis."""
        return self._hypotheses.names

    @property
    def labels(self) -> tuple[Hashable, ...]:
        """The label of each answer."""
        return self._hypotheses.labels

    @property
    def outputs(self) -> int:
        """The number of different reports."""
        return len(self._weights)

    @property
    def sets(self) -> list[list[Hashable]]:
        """The labels of the answers that each report favours."""
        return [[self.labels[at] for at in np.flatnonzero(held)] for held in self._members.T]

    @cached_property
    def _masses(self) -> Floats:
        return self._hypotheses.probabilities @ self._members

    @cached_property
    def value(self) -> float:
        """The objective's value for this mechanism."""
        scores = SCORES[self.objective](self._masses, self.epsilon)
        return float(totals(scores, self._weights, self.epsilon).min())

    @property
    def upper_bound(self) -> float:
        """A value that no ε-LDP mechanism can pass, proved by the linear program's dual."""
        return max(self._bound, self.value)

    @cached_property
    def distances(self) -> dict[tuple[Hashable, Hashable], float]:
        """The squared Hellinger distance between the reports of each pair, the least first."""
        values = totals(hellinger_scores(self._masses, self.epsilon), self._weights, self.epsilon)
        found = {}
        for (i, j), value in zip(pairs(len(self.names)), values.tolist(), strict=True):
            differ = abs(self._masses[i] - self._masses[j]).max() > ROUNDING
            found[self.names[i], self.names[j]] = value if differ else 0.0
        return dict(sorted(found.items(), key=lambda item: item[1]))

    @cached_property
    def matrix(self) -> Floats:
        """Q(report | answer), with a row for each answer. Its rounding errs toward privacy."""
        truth, lie = map(Fraction, response_probabilities(self.epsilon, 2))
        slack = 2.0**-50
        while True:
            ratio = max(math.exp(self.epsilon) * (1 - slack), 1.0)
            low = self._weights / (ratio - 1 + self._weights.sum())
            matrix = np.where(self._members, low * ratio, low)
            # The rows miss 1 by rounding, and `privatize` draws from each row over its exact sum.
            sums = [sum(map(Fraction, row)) for row in matrix.tolist()]
            worst = max(Fraction(c.max()) / Fraction(c.min()) for c in matrix.T)
            if worst * max(sums) / min(sums) <= truth / lie:
                return frozen(matrix)
            slack *= 2

    def to_frame(self) -> pd.DataFrame:
        """Return `matrix`, with a row for each label and a column for each report."""
        import pandas as pd  # noqa: PLC0415 (slow to import, and few callers need it)

        rows = pd.Index(self.labels, name="answer", tupleize_cols=False)
        return pd.DataFrame(self.matrix, rows, pd.RangeIndex(self.outputs, name="report"))

    def size(self, alpha: float = 0.05) -> int:
        """Return a number of reports that is enough to tell which hypothesis holds.

        The test chooses the likeliest hypothesis. The size comes from Bhattacharyya's bound on its
        errors, which is cautious, so fewer reports may do.

        Args:
            alpha: The greatest chance of a wrong choice, whichever hypothesis holds.

        Raises:
            InputError: alpha is not between 0 and 1, or two hypotheses give the same reports.
        """
        if not 0 < (level := as_real(alpha)) < 1:
            raise InputError(f"alpha must be a number between 0 and 1, not {quote(alpha)}.")
        (first, second), min_distance = next(iter(self.distances.items()))
        if min_distance < 1e-300:
            raise InputError(
                f"The reports have the same distribution under {quote(first)} and {quote(second)}, "
                "so no number of reports can tell those two apart."
            )
        logs: dict[Hashable, list[float]] = {name: [] for name in self.names}
        for pair, distance in self.distances.items():
            for name in pair:
                logs[name].append(math.log1p(-min(distance, math.nextafter(1, 0))))

        def is_enough(size: int) -> bool:
            return all(sum(math.exp(size * log) for log in own) <= level for own in logs.values())

        ample = math.ceil((math.log(len(self.names)) - math.log(level)) / min_distance)
        return smallest_sufficient(is_enough, 1, ample) or ample

    def privatize(self, symbols: ArrayLike, rng: np.random.Generator | None = None) -> Indices:
        """Turn answers into reports.

        Args:
            symbols: The position of each answer among `labels`, in an array of any shape.
            rng: A generator for simulations. Leave it out for real people: the operating
                system's secure randomness is then used.

        Returns:
            A position in `sets` for each answer.

        Raises:
            InputError: An answer is not the position of a label.
        """
        words, answers = word_source(rng), check_symbols(symbols, len(self.labels))
        reports = np.full(answers.size, self.outputs - 1)
        for answer in np.unique(answers).tolist():
            waiting = np.flatnonzero(answers == answer)
            chances = list(map(Fraction, self.matrix[answer].tolist()))
            for report, chance in enumerate(chances[:-1]):
                heads = coins(chance / sum(chances[report:]), len(waiting), words)
                reports[waiting[heads]] = report
                waiting = waiting[~heads]
        return reports.reshape(answers.shape)

    def privatize_labels(
        self, answers: Iterable[Hashable], rng: np.random.Generator | None = None
    ) -> Indices:
        """Do what `privatize` does, for answers that are given by their labels."""
        return self.privatize(positions_of(answers, self.labels), rng)

"""A sort-partition-randomize mechanism."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from html import escape
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from spr_core.model import response
from spr_core.model.alphabet import Alphabet, Masses
from spr_core.model.axis import Axis, Interval
from spr_core.model.hypotheses import Hypotheses, Numbered
from spr_core.model.response import response_matrix, response_probabilities
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.arrays import Floats, Indices, frozen
from spr_core.support.checks import check_symbols
from spr_core.support.errors import InputError
from spr_core.support.labels import Labels, positions_of
from spr_core.support.lazy import cached_property
from spr_core.support.printing import abridged, clipped
from spr_core.support.randomness import coins, uniform_below, word_source

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Mechanism:
    """Randomized response on the label of the block that holds the answer.

    `solve` makes one. Symbols, blocks and reports are numbered from 0.

    Attributes:
        value: The objective's value for this mechanism.
        epsilon: The privacy level that was asked for.
        objective: The string that names the objective.
        max_outputs: The maximum number of outputs that was asked for, if any.

    >>> from spr_core import solve
    >>> solve({"no": 60, "maybe": 30, "yes": 10}, {"yes": 70, "no": 30}, epsilon=1)
    Mechanism(value=0.1565, epsilon=1, objective='kl', blocks=[['yes'], ['no', 'maybe']])
    """

    value: float
    epsilon: float
    objective: str
    _alphabet: Alphabet = field(repr=False)
    _cuts: Indices = field(repr=False)
    max_outputs: int | None = None
    _hypotheses: Hypotheses | None = None

    def __repr__(self) -> str:
        blocks = abridged(
            self.outputs, lambda at: f"[{self._members(at, repr)}]", "… {:,} more blocks …"
        )
        tolerance = f", tolerance={self.tolerance:g}" if self.tolerance else ""
        return (
            f"Mechanism(value={self.value:.4g}, epsilon={self.epsilon:g}, "
            f"objective={self.objective!r}{tolerance}, blocks=[{', '.join(blocks)}])"
        )

    def _repr_html_(self) -> str:
        def row(at: int) -> str:
            members = escape(self._members(at, str))
            return (
                f'<tr><th>{at}</th><td style="text-align:left">{members}</td>'
                f"<td>{self.m0[at]:.4g}</td><td>{self.m1[at]:.4g}</td></tr>"
            )

        rows = abridged(self.outputs, row, '<tr><td colspan="4">… {:,} more blocks …</td></tr>')
        worst = f" at worst, within {self.tolerance:g}" if self.tolerance else ""
        return (
            f"<table><caption>ε = {self.epsilon:g}, {escape(self.objective)} = {self.value:.4g}"
            f"{worst}. A report is the answer's own block with probability "
            f"{self.truth_probability:.4g}.</caption>"
            '<tr><th>block</th><th style="text-align:left">answers</th><th>reported under P₀</th>'
            f"<th>reported under P₁</th></tr>{''.join(rows)}</table>"
        )

    def _members(self, block: int, show: Callable[[object], str]) -> str:
        axis = self._hypotheses and self._hypotheses.axis
        if axis and axis.cells == len(self.order):
            own = self.intervals[block]
            return ", ".join(abridged(len(own), lambda at: "({:.9g}, {:.9g})".format(*own[at])))
        symbols = self.order[self.edges[block] : self.edges[block + 1]]
        return ", ".join(
            abridged(len(symbols), lambda at: clipped(show(self.labels[int(symbols[at])])))
        )

    @property
    def tolerance(self) -> float:
        """How far the true distributions may lie from the hypotheses, in total variation."""
        return self._alphabet.tolerance

    @property
    def labels(self) -> Labels:
        """The caller's label of each symbol, or its position if the weights had no labels."""
        if self._hypotheses is not None:
            return self._hypotheses.labels
        return self._alphabet.labels

    @cached_property
    def labelled_blocks(self) -> list[list[Hashable]]:
        """The labels in each block, lowest P0/P1 first."""
        labels = self.labels
        return [[labels[at] for at in block.tolist()] for block in self.blocks]

    @cached_property
    def hypotheses(self) -> Hypotheses:
        """The weights that this was designed for, with their labels as text."""
        if self._hypotheses is not None:
            return self._hypotheses
        first, second, labels = self._alphabet.given
        texts = Numbered(range(len(first))) if labels is None else tuple(map(str, labels))
        return Hypotheses(texts, first, second)

    def to_frame(self) -> pd.DataFrame:
        """Return `matrix` as a DataFrame: a row for each label, and a column for each report."""
        import pandas as pd  # noqa: PLC0415 (slow to import, and few callers need it)

        answers = pd.Index(list(self.labels), name="answer", tupleize_cols=False)
        return pd.DataFrame(
            self.matrix, answers, pd.RangeIndex(self.outputs, name="report"), copy=True
        )

    @property
    def outputs(self) -> int:
        """The number of blocks, s."""
        return len(self._cuts) - 1

    @cached_property
    def order(self) -> Indices:
        """The caller's symbol indices, lowest P0/P1 first."""
        return frozen(self._alphabet.order.view())

    @cached_property
    def edges(self) -> Indices:
        """The place in `order` where each block starts, and then the end."""
        return frozen(self._alphabet.starts[self._cuts])

    @cached_property
    def blocks(self) -> list[Indices]:
        """The caller's symbol indices in each block, lowest P0/P1 first."""
        return [self.order[start:end] for start, end in pairwise(self.edges.tolist())]

    @cached_property
    def block_of(self) -> Indices:
        """The block of each symbol, in the caller's order."""
        block_of = np.empty(len(self.order), dtype=np.intp)
        block_of[self.order] = np.repeat(np.arange(self.outputs), np.diff(self.edges))
        return frozen(block_of)

    @property
    def _axis(self) -> Axis:
        if self.hypotheses.axis is None:
            raise InputError(
                "This mechanism is for separate answers, not for a number. Design it for SciPy "
                "distributions, or for the result of put_in_bins."
            )
        return self.hypotheses.axis

    @property
    def intervals(self) -> list[list[Interval]]:
        """For each block, the (low, high) of the numbers x in it: those with low ≤ x < high.

        Together they cover the line, from −∞ to ∞.

        Raises:
            InputError: The answer is not a number.
        """
        intervals: list[list[Interval]] = [[] for _ in range(self.outputs)]
        for low, high, block in self._axis.runs(self.block_of):
            intervals[block].append((low, high))
        return intervals

    @property
    def truth_probability(self) -> float:
        """The chance that a report is the answer's own block."""
        return response_probabilities(self.epsilon, self.outputs)[0]

    @property
    def lie_probability(self) -> float:
        """The chance of each one of the other blocks."""
        return response_probabilities(self.epsilon, self.outputs)[1]

    @cached_property
    def matrix(self) -> Floats:
        """Q(report | answer), k × s, with rows in the caller's order. Built when first read."""
        chances = response_probabilities(self.epsilon, self.outputs)
        return frozen(response_matrix(self.block_of, self.outputs, *chances))

    @property
    def achieved_epsilon(self) -> float:
        """The log of the largest ratio within a column of the matrix; never above `epsilon`."""
        chances = self.truth_probability, self.lie_probability
        return response.log_ratio(*chances) if self.outputs > 1 else 0.0

    @cached_property
    def _reports(self) -> Masses:
        return self._alphabet.block_masses(self._cuts).randomized(math.expm1(self.epsilon))

    @property
    def m0(self) -> Floats:
        """The distribution of a report when answers follow P0, or its worst case."""
        return frozen(self._reports.first)

    @property
    def m1(self) -> Floats:
        """The distribution of a report when answers follow P1, or its worst case."""
        return frozen(self._reports.second)

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence for each thing that was assumed about the objective."""
        cells = self._alphabet.hypotheses
        return parse_objective(self.objective).divergence.notes + (cells.notes if cells else ())

    def privatize(self, symbols: ArrayLike, rng: np.random.Generator | None = None) -> Indices:
        """Turn answers into reports.

        Args:
            symbols: Symbol indices, in an array of any shape.
            rng: A generator for simulations. Leave it out for real people: the operating
                system's secure randomness is then used.

        Returns:
            A block index for each answer.

        Raises:
            InputError: An answer is not the index of a symbol.
        """
        words = word_source(rng)
        answers = check_symbols(symbols, len(self.order))
        reports, others = self.block_of[answers.ravel()], self.outputs - 1
        chance = response.chance_of_lying(self.epsilon, self.outputs)
        lies = np.flatnonzero(coins(chance, len(reports), words))
        if len(lies):
            shifts = 1 + uniform_below(others, len(lies), words)
            reports[lies] = (reports[lies] + shifts) % self.outputs
        return reports.reshape(answers.shape)

    def privatize_labels(
        self, answers: Iterable[Hashable], rng: np.random.Generator | None = None
    ) -> Indices:
        """Do what `privatize` does, for answers that are given by their labels.

        Raises:
            InputError: An answer is not one of `labels`. The message gives its position, and
                leaves the answer itself out.
        """
        return self.privatize(positions_of(answers, self.labels), rng)

    def privatize_values(
        self, values: ArrayLike, rng: np.random.Generator | None = None
    ) -> Indices:
        """Do what `privatize` does, for answers that are numbers in the variable's own units.

        Raises:
            InputError: The mechanism has no `intervals`, or a value is missing or no number.
        """
        return self.privatize(self._axis.cell_of(values), rng)

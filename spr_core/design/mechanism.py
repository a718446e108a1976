"""A sort-partition-randomize mechanism."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from spr_core.model.alphabet import Alphabet, Masses
from spr_core.model.response import (
    chance_of_lying,
    log_ratio,
    response_matrix,
    response_probabilities,
)
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.arrays import Floats, Indices, frozen
from spr_core.support.checks import check_symbols
from spr_core.support.lazy import cached_property
from spr_core.support.randomness import coins, uniform_below, word_source


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Randomized response on the label of the block that holds the answer.

    Attributes:
        value: The objective's value for this mechanism.
        epsilon: The privacy level that was asked for.
        objective: The string that names the objective.
    """

    value: float
    epsilon: float
    objective: str
    _alphabet: Alphabet = field(repr=False)
    _cuts: Indices = field(repr=False)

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
        block_of = np.empty(len(self.order), dtype=np.int64)
        block_of[self.order] = np.repeat(np.arange(self.outputs), np.diff(self.edges))
        return frozen(block_of)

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
        return log_ratio(self.truth_probability, self.lie_probability) if self.outputs > 1 else 0.0

    @cached_property
    def _reports(self) -> Masses:
        return self._alphabet.block_masses(self._cuts).randomized(math.expm1(self.epsilon))

    @property
    def m0(self) -> Floats:
        """The distribution of a report when answers follow P0."""
        return frozen(self._reports.first)

    @property
    def m1(self) -> Floats:
        """The distribution of a report when answers follow P1."""
        return frozen(self._reports.second)

    @property
    def notes(self) -> tuple[str, ...]:
        """A sentence for each thing that was assumed about the objective."""
        return parse_objective(self.objective).divergence.notes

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
        lies = np.flatnonzero(
            coins(chance_of_lying(self.epsilon, self.outputs), len(reports), words)
        )
        if len(lies):
            reports[lies] = (
                reports[lies] + 1 + uniform_below(others, len(lies), words)
            ) % self.outputs
        return reports.reshape(answers.shape)

"""How private and how useful any given mechanism is."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from spr_core.design.mechanism import Mechanism
from spr_core.design.solver import design
from spr_core.model.alphabet import Alphabet, sort_symbols
from spr_core.model.response import log_ratio
from spr_core.objectives.catalogue import Objective, parse_objective
from spr_core.support.arrays import Flags, Floats, frozen
from spr_core.support.checks import as_floats
from spr_core.support.errors import InputError, quote
from spr_core.support.labels import (
    Labels,
    Weights,
    has_default_index,
    is_pandas,
    label_key,
    places_of,
    warn,
)
from spr_core.support.limits import LIMITS

MAX_ROUNDED_DECIMALS = 4  # an entry with more digits may still come from a printout with four
MAX_ROW_MISS = 0.02  # a row that is further from 1 is more likely mistyped than rounded


@dataclass(frozen=True, eq=False)
class Audit:
    """What a matrix gives away, what it keeps, and what it could keep.

    Attributes:
        epsilon: Its true privacy level; infinite if a column mixes zero with non-zero.
        value: The objective's value for it.
        optimum: The best value at that level with no more outputs.
        outputs: How many of its columns are not all zero.
        better: The mechanism that reaches the optimum; past the limit of ε, the best at that limit.
        matrix: The matrix, with its rows rescaled to sum to 1.
        notes: A sentence for each thing that was assumed.
    """

    epsilon: float
    value: float
    optimum: float
    outputs: int
    better: Mechanism
    matrix: Floats
    notes: tuple[str, ...]

    @property
    def labels(self) -> Labels:
        """The label of each row of `matrix`, or its position if the weights had no labels."""
        return self.better.labels


def true_epsilon(matrix: Floats) -> float:
    """Return the log of the largest ratio within a column. Columns of zeros are ignored."""
    highs, lows = matrix.max(axis=0), matrix.min(axis=0)
    highs, lows = highs[highs > 0], lows[highs > 0]
    if not lows.all():
        return math.inf
    with np.errstate(over="ignore"):
        steps = (highs - lows) / lows
    worst = np.argmax(steps if np.isfinite(steps).all() else np.log(highs) - np.log(lows))
    return log_ratio(float(highs[worst]), float(lows[worst]))


def epsilon_among_possible(matrix: Floats) -> float:
    """Return `true_epsilon` without the zeros. From this ε on, δ comes from the zeros alone."""
    return true_epsilon(np.where(matrix > 0, matrix, matrix.max(axis=0)))


def _sums_to_one(matrix: Floats) -> Flags:
    """Mark the rows that miss 1 by no more than half a unit in the last digit of each entry."""
    with np.errstate(over="ignore", invalid="ignore"):
        misses = np.abs(matrix.sum(axis=1) - 1)
        units = np.full(matrix.shape, 10.0**-MAX_ROUNDED_DECIMALS)
        for decimals in range(MAX_ROUNDED_DECIMALS - 1, 0, -1):
            short = np.abs(matrix.round(decimals) - matrix) < 1e-12
            units[short & (matrix % 1 > 0)] = 10.0**-decimals  # 0 and 1 are meant exactly
    return np.asarray(misses <= np.minimum(units.sum(axis=1) / 2, MAX_ROW_MISS) + 1e-7)


def check_matrix(matrix: ArrayLike, symbols: int | None, notes: list[str]) -> Floats:
    """Return a row-stochastic matrix with a row for each symbol, if their number is known."""
    entries = as_floats(matrix, "The matrix")
    if entries.ndim != 2 or not entries.size:
        raise InputError(
            "The matrix must have a row for each answer and a column for each report, not the "
            f"shape {entries.shape}."
        )
    if not (fine := (entries >= 0) & (entries < math.inf)).all():
        row, column = np.argwhere(~fine)[0]
        raise InputError(
            f"The matrix has {entries[row, column]:g} in row {row + 1}, column {column + 1}. "
            "Entries must be probabilities, neither negative nor NaN nor infinite."
        )
    flipped = symbols in (None, entries.shape[1]) and _sums_to_one(entries.T).all()
    hint = (
        " Its columns sum to 1, so it looks transposed: rows must be the answers."
        if flipped
        else ""
    )
    if symbols not in (None, len(entries)):
        raise InputError(
            f"The matrix has {len(entries):,} rows, but the hypotheses have {symbols:,} "
            f"answers.{hint}"
        )
    with np.errstate(over="ignore"):
        sums = entries.sum(axis=1)
    if not (fine := _sums_to_one(entries)).all():
        row = int(fine.argmin())
        raise InputError(
            f"Row {row + 1} of the matrix sums to {sums[row]:.6g}, but every row must sum to "
            f"1.{hint}"
        )
    if np.abs(sums - 1).max() < 1e-14:
        return entries
    if np.abs(sums - 1).max() > 1e-9:
        notes.append("Some rows did not sum to exactly 1, and were rescaled.")
    return np.asarray(entries / sums[:, None])


def audit(matrix: ArrayLike, p0: Weights, p1: Weights, objective: str = "kl") -> Audit:
    """Compare a mechanism with the best one that is as private and has no more outputs.

    Args:
        matrix: Q(report | answer), with a row for each symbol. Rows must sum to 1, give or take
            the rounding of their entries and at most 0.02. If the hypotheses have labels, a
            DataFrame's rows are matched to them by its index. Any other matrix has its rows in
            the order of p0.
        p0: Counts or probabilities of each symbol under the first hypothesis.
        p1: The same under the second. Two pandas Series or two dicts are paired by label.
        objective: What to measure, as in `solve`.

    Returns:
        The matrix's true ε and value, beside the optimum and the mechanism that reaches it.

    Raises:
        InputError: The matrix is not a mechanism for these symbols, or an argument is bad.

    >>> report = audit([[0.75, 0.25], [0.5, 0.5], [0.25, 0.75]], [6, 3, 1], [1, 1, 8], "tv")
    >>> round(report.epsilon, 4), round(report.value, 4), round(report.optimum, 4)
    (1.0986, 0.3, 0.35)
    """
    alphabet = sort_symbols(p0, p1)
    numbered = all(is_pandas(p, "Series") and has_default_index(p) for p in (p0, p1))
    if is_pandas(matrix, "DataFrame") and alphabet.given.labels and not numbered:
        matrix = _rows_by_label(matrix, alphabet.given.labels)
    return audit_sorted(matrix, alphabet, parse_objective(objective))


def _rows_by_label(frame: Any, labels: Labels) -> Any:
    """Put a DataFrame's rows in the order of the labels, unless its index says nothing of them."""
    keys, own = list(map(label_key, labels)), list(map(label_key, frame.index))
    if own == keys or set(own).isdisjoint(keys):
        if own != keys and not has_default_index(frame):
            warn("The matrix shares no label with p0 and p1, so its rows were taken in order.")
        return frame
    if has_default_index(frame) and set(own) != set(keys):
        return frame
    places = places_of(own, "The matrix")
    for label, key in zip(labels, keys, strict=True):
        if key not in places:
            raise InputError(f"The matrix has no row for the answer {quote(label)}.")
    if len(own) > len(keys):  # such a row counts toward ε, so it cannot be dropped
        stray = next(key for key in own if key not in set(keys))
        raise InputError(f"The matrix has a row {quote(stray)}. Give p0 that label, with weight 0.")
    return frame.iloc[[places[key] for key in keys]]


def audit_sorted(matrix: ArrayLike, alphabet: Alphabet, objective: Objective) -> Audit:
    """Do the work of `audit` on hypotheses that are already checked and sorted."""
    notes = list(objective.divergence.notes)
    entries = check_matrix(matrix, alphabet.symbols, notes)
    epsilon, outputs = true_epsilon(entries), int(entries.any(axis=0).sum())
    better = design(alphabet, min(epsilon, LIMITS.epsilon), objective, outputs)
    value, optimum = objective.divergence.measure(alphabet.masses.through(entries)), better.value
    if math.isnan(value):
        notes.append("The value is unknown: f's limit at an impossible report could not be found.")
    if epsilon > LIMITS.epsilon and alphabet.classes > 1:
        optimum = max(value, _past_the_limit(alphabet, epsilon, objective, better, outputs))
        if not (epsilon == math.inf and outputs >= alphabet.classes):
            notes.append(
                f"The search stops at ε = {LIMITS.epsilon}, so this optimum uses the blocks that "
                "are best there, and is a lower bound."
            )
    return Audit(epsilon, value, optimum, outputs, better, frozen(entries), tuple(notes))


def _past_the_limit(
    alphabet: Alphabet, epsilon: float, objective: Objective, better: Mechanism, outputs: int
) -> float:
    """Score the blocks found at the limit, and those that set an impossible answer apart."""
    classes = alphabet.classes
    partitions = [
        alphabet.starts.searchsorted(better.edges),
        np.array([0, 1, classes]),
        np.array([0, classes - 1, classes]),
    ]
    if outputs >= classes:
        partitions.append(np.arange(classes + 1))
    masses = (alphabet.block_masses(cuts) for cuts in partitions)
    return max(
        objective.divergence.measure(m if epsilon > 700 else m.randomized(math.expm1(epsilon)))
        for m in masses
    )

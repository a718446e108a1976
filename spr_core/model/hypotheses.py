"""Two labelled distributions, and what was assumed on the way to them."""

import hashlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np
from numpy.typing import ArrayLike

from spr_core.support.arrays import Floats, frozen
from spr_core.support.checks import check_pair
from spr_core.support.errors import InputError
from spr_core.support.lazy import cached_property

DEFAULT_NAMES = ("P₀", "P₁")


class Caution(str):
    """A note about a guess that could be wrong, as opposed to one about routine tidying."""

    __slots__ = ()


@dataclass(frozen=True)
class Numbered(Sequence[str]):
    """The labels “1”, “2”, “3” and so on, without a string in memory for each."""

    numbers: range

    def __len__(self) -> int:
        return len(self.numbers)

    @overload
    def __getitem__(self, index: int) -> str: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[str]: ...
    def __getitem__(self, index: int | slice) -> str | Sequence[str]:
        found = self.numbers[index]
        return Numbered(found) if isinstance(found, range) else str(found)


@dataclass(frozen=True, eq=False)
class Hypotheses:
    """P0 and P1 over the same symbols.

    Attributes:
        labels: The text of each symbol.
        weights0: The counts or probabilities behind P0, as they were given.
        weights1: The same for P1.
        names: What the two hypotheses are called.
        notes: A sentence for each thing that was skipped, merged or assumed.
    """

    labels: Sequence[str]
    weights0: Floats
    weights1: Floats
    names: tuple[str, str] = DEFAULT_NAMES
    notes: tuple[str, ...] = ()

    @cached_property
    def totals(self) -> tuple[float, float]:
        """The two sums before normalising."""
        with np.errstate(over="ignore"):
            return float(self.weights0.sum()), float(self.weights1.sum())

    @property
    def p0(self) -> Floats:
        """The first distribution."""
        return _normalised(self.weights0)

    @property
    def p1(self) -> Floats:
        """The second distribution."""
        return _normalised(self.weights1)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that deserve a second look."""
        return tuple(note for note in self.notes if isinstance(note, Caution))

    @cached_property
    def are_counts(self) -> bool:
        """Whether the weights are whole numbers that could have come from a sample."""
        whole = all((weights % 1 == 0).all() for weights in (self.weights0, self.weights1))
        return whole and min(self.totals) > 1 and max(self.totals) < 2**53

    @cached_property
    def label_characters(self) -> int:
        """The length of all the labels together."""
        return sum(map(len, self.labels))

    @cached_property
    def digest(self) -> bytes:
        """A fingerprint of the weights alone, under which results can be cached."""
        return hashlib.sha256(np.concatenate((self.weights0, self.weights1)).data).digest()


def _normalised(weights: Floats) -> Floats:
    scaled = np.ldexp(weights, -np.frexp(weights.max())[1])  # exact, and the sum cannot overflow
    return frozen(scaled / scaled.sum())


def make_hypotheses(
    p0: ArrayLike,
    p1: ArrayLike,
    labels: Sequence[str] | None = None,
    names: tuple[str, str] = DEFAULT_NAMES,
    notes: Iterable[str] = (),
) -> Hypotheses:
    """Check two weight vectors and label them; by default the symbols are numbered from 1."""
    weights0, weights1 = check_pair(p0, p1)
    if labels is None:
        labels = Numbered(range(1, len(weights0) + 1))
    elif len(labels) != len(weights0):
        raise InputError(
            f"The number of labels, {len(labels):,}, is not the number of weights, "
            f"{len(weights0):,}. Give one label for each symbol."
        )
    elif not isinstance(labels, Numbered):
        labels = tuple(labels)
        if len(set(labels)) < len(labels):
            raise InputError("Two symbols have the same label. Give each of the labels once.")
    return Hypotheses(labels, frozen(weights0), frozen(weights1), names, tuple(notes))


def check_size(symbols: int, limit: int) -> None:
    """Refuse an alphabet that is past a limit."""
    if symbols > limit:
        raise InputError(
            f"There are {symbols:,} symbols, and the limit is {limit:,}. Merge rare answers, or "
            "put a numeric answer into bins."
        )

"""`Hypotheses`: two labelled distributions, with notes on how they were read."""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, overload

import numpy as np

from spr_core.model.axis import Axis, axis_of_labels
from spr_core.support.arrays import Floats, frozen
from spr_core.support.checks import as_floats, pair_weights
from spr_core.support.errors import InputError, TooManyAnswersError, quote
from spr_core.support.labels import Labels, Weights, has_default_index, is_pandas, labels_of
from spr_core.support.lazy import cached_property

if TYPE_CHECKING:
    import pandas as pd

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
        axis: For a numeric answer, the `edges` of its cells and its `name`. By default it is read
            from labels that are rising bins, such as “18 to 24”, and is otherwise None.
        effective_sizes: For people with survey weights, each group's effective sample size,
            (Σw)² / Σw². Otherwise None.
        reading: For hypotheses from a table, one sentence on how it was read.

    Raises:
        InputError: A weight is negative or not finite, the lengths differ, a label is repeated,
            or there are not two names.

    >>> pair = Hypotheses(["no", "yes"], [30, 10], [20, 20], names=("before", "after"))
    >>> pair.p0.tolist(), pair.totals
    ([0.75, 0.25], (40.0, 40.0))
    """

    labels: Sequence[str]
    weights0: Floats
    weights1: Floats
    names: tuple[str, str] = DEFAULT_NAMES
    notes: tuple[str, ...] = ()
    axis: Axis | None = None
    effective_sizes: tuple[float, float] | None = None
    reading: str = ""

    def __post_init__(self) -> None:
        labels = _check_labels(self.labels)
        weights0, weights1, own = pair_weights(self.weights0, self.weights1)
        if len(labels) != len(weights0):
            raise InputError(
                f"The number of labels, {len(labels):,}, is not the number of weights, "
                f"{len(weights0):,}. Give one label for each answer."
            )
        if own is not None:
            order = _order_of(labels, own, (self.weights0, self.weights1))
            weights0, weights1 = weights0[order], weights1[order]
        if len(names := _texts(self.names, "names")) != 2:
            raise InputError(f"names must name two hypotheses, not {len(names):,}.")
        notes, axis = _texts(self.notes, "notes"), _check_axis(self.axis, labels)
        sizes = _check_sizes(self.effective_sizes)
        checked = (
            labels,
            frozen(weights0),
            frozen(weights1),
            names,
            notes,
            axis,
            sizes,
            str(self.reading),
        )
        for name, value in zip(self.__dataclass_fields__, checked, strict=True):
            object.__setattr__(self, name, value)

    def to_frame(self) -> pd.DataFrame:
        """Return the weights, with a row for each label and a column for each hypothesis."""
        import pandas as pd  # noqa: PLC0415 (slow to import, and few callers need it)

        weights = np.column_stack((self.weights0, self.weights1))
        return pd.DataFrame(weights, pd.Index(list(self.labels), name="answer"), list(self.names))

    @cached_property
    def totals(self) -> tuple[float, float]:
        """The two sums before normalising."""
        with np.errstate(over="ignore"):
            return float(self.weights0.sum()), float(self.weights1.sum())

    @property
    def sample_sizes(self) -> tuple[float, float]:
        """How many people each group is worth, if the weights come from a sample."""
        return self.effective_sizes or self.totals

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


def _texts(values: object, name: str) -> tuple[str, ...]:
    """Return plain strings, but leave a note its class, which says what kind of note it is."""
    if isinstance(values, str | bytes | set | frozenset) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a list of texts, not {quote(values)}.")
    texts = tuple(values)
    if set(map(type, texts)) <= {str}:
        return texts
    return tuple(text if name == "notes" and isinstance(text, str) else str(text) for text in texts)


def _check_labels(given: object) -> Sequence[str]:
    if isinstance(given, Numbered):
        return given
    labels = _texts(given, "labels")
    if len(set(labels)) < len(labels):
        ((repeated, _),) = Counter(labels).most_common(1)
        raise InputError(
            f"Two answers have the same label, {quote(repeated)}. Give each of the labels once."
        )
    return labels


def _check_axis(axis: object, labels: Sequence[str]) -> Axis | None:
    if axis is None:
        return None if isinstance(labels, Numbered) else axis_of_labels(labels)
    if not isinstance(axis, Axis):
        raise InputError(f"axis must be the axis of other hypotheses, or None, not {quote(axis)}.")
    if axis.cells > len(labels):
        raise InputError(f"The edges make {axis.cells:,} cells, for only {len(labels):,} labels.")
    return axis


def _check_sizes(given: tuple[float, float] | None) -> tuple[float, float] | None:
    if given is None:
        return None
    sizes = as_floats(given, "effective_sizes")
    if sizes.shape != (2,) or not ((sizes > 0) & (sizes < 2**52)).all():
        raise InputError(f"effective_sizes must be two positive numbers, not {quote(given)}.")
    return float(sizes[0]), float(sizes[1])


def _order_of(labels: Sequence[str], own: Labels, sides: Iterable[Weights]) -> list[int]:
    """Return where each label's weights are, among weights that carry labels of their own."""
    places = {str(label): at for at, label in enumerate(own)}
    labelled = [side for side in sides if labels_of(side) is not None]
    if all(is_pandas(side, "Series") and has_default_index(side) for side in labelled):
        return list(range(len(labels)))
    if set(places) == set(labels):
        return [places[label] for label in labels]
    if all(is_pandas(side, "Series") and labels_of(side) == own for side in labelled):
        return list(range(len(labels)))  # two columns of one frame, whose index is not the labels
    stray = next(label for label in labels if label not in places)
    raise InputError(f"The weights carry labels of their own, and {quote(stray)} is not one.")


def make_hypotheses(
    p0: Weights,
    p1: Weights,
    labels: Sequence[str] | None = None,
    names: tuple[str, str] = DEFAULT_NAMES,
    notes: Iterable[str] = (),
    axis: Axis | None = None,
    effective_sizes: tuple[float, float] | None = None,
) -> Hypotheses:
    """Check two sets of weights and label them: by default as they are labelled, or from 1."""
    weights0, weights1, own = pair_weights(p0, p1)
    if labels is None:
        labels = Numbered(range(1, len(weights0) + 1)) if own is None else tuple(map(str, own))
    return Hypotheses(labels, weights0, weights1, names, tuple(notes), axis, effective_sizes)


def check_size(symbols: int, limit: int) -> None:
    """Refuse an alphabet that is past a limit."""
    if symbols > limit:
        raise TooManyAnswersError(
            f"There are {symbols:,} answers, and the limit is {limit:,}. Merge rare answers, or "
            "put a numeric answer into bins."
        )

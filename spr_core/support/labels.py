"""Pair two sets of weights by label, where they are pandas Series or dicts."""

import sys
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

from numpy.typing import ArrayLike

from spr_core.support.errors import InputError, quote
from spr_core.support.look_alikes import differ_in_type, look_alikes

if TYPE_CHECKING:
    from types import FrameType

Weights: TypeAlias = ArrayLike | Mapping[Any, float]
Labels: TypeAlias = Sequence[Hashable]


def is_pandas(value: object, kind: str) -> bool:
    """Say whether a value is of this pandas class, without the cost of importing pandas."""
    # Another thread may be halfway through that import, so the class can be missing too.
    return isinstance(value, getattr(sys.modules.get("pandas"), kind, ()))


def has_default_index(values: Any) -> bool:
    """Say whether a Series or a DataFrame has only the row numbers that pandas gave it."""
    index = values.index
    return is_pandas(index, "RangeIndex") and (index.start, index.step, index.name) == (0, 1, None)


def labels_of(values: Any) -> Labels | None:
    """Return the index of a Series or the keys of a dict, and None for anything else."""
    if not (is_pandas(values, "Series") or isinstance(values, Mapping)):
        return None
    labels = tuple(values) if isinstance(values, Mapping) else tuple(values.index.tolist())
    # `DataFrame.value_counts` puts the answers of one column into tuples of one.
    is_wrapped = all(isinstance(label, tuple) and len(label) == 1 for label in labels)
    return tuple(label for (label,) in labels) if is_wrapped else labels


def values_of(labelled: Any) -> list[Any]:
    """Return the values of a Series or a dict, in the order of its labels."""
    return list(labelled.values() if isinstance(labelled, Mapping) else labelled.tolist())


def label_key(label: Any) -> Hashable:
    """Return what a label is matched by. NaN is unequal to itself, so missing values are one."""
    if isinstance(label, tuple):
        return label_key(label[0]) if len(label) == 1 else tuple(map(label_key, label))
    try:
        return label if label == label else None
    except TypeError:  # pandas.NA has no truth value
        return None


def places_of(labels: Iterable[Hashable], name: str) -> dict[Hashable, int]:
    """Return the position of each label, under its `label_key`. A repeated one is an error."""
    places: dict[Hashable, int] = {}
    for at, label in enumerate(labels):
        if places.setdefault(label_key(label), at) != at:
            raise InputError(
                f"{name} has the label {quote(label)} more than once, so it cannot be matched by "
                "label. Add up the repeats first, as in .groupby(level=0).sum()."
            )
    return places


def positions_of(answers: Iterable[Hashable], labels: Labels) -> list[int]:
    """Find each answer among a mechanism's labels. An error does not quote a true answer."""
    if isinstance(answers, str) or not isinstance(answers, Iterable):
        raise InputError("answers must be a list of labels. Put a single one in brackets.")
    places = places_of(labels, "The mechanism")
    symbols = [places.get(label_key(answer), -1) for answer in answers]
    if -1 in symbols:
        raise InputError(
            f"The answer at position {symbols.index(-1):,} (counting from 0) is not one of the "
            "mechanism's labels."
        )
    return symbols


def warn(message: str) -> None:
    """Give a Python warning that points at the caller's own line, however deep this call is."""
    frame: FrameType | None = sys._getframe(1)
    depth = 2
    while frame and frame.f_globals.get("__name__", "").startswith(("spr_core.", "spr_ui.")):
        frame, depth = frame.f_back, depth + 1
    warnings.warn(message, stacklevel=depth)


def align(first: Any, second: Any, names: tuple[str, str]) -> tuple[Any, Any, Labels | None]:
    """Return both sets of weights in one order, and their labels if they have any.

    The order is that of the first, and then the further labels of the second. A label on one side
    only has weight 0 on the other. docs/library.md lists the cases that pair by position.
    """
    labels0, labels1 = labels_of(first), labels_of(second)
    if labels0 is None or labels1 is None:
        if isinstance(first, Mapping) or isinstance(second, Mapping):
            raise InputError(
                f"One of {names[0]} and {names[1]} is a dict, and the other has no labels to pair "
                "it by. Give two dicts, two Series or two lists."
            )
        return first, second, labels0 or labels1
    if is_pandas(first, "Series") and is_pandas(second, "Series"):
        _warn_of_running_totals(first, second, names)
        unlabelled = has_default_index(first) + has_default_index(second)
        if first.index.equals(second.index) or unlabelled == 2:
            return first, second, labels0
        apart = set(map(label_key, labels0)).isdisjoint(map(label_key, labels1))
        if apart and len(first) == len(second):
            warn(
                f"{names[0]} and {names[1]} share no label, so they were paired by position. Pass "
                ".to_numpy() if you mean that, or .to_dict() to keep their labels apart."
            )
            return first, second, labels0
        if apart and unlabelled:
            return first, second, None  # whose lengths differ, which the caller refuses
    return _by_label(values_of(first), values_of(second), (labels0, labels1), names)


def _warn_of_running_totals(first: Any, second: Any, names: tuple[str, str]) -> None:
    """Warn if `read_distribution` took only one of two like files for running totals."""
    kinds = [side.attrs.get("cumulative") for side in (first, second)]
    if kinds in (["yes", "maybe"], ["maybe", "yes"]):
        warn(
            f"Only {names[kinds.index('yes')]} was read as running totals, though both files can "
            'hold them. Read the other with shape="cumulative" or shape="weights".'
        )


def _by_label(
    first: list[Any], second: list[Any], labels: tuple[Labels, Labels], names: tuple[str, str]
) -> tuple[list[Any], list[Any], Labels]:
    places0, places1 = map(places_of, labels, names)
    further = {key: labels[1][at] for key, at in places1.items() if key not in places0}
    only0 = [labels[0][at] for key, at in places0.items() if key not in places1]
    shared = (labels[0][at] for key, at in places0.items() if key in places1)
    _check_look_alikes(only0, list(further.values()), shared, names)
    return (
        first + [0] * len(further),
        [second[places1[key]] if key in places1 else 0 for key in (*places0, *further)],
        (*labels[0], *further.values()),
    )


def _check_look_alikes(
    only0: Labels, only1: Labels, shared: Iterable[Hashable], names: tuple[str, str]
) -> None:
    """Doubt a label that one side lacks, if it looks like another: it tells the sides apart."""
    across = list(look_alikes(only0, only1))
    for one, other in across:
        if differ_in_type(one, other):
            raise InputError(
                f"The labels {quote(one)} of {names[0]} and {quote(other)} of {names[1]} look "
                "alike but are of different types. Convert them to one type."
            )
    if pairs := [*across, *look_alikes([*only0, *only1], shared)]:
        (one, other), more = pairs[0], len(pairs) - 1
        warn(
            f"The labels {quote(one)} and {quote(other)} look alike, but were kept as two answers, "
            f"which makes {names[0]} and {names[1]} look further apart. If they are one answer, "
            f"spell it in one way.{f' So it is with {more:,} more.' if more else ''}"
        )

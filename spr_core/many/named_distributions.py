"""Several named distributions over the same answers."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from spr_core.support.arrays import Floats, frozen
from spr_core.support.checks import is_distribution, match_weights
from spr_core.support.errors import InputError, quote
from spr_core.support.labels import has_default_index, is_pandas, labels_of, places_of
from spr_core.support.margins import warn_of_label_column, warn_of_total_answer, warn_of_total_group

# The solver scores all 2^k sets of answers under each hypothesis: 100 MB at these limits.
MAX_ANSWERS, MAX_HYPOTHESES = 20, 12


@dataclass(frozen=True, eq=False)
class Distributions:
    """Counts or probabilities, with a row for each hypothesis and a column for each answer."""

    names: tuple[Hashable, ...]
    labels: tuple[Hashable, ...]
    weights: Floats

    @property
    def probabilities(self) -> Floats:
        """The weights, with each row scaled to sum to 1."""
        scaled = self.weights / self.weights.max(axis=1, keepdims=True)
        return frozen(scaled / scaled.sum(axis=1, keepdims=True))

    def ratio_order(self, first: Hashable, second: Hashable) -> list[Hashable]:
        """Return the labels by rising likelihood ratio of one named hypothesis to another."""
        above, below = (self.probabilities[self.names.index(name)] for name in (first, second))
        return [self.labels[at] for at in np.argsort(np.arctan2(above, below), kind="stable")]


def check_distributions(hypotheses: Any) -> Distributions:
    """Check a list, a dict or a DataFrame of distributions, and pair their answers by label."""
    names, given = _named(hypotheses)
    check_hypothesis_count(len(names))
    places_of(names, "The list of hypotheses")
    titles = [f"the hypothesis {quote(name)}" for name in names]
    for title, weights in zip(titles, given, strict=True):
        if is_distribution(weights):
            raise InputError(f"solve_many takes lists of weights. Put {title} into bins first.")
        if is_pandas(weights, "Series") and _holds_words(weights):
            raise InputError(
                f"The weights of {title} must be real numbers. If that column holds the labels, "
                "make it the index with .set_index."
            )
    own = [labels_of(weights) for weights in given]
    check_answer_count(max(len(labels or ()) for labels in own))
    # Pair each with all the labels seen so far, under the rules that `solve` has for two.
    anchor = next((at for at, weights in enumerate(given) if _has_own_labels(weights)), 0)
    known, rows, labels = given[anchor], [], None
    for title, weights in zip(titles, given, strict=True):
        first, second, labels = match_weights(known, weights, (titles[anchor], title))
        if labels and len(labels) > len(labels_of(known) or labels):
            known = dict(zip(labels, first.tolist(), strict=True))
        check_answer_count(len(second))
        rows.append(second)
    size = len(rows[-1])
    padded = [np.pad(row, (0, size - len(row))) for row in rows]
    return Distributions(names, tuple(labels or range(size)), frozen(np.array(padded)))


def doubt_distributions(given: Any, checked: Distributions) -> None:
    """Warn of a table's totals, and of a column of labels, among a caller's hypotheses."""
    names, labels, weights = checked.names, checked.labels, checked.weights
    warn_of_total_answer(labels, list(weights))
    warn_of_total_group(names, weights)
    is_table = is_pandas(given, "DataFrame")
    if len(labels) > 1 and all(type(label) is int for label in labels):
        warn_of_label_column(names, weights, is_table and given.index.name is None)


def _has_own_labels(weights: Any) -> bool:
    is_series = is_pandas(weights, "Series")
    return isinstance(weights, Mapping) or (is_series and not has_default_index(weights))


def _holds_words(column: Any) -> bool:
    return len(column) > 0 and all(isinstance(x, str) and x[:1].isalpha() for x in column.iloc[:99])


def _named(hypotheses: Any) -> tuple[tuple[Hashable, ...], list[Any]]:
    """Return the name and the weights of each hypothesis. Unnamed ones are numbered from 0."""
    if isinstance(hypotheses, Mapping) or is_pandas(hypotheses, "DataFrame"):
        items = list(hypotheses.items())
        return tuple(name for name, _ in items), [weights for _, weights in items]
    if isinstance(hypotheses, str | bytes | set) or not isinstance(hypotheses, Iterable):
        raise InputError(
            "hypotheses must be a list of distributions, a dict of them by name, or a DataFrame "
            f"with a column for each, not {quote(hypotheses)}."
        )
    given = list(hypotheses)
    return tuple(range(len(given))), given


def check_hypothesis_count(count: int) -> None:
    """Refuse too few hypotheses, or more than the solver takes."""
    if count < 2:
        raise InputError(f"At least two hypotheses are needed, not {count}.")
    if count > MAX_HYPOTHESES:
        raise InputError(
            f"There are {count:,} hypotheses, and the limit is {MAX_HYPOTHESES}. Leave some out, "
            "or merge similar groups, for example by putting ages into bins."
        )


def check_answer_count(count: int) -> None:
    """Refuse more answers than the solver takes."""
    if count > MAX_ANSWERS:
        raise InputError(
            f"There are {count:,} answers, and the limit with several hypotheses is {MAX_ANSWERS}, "
            "because every set of answers is tried. Put a numeric answer into bins, or merge rare "
            "answers."
        )

"""The two distributions of a report, and the checks on reports that were counted."""

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from spr_core.design.solver import solve
from spr_core.inference.fit import UncertaintySet
from spr_core.inference.report_keys import by_report, is_labelled, numbered_reports
from spr_core.model.alphabet import Masses, sort_symbols
from spr_core.support.arrays import Floats, Indices, add_by
from spr_core.support.checks import as_floats, pair_weights
from spr_core.support.errors import InputError, counted, listing, quote
from spr_core.support.labels import (
    Labels,
    Weights,
    label_key,
    labels_of,
    places_of,
    values_of,
    warn,
)
from spr_core.support.lazy import cached_property

MAX_REPORTS = 10**15
_MAX_GROUPS = 12


class ReportModel:
    """M0 and M1, with the outputs that share a likelihood ratio gathered into classes.

    Attributes:
        outputs: The two distributions, in the caller's order.
        labels: What the caller calls each output; by default its position.
        class_of: The class of each output.
        m0: The null distribution over the classes, in rising M1/M0.
        m1: The alternative over the same classes.
        ratios: log(M1/M0) of each class, infinite where one of the two never gives it.
        uncertainty: If P0 and P1 are only roughly known, what each allows for the check of fit.
    """

    def __init__(
        self, m0: Weights, m1: Weights, uncertainty: Sequence[UncertaintySet] = ()
    ) -> None:
        self.uncertainty = uncertainty
        first, second, labels = pair_weights(m0, m1, ("m0", "m1"))
        alphabet = sort_symbols(second, first)
        if alphabet.classes == 1:
            raise InputError(
                "The two distributions of reports are equal, so no number of reports can tell them "
                "apart."
            )
        self.outputs = Masses(alphabet.masses.second, alphabet.masses.first, -alphabet.masses.gap)
        self.labels: Labels = labels or range(len(first))
        self.class_of: Indices = np.empty(alphabet.symbols, dtype=np.intp)
        self.class_of[alphabet.order] = np.repeat(
            np.arange(alphabet.classes), np.diff(alphabet.starts)
        )
        self.m0, self.m1 = (add_by(self.class_of, side) for side in self.outputs[:2])
        with np.errstate(divide="ignore", over="ignore"):
            self.ratios: Floats = np.log(self.m1 / self.m0)

    @cached_property
    def groups(self) -> Indices:
        """The group of each class, when many are merged into the few that keep the most."""
        if len(self.m0) <= _MAX_GROUPS:
            return np.arange(len(self.m0))
        return solve(self.m1, self.m0, 50, "hellinger", _MAX_GROUPS).block_of

    def check_counts(self, counts: Weights, name: str = "counts") -> Indices:
        """Return the number of reports of each output."""
        found = check_counts(counts, self.labels, name)
        never = np.flatnonzero((found > 0) & (self.outputs.first + self.outputs.second == 0))
        if len(never):
            raise InputError(
                f"{name} has reports of the output {quote(self.labels[never[0]])}, which neither "
                "m0 nor m1 can give."
            )
        return found

    def check_reports(self, reports: Iterable[Hashable]) -> Indices:
        """Return the output of each report in a sequence."""
        values = list_reports(reports)
        places, given = places_of(self.labels, "m0"), set(values)
        _warn_of_flags(given, self.labels, "reports")
        place_of = _numbered(given, self.labels) or {
            value: places.get(label_key(value), -1) for value in given
        }
        found = np.fromiter(map(place_of.__getitem__, values), np.intp, len(values))
        if (found < 0).any():
            at = int(found.argmin())
            raise InputError(
                f"The report at position {at:,}, {quote(values[at])}, is not one of the outputs: "
                f"{listing(self.labels)}."
            )
        self.check_counts(np.bincount(found, minlength=len(self.labels)), "reports")
        return found

    def by_class(self, counts: Indices) -> Indices:
        """Add up the counts of each class, in one row or in each of several."""
        order = self.class_of.argsort(kind="stable")
        starts = self.class_of[order].searchsorted(np.arange(len(self.m0)))
        return np.add.reduceat(counts[..., order], starts, axis=-1)


def list_reports(reports: Any) -> list[Hashable]:
    """Return a sequence of reports as a list of plain values."""
    if isinstance(reports, str | Mapping | set) or not isinstance(reports, Iterable):
        raise InputError("reports must be a list with one report for each person, in order.")
    values: list[Hashable] = reports.tolist() if hasattr(reports, "tolist") else list(reports)
    try:
        set(values)
    except TypeError:
        raise InputError("reports must be a flat list, with one report a person.") from None
    return values


def _numbered(keys: Collection[Hashable], labels: Labels) -> dict[Hashable, int] | None:
    return numbered_reports(keys, len(labels)) if isinstance(labels, range) else None


def _warn_of_flags(keys: Iterable[Hashable], labels: Labels, name: str) -> None:
    if isinstance(labels, range) and any(isinstance(key, bool | np.bool_) for key in keys):
        warn(
            f"In {name}, False and True were taken as the outputs 0 and 1, which have no labels. "
            "A mechanism may number its blocks the other way round: label the weights, as in "
            "{False: 1}."
        )


def check_counts(counts: Weights, labels: Labels, name: str = "counts") -> Indices:
    """Return one whole number for each label. Labelled counts may leave out those that are 0."""
    listed: Any = _in_order(counts, labels, name) if is_labelled(counts) else counts
    values = as_floats(listed, name)
    if values.shape != (len(labels),):
        given = counted(len(values), "number") if values.ndim == 1 else f"the shape {values.shape}"
        raise InputError(
            f"{name} is of the wrong length: it has {given}, and there are {len(labels):,} "
            "outputs. Give the number of reports of each output."
        )
    for wrong, kind in (
        (~np.isfinite(values), "missing or infinite"),
        (values < 0, "negative"),
        (values != np.floor(values), "fractional"),
    ):
        if wrong.any():
            raise InputError(
                f"{name} has a count that is {kind}: {values[wrong][0]:g}. Counts are whole "
                "numbers of reports."
            )
    if not values.any():
        raise InputError(f"{name} is empty: it holds no reports.")
    if values.max() > MAX_REPORTS or values.sum() > MAX_REPORTS:
        raise InputError(f"{name} holds more than {MAX_REPORTS:.0e} reports.")
    return values.astype(np.int64)


def _in_order(counts: Any, labels: Labels, name: str) -> list[Any]:
    places, given = places_of(labels, "m0"), places_of(labels_of(counts) or (), name)
    if reports := _numbered(given, labels):
        counts = by_report(counts, reports)
        given = places_of(counts, name)
    _warn_of_flags(given, labels, name)
    if strays := [label for label in given if label not in places]:
        raise InputError(
            f"{name} has the label {quote(strays[0])}, which is not one of the outputs: "
            f"{listing(labels)}. Label the counts like that, or give a plain list in that order."
        )
    values = values_of(counts)
    return [values[given[key]] if key in given else 0 for key in places]


def tie_width(scores: Floats, size: int) -> float:
    """Return how close two sums of `size` scores must be to count as equal."""
    largest = float(np.abs(scores[np.isfinite(scores)]).max(initial=0))
    return float(1e-14 * (size * largest + 10 * size**0.5))

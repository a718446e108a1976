"""The caller's choices about a file. Each field is the argument of `read_hypotheses` so named."""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import Literal, get_args

from spr_core.support.errors import InputError, listing, quote

ShapeName = Literal["weights", "samples", "records", "groups-in-rows", "cumulative"]

MAX_HEADER_ROWS = 20  # a larger number is a slip, and would silently skip data


@dataclass(frozen=True)
class Layout:
    """The choices that decide what the table is."""

    sheet: str | int | None = None
    encoding: str | None = None
    header: bool | None = None
    transposed: bool = False
    header_rows: int | None = None
    row_names: bool | None = None
    fill_down: bool | None = None

    def __post_init__(self) -> None:
        count = self.header_rows
        is_valid = isinstance(count, Integral) and 0 <= count <= MAX_HEADER_ROWS
        if count is not None and not is_valid:
            raise InputError(
                f"header_rows must be a whole number from 0 to {MAX_HEADER_ROWS}, not "
                f"{quote(count)}."
            )


@dataclass(frozen=True)
class Counting:
    """The choices that decide what is counted in the table."""

    decimal: str | None = None
    keep_totals: bool = False
    missing: tuple[str, ...] | None = None
    keep_missing: bool = False
    rows: str | None = None
    merge_similar: bool = False
    samples: bool | None = None
    value_labels: bool = True
    shape: ShapeName | None = None

    def __post_init__(self) -> None:
        if self.shape is not None and self.shape not in get_args(ShapeName):
            raise InputError(
                f"shape must be one of {listing(get_args(ShapeName))}, not {quote(self.shape)}."
            )

    @property
    def checks_sums(self) -> bool:
        """Whether a row that adds up others is taken for a total."""
        return not self.keep_totals and self.shape != "cumulative"


@dataclass(frozen=True)
class WantedColumns:
    """The folded names of the columns that the caller wants, which help to find the header.

    `labels_first` says that the labels were asked for as column 0.
    """

    labels: frozenset[str] = frozenset()
    weights: frozenset[str] = frozenset()
    labels_first: bool = False

    def __contains__(self, name: object) -> bool:
        return name in self.labels or name in self.weights

    def __iter__(self) -> Iterator[str]:
        return iter(self.labels | self.weights)


ANY_COLUMNS = WantedColumns()

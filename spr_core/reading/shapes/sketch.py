"""What the rules for shapes look at: the names and the numbers of the columns in use."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.reading.cells.column_kinds import in_words
from spr_core.reading.cells.thresholds import CLEAR_MAJORITY, MAX_NAME_LENGTH, SHARE_SLACK
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import quote
from spr_core.support.lazy import cached_property

MAX_SKETCHED_ROWS = 2_000  # spread evenly over a longer table

_BOUND = re.compile(
    r"[\s(\[<>=≤≥$€£]*(?:(?:up to|under|below|over|above|at (?:most|least)|(?:less|more) than) )?"
    r"[$€£]?(?P<number>[-+−]?(?:inf(?:inity)?\b|∞|\d+(?:[.,]\d+)*(?:e[-+]?\d+)?|\.\d+))",
    re.IGNORECASE,
)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?:,\d{3})+")


def bound_of(label: str) -> float:
    """Return the number with which a label begins, or NaN.

    >>> [bound_of(label) for label in ("0,5", "≤ 1,000", "18-24", "+Inf", "S01")]
    [0.5, 1000.0, 18.0, inf, nan]
    """
    match = _BOUND.match(label[:MAX_NAME_LENGTH])
    text = match["number"].replace("−", "-").replace("∞", "inf") if match else ""
    try:
        return float(text.replace(",", "" if _THOUSANDS.fullmatch(text) else "."))
    except ValueError:
        return math.nan


def order_by_bound(labels: Sequence[str]) -> Indices | None:
    """Return the order of rising labels, or None unless they are different numbers.

    Labels with no number, such as “More”, stay at the end where they stand.
    """
    bounds = np.array([bound_of(label) for label in labels])
    known = np.flatnonzero(~np.isnan(bounds))
    if len(known) < 2 or len(known) < CLEAR_MAJORITY * len(labels):
        return None
    steps = np.diff(bounds[known].clip(-1e300, 1e300))
    if (steps >= 0).all() or (steps <= 0).all():  # “under 18” and “18 to 24” share a number
        return np.arange(len(labels))[:: -1 if steps.sum() < 0 else 1] if steps.any() else None
    return np.argsort(bounds) if len(set(bounds[known])) == len(labels) else None


def are_whole_shares(totals: Floats) -> bool:
    """Say whether each of these sums is 1 or 100, within rounding."""
    return bool((np.isclose(totals, 1, SHARE_SLACK) | np.isclose(totals, 100, SHARE_SLACK)).all())


def and_listing(titles: Sequence[str]) -> str:
    """Quote the names of columns or rows within a sentence."""
    *rest, last = [quote(title, 30) for title in titles[:4]]
    if len(titles) > 4:
        return f"{', '.join(rest)} and {len(titles) - len(rest):,} more"
    return f"{', '.join(rest)} and {last}" if rest else last


@dataclass(frozen=True, eq=False)
class Sketch:
    """Columns of values, with their labels. Rows of totals and rows with no number are left out.

    Attributes:
        titles: What to call each column of values in a message.
        headers: The header of each, or an empty text.
        values: A row for each row that was looked at, with NaN for a cell that is no number.
        totals: The sum of each whole column.
        rows: The number of rows in the whole table.
        labels: The label of each row of `values`, if there are labels.
        label_header: The header of the labels.
        caption: The text above the table.
        numeric: Whether the columns hold numbers.
        same_words: Whether they repeat the same words.
        spare_columns: How many further columns of numbers the table has.
        group: The title of the column that gives each row's group, if one does.
        swapped: Whether the file's rows were turned into columns.
    """

    titles: tuple[str, ...]
    headers: tuple[str, ...]
    values: Floats
    totals: Floats
    rows: int
    labels: Sequence[str] | None = None
    label_header: str = ""
    caption: str = ""
    numeric: bool = True
    same_words: bool = False
    spare_columns: int = 0
    group: str | None = None
    swapped: bool = False

    @cached_property
    def names(self) -> list[str]:
        """The headers of the values, as plain words."""
        return list(map(in_words, self.headers))

    @cached_property
    def label_name(self) -> str:
        """The header of the labels, as plain words."""
        return in_words(self.label_header)

    @cached_property
    def columns(self) -> list[Floats]:
        """The numbers in each column."""
        return [column[np.isfinite(column)] for column in self.values.T]

    @cached_property
    def fractional(self) -> bool:
        """Whether any number is not whole."""
        return any((column % 1).any() for column in self.columns)

    @cached_property
    def negative(self) -> bool:
        """Whether any number is below 0."""
        return bool((self.values < 0).any())

    @cached_property
    def by_bound(self) -> Indices | None:
        """The order of the rows by rising label, if the labels are numbers or ranges."""
        return None if self.labels is None else order_by_bound(self.labels)

    @cached_property
    def numbered(self) -> bool:
        """Whether the labels are whole numbers that rise, as those of an index do."""
        if not self.labels or not all(x.isdecimal() and len(x) < 16 for x in self.labels):
            return False
        return bool((np.diff(list(map(int, self.labels))) > 0).all())


def sketched_rows(size: int) -> Indices:
    """Return the places of the rows to look at, with the first and the last among them."""
    return np.linspace(0, size - 1, min(size, MAX_SKETCHED_ROWS)).round().astype(np.intp)

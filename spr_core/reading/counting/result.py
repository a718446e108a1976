"""What counting a table gives, whatever its shape."""

import re
from dataclasses import dataclass

from spr_core.reading.cells.table import Column
from spr_core.reading.shapes.decision import Reading
from spr_core.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Counted:
    """Labels with their weights, and for a table of weights what each of its rows holds."""

    names: tuple[str, str]
    labels: list[str]
    weights: Floats
    by_row: Floats | None
    roles: dict[Column, str]  # the labels first, if there are any
    sides: int = 2  # a single distribution stands in both columns of the weights
    effective_sizes: tuple[float, float] | None = None  # of people with survey weights
    reading: Reading | None = None

    @property
    def category(self) -> Column | None:
        """The column that the labels came from, unless the rows were only numbered."""
        return next((c for c, role in self.roles.items() if role in ("labels", "sample")), None)


def natural_order(labels: list[str], category: Column) -> list[int]:
    """Order answers as their codebook does, numbers by size, and words as they came."""
    if category.codebook.order:
        ranks = {label: rank for rank, label in enumerate(category.codebook.order)}
        return sorted(range(len(labels)), key=lambda at: ranks.get(labels[at], len(ranks)))
    if all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", label) for label in labels):
        return sorted(range(len(labels)), key=lambda at: float(labels[at]))
    return list(range(len(labels)))

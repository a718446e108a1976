"""Cut the line into cells, so that two SciPy distributions become two lists of masses.

A mechanism on the cells is a real mechanism on the variable: find the cell, and then its block. So
its value is reached, and is a lower bound on the optimum. docs/mathematics.md has the accuracy.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np

from spr_core.model.alphabet import Alphabet, sort_symbols
from spr_core.model.axis import Axis, cell_labels, outer_edges
from spr_core.model.discrete import Lattice, Listed, are_interleaved, common_points
from spr_core.model.hypotheses import Hypotheses
from spr_core.model.scipy_distributions import OWN_BINS, Distribution, as_variable
from spr_core.model.variable import MIN_MASS, Variable, subdivided
from spr_core.support.arrays import Floats, Indices
from spr_core.support.checks import is_distribution
from spr_core.support.errors import InputError
from spr_core.support.labels import Weights, warn

Hypothesis: TypeAlias = Weights | Distribution
_AnyVariable: TypeAlias = Variable | Lattice | Listed

# Cells between neighbouring quantiles. They give about 18,000 and 1,100 cells in all.
_FINE, _COARSE = 32, 2
_MAX_COARSE = 1_200
_MIN_POINTS, _REFINEMENTS = 4, 3
_MAX_SHARED = 0.01  # of both distributions in one cell
_MAX_LOSS = 2e-6  # about the share of the value that a threshold may lose within one cell
_MAX_EXCESS = 1e-6  # of the sum of the masses over 1


@dataclass(frozen=True, eq=False)
class Cells:
    """Two variables on the same cells.

    Attributes:
        variables: P0 and P1.
        points: Where each cell ends, but the last.
        masses: 2 × cells.
        errors: The rounding error of each mass.
    """

    variables: tuple[_AnyVariable, _AnyVariable]
    points: Floats
    masses: Floats
    errors: Floats

    @classmethod
    def at(cls, variables: tuple[_AnyVariable, _AnyVariable], points: Floats) -> Cells:
        """Measure the cells that end at these points, of which there are at least two."""
        with np.errstate(all="ignore"):
            masses, errors = zip(*(each.cell_masses(points) for each in variables), strict=True)
        for name, side in zip(("p0", "p1"), masses, strict=True):
            _check_total(float(side.sum()), name)
        return cls(variables, points, np.array(masses), np.array(errors))

    @property
    def are_exact(self) -> bool:
        """Whether both variables have finitely many values, and each value has its own cell."""
        return all(
            not isinstance(each, Variable) and each.is_resolved_by(self.points)
            for each in self.variables
        )

    def merged(self) -> Cells:
        """Join neighbouring cells whose ratios agree within rounding, but for the outer two."""
        last = len(self.points)
        starts = np.union1d(_distinct_ratios(self.masses, self.errors), [1, last])
        masses, errors = (np.add.reduceat(x, starts, axis=1) for x in (self.masses, self.errors))
        return Cells(self.variables, self.points[starts[1:] - 1], masses, errors)

    def hypotheses(self) -> Hypotheses:
        """Return the cells as labelled hypotheses on an axis."""
        points, masses = self.points, self.masses
        if not isinstance(self.variables[0], Variable):
            # An empty cell joins the one before it.
            starts = np.flatnonzero(masses.max(axis=0) > MIN_MASS)
            # An edge lies between two values, so nobody need ask which side holds the edge.
            inner = points + np.minimum(np.diff(points, append=np.inf), 1) / 2
            edges = np.r_[points[0] - 0.5, inner, points[-1] + max(1.5, abs(points[-1]) / 2**50)]
            labels = _value_labels(points, self.variables)
            kept = [labels[at] for at in starts.tolist()]
            edges = edges[np.r_[starts, starts[-1] + 1]]
        else:
            starts = _distinct_ratios(masses, self.errors)
            edges = outer_edges(points)[np.r_[starts, -1]]
            kept = cell_labels(write_apart(edges[1:-1], precision=1e-3))
        first, second = np.add.reduceat(masses, starts, axis=1)
        return Hypotheses(kept, first, second, axis=Axis(edges))


def cut_into_cells(p0: object, p1: object, parts: int = _FINE) -> Cells:
    """Check two SciPy distributions, and cut the line at the quantiles of both.

    Raises:
        InputError: They are not two continuous distributions, or two discrete ones.
    """
    if not (is_distribution(p0) and is_distribution(p1)):
        raise InputError(
            "One of p0 and p1 is a SciPy distribution, and the other is not. Give two "
            "distributions, or two sets of weights."
        )
    with np.errstate(all="ignore"):
        first, second = as_variable(p0, "p0"), as_variable(p1, "p1")
        if isinstance(first, Variable) and isinstance(second, Variable):
            return _warn_if_blunt(_continuous_cells(first, second, parts), parts)
        if isinstance(first, Variable) or isinstance(second, Variable):
            raise InputError(
                "One of p0 and p1 is discrete and the other continuous, so a single exact value "
                "would tell them apart. Give two of one kind."
            )
        return _discrete_cells(first, second, parts)


def _continuous_cells(first: Variable, second: Variable, parts: int) -> Cells:
    points = np.union1d(first.cut_points(parts), second.cut_points(parts))
    if len(points) < _MIN_POINTS:
        raise InputError(
            "p0 and p1 are so narrow that floats cannot tell their values apart. Subtract their "
            "common location."
        )
    cells = Cells.at((first, second), points)
    for _ in range(_REFINEMENTS if parts == _FINE else 0):
        if not (further := _further_points(cells)):
            break
        cells = Cells.at((first, second), np.union1d(cells.points, further))
    return cells


def _further_points(cells: Cells) -> list[float]:
    """Split the cells across which the ratio moves so fast that a threshold in one would lose.

    That happens where a density jumps, or falls to 0 between two humps.
    """
    both = cells.masses.sum(axis=0) + MIN_MASS
    tilts = (cells.masses[0] - cells.masses[1]) / both
    steps = np.abs(np.diff(tilts))
    losses = both[1:-1] * np.minimum(steps[:-1], steps[1:]) / (np.sqrt(both @ tilts**2) + 1e-9)
    parts = np.sqrt(losses / _MAX_LOSS).clip(max=_FINE).astype(int)
    return [
        point
        for at in np.flatnonzero(parts > 1).tolist()
        for point in subdivided(cells.points[at : at + 2], 2 * parts[at])[1:-1].tolist()
    ]


def _discrete_cells(first: Lattice | Listed, second: Lattice | Listed, parts: int) -> Cells:
    points = common_points(first, second, parts)
    cells = Cells.at((first, second), points if len(points) > 1 else points.sum() + np.arange(2))
    if are_interleaved(first, second) and cells.masses.min(axis=0).sum() > 1e-9:
        raise InputError(
            "The values of p0 lie between those of p1, so a single exact value would tell them "
            "apart. Give both the same loc, or two that differ by a whole number."
        )
    return cells.merged() if first.is_wide or second.is_wide else cells


def _warn_if_blunt(cells: Cells, parts: int) -> Cells:
    if parts == _FINE and (shared := cells.masses.min(axis=0).max()) > _MAX_SHARED:
        warn(
            f"At least {shared:.0%} of both p0 and p1 lies where floats cannot tell the values "
            "apart. The result is reached, but may fall short of the optimum."
        )
    return cells


def _check_total(total: float, name: str) -> None:
    if not np.isfinite(total):
        raise InputError(f"SciPy could not compute {name} at all likely values. {OWN_BINS}")
    if abs(total - 1) > _MAX_EXCESS:
        raise InputError(
            f"The probabilities that SciPy gives for {name} add up to {total:.7g}, and not to 1. "
            "That happens where a distribution repeats, as that of an angle does, and where its "
            f"values are too extreme to compute. {OWN_BINS}"
        )


def on_round_cells(p0: Variable, p1: Variable, count: int) -> Hypotheses:
    """Put two continuous distributions on so many cells, with edges that are easy to read."""
    with np.errstate(all="ignore"):
        fine = _continuous_cells(p0, p1, _COARSE)
    levels = np.sin(np.pi / 2 * np.arange(1, count) / count) ** 2  # closer together in the tails
    cuts = np.unique(np.interp(levels, fine.masses.mean(axis=0).cumsum()[:-1], fine.points))
    texts = write_apart(cuts, precision=0.5)
    first, second = Cells.at(fine.variables, np.array(texts, dtype=float)).masses
    return Hypotheses(cell_labels(texts), first, second)


def alphabet_of(p0: Hypothesis, p1: Hypothesis, coarse: bool = False) -> Alphabet:
    """Sort two sets of weights, or the cells of two SciPy distributions.

    `coarse` is for a typed f, whose search takes time in the square of the number of cells.
    """
    if not (is_distribution(p0) or is_distribution(p1)):
        return sort_symbols(p0, p1)  # type: ignore[arg-type]
    pair = cut_into_cells(p0, p1).hypotheses()
    if coarse and (fine := len(pair.labels)) > _MAX_COARSE:
        pair = cut_into_cells(p0, p1, _COARSE).hypotheses()
        note = (
            f"A typed f is searched on fewer cells: {len(pair.labels):,} in place of {fine:,}. Its "
            "value is reached, but may fall short of the optimum in the fourth digit."
        )
        pair = replace(pair, notes=(note,))
        warn(note)
    return replace(sort_symbols(pair.weights0, pair.weights1), hypotheses=pair)


def _distinct_ratios(masses: Floats, errors: Floats) -> Indices:
    """Return the cells whose likelihood ratio differs, beyond rounding, from the run before them.

    Sorting would scatter the others: a sliver between two edges that nearly coincide, whose ratio
    is noise, and the cells of a stretch where the ratio is constant.
    """
    rows = np.vstack((masses, errors)).T.tolist()
    starts, (run0, run1, run_error0, run_error1) = [0], rows[0]
    for at, (mass0, mass1, error0, error1) in enumerate(rows[1:], 1):
        noise = error0 * run1 + error1 * run0 + run_error0 * mass1 + run_error1 * mass0
        if abs(mass0 * run1 - mass1 * run0) > noise:
            starts.append(at)
            run0, run1, run_error0, run_error1 = mass0, mass1, error0, error1
        else:
            run0, run1 = run0 + mass0, run1 + mass1
            run_error0, run_error1 = max(run_error0, error0), max(run_error1, error1)
    return np.array(starts)


def write_apart(cuts: Floats, precision: float) -> list[str]:
    """Write rising numbers, each rounded to this share of the distance to its nearer neighbour.

    >>> write_apart(np.array([1 / 3, 104.0512, 104.0834]), precision=0.5)
    ['0', '104.05', '104.08']
    """
    gaps = np.diff(np.r_[-np.inf, cuts, np.inf])
    room = np.minimum(np.minimum(gaps[:-1], gaps[1:]), np.abs(cuts).max(initial=0) or 1)
    decimals = np.ceil(-np.log10(room) - np.log10(precision)).astype(int).tolist()
    return [repr(cut + 0.0).removesuffix(".0") for cut in map(round, cuts.tolist(), decimals)]


def _value_labels(values: Floats, variables: tuple[_AnyVariable, _AnyVariable]) -> list[str]:
    """Name the cells of two discrete variables, each of which ends at one of these values."""
    texts = [f"{value:.16g}" for value in values.tolist()]
    listed = all(isinstance(each, Listed) for each in variables)
    labels = [
        text if listed or step <= 1 else f"{value - step + 1:.16g} to {text}"
        for text, value, step in zip(texts[1:], values[1:], np.diff(values).round(6), strict=True)
    ]
    is_least = values[0] <= min(each.support[0] for each in variables)
    return [texts[0] if is_least else f"{texts[0]} or below", *labels, f"above {texts[-1]}"]

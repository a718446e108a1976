"""Bins with round edges, so that a design's thresholds are numbers that a person would say."""

import math
from dataclasses import replace

import numpy as np

from spr_core.model.axis import Axis
from spr_core.model.hypotheses import Hypotheses
from spr_core.reading.adjust import NumberLine
from spr_core.reading.cells.thresholds import MAX_SCALE_POINTS
from spr_core.reading.formats.native_reader import cell_text
from spr_core.support.arrays import Floats, Indices

_ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)
_MAX_DECIMALS, _MIN_WIDTH = 300, 1e-290  # near the smallest float, so that a unit is never 0
_FLOAT_DIGITS = 17
_SAMPLED_VALUES = 1_000  # enough to show how many decimals a column is written with
_MAX_UNIT = 0.9  # of the narrower neighbour's width, so that two rounded edges cannot meet


def default_bins(line: NumberLine, people: float) -> int:
    """Return how many bins suit a sample with so many people in its smaller group, or 0 for none.

    As for a histogram, the number grows with the cube root of the size. The optimum by chance then
    shrinks as the sample grows, and the thresholds still get finer. With half as many bins again,
    noise would often put neighbouring bins out of order, and scatter a block over several ranges.
    """
    bins = max(round(people ** (1 / 3)), 2)
    return bins if len(np.unique(line.values)) > max(MAX_SCALE_POINTS, 2 * bins) else 0


def round_bins(line: NumberLine, bins: int, equal_mass: bool, name: str) -> Hypotheses:
    """Put the numbers into at most so many bins. An empty bin joins the one below it.

    >>> ages = Hypotheses(["18", "24", "37", "51", "no answer"], [4, 3, 2, 1, 1], [1, 2, 3, 4, 0])
    >>> round_bins(NumberLine.of(ages), 4, False, "age").labels
    ('18 to 19', '20 to 29', '30 to 39', '40 to 51', 'no answer')
    """
    return round_bin_places(line, bins, equal_mass, name)[0]


def round_bin_places(
    line: NumberLine, bins: int, equal_mass: bool, name: str
) -> tuple[Hypotheses, Indices]:
    """Return what `round_bins` does, and the place among its labels of each answer of `line`."""
    values, starts = line.values, line.bin_starts(bins, equal_mass)
    cuts = _rounded_cuts(values, starts) if equal_mass else _even_cuts(values, bins)
    ranks = values.searchsorted(cuts)
    kept = (ranks > 0) & (np.diff(ranks, append=len(values)) > 0)
    cuts, starts = cuts[kept], np.append(0, ranks[kept])
    # A bin's label ends one unit below the next bin, in the data's own decimals if they are few.
    decimals = _decimals(cuts if len(cuts) else values, 0, _MAX_DECIMALS)
    decimals = _decimals(values, decimals, decimals + 2)
    unit = 10.0**-decimals

    def shown(value: float, shift: int) -> float:
        """Round down if `shift` is −1, and up if it is 1."""
        near = round(float(value), decimals)
        return near if (near - value) * shift >= 0 else round(near + shift * unit, decimals)

    edges = [shown(values[0], -1), *cuts.tolist()]
    highs = [shown(top, -1) for top in np.nextafter(cuts, -math.inf)] + [shown(values[-1], 1)]
    labels = [
        cell_text(low) if low >= high else f"{cell_text(low)} to {cell_text(high)}"
        for low, high in zip(edges, highs, strict=True)
    ]
    end = max(round(highs[-1] + unit, decimals), math.nextafter(highs[-1], math.inf))
    axis = Axis(np.array([*edges, end]), name)
    return line.in_bins(starts, labels, equal_mass, axis), line.places(starts)


def without_bins(line: NumberLine, name: str) -> Hypotheses:
    """Name the variable of given bins, or give each of many values a cell of its own.

    A short scale stays as it is, since its numbers may be no more than codes.
    """
    pair, gaps = line.pair, np.diff(line.values)
    if pair.axis is not None:
        return replace(pair, axis=replace(pair.axis, name=name))
    if len(line.values) <= MAX_SCALE_POINTS or not gaps.all():
        return pair
    edges = np.append(line.values, line.values[-1] + gaps[-1])
    labels = [pair.labels[at] for at in line.symbols.tolist()]
    return line.merged(np.arange(len(labels)), labels, Axis(edges, name))


def _decimals(values: Floats, minimum: int, maximum: int) -> int:
    """Return the fewest decimals from `minimum` to `maximum` that write every value exactly."""
    sample = values[:: len(values) // _SAMPLED_VALUES + 1].tolist()
    return next(
        (n for n in range(minimum, maximum) if all(round(x, n) == x for x in sample)), maximum
    )


def _rounded_cuts(values: Floats, starts: Indices) -> Floats:
    """Round each bin's lowest value as far as can be done without meeting a neighbour's."""
    lows, highs = values[starts], values[np.append(starts[1:], len(values)) - 1]
    widths = np.diff(lows, append=values[-1])
    room = np.minimum(widths[:-1], np.where(widths[1:] > 0, widths[1:], math.inf))
    digits = np.ceil(-np.log10(_MAX_UNIT * room)).astype(int).tolist()
    alone = lows == highs  # such a value is heavy, and keeps its bin to itself
    cuts = [
        _round_between(below, low, n) if is_tight else round(low, n)
        for below, low, n, is_tight in zip(
            highs[:-1].tolist(), lows[1:].tolist(), digits, alone[:-1] | alone[1:], strict=True
        )
    ]
    return np.array([cut + 0.0 for cut in cuts])  # adding 0.0 turns −0 into 0


def _round_between(below: float, value: float, decimals: int) -> float:
    """Round a value down, with as few decimals from these on as keep it above its neighbour."""
    for n in range(decimals, min(decimals + _FLOAT_DIGITS, _MAX_DECIMALS)):
        near = round(value, n)
        near = near if near <= value else round(near - 10.0**-n, n)
        if below < near <= value:
            return near
    return value


def _even_cuts(values: Floats, bins: int) -> Floats:
    """Return the multiples of the least round step with which so many bins span the values."""
    width = max((values[-1] - values[0]) / bins, _MIN_WIDTH)
    power, whole = math.floor(math.log10(width)), not (values % 1).any()
    step = next(m * 10.0**power for m in _ROUND_STEPS if m * 10.0**power >= width * (1 - 1e-9))
    step = float(math.ceil(step)) if whole else step
    multiples = (values[0] // step + np.arange(1, bins)) * step
    return np.array([round(cut, 1 - power) + 0.0 for cut in multiples.tolist()])

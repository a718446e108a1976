"""Each row is a bound, with the weight up to it in each group."""

import re
from collections.abc import Sequence

import numpy as np

from spr_core.reading.cells.column_kinds import in_words, names_running_totals
from spr_core.reading.cells.thresholds import MAX_NAME_LENGTH, MIN_TELLING_COUNT, SHARE_SLACK
from spr_core.reading.shapes.shape import Shape, Sign
from spr_core.reading.shapes.sketch import Sketch, and_listing, are_whole_shares
from spr_core.support.arrays import Floats

_BOUND_HEADER = re.compile(
    r"le|lte|up ?to|at (?:most|least)|(?:upper |lower )?(?:bound|limit)|≤|<="
)
_UP_TO = re.compile(
    r"[<≤].*|(?:up to|under|below|at most|less than|within|by) .*"
    r"|.* (?:or|and) (?:less|fewer|under|below|lower|younger)|\+?inf(?:inity)?"
)
_FROM = re.compile(
    r"[>≥].*|(?:over|above|at least|more than) .*"
    r"|.* (?:or|and) (?:more|over|above|higher|older)|.*\d ?\+"
)
NEARLY_ALL = 0.9  # percentile ranks stop short of 100
_MIN_ROWS, _MIN_CURVE_ROWS, _MIN_LONG_ROWS = 3, 4, 6


def direction(values: Floats) -> int:
    """Return 1 if no column ever falls, -1 if none ever rises, and otherwise 0."""
    with np.errstate(over="ignore", invalid="ignore"):
        steps = np.diff(values, axis=0)
    return int((steps > 0).any()) - int((steps < 0).any())


def whole_of(ends: Floats) -> Floats:
    """Return what stands for everyone in each column, if its running totals are shares."""
    return np.where(ends <= 1 + SHARE_SLACK, 1.0, 100.0)


def _in_order(sketch: Sketch) -> Floats:
    values = sketch.values if sketch.by_bound is None else sketch.values[sketch.by_bound]
    return np.asarray(values[np.isfinite(values).all(axis=1)])


def _ends(sketch: Sketch) -> Floats:
    return np.asarray(_in_order(sketch).max(axis=0))


def run_one_way(sketch: Sketch) -> bool:
    """Say whether the numbers could be running totals."""
    return sketch.numeric and not sketch.negative and direction(_in_order(sketch)) != 0


def _are_headed_cumulative(sketch: Sketch) -> bool:
    return any(map(names_running_totals, sketch.names))


def are_declared_running(sketch: Sketch) -> bool:
    """Say whether every column is headed as running totals, and runs as they do."""
    return run_one_way(sketch) and all(map(names_running_totals, sketch.names))


def _is_titled_cumulative(sketch: Sketch) -> bool:
    return names_running_totals(in_words(sketch.caption)) or names_running_totals(sketch.label_name)


def _most_match(labels: Sequence[str], pattern: re.Pattern[str]) -> bool:
    found = sum(bool(pattern.fullmatch(label[:MAX_NAME_LENGTH].casefold())) for label in labels)
    return found > 1 and 2 * found > len(labels)


def _labels_are_bounds(sketch: Sketch) -> bool:
    labels = sketch.labels or ()
    headed = bool(_BOUND_HEADER.fullmatch(sketch.label_name))
    return headed or _most_match(labels, _UP_TO) or _most_match(labels, _FROM)


def _may_run_unnamed(sketch: Sketch, rows: int) -> bool:
    return len(sketch.values) >= rows and not are_whole_shares(sketch.totals)


def _rise_with_labels(sketch: Sketch) -> bool:
    """Counts often fall as their labels rise, or are sorted by size, but seldom rise throughout."""
    ordered = sketch.by_bound is not None or sketch.labels is None
    return ordered and direction(_in_order(sketch)) > 0


def _end_at_everyone(sketch: Sketch) -> bool:
    if not _may_run_unnamed(sketch, _MIN_ROWS):
        return False
    lowest = NEARLY_ALL if _rise_with_labels(sketch) else 1 - SHARE_SLACK / 10
    ends = _ends(sketch) / (whole_of(_ends(sketch)) if sketch.fractional else 100)
    return bool(((lowest <= ends) & (ends <= 1 + SHARE_SLACK / 10)).all())


def _end_alike(sketch: Sketch) -> bool:
    ends, values = _ends(sketch), _in_order(sketch)
    differ = bool(np.ptp(values, axis=1).any())
    alike = differ and ends.min() == ends.max() >= MIN_TELLING_COUNT
    return alike and _may_run_unnamed(sketch, _MIN_ROWS)


def _rise_and_level_off(sketch: Sketch) -> bool:
    values = _in_order(sketch)
    if not _may_run_unnamed(sketch, _MIN_CURVE_ROWS) or direction(values) < 0:
        return False
    steps = np.diff(values, axis=0, prepend=0)
    small = not sketch.fractional and values.max() < MIN_TELLING_COUNT
    if small or np.count_nonzero(steps, axis=0).max() < _MIN_ROWS:
        return False
    level_off = steps[-1] < steps[:-1].max(axis=0)
    if _rise_with_labels(sketch):
        return len(steps) >= _MIN_LONG_ROWS or bool(level_off.any())
    # Words may have been sorted by their counts, but the largest counts then lie furthest apart.
    return len(steps) > _MIN_CURVE_ROWS and bool(level_off.all())


class Cumulative(Shape):
    """Running totals, percentile ranks, or the numbers at or above each bound."""

    name, noun, button = "cumulative", "running totals", "They are running totals"
    meaning = "the table is cumulative"
    each_file = "running totals, whose differences are the weights"
    signs = (
        Sign(_are_headed_cumulative, "a header calls them running totals"),
        Sign(_is_titled_cumulative, "the table's title calls them running totals"),
        Sign(_labels_are_bounds, "their labels are bounds"),
        Sign(_end_at_everyone, "they run up to about 100 %"),
        Sign(_end_alike, "they run up to the same total"),
        Sign(_rise_and_level_off, "they rise from row to row as running totals do"),
    )

    def allows(self, sketch: Sketch) -> bool:
        return run_one_way(sketch)

    def sentence(self, sketch: Sketch) -> str:
        titles = list(dict.fromkeys(sketch.titles))
        read = f"{'were' if len(titles) > 1 else 'was'} read as running totals"
        return f"{and_listing(titles)} {read}, whose differences are the weights."


CUMULATIVE = Cumulative()

"""Count a table into one distribution, and pair two such distributions."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES, Caution, Hypotheses, make_hypotheses
from spr_core.reading.cells.notes import NoteKind, guess, kind_of
from spr_core.reading.cells.numbers import BLANKS
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection, chosen_rows
from spr_core.reading.cells.table import Table, is_numeric
from spr_core.reading.cells.thresholds import SAMPLE_CELLS
from spr_core.reading.counting.accounting import count_table
from spr_core.reading.counting.by_shape import count_as
from spr_core.reading.counting.distribution_columns import Chosen, choose_columns
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.measurements import warn_of_measurements
from spr_core.reading.counting.result import Counted
from spr_core.reading.counting.sketching import sketch_columns
from spr_core.reading.counting.spellings import settle_spellings, spelt_as_in
from spr_core.reading.counting.survey_weights import sizes_of_pair
from spr_core.reading.shapes.decision import SHAPES, Decision, Reading, decide, decide_together
from spr_core.reading.shapes.samples import SAMPLES
from spr_core.reading.shapes.sketch import Sketch
from spr_core.reading.totals.table_parts import NO_WEIGHTS
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import InputError, listing, quote

# Whole numbers as pandas writes them among fractions, and any number as numpy.savetxt writes it.
_PADDED = re.compile(r"-?(?:0|[1-9][0-9]{0,14})[.,]00?|-?[0-9]\.[0-9]{6,18}e[-+][0-9]{2}")


@dataclass(frozen=True, eq=False)
class CountedDistribution:
    """One distribution, and where in its table it came from, as in `Account`."""

    labels: list[str]  # those of a bare list are “1”, “2” and so on
    weights: Floats
    name: str  # the header of the weights or of the raw answers, if there is one
    notes: tuple[str, ...]
    labelled: bool  # the table gave the labels
    roles: dict[int, str]
    skipped: dict[str, Flags]
    reading: Reading
    effective_size: float | None = None  # of people with survey weights

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that deserve a second look."""
        return tuple(text for text in self.notes if isinstance(text, Caution))


class Side(NamedTuple):
    """A table of one distribution. Of the mapping, `category` and `count` are used."""

    table: Table
    mapping: ColumnMapping
    counting: Counting


def count_distribution(
    table: Table, mapping: ColumnMapping, counting: Counting, likeliest: bool = False
) -> CountedDistribution:
    """Count a table into one distribution. `likeliest` is that of `account_for`."""
    side = Side(table, mapping, counting)
    return _count_side(side, lambda sketch, own: decide(sketch, own, likeliest))


def count_together(
    first: Side, second: Side, likeliest: bool = False
) -> tuple[CountedDistribution, CountedDistribution]:
    """Count a table for each distribution, by one decision about their shape.

    A shape that was asked for in one holds for the other too, and a doubt is voiced only once.
    """
    sketches, countings = [], []
    for table, mapping, counting in (first, second):
        rows, chosen = chosen_rows(table, counting.rows), choose_columns(table, mapping, [])
        sketches.append(sketch_columns(rows, chosen.labels, [chosen.values], counting))
        countings.append(_as_named(counting, chosen))
    one, other = decide_together(sketches, countings, likeliest)
    return _count_side(first, lambda *_: one), _count_side(second, lambda *_: other)


def _as_named(counting: Counting, chosen: Chosen) -> Counting:
    """Naming a column as the answers or as the weights says whether it is a sample."""
    return counting if chosen.samples is None else replace(counting, samples=chosen.samples)


def _count_side(side: Side, decider: Callable[[Sketch, Counting], Decision]) -> CountedDistribution:
    table, mapping, counting = side

    def count(rows: Selection) -> Counted:
        chosen = choose_columns(table, mapping, rows.notes)
        sketch = sketch_columns(rows, chosen.labels, [chosen.values], counting)
        decision = decider(sketch, _as_named(counting, chosen))
        if decision.shape is not SAMPLES:
            _skip_blank_weights(rows, chosen)
        return count_as(
            rows, decision, decision.reading(), chosen.labels, [chosen.values], counting
        )

    found, rows, _ = count_table(table, counting, count)
    size = found.effective_sizes[0] if found.effective_sizes else None
    assert found.reading
    name = "" if found.names == DEFAULT_NAMES else found.names[0]
    roles = {column.position: role for column, role in found.roles.items()}
    labels, labelled = _plainly_spelt(found.labels), found.category is not None
    return CountedDistribution(
        labels,
        found.weights[:, 0],
        name,
        tuple(rows.notes),
        labelled,
        roles,
        rows.skipped,
        found.reading,
        size,
    )


def _skip_blank_weights(rows: Selection, chosen: Chosen) -> None:
    rows.skip(chosen.values.holds_any([*BLANKS]), "with no weight", doubtful=True, tag=NO_WEIGHTS)
    numbers = rows.table.rows
    if not chosen.labels and (gaps := np.diff(numbers) > 1).any() and not gaps.all():
        text = f"Row {numbers[gaps.argmax()] + 1:,} is empty, and was not counted as a 0."
        rows.notes.append(guess(NoteKind.WEIGHTS, text))


def _plainly_spelt(labels: list[str]) -> list[str]:
    """Spell labels as another file would: with one form of é, and 1 for 1.0 or 1.000e+00."""
    labels = [unicodedata.normalize("NFC", label) for label in labels]
    plain = [_plain_number(label) if _PADDED.fullmatch(label) else label for label in labels]
    return plain if len(set(plain)) == len(labels) else labels


def _plain_number(text: str) -> str:
    return repr(float(text.replace(",", "."))).removesuffix(".0")


def pair_distributions(
    first: CountedDistribution,
    second: CountedDistribution,
    names: tuple[str, str] = DEFAULT_NAMES,
    merge_similar: bool = False,
) -> Hypotheses:
    """Pair two distributions by label, as `solve` does, or by position if one has no labels.

    The result's notes are those of the pairing. Each distribution keeps its own.
    """
    return replace(_paired(first, second, names, merge_similar), reading=_sentence(first, second))


def _sentence(first: CountedDistribution, second: CountedDistribution) -> str:
    one, other = (SHAPES[side.reading.shape].each_file for side in (first, second))
    if one == other:
        return f"Each of the two files was read as {one}."
    return f"The first file was read as {one}, and the second as {other}."


def _paired(
    first: CountedDistribution,
    second: CountedDistribution,
    names: tuple[str, str],
    merge_similar: bool,
) -> Hypotheses:
    notes: list[str] = []
    second = replace(second, labels=spelt_as_in(first.labels, second.labels))
    sides = [dict(zip(side.labels, side.weights.tolist(), strict=True)) for side in (first, second)]
    labels = list(sides[0] | sides[1])
    weights = np.array([[side.get(label, 0) for side in sides] for label in labels])
    given = np.array([[label in side for side in sides] for label in labels])
    if not (first.labelled and second.labelled):
        if len(first.labels) != len(second.labels):
            raise InputError(
                f"{names[0]} has {len(first.labels):,} weights and {names[1]} has "
                f"{len(second.labels):,}. A list with no labels is paired by position, so both "
                "need one weight for each answer."
            )
        return _paired_in_order(first, second, names)
    labels, both = settle_spellings(labels, np.c_[weights, given], merge_similar, notes)
    weights, given = both[:, :2], both[:, 2:] > 0
    # Two samples of a measurement can share no value, and are not paired by position for that.
    unrelated = not (notes or given.all(axis=1).any() or is_numeric(labels[:SAMPLE_CELLS]))
    if unrelated and len(first.labels) == len(second.labels):
        return _paired_in_order(first, second, names)
    sizes = sizes_of_pair((first.effective_size, second.effective_size), weights)
    warn_of_measurements(labels, weights, notes, sizes)
    if NoteKind.NEEDS_BINS not in map(kind_of, notes):
        for side in (0, 1):
            own, other = quote(names[side]), quote(names[1 - side])
            if alone := [labels[at] for at in np.flatnonzero(~given[:, 1 - side])]:
                text = f"Only {own} has {listing(alone, 6)}. The probability in {other} is 0."
                notes.append(guess(NoteKind.ONE_SIDED, text))
    return make_hypotheses(weights[:, 0], weights[:, 1], labels, names, notes, None, sizes)


def _paired_in_order(
    first: CountedDistribution, second: CountedDistribution, names: tuple[str, str]
) -> Hypotheses:
    text = "The two distributions share no label, so they were paired in the order of their rows."
    notes = [guess(NoteKind.LABELS, text)] if first.labelled or second.labelled else []
    labels = first.labels if first.labelled else second.labels
    return make_hypotheses(first.weights, second.weights, labels, names, notes)

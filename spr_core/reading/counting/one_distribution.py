"""Count a table into one distribution, and pair two such distributions."""

import re
import unicodedata
from dataclasses import dataclass

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES, Caution, Hypotheses, make_hypotheses
from spr_core.reading.cells.notes import NoteKind, guess, kind_of
from spr_core.reading.cells.numbers import BLANKS
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Table, is_numeric
from spr_core.reading.cells.thresholds import SAMPLE_CELLS
from spr_core.reading.counting.accounting import count_table, prepare_columns
from spr_core.reading.counting.by_answer import count_by_answer
from spr_core.reading.counting.distribution_columns import choose_columns
from spr_core.reading.counting.mapping import ColumnMapping
from spr_core.reading.counting.measurements import warn_of_measurements
from spr_core.reading.counting.result import Counted
from spr_core.reading.counting.samples import check_answer_column, count_samples
from spr_core.reading.counting.spellings import settle_spellings
from spr_core.reading.counting.survey_weights import sizes_of_pair
from spr_core.reading.totals.table_parts import NO_WEIGHTS
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import InputError, listing, quote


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
    effective_size: float | None = None  # of people with survey weights

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notes that deserve a second look."""
        return tuple(text for text in self.notes if isinstance(text, Caution))


def count_distribution(
    table: Table, mapping: ColumnMapping, counting: Counting
) -> CountedDistribution:
    """Count a table into one distribution. Of the mapping, `category` and `count` are used."""

    def count(rows: Selection) -> Counted:
        category, weights = choose_columns(table, mapping, rows.notes)
        used = [column for column in (category, weights) if column]
        prepare_columns(rows, used)
        if not weights:
            return count_samples(rows, used, counting)
        rows.skip(weights.holds_any([*BLANKS]), "with no weight", doubtful=True, tag=NO_WEIGHTS)
        if category:
            check_answer_column(rows, category)
        elif (gaps := np.diff(table.rows) > 1).any() and not gaps.all():
            text = f"Row {table.rows[gaps.argmax()] + 1:,} is empty, and was not counted as a 0."
            rows.notes.append(guess(NoteKind.WEIGHTS, text))
        return count_by_answer(rows, category or table.index, [weights], counting)

    found, rows, _ = count_table(table, counting, count)
    # Two files can spell one label in two ways: with the two forms of é, or as 1.0 and 1.
    labels = [unicodedata.normalize("NFC", label) for label in found.labels]
    if all(re.fullmatch(r"-?\d+\.0", label) for label in labels):
        labels = [label.removesuffix(".0") for label in labels]
    name = "" if found.names == DEFAULT_NAMES else found.names[0]
    roles = {column.position: role for column, role in found.roles.items()}
    labelled, notes = found.category is not None, tuple(rows.notes)
    size = found.effective_sizes[0] if found.effective_sizes else None
    return CountedDistribution(
        labels, found.weights[:, 0], name, notes, labelled, roles, rows.skipped, size
    )


def pair_distributions(
    first: CountedDistribution,
    second: CountedDistribution,
    names: tuple[str, str] = DEFAULT_NAMES,
    merge_similar: bool = False,
) -> Hypotheses:
    """Pair two distributions by label, as `solve` does, or by position if one has no labels.

    The result's notes are those of the pairing. Each distribution keeps its own.
    """
    notes: list[str] = []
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

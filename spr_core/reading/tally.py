"""From a table and the meaning of its columns to two distributions."""

import re
from collections.abc import Sequence
from operator import attrgetter

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES, Caution, Hypotheses, make_hypotheses
from spr_core.reading.grid import map_columns
from spr_core.reading.groups import split_groups
from spr_core.reading.json_tables import NESTED
from spr_core.reading.mapping import Mapping, complete
from spr_core.reading.selection import Selection
from spr_core.reading.table import Column, Table, fold
from spr_core.reading.totals import find_totals, is_total_name
from spr_core.reading.weights import check_sum, read_weights
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import InputError, counted, listing, quote

_NO_LABEL = "(blank)"


def tally(
    table: Table, mapping: Mapping, decimal: str | None = None, keep_totals: bool = False
) -> Hypotheses:
    """Add up a table. The arguments are those of `read_hypotheses`."""
    chosen, mapping = mapping.p0 is not None, complete(table, mapping)
    keys = [mapping.category, mapping.group, mapping.count]
    keys += [mapping.p0, mapping.p1] if mapping.group is None else [None, None]
    category, group, count, first, second = (None if k is None else table.find(k) for k in keys)
    used = [column for column in (category, group, count, first, second) if column]
    if twice := [column for column in used if used.count(column) > 1]:
        raise InputError(f"The column {quote(twice[0].title)} is used twice. Choose another.")
    rows = Selection(table)
    map_columns(attrgetter("distinct"), used, len(table.rows))  # the slow part of all that follows
    if all(column.headers for column in used):
        again = np.logical_and.reduce([column.holds(column.headers[0]) for column in used])
        rows.skip(again, "repeating the header")
    if category and category.holds(NESTED).any():
        raise InputError(f"{quote(category.title)} holds lists or objects, not single answers.")

    if first and second:
        names = (first.title, second.title) if first.headers and second.headers else DEFAULT_NAMES
        if not chosen and fold(first.title) != "p0":
            rows.notes.append(f"P₀ is {quote(first.title)}, and P₁ is {quote(second.title)}.")
        labels, weights = _by_symbol(rows, category, (first, second), decimal, keep_totals)
    else:
        assert category
        assert group
        groups = split_groups(group, mapping.p0, mapping.p1, rows.notes)
        names = groups[0].name, groups[1].name
        rows.skip(group.holds("") & ~groups[0].rows & ~groups[1].rows, "with no group")
        others = rows.kept & ~groups[0].rows & ~groups[1].rows
        spare = [group.values[code] for code in np.unique(group.codes[others])[:5]]
        rows.skip(others, f"from other groups, such as {listing(spare)}")
        labels, weights = _by_cell(rows, category, groups[1].rows, count, decimal, keep_totals)

    if not labels:
        raise InputError(" ".join(["No rows are left to count.", *rows.notes]))
    for side, name in enumerate(names):
        check_sum(weights[:, side], name, rows.notes)
    _note_lookalikes(labels, rows.notes)
    if [fold(name) for name in names] == ["p0", "p1"]:
        names = DEFAULT_NAMES
    return make_hypotheses(weights[:, 0], weights[:, 1], labels, names, rows.notes)


def _by_symbol(
    rows: Selection,
    category: Column | None,
    columns: Sequence[Column],
    decimal: str | None,
    keep_totals: bool,
) -> tuple[list[str], Floats]:
    if category and not keep_totals:  # a total that a spreadsheet never worked out
        formulas = [text for text in columns[0].cells[-3:].to_pylist() if text.startswith("=")]
        for text in formulas:
            row = columns[0].holds(text)
            if is_total_name(category.values[category.codes[row.argmax()]]):
                rows.skip(row, "of totals")
    weights = read_weights(rows, columns, decimal)[rows.kept]
    if category and category.values != [""]:
        codes, values = category.codes[rows.kept].astype(np.int64), category.values
    else:
        codes, values = np.arange(len(weights)), [str(n + 1) for n in range(len(weights))]
    if not keep_totals and len(codes):
        real = ~find_totals([values[code] for code in codes.tolist()], weights, rows.notes)
        codes, weights = codes[real], weights[real]
    seen = np.bincount(codes, minlength=len(values))
    if repeated := [values[code] for code in np.flatnonzero(seen > 1)]:
        rows.notes.append(f"Added up the rows of each repeated label: {listing(repeated, 5)}.")
    labels, sums = _add_up(values, codes, weights)
    if "" in labels and _NO_LABEL not in labels:
        labels[labels.index("")] = _NO_LABEL
        rows.notes.append(Caution(f"Weights with no label were kept as {quote(_NO_LABEL)}."))
    return labels, sums


def _by_cell(
    rows: Selection,
    category: Column,
    in_second: Flags,
    count: Column | None,
    decimal: str | None,
    keep_totals: bool,
) -> tuple[list[str], Floats]:
    rows.skip(category.holds(""), "with no answer")
    counts = None if count is None else read_weights(rows, [count], decimal)[:, 0]
    if counts is not None and not keep_totals:
        _skip_margins(rows, counts, category)
    cells = 2 * category.codes + in_second
    cells = cells if rows.kept.all() else cells[rows.kept]
    size = 2 * len(category.values)
    seen = np.bincount(cells, minlength=size).reshape(-1, 2)
    sums = seen if counts is None else np.bincount(cells, counts[rows.kept], size).reshape(-1, 2)
    present = np.flatnonzero(seen.any(axis=1))
    labels, weights = [category.values[at] for at in present.tolist()], sums[present].astype(float)
    if counts is not None and labels:
        if repeated := int((seen > 1).any(axis=1).sum()):
            rows.notes.append(f"Added up the repeated rows of {counted(repeated, 'label')}.")
        if not keep_totals and np.isfinite(weights).all():
            real = np.flatnonzero(~find_totals(labels, weights, rows.notes))
            labels, weights = [labels[at] for at in real.tolist()], weights[real]
    if all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", label) for label in labels):
        order = sorted(range(len(labels)), key=lambda at: float(labels[at]))
        labels, weights = [labels[at] for at in order], weights[order]
    return labels, weights


def _skip_margins(rows: Selection, counts: Floats, category: Column) -> None:
    """Drop the totals over a column that is summed out, which would count everyone twice."""
    for column in rows.table.columns[:50]:
        if column is not category and not column.numeric and len(column.distinct) < 1000:
            for text in filter(is_total_name, column.values):
                margin = column.holds(text) & rows.kept
                with np.errstate(over="ignore"):
                    twice = np.isclose(2 * counts[margin].sum(), counts[rows.kept].sum(), 0.01, 0)
                if twice:
                    rows.skip(margin, f"of totals over {quote(column.title)}")


def _add_up(values: list[str], codes: Indices, weights: Floats) -> tuple[list[str], Floats]:
    present = np.flatnonzero(np.bincount(codes))
    sums = [np.bincount(codes, side)[present] for side in weights.T]
    return [values[code] for code in present.tolist()], np.column_stack(sums)


def _note_lookalikes(labels: list[str], notes: list[str]) -> None:
    seen: dict[str, str] = {}
    for label in labels[:50_000]:
        twin = seen.setdefault(label.casefold().removesuffix(".0"), label)
        if twin != label:
            notes.append(
                Caution(f"{quote(twin)} and {quote(label)} were kept as two different answers.")
            )
            return

"""From a table and the meaning of its columns to two distributions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

import numpy as np

from spr_core.model.hypotheses import DEFAULT_NAMES, Caution, Hypotheses, make_hypotheses
from spr_core.reading import parts, subtotals
from spr_core.reading.counts import ONE_EACH, find_count, weights_people
from spr_core.reading.grid import map_columns
from spr_core.reading.groups import Group, split_groups
from spr_core.reading.guesses import Remedy, guess, remedy
from spr_core.reading.mapping import Mapping, complete
from spr_core.reading.missing import skip_missing, warn_of_codes
from spr_core.reading.native_reader import NESTED
from spr_core.reading.numbers import is_placeholder, read_number
from spr_core.reading.options import Counting
from spr_core.reading.selection import ALL_ROWS, UNCHOSEN, Selection, find_rows
from spr_core.reading.spellings import settle_spellings
from spr_core.reading.table import Column, Table, fold
from spr_core.reading.totals import find_totals, is_total_name, names_everyone
from spr_core.reading.weights import check_sum, read_weights, refuse_formulas
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import InputError, counted, listing, quote

_NO_LABEL = "(blank)"


@dataclass(frozen=True, eq=False)
class Account:
    """Hypotheses, and where in their table they came from.

    Attributes:
        pair: The result.
        roles: What each column that was used stands for, by its position.
        skipped: The rows that were not counted, by a few words on why.
        parts: The parts of the table that could be read on their own.
        only_first: Whether the reader chose the first of them.
    """

    pair: Hypotheses
    roles: dict[int, str]
    skipped: dict[str, Flags]
    parts: tuple[parts.Part, ...]
    only_first: bool


@dataclass(frozen=True, eq=False)
class _Counted:
    """Labels with their weights, and for a table of weights what each of its rows holds."""

    names: tuple[str, str]
    labels: list[str]
    weights: Floats
    by_row: Floats | None
    roles: dict[Column, str]  # the labels first, if there are any


def tally(
    table: Table, mapping: Mapping, decimal: str | None = None, keep_totals: bool = False
) -> Hypotheses:
    """Add up a table. The arguments are those of `read_hypotheses`."""
    return account_for(table, mapping, Counting(decimal, keep_totals)).pair


def account_for(table: Table, mapping: Mapping, counting: Counting) -> Account:
    """Add up a table, and say what became of each row."""
    rows = Selection(table)
    if counting.rows is not None:
        chosen = _chosen_rows(table, mapping, counting, counting.rows)
        rows.skip(~chosen, "outside those chosen", remedy("Use all rows", rows=None), tag=UNCHOSEN)
    found = _count(rows, mapping, counting)
    stack = parts.Stack()
    if counting.rows is None and "labels" in found.roles.values():
        stack = parts.find_parts(rows, list(found.roles), found.by_row)
    only_first = stack.certain and not counting.keep_totals
    if only_first:
        rows = Selection(table)
        rows.drop(~_chosen_rows(table, mapping, counting, stack.parts[0].rows), UNCHOSEN)
        found = _count(rows, mapping, counting)
    if stack.sign:
        rows.notes.append(_warn_of_stack(stack, only_first))
    labels, weights = found.labels, found.weights
    if not labels:
        raise InputError(" ".join(["No rows are left to count.", *rows.notes]))
    for side, name in enumerate(found.names):
        check_sum(weights[:, side], name, rows.notes)
    if "labels" in found.roles.values():
        labels, weights = settle_spellings(labels, weights, counting.merge_similar, rows.notes)
        warn_of_codes(labels, counting, "groups" not in found.roles.values(), rows.notes)
    names = DEFAULT_NAMES if list(map(fold, found.names)) == ["p0", "p1"] else found.names
    pair = make_hypotheses(weights[:, 0], weights[:, 1], labels, names, rows.notes)
    roles = {column.position: role for column, role in found.roles.items()}
    return Account(pair, roles, rows.skipped, stack.parts, only_first)


def _rows_of(table: Table, text: str) -> Flags | None:
    """Mark the rows that ranges select, or the value of a column as in “question = Q2”."""
    chosen = find_rows(table, text)
    return parts.rows_of_part(table, text) if chosen is None else chosen


def _chosen_rows(table: Table, mapping: Mapping, counting: Counting, text: str) -> Flags:
    chosen = _rows_of(table, text)
    if chosen is None:
        known = account_for(table, mapping, replace(counting, rows=None)).parts
        named = [part.rows for part in known if fold(part.title) == fold(text)]
        chosen = _rows_of(table, named[0]) if named else parts.rows_with_value(table, text)
        if chosen is None:
            headings = f", or one of {listing([part.title for part in known])}" if known else ""
            raise InputError(
                f"There are no rows {quote(text)}. Give numbers, such as “2-5, 8”{headings}."
            )
    if not chosen.any():
        raise InputError(
            f"The rows {quote(text)} hold no data, which runs from row {table.rows[0]:,} to row "
            f"{table.rows[-1]:,}."
        )
    return chosen


def _warn_of_stack(stack: parts.Stack, only_first: bool) -> str:
    titles = [part.title for part in stack.parts]
    verdict = f"Only {quote(titles[0])} was read" if only_first else "They were added up"
    offered = stack.parts[only_first:][:3]
    return guess(
        f"The table seems to hold {len(titles):,} separate questions or groupings, since "
        f"{stack.sign}: {listing(titles, 6)}. {verdict}. Choose the rows that you mean.",
        *(remedy(f"Read {quote(part.title, 30)}", rows=part.rows) for part in offered),
        remedy("Add them all up", rows=ALL_ROWS),
    )


def _count(rows: Selection, given: Mapping, counting: Counting) -> _Counted:
    table = rows.table
    mapping = complete(table, given)
    keys = [mapping.category, mapping.group, None if mapping.count is False else mapping.count]
    keys += [mapping.p0, mapping.p1] if mapping.group is None else [None, None]
    category, group, count, first, second = (None if k is None else table.find(k) for k in keys)
    used = [column for column in (category, group, count, first, second) if column]
    if twice := [column for column in used if used.count(column) > 1]:
        raise InputError(f"The column {quote(twice[0].title)} is used twice. Choose another.")
    map_columns(attrgetter("distinct"), used, len(table.rows))  # the slow part of all that follows
    rows.notes += [column.note for column in used if column.note]
    if all(column.headers for column in used) and table.margins:
        again = np.logical_and.reduce([column.holds(column.headers[0]) for column in used])
        rows.skip(again, "repeating the header", tag=parts.HEADER)
    for column in filter(None, (category, group)):
        if column.holds(NESTED).any():
            raise InputError(f"{quote(column.title)} holds lists or objects, not single answers.")
        refuse_formulas(rows, column)
    if first and second:
        if given.p0 is None and fold(first.title) != "p0":
            rows.notes.append(f"P₀ is {quote(first.title)}, and P₁ is {quote(second.title)}.")
        return _by_symbol(rows, category or table.index, (first, second), counting)
    assert category
    assert group
    if mapping.count is None:
        count = find_count(table, category, group, rows.notes)
    elif count and given.count is None and weights_people(table, category, group, count):
        rows.notes.append(guess(f"Took {quote(count.title)} for survey weights.", ONE_EACH))
    return _by_cell(rows, category, group, count, mapping, counting)


def _by_symbol(
    rows: Selection, category: Column | None, columns: tuple[Column, Column], counting: Counting
) -> _Counted:
    first, second = columns
    names = (first.title, second.title) if first.headers and second.headers else DEFAULT_NAMES
    category = category if category and category.values != [""] else None
    if category:
        names = _skip_other_headers(rows, columns) or names
        _note_unused(rows, counting, skip_missing(rows, category, counting, "answer"))
        if not counting.keep_totals:
            _skip_unreadable_totals(rows, category, columns)
    by_row = read_weights(rows, columns, counting.decimal, counting.missing)
    places = np.flatnonzero(rows.kept)
    if category:
        codes, values = category.codes[places].astype(np.int64), category.values
    else:
        codes, values = np.arange(len(places)), [str(n + 1) for n in range(len(places))]
    if not counting.keep_totals and len(places):

        def marked(some: Sequence[int] | Flags) -> Flags:
            flags = np.zeros(len(rows.kept), dtype=bool)
            flags[places[some]] = True
            return flags

        def leave_out(some: Sequence[int]) -> Remedy:
            return rows.leaving_out(marked(list(some)), "Leave it out")

        labels = [values[code] for code in codes.tolist()]
        totals = find_totals(
            labels, by_row[places], rows.notes, leave_out, _indents(category, places)
        )
        rows.drop(marked(totals), parts.TOTAL)
        codes = codes[~totals]
    seen = np.bincount(codes, minlength=len(values))
    if repeated := [values[code] for code in np.flatnonzero(seen > 1)]:
        rows.notes.append(f"Added up the rows of each repeated label: {listing(repeated, 5)}.")
    present = np.flatnonzero(seen)
    labels = [values[code] for code in present.tolist()]
    sums = np.column_stack([np.bincount(codes, side)[present] for side in by_row[rows.kept].T])
    if "" in labels and _NO_LABEL not in labels:
        labels[labels.index("")] = _NO_LABEL
        blank = rows.leaving_out(category.holds(""), "Leave them out") if category else None
        text = f"Weights with no label were kept as {quote(_NO_LABEL)}."
        rows.notes.append(guess(text, blank) if blank else Caution(text))
    roles = ({category: "labels"} if category else {}) | {first: "P₀", second: "P₁"}
    return _Counted(names, labels, sums.astype(float), by_row, roles)


def _indents(category: Column | None, places: Indices) -> list[int] | None:
    if category is None or len(places) > subtotals.MOST_ROWS:
        return None
    cells = category.cells if category.untrimmed is None else category.untrimmed
    texts = cells.take(places).to_pylist()
    # One space is more often a slip than an indent.
    return [(len(text) - len(text.lstrip(" \t\xa0\u3000.·•–—-"))) // 2 for text in texts]


def _skip_other_headers(rows: Selection, columns: Sequence[Column]) -> tuple[str, str] | None:
    """Drop the header of a further table. Return its names if only that table is being read."""
    numbers = rows.table.rows
    if len(numbers) > parts.MOST_ROWS or not rows.table.margins:
        return None
    words = [
        column.holds_any([v for v in column.values if not (is_placeholder(v) or read_number(v))])
        & ~column.holds(column.headers[0] if column.headers else "")
        & ~column.holds_any(list(rows.table.formulas))
        for column in columns
    ]
    heading = columns[0].holds("") & columns[1].holds("")
    begins = np.r_[False, (np.diff(numbers) > 1) | heading[:-1]]
    # Among rows that are all set apart, a row of words is as likely a mistake.
    headers = words[0] & words[1] & begins & (2 * begins.sum() < len(begins))
    if not headers.any():
        return None
    rows.skip(headers, "heading another table", tag=parts.OTHER_HEADER)
    above = np.flatnonzero(headers[: (rows.kept & ~heading).argmax()])[-1:]
    return (columns[0].texts(above)[0], columns[1].texts(above)[0]) if len(above) else None


def _skip_unreadable_totals(rows: Selection, category: Column, columns: Sequence[Column]) -> None:
    """Drop a total that was never calculated, and a base of counts among per cents."""
    if len(rows.kept) > parts.MOST_ROWS:
        return
    named = [v for v in category.values if is_total_name(v) or fold(v) in ("base", "n")]
    totals = category.holds_any(named)
    if not totals.any():
        return
    for column in columns:
        formulas = column.holds_any([text for text in column.values if text.startswith("=")])
        rows.skip(totals & formulas, "of totals", tag=parts.TOTAL)
    percent = [c.holds_any([text for text in c.values if text.endswith("%")]) for c in columns]
    if (percent[0] | columns[0].holds(""))[~totals].all():
        rows.skip(totals & ~percent[0] & ~percent[1], "with the base of the per cents", tag="base")


def _note_unused(rows: Selection, counting: Counting, found: list[str]) -> None:
    if counting.missing and not found:
        rows.notes.append(f"No answer is {listing(counting.missing)}, which you gave as missing.")


def _by_cell(
    rows: Selection,
    category: Column,
    group: Column,
    count: Column | None,
    mapping: Mapping,
    counting: Counting,
) -> _Counted:
    first, second = _keep_groups(rows, category, group, count, mapping, counting)
    rows.skip(category.holds(""), "with no answer")
    _note_unused(rows, counting, skip_missing(rows, category, counting, "answer"))
    counts = by_row = None
    if count:
        counts = read_weights(rows, [count], counting.decimal, counting.missing)[:, 0]
        if not counting.keep_totals:
            _skip_margins(rows, counts, category)
        if len(counts) <= parts.MOST_ROWS:
            by_row = np.where(np.column_stack([~second.rows, second.rows]), counts[:, None], 0)
    cells = 2 * category.codes + second.rows
    cells = cells if rows.kept.all() else cells[rows.kept]
    size = 2 * len(category.values)
    seen = np.bincount(cells, minlength=size).reshape(-1, 2)
    sums = seen if counts is None else np.bincount(cells, counts[rows.kept], size).reshape(-1, 2)
    present = np.flatnonzero(seen.any(axis=1))
    labels, weights = [category.values[at] for at in present.tolist()], sums[present].astype(float)
    if counts is not None and labels:
        if repeated := int((seen > 1).any(axis=1).sum()):
            rows.notes.append(f"Added up the repeated rows of {counted(repeated, 'label')}.")
        if not counting.keep_totals and np.isfinite(weights).all():

            def leave_out(some: Sequence[int]) -> Remedy:
                flags = category.holds_any([labels[at] for at in some])
                return rows.leaving_out(flags, "Leave it out")

            totals = find_totals(labels, weights, rows.notes, leave_out)
            rows.drop(
                category.holds_any([labels[at] for at in np.flatnonzero(totals)]), parts.TOTAL
            )
            labels, weights = [labels[at] for at in np.flatnonzero(~totals)], weights[~totals]
    order = _natural_order(labels, category)
    roles = {category: "labels", group: "groups"} | ({count: "counts"} if count else {})
    return _Counted(
        (first.name, second.name), [labels[at] for at in order], weights[order], by_row, roles
    )


def _keep_groups(
    rows: Selection,
    category: Column,
    group: Column,
    count: Column | None,
    mapping: Mapping,
    counting: Counting,
) -> tuple[Group, Group]:
    """Drop the rows that are in neither group."""
    first, second = split_groups(group, mapping.p0, mapping.p1, counting, rows)
    outside = rows.kept & ~first.rows & ~second.rows
    if outside.any():
        blank = group.holds("") & outside
        if count:
            rows.skip(blank & count.holds(""), "with no weights", tag=parts.NO_WEIGHTS)
        # In a table of counts, so many blanks are labels that were written only once.
        many = bool(count) and 3 * (blank & rows.kept & ~category.holds("")).sum() > len(blank)
        remedies = [remedy("Repeat the label above", fill_down=True)] * int(many)
        rows.skip(blank, "with no group", *remedies, doubtful=many)
        spare = [group.values[code] for code in np.unique(group.codes[outside & rows.kept])[:5]]
        rows.skip(outside, f"from other groups, such as {listing(spare)}", tag="another group")
    return first, second


def _natural_order(labels: list[str], category: Column) -> list[int]:
    """Order answers as their codebook does, numbers by size, and words as they came."""
    if category.codebook.order:
        ranks = {label: rank for rank, label in enumerate(category.codebook.order)}
        return sorted(range(len(labels)), key=lambda at: ranks.get(labels[at], len(ranks)))
    if all(re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", label) for label in labels):
        return sorted(range(len(labels)), key=lambda at: float(labels[at]))
    return list(range(len(labels)))


def _skip_margins(rows: Selection, counts: Floats, category: Column) -> None:
    """Drop the totals over a column that is summed out, which would count everyone twice."""
    for column in rows.table.columns[:50]:
        if column is not category and column.kinds < 200 and len(column.distinct) < 1000:
            for text in filter(names_everyone, column.values):
                margin = column.holds(text) & rows.kept
                with np.errstate(over="ignore"):
                    twice = np.isclose(2 * counts[margin].sum(), counts[rows.kept].sum(), 0.01, 0)
                if twice:
                    keep = remedy("Keep total rows", keep_totals=True)
                    rows.skip(margin, f"of totals over {quote(column.title)}", keep, tag="margin")

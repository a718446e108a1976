"""Tell whether a table's parts are separate questions, or other groupings of the same people."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spr_core.reading.cells import thresholds
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column
from spr_core.reading.cells.thresholds import MAX_CATEGORIES, NONRESPONSE_SLACK, ROUNDING_SLACK
from spr_core.reading.totals import table_parts
from spr_core.reading.totals.range_labels import find_overlap
from spr_core.reading.totals.row_sums import Sums, are_shares
from spr_core.reading.totals.subtotals import POSSIBLE
from spr_core.reading.totals.table_parts import Body, Part, consecutive_parts, parts_by_column
from spr_core.reading.totals.total_rows import names_everyone
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import quote

_QUESTION = re.compile(r".*[?？]\W*|(?:Q|Question|Frage|Table) ?\d.*", re.DOTALL)
_QUESTION_COLUMN = re.compile(
    r"(?:survey[ _])?(?:question|frage|pregunta)(?:[ _]?(?:id|text|no|number|name))?"
    r"|variable|characteristics?|breakdown"
)
_ITEM_COLUMN = re.compile(r"(?:item|measure|indicator|topic|statement|metric)(?:[ _]?(?:id|name))?")
_PREFIX = re.compile(r"(.{1,200}?)(?:: | - | – |(?<=\?) )")
_MAX_GAPS = 1 / 3  # more empty rows than this are line spacing, since a part has two rows or more
_FILTER_SLACK = 0.3  # under headings, a question may have been put to only some of the people
_MAX_RUNS = 30  # questions with nothing between them; each number of them is tried in turn
_ONE_POINT = 0.01  # with no other sign, shares must come within one percentage point of 100


class Stack(NamedTuple):
    """A table's parts. `sign` says why they should not be added up, if there is a reason."""

    parts: tuple[Part, ...] = ()
    sign: str = ""
    certain: bool = False


def find_stack(rows: Selection, used: Sequence[Column], weights: Floats | None) -> Stack:
    """Find a table's parts. `used` begins with the labels; `weights` has two for every row."""
    table = rows.table
    others = [
        column for column in table.columns[: thresholds.LEADING_COLUMNS] if column not in used
    ]
    for column in others:
        if _QUESTION_COLUMN.fullmatch(column.name) and (parts := parts_by_column(rows, column)):
            return Stack(parts, f"the column {quote(column.title)} tells them apart", True)
    hinted = Stack()
    for column in others:
        # R's pivot_longer calls its two columns “name” and “value”.
        longer = (column.name, used[0].name) == ("name", "value")
        named = longer or _ITEM_COLUMN.fullmatch(column.name)
        if named and 0 < 2 * len(parts := parts_by_column(rows, column)) <= rows.kept.sum():
            hinted = Stack(parts, f"the column {quote(column.title)} tells them apart")
    found = _judge_by_sums(rows, used[0], others, weights)
    return hinted if hinted.sign and not found.sign else found


def _judge_by_sums(
    rows: Selection, category: Column, others: list[Column], weights: Floats | None
) -> Stack:
    if weights is None or len(rows.kept) > thresholds.MAX_SUMMED_ROWS or rows.kept.sum() <= 2:
        return Stack()
    weights = np.nan_to_num(weights)
    if not Sums.can_hold(weights[rows.kept]):
        return Stack()
    body = Body(rows, category, np.flatnonzero(rows.kept), weights)
    plain = Stack()
    for stack in _candidates(body, others):
        if stack.sign:
            return stack
        plain = plain if plain.parts else stack
    return plain


def _candidates(body: Body, others: list[Column]) -> Iterator[Stack]:
    numbers = body.rows.table.rows
    gaps = np.diff(numbers, prepend=numbers[0]) > 1
    headers = body.marked(table_parts.HEADER) | body.marked(table_parts.OTHER_HEADER)
    breaks = headers | body.marked(table_parts.NO_WEIGHTS) | (gaps & (gaps.mean() <= _MAX_GAPS))
    everyone = _totals_of_everyone(body)
    # A total that all the rows add up to shows that they are the parts of one whole.
    if any(
        _alike(np.vstack([body.weights[at], body.weights[body.places].sum(axis=0)]))
        for at in everyone
    ):
        yield _divided(body, breaks)._replace(sign="", certain=False)
        return
    yield _divided(body, breaks)
    yield _beyond_total(body, everyone)
    if body.marked(table_parts.TOTAL).any():
        yield _divided(body, breaks | body.marked(table_parts.TOTAL))
    for column in others:
        if not column.numeric and (parts := parts_by_column(body.rows, column)):
            _, codes = np.unique(column.codes[body.places], return_inverse=True)
            if sum(bool(_QUESTION.fullmatch(part.title)) for part in parts) > 1:
                yield Stack(parts, f"the column {quote(column.title)} tells them apart", True)
            elif np.bincount(codes).min() > 1:
                # The regions of one question share its answers; two questions need not.
                slack = ROUNDING_SLACK if _share_of_repeats(body, codes) else NONRESPONSE_SLACK
                if sign := _same_people(body.sums(codes), slack):
                    yield Stack(parts, sign)
    yield _by_prefix(body)
    yield _equal_runs(body)
    if not others and body.weights[body.places].all(axis=1).any():
        yield _repeating(body)
    yield _overlapping(body)


def _totals_of_everyone(body: Body) -> list[int]:
    places = np.flatnonzero(body.marked(table_parts.TOTAL) | body.rows.kept)
    names = {code for code, text in enumerate(body.category.values) if names_everyone(text)}
    return [at for at in places.tolist() if body.category.codes[at] in names][:MAX_CATEGORIES]


def _alike(sums: Floats, slack: float = ROUNDING_SLACK) -> bool:
    return bool((np.ptp(sums, axis=0) <= slack * sums.max(axis=0)).all())


def _same_people(sums: Floats, slack: float) -> str:
    if are_shares(sums).sum() > max(1, len(sums) * (1 - thresholds.CLEAR_MAJORITY)):
        return "each adds up to 100 % on its own"
    if _alike(sums, slack) and (sums.min() >= thresholds.MIN_TELLING_COUNT or (sums % 1).any()):
        return f"each has {'the' if _alike(sums) else 'nearly the'} same totals"
    return ""


def _divided(body: Body, breaks: Flags) -> Stack:
    """Judge the parts that headings, headers, empty rows or totals set apart."""
    _, numbers = np.unique(breaks.cumsum()[body.places], return_inverse=True)
    if not 0 < numbers[-1] < MAX_CATEGORIES:
        return Stack()
    parts, sums = consecutive_parts(body, numbers), body.sums(numbers)
    headings = np.flatnonzero(body.marked(table_parts.NO_WEIGHTS))
    between = np.count_nonzero((body.places[0] < headings) & (headings < body.places[-1]))
    headed = between >= len(parts) - 1 and (len(parts) > 2 or between < len(headings))
    slack = _FILTER_SLACK if headed else NONRESPONSE_SLACK
    if body.marked(table_parts.OTHER_HEADER).any():
        return Stack(parts, "each has a header of its own", True)
    if between and any(_QUESTION.fullmatch(part.title) for part in parts[1:]):
        return Stack(parts, "each stands under a question of its own", True)
    if np.bincount(numbers).min() > 1 and (sign := _same_people(sums, slack)):
        shares = are_shares(sums).all() and (headed or (body.weights[body.places] % 1).any())
        return Stack(parts, sign, bool(shares or (headed and _alike(sums))))
    if (between or body.weights[body.places].all()) and 2 * _share_of_repeats(body, numbers) >= 1:
        return Stack(parts, "the same labels come in each")
    return Stack(parts if headed else ())


def _share_of_repeats(body: Body, numbers: Indices) -> float:
    """Return the share of the rows whose label comes in more than one part."""
    codes = body.category.codes[body.places].astype(np.int64)
    in_parts = np.bincount(np.unique(codes * MAX_CATEGORIES + numbers) // MAX_CATEGORIES)
    return float(np.mean(in_parts[codes] > 1))


def _by_prefix(body: Body) -> Stack:
    """Find labels that begin with their question, as “Q1: yes” does."""
    matches = list(map(_PREFIX.match, body.category.values))
    prefixes = [m[1] if (m := matches[code]) else "" for code in body.category.codes[body.places]]
    numbers = np.r_[0, np.cumsum([a != b for a, b in pairwise(prefixes)])]
    titles = list(dict.fromkeys(prefixes))
    one_run_each = 1 < len(titles) == numbers[-1] + 1 <= MAX_CATEGORIES
    if "" in titles or not one_run_each or np.bincount(numbers).min() < 2:
        return Stack()
    parts = consecutive_parts(body, numbers)
    parts = tuple(Part(title, part.rows) for title, part in zip(titles, parts, strict=True))
    if all(map(_QUESTION.fullmatch, titles)):
        return Stack(parts, "their labels begin with different questions")
    return Stack(parts, _same_people(body.sums(numbers), NONRESPONSE_SLACK))


def _repeating(body: Body) -> Stack:
    """Find the same run of labels twice or more, with nothing to say what each run is."""
    codes = body.category.codes[body.places]
    size = len(np.unique(codes))
    runs, rest = divmod(len(codes), size)
    if size < 2 or rest or not 1 < runs <= MAX_CATEGORIES or (codes[size:] != codes[:-size]).any():
        return Stack()
    numbers = np.arange(len(codes)) // size
    return Stack(consecutive_parts(body, numbers), "the same labels come again in the same order")


def _beyond_total(body: Body, everyone: list[int]) -> Stack:
    """Find rows that remain when the first ones have already made up the total."""
    if not everyone or not _alike(body.weights[everyone]):
        return Stack()
    total, places = body.weights[everyone[0]], np.setdiff1d(body.places, everyone)
    body = Body(body.rows, body.category, places, body.weights)
    numbers, running, number = [], np.zeros(2), 0
    for weights in body.weights[places]:
        numbers.append(number)
        running += weights
        if (np.abs(running - total) <= ROUNDING_SLACK * total).all():
            running, number = np.zeros(2), number + 1
    if not numbers or not 0 < numbers[-1] < MAX_CATEGORIES or numbers[1] > 0:
        return Stack()
    sign = f"the first alone adds up to {quote(body.label(everyone[0]))}"
    return Stack(consecutive_parts(body, np.array(numbers)), sign, number > 1)


def _equal_runs(body: Body) -> Stack:
    """Find runs of rows with equal sums, where nothing else divides the table."""
    weights = body.weights[body.places]
    running, sums = weights.cumsum(axis=0), Sums(weights)
    if are_shares(running[-1]) and not are_shares(running[-1] / 100).all():
        return Stack()
    sizes = running.sum(axis=1)
    for count in range(2, min(len(weights) // 2, _MAX_RUNS) + 1):
        targets = np.arange(1, count) * sizes[-1] / count
        cuts = ((sizes[:-1] + sizes[1:]) / 2).searchsorted(targets) + 1  # the nearest to each
        lengths = np.diff([0, *cuts, len(weights)])
        if lengths.min() < 2:
            continue
        numbers = np.repeat(np.arange(count), lengths)
        totals = body.sums(numbers)
        if not _alike(totals, 2 * NONRESPONSE_SLACK):
            continue
        runs = np.split(sums.counts, cuts)
        mirrored = (np.sort(runs[0], axis=0).T.tolist(), np.sort(runs[1], axis=0).T.tolist())
        symmetric = any(a == b for a, b in zip(*mirrored, strict=True))
        exact = any(np.allclose(totals, whole, _ONE_POINT) for whole in (1, 100))
        if exact and ((weights % 1).any() or not symmetric):
            return Stack(consecutive_parts(body, numbers), "each adds up to 100 % on its own")
        whole = runs[0].sum(axis=0).tolist()
        equal = all(sums.match(whole, run.sum(axis=0).tolist(), len(run)) for run in runs)
        odds = math.prod(sums.chance(whole, run.tolist()) for run in runs[1:]) if equal else 1
        if not symmetric and odds < POSSIBLE:
            return Stack(consecutive_parts(body, numbers), "each has the same totals")
    return Stack()


def _overlapping(body: Body) -> Stack:
    """Find a range, such as “65 and over”, that covers others."""
    _, firsts = np.unique(body.category.codes[body.places], return_index=True)
    firsts = np.sort(firsts)[:MAX_CATEGORIES]
    labels = list(map(body.label, body.places[firsts].tolist()))
    if not (overlap := find_overlap(labels)):
        return Stack()
    numbers = (np.arange(len(body.places)) >= firsts[overlap[1]]).astype(np.int64)
    names = " and ".join(quote(labels[at]) for at in overlap)
    return Stack(consecutive_parts(body, numbers), f"{names} overlap")

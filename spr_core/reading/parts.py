"""Several tables in one: stacked questions, or other groupings of the same people."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spr_core.reading.selection import Selection, write_rows
from spr_core.reading.sums import Sums
from spr_core.reading.table import Column, Table
from spr_core.reading.totals import names_everyone
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import quote

MOST_ROWS, _MOST_PARTS = 20_000, 500
# Why a row was skipped, where that reason also divides a table.
NO_WEIGHTS, HEADER, OTHER_HEADER, TOTAL = "no weights", "header again", "another header", "total"

_QUESTION = re.compile(r".*[?？]\W*|(?:Q|Question|Frage|Table) ?\d.*", re.DOTALL)
_QUESTION_COLUMN = re.compile(
    r"(?:survey[ _])?(?:question|frage|pregunta)(?:[ _]?(?:id|text|no|number|name))?"
    r"|variable|characteristics?|breakdown"
)
_AMOUNT = r"[$€£]?(\d{1,3}(?:,\d{3})+|\d{1,9}(?:\.\d{1,9})?)"
_RANGES = (
    re.compile(rf"(?:aged? )?{_AMOUNT} ?(?:-|–|to) ?{_AMOUNT}(\D*)"),
    re.compile(rf"(?:aged? )?(?:under|less than|below|<) ?(){_AMOUNT}(\D*)"),
    re.compile(rf"(?:aged? )?{_AMOUNT}()(\D*?) ?(?:\+|(?:and|or) (?:over|older|more|above))"),
)


class Part(NamedTuple):
    """Some rows that belong together: their heading, and the `rows` argument that selects them."""

    title: str
    rows: str


class Stack(NamedTuple):
    """A table's parts. `sign` says why they should not be added up, if there is a reason."""

    parts: tuple[Part, ...] = ()
    sign: str = ""
    certain: bool = False


@dataclass(frozen=True, eq=False)
class _Body:
    """The counted rows: their places in the table, their labels' codes, and their weights."""

    rows: Selection
    category: Column
    places: Indices
    weights: Floats

    def marked(self, tag: str) -> Flags:
        return self.rows.skipped.get(tag, np.zeros(len(self.rows.kept), dtype=bool))

    def label(self, place: int) -> str:
        return self.category.values[int(self.category.codes[place])]

    def sums(self, parts: Indices) -> Floats:
        return np.column_stack([np.bincount(parts, side) for side in self.weights[self.places].T])


def find_parts(rows: Selection, used: Sequence[Column], weights: Floats | None) -> Stack:
    """Find a table's parts. `used` begins with the labels; `weights` has two for every row."""
    table = rows.table
    others = [column for column in table.columns[:12] if column not in used]
    for column in others:
        if _QUESTION_COLUMN.fullmatch(column.name) and (parts := _by_column(rows, column)):
            return Stack(parts, f"the column {quote(column.title)} tells them apart", True)
    if weights is None or len(table.rows) > MOST_ROWS or rows.kept.sum() < 3:
        return Stack()
    weights = np.nan_to_num(weights)
    if not Sums.can_hold(weights[rows.kept]):
        return Stack()
    body = _Body(rows, used[0], np.flatnonzero(rows.kept), weights)
    plain = Stack()
    for stack in _candidates(body, others):
        if stack.sign:
            return stack
        plain = plain if plain.parts else stack
    return plain


def rows_of_part(table: Table, text: str) -> Flags | None:
    """Mark the rows of a part that a column sets apart, given as `Part.rows` gives it."""
    for column in table.columns[:12]:
        if text.startswith(prefix := f"{column.title} = "):
            return column.holds(text.removeprefix(prefix))
    return None


def rows_with_value(table: Table, text: str) -> Flags | None:
    """Mark the rows that hold this text, in the first column of words that has it."""
    found = (column.holds(text) for column in table.columns[:12] if not column.numeric)
    return next((rows for rows in found if rows.any()), None)


def _by_column(rows: Selection, column: Column) -> tuple[Part, ...]:
    values = [column.values[code] for code in np.unique(column.codes[rows.kept])[: _MOST_PARTS + 1]]
    if not 1 < len(values) <= _MOST_PARTS or "" in values:
        return ()
    return tuple(Part(value, f"{column.title} = {value}") for value in values)


def _candidates(body: _Body, others: list[Column]) -> Iterator[Stack]:
    numbers = body.rows.table.rows
    gaps = np.diff(numbers, prepend=numbers[0]) > 1
    breaks = body.marked(NO_WEIGHTS) | body.marked(HEADER) | body.marked(OTHER_HEADER)
    breaks = breaks | (gaps & (3 * gaps.sum() < len(gaps) + 1))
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
    if body.marked(TOTAL).any():
        yield _divided(body, breaks | body.marked(TOTAL))
    for column in others:
        if not column.numeric and (parts := _by_column(body.rows, column)):
            _, codes = np.unique(column.codes[body.places], return_inverse=True)
            if sum(bool(_QUESTION.fullmatch(part.title)) for part in parts) > 1:
                yield Stack(parts, f"the column {quote(column.title)} tells them apart", True)
            elif np.bincount(codes).min() > 1 and (sign := _same_people(body.sums(codes), 0.005)):
                yield Stack(parts, sign)
    yield _equal_runs(body)
    yield _overlapping(body)


def _totals_of_everyone(body: _Body) -> list[int]:
    places = np.flatnonzero(body.marked(TOTAL) | body.rows.kept)
    names = {code for code, text in enumerate(body.category.values) if names_everyone(text)}
    return [at for at in places.tolist() if body.category.codes[at] in names][:_MOST_PARTS]


def _alike(sums: Floats, slack: float = 0.005) -> bool:
    return bool((np.ptp(sums, axis=0) <= slack * sums.max(axis=0)).all())


def _are_shares(sums: Floats) -> Flags:
    return np.asarray(
        (np.abs(sums - 1) <= 0.025).all(axis=-1) | (np.abs(sums - 100) <= 2.5).all(axis=-1)
    )


def _same_people(sums: Floats, slack: float) -> str:
    if _are_shares(sums).sum() > max(1, len(sums) // 3):
        return "each adds up to 100 % on its own"
    if _alike(sums, slack) and (sums.min() >= 20 or (sums % 1).any()):
        return f"each has {'the' if _alike(sums) else 'nearly the'} same totals"
    return ""


def _parts(body: _Body, numbers: Indices) -> tuple[Part, ...]:
    """Name consecutive parts by the heading above each, or else by its first label."""
    table, found, end = body.rows.table, list[Part](), 0
    headings = np.flatnonzero(body.marked(NO_WEIGHTS))
    for places in np.split(body.places, np.flatnonzero(np.diff(numbers)) + 1):
        above = headings[(end <= headings) & (headings < places[0])]
        titles = (
            [next(filter(None, (c.texts(above[-1:])[0] for c in table.columns[:5])), "")]
            if len(above)
            else []
        )
        if not found:
            titles += [
                ", ".join(filter(None, m.cells)) for m in table.margins if m.role == "title"
            ][-1:]
        span = np.zeros(len(table.rows), dtype=bool)
        span[places[0] : places[-1] + 1] = True
        first, last = body.label(places[0]), body.label(places[-1])
        title = next(filter(None, titles), first if first == last else f"{first} … {last}")
        found.append(Part(title, write_rows(table, span)))
        end = places[-1]
    return tuple(found)


def _divided(body: _Body, breaks: Flags) -> Stack:
    """Judge the parts that headings, headers, empty rows or totals set apart."""
    _, numbers = np.unique(breaks.cumsum()[body.places], return_inverse=True)
    if not 0 < numbers[-1] < _MOST_PARTS:
        return Stack()
    parts, sums = _parts(body, numbers), body.sums(numbers)
    headings = np.flatnonzero(body.marked(NO_WEIGHTS))
    between = np.count_nonzero((body.places[0] < headings) & (headings < body.places[-1]))
    headed = between >= len(parts) - 1 and (len(parts) > 2 or between < len(headings))
    if body.marked(OTHER_HEADER).any():
        return Stack(parts, "each has a header of its own", True)
    if between and any(_QUESTION.fullmatch(part.title) for part in parts[1:]):
        return Stack(parts, "each stands under a question of its own", True)
    if np.bincount(numbers).min() > 1 and (sign := _same_people(sums, 0.1 if headed else 0.005)):
        shares = _are_shares(sums).all() and (headed or (body.weights[body.places] % 1).any())
        return Stack(parts, sign, bool(shares or (headed and _alike(sums))))
    codes = body.category.codes[body.places]
    in_parts = np.bincount(np.unique(codes * _MOST_PARTS + numbers) // _MOST_PARTS)
    if (between or body.weights[body.places].all()) and np.mean(in_parts[codes] > 1) >= 0.5:
        return Stack(parts, "the same labels come in each")
    return Stack(parts if headed else ())


def _beyond_total(body: _Body, everyone: list[int]) -> Stack:
    """Find rows that remain when the first ones have already made up the total."""
    if not everyone or not _alike(body.weights[everyone]):
        return Stack()
    total, places = body.weights[everyone[0]], np.setdiff1d(body.places, everyone)
    body = _Body(body.rows, body.category, places, body.weights)
    numbers, running, number = [], np.zeros(2), 0
    for weights in body.weights[places]:
        numbers.append(number)
        running += weights
        if (np.abs(running - total) <= 0.005 * total).all():
            running, number = np.zeros(2), number + 1
    if not numbers or not 0 < numbers[-1] < _MOST_PARTS or numbers[1] > 0:
        return Stack()
    sign = f"the first alone adds up to {quote(body.label(everyone[0]))}"
    return Stack(_parts(body, np.array(numbers)), sign, number > 1)


def _equal_runs(body: _Body) -> Stack:
    """Find runs of rows with equal sums, where nothing else divides the table."""
    weights = body.weights[body.places]
    running, sums = weights.cumsum(axis=0), Sums(weights)
    if _are_shares(running[-1]) and not _are_shares(running[-1] / 100).all():
        return Stack()
    sizes = running.sum(axis=1)
    for count in range(2, min(len(weights) // 2, 30) + 1):
        targets = np.arange(1, count) * sizes[-1] / count
        cuts = ((sizes[:-1] + sizes[1:]) / 2).searchsorted(targets) + 1  # the nearest to each
        lengths = np.diff([0, *cuts, len(weights)])
        if lengths.min() < 2:
            continue
        numbers = np.repeat(np.arange(count), lengths)
        totals = body.sums(numbers)
        if not _alike(totals, 0.1):
            continue
        runs = np.split(sums.counts, cuts)
        mirrored = (np.sort(runs[0], axis=0).T.tolist(), np.sort(runs[1], axis=0).T.tolist())
        symmetric = any(a == b for a, b in zip(*mirrored, strict=True))
        exact = (np.abs(totals - 1) < 0.0101).all() or (np.abs(totals - 100) < 1.01).all()
        if exact and ((weights % 1).any() or not symmetric):
            return Stack(_parts(body, numbers), "each adds up to 100 % on its own")
        whole = runs[0].sum(axis=0).tolist()
        equal = all(sums.match(whole, run.sum(axis=0).tolist(), len(run)) for run in runs)
        odds = math.prod(sums.chance(whole, run.tolist()) for run in runs[1:]) if equal else 1
        if not symmetric and odds < 1e-3:
            return Stack(_parts(body, numbers), "each has the same totals")
    return Stack()


def _overlapping(body: _Body) -> Stack:
    """Find a range, such as “65 and over”, that covers others."""
    codes, firsts = np.unique(body.category.codes[body.places], return_index=True)
    seen: dict[str, list[tuple[float, float, int]]] = {}
    for code, first in list(zip(codes.tolist(), firsts.tolist(), strict=True))[:500]:
        label = body.category.values[code].casefold()[:80]
        if match := next(filter(None, (pattern.fullmatch(label) for pattern in _RANGES)), None):
            low, high = (
                float(match[n].replace(",", "") or end) for n, end in ((1, "-inf"), (2, "inf"))
            )
            if high <= low:  # a score or a season, such as 2-1 or 2019-20
                return Stack()
            seen.setdefault(match[3].strip().removesuffix("s"), []).append((low, high, first))
    for ranges in seen.values():
        for (_, high, a), (low, _, b) in pairwise(sorted(ranges)):
            if low < high and len(ranges) > 2:
                start = _first_overlap(ranges)
                names = " and ".join(quote(body.label(body.places[at])) for at in sorted((a, b)))
                numbers = (np.arange(len(body.places)) >= start).astype(np.int64)
                return Stack(_parts(body, numbers), f"{names} overlap")
    return Stack()


def _first_overlap(ranges: list[tuple[float, float, int]]) -> int:
    return min(
        max(a, b)
        for low, high, a in ranges
        for other_low, other_high, b in ranges
        if a != b and max(low, other_low) < min(high, other_high)
    )

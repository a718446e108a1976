"""Tell whether a table's parts are separate questions, or other groupings of the same people."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from spr_core.reading.parts import (
    HEADER,
    MOST_PARTS,
    MOST_ROWS,
    NO_WEIGHTS,
    OTHER_HEADER,
    TOTAL,
    Body,
    Part,
    consecutive_parts,
    parts_by_column,
)
from spr_core.reading.ranges import find_overlap
from spr_core.reading.selection import Selection
from spr_core.reading.sums import Sums
from spr_core.reading.table import Column
from spr_core.reading.totals import names_everyone
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import quote

_QUESTION = re.compile(r".*[?？]\W*|(?:Q|Question|Frage|Table) ?\d.*", re.DOTALL)
_QUESTION_COLUMN = re.compile(
    r"(?:survey[ _])?(?:question|frage|pregunta)(?:[ _]?(?:id|text|no|number|name))?"
    r"|variable|characteristics?|breakdown"
)


class Stack(NamedTuple):
    """A table's parts. `sign` says why they should not be added up, if there is a reason."""

    parts: tuple[Part, ...] = ()
    sign: str = ""
    certain: bool = False


def find_stack(rows: Selection, used: Sequence[Column], weights: Floats | None) -> Stack:
    """Find a table's parts. `used` begins with the labels; `weights` has two for every row."""
    table = rows.table
    others = [column for column in table.columns[:12] if column not in used]
    for column in others:
        if _QUESTION_COLUMN.fullmatch(column.name) and (parts := parts_by_column(rows, column)):
            return Stack(parts, f"the column {quote(column.title)} tells them apart", True)
    if weights is None or len(table.rows) > MOST_ROWS or rows.kept.sum() < 3:
        return Stack()
    weights = np.nan_to_num(weights)
    if not Sums.can_hold(weights[rows.kept]):
        return Stack()
    body = Body(rows, used[0], np.flatnonzero(rows.kept), weights)
    plain = Stack()
    for stack in _candidates(body, others):
        if stack.sign:
            return stack
        plain = plain if plain.parts else stack
    return plain


def _candidates(body: Body, others: list[Column]) -> Iterator[Stack]:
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
        if not column.numeric and (parts := parts_by_column(body.rows, column)):
            _, codes = np.unique(column.codes[body.places], return_inverse=True)
            if sum(bool(_QUESTION.fullmatch(part.title)) for part in parts) > 1:
                yield Stack(parts, f"the column {quote(column.title)} tells them apart", True)
            elif np.bincount(codes).min() > 1 and (sign := _same_people(body.sums(codes), 0.005)):
                yield Stack(parts, sign)
    yield _equal_runs(body)
    yield _overlapping(body)


def _totals_of_everyone(body: Body) -> list[int]:
    places = np.flatnonzero(body.marked(TOTAL) | body.rows.kept)
    names = {code for code, text in enumerate(body.category.values) if names_everyone(text)}
    return [at for at in places.tolist() if body.category.codes[at] in names][:MOST_PARTS]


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


def _divided(body: Body, breaks: Flags) -> Stack:
    """Judge the parts that headings, headers, empty rows or totals set apart."""
    _, numbers = np.unique(breaks.cumsum()[body.places], return_inverse=True)
    if not 0 < numbers[-1] < MOST_PARTS:
        return Stack()
    parts, sums = consecutive_parts(body, numbers), body.sums(numbers)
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
    in_parts = np.bincount(np.unique(codes * MOST_PARTS + numbers) // MOST_PARTS)
    if (between or body.weights[body.places].all()) and np.mean(in_parts[codes] > 1) >= 0.5:
        return Stack(parts, "the same labels come in each")
    return Stack(parts if headed else ())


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
        if (np.abs(running - total) <= 0.005 * total).all():
            running, number = np.zeros(2), number + 1
    if not numbers or not 0 < numbers[-1] < MOST_PARTS or numbers[1] > 0:
        return Stack()
    sign = f"the first alone adds up to {quote(body.label(everyone[0]))}"
    return Stack(consecutive_parts(body, np.array(numbers)), sign, number > 1)


def _equal_runs(body: Body) -> Stack:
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
            return Stack(consecutive_parts(body, numbers), "each adds up to 100 % on its own")
        whole = runs[0].sum(axis=0).tolist()
        equal = all(sums.match(whole, run.sum(axis=0).tolist(), len(run)) for run in runs)
        odds = math.prod(sums.chance(whole, run.tolist()) for run in runs[1:]) if equal else 1
        if not symmetric and odds < 1e-3:
            return Stack(consecutive_parts(body, numbers), "each has the same totals")
    return Stack()


def _overlapping(body: Body) -> Stack:
    """Find a range, such as “65 and over”, that covers others."""
    firsts = np.sort(np.unique(body.category.codes[body.places], return_index=True)[1])[:500]
    labels = list(map(body.label, body.places[firsts].tolist()))
    if not (overlap := find_overlap(labels)):
        return Stack()
    numbers = (np.arange(len(body.places)) >= firsts[overlap[1]]).astype(np.int64)
    names = " and ".join(quote(labels[at]) for at in overlap)
    return Stack(consecutive_parts(body, numbers), f"{names} overlap")

"""Tell a row of totals from an answer, by its name and by its sum."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spr_core.reading.cells import thresholds
from spr_core.reading.cells.notes import KEEP_TOTALS, NoteKind, Remedy, guess, note
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.texts import matching, of_strings
from spr_core.reading.cells.thresholds import MAX_NAME_LENGTH, MIN_TELLING_COUNT, SHARE_SLACK
from spr_core.reading.totals import subtotals
from spr_core.reading.totals.row_sums import Sums, are_shares
from spr_core.reading.totals.table_parts import TOTAL
from spr_core.support.arrays import Flags, Floats, Indices
from spr_core.support.errors import listing

_SURE = (
    "(?:grand |sub-?|column |row )?totals?|totale|totaal|totalt|totaux|total g[eé]n[eé]ral"
    "|(?:(?:un)?weighted|effective) (?:base|n|total|sample(?: size)?)|base size|sample size"
    "|base:.{0,40}|(?:total |no\\. of |number of )respondents"
    "|sous-total|(?:zwischen|gesamt)?summe|(?:ins)?gesamt|gesamtergebnis|razem|ogółem|celkem"
    "|yhteensä|összesen|i alt|toplam|ukupno|итого|всего|усього|σύνολο|合计|合計|总计|總計|総計|小计"
    "|小計|합계|총계|المجموع|סה.כ|कुल"
)
_MAYBE = "all|alle|sum|suma|summa|soma|somme|overall|ensemble|tous|todos|jumlah|answered|n|σ|∑"
_NAME = re.compile(rf"\W*(?:{_SURE})\W*(?:\(.*\))?", re.IGNORECASE)
_EVERYONE = re.compile(
    r"all(?: (?:ages|persons|people|adults|respondents))?|overall|total (?:population|persons)"
    r"|both (?:sexes|genders)",
    re.IGNORECASE,
)
_ANSWERS_WITH_ALL = re.compile(
    r"\bat all\b|\ball (?:the time|of the time|of them|day)\b", re.IGNORECASE
)
_PIVOT_WORDS = ("Result", "Ergebnis", "Résultat")  # as Calc and other languages' Excel say it
_IS_ANSWER = Remedy("It is an answer", KEEP_TOTALS.arguments)
_MAX_SUMMABLE = 2.0**900  # larger weights are scaled down, so that their sums stay finite

_Places = list[int] | Indices


def is_total_name(label: str) -> bool:
    """Say whether a label is a word for “total” and nothing more."""
    return len(label) < MAX_NAME_LENGTH and bool(_NAME.fullmatch(label))


def names_everyone(label: str) -> bool:
    """Say whether a label is that of a total over everyone, as opposed to a subtotal."""
    partial = re.search("sub|sous|zwischen|小", label, re.IGNORECASE)
    return (is_total_name(label) and not partial) or bool(_EVERYONE.fullmatch(label))


def totals_of_values(values: Sequence[str]) -> list[str]:
    """Return the texts that name the total of another, as “North Total” does beside “North”."""
    known, found = set(values), []
    for text in values:
        (first, _, rest), (start, _, last) = text.partition(" "), text.rpartition(" ")
        ends_so = start and start in known and (is_total_name(last) or last in _PIVOT_WORDS)
        if ends_so or (rest and rest in known and is_total_name(first)):
            found.append(text)
    return found


def _has_word(labels: Sequence[str], words: str) -> Flags:
    # Arrow sifts a million labels quickly, but takes long to learn what a letter is.
    roughly = rf"(^|[^a-z])({words})($|[^a-z])"
    found = matching(of_strings(labels), roughly, ignore_case=True)
    alone = re.compile(rf"(?<![^\W\d_])(?:{words})(?![^\W\d_])", re.IGNORECASE)
    for at in np.flatnonzero(found).tolist():
        found[at] = bool(alone.search(labels[at])) and not _ANSWERS_WITH_ALL.search(labels[at])
    return found


def skip_totals(
    rows: Selection,
    labels: Sequence[str],
    weights: Floats,
    row_of: Indices,
    indents: Sequence[int] | None = None,
) -> Flags:
    """Drop the labels that add up others, with a note for each, and mark them.

    `weights` has two for each label, and `row_of` gives the label of each row of the table.
    """
    search = _Search(rows, labels, weights, row_of, np.zeros(len(labels), dtype=bool))
    if 2 < len(labels) <= subtotals.MAX_ROWS and Sums.can_hold(weights):
        sums = Sums(weights)
        _find_pivot_totals(search)
        _find_nets(search, sums)
        _find_headings(search, sums, indents)
    if not search.found.all():
        _find_named_totals(search, np.flatnonzero(~search.found))
    if search.found.any():
        rows.drop(np.isin(row_of, np.flatnonzero(search.found)), TOTAL)
    return search.found


@dataclass(frozen=True, eq=False)
class _Search:
    """The labels and weights among which totals are sought, and those found so far."""

    rows: Selection
    labels: Sequence[str]
    weights: Floats
    row_of: Indices
    found: Flags

    def names(self, places: _Places) -> str:
        return listing([self.labels[at] for at in places], 4)

    def skip(self, places: _Places, reason: str, doubtful: bool = False) -> None:
        if len(places):
            self.found[places] = True
            advice = " If it is an answer, choose to keep total rows." if doubtful else ""
            text = f"Skipped {self.names(places)}: {reason}.{advice}"
            self.rows.notes.append(
                note(NoteKind.SKIPPED_TOTAL, text, KEEP_TOTALS, doubtful=doubtful)
            )

    def doubt(self, places: _Places, reason: str) -> None:
        if len(places):
            text = f"{self.names(places)} {reason}. It was kept. If it is a total, leave it out."
            leave_out = self.rows.leaving_out(np.isin(self.row_of, places), "Leave it out")
            self.rows.notes.append(guess(NoteKind.POSSIBLE_TOTAL, text, leave_out, _IS_ANSWER))


def _find_pivot_totals(search: _Search) -> None:
    """Find “North Total” where it adds up the rows labelled “North”."""
    texts, found = np.array(search.labels, dtype=object), []
    for name in totals_of_values(list(dict.fromkeys(search.labels)))[: thresholds.MAX_CATEGORIES]:
        stems = (texts == name.partition(" ")[2]) | (texts == name.rpartition(" ")[0])
        total, parts = (search.weights[some].sum(axis=0) for some in (texts == name, stems))
        if np.allclose(total, parts, thresholds.ROUNDING_SLACK, 0):
            found += np.flatnonzero(texts == name).tolist()
    search.skip(found, "a subtotal of other rows")


def _find_nets(search: _Search, sums: Sums) -> None:
    """Find the rows whose name says that they repeat some of the others."""
    labels, known = [label[:MAX_NAME_LENGTH] for label in search.labels], search.found
    nets = np.array([bool(subtotals.NET.search(label)) for label in labels]) & ~known
    within = np.array([bool(subtotals.PART_OF.match(label)) for label in labels])
    plain = np.array(list(map(is_total_name, labels))) & ~nets
    maybe = _has_word(labels, f"{_SURE}|nett?") & ~plain & ~known
    vague = subtotals.look_like_nets(labels) & ~(nets | within | plain | maybe | known)
    parts = np.flatnonzero(~(nets | within | plain | maybe | vague | known))
    if not len(parts):
        return
    matched, likely = [], []
    for row in np.flatnonzero(nets | maybe | vague)[: thresholds.MAX_CATEGORIES].tolist():
        odds, counts = subtotals.find_run(sums, row, parts), sums.counts[row]
        if nets[row]:  # a NET can hold a single answer, which it then repeats
            if odds is not None or (sums.counts[parts] == counts).all(axis=1).any():
                matched.append(row)
        elif maybe[row] and odds is not None and odds < 1:
            matched.append(row)
        elif vague[row] and odds is not None and 2 * odds < 1 and counts.sum() >= MIN_TELLING_COUNT:
            # A total of all the other rows has rules of its own.
            partial = (sums.counts[parts].sum(axis=0) > (1 + SHARE_SLACK) * counts).any()
            likely += [row] if partial else []
    search.skip(matched, "a subtotal of other rows")
    search.skip(likely, "other rows add up to it, so it seems to be their subtotal", True)
    search.skip(
        np.flatnonzero(nets & ~known), "named like a subtotal, but no rows add up to it", True
    )
    search.skip(np.flatnonzero(within), "a part of the row above", True)


def _find_headings(search: _Search, sums: Sums, indents: Sequence[int] | None) -> None:
    """Find the rows that add up their neighbours, with nothing but the sums to show it."""
    labels = search.labels
    rows = np.flatnonzero(~search.found & ~np.array(list(map(is_total_name, labels))))
    hinted = _has_word(labels, f"{_SURE}|{_MAYBE}")
    marked, indented = subtotals.look_like_headings(labels, indents or [0] * len(labels))
    nesting = subtotals.find_nesting(sums, rows, hinted | marked)
    headings = nesting.headings
    if len(headings) == 1 and not nesting.loose:  # a total of all, which has rules of its own
        exact = (2 * sums.counts[headings[0]] == sums.counts[rows].sum(axis=0)).all()
        if hinted[headings[0]] or (exact and len(rows) == len(labels) and not marked[headings[0]]):
            return
    large = (sums.counts[headings].sum(axis=1) >= MIN_TELLING_COUNT).all()
    if nesting.odds < subtotals.LIKELY:
        evident = len(headings) > 1 and (nesting.odds < subtotals.SURE or not nesting.loose)
        evident |= all(hinted[row] or indented[row] for row in headings)
        search.skip(headings, "the sum of the rows beside it, to within rounding", not evident)
    elif subtotals.are_worth_a_warning(nesting.odds, len(headings) if large else 1):
        search.doubt(headings, "may be the sum of the rows beside it, or match by chance")
    else:
        search.doubt(
            subtotals.find_nets_apart(sums, rows), "may add up other rows, or match by chance"
        )
    unmatched = [row for row in rows.tolist() if indented[row] and row not in headings]
    search.doubt(unmatched, "may include the indented rows below it")


def _find_named_totals(search: _Search, rest: Indices) -> None:
    """Among the `rest`, find the totals of the whole table, or of all rows up to the next total."""
    labels = [search.labels[at] for at in rest.tolist()] if search.found.any() else search.labels
    weights = search.weights[rest] / np.maximum(search.weights.max(axis=0) / _MAX_SUMMABLE, 1)
    hinted = np.flatnonzero(_has_word(labels, f"{_SURE}|{_MAYBE}")).tolist()
    named = [row for row in hinted if is_total_name(labels[row])]
    totals = _confirmed_by_sums(weights, hinted, named, bool((search.weights[rest] % 1 == 0).all()))
    search.skip(rest[totals], "a total of other rows")

    named = [row for row in named if not totals[row]]
    others = np.delete(weights, [*named, *np.flatnonzero(totals)], axis=0)
    largest = others.max(axis=0, initial=0)
    problem = "named like a total, but the other rows do not add up to it"
    placed = [row for row in named if row in (0, len(rest) - 1) or (weights[row] >= largest).all()]
    search.skip(rest[placed if len(others) else []], problem, doubtful=True)
    search.doubt([at for at in rest[named].tolist() if not search.found[at]], f"is {problem}")
    if not search.found[rest].any():
        _find_unnamed_total(search, rest)


def _confirmed_by_sums(weights: Floats, hinted: list[int], named: list[int], whole: bool) -> Flags:
    """Mark the rows that others add up to, among those whose name hints at a total or is one."""
    running = np.vstack([np.zeros(2), weights.cumsum(axis=0)])
    totals = np.zeros(len(weights), dtype=bool)

    def adds_up(row: int, others: Floats, slack: float = SHARE_SLACK) -> bool:
        gap = np.abs(weights[row] - others)
        return bool(others.any() and (gap <= slack * np.maximum(weights[row], others)).all())

    sure, start = set(named), 0
    for row in hinted:  # a subtotal adds up the rows since the last one
        slack = 0 if whole and row not in sure else SHARE_SLACK
        if row - start > 1 and adds_up(row, running[row] - running[start], slack):
            totals[row], start = True, row + 1
    for row, end in zip(named, [*named[1:], len(weights)], strict=False):  # or the rows below it
        totals[row] |= end - row > 2 and adds_up(row, running[end] - running[row + 1])
    remaining = weights[~totals].sum(axis=0)
    for row in hinted:  # or all the others
        if not totals[row] and (len(weights) > 2 or row in sure):
            totals[row] = adds_up(row, remaining - weights[row])
    return totals


def _find_unnamed_total(search: _Search, rest: Indices) -> None:
    """Look for a row with an ordinary name that is the sum of all the others."""
    weights = search.weights[rest]
    if len(rest) <= 2 or not Sums.can_hold(weights) or are_shares(weights.sum(axis=0)):
        return
    row = int(weights.sum(axis=1).argmax())
    others = weights.sum(axis=0) - weights[row]
    everyone = bool(np.isin(weights[row], (1, 100)).all() and are_shares(others))
    slack = 0 if (weights % 1 == 0).all() else thresholds.ROUNDING_SLACK
    if everyone or np.allclose(others, weights[row], slack, 0):
        sums = Sums(weights)
        chance = sums.chance(sums.counts[row].tolist(), np.delete(sums.counts, row, 0).tolist())
        # A total stands first or last, so there the match had no other place to turn up.
        placed = row in (0, len(rest) - 1) and len(rest) - 1 > 2
        limit = subtotals.POSSIBLE if placed else subtotals.LIKELY
        if everyone or chance < limit or not search.labels[rest[row]]:
            search.skip([rest[row]], "it equals the sum of the other rows", doubtful=True)
        else:
            search.doubt(
                [rest[row]], "equals the sum of the other rows, which can happen by chance"
            )

"""Skip the rows that describe the answers: means, bases, units, and the counts again in %."""

import re
from collections.abc import Sequence

import numpy as np

from spr_core.reading.cells import thresholds
from spr_core.reading.cells.notes import KEEP_TOTALS
from spr_core.reading.cells.numbers import is_placeholder, read_number
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column, fold
from spr_core.reading.cells.thresholds import MAX_CATEGORIES, MAX_NAME_LENGTH, MAX_SUMMED_ROWS
from spr_core.reading.totals.row_sums import are_shares
from spr_core.reading.totals.table_parts import TOTAL
from spr_core.reading.totals.total_rows import is_total_name
from spr_core.support.arrays import Flags, Floats
from spr_core.support.errors import listing, quote

_STATISTIC = re.compile(
    r"(?:mean|median)(?: (?:score|age|value|rating|income))?(?: ?[(\[±].*)?"
    r"|.*[,(] ?(?:mean|median) ?(?:[(\[±].*|\))?|(?:weighted )?average (?:score|rating|age)"
    r"|weighted average|(?:standard|std\.?) (?:dev(?:iation)?|err(?:or)?)|(?:error )?variance"
    r"|p[ -]value|chi[ -]?squared?|mittelwert|standardabweichung"
)
_BASE = re.compile(r"base|n|n ?=|\(n\)|respondents|responses|observations|answered|cases")
_COUNTS = re.compile(r"n|counts?|freq(?:uency)?|number(?: of .*)?|anzahl|effectif|recuento")
_DERIVED = re.compile(r".*(?:%|per ?cent|prozent|\bpct\b|residual|expected|proportion|share).*")


def _matching(column: Column, pattern: re.Pattern[str], max_length: int | None = None) -> list[str]:
    """Return the column's values that match, once they are cut to `max_length` and folded."""
    return [text for text in column.values if pattern.fullmatch(fold(text[:max_length]))]


def names_summary(label: str) -> bool:
    """Say whether a label is that of a total or of a statistic, and so of no answer."""
    short = label[:MAX_NAME_LENGTH]
    return is_total_name(label) or bool(_STATISTIC.fullmatch(short.casefold()))


def skip_other_measures(rows: Selection, used: Sequence[Column]) -> None:
    """Keep the counts, where a column says which rows hold counts and which per cents."""
    for column in rows.table.columns[: thresholds.MAX_CROSS_TABLE_COLUMNS]:
        if column not in used and 1 < column.kinds <= thresholds.MAX_SCALE_POINTS:
            counts = _matching(column, _COUNTS)
            derived = _matching(column, _DERIVED, MAX_NAME_LENGTH)
            if derived and (column.holds_any(counts) & rows.kept).any():
                reason = f"of {listing(derived, 3)}, beside those of {quote(counts[0])}"
                rows.skip(column.holds_any(derived), reason, KEEP_TOTALS, tag="not a count")


def skip_summaries(rows: Selection, category: Column, columns: Sequence[Column]) -> None:
    """Drop the rows whose text shows them to be no answers, before their weights are read."""
    if len(rows.kept) > MAX_SUMMED_ROWS or len(category.distinct) > MAX_CATEGORIES:
        return
    _skip_other_units(rows, category)
    if named := _matching(category, _STATISTIC, MAX_NAME_LENGTH):
        reason = f"named like a statistic, {listing(named, 3)}"
        rows.skip(category.holds_any(named), reason, KEEP_TOTALS, doubtful=True, tag="statistic")
    blank = category.holds("")
    units = [column.holds_any(["%", "(%)", "n", "N"]) for column in columns]
    rows.skip(blank & units[0] & units[-1], "of units", tag="units")
    percent = [c.holds_any([text for text in c.values if text.endswith("%")]) for c in columns]
    if _lie_under_counts(blank & (percent[0] | percent[-1]), ~blank & ~percent[0] & ~percent[-1]):
        _skip_shares(rows, blank & (percent[0] | percent[-1]))
    names = [*filter(is_total_name, category.values), *_matching(category, _BASE)]
    totals = category.holds_any(names)
    for column in columns:
        formulas = column.holds_any([text for text in column.values if text.startswith("=")])
        rows.skip(totals & formulas, "of totals", tag=TOTAL)
    others = rows.kept & ~totals
    if (percent[0] & others).any() and (percent[0] | columns[0].holds(""))[others].all():
        _skip_bases(rows, totals & ~percent[0] & ~percent[-1])


def _skip_other_units(rows: Selection, category: Column) -> None:
    """Where a unit stands alone under the header, drop the rows below any other unit."""
    headers = [margin.cells for margin in rows.table.margins if margin.role == "header"]
    if len(headers) < 2 or len(named := [at for at, x in enumerate(headers[-1]) if x]) != 1:
        return
    column, unit = rows.table.columns[named[0]], headers[-1][named[0]]
    words = [text for text in column.values if not (read_number(text) or is_placeholder(text))]
    starts = category.holds("") & column.holds_any(words)
    units = np.array([unit, *column.texts(np.flatnonzero(starts))])[starts.cumsum()]
    rows.skip(starts & (units == unit), "of units", tag="units")
    reason = f"in another unit than {quote(unit)}"
    rows.skip(units != unit, reason, KEEP_TOTALS, doubtful=True, tag="another unit")


def skip_by_weights(rows: Selection, category: Column, weights: Floats) -> None:
    """Drop unlabelled shares under counts, and the number of people under bare per cents."""
    if len(rows.kept) > MAX_SUMMED_ROWS or len(category.distinct) > MAX_CATEGORIES:
        return
    blank, whole = category.holds("") & rows.kept, (np.nan_to_num(weights) % 1 == 0).all(axis=1)
    if (blank & ~whole).any() and _lie_under_counts(blank, rows.kept & ~blank & whole):
        _skip_shares(rows, blank)
    bases = category.holds_any(_matching(category, _BASE))
    totals = category.holds_any(list(filter(is_total_name, category.values)))
    others = rows.kept & ~bases & ~totals
    bases &= rows.kept & whole & (weights > weights[others].max(axis=0, initial=0)).all(axis=1)
    if bases.any() and others.sum() > 1 and weights[others].max() <= 100:
        _skip_bases(rows, bases & are_shares(weights[others].sum(axis=0)))


def _lie_under_counts(shares: Flags, counts: Flags) -> bool:
    return bool(shares.sum() > 1 and not shares[0] and counts[np.flatnonzero(shares) - 1].all())


def _skip_shares(rows: Selection, shares: Flags) -> None:
    rows.skip(shares, "with the shares of the counts above", KEEP_TOTALS, tag="shares")


def _skip_bases(rows: Selection, bases: Flags) -> None:
    rows.skip(bases, "with the base of the per cents", KEEP_TOTALS, tag="base")


def shares_exceed_everyone(rows: Selection, column: Column) -> float | None:
    """Return the sum of the per cents in cells such as “30 (54.5%)”, if it is well past 100."""
    if len(rows.kept) > MAX_CATEGORIES or not any("(" in text for text in column.sample):
        return None
    readings = filter(None, map(read_number, column.texts(np.flatnonzero(rows.kept))))
    cells = np.array([(r.with_point, r.share) for r in readings if r.share]).reshape(-1, 2)
    if len(cells) <= 2 or (total := float(cells[:, 1].sum())) <= 100 + len(cells):
        return None
    # Per cents of each row, and not of the column, imply a different base in every row.
    bases = cells[:, 0] / cells[:, 1]
    alike = np.isclose(bases, np.median(bases), thresholds.SHARE_SLACK).mean()
    return total if alike > thresholds.CLEAR_MAJORITY else None

"""Take from a table what the rules for shapes look at."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from spr_core.reading.cells.grid import text_array
from spr_core.reading.cells.numbers import read_numbers
from spr_core.reading.cells.options import Counting
from spr_core.reading.cells.selection import Selection
from spr_core.reading.cells.table import Column, Table, fold
from spr_core.reading.cells.thresholds import MAX_SCANNED_COLUMNS
from spr_core.reading.counting.result import Counted
from spr_core.reading.counting.samples import share_answers
from spr_core.reading.shapes.sketch import Sketch, sketched_rows
from spr_core.reading.totals.summaries import names_summary
from spr_core.reading.totals.total_rows import names_everyone
from spr_core.support.arrays import Floats

_FAR_FROM_SHARES = 10_000  # a sum that is estimated above this is not worth working out


def sketch_columns(
    rows: Selection, labels: Column | None, columns: Sequence[Column], counting: Counting
) -> Sketch:
    """Sketch the rows in use of a table that has a column for each group."""
    table, kept = rows.table, np.flatnonzero(rows.kept)
    places = kept[sketched_rows(len(kept))]
    cells = [text_array(column.texts(places)) for column in columns]
    storage = table.storage
    parsed = read_numbers(cells, counting.decimal, storage.separator, [], storage.texts)
    values = np.column_stack([numbers.values for numbers in parsed])
    used = np.asarray(np.isfinite(values).any(axis=1))
    texts = labels.texts(places) if labels else None
    if texts:
        used &= np.array([not names_summary(text) for text in texts])
        texts = [text for text, is_used in zip(texts, used, strict=True) if is_used]
    numeric = any(column.numeric for column in columns)
    return Sketch(
        tuple(column.title for column in columns),
        tuple(" ".join(column.headers[:1]) for column in columns),
        values[used],
        _totals(values[used], columns, len(kept) / max(len(places), 1)),
        len(kept) - (int(np.count_nonzero(~used)) if labels else 0),
        texts,
        " ".join(labels.headers[:1]) if labels else "",
        _caption(table, columns),
        numeric,
        not numeric and all(share_answers(columns[0], other) for other in columns[1:]),
        _count_spare(table, [labels, *columns]),
        swapped=table.swapped,
    )


def _totals(values: Floats, columns: Sequence[Column], stride: float) -> Floats:
    with np.errstate(over="ignore", invalid="ignore"):
        totals: Floats = np.nansum(values, axis=0) * stride
        if stride > 1 and totals.max() < _FAR_FROM_SHARES:
            return np.array([np.nansum(column.all_numbers) for column in columns])
    return totals


def _caption(table: Table, columns: Sequence[Column]) -> str:
    """Return the last title, and the headers that stand above the columns' own."""
    titles = [cell for margin in table.margins if margin.role == "title" for cell in margin.cells]
    upper = [text for column in columns for text in (*column.headers[1:], *column.inherited)]
    return " ".join(dict.fromkeys(filter(None, (*upper, *titles))))


def _count_spare(table: Table, used: Sequence[Column | None]) -> int:
    if len(table.rows) > MAX_SCANNED_COLUMNS:  # only a short table can have a row for each group
        return 0
    spare = [column for column in table.columns[1:MAX_SCANNED_COLUMNS] if column not in used]
    return sum(column.numeric and not names_everyone(fold(column.title)) for column in spare)


def sketch_cells(
    table: Table, category: Column, group: Column, count: Column | None, found: Counted
) -> Sketch:
    """Sketch a table that has a group column, by the weights that were counted in it."""
    nothing = np.empty((0, 0))
    plain = Sketch((), (), nothing, np.empty(0), len(found.labels), None, category.title)
    if count is None:
        return replace(plain, numeric=False, group=group.title)
    places = sketched_rows(len(found.labels))
    with np.errstate(over="ignore"):
        totals = found.weights.sum(axis=0)
    return replace(
        plain,
        titles=(count.title,) * 2,
        headers=(" ".join(count.headers[:1]),) * 2,
        values=found.weights[places],
        totals=totals,
        labels=[found.labels[at] for at in places.tolist()],
        caption=_caption(table, [count]),
        group=group.title,
    )

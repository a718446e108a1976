"""Show what was read: the cells that were used, those that were skipped, and why."""

from collections.abc import Iterator, Mapping
from html import escape

import numpy as np
import streamlit as st

from spr_core.reading.cells.table import Column, Margin, Table
from spr_core.support.arrays import Indices
from spr_core.support.errors import counted
from spr_ui.text import shorten
from spr_ui.uploads.outcome import Outcome
from spr_ui.uploads.read_file import Tally

_ALL_ROWS, _FIRST_ROWS, _EACH_REASON, _MAX_COLUMNS = 200, 25, 3, 12
_ROLES = {"labels": "answer", "groups": "group", "counts": "weight", "sample": "raw answers"}
_MARGINS = {"title": "title", "header": "header", "note": "note below"}


def show_tables(outcome: Outcome | None) -> None:
    """Draw each file's table, with what became of each row and column, and the totals."""
    for read in outcome.files if outcome else ():
        if read.table:
            st.html(table_html(read.name, read.table, read.tally))


def table_html(name: str, table: Table, tally: Tally | None) -> str:
    """Return the table. A long one shows its ends, and a few rows for each reason to skip."""
    roles = tally.roles if tally else {}
    columns = _shown_columns(table, roles)
    hidden = len(table.columns) - len(columns)
    head = "".join(
        f'<th scope="col" class="{_kind(column, roles)}" '
        f'title="{escape(shorten(column.title, 300))}">'
        f"{escape(shorten(column.title, 28))}<small>{_role(column, tally)}</small></th>"
        for column in columns
    )
    size = f"{counted(len(table.rows), 'row')} of data in {counted(len(table.columns), 'column')}"
    more = f", of which {len(columns)} are shown" if hidden else ""
    return (
        f'<div class="spr-read"><p><b>What was read.</b> {escape(name)} has {size}{more}. '
        f"{_summary(table, tally)}</p>"
        '<div tabindex="0" role="region" aria-label="The rows of the file, used and skipped">'
        f'<table><thead><tr><th scope="col">Row</th><th scope="col">Use</th>{head}</tr></thead>'
        f"<tbody>{''.join(_lines(table, tally, columns))}</tbody></table></div>"
        f"{_totals(tally)}</div>"
    )


def _shown_columns(table: Table, roles: Mapping[int, str]) -> list[Column]:
    """Keep the file's order, unless that would push the columns in use out of sight."""
    if len(table.columns) <= 6:
        return list(table.columns)
    return sorted(table.columns, key=lambda column: column.position not in roles)[:_MAX_COLUMNS]


def _kind(column: Column, roles: Mapping[int, str]) -> str:
    return "used" if column.position in roles else "unused" if roles else ""


def _role(column: Column, tally: Tally | None) -> str:
    role = tally.roles.get(column.position, "not used") if tally else ""
    return _ROLES.get(role, role)


def _summary(table: Table, tally: Tally | None) -> str:
    if tally is None:
        return "Nothing is counted until the error is put right."
    skipped = {why: int(rows.sum()) for why, rows in tally.skipped.items()}
    if not skipped:
        return "All rows were counted."
    reasons = "; ".join(f"{count:,} marked “{escape(why)}”" for why, count in skipped.items())
    used, left = len(table.rows) - sum(skipped.values()), sum(skipped.values())
    return f"Counted: {used:,}. Skipped: {left:,} ({reasons})."


def _totals(tally: Tally | None) -> str:
    totals = tally.totals if tally else {}
    groups = [
        f"<span>{escape(shorten(name, 40)) + ': ' if name else ''}"
        f"<b>{total:{',.0f' if total.is_integer() else ',.6g'}}</b></span>"
        for name, total in totals.items()
    ]
    title = f"<span>Total{'s' * (len(groups) > 1)}</span> " if groups else ""
    return f'<p class="totals">{title}{" ".join(groups)}</p>'


def _shown_rows(table: Table, tally: Tally | None) -> Indices:
    size = len(table.rows)
    if size <= _ALL_ROWS:
        return np.arange(size)
    skipped = tally.skipped.values() if tally else []
    samples = [np.flatnonzero(rows)[:_EACH_REASON] for rows in skipped]
    return np.unique(np.concatenate([np.r_[:_FIRST_ROWS, size - 3 : size], *samples]))


def _lines(table: Table, tally: Tally | None, columns: list[Column]) -> Iterator[str]:
    roles, skipped = (tally.roles, tally.skipped) if tally else ({}, {})
    # A single header row is the table's own head already.
    headers = sum(margin.role == "header" for margin in table.margins)
    margins = [margin for margin in table.margins if margin.role != "header" or headers > 1]
    yield from (_margin(m, columns) for m in margins if m.role != "note")
    places, previous = _shown_rows(table, tally), -1
    texts = zip(*(column.texts(places) for column in columns), strict=True)
    for place, cells in zip(places.tolist(), texts, strict=True):
        if place > previous + 1:
            gap = counted(place - previous - 1, "more row")
            yield f'<tr class="gap"><td colspan="{len(columns) + 2}">… {gap}</td></tr>'
        reason = next((why for why, rows in skipped.items() if rows[place]), "")
        shown = "".join(
            f'<td class="{_kind(column, roles)}">{escape(shorten(cell, 40))}</td>'
            for column, cell in zip(columns, cells, strict=True)
        )
        yield _line(int(table.rows[place]), reason, shown, tally is not None)
        previous = place
    yield from (_margin(m, columns) for m in margins if m.role == "note")


def _margin(margin: Margin, columns: list[Column]) -> str:
    if margin.role == "header":
        texts = (margin.cells[column.position] for column in columns)
        cells = "".join(f"<td>{escape(shorten(text, 40))}</td>" for text in texts)
    else:
        text = shorten(", ".join(filter(None, margin.cells)), 70)
        cells = f'<td colspan="{len(columns)}">{escape(text)}</td>'
    return _line(margin.number, _MARGINS[margin.role], cells, True)


def _line(number: int, reason: str, cells: str, judged: bool) -> str:
    verdict = f"✕ {escape(reason)}" if reason else "✓ counted" if judged else ""
    return (
        f'<tr class="{"skipped" if reason else ""}"><th scope="row">{number:,}</th>'
        f'<td class="why">{verdict}</td>{cells}</tr>'
    )

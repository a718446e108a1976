"""Read a poll's row, and check it, so that a damaged poll spoils no other."""

import json
from dataclasses import dataclass
from datetime import date
from typing import Any

import sqlalchemy as sql

from spr_core.saving.tallies_file import read_study
from spr_core.studies.protocol import StudyProtocol
from spr_core.support.errors import InputError
from spr_ui.polls.database import POLLS
from spr_ui.polls.records import DamagedError, PollSummary

# The day comes as it is stored, since SQLAlchemy would fail a whole query on one that is damaged.
COLUMNS: tuple[Any, ...] = (
    *POLLS.c["id", "study", "counts", "closed", "series", "turn"],
    sql.type_coerce(POLLS.c.last_day, sql.Text).label("last_day"),
)


@dataclass(frozen=True)
class StoredPoll:
    """The parts of a row that have to be parsed. `counts` has each group's tally of each report."""

    study: StudyProtocol
    counts: list[list[int]]
    last_day: date


def read_row(row: sql.Row[Any]) -> StoredPoll:
    """Read a row of `COLUMNS`, which may have a code's `group_index` too.

    Raises:
        DamagedError: It is not a poll as the store writes one.
    """
    try:
        study, counts = read_study(json.loads(row.study)), json.loads(row.counts)
        is_whole = (
            "\ufffd" not in row.study  # which stands for a byte that is not UTF-8
            and [len(tallies) for tallies in counts] == [study.outputs] * len(study.groups)
            and all(type(count) is int and count >= 0 for tallies in counts for count in tallies)
            and getattr(row, "group_index", 0) in range(len(study.groups))
            and isinstance(row.turn, int)
        )
    except (InputError, ValueError, TypeError):
        is_whole = False
    if not (is_whole and (last_day := _last_day(row))):
        raise DamagedError
    return StoredPoll(study, counts, last_day)


def summary(row: sql.Row[Any]) -> PollSummary:
    """Describe a row for the host, whether or not it is damaged."""
    try:
        poll = read_row(row)
    except DamagedError:
        return PollSummary(row.id, "", None, row.closed, _last_day(row))
    reports = sum(map(sum, poll.counts))
    return PollSummary(row.id, poll.study.wording, reports, row.closed, poll.last_day)


def _last_day(row: sql.Row[Any]) -> date | None:
    try:
        return date.fromisoformat(str(row.last_day))
    except ValueError:
        return None

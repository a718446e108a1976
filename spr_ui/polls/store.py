"""Store polls and their tallies. The hashes of counted tokens are kept apart from the tallies."""

import json
import secrets
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, timedelta
from typing import Any

import sqlalchemy as sql

from spr_core.saving.tallies_file import study_fields
from spr_core.studies.protocol import StudyProtocol
from spr_core.support.errors import InputError, counted
from spr_ui.limits import LIMITS, HostLimits
from spr_ui.polls.ballot import check_pollable
from spr_ui.polls.codes import digest, new_code, new_key
from spr_ui.polls.database import CODES, POLLS, TOKENS, Database
from spr_ui.polls.records import DamagedError, Invitation, Outcome, Poll, PollSummary, Vote
from spr_ui.polls.rows import COLUMNS, read_row, summary


def _today() -> date:
    return datetime.now(UTC).date()


class Store:
    """Every use of the database. Any number of threads and processes may share one database.

    Each method raises `UnavailableError` if the database fails, and then has changed nothing. One
    that returns a poll raises `DamagedError` if that poll cannot be read.
    """

    def __init__(
        self, database: Database, limits: HostLimits = LIMITS, today: Callable[[], date] = _today
    ) -> None:
        self.database, self._limits, self._today = database, limits, today

    def open(self, study: StudyProtocol, days: int, after: str = "") -> str:
        """Open a poll that lasts so many days, and return the teacher's key, which is not kept.

        `after` is the key of an earlier poll, whose phones may then move on to this one.

        Raises:
            InputError: Phones cannot run this study, or the server has no room for so long.
        """
        check_pollable(study)
        if not 1 <= days <= self._limits.poll_days:
            raise InputError(f"A poll can last from 1 to {self._limits.poll_days} days.")
        self.purge()
        key, poll = new_key(), secrets.token_hex(8)
        row = {
            "id": poll,
            "key_hash": digest(key),
            "study": json.dumps(study_fields(study)),
            "counts": json.dumps([[0] * study.outputs for _ in study.groups]),
            "closed": False,
            "last_day": self._today() + timedelta(days),
            "series": poll,
            "turn": 0,
        }
        with self.database.writing(alone=True) as connection:
            held = connection.execute(sql.select(sql.func.count(POLLS.c.id))).scalar_one()
            self._check_room(held, days)
            last = self._last_in_series(connection, POLLS.c.key_hash == digest(after))
            if last and isinstance(last.turn, int):
                row |= {"series": last.series, "turn": last.turn + 1}
            connection.execute(POLLS.insert(), row)
            for group in range(len(study.groups)):
                code = new_code()
                while connection.scalar(CODES.select().where(CODES.c.code == code)):
                    code = new_code()
                connection.execute(CODES.insert().values(code=code, poll=poll, group_index=group))
        return key

    def _check_room(self, held: int, days: int) -> None:
        """Keep the last tenth of the room for one-day polls, so that a class can always vote."""
        limit = self._limits.polls
        if held >= limit:
            raise InputError(
                f"This server holds its limit of {counted(limit, 'poll')}. Delete one of yours, or "
                "wait until one expires."
            )
        if days > 1 and held >= limit - limit // 10:
            raise InputError(
                f"This server is near its limit of {counted(limit, 'poll')}, so it only has room "
                "for polls that last one day. Shorten this poll, or delete one of yours."
            )

    def invitation(self, code: str) -> Invitation | None:
        """Return what a code opens, if anything."""
        with self.database.reading() as connection:
            row = connection.execute(self._with_codes(CODES.c.code == code)).first()
        if row is None:
            return None
        return Invitation(row.id, read_row(row).study, row.group_index, row.closed)

    def find(self, key: str) -> Poll | None:
        """Return the poll of a teacher's key, if it still exists."""
        with self.database.reading() as connection:
            return self._poll(connection, POLLS.c.key_hash == digest(key))

    def next_poll(self, poll: str) -> Poll | None:
        """Return the newest poll that follows the one with this id, if there is one."""
        with self.database.reading() as connection:
            last = self._last_in_series(connection, POLLS.c.id == poll)
            if last is None or last.id == poll:
                return None
            return self._poll(connection, POLLS.c.id == last.id)

    def _last_in_series(
        self, connection: sql.Connection, member: sql.ColumnElement[bool]
    ) -> sql.Row[Any] | None:
        series = POLLS.c.series == connection.scalar(sql.select(POLLS.c.series).where(member))
        return connection.execute(self._with_codes(series).order_by(POLLS.c.turn.desc())).first()

    def _poll(self, connection: sql.Connection, which: sql.ColumnElement[bool]) -> Poll | None:
        rows = connection.execute(self._with_codes(which).order_by(CODES.c.group_index)).all()
        if not rows:
            return None
        first, stored = rows[0], read_row(rows[0])
        if [row.group_index for row in rows] != list(range(len(stored.counts))):
            raise DamagedError
        counts = tuple(map(tuple, stored.counts))
        return Poll(
            stored.study,
            tuple(row.code for row in rows),
            tuple(map(sum, counts)),
            counts if first.closed else None,
            stored.last_day,
            follows=first.turn > 0,
        )

    def count(self, votes: Sequence[Vote]) -> list[Outcome]:
        """Count votes in one transaction, and return what became of each once it is on disk."""
        # Every replica locks polls in the same order, so that none can wait on another for ever.
        query = self._with_codes(CODES.c.code.in_({vote.code for vote in votes}))
        query = query.order_by(POLLS.c.id).with_for_update(of=POLLS)
        with self.database.writing() as connection:
            rows = {row.code: row for row in connection.execute(query)}
            outcomes = [Outcome.UNKNOWN] * len(votes)
            for poll in dict.fromkeys(row.id for row in rows.values()):
                by_code = {code: row for code, row in rows.items() if row.id == poll}
                own = {at: vote for at, vote in enumerate(votes) if vote.code in by_code}
                try:
                    results = self._count_in(connection, by_code, list(own.values()))
                except DamagedError:
                    results = [Outcome.DAMAGED] * len(own)
                for at, outcome in zip(own, results, strict=True):
                    outcomes[at] = outcome
        return outcomes

    def _count_in(
        self, connection: sql.Connection, rows: dict[str, sql.Row[Any]], votes: Sequence[Vote]
    ) -> list[Outcome]:
        """Count the votes of one poll, given its row for each code that they came by."""
        poll, *_ = rows.values()
        counts, *_ = (read_row(row).counts for row in rows.values())
        hashes = [digest(poll.id, vote.token) for vote in votes]
        known = TOKENS.c.poll == poll.id, TOKENS.c.token_hash.in_(hashes)
        before = set(connection.scalars(sql.select(TOKENS.c.token_hash).where(*known)))
        outcomes = []
        added: set[bytes] = set()
        room = self._limits.poll_reports - sum(map(sum, counts))
        for vote, token in zip(votes, hashes, strict=True):
            tallies = counts[rows[vote.code].group_index]
            if not 1 <= vote.report <= len(tallies):
                outcomes.append(Outcome.OUT_OF_RANGE)
            elif token in before or token in added:
                outcomes.append(Outcome.REPEATED)
            elif poll.closed or len(added) >= room:
                outcomes.append(Outcome.CLOSED if poll.closed else Outcome.FULL)
            else:
                tallies[vote.report - 1] += 1
                added.add(token)
                outcomes.append(Outcome.COUNTED)
        if added:
            tokens = [{"poll": poll.id, "token_hash": token} for token in sorted(added)]
            connection.execute(TOKENS.insert(), tokens)
            connection.execute(
                POLLS.update().where(POLLS.c.id == poll.id).values(counts=json.dumps(counts))
            )
        return outcomes

    def close(self, key: str) -> None:
        """Take no more reports, for good, and let `find` give the tallies."""
        with self.database.writing() as connection:
            connection.execute(
                POLLS.update().where(POLLS.c.key_hash == digest(key)).values(closed=True)
            )

    def delete(self, key: str) -> None:
        """Delete a poll with its codes, tallies and tokens."""
        with self.database.writing() as connection:
            connection.execute(POLLS.delete().where(POLLS.c.key_hash == digest(key)))

    def purge(self) -> None:
        """Delete the polls that have expired. Nothing finds them even before that."""
        with self.database.writing(alone=True) as connection:
            connection.execute(POLLS.delete().where(POLLS.c.last_day < self._today()))

    def summaries(self) -> list[PollSummary]:
        """List every poll for the host, the soonest to expire first."""
        with self.database.reading() as connection:
            query = sql.select(*COLUMNS).order_by(POLLS.c.last_day, POLLS.c.id)
            rows = connection.execute(query).all()
        return list(map(summary, rows))

    def clear(self, polls: Sequence[PollSummary]) -> int:
        """Delete polls for the host, and count them. One that has had a report since is kept."""
        with self.database.writing(alone=True) as connection:
            listed = {poll.id: poll.reports for poll in polls}
            query = sql.select(*COLUMNS).where(POLLS.c.id.in_(listed)).order_by(POLLS.c.id)
            rows = connection.execute(query.with_for_update()).all()
            idle = [row.id for row in rows if summary(row).reports == listed[row.id]]
            connection.execute(POLLS.delete().where(POLLS.c.id.in_(idle)))
        return len(idle)

    def _with_codes(self, condition: sql.ColumnElement[bool]) -> sql.Select[Any]:
        query = sql.select(*COLUMNS, CODES.c.code, CODES.c.group_index).join_from(POLLS, CODES)
        return query.where(condition, POLLS.c.last_day >= self._today())

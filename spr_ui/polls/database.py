"""The tables, and transactions that behave alike on SQLite and on PostgreSQL."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import sqlalchemy as sql

from spr_ui.polls.records import UnavailableError

_LOG = logging.getLogger(__name__)

VERSION = 1
_POSTGRES_LOCK = 0x5350_5250  # any number that other users of the database are unlikely to take

_TABLES = sql.MetaData()
SCHEMA = sql.Table("spr_poll_schema", _TABLES, sql.Column("version", sql.Integer, nullable=False))
POLLS = sql.Table(
    "spr_polls",
    _TABLES,
    sql.Column("id", sql.Text, primary_key=True),
    sql.Column("key_hash", sql.LargeBinary, nullable=False, unique=True),
    sql.Column("ballot", sql.Text, nullable=False),
    # All tallies in one cell. With a row for each, PostgreSQL's row versions would tie a token to
    # the tally that it raised.
    sql.Column("counts", sql.Text, nullable=False),
    sql.Column("closed", sql.Boolean, nullable=False),
    sql.Column("last_day", sql.Date, nullable=False),
)
CODES = sql.Table(
    "spr_poll_codes",
    _TABLES,
    sql.Column("code", sql.Text, primary_key=True),
    sql.Column("poll", sql.ForeignKey(POLLS.c.id, ondelete="CASCADE"), nullable=False, index=True),
    sql.Column("group_index", sql.Integer, nullable=False),
)
TOKENS = sql.Table(
    "spr_poll_tokens",
    _TABLES,
    sql.Column("poll", sql.ForeignKey(POLLS.c.id, ondelete="CASCADE"), primary_key=True),
    sql.Column("token_hash", sql.LargeBinary, primary_key=True),
    sqlite_with_rowid=False,  # a row number would be the order of arrival
)


def database_url(setting: str) -> sql.URL:
    """Read the path of an SQLite file, or the URL of either kind of database.

    >>> str(database_url("postgres://spr@db/polls"))
    'postgresql+psycopg://spr@db/polls'
    """
    if "://" not in setting:
        return sql.URL.create("sqlite", database=str(Path(setting).expanduser().absolute()))
    try:
        url = sql.make_url(setting)
    except (sql.exc.ArgumentError, ValueError):
        url = sql.URL.create("unreadable")
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return database_url(str(url.database))
    # The setting may hold a password, so it is not quoted.
    raise UnavailableError(
        "SPR_POLL_DATABASE must be the path of a file, or a URL that starts with postgresql://."
    )


def _set_up_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # `Database.writing` begins each transaction itself
    # Not WAL: that log would hold each new tally beside the token that raised it, in order.
    connection.execute("PRAGMA journal_mode = TRUNCATE")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA secure_delete = ON")
    connection.execute("PRAGMA foreign_keys = ON")


@contextmanager
def _translating_faults() -> Iterator[None]:
    try:
        yield
    except (sql.exc.SQLAlchemyError, OSError) as error:
        _LOG.error("The polls' database failed: %s", getattr(error, "orig", None) or error)
        raise UnavailableError(
            "The server cannot reach or write its database of polls. Its log has the cause, and "
            "SPR_POLL_DATABASE sets the place."
        ) from None


class Database:
    """A pool of connections to tables of the current version, which are made if they are missing.

    Raises:
        UnavailableError: The database cannot be opened or written, or is of another version.
    """

    def __init__(self, setting: str) -> None:
        url = database_url(setting)
        self._file = Path(str(url.database)) if url.drivername == "sqlite" else None
        patience = {"timeout": 10} if self._file else {"connect_timeout": 3}
        try:
            self._engine = sql.create_engine(
                url, connect_args=patience, hide_parameters=True, pool_pre_ping=not self._file
            )
        except ImportError:
            raise UnavailableError(
                "Polls in PostgreSQL need its driver on the server: pip install 'psycopg[binary]'."
            ) from None
        if self._file:
            sql.event.listen(self._engine, "connect", _set_up_sqlite)
            with _translating_faults():
                self._file.parent.mkdir(parents=True, exist_ok=True)
                self._file.touch(0o600)
        try:
            self._check_version()
        except UnavailableError:
            self.close()
            raise

    def _check_version(self) -> None:
        with self.writing(alone=True) as connection:
            if not sql.inspect(connection).has_table(SCHEMA.name):
                _TABLES.create_all(connection)
                connection.execute(SCHEMA.insert().values(version=VERSION))
            if (version := connection.scalar(SCHEMA.select())) != VERSION:
                raise UnavailableError(
                    f"The database of polls has version {version}, and this release reads version "
                    f"{VERSION}. Upgrade the dashboard to open it."
                )

    @contextmanager
    def reading(self) -> Iterator[sql.Connection]:
        """Lend a connection for one query."""
        with _translating_faults(), self._engine.connect() as connection:
            yield connection

    @contextmanager
    def writing(self, alone: bool = False) -> Iterator[sql.Connection]:
        """Run a transaction, which is on disk when the block ends.

        SQLite has one writer at a time. PostgreSQL locks rows, and besides makes transactions that
        are `alone` wait for each other.
        """
        with _translating_faults(), self._engine.begin() as connection:
            if self._file:
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            elif alone:
                connection.execute(sql.select(sql.func.pg_advisory_xact_lock(_POSTGRES_LOCK)))
            yield connection

    def close(self) -> None:
        """Close the connections that are idle."""
        self._engine.dispose()

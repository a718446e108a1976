"""The tables, and transactions that behave alike on SQLite and on PostgreSQL."""

import logging
import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from pathlib import Path

import sqlalchemy as sql
from filelock import FileLock

from spr_ui.polls.migrations import upgrade_version_1
from spr_ui.polls.records import NoDatabaseError, UnavailableError

_LOG = logging.getLogger(__name__)

VERSION = 2
_POSTGRES_LOCK = 0x5350_5250  # any number that other users of the database are unlikely to take
_MAX_WAIT_SECONDS, _CONNECT_SECONDS = 10, 3
# Set for each transaction, since PgBouncer refuses such settings on a connection. The last one ends
# a transaction whose process has hung, so that its locks are freed.
_POSTGRES_TIMEOUTS = sql.text(
    "SELECT set_config('lock_timeout', :wait, true), set_config('statement_timeout', :wait, true), "
    "set_config('idle_in_transaction_session_timeout', :wait, true)"
)

_TABLES = sql.MetaData()
SCHEMA = sql.Table("spr_poll_schema", _TABLES, sql.Column("version", sql.Integer, nullable=False))
POLLS = sql.Table(
    "spr_polls",
    _TABLES,
    sql.Column("id", sql.Text, primary_key=True),
    sql.Column("key_hash", sql.LargeBinary, nullable=False, unique=True),
    sql.Column("study", sql.Text, nullable=False),
    # All tallies in one cell. With a row for each, PostgreSQL's row versions would tie a token to
    # the tally that it raised.
    sql.Column("counts", sql.Text, nullable=False),
    sql.Column("closed", sql.Boolean, nullable=False),
    sql.Column("last_day", sql.Date, nullable=False),
    # Questions that one room answers in a row share a series, and phones move on to its last turn.
    sql.Column("series", sql.Text, nullable=False),
    sql.Column("turn", sql.Integer, nullable=False),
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
        try:
            return sql.URL.create("sqlite", database=str(Path(setting).expanduser().absolute()))
        except RuntimeError:
            raise UnavailableError(
                "SPR_POLL_DATABASE starts with ~, and names a home folder that the server lacks."
            ) from None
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


def _postgres_options(url: sql.URL) -> dict[str, int | None]:
    # Behind PgBouncer, a prepared statement may reach a server that has never seen it.
    options: dict[str, int | None] = {"prepare_threshold": None}
    if "connect_timeout" not in url.query and "PGCONNECT_TIMEOUT" not in os.environ:
        options["connect_timeout"] = _CONNECT_SECONDS
    return options


def _set_up_sqlite(connection: sqlite3.Connection, _: object) -> None:
    # By default, one byte that is not UTF-8 would fail a query for all polls.
    connection.text_factory = lambda text: text.decode(errors="replace")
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


class _Turnstile:
    """Makes the users of one SQLite file take turns, across threads and processes.

    SQLite keeps no queue: a waiting connection sleeps and tries again, and a stream of votes has
    retaken the lock by then. So each user holds the turnstile while it waits for SQLite's lock. The
    writer that has just finished must then wait behind it.
    """

    def __init__(self, database: Path) -> None:
        self._threads = threading.Lock()
        self._processes = FileLock(f"{database}.lock", _MAX_WAIT_SECONDS, thread_local=False)

    @contextmanager
    def held(self) -> Iterator[None]:
        if not self._threads.acquire(timeout=_MAX_WAIT_SECONDS):
            raise TimeoutError("Another thread has waited too long for the database.")
        try:
            with self._processes.acquire(poll_interval=0.002):
                yield
        finally:
            self._threads.release()


class Database:
    """A pool of connections to the tables, which are made or upgraded if they need to be.

    Raises:
        NoDatabaseError: `create` is false, and there are no tables.
        UnavailableError: The database cannot be opened or written, or is of a later version.
    """

    def __init__(self, setting: str, create: bool = True) -> None:
        url = database_url(setting)
        file = Path(str(url.database)) if url.drivername == "sqlite" else None
        with _translating_faults():
            if file and not (create or file.exists()):
                raise NoDatabaseError(f"There is no database of polls at {file}.")
        self._turnstile = _Turnstile(file) if file else None
        try:
            self._engine = sql.create_engine(
                url,
                connect_args={"timeout": _MAX_WAIT_SECONDS} if file else _postgres_options(url),
                hide_parameters=True,
                pool_pre_ping=not file,
            )
        except ImportError:
            raise UnavailableError(
                "Polls in PostgreSQL need its driver on the server: pip install 'psycopg[binary]'."
            ) from None
        if file:
            sql.event.listen(self._engine, "connect", _set_up_sqlite)
            with _translating_faults():
                file.parent.mkdir(parents=True, exist_ok=True)
                file.touch(0o600)
        try:
            self._check_version(create)
        except UnavailableError:
            self.close()
            raise

    def _check_version(self, create: bool) -> None:
        with self.writing(alone=True) as connection:
            if not sql.inspect(connection).has_table(SCHEMA.name):
                if not create:
                    raise NoDatabaseError("That database has never held polls.")
                _TABLES.create_all(connection)
                connection.execute(SCHEMA.insert().values(version=VERSION))
            if connection.scalar(SCHEMA.select()) == 1:
                upgrade_version_1(connection)
                connection.execute(SCHEMA.update().values(version=2))
            if (version := connection.scalar(SCHEMA.select())) != VERSION:
                raise UnavailableError(
                    f"The database of polls has version {version}, and this release reads versions "
                    f"up to {VERSION}. Upgrade the dashboard to open it."
                )

    @contextmanager
    def _transaction(self, begin_sqlite: str) -> Iterator[sql.Connection]:
        with _translating_faults(), ExitStack() as stack:
            if self._turnstile:
                with self._turnstile.held():  # a new connection reads the file, and so waits too
                    connection = stack.enter_context(self._engine.begin())
                    connection.exec_driver_sql(begin_sqlite)
                    connection.exec_driver_sql("PRAGMA schema_version")  # takes a reader's lock
            else:
                connection = stack.enter_context(self._engine.begin())
                connection.execute(_POSTGRES_TIMEOUTS, {"wait": f"{_MAX_WAIT_SECONDS}s"})
            yield connection

    def reading(self) -> AbstractContextManager[sql.Connection]:
        """Lend a connection for a query."""
        return self._transaction("BEGIN")

    @contextmanager
    def writing(self, alone: bool = False) -> Iterator[sql.Connection]:
        """Run a transaction, which is on disk when the block ends.

        SQLite has one writer at a time. PostgreSQL locks rows, and besides makes transactions that
        are `alone` wait for each other.
        """
        with self._transaction("BEGIN IMMEDIATE") as connection:
            if alone and not self._turnstile:
                connection.execute(sql.select(sql.func.pg_advisory_xact_lock(_POSTGRES_LOCK)))
            yield connection

    def close(self) -> None:
        """Close the connections that are idle."""
        self._engine.dispose()

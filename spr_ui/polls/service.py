"""This process's one store, opened at first use as the environment says."""

import asyncio
import os
import threading
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
from typing import TYPE_CHECKING

from platformdirs import user_data_path

from spr_ui.limits import LIMITS
from spr_ui.polls.codes import OpeningLimit
from spr_ui.polls.records import UnavailableError

if TYPE_CHECKING:
    from spr_ui.polls.store import Store


class PollService:
    """Hands out the store, or says why there is none.

    Attributes:
        serving: Whether this process answers the routes under /vote.
        place: The path or the URL of the database.
        is_default_place: Whether the host has named none.
        openings: The limit on how fast one visitor can open polls.
    """

    def __init__(self, environment: Mapping[str, str]) -> None:
        self.serving = False
        self._on = environment.get("SPR_POLLS", "").strip().lower() in ("", "on", "1", "true")
        named = environment.get("SPR_POLL_DATABASE", "").strip()
        self.is_default_place = not named
        self.place = named or str(
            user_data_path("spr-dashboard", appauthor=False) / "polls.sqlite3"
        )
        self.openings = OpeningLimit(LIMITS.daily_polls)
        self._lock = threading.Lock()
        self._store: Store | None = None

    def store(self) -> "Store":
        """Return the store. After a failure the next call tries again.

        Raises:
            UnavailableError: Polls are off, not served, or cannot be stored.
        """
        if not self._on:
            raise UnavailableError("The host has turned polls off on this server.")
        if not self.serving:
            raise UnavailableError(
                "This server was started without the pages that phones open. Start it with "
                "spr-dashboard to run a real poll."
            )
        if self._store is None:
            # SQLAlchemy takes a fifth of a second to import, which no other page should wait for.
            from spr_ui.polls.database import Database  # noqa: PLC0415
            from spr_ui.polls.store import Store  # noqa: PLC0415

            # Outside the lock, so that callers do not queue behind a database that is down.
            opened = Store(Database(self.place))
            with self._lock:
                self._store = self._store or opened
            if self._store is not opened:
                opened.database.close()
        return self._store

    def purge(self) -> None:
        """Delete expired polls, but make no file on a server that has never held one."""
        if "://" in self.place or os.path.exists(os.path.expanduser(self.place)):
            with suppress(UnavailableError):
                self.store().purge()


SERVICE = PollService(os.environ)


@asynccontextmanager
async def serving_polls(service: PollService = SERVICE) -> AsyncIterator[None]:
    """Mark the process as one that answers phones, and delete expired polls every hour."""

    async def purge_hourly() -> None:
        await asyncio.sleep(5)  # the first visitor's page goes first
        while True:
            await asyncio.to_thread(service.purge)
            await asyncio.sleep(3600)

    service.serving = True
    task = asyncio.create_task(purge_hourly())
    try:
        yield
    finally:
        service.serving = False
        task.cancel()

"""Free abandoned sessions, uploads and downloads, once a second."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from spr_ui.compat.media import sweep_downloads
from spr_ui.compat.sessions import close_abandoned
from spr_ui.runtime.account import ACCOUNT, MB
from spr_ui.runtime.memory import collect_if_grown, release_freed_memory
from spr_ui.uploads.arrivals import discard_unclaimed

_LOG = logging.getLogger(__name__)


def _sweep() -> None:
    large = {each.session for each in ACCOUNT.charges if each.size > MB}
    closed = close_abandoned(urgent=large if ACCOUNT.is_crowded else ())
    discard_unclaimed()
    sweep_downloads()
    if closed & large:
        release_freed_memory()
    collect_if_grown()


async def _keep_sweeping() -> None:
    while True:
        await asyncio.sleep(1)
        try:
            _sweep()
        except Exception:  # noqa: BLE001 (one fault must not end all later sweeps)
            _LOG.exception("A sweep failed.")


@asynccontextmanager
async def sweeping() -> AsyncIterator[None]:
    """Sweep once a second until the block ends."""
    task = asyncio.create_task(_keep_sweeping())
    try:
        yield
    finally:
        task.cancel()

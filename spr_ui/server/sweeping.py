"""Free what visitors left behind, also on a server where nothing else happens."""

import asyncio
import gc
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import pyarrow as pa
from streamlit import runtime

from spr_ui.runtime.sessions import close_abandoned
from spr_ui.runtime.uploads import bytes_held, discard_unclaimed

_LOG = logging.getLogger(__name__)
_WORTH_A_PAUSE = 8 * 2**20


def _sweep(held_before: int) -> int:
    closed = close_abandoned()
    discard_unclaimed()
    runtime.get_instance().media_file_mgr.remove_orphaned_files()
    if (closed and bytes_held()) or bytes_held() < held_before - _WORTH_A_PAUSE:
        gc.collect()  # a session refers to itself, and so does an interrupted run
        pa.default_memory_pool().release_unused()
    return bytes_held()


async def _keep_sweeping() -> None:
    held = 0
    while True:
        await asyncio.sleep(1)
        try:
            held = _sweep(held)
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

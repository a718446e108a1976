"""A lecture hall votes on loopback: each phone loads the student's page, and posts a report."""

import asyncio
import json
import math
import os
import secrets
import shutil
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, field

import numpy as np
import psutil

from benchmarks.postgres import INITDB, postgres
from benchmarks.serving import Server, behind_nginx, serve
from benchmarks.timing import Result
from spr_ui.polls.ballot import written_study
from spr_ui.polls.database import Database
from spr_ui.polls.store import Store

PHONES, SECONDS = 500, 10
_ANSWERS, _PATIENCE = "ABCD", 30


@dataclass
class _Hall:
    """The phones of one poll, with how long each waited for its page and for its vote."""

    port: int
    path: str
    pages: list[float] = field(default_factory=list)
    votes: list[float] = field(default_factory=list)
    failures: int = 0

    async def request(self, method: str, body: bytes = b"") -> None:
        """Ask on a new connection, and read the whole reply."""
        reply = b""
        with suppress(OSError):
            async with asyncio.timeout(_PATIENCE):
                reader, writer = await asyncio.open_connection("127.0.0.1", self.port)
                with closing(writer):
                    writer.write(
                        f"{method} {self.path} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n"
                        f"Accept-Encoding: gzip\r\nContent-Length: {len(body)}\r\n\r\n".encode()
                        + body
                    )
                    reply = await reader.read()
        self.failures += not reply.startswith(b"HTTP/1.1 200")

    async def phone(self, due: float, report: int, copies: int) -> None:
        """Vote at a set time. A wait counts from then, so a late start cannot hide a stall."""
        await asyncio.sleep(due - time.perf_counter())
        await self.request("GET")
        loaded = time.perf_counter()
        body = json.dumps({"report": report, "token": secrets.token_hex(16)}).encode()
        await asyncio.gather(*(self.request("POST", body) for _ in range(copies)))
        self.pages.append(loaded - due)
        self.votes.append(time.perf_counter() - loaded)


def _vote(
    name: str, port: int, base: str, store: Store, seconds: float, most: float = 0.5
) -> Iterator[Result]:
    """Run one poll. Every tenth phone sends its report twice at once, and the teacher watches."""
    key = store.open(written_study("Which?", _ANSWERS, 1.0), 1)
    poll, rng = store.find(key), np.random.default_rng(0)
    assert poll
    hall = _Hall(port, f"{base}/vote/{poll.codes[0]}")
    reports = rng.integers(1, len(_ANSWERS) + 1, PHONES).tolist()

    async def run() -> None:
        times = (time.perf_counter() + rng.uniform(0, seconds, PHONES)).tolist()
        copies = [1 + (at % 10 == 0) for at in range(PHONES)]
        phones = asyncio.gather(*map(hall.phone, times, reports, copies))
        while not phones.done():
            await asyncio.to_thread(store.find, key)
            await asyncio.wait([phones], timeout=1)
        await phones

    asyncio.run(run())
    store.close(key)
    poll = store.find(key)
    assert poll
    assert poll.counts
    wrong = int(np.abs(np.bincount(reports)[1:] - poll.counts[0]).sum())
    work = f"{PHONES} phones in {seconds:g} s, {name}"
    yield Result(
        f"{work}: reports lost, counted twice or refused",
        wrong + hall.failures,
        f"{poll.arrivals[0]} counted; {hall.failures} requests failed",
        at_most=0,
    )
    page, vote = (float(np.percentile(waits, 95)) for waits in (hall.pages, hall.votes))
    yield Result(
        f"{work}: seconds in which 95 % are answered",
        max(page, vote),
        f"page {page * 1e3:.0f} ms, vote {vote * 1e3:.0f} ms; slowest "
        f"{max(hall.pages + hall.votes) * 1e3:.0f} ms",
        at_most=most,
    )


def _await_start(server: Server) -> None:
    """Wait until a server has loaded the search and compressed its scripts, and so is idle."""
    process = psutil.Process(server.process.pid)
    for _ in range(120):
        if process.cpu_percent(0.5) < 10 and not process.children():
            return
    raise RuntimeError("The server is still busy a minute after its start.")


def phones() -> Iterator[Result]:
    """Poll 500 phones on one process, and on two replicas behind nginx with each database."""
    with tempfile.TemporaryDirectory() as folder:
        place = f"{folder}/polls.sqlite3"
        environment = os.environ | {"SPR_POLL_DATABASE": place}
        with serve(env=environment) as server, closing(Database(place)) as database:
            store = Store(database)
            yield from _vote("as one process starts", server.port, "", store, SECONDS, math.inf)
            _await_start(server)
            yield from _vote("one process, SQLite", server.port, "", store, SECONDS)
            yield from _vote("one process, SQLite", server.port, "", store, 1, math.inf)
        yield from _on_replicas("SQLite", place)
    with postgres(next(filter(None, map(shutil.which, INITDB)), "initdb")) as url:
        yield from _on_replicas("PostgreSQL", f"{url}/postgres")


def _on_replicas(kind: str, place: str) -> Iterator[Result]:
    environment = os.environ | {"SPR_POLL_DATABASE": place}
    with ExitStack() as stack:
        replicas = [stack.enter_context(serve(base="/spr", env=environment)) for _ in range(2)]
        front = stack.enter_context(behind_nginx(replicas))
        store = Store(stack.enter_context(closing(Database(place))))
        for replica in replicas:
            _await_start(replica)
        most = 1.2 if kind == "PostgreSQL" else 0.5  # which shares the two cores with the rest
        yield from _vote(f"two replicas, {kind}", front.port, "/spr", store, SECONDS, most)

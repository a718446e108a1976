"""A class on a small server. Every run is on loopback, and bounded in count and time."""

import asyncio
import random
import statistics
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from contextlib import ExitStack, asynccontextmanager, contextmanager

import numpy as np
import psutil

from benchmarks.serving import Server, fetch, serve
from benchmarks.timing import Result
from benchmarks.visitor import Visitor, visiting
from spr_core.objectives.catalogue import KINDS
from spr_ui.state.menu import PAGES

_ARRIVAL, _PAUSE, _LENGTH = 10, 5, 60
_SLOW_OBJECTIVES = {"chernoff": "Chernoff", "f": "a typed f"}


def _family(symbols: int, seed: int = 0) -> str:
    return f"family=dirichlet&k={symbols}&theta0=1,{seed % 100}&theta1={1 + seed // 100 / 20},100"


def _megabytes(server: Server) -> float:
    return float(psutil.Process(server.process.pid).memory_info().rss / 1e6)


@contextmanager
def _warm(replicas: int = 1) -> Iterator[list[Server]]:
    async def greet(server: Server) -> None:
        async with visiting(server.port) as visitor:
            await visitor.open()

    with ExitStack() as stack:
        servers = [stack.enter_context(serve()) for _ in range(replicas)]
        for server in servers:
            asyncio.run(greet(server))
        yield servers


@asynccontextmanager
async def _faultless(port: int, page: str = "") -> AsyncIterator[Visitor]:
    """Visit a page that must show no error, since a refusal would pass for a quick answer."""
    async with visiting(port, page) as visitor:
        yield visitor
    if visitor.errors:
        raise RuntimeError(f"/{page}?{visitor.query}: {visitor.errors[0]}")


async def class_of(
    servers: Sequence[Server],
    size: int,
    length: float,
    drag: bool = False,
    until: Callable[[], bool] = bool,
) -> tuple[list[float], int, float]:
    """Return every wait for a change of ε, the number of errors, and the peak memory.

    With `drag`, each change first asks for the pictures of the ten positions that lead up to it.
    The class ends after `length` seconds, or as soon as `until` says so.
    """
    waits: list[float] = []
    peak = 0.0

    async def student(number: int) -> int:
        nonlocal peak
        rng, server = random.Random(number), servers[number % len(servers)]
        await asyncio.sleep(rng.uniform(0, _ARRIVAL))
        async with visiting(server.port) as visitor:
            await visitor.open()
            end = time.monotonic() + length
            while time.monotonic() < end and not until():
                await asyncio.sleep(rng.uniform(_PAUSE - 1, _PAUSE + 1))
                tenths = rng.randint(10 if drag else 1, 100)
                epsilon = tenths / 10
                if drag:
                    path = [step / 10 for step in range(tenths - 9, tenths + 1)]
                    waits.extend(await visitor.preview("Privacy", path))
                waits.append(await visitor.change("Privacy", epsilon))
                if not any(f"At ε = {epsilon:g}," in message for message in visitor.messages):
                    visitor.errors.append("the answer is for another ε")
                peak = max(peak, _megabytes(server))
            return len(visitor.errors)

    errors = sum(await asyncio.gather(*map(student, range(size))))
    return waits, errors, peak


def classes() -> Iterator[Result]:
    """Visitors arrive within ten seconds, and then change ε every five or so for a minute."""
    for size, replicas, drag in ((30, 1, False), (60, 2, False), (60, 1, False), (30, 1, True)):
        with _warm(replicas) as servers:
            waits, errors, peak = asyncio.run(class_of(servers, size, _LENGTH, drag))
        slow = float(np.quantile(waits, 0.95)) if errors == 0 and peak < 1000 else float("inf")
        detail = (
            f"{len(waits)} waits, median {statistics.median(waits):.3f} s, {errors} errors, "
            f"{peak:.0f} MB a process"
        )
        yield Result(
            f"95th-percentile wait in seconds, {size} visitors{' who drag' * drag} on {replicas}",
            slow,
            detail,
            at_most=1 if size / replicas <= 30 else 6,  # one process is meant for thirty
        )


def crowd() -> Iterator[Result]:
    """Of thirty visitors, ten drag without a pause for half a minute, and keep no picture."""
    pictures: list[float] = []
    changes: list[float] = []

    async def student(number: int, port: int, end: float) -> None:
        rng = random.Random(number)
        await asyncio.sleep(number / 10)
        async with _faultless(port) as visitor:
            await visitor.open()
            while time.monotonic() < end:
                release = time.monotonic() + rng.uniform(_PAUSE - 1, _PAUSE + 1)
                while number < 10 and time.monotonic() < release:
                    start = rng.randint(1, 90)
                    path = [step / 10 for step in range(start, start + 4)]
                    pictures.extend(await visitor.preview("Privacy", path))
                await asyncio.sleep(release - time.monotonic())
                changes.append(await visitor.change("Privacy", rng.randint(1, 100) / 10))

    async def run(port: int) -> None:
        end = time.monotonic() + _LENGTH / 2
        await asyncio.gather(*(student(number, port, end) for number in range(30)))

    with _warm() as (server,):
        asyncio.run(run(server.port))
    for kind, waits, most in (("a picture", pictures, 1), ("the page", changes, 2.5)):
        yield Result(
            f"95th-percentile wait in seconds for {kind}, 10 of 30 dragging at once",
            float(np.quantile(waits, 0.95)),
            f"{len(waits)} waits, median {statistics.median(waits):.3f} s",
            at_most=most,
        )


def downloads() -> Iterator[Result]:
    """Forty downloads beside thirty visitors. Each is fetched half a second after it was made."""

    async def fetch_all(server: Server) -> int:
        failed = 0
        await asyncio.sleep(_ARRIVAL)
        async with _faultless(server.port, "test") as visitor:
            for number in range(40):
                await visitor.open(f"eps={1 + number / 10:g}")  # so that each file is another
                path = await visitor.download("CSV")
                await asyncio.sleep(0.5)
                try:
                    failed += not path or not await asyncio.to_thread(fetch, server.url + path)
                except OSError:
                    failed += 1
        return failed

    async def run(server: Server) -> int:
        others = asyncio.ensure_future(class_of([server], 30, 10 * _LENGTH))
        failed = await fetch_all(server)
        if others.done():
            raise RuntimeError(f"The class stopped early: {others.exception()}")
        others.cancel()
        return failed

    with _warm() as (server,):
        failed = asyncio.run(run(server))
    yield Result("downloads that fail beside 30 visitors", failed, "of 40", at_most=0)


def neighbours() -> Iterator[Result]:
    """Thirty visitors, alone and beside one who keeps the server busy."""

    async def million(port: int) -> None:
        async with _faultless(port) as visitor:
            for seed in range(100):
                await visitor.open(_family(10**6, seed))
                await visitor.change("Privacy", 7.0)

    async def study(port: int) -> None:
        async with _faultless(port, "test") as visitor:
            for seed in range(100):
                await visitor.open(_family(10**6, seed) + "&eps=50")

    async def sweep(port: int) -> None:
        async with _faultless(port, "experiments") as visitor:
            for seed in range(20):
                await visitor.open(f"seed={seed}")
                await visitor.change("Solve", True)

    async def median(server: Server, other: Callable[[int], Awaitable[None]] | None) -> float:
        busy = asyncio.ensure_future(other(server.port) if other else asyncio.sleep(99))
        waits, _, _ = await class_of([server], 30, 15)
        if busy.done():
            raise RuntimeError(f"The busy visitor stopped early: {busy.exception()}")
        busy.cancel()
        return statistics.median(waits)

    others = {
        "a million symbols": million,
        "/test on a million symbols at ε = 50": study,
        "10,100 linear programs": sweep,
    }
    for title, other in others.items():
        with _warm() as (server,):
            alone, beside = (asyncio.run(median(server, work)) for work in (None, other))
            detail = f"{beside:.3f} s / {alone:.3f} s; {_megabytes(server):.0f} MB"
        yield Result(f"median wait beside {title} / alone", beside / alone, detail, at_most=3)


def controls() -> Iterator[Result]:
    """One visitor changes each control at k = 1,000, and opens each page at a large k."""

    async def run(port: int) -> list[Result]:
        found = []
        async with _faultless(port) as visitor:
            await visitor.open(_family(1_000))
            quick = [name for name in list(KINDS)[1:] if name not in _SLOW_OBJECTIVES]
            changes: dict[str, list[tuple[str, float | str]]] = {
                "ε": [("Privacy", x) for x in (0.5, 5.0, 9.0)],
                "ℓ": [("Maximum outputs", text) for text in ("2", "5", "30", "")],
                "a family's slider": [("P₀ seed", x) for x in (1.0, 2.0, 3.0)],
                "f": [("Divergence", KINDS[name].heading) for name in quick],
            }
            for title, moves in changes.items():
                waits = [await visitor.change(*move) for move in moves]
                detail = f"median of {len(waits)}: {1e3 * statistics.median(waits):.0f} ms"
                found.append(
                    Result(
                        f"longest wait in ms for a change of {title}, k = 1,000",
                        1e3 * max(waits),
                        detail,
                        at_most=300,
                    )
                )
            for name, title in _SLOW_OBJECTIVES.items():
                whole = await visitor.change("Divergence", KINDS[name].heading)
                work = f"ms from choosing {title} to {{}}, k = 1,000"
                rest = 1e3 * visitor.arrivals["plot-joint-range"]
                found += [
                    Result(work.format("all but the curve"), rest, "once", at_most=300),
                    Result(work.format("the curve"), 1e3 * whole, "once", at_most=2_000),
                ]
        async with _faultless(port, "experiments") as visitor:
            found.append(
                Result(
                    "seconds to open the experiments",
                    await visitor.open(),
                    "both default sweeps",
                    at_most=5,
                )
            )
        sizes = {}
        for page in PAGES:
            for symbols in (200, 30_000):
                async with _faultless(port, page) as visitor:
                    await visitor.open(_family(symbols) + "&eps=10")
                    sizes[f"{page}, k = {symbols:,}"] = visitor.figure_bytes / 1e6
        largest = max(sizes, key=sizes.__getitem__)
        return [
            *found,
            Result("MB of figures on the largest page", sizes[largest], largest, at_most=2),
        ]

    with _warm() as (server,):
        yield from asyncio.run(run(server.port))


def memory() -> Iterator[Result]:
    """Two thousand different scenarios of 1,000 symbols, ten to a session."""

    async def run(server: Server) -> list[float]:
        sizes = []
        for session in range(200):
            async with _faultless(server.port) as visitor:
                for seed in range(10 * session, 10 * session + 10):
                    await visitor.open(_family(1_000, seed) + f"&eps={1 + seed % 70 / 10}")
            sizes.append(_megabytes(server))
        return sizes[49::50]

    with _warm() as (server,):
        sizes = asyncio.run(run(server))
    detail = ", ".join(f"{size:.0f}" for size in sizes) + " MB after each 500"
    yield Result(
        "memory after 2,000 scenarios / after 1,000", sizes[3] / sizes[1], detail, at_most=1.1
    )

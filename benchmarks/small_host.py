"""Community Cloud's least memory, under visitors who ask for too much."""

import asyncio
import random
import statistics
from collections.abc import Awaitable, Iterator
from contextlib import AsyncExitStack
from os import environ
from typing import TypeVar

import psutil

from benchmarks.load import class_of
from benchmarks.serving import Server, serve
from benchmarks.timing import Result
from benchmarks.visitor import Visitor, visiting
from spr_ui.limits import read_limits
from spr_ui.runtime.memory import memory_in_use

_Result = TypeVar("_Result")

MEMORY_MB, _SAMPLE_SECONDS, _MAX_SECONDS = 690, 0.05, 380
_LIMITS = read_limits({"SPR_MEMORY_MB": str(MEMORY_MB)})
_SMALL_TABLE = b"answer,A,B,C\nyes,70,20,40\nno,20,70,20\nmaybe,10,10,40"


def _link(answers: int, seed: int, epsilon: int) -> str:
    return f"family=dirichlet&k={answers}&theta0=1,{seed}&theta1=1,100&eps={epsilon}"


def _wide(columns: int) -> bytes:
    rng = random.Random(0)
    rows = (",".join(rng.choices("0123", k=columns)) for _ in range(700_000 // columns - 3))
    return "\n".join([",".join(f"c{n}" for n in range(columns)), *rows]).encode()


def _long(megabytes: int) -> bytes:
    return b"answer,group\n" + b"yes,F\nno,M\n" * (megabytes * 2**20 // 11 - 100)


def _distinct(megabytes: int) -> bytes:
    rows = (f"x{n:06},{n % 89 + 10},{n % 83 + 10}\n" for n in range(megabytes * 2**20 // 14 - 100))
    return ("answer,p0,p1\n" + "".join(rows)).encode()


async def _greedy(port: int) -> list[str]:
    """Ask for what is far too large, and then for the most that passes. Every tab stays open."""
    million, most, megabytes = 10**6, _LIMITS.symbols, _LIMITS.upload_mb
    asks: dict[str, list[tuple[str, str | bytes]]] = {
        "links of a million answers": [("", _link(million, seed, 5)) for seed in range(8)],
        "/test on one": [("test", _link(million, 0, 50))],
        "CSVs of 16,384 columns": [("data", _wide(16_384))] * 4,
        "a CSV of 50 MB": [("data", _long(50))],
        f"/test on {most:,} answers": [("test", _link(most, 0, 50))],
        f"links of {most:,} answers": [("", _link(most, seed, 5)) for seed in range(8)],
        "CSVs of 2,000 columns": [("data", _wide(2_000))] * 4,
        f"a CSV of {megabytes} MB": [("data", _long(megabytes))],
        "one with a new answer in each row": [("data", _distinct(megabytes))],
    }
    outcomes = []
    for title, visits in asks.items():
        served = 0
        async with AsyncExitStack() as tabs:
            for page, asked in visits:
                visitor = await tabs.enter_async_context(visiting(port, page))
                await visitor.open(asked if isinstance(asked, str) else "")
                arrived = isinstance(asked, str) or await visitor.upload(asked)
                served += arrived and not visitor.errors
                if any("went wrong" in error for error in visitor.errors):
                    raise RuntimeError(f"{title}: {visitor.errors}")
        outcomes.append(f"{title} {served} of {len(visits)}")
        await asyncio.sleep(7)  # so that the next ask finds room, and is not simply refused
    return outcomes


async def _peak_during(server: Server, work: Awaitable[_Result]) -> tuple[int, _Result]:
    """Return the server's peak memory, with the processes that it starts, and the work's result."""
    process, peak, task = psutil.Process(server.process.pid), 0, asyncio.ensure_future(work)
    while not task.done():
        peak = max(peak, await asyncio.to_thread(memory_in_use, process))
        await asyncio.sleep(_SAMPLE_SECONDS)
    with open(f"/proc/{process.pid}/status") as status:  # the kernel misses no spike
        own_peak = 1024 * int(status.read().split("VmHWM:")[1].split()[0])
    return max(peak, own_peak), task.result()


async def _run(server: Server) -> tuple[int, list[str], list[float], int]:
    greedy = asyncio.ensure_future(asyncio.wait_for(_greedy(server.port), _MAX_SECONDS))
    students = class_of([server], 30, _MAX_SECONDS, until=greedy.done)
    peak, (waits, errors, _) = await _peak_during(server, students)
    return peak, await greedy, waits, errors


def small_host() -> Iterator[Result]:
    """The server's peak memory, with the processes that it starts. It needs Linux."""
    with serve(env=environ | {"SPR_MEMORY_MB": str(MEMORY_MB)}) as server:
        peak, outcomes, waits, errors = asyncio.run(_run(server))
    served = "served: " + "; ".join(outcomes)
    yield Result(f"peak MB with SPR_MEMORY_MB={MEMORY_MB}", peak / 2**20, served, at_most=MEMORY_MB)
    detail = f"{len(waits)} waits, median {statistics.median(waits):.2f} s"
    yield Result("errors in the class of thirty beside that", errors, detail, at_most=0)


def _measurements(seed: int) -> bytes:
    """Return 500,000 scores in 12 groups, which take 5.7 MB."""
    rng, names = random.Random(seed), "ABCDEFGHIJKL"
    groups = rng.choices(range(len(names)), k=500_000)
    rows = (f"{names[at]},{rng.gauss(105 + 2 * at, 15):.5f}\n" for at in groups)
    return ("group,score\n" + "".join(rows)).encode()


async def _is_served(visitor: Visitor, content: bytes) -> bool:
    """Upload a table on /groups, and say whether the page then answers for its groups."""
    await visitor.open()
    arrived = await visitor.upload(content)
    if any("went wrong" in error for error in visitor.errors):
        raise RuntimeError(visitor.errors)
    answered = any(message.startswith("With") for message in visitor.messages)
    return arrived and answered and not visitor.errors and "groups=" in visitor.query


async def _three_at_once(port: int) -> tuple[list[bool], list[bool]]:
    """Return who was served: the three, and newcomers who come meanwhile and once more after."""
    files, small = [_measurements(seed) for seed in range(3)], list[bool]()
    async with AsyncExitStack() as tabs:
        visitors = [await tabs.enter_async_context(visiting(port, "groups")) for _ in files]
        large, is_over = asyncio.gather(*map(_is_served, visitors, files)), False
        while not is_over:
            is_over = large.done()
            await asyncio.sleep(2)
            async with visiting(port, "groups") as newcomer:
                small.append(await _is_served(newcomer, _SMALL_TABLE))
        return large.result(), small


def three_uploads() -> Iterator[Result]:
    """Three visitors each bring 5.7 MB of measurements to /groups at once. It needs Linux."""
    with serve(env=environ | {"SPR_MEMORY_MB": str(MEMORY_MB)}) as server:
        peak, (large, small) = asyncio.run(_peak_during(server, _three_at_once(server.port)))
    work = f"peak MB for three files of 5.7 MB at once, with SPR_MEMORY_MB={MEMORY_MB}"
    yield Result(work, peak / 2**20, f"{peak / 2**20:.0f} MB", at_most=MEMORY_MB)
    yield Result("those three visitors who were served", sum(large), "of 3", at_least=1)
    refused = small.count(False)
    yield Result("small visitors refused meanwhile", refused, f"of {len(small)}", at_most=0)

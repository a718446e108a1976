"""Community Cloud's least memory, with a class of thirty and one visitor who asks for too much."""

import asyncio
import random
import statistics
from collections.abc import Iterator
from contextlib import AsyncExitStack
from os import environ

import psutil

from benchmarks.load import class_of
from benchmarks.serving import Server, serve
from benchmarks.timing import Result
from benchmarks.visitor import visiting
from spr_ui.limits import read_limits
from spr_ui.runtime.memory import memory_in_use

MEMORY_MB, _SAMPLE_SECONDS, _MAX_SECONDS = 690, 0.05, 380
_LIMITS = read_limits({"SPR_MEMORY_MB": str(MEMORY_MB)})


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


async def _run(server: Server) -> tuple[int, list[str], list[float], int]:
    process, peak = psutil.Process(server.process.pid), 0
    greedy = asyncio.ensure_future(asyncio.wait_for(_greedy(server.port), _MAX_SECONDS))
    students = asyncio.ensure_future(class_of([server], 30, _MAX_SECONDS, until=greedy.done))
    while not students.done():
        peak = max(peak, await asyncio.to_thread(memory_in_use, process))
        await asyncio.sleep(_SAMPLE_SECONDS)
    with open(f"/proc/{process.pid}/status") as status:  # the kernel misses no spike
        own_peak = 1024 * int(status.read().split("VmHWM:")[1].split()[0])
    waits, errors, _ = students.result()
    return max(peak, own_peak), await greedy, waits, errors


def small_host() -> Iterator[Result]:
    """The server's peak memory, with the processes that it starts. It needs Linux."""
    with serve(env=environ | {"SPR_MEMORY_MB": str(MEMORY_MB)}) as server:
        peak, outcomes, waits, errors = asyncio.run(_run(server))
    served = "served: " + "; ".join(outcomes)
    yield Result(f"peak MB with SPR_MEMORY_MB={MEMORY_MB}", peak / 2**20, served, at_most=MEMORY_MB)
    detail = f"{len(waits)} waits, median {statistics.median(waits):.2f} s"
    yield Result("errors in the class of thirty beside that", errors, detail, at_most=0)

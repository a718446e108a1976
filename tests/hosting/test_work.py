import queue
import subprocess
import sys
import threading
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import numpy as np
import pytest

from spr_core import TimeLimitError
from spr_core.design.sweep import sweep
from spr_core.model.alphabet import sort_symbols
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.lazy import cached_property
from spr_ui.limits import read_limits
from spr_ui.runtime import cache, memory, turns, work
from spr_ui.runtime.account import MB, Account, NoRoomError
from tests.core.reading.files import read, workbook
from tests.oracle import PAPER, ROOT


def test_importing_the_library_loads_no_streamlit_and_no_plotly():
    check = "import sys, spr_core; sys.exit(bool({'streamlit', 'plotly'} & set(sys.modules)))"
    subprocess.run([sys.executable, "-c", check], cwd=ROOT, check=True)


def test_the_cache_keeps_its_bound_and_small_results_outlive_large_ones():
    """The bound is held against the memory that is really in use, not the cache's own estimate."""
    weights = np.random.default_rng(0).random((2, 100_000))
    sort_symbols(*weights)  # loads the kernel, which is not the cache's memory
    cache.store("small", 1)
    tracemalloc.start()
    try:
        for key in range(40):
            cache.store(key, sort_symbols(*weights))
        held = tracemalloc.get_traced_memory()[0]
    finally:
        tracemalloc.stop()
    assert 0.9 * cache.LARGE_BYTES < held < 1.01 * cache.LARGE_BYTES
    assert (cache.look_up("small"), cache.look_up(0)) == (1, cache.MISSING)
    assert cache.look_up(39).symbols == 100_000


def test_heavy_work_queues_in_sight_and_is_done_once(monkeypatch):
    waiting, calls, slot = threading.Event(), [], mock.Mock()
    slot.info.side_effect = lambda _: waiting.set()
    monkeypatch.setattr(turns.st, "empty", lambda: slot)

    def compute(_):
        calls.append(waiting.wait(60))

    threads = [
        threading.Thread(target=work.shared_cached, args=("queued", compute, "Busy"))
        for _ in range(2)
    ]
    for thread in threads:
        thread.start()
    assert work.shared_cached("light", lambda _: 7) == 7
    for thread in threads:
        thread.join()
    assert calls == [True]
    assert "number 2 in the queue" in slot.info.call_args[0][0]


def test_the_queue_goes_on_beside_one_long_job_and_no_more(monkeypatch):
    monkeypatch.setattr(turns, "LONG_SECONDS", 0)
    started, queued, finish = threading.Semaphore(0), threading.Event(), threading.Event()
    monkeypatch.setattr(turns.st, "empty", lambda: mock.Mock(info=lambda _: queued.set()))

    def begin(key):
        return pool.submit(work.shared_cached, key, long_job, "Busy")

    def long_job(_):
        started.release()
        return finish.wait(60)

    with ThreadPoolExecutor(3) as pool:
        jobs = [begin("first long job")]
        assert started.acquire(timeout=60)
        assert work.shared_cached("short job", lambda _: jobs[0].done(), "Busy") is False
        jobs.append(begin("second long job"))
        assert started.acquire(timeout=60)
        queued.clear()
        jobs.append(begin("third long job"))
        assert queued.wait(60)
        assert not started.acquire(blocking=False)
        finish.set()
    assert [job.result() for job in jobs] == [True] * 3


@pytest.fixture
def host(monkeypatch):
    """A server of 1,000 MB that has 300 in use. Return what its queue tells those who wait."""
    told = queue.Queue()
    monkeypatch.setattr(turns.st, "empty", lambda: mock.Mock(info=told.put))
    monkeypatch.setattr(turns, "LONG_SECONDS", 0)
    monkeypatch.setattr(turns, "_WAIT_SECONDS", 0.01)
    monkeypatch.setattr(turns, "make_room", lambda: None)
    monkeypatch.setattr(turns, "ACCOUNT", Account(read_limits({"SPR_MEMORY_MB": "1000"})))
    monkeypatch.setattr(memory, "memory_in_use", lambda: 300 * MB)
    return told


def test_work_waits_until_its_peak_fits_and_small_work_goes_on_beside_it(host):
    def job(name, megabytes):
        return pool.submit(work.shared_cached, name, lambda _: name, "Busy", megabytes * MB)

    with ThreadPoolExecutor(1) as pool:
        with turns.taking_turns("Busy", peak=400 * MB):
            assert job("fits beside", 200).result(60) == "fits beside"
            large = job("must wait", 400)
            assert "other work is using its memory" in host.get(timeout=60)
            assert not large.done()
        assert large.result(60) == "must wait"


def test_work_that_cannot_fit_is_refused_before_it_starts(host):
    compute = mock.Mock()
    with pytest.raises(NoRoomError, match="needs about 700 MB"):
        work.shared_cached("too heavy", compute, "Busy", 700 * MB)
    assert not compute.called
    assert work.shared_cached("just fits", lambda _: 7, "Busy", 640 * MB) == 7


def test_two_jobs_that_both_ask_for_more_do_not_wait_for_each_other_forever(host):
    both, inside = threading.Barrier(2, timeout=60), threading.Lock()

    def job():
        with turns.taking_turns("Busy", peak=300 * MB):
            both.wait()
            turns.reserve(500 * MB)
            assert inside.acquire(blocking=False)
            time.sleep(0.05)
            inside.release()
        return True

    with ThreadPoolExecutor(2) as pool:
        assert [each.result(60) for each in (pool.submit(job), pool.submit(job))] == [True, True]


def test_heavy_work_is_stopped_at_the_time_limit_even_inside_a_parser(monkeypatch):
    monkeypatch.setattr(turns.st, "empty", mock.Mock())
    monkeypatch.setattr(turns, "MAX_SECONDS", -1)
    content = workbook(data=[[n, 1, 2] for n in range(1000)])
    with pytest.raises(TimeLimitError, match="stopped at the limit"), turns.taking_turns("Reading"):
        read(content)
    assert len(read(content).labels) == 1000


def test_a_time_limit_is_not_taken_for_the_end_of_a_typed_fs_range(monkeypatch):
    monkeypatch.setattr(turns.st, "empty", mock.Mock())
    monkeypatch.setattr(turns, "MAX_SECONDS", -1)
    alphabet, objective = sort_symbols(*PAPER), parse_objective("f:t^2")
    with pytest.raises(TimeLimitError), turns.taking_turns("Searching"):
        sweep(alphabet, np.array([1.0, 9.0]), objective, 2)


def test_a_slow_property_of_one_object_does_not_block_anothers():
    both = threading.Barrier(2, timeout=60)

    class Slow:
        @cached_property
        def value(self):
            return both.wait()

    first, second = Slow(), Slow()
    thread = threading.Thread(target=lambda: first.value)
    thread.start()
    assert {second.value, thread.join() or first.value} == {0, 1}

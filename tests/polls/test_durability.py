"""Real servers that are killed while phones vote."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException

import pytest

from benchmarks.serving import serve
from spr_ui.polls.store import Store
from tests.polls.driving import YES_NO, token, vote


@pytest.mark.slow
def test_an_acknowledged_report_survives_kill_9(place, connect):
    environment = os.environ | {"SPR_POLL_DATABASE": place}
    store = Store(connect())
    key = store.open(YES_NO, 1)
    (code,) = store.find(key).codes
    store.database.close()
    votes = [(1 + (n % 3 == 0), token()) for n in range(300)]
    acknowledged, enough = set(), threading.Event()

    def send(port, own):
        try:
            assert vote(port, code, *own) == (200, {"status": "counted"})
        except (OSError, HTTPException):
            return
        acknowledged.add(own)
        if len(acknowledged) >= 60:
            enough.set()

    with serve(env=environment) as server, ThreadPoolExecutor(8) as pool:
        sent = [pool.submit(send, server.port, own) for own in votes]
        assert enough.wait(90)
        server.process.kill()
    assert [future.result() for future in sent] == [None] * 300
    assert len(acknowledged) < 300

    with serve(env=environment) as server, ThreadPoolExecutor(8) as pool:
        again = dict(
            zip(votes, pool.map(lambda v: vote(server.port, code, *v), votes), strict=True)
        )
        log = server.log.read_text()
    assert all(again[own] == (200, {"status": "repeated"}) for own in acknowledged)
    store.close(key)
    assert store.find(key).counts == ((200, 100),)
    assert code not in log

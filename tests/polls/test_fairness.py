"""No stream of votes, stuck transaction or abandoned poll shuts a teacher out."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import pytest
import sqlalchemy as sql

from spr_core.support.errors import InputError
from spr_ui.limits import HostLimits
from spr_ui.polls import admin, database
from spr_ui.polls.codes import OpeningLimit
from spr_ui.polls.records import Outcome, UnavailableError, Vote
from spr_ui.polls.store import Store
from tests.polls.driving import YES_NO, token

on_postgres = pytest.mark.parametrize(
    "place", [pytest.param("postgresql", marks=pytest.mark.slow)], indirect=True
)


@pytest.mark.parametrize("same_process", [True, False])
def test_a_teacher_waits_for_few_writes_however_fast_votes_arrive(connect, same_process):
    teacher = Store(connect())
    replica = teacher if same_process else Store(connect())
    key = teacher.open(YES_NO, 1)
    (code,) = teacher.find(key).codes
    writing, asked, waited = threading.Event(), threading.Event(), []

    def slow_disk(connection):
        if threading.current_thread().name.startswith("phones"):
            writing.set()
            waited.extend([1] * asked.is_set())
            time.sleep(0.1)

    def vote_until_refused():
        while len(waited) < 30 and replica.count([Vote(code, 1, token())]) == [Outcome.COUNTED]:
            pass

    sql.event.listen(sql.Engine, "commit", slow_disk)
    try:
        with ThreadPoolExecutor(1, "phones") as pool:
            phones = pool.submit(vote_until_refused)
            assert writing.wait(60)
            asked.set()
            teacher.close(key)
            phones.result()
    finally:
        sql.event.remove(sql.Engine, "commit", slow_disk)
    # Counted in writes, not seconds: the one in progress and the refused one, with a few to spare.
    assert len(waited) <= 6


@on_postgres
def test_a_stuck_transaction_ends_in_a_refusal_and_not_in_a_halt(connect, place, monkeypatch):
    store = Store(connect())
    key = store.open(YES_NO, 1)
    with sql.create_engine(database.database_url(place), poolclass=sql.NullPool).begin() as stuck:
        stuck.exec_driver_sql("LOCK TABLE spr_polls")
        with monkeypatch.context() as patch:
            patch.setattr(database, "_MAX_WAIT_SECONDS", 0.1)
            for action in (store.close, store.find):
                with pytest.raises(UnavailableError):
                    action(key)
    assert store.find(key).counts is None


@on_postgres
def test_no_statement_is_prepared_since_a_pooler_would_lose_it(connect):
    store = Store(connect())
    (code,) = store.find(store.open(YES_NO, 1)).codes
    for _ in range(12):
        store.count([Vote(code, 1, token())])
    with store.database.reading() as connection:
        assert connection.exec_driver_sql("SELECT name FROM pg_prepared_statements").all() == []


def test_one_address_opens_so_many_polls_a_day_and_a_failure_is_not_counted():
    now = [0]
    limit = OpeningLimit(2, lambda: now[0])

    def opens(client):
        try:
            with limit.opening(client):
                return True
        except InputError as error:
            return str(error)

    with pytest.raises(InputError, match="full"), limit.opening("2001:db8::1"):
        raise InputError("full")
    assert opens("2001:db8::1") is True
    now[0] = 5 * 3600
    assert opens("2001:db8::2") is True
    assert "2 polls a day" in opens("2001:db8::3")
    assert "in 19 hours" in opens("2001:db8::1")
    assert True in [opens(f"192.0.2.{n}") for n in range(5)]  # any one may share its bucket
    now[0] = 24 * 3600
    assert [opens("2001:db8::1") is True for _ in range(2)] == [True, False]


def test_long_polls_leave_room_for_a_class(tmp_path):
    store = Store(database.Database(str(tmp_path / "polls")), HostLimits(polls=10))
    keys = [store.open(YES_NO, 90) for _ in range(9)]
    with pytest.raises(InputError, match="room for polls that last one day"):
        store.open(YES_NO, 2)
    assert all(map(store.find, [*keys, store.open(YES_NO, 1)]))


def test_the_host_lists_polls_and_clears_none_early_unless_told(
    connect, place, monkeypatch, capsys
):
    monkeypatch.setenv("SPR_POLL_DATABASE", place)
    store = Store(connect())
    unused, used = store.open(replace(YES_NO, wording="\x1b[2Jjunk"), 9), store.open(YES_NO, 9)
    store.count([Vote(store.find(used).codes[0], 1, token())])
    Store(store.database, today=lambda: date(2020, 1, 1)).open(YES_NO, 1)

    def run(*arguments):
        admin.main(arguments)
        return capsys.readouterr().out

    listing = run("list")
    assert (len(listing.splitlines()), "2020-01-02" in listing) == (4, True)
    assert "\x1b" not in listing
    assert "Deleted 1 expired poll." in run("clear", "--unused")
    assert store.find(unused)
    with pytest.raises(SystemExit, match="No poll has the id nonesuch"):
        run("clear", "nonesuch", "--unused", "--before-last-day")
    run("clear", "--unused", "--before-last-day")
    assert (store.find(unused), store.find(used).arrivals) == (None, (1,))
    (listed,) = store.summaries()
    store.count([Vote(store.find(used).codes[0], 1, token())])
    assert store.clear([listed]) == 0
    run("clear", listed.id, "--before-last-day")
    assert store.summaries() == []

"""A damaged poll or a wrong setting gets a plain word, and spoils nothing else."""

import sqlite3
from contextlib import closing, suppress
from datetime import date

import pytest
import sqlalchemy as sql

from spr_ui.polls import admin
from spr_ui.polls.database import Database, database_url
from spr_ui.polls.records import DamagedError, Outcome, UnavailableError, Vote
from spr_ui.polls.store import Store
from tests.polls.driving import TWO_GROUPS, ask, damage, routes_alone, token, vote
from tests.polls.test_store import opened, restore, serving

DAMAGES = [
    "spr_polls SET study = substr(study, 2)",
    "spr_polls SET study = '[]'",
    "spr_polls SET study = replace(study, '\"labels\"', '\"lebels\"')",
    "spr_polls SET study = replace(study, '1.09', '7.09')",
    "spr_polls SET counts = '[[0, 0]'",
    "spr_polls SET counts = '[[0. 0]]'",
    "spr_polls SET counts = '[[0,-1]]'",
    "spr_polls SET counts = '[[0]]'",
    "spr_polls SET counts = '[0, 0]'",
]


@pytest.fixture
def command(place, monkeypatch, capsys):
    monkeypatch.setenv("SPR_POLL_DATABASE", place)

    def run(*arguments):
        admin.main(arguments)
        return capsys.readouterr().out

    return run


def test_a_damaged_poll_is_listed_refused_and_removed_while_another_goes_on(connect, command):
    store = Store(connect())
    sound, sound_code = opened(store)
    for change in DAMAGES:
        key, code = opened(store)
        poll = damage(store, key, change)
        for read in (lambda: store.find(key), lambda: store.invitation(code)):  # noqa: B023
            with pytest.raises(DamagedError):
                read()
        votes = [Vote(code, 1, token()), Vote(sound_code, 1, token())]
        assert store.count(votes) == [Outcome.DAMAGED, Outcome.COUNTED]
        states = {line.split()[0]: line.split()[2] for line in command("list").splitlines()[1:]}
        assert (states.pop(poll), list(states.values())) == ("damaged", ["open"])
        command("clear", "--unused", "--before-last-day")  # nobody knows that it is unused
        assert len(store.summaries()) == 2
        assert "Deleted 1 damaged poll" in command("clear", poll)
    assert [poll.reports for poll in store.summaries()] == [len(DAMAGES)]
    assert store.find(sound).arrivals == (len(DAMAGES),)


def test_no_byte_of_a_stored_poll_can_crash_the_store_or_reach_another_poll(tmp_path):
    path = tmp_path / "polls"
    with closing(Database(str(path))) as database:
        store = Store(database, today=lambda: date(2030, 1, 1))
        (key, _, code), (other, _) = opened(store, TWO_GROUPS), opened(store, days=9)
        with closing(sqlite3.connect(path)) as raw:
            query = "SELECT study || counts FROM spr_polls WHERE last_day = '2030-01-08'"
            (stored,) = raw.execute(query).fetchone()
    whole, cells = path.read_bytes(), f"{stored}2030-01-08".encode()
    start, found = whole.index(cells), 0
    places = [*range(0, len(cells) - 30, 15), *range(len(cells) - 30, len(cells))]
    for at in places:
        changed = bytearray(whole)
        changed[start + at] ^= 0x80 if at % 2 else 0x40
        path.write_bytes(changed)
        with closing(Database(str(path))) as database:
            store = Store(database, today=lambda: date(2030, 1, 1))
            found += [poll.reports for poll in store.summaries()].count(None)
            with suppress(DamagedError):
                store.find(key)
            store.count([Vote(code, 1, token())])
            assert store.find(other).arrivals == (0,)
    assert found > 0.8 * len(places)  # the rest are letters of a text that became other letters


@pytest.mark.slow
def test_the_voters_of_a_damaged_poll_get_a_503(tmp_path):
    with routes_alone(tmp_path) as site:
        (key, code), (_, other) = site.open(), site.open()
        damage(site.service.store(), key, DAMAGES[0])
        status, page, _ = ask(site.port, "GET", f"/vote/{code}")
        assert (status, "is damaged" in page) == (503, True)
        status, reply = vote(site.port, code, 1)
        assert (status, "is damaged" in reply["error"]) == (503, True)
        assert vote(site.port, other, 1)[0] == 200


def test_a_damaged_poll_of_version_1_does_not_stop_the_upgrade(place, connect):
    restore(place, 1)
    with sql.create_engine(database_url(place), poolclass=sql.NullPool).begin() as connection:
        connection.exec_driver_sql("UPDATE spr_polls SET ballot = '{' || ballot WHERE closed")
    store = Store(connect(), today=lambda: date(2027, 1, 1))
    assert store.find("1" * 32).study.wording == "Tea?"
    with pytest.raises(DamagedError):
        store.find("2" * 32)


@pytest.mark.parametrize("action", ["list", "clear"])
def test_the_command_makes_no_database_at_a_mistyped_place(place, command, action, tmp_path):
    for _ in range(2):
        with pytest.raises(SystemExit, match="Check SPR_POLL_DATABASE"):
            command(action)
    assert list(tmp_path.iterdir()) == []


def test_the_command_says_that_the_default_place_has_no_polls_yet(tmp_path, monkeypatch, capsys):
    monkeypatch.delenv("SPR_POLL_DATABASE")
    monkeypatch.setattr("spr_ui.polls.service.user_data_path", lambda *_, **__: tmp_path)
    admin.main(["clear"])
    assert "No poll has been opened yet" in capsys.readouterr().out
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("setting", ["~nouser-of-spr/x", "sqlite:///~nouser-of-spr/x"])
def test_the_home_of_an_unknown_user_is_named(setting, monkeypatch):
    with pytest.raises(UnavailableError, match="SPR_POLL_DATABASE starts with ~"):
        serving(SPR_POLL_DATABASE=setting).store()
    monkeypatch.setenv("SPR_POLL_DATABASE", setting)
    with pytest.raises(SystemExit, match="SPR_POLL_DATABASE starts with ~"):
        admin.main(["list"])


@pytest.mark.parametrize(
    ("query", "variable", "seconds"), [("", "", 3), ("?connect_timeout=40", "", 40), ("", "25", 25)]
)
def test_the_hosts_own_connect_timeout_is_kept(query, variable, seconds, monkeypatch):
    from psycopg.conninfo import timeout_from_conninfo  # noqa: PLC0415 (an extra)

    monkeypatch.delenv("PGCONNECT_TIMEOUT", raising=False)
    if variable:
        monkeypatch.setenv("PGCONNECT_TIMEOUT", variable)
    waits = []

    def refuse(_dialect, _record, _arguments, options):
        waits.append(timeout_from_conninfo(options))
        raise OSError("No connection is made.")

    sql.event.listen(sql.Engine, "do_connect", refuse)
    try:
        with pytest.raises(UnavailableError):
            Database(f"postgresql:///polls{query}")
    finally:
        sql.event.remove(sql.Engine, "do_connect", refuse)
    assert waits == [seconds]

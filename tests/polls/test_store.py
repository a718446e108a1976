"""Every test that takes `place` or `connect` runs on SQLite and on PostgreSQL."""

import json
import sqlite3
import stat
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest
import sqlalchemy as sql

from benchmarks.serving import free_port
from spr_core import Hypotheses
from spr_core.saving.tallies_file import study_fields
from spr_core.studies.questions import TwoSampleTest
from spr_core.support.errors import InputError
from spr_ui.limits import HostLimits
from spr_ui.polls.ballot import written_study
from spr_ui.polls.database import CODES, POLLS, SCHEMA, TOKENS, Database, database_url
from spr_ui.polls.records import Outcome, UnavailableError, Vote
from spr_ui.polls.service import PollService
from spr_ui.polls.store import Store
from tests.polls.driving import TWO_GROUPS, YES_NO, merged_study, token

SAMPLES = Path(__file__).parent.parent / "samples"
COUNTED, REPEATED = Outcome.COUNTED, Outcome.REPEATED


def opened(store, study=YES_NO, days=7):
    key = store.open(study, days)
    return key, *store.find(key).codes


def tallies(store, key):
    store.close(key)
    return store.find(key).counts


def rows(database):
    with database.reading() as connection:
        return [connection.execute(table.select()).all() for table in (POLLS, CODES, TOKENS)]


def test_each_vote_of_a_batch_gets_its_own_outcome(connect):
    store = Store(connect())
    key, first, second = opened(store, TWO_GROUPS)
    other_key, other = opened(store)
    one = token()
    batch = {
        Vote(first, 1, one): COUNTED,
        Vote(other, 2, one): COUNTED,
        Vote(first, 2, one): REPEATED,
        Vote(second, 1, one): REPEATED,  # one phone, in both groups
        Vote(second, 2, token()): COUNTED,
        Vote(first, 0, token()): Outcome.OUT_OF_RANGE,
        Vote(first, 3, token()): Outcome.OUT_OF_RANGE,
        Vote("BBBBBBB", 1, token()): Outcome.UNKNOWN,
    }
    assert store.count(list(batch)) == list(batch.values())
    assert store.count([Vote(first, 1, one)]) == [REPEATED]
    assert (tallies(store, key), tallies(store, other_key)) == (((1, 0), (0, 1)), ((0, 1),))


def test_tallies_are_hidden_until_the_poll_is_closed_and_only_the_key_closes_it(connect):
    store, early = Store(connect()), token()
    key, code = opened(store)
    store.count([Vote(code, 2, early)])
    for wrong in (code, store.invitation(code).poll, token()):
        store.close(wrong)
        store.delete(wrong)
        assert store.find(wrong) is None
    assert (store.find(key).arrivals, store.find(key).counts) == ((1,), None)
    store.close(key)
    assert store.count([Vote(code, 1, token()), Vote(code, 2, early)]) == [Outcome.CLOSED, REPEATED]
    assert store.find(key).counts == ((0, 1),)
    assert store.invitation(code).closed


def test_replicas_that_start_and_count_at_once_count_each_token_once(connect):
    with ThreadPoolExecutor(4) as pool:
        stores = [Store(database) for database in pool.map(lambda _: connect(), range(4))]
        polls = [opened(stores[0]) for _ in range(2)]
        votes = [Vote(code, 1 + (n % 3 == 0), token()) for n in range(30) for _, code in polls]

        def count_all(at):
            own = votes[:: 1 if at % 2 else -1]
            return [o for n in range(0, 60, 4) for o in stores[at].count(own[n : n + 4])]

        outcomes = [outcome for own in pool.map(count_all, range(4)) for outcome in own]
    assert (outcomes.count(COUNTED), outcomes.count(REPEATED)) == (60, 180)
    assert [tallies(stores[1], key) for key, _ in polls] == [((20, 10),)] * 2


def test_no_report_is_counted_after_the_result_was_seen(connect):
    teacher, replica = Store(connect()), Store(connect())
    key, code = opened(teacher)

    def vote_until_refused():
        counted = 0
        while counted < 5000 and replica.count([Vote(code, 1, token())]) == [COUNTED]:
            counted += 1
        return counted

    with ThreadPoolExecutor(1) as pool:
        phones = pool.submit(vote_until_refused)
        while teacher.find(key).arrivals < (3,) and not phones.done():
            pass
        seen = tallies(teacher, key)
    assert seen == ((phones.result(), 0),) == teacher.find(key).counts


def test_the_limits_on_polls_reports_and_days(connect):
    store = Store(connect(), HostLimits(polls=2, poll_reports=3, poll_days=7))
    key, first, second = opened(store, TWO_GROUPS)
    votes = [Vote(code, 1, token()) for code in (first, second) * 2]
    assert store.count(votes) == [COUNTED] * 3 + [Outcome.FULL]
    assert store.count(votes[2:]) == [REPEATED, Outcome.FULL]
    with pytest.raises(InputError, match="1 to 7 days"):
        store.open(YES_NO, 8)
    opened(store)
    with pytest.raises(InputError, match="limit of 2 polls"):
        opened(store)
    store.delete(key)
    opened(store)


def test_an_expired_or_deleted_poll_leaves_no_row(connect):
    today = [date(2030, 1, 1)]
    store = Store(connect(), today=lambda: today[0])
    (brief, code), (lasting, other) = opened(store, days=1), opened(store, days=2)
    store.count([Vote(code, 1, token()), Vote(other, 1, token())])
    today[0] += timedelta(1)
    assert store.find(brief).last_day == today[0]
    today[0] += timedelta(1)
    assert (store.find(brief), store.invitation(code)) == (None, None)
    assert store.count([Vote(code, 1, token())]) == [Outcome.UNKNOWN]
    store.purge()
    assert list(map(len, rows(store.database))) == [1, 1, 1]
    store.delete(lasting)
    assert rows(store.database) == [[], [], []]


def test_any_text_comes_back_as_it_was(connect):
    store = Store(connect())
    answers = ("'); DROP TABLE spr_polls; --", "\0%s", "🙂\u202e")
    study = replace(
        merged_study("</script>", answers, (1, 0, 1), 0.1 + 0.2, ("=1", "2")),
        hypotheses=Hypotheses(answers, (0.1, 1e-300, 3), (1, 2, 0), ("a", "ب")),
        analysis=TwoSampleTest(0.01, 0.9, "greater"),
        p0_group="2",
        size=7,
    )
    key, _, second = opened(store, study)
    for found in (store.find(key), store.invitation(second)):
        assert study_fields(found.study) == study_fields(study)
    assert store.invitation(second).group == 1


def test_the_files_hold_no_key_no_token_no_earlier_tally_and_no_deleted_poll(tmp_path):
    store = Store(Database(str(tmp_path / "polls")))
    key, code = opened(store)
    tokens = [token() for _ in range(12)]
    for own in tokens:
        store.count([Vote(code, 1, own)])

    def on_disk():
        return b"".join(path.read_bytes() for path in tmp_path.iterdir())

    held = on_disk()
    assert [n for n in range(13) if json.dumps([[n, 0]]).encode() in held] == [12]
    for secret in (key, *tokens):
        assert secret.encode() not in held
        assert bytes.fromhex(secret) not in held
    assert stat.S_IMODE((tmp_path / "polls").stat().st_mode) == 0o600
    with closing(sqlite3.connect(tmp_path / "polls")) as raw, pytest.raises(sqlite3.Error):
        raw.execute("SELECT rowid FROM spr_poll_tokens")
    assert YES_NO.wording.encode() in held
    store.delete(key)
    assert YES_NO.wording.encode() not in on_disk()


def restore(place, version):
    """Fill the empty database with the sample of a version."""
    url = database_url(place)
    kind = url.get_backend_name()
    if kind == "sqlite":
        Path(place).parent.mkdir()
    dump = (SAMPLES / f"polls-{version}.{kind}.sql").read_text("utf-8")
    with sql.create_engine(url, poolclass=sql.NullPool).begin() as connection:
        for statement in dump.split(";\n")[:-1]:
            connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


def test_a_database_of_version_1_opens_whole_in_replicas_that_start_at_once(place, connect):
    restore(place, 1)
    with ThreadPoolExecutor(3) as pool:
        database, *_ = pool.map(lambda _: connect(), range(3))
    store = Store(database, today=lambda: date(2027, 1, 1))
    written, scenario = store.find("1" * 32), store.find("2" * 32)
    tea = written_study("Tea?", ["Yes", "No"], 1.0, ("früh", "spät"))
    assert study_fields(written.study) == study_fields(replace(tea, analysis=None))
    assert (written.codes, written.arrivals) == (("BCD2345", "FGH6789"), (2, 1))
    expected = replace(
        merged_study("How much?", tuple("abc"), (1, 1, 0), 2.0),
        hypotheses=Hypotheses(tuple("abc"), (5, 3, 1), (1, 3, 5), ("girls", "boys")),
        tolerance=0.02,
    )
    assert study_fields(scenario.study) == study_fields(expected)
    assert (scenario.counts, scenario.last_day) == (((0, 1),), date(2027, 1, 31))
    votes = [Vote("BCD2345", 1, "a" * 32), Vote("FGH6789", 1, token())]
    assert store.count(votes) == [REPEATED, COUNTED]
    assert tallies(store, "1" * 32) == ((1, 1), (1, 1))
    later = store.open(YES_NO, 1, after="2" * 32)
    assert store.next_poll(store.invitation("JKM2345").poll).codes == store.find(later).codes
    assert store.next_poll(store.invitation("BCD2345").poll) is None


def test_an_upgrade_that_fails_leaves_version_1_as_it_was(place, connect):
    def fail_at_the_end(_connection, _cursor, statement, *_):
        if statement.startswith("UPDATE spr_poll_schema"):
            raise OSError("No space left on device")

    restore(place, 1)
    sql.event.listen(sql.Engine, "before_cursor_execute", fail_at_the_end)
    try:
        with pytest.raises(UnavailableError):
            connect()
    finally:
        sql.event.remove(sql.Engine, "before_cursor_execute", fail_at_the_end)
    assert Store(connect(), today=lambda: date(2027, 1, 1)).find("1" * 32).study.wording == "Tea?"


def test_a_database_of_version_2_opens_whole(place, connect):
    restore(place, 2)
    store = Store(connect(), today=lambda: date(2027, 1, 1))
    planned, written = store.find("1" * 32), store.find("2" * 32)
    saved = json.loads((SAMPLES / "tallies-2.json").read_bytes())
    saved["groups"] = [{"name": group["name"]} for group in saved["groups"]]
    assert study_fields(planned.study).items() <= saved.items()
    assert (planned.counts, written.arrivals) == (((1, 0), (0, 1)), (1,))
    assert store.next_poll(store.invitation(planned.codes[0]).poll).codes == written.codes
    assert store.count([Vote(written.codes[0], 1, "a" * 32)]) == [REPEATED]


def test_phones_follow_a_series_past_a_deleted_poll_and_never_back(connect):
    store, keys = Store(connect()), [""]
    for _ in range(3):
        keys.append(store.open(YES_NO, 1, after=keys[-1]))
    first, second, third = (store.invitation(store.find(key).codes[0]).poll for key in keys[1:])
    assert [store.find(key).follows for key in keys[1:]] == [False, True, True]
    assert store.next_poll(first).codes == store.find(keys[3]).codes
    assert store.next_poll(third) is None
    store.delete(keys[3])
    assert (store.next_poll(first).codes, store.next_poll(second)) == (
        store.find(keys[2]).codes,
        None,
    )
    assert not store.find(store.open(YES_NO, 1, after=store.find(keys[1]).codes[0])).follows


def test_a_later_version_is_refused_and_left_alone(connect):
    store = Store(connect())
    opened(store)
    with store.database.writing() as connection:
        connection.execute(SCHEMA.update().values(version=3))
    before = rows(store.database)
    with pytest.raises(UnavailableError, match=r"has version 3, .* up to 2"):
        connect()
    assert rows(store.database) == before


def test_a_transaction_that_fails_counts_nothing_and_may_be_sent_again(connect):
    store = Store(connect())
    key, code = opened(store)
    vote = Vote(code, 1, token())

    def fail_at_the_tallies(_connection, _cursor, statement, *_):
        if statement.startswith("UPDATE"):
            raise OSError("No space left on device")

    sql.event.listen(sql.Engine, "before_cursor_execute", fail_at_the_tallies)
    try:
        with pytest.raises(UnavailableError):
            store.count([vote])
    finally:
        sql.event.remove(sql.Engine, "before_cursor_execute", fail_at_the_tallies)
    assert store.count([vote]) == [COUNTED]
    assert tallies(store, key) == ((1, 0),)


def serving(**environment):
    service = PollService(environment)
    service.serving = True
    return service


def test_a_bad_place_is_named_and_its_password_is_not(tmp_path, caplog):
    (tmp_path / "text").write_text("These are my notes, and no database at all.")
    places = [
        str(tmp_path / "text"),
        str(tmp_path / "text" / "below"),
        str(tmp_path),
        "sqlite://",
        "mysql://spr:hunter2@127.0.0.1/polls",
        "postgresql://spr:hunter2@127.0.0.1:port/polls",
        f"postgresql://spr:hunter2@127.0.0.1:{free_port()}/polls",
    ]
    for place in places:
        with pytest.raises(UnavailableError, match="SPR_POLL_DATABASE") as caught:
            serving(SPR_POLL_DATABASE=place).store()
        assert "hunter2" not in str(caught.value) + caplog.text
    assert (tmp_path / "text").read_text().startswith("These are my notes")


@pytest.mark.skipif(sys.platform != "linux", reason="XDG_DATA_HOME is Linux's")
def test_the_default_needs_no_setting_and_is_made_only_when_used(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    with pytest.raises(UnavailableError, match="turned polls off"):
        serving(SPR_POLLS="off").store()
    service = serving()
    service.purge()
    assert list(tmp_path.iterdir()) == []
    key = service.store().open(YES_NO, 1)
    assert Store(Database(f"sqlite:///{tmp_path}/spr-dashboard/polls.sqlite3")).find(key)

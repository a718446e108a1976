"""The routes, on a real socket but without the dashboard."""

import json
import re
import socket
from concurrent.futures import ThreadPoolExecutor
from itertools import product
from urllib.parse import urljoin

import pytest

from spr_core.support.errors import InputError
from spr_ui.polls.ballot import (
    MAX_ANSWERS,
    MAX_LABEL_CHARACTERS,
    MAX_WORDING_CHARACTERS,
    check_pollable,
    written_study,
)
from spr_ui.polls.codes import GuessLimit, new_code
from tests.polls.driving import TWO_GROUPS, YES_NO, ask, merged_study, routes_alone, token, vote

GUESSES = 20


@pytest.fixture(params=[pytest.param("served", marks=pytest.mark.slow)])
def site(tmp_path):
    with routes_alone(tmp_path, GuessLimit(GUESSES, lambda: 0)) as running:
        yield running


def test_a_class_on_one_address_is_counted_once_each_however_often_it_sends(site):
    key, code = site.open()
    votes = [(1 + (n % 4 == 0), token()) for n in range(100)]
    with ThreadPoolExecutor(25) as pool:
        twice = [own for own in votes for _ in range(2)]
        replies = list(pool.map(lambda own: vote(site.port, code, *own), twice))
    assert replies.count((200, {"status": "counted"})) == 100
    assert replies.count((200, {"status": "repeated"})) == 100
    assert site.reveal(key) == ((75, 25),)


def test_each_bad_body_is_refused_by_name_and_counts_nothing(site):
    key, code = site.open()
    good = token()
    malformed = [
        *(b"", b"{", b"\xff\xfe\0", b"null", b"[" * 250, b"report=1&token=" + good.encode()),
        json.dumps([["report", 1], ["token", good]]),
        json.dumps({"report": 1}),
        json.dumps({"report": 1, "token": good, "answer": "Yes"}),
        f'{{"report": 1, "report": 2, "token": "{good}"}}',
        *(json.dumps({"report": r, "token": good}) for r in (True, 1.0, "1", None, [1], 1e999)),
        *(json.dumps({"report": 1, "token": t}) for t in ("", 1, "é" * 20, good + "\n", good * 3)),
    ]
    for body in malformed:
        status, text, _ = ask(site.port, "POST", f"/vote/{code}", body)
        assert (status, "malformed" in text) == (400, True), body
    for report in (0, 3, -1, 10**100):
        status, reply = vote(site.port, code, report)
        assert (status, "out of range" in reply["error"]) == (422, True)
    assert site.reveal(key) == ((0, 0),)


@pytest.mark.parametrize(
    "start", [b"Content-Length: 1000000000\r\n\r\n", b"Transfer-Encoding: chunked\r\n\r\n12c\r\n"]
)
def test_an_oversized_body_is_refused_before_it_has_arrived(site, start):
    _, code = site.open()
    with socket.create_connection(("127.0.0.1", site.port), 60) as phone:
        phone.sendall(f"POST /vote/{code} HTTP/1.1\r\nHost: x\r\n".encode() + start + b" " * 300)
        assert phone.recv(12) == b"HTTP/1.1 413"


def test_a_closed_a_deleted_and_an_unknown_poll(site):
    key, code = site.open()
    site.reveal(key)
    status, reply = vote(site.port, code, 1)
    assert (status, "closed" in reply["error"]) == (410, True)
    assert ask(site.port, "GET", f"/vote/{code}")[0] == 410
    site.service.store().delete(key)
    for wrong in (code, new_code(), "%3Cb%3E", "a/b", key):
        status, text, _ = ask(site.port, "GET", f"/vote/{wrong}")
        assert (status, "No poll has this code" in text) == (404, True)
        assert vote(site.port, wrong, 1)[0] == 404


def test_without_a_store_a_phone_is_told_so(site):
    site.service.serving = False
    assert ask(site.port, "GET", f"/vote/{new_code()}")[0] == 503
    assert vote(site.port, new_code(), 1)[0] == 503


def test_a_typed_code_leads_to_its_poll_under_a_base_path(site):
    _, code = site.open()
    assert 'name="code"' in ask(site.port, "GET", "/spr/vote")[1]
    for start in ("/spr/vote", "/spr/vote/", "/spr/vote/WRONG", "/spr/vote/WRONG/"):
        status, _, headers = ask(site.port, "GET", f"{start}?code={code[:3].lower()}+{code[3:]}")
        assert (status, urljoin(start, headers["Location"])) == (303, f"/spr/vote/{code}")
    assert YES_NO.wording in ask(site.port, "GET", f"/spr/vote/{code.lower()}/")[1]


def test_the_next_question_keeps_a_phone_in_its_group_or_asks_for_it(site):
    def onward(code):
        start = f"/spr/vote/{code}/"
        status, text, headers = ask(site.port, "GET", f"{start}?next")
        targets = [headers["Location"]] if status == 303 else re.findall('href="(\\.[^"]*)"', text)
        return [urljoin(start, target).removeprefix("/spr/vote/") for target in targets]

    first, alone = site.open()
    site.open()  # another teacher's
    assert onward(alone) == []
    second, _ = site.open(TWO_GROUPS, after=first)
    a, b = site.service.store().find(second).codes
    assert onward(alone) == [a, b]
    third, _ = site.open(TWO_GROUPS.with_groups(("b", "c")), after=second)
    new_b, c = site.service.store().find(third).codes
    assert (onward(a), onward(b), onward(c)) == ([new_b, c], [new_b], [])
    _, last = site.open(after=third)
    assert onward(alone) == onward(b) == [last]


def test_a_guesser_is_stopped_and_the_class_beside_them_is_not(site):
    (_, ours), (_, theirs) = site.open(), site.open()
    assert ask(site.port, "GET", f"/vote/{ours}")[0] == 200
    statuses = [vote(site.port, new_code(), 1)[0] for _ in range(GUESSES + 4)]
    assert statuses == [404] * (GUESSES - 1) + [429] * 5
    assert ask(site.port, "GET", f"/vote/{theirs}")[0] == 429
    assert vote(site.port, ours, 1)[0] == 200
    # One address in 1,024 shares the guesser's bucket, so try three.
    others = ({"X-Forwarded-For": f"192.0.2.{n}"} for n in range(3))
    assert 200 in [vote(site.port, theirs, 1, headers=other)[0] for other in others]


def test_guesses_count_by_code_by_subscriber_and_by_minute():
    now = [0]
    limit = GuessLimit(2, lambda: now[0])
    assert all(limit.allows("2001:db8::1", "TYPO") for _ in range(500))
    assert [limit.allows(f"2001:db8::{n}", str(n)) for n in (2, 3)] == [True, False]
    now[0] = 60
    assert limit.allows("2001:db8::3", "3")


def test_the_largest_page_is_under_50_kb_and_its_labels_stay_data(site):
    tails = ["".join(pair) for pair in product("<\1\2\3\4\5\6", repeat=2)][:MAX_ANSWERS]
    answers = tuple(tail.rjust(MAX_LABEL_CHARACTERS, "<") for tail in tails)
    question = "</script><!--$data".ljust(MAX_WORDING_CHARACTERS, "<")
    _, code = site.open(written_study(question, answers, 50, answers[:2]))
    status, page, headers = ask(site.port, "GET", f"/vote/{code}")
    assert (status, len(page.encode()) < 50_000) == (200, True)
    data = json.loads(re.search('id="poll">([^<]*)</script>', page)[1])
    assert (data["question"], tuple(data["answers"])) == (question, answers)
    assert (headers["Cache-Control"], headers["Set-Cookie"]) == ("no-store", None)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((" ", ("a", "b"), (0, 1), 1), "The question is empty"),
        (("?" * 301, ("a", "b"), (0, 1), 1), "301 characters"),
        (("?", tuple(map(str, range(41))), tuple(range(41)), 1), "at most 40"),
        (("?", ("a b", "a  b"), (0, 1), 1), "there twice"),
        (("\ud800", ("a", "b"), (0, 1), 1), "holds half"),
        (("?", ("a", "b"), (0, 2), 1), "outside"),
        (("?", ("a", "b"), (0, 0), 1), "say nothing"),
        (("?", ("a", "b"), (0, 1), 0), "say nothing"),
        (("?", ("a", "b"), (0, 1), 1, ("x", "")), "Group 2 is empty"),
    ],
)
def test_a_study_that_phones_cannot_run_is_refused(arguments, cause):
    with pytest.raises(InputError, match=cause):
        check_pollable(merged_study(*arguments))

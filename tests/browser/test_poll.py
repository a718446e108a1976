"""A whole poll: a teacher's browser, several phones, and the real server between them."""

import json
import math
import os
from collections import Counter
from contextlib import closing

import pytest
import segno
from playwright.sync_api import expect
from scipy.stats import binomtest

from benchmarks.serving import behind_nginx, serve
from spr_core.model.response import chance_of_lying
from spr_ui.polls.database import Database
from spr_ui.polls.store import Store
from tests.browser.driving import copy_link, save, sees, settle, upload
from tests.browser.phones import first_draw, phones_of
from tests.polls.driving import merged_study


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    return os.environ | {"SPR_POLL_DATABASE": str(tmp_path_factory.mktemp("polls") / "polls")}


@pytest.fixture(scope="module")
def host(browser, environment):
    with serve(env=environment) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


@pytest.fixture
def phone(browser):
    with phones_of(browser) as open_phone:
        yield open_phone


def press(page, *names):
    for name in names:
        page.get_by_role("button", name=name).click()
    settle(page)


def open_poll(teacher):
    """Return the address in each QR code."""
    press(teacher, "Open the poll")
    sees(teacher, "0 reports")
    urls = [link.get_attribute("href") for link in teacher.locator(".spr-stage a").all()]
    pictures = [image.get_attribute("src") for image in teacher.locator(".spr-qr").all()]
    made = [segno.make_qr(u, error="m").svg_data_uri(light="#fff", omitsize=True) for u in urls]
    assert pictures == made
    return urls


def recovery_link(teacher):
    teacher.get_by_role("button", name="Copy recovery link").click()
    sees(teacher, "Copied")
    return teacher.evaluate("navigator.clipboard.readText()")


def download_tallies(teacher):
    return save(teacher, teacher.get_by_role("button", name="Download the tallies"))


def test_a_whole_poll_in_which_no_true_answer_leaves_a_phone(host, visit, phone):
    teacher = visit(f"{host.url}/poll")
    sees(teacher, "±31 to ±36 percentage points")
    sees(teacher, f"--server.address=0.0.0.0 --server.port={host.port}")
    (url,) = open_poll(teacher)

    # Two pairs whose true answers differ and whose reports agree, and four with real randomness.
    lie, truth = first_draw(0), first_draw(chance_of_lying(math.log(3), 2).numerator)
    taps = [
        ("Yes", truth),
        ("No", lie),
        ("Yes", lie),
        ("No", truth),
        *[("Yes", ""), ("No", "")] * 2,
    ]
    phones = [phone(url, script).tap(answer) for answer, script in taps]
    votes = [own.posts[0] for own in phones]
    assert [vote["report"] for vote in votes[:4]] == [1, 1, 2, 2]
    assert len({vote["token"] for vote in votes}) == 8

    traces = set()
    for own, vote in zip(phones, votes, strict=True):
        assert [(r.method, r.url) for r in own.requests] == [("GET", url), ("POST", url)]
        assert own.requests[0].sizes()["responseBodySize"] < 50_000
        assert list(vote) == ["report", "token"]
        assert own.page.locator("#report").inner_text() == ["Yes", "No"][vote["report"] - 1]
        state = own.context.storage_state(indexed_db=True)
        kept = [json.loads(item["value"]) for item in state["origins"][0]["localStorage"]]
        assert kept == [vote | {"path": f"/vote/{url[-7:]}", "group": ""}]
        trace = [
            [(request.all_headers(), request.post_data) for request in own.requests],
            own.page.evaluate("[{...sessionStorage}, history.state, location.href, window.name]"),
            own.page.content(),
            state,
        ]
        traces.add(json.dumps(trace, sort_keys=True).replace(vote["token"], "TOKEN"))
    # All that left a phone, and all that stays on it, follows from its report and its token.
    assert len(traces) == 2

    phones[0].page.reload()
    phones[0].says("Counted")
    sees(teacher, "8 reports")
    assert teacher.locator(".js-plotly-plot").count() == 0
    press(teacher, "Reveal the reports", "Close and reveal")
    sees(teacher, "8 reports came in")
    assert "This poll is closed" in phone(url).text()
    yes = sum(vote["report"] == 1 for vote in votes)
    press(teacher, "Correct for the noise")
    sees(teacher, f"About {100 * (2 * yes / 8 - 0.5):.1f} % of people would truly answer “Yes”")
    saved = download_tallies(teacher)
    assert json.loads(saved)["groups"] == [{"name": "", "counts": [yes, 8 - yes]}]
    assert url[-7:] not in host.log.read_text()


def test_the_reports_in_the_requests_follow_the_matrix(host, environment, phone):
    study = merged_study("Which?", tuple("abcd"), (2, 0, 0, 1), math.log(4))
    with closing(Database(environment["SPR_POLL_DATABASE"])) as database:
        store = Store(database)
        key = store.open(study, 1)
        url = f"{host.url}/vote/{store.find(key).codes[0]}"
        phones, draws = phone(url), 150
        for answer in (0, 2, 3):
            phones.vote_as_many(answer, draws)
            sent = Counter(vote["report"] - 1 for vote in phones.posts[-draws:])
            for report in range(3):
                chance = 4 / 6 if report == study.block_of[answer] else 1 / 6
                assert binomtest(sent[report], draws, chance).pvalue > 1e-6
        store.close(key)
        sent = Counter(vote["report"] for vote in phones.posts)
        assert store.find(key).counts == ((sent[1], sent[2], sent[3]),)


def test_the_key_stays_out_of_sight_and_finds_the_poll_after_kill_9(environment, visit, phone):
    with serve(env=environment) as first:
        teacher = visit(f"{first.url}/poll?ask=reading")
        (url,) = open_poll(teacher)
        link = recovery_link(teacher)
        key = link.partition("#")[2]
        file = save(teacher, teacher.get_by_role("button", name="Save recovery link"))
        assert f'href="{link}"' in file.decode()
        assert key not in teacher.url + teacher.content()
        phone(url).tap("Yes")
        teacher.reload()
        sees(teacher, "1 report")
        first.process.kill()
        first.process.wait()
        logs = first.log.read_text()

    with serve(env=environment, port=first.port) as second:
        phone(url).tap("No")
        sees(teacher, "2 reports")  # the projector comes back by itself
        elsewhere = visit(link)
        sees(elsewhere, "2 reports")
        assert key not in elsewhere.url + elsewhere.content()
        press(elsewhere, "New poll")
        assert key not in copy_link(elsewhere)
        elsewhere.get_by_text("Find a poll again").click()
        press(elsewhere, "open, 2 reports", "Delete", "Delete the poll")
        sees(elsewhere, "have been deleted")
        sees(teacher, "That poll is not here")
        assert "No poll has this code" in phone(url).text()
        assert key not in logs + second.log.read_text()


def test_a_study_of_two_groups_behind_nginx_opens_on_the_test_page(environment, tool, visit, phone):
    tool("nginx")
    with (
        serve(base="/spr", env=environment) as one,
        serve(base="/spr", env=environment) as other,
        behind_nginx([one, other]) as front,
    ):
        names = "group0=%3Cb%3Eearly&group1=%3Dlate"
        teacher = visit(f"{front.url}/spr/poll?example=drinking&eps=50&ell=2&{names}")
        sees(teacher, "little protection")
        urls = open_poll(teacher)
        assert [url[:-7] for url in urls] == [f"{front.url}/spr/vote/"] * 2
        sees(teacher, "<b>early")
        for url, answer in zip(urls, ("very low", "very high"), strict=True):
            for _ in range(4):
                phone(url).tap(answer)
        expect(teacher.locator(".spr-count")).to_have_text(["4 reports"] * 2)
        press(teacher, "Reveal the reports", "Close and reveal", "Show the verdict")
        fisher = f"p = {2 / math.comb(8, 4):.4g}"
        sees(teacher, fisher)
        analyst = visit(f"{front.url}/spr/test")
        analyst.get_by_role("tab", name="Analyse").click()
        upload(analyst, "tallies.json", download_tallies(teacher))
        sees(analyst, fisher)
        assert not any(url[-7:] in front.log.read_text() for url in urls)

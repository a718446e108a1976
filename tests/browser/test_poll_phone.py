"""The student's page, served by the poll's routes alone."""

import math

import pytest
from playwright.sync_api import expect

from spr_core.model.response import chance_of_lying
from spr_ui.polls.ballot import written_study
from tests.browser.phones import first_draw, phones_of
from tests.polls.driving import TWO_GROUPS, YES_NO, merged_study, routes_alone
from tests.ui.driving import HOSTILE


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with routes_alone(tmp_path_factory.mktemp("polls")) as running:
        yield running


@pytest.fixture
def phone(browser):
    with phones_of(browser) as open_phone:
        yield open_phone


@pytest.mark.parametrize(
    ("epsilon", "answers", "shown", "weak"),
    [
        (
            math.log(3),
            "ab",
            "75 % of the time, and otherwise the other one. Privacy level: ε = 1.1.",
            0,
        ),
        (
            3,
            "abcd",
            "87 % of the time, and otherwise another one at random. Privacy level: ε = 3.",
            0,
        ),
        (3.001, "ab", "95 % of the time, and otherwise the other one. Privacy level: ε = 3.01.", 1),
        (
            50,
            "ab",
            "over 99.9 % of the time, and otherwise the other one. Privacy level: ε = 50.",
            1,
        ),
    ],
)
def test_the_page_says_how_private_it_is_before_the_tap(site, phone, epsilon, answers, shown, weak):
    text = phone(site.url(site.open(written_study("?", answers, epsilon))[1])).text()
    assert shown in text
    assert text.count("little protection") == weak


@pytest.mark.parametrize("epsilon", [math.log(3), 50])
def test_the_chance_of_a_lie_is_exact(site, phone, epsilon):
    url = site.url(site.open(written_study("?", "ab", epsilon))[1])
    lies = chance_of_lying(epsilon, 2).numerator
    sent = [phone(url, first_draw(draw)).tap("a").posts[0]["report"] for draw in (lies - 1, lies)]
    assert sent == [2, 1]


def test_a_lost_reply_a_reload_and_a_second_tab_all_send_the_one_report(site, phone):
    key, code = site.open()
    own = phone(site.url(code))
    second_tab = own.context.new_page()
    second_tab.goto(site.url(code))

    def lose_the_reply(route):
        route.fetch()
        route.abort()

    own.page.route(site.url(code), lose_the_reply, times=1)
    own.tap("Yes")
    own.page.reload()
    own.says("Counted")
    expect(own.page.get_by_role("button")).to_have_count(0)
    second_tab.get_by_role("button", name="No").tap()
    expect(second_tab.get_by_role("status")).to_contain_text("Counted")
    assert own.posts == [own.posts[0]] * 4
    assert sum(site.reveal(key)[0]) == 1
    own.page.reload()
    own.says("Counted")

    own.page.goto(site.url(site.open()[1]))
    assert own.tap("Yes").posts[-1]["token"] != own.posts[0]["token"]


def test_a_phone_that_is_offline_or_late_is_never_told_that_it_was_counted(site, phone):
    key, code = site.open()
    own = phone(site.url(code))
    own.page.route(site.url(code), lambda route: route.fulfill(body="<h1>Sign in to the Wi-Fi"))
    own.tap("Yes", status="The server did not answer")
    own.page.unroute(site.url(code))
    assert site.reveal(key) == ((0, 0),)
    own.tap("Send it again", status="This poll is closed")
    late = phone(site.url(code))
    assert "This poll is closed" in late.text()
    expect(late.page.get_by_role("button")).to_have_count(0)


def test_a_phone_shows_the_group_that_counted_it_and_moves_on_in_that_group(site, phone):
    store, (key, a) = site.service.store(), site.open(TWO_GROUPS)
    own = phone(site.url(a)).tap("Yes", "in the group a")
    own.page.goto(site.url(store.find(key).codes[1]))
    own.says("in the group a")
    assert "for b" not in own.text()
    assert list(map(sum, site.reveal(key))) == [1, 0]
    onward = own.page.get_by_role("link", name="Go to the next question")
    onward.tap()
    expect(own.page.get_by_text("There is no next question yet")).to_be_visible()
    later, _ = site.open(written_study("Tea?", ["Yes", "No"], 1, ("b", "a")), after=key)
    onward.tap()
    own.tap("No", "in the group a")
    assert store.find(later).arrivals == (0, 1)


def test_phones_move_on_from_a_poll_that_is_still_open_whether_or_not_they_answered(site, phone):
    key, code = site.open()
    phones = phone(site.url(code)).tap("Yes"), phone(site.url(code))
    later, _ = site.open(written_study("Tea?", ["Hot", "Iced"], 1), after=key)
    for own in phones:
        own.page.get_by_role("link", name="Go to the next question").tap()
        own.tap("Iced")
    assert [site.service.store().find(each).arrivals for each in (key, later)] == [(1,), (2,)]


def test_a_browser_without_storage_warns_and_still_votes(site, phone):
    blocked = "Storage.prototype.setItem = () => { throw new Error('blocked'); };"
    own = phone(site.url(site.open()[1]), blocked)
    assert "Answer only once" in own.text()
    own.tap("No")


def test_a_strangers_labels_stay_text_and_fit_a_small_phone(site, phone):
    answers = (*HOSTILE, "<img src=x onerror=alert(1)>", "W" * 120)
    blocks = tuple(at % 2 for at in range(len(answers)))
    study = merged_study("</script><h1>${x}", answers, blocks, 50, ("<i>a", "b"))
    own = phone(site.url(site.open(study)[1]))
    assert own.page.get_by_role("button").all_text_contents() == list(answers)
    assert own.page.get_by_role("heading").all_text_contents() == [study.wording]
    assert "for <i>a" in own.text()
    own.tap("=1+1")
    assert own.page.locator("#report").text_content() == " / ".join(answers[::2])
    assert own.page.locator("main :is(img, b, i)").count() == 0
    assert own.page.evaluate("document.documentElement.scrollWidth") <= 320


def test_a_keyboard_and_a_screen_reader_can_join_and_vote(site, phone):
    code = site.open()[1]
    own = phone(site.url("").rstrip("/"))
    own.page.get_by_label("The poll's code").fill(code.lower())
    own.page.keyboard.press("Enter")
    answers = own.page.get_by_role("group", name=YES_NO.wording).get_by_role("button")
    expect(answers).to_have_text(["Yes", "No"])
    box = answers.last.bounding_box()
    assert (box["height"] >= 44, box["y"] + box["height"] <= 568) == (True, True)
    own.page.keyboard.press("Tab")
    own.page.keyboard.press("Enter")
    own.says("Counted")
    sent = YES_NO.labels[own.posts[0]["report"] - 1]
    expect(own.page.locator(":focus")).to_have_text(f"Your phone sent {sent}")

"""The address bar follows every edit, and only a navigation makes the page follow the address."""

import re

import pytest
from playwright.sync_api import expect

from spr_ui.pictures.lesson.steps import STEPS
from tests.browser.driving import pick, sees, settle
from tests.browser.relay import Relay
from tests.browser.test_live import address


@pytest.fixture
def relayed(server, visit):
    def open_path(path):
        page = visit("about:blank")
        relay = Relay(page)
        page.goto(server.url + path)
        page.wait_for_selector("h1")
        settle(page)
        return page, relay

    return open_path


def test_opening_a_tab_before_the_new_address_arrives_does_not_undo_an_edit(relayed):
    page, relay = relayed("/test?example=drinking&eps=2")
    relay.hold()
    page.get_by_role("slider", name="Privacy").fill("1")
    relay.await_end_of_run()
    page.get_by_role("tab", name="Simulate").click()
    relay.release()
    sees(page, "Each study draws")
    settle(page)
    assert address(page)["eps"] == "1"
    sees(page, "At ε = 1 you need 130 reports")


def test_answering_a_question_before_the_new_address_arrives_does_not_undo_a_step(relayed):
    page, relay = relayed("/learn?step=2")
    relay.hold()
    page.get_by_role("button", name="Next step").click()
    relay.await_end_of_run()
    page.locator(".st-key-question").get_by_text(next(iter(STEPS[1].replies)), exact=True).click()
    relay.release()
    settle(page)
    assert address(page)["step"] == "3"
    expect(page.locator("h1")).to_have_text(STEPS[2].title)


def test_the_back_and_forward_buttons_undo_and_redo_an_edit_of_a_polls_form(server, visit):
    page = visit(f"{server.url}/poll?ask=sleep")
    question = page.get_by_role("combobox", name="Question")
    pick(page, "Question", "Did you do the reading for today?")
    expect(page).to_have_url(re.compile("ask=reading"))
    page.go_back()
    settle(page)
    assert address(page)["ask"] == "sleep"
    expect(question).to_have_value("How long did you sleep last night?")
    page.go_forward()
    expect(question).to_have_value("Did you do the reading for today?")

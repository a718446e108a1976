"""The address bar follows every edit, and only a navigation makes the page follow the address."""

import random
import re

import pytest
from playwright.sync_api import expect

from spr_ui.pictures.lesson.steps import STEPS
from tests.browser.driving import go_to, pick, sees, settle, type_in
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


def shown(page):
    """Return the heading, the address, and what each slider and box holds."""
    settle(page)
    held = "all => all.map(input => [input.ariaLabel ?? input.labels[0]?.innerText, input.value])"
    inputs = page.locator("input[type=range], input[type=text]").evaluate_all(held)
    return page.locator("h1").inner_text(), page.url, inputs


def test_a_short_walk_is_retraced_by_the_back_button_and_each_link_opens_afresh(server, visit):
    page, rng = visit(server.url), random.Random(3)

    def nudge(label):
        page.get_by_role("slider", name=label).first.press("ArrowRight")

    acts = [
        lambda: type_in(page, "Exact ε", rng.choice([1, 3, 4.5])),
        lambda: go_to(page, "geometry"),
        lambda: nudge("Answer 2"),
        lambda: pick(page, "Divergence f", "Total variation"),
        lambda: go_to(page, "explorer"),
        lambda: page.get_by_role("link", name="Take the lesson").click(),
        lambda: page.get_by_role("button", name="Next step").click(),
        lambda: nudge("Belief before"),
    ]
    states = [shown(page)]
    for act in acts:
        act()
        expect(page).not_to_have_url(states[-1][1])
        states.append(shown(page))
    assert shown(visit(page.url)) == states[-1]
    for state in states[-2::-1]:
        page.go_back()
        assert shown(page) == state
    for state in states[1:4]:
        page.go_forward()
        assert shown(page) == state
    assert shown(visit(page.url)) == states[3]

"""Typing and clicking at a person's speed: no edit is lost, and no click acts on an older page."""

import json
import math

import pytest
from playwright.sync_api import expect

from benchmarks.chromium import drag, place_on
from tests.browser.driving import copy_link, go_to, save, save_chart, sees, settle, type_in
from tests.browser.relay import Relay
from tests.browser.test_live import address, await_charts, point_of, shows


def box(page, label):
    return page.get_by_role("textbox", name=label)


def type_keys(page, label, text):
    """Click a box and type five keys a second, without Enter."""
    box(page, label).click()
    page.keyboard.type(text, delay=200)


def play(page):
    """Start the sweep of ε, and let it move on a little."""
    start = float(address(page)["eps"])
    page.get_by_test_id("stSidebar").get_by_role("button", name="Play").click()
    slider = page.get_by_role("slider", name="Privacy").element_handle()
    page.wait_for_function("([slider, end]) => slider.value > end", arg=[slider, start + 0.5])


def test_a_download_and_a_link_include_what_was_typed_without_enter(server, visit):
    page = visit(f"{server.url}/test?example=drinking&eps=2.5", 300)
    page.get_by_role("tab", name="Collect").click()
    button = page.get_by_role("button", name="Mechanism (JSON)")
    button.wait_for()
    settle(page)
    type_keys(page, "Exact ε", "0,5")
    assert json.loads(save(page, button))["epsilon"] == 0.5
    type_keys(page, "Exact ε", "0.75")
    assert "eps=0.75" in copy_link(page)
    slider = page.get_by_role("slider", name="Privacy")
    page.mouse.click(*place_on(slider, 4))
    assert json.loads(save(page, button))["epsilon"] == 4

    downloads = []
    page.on("download", downloads.append)
    type_keys(page, "Exact ε", "1,250")
    button.click()
    sees(page, "could mean 1250 or 1.25")
    settle(page)
    page.wait_for_timeout(700)
    assert downloads == []


def test_one_click_opens_a_poll_whose_question_was_just_typed(server, visit):
    page = visit(f"{server.url}/poll?ask=own", 150)
    button = page.get_by_role("button", name="Open the poll")
    expect(button).to_be_disabled()
    type_keys(page, "Your question", "Tea?")
    button.scroll_into_view_if_needed()
    place = button.bounding_box()
    page.mouse.click(place["x"] + 20, place["y"] + 15, delay=400)
    expect(page.get_by_role("heading", name="Tea?", level=1)).to_be_visible()


@pytest.mark.parametrize("delay", [500, 2_200])
def test_typing_straight_after_a_drag_is_kept(server, visit, delay):
    """The answer to the drag arrives between two keys, or after Enter and a second sending."""
    page = visit(f"{server.url}/geometry", delay)
    slider = page.get_by_role("slider", name="Privacy")
    drag(page, place_on(slider, 2), place_on(slider, 6), 0.2)
    page.mouse.up()
    type_keys(page, "Exact ε", "1.25")
    page.keyboard.press("Enter")
    expect(slider).to_have_attribute("aria-valuetext", "1.25")
    settle(page)
    expect(box(page, "Exact ε")).to_have_value("1.25")
    assert address(page)["eps"] == "1.25"


def test_typing_goes_on_in_a_box_that_a_long_run_has_replaced(server, visit):
    page = visit("about:blank")
    relay = Relay(page)
    page.goto(f"{server.url}/geometry")
    slider = page.get_by_role("slider", name="Privacy")
    expect(slider).to_have_value("2")
    settle(page)
    relay.hold()
    slider.fill("6")
    type_keys(page, "Exact ε", "1.")
    relay.hold("script_finished")
    expect(page.locator('input[aria-label="Exact ε"]')).to_have_count(2)
    page.keyboard.type("25", delay=200)
    page.keyboard.press("Enter")
    relay.release()
    expect(slider).to_have_attribute("aria-valuetext", "1.25")


def test_play_stops_for_typing_for_a_download_and_for_leaving(server, visit):
    page = visit(server.url, 150)
    slider = page.get_by_role("slider", name="Privacy")
    play(page)
    type_keys(page, "Exact ε", "1.25")
    page.keyboard.press("Enter")
    settle(page)
    shows(page, 1.25)
    expect(page.locator(".spr-play[aria-pressed=true]")).to_have_count(0)

    page.get_by_role("button", name="Download").click()
    button = page.get_by_role("button", name="Mechanism, for a program")
    button.wait_for()
    settle(page)
    page.keyboard.press("Escape")
    play(page)
    page.get_by_role("button", name="Download").click()
    saved = json.loads(save(page, button))["epsilon"]
    assert saved == float(slider.input_value()) > 1.7
    page.keyboard.press("Escape")
    settle(page)

    play(page)
    page.evaluate("""addEventListener("pointerup", () => {
        window.showing = document.querySelector("[data-testid=stSidebar] output").textContent })""")
    go_to(page, "geometry")
    showing = float(page.evaluate("showing"))
    assert showing > saved + 0.5
    assert float(address(page)["eps"]) == pytest.approx(showing, abs=0.11)


def test_a_drag_on_a_chart_settles_a_draft_and_then_wins(server, visit):
    page = visit(server.url, 150)
    await_charts(page)
    type_keys(page, "Exact ε", "1.5")
    drag(page, point_of(page, "curve", 3, 0.3), point_of(page, "curve", 6, 0.3), 0.3)
    page.mouse.up()
    assert "eps=6&" in copy_link(page)
    matrix = save_chart(page, page.locator(".st-key-chart-heatmap"), "CSV").decode("utf-8-sig")
    chances = [float(cell) for cell in matrix.splitlines()[1].split(",") if "." in cell]
    assert max(chances) / min(chances) == pytest.approx(math.exp(6))
    shows(page, 6)
    expect(box(page, "Exact ε")).to_have_value("6")


@pytest.mark.parametrize("path", ["", "/geometry"])
def test_the_back_button_stops_play_and_takes_a_draft_back(server, visit, path):
    page = visit(server.url + path)
    for epsilon in (4, 3, 1):
        type_in(page, "Exact ε", epsilon)
    play(page)
    page.go_back()
    for _ in range(3):
        settle(page)
    expect(page.locator(".spr-play[aria-pressed=true]")).to_have_count(0)
    expect(page.locator("h1")).to_contain_text("At ε = 3,")
    assert address(page)["eps"] == page.get_by_role("slider", name="Privacy").input_value() == "3"
    type_keys(page, "Exact ε", "7")
    page.go_back()
    expect(page.locator("h1")).to_contain_text("At ε = 4,")
    assert "eps=4&" in copy_link(page)


@pytest.mark.parametrize("path", ["", "/geometry"])
def test_the_back_button_wins_over_a_gesture_that_is_sent_after_it(server, visit, path):
    page = visit("about:blank")
    # The slider moves just before the page hears of Back. Streamlit sends a gesture a moment late.
    page.add_init_script("""addEventListener("popstate", () => {
        slider.value = 7;
        slider.dispatchEvent(new Event("input"));
    }, { capture: true })""")
    page.goto(server.url + path)
    for epsilon in (3, 1):
        type_in(page, "Exact ε", epsilon)
    slider = page.get_by_role("slider", name="Privacy")
    slider.evaluate("(element) => { window.slider = element }")
    page.go_back()
    for _ in range(3):
        settle(page)
    assert address(page)["eps"] == slider.input_value() == "3"
    assert "eps=7" not in page.evaluate("navigation.entries().map(({ url }) => url).join()")
    slider.press("End")
    expect(page.locator("h1")).to_contain_text("At ε = 10,")


@pytest.mark.parametrize("key", ["Enter", "Shift"])
def test_a_refused_number_does_not_swallow_a_click(server, visit, key):
    page = visit(server.url)
    type_keys(page, "Exact ε", "60")
    page.keyboard.press(key)
    page.get_by_role("button", name="Pin").click()
    sees(page, "This design is pinned")
    sees(page, "from 0 to 50")

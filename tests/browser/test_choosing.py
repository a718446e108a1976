"""Choosing ε from both sides, from the first screen of /tradeoff to the plan."""

import re

import pytest
from playwright.sync_api import expect

from benchmarks.chromium import drag, place_on
from tests.browser.driving import pick, sees, settle, type_in
from tests.browser.test_live import PHONE, address

RISK = re.compile(r"“high” or “very high” from 20\.6\s% to 36\.5\s%, and no higher")


@pytest.mark.parametrize("device", [{}, PHONE], ids=["laptop", "phone"])
def test_an_epsilon_is_chosen_for_200_people_and_the_plan_has_the_same_numbers(
    server, visit, device
):
    page = visit(f"{server.url}/tradeoff?example=drinking&people=90", **device)
    type_in(page, "People I can ask", 200)
    sees(page, "ε = 0.79 meets both wishes")
    settle(page)
    page.get_by_role("button", name="Use this ε").first.click()
    expect(page.locator("h1")).to_contain_text("At ε = 0.79 you need 197 people.")
    expect(page.locator("h1")).to_contain_text(RISK)
    settle(page)
    main = page.locator("[data-testid=stMain]")
    assert main.evaluate("main => main.scrollWidth - main.clientWidth") == 0
    onward = page.get_by_role("link", name="Plan this study")
    if not device:
        assert main.evaluate("main => main.scrollTop") == 0
        assert sum(onward.bounding_box()[each] for each in ("y", "height")) < 768
    onward.click()
    sees(page, "At ε = 0.79 you need 197 reports")
    page.go_back()
    expect(page.locator("h1")).to_contain_text(RISK)


def test_the_first_screen_holds_still_while_the_sizes_arrive_and_while_epsilon_moves(server, visit):
    page = visit(f"{server.url}/tradeoff?example=yes-no&eps=1")
    sees(page, "meets both")
    places = """() => [".st-key-chart-people .spr-plot", ".st-key-tradeoff-tabs"]
        .map(part => Math.round(document.querySelector(part).getBoundingClientRect().top)).join()"""
    page.evaluate(f"""() => {{ window.places = new Set();
        (function look() {{ places.add(({places})()); requestAnimationFrame(look); }})(); }}""")
    pick(page, "Example", "Weekend drinking: girls or boys?")
    sees(page, "ε = 0.79 meets both wishes")
    settle(page)
    slider = page.get_by_role("slider", name="Privacy ε")
    drag(page, place_on(slider, 1), place_on(slider, 2), 0.3)
    sees(page, "At ε = 2 you need 45 people")
    assert address(page)["eps"] == "1"
    page.mouse.up()
    settle(page)
    assert len(page.evaluate("[...places]")) == 1, page.evaluate("[...places]")


def test_a_released_link_to_a_tab_scrolls_there_and_a_click_on_a_tab_does_not(server, visit):
    page = visit(f"{server.url}/tradeoff?example=yes-no&compare=2")
    expect(page.locator(".st-key-chart-curve")).to_be_in_viewport(ratio=0.9)
    page = visit(f"{server.url}/tradeoff?example=yes-no")
    page.get_by_role("tab", name="Uncertain data").click()
    sees(page, "What if P₀ and P₁ are a little wrong?")
    settle(page)
    expect(page.locator(".st-key-chart-people")).to_be_in_viewport()
    assert address(page)["view"] == "uncertainty"
    page.go_back()
    sees(page, "The optimum against the mechanisms in use today")

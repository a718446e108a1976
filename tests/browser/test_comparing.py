"""Comparing designs by hand: the pin, the breakpoints and the trade-off page."""

import io
import re

import pandas as pd
from playwright.sync_api import expect

from benchmarks.chromium import drag, place_on
from tests.browser.driving import copy_link, save, sees, settle, type_in
from tests.browser.test_edits import type_keys
from tests.browser.test_live import address, plot
from tests.oracle import PAPER, brute_force, close


def curve_numbers(page):
    chart = page.locator(".st-key-chart-curve")
    chart.get_by_text("Save").click()
    saved = save(page, chart.get_by_role("button", name="Numbers (CSV)"))
    return pd.read_csv(io.BytesIO(saved)).set_index(["epsilon", "mechanism"])["value"].sort_index()


def test_a_pin_and_the_next_breakpoint_follow_a_drag_that_never_runs_the_page(server, visit):
    page = visit(f"{server.url}/?example=party&eps=2")
    sees(page, "When ε reaches 2.351, “independent” moves to the other block.")
    slider = page.get_by_role("slider", name="Privacy")
    assert slider.evaluate("slider => slider.style.background").count("gradient") == 5
    type_keys(page, "Exact ε", "1")
    page.get_by_role("button", name="Pin", exact=True).click()
    sees(page, "This design is pinned")
    settle(page)
    top = plot(page, "partition").bounding_box()["y"]
    drag(page, place_on(slider, 1), place_on(slider, 4), 0.5)
    sees(page, "When ε reaches 4.903")
    sees(page, "Since the pin (ε = 1, 2 blocks), “independent” changed block")
    assert address(page)["eps"] == "1"
    page.mouse.up()
    sees(page, "power) went from")
    assert plot(page, "partition").bounding_box()["y"] == top
    sentence = page.locator(".st-key-live-pinned").text_content()
    page.goto(copy_link(page))
    expect(page.locator(".st-key-live-pinned")).to_have_text(sentence)
    settle(page)  # a click selects the old number only once the page's scripts have arrived
    type_keys(page, "Exact ε", "1.25")
    row = curve_numbers(page)[1.25]
    assert sorted(row.index) == ["binary", "k-ary RR", "optimum"]


def test_the_trade_offs_keep_their_curves_their_base_and_their_question(server, visit):
    page = visit(f"{server.url}/tradeoff?example=paper&eps=5&ell=2")
    drawn = plot(page, "curve").evaluate("plot => plot.data[0]")
    assert drawn["y"][drawn["x"].index(5)] == close(brute_force(*PAPER, 5, "kl"))

    type_keys(page, "Exact ε", "1,25")
    row = curve_numbers(page)[1.25]
    assert (len(row), row["optimum"]) == (7, close(brute_force(*PAPER, 1.25, "kl")))

    def shares():
        return [
            int(x) for x in re.findall(r"(\d+)\s%", page.get_by_text("Going from ε").inner_text())
        ]

    type_in(page, "Maximum outputs ℓ", "")
    exact = shares()
    page.get_by_text("Advanced", exact=True).click()
    page.get_by_role("slider", name="Uncertainty").press("PageUp")
    sees(page, "without privacy or uncertainty")
    assert [rough < given for rough, given in zip(shares(), exact, strict=True)] == [True, True]

    keep = page.get_by_role("slider", name="Share to keep")
    keep.scroll_into_view_if_needed()
    settle(page)
    page.mouse.click(*place_on(keep, 30))
    assert "keep=30" in copy_link(page)
    page.reload()
    sees(page, "The least ε that keeps 30")

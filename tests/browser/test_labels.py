"""Text that has to fit a chart."""

import re
from xml.etree import ElementTree

from playwright.sync_api import expect

from spr_core.model.hypotheses import make_hypotheses
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.link import query, write_link
from tests.browser.driving import save_chart, settle
from tests.browser.test_live import plot, point_of


def test_at_1280_pixels_labels_stay_level_and_numbers_stay_in_their_cells(server, visit):
    page = visit(f"{server.url}/?example=party&eps=7.5", viewport={"width": 1280, "height": 720})
    labels = plot(page, "partition").locator(".xtick text")
    expect(labels).to_have_count(7)
    assert not labels.evaluate_all("all => all.some(x => /rotate[(][^0]/.test(x.outerHTML))")
    cell = point_of(page, "heatmap", 1, 0)[0] - point_of(page, "heatmap", 0, 0)[0]
    numbers = plot(page, "heatmap").locator(".textpoint text")
    widths = numbers.evaluate_all("all => all.map(text => text.getBBox().width)")
    assert len(widths) == 7
    assert max(widths) <= cell

    page.set_viewport_size({"width": 360, "height": 720})  # a slanted label is on one line
    expect(labels.first).to_have_attribute("transform", re.compile(r"rotate\(-[2-6]\d"))
    expect(labels.locator("tspan")).to_have_count(0)


def test_long_labels_give_way_to_the_numbers_of_a_matrix(server, visit):
    labels = ["W" * 80, "非常に高い" * 9, "\ufdfd" * 30, *("a long answer " * 9 + n for n in "12")]
    pair = make_hypotheses([1, 2, 4, 8, 16], [16, 8, 4, 2, 1], labels)
    link = query(write_link(AppScenario(Data(pair, ""), epsilon=4)))
    page = visit(f"{server.url}/?{link}", viewport={"width": 1280, "height": 720})
    for width in (1280, 340):
        page.set_viewport_size({"width": width, "height": 720})
        settle(page)
        cell = point_of(page, "heatmap", 1, 0)[0] - point_of(page, "heatmap", 0, 0)[0]
        numbers = plot(page, "heatmap").locator(".textpoint text")
        widths = numbers.evaluate_all("all => all.map(text => text.getBBox().width)")
        assert 0 < max(widths) <= cell
        assert len(set(plot(page, "heatmap").locator(".ytick").all_text_contents())) == 5


def test_a_saved_chart_is_fit_for_a_paper(server, visit):
    def saved(page):
        picture = save_chart(page, page.locator(".st-key-chart-curve"), "SVG")
        return ElementTree.fromstring(picture)

    page = visit(f"{server.url}/?p0=1000,1003&p1=1003,1000")
    ticks = plot(page, "curve").locator(".ytick")
    expect(ticks.last).to_have_text(re.compile(r"^[\d.]+×10\W?−6\W?$"))
    dot = 'path.point[d^="M6.5,0A"]'
    expect(plot(page, "curve").locator(dot)).to_have_count(1)
    paths = [each.get("d", "") for each in saved(page).iter() if each.tag.endswith("path")]
    assert len(paths) > 5
    assert not [path for path in paths if path.startswith("M6.5,0A")]

    page = visit(f"{server.url}/tradeoff?as_share=1")
    expect(plot(page, "curve").locator(".ytick").last).to_have_text("100\xa0%")
    assert "100\xa0%" in saved(page).itertext()

from urllib.parse import urlsplit
from xml.etree import ElementTree

from playwright.sync_api import expect

from benchmarks.serving import serve
from spr_core.model.hypotheses import make_hypotheses
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.link import query, write_link
from tests.browser.driving import (
    copy_link,
    go_to,
    pick,
    save,
    save_chart,
    sees,
    settle,
    type_in,
    upload,
)
from tests.oracle import brute_force
from tests.ui.driving import HOSTILE

MESSY = (
    "Boissons, 2024\r\n\r\nboisson;code;avant;après\r\nthé;1;1.200,5;30*\r\ncafé;2;45;6.700\r\n"
    "NA;3;80;90\r\n;;;\r\nTotal;;1.325,5;6.820\r\nSource : enquête\r\n"
).encode("cp1252")


def test_slider_page_switch_back_button_and_reload(server, visit):
    page = visit(server.url)
    sees(page, "0.4563")
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    page.get_by_role("slider", name="Privacy").press("ArrowRight")
    sees(page, "At ε = 2.1,")
    type_in(page, "Exact ε", 5)
    sees(page, "0.8947")
    go_to(page, "data")
    sees(page, "Turn your data")
    sees(page, "0.8947")
    settle(page)
    page.reload()
    sees(page, "0.8947")
    for _ in range(4):  # a page switch leaves the bare path in the history too
        page.go_back()
        settle(page)
        if "eps=2.1" in page.url:
            break
    sees(page, "At ε = 2.1, group")
    expect(page.locator('input[aria-label="Exact ε"]')).to_have_value("2.1")


def test_hovering_a_corner_names_its_mechanism(server, visit):
    page = visit(server.url)
    chart = page.locator(".st-key-chart-joint-range")
    corners = chart.locator(".scatterlayer .trace").nth(1).locator(".point")
    expect(corners).to_have_count(6)
    corners.nth(2).hover(force=True)
    expect(chart.locator(".hoverlayer")).to_contain_text("Report 1 favours 3, 4, 5")


def test_a_messy_file_becomes_a_link_that_opens_on_a_fresh_server(server, visit):
    optimum = brute_force([1200.5, 45, 80], [30, 6700, 90], 2, "kl")
    value = f"Best possible utility: {optimum:#.4g} nats"
    page = visit(f"{server.url}/data")
    upload(page, "messy.csv", MESSY)
    pick(page, "P₀ column", "avant")
    pick(page, "P₁ column", "après")
    sees(page, value)
    link = urlsplit(copy_link(page))
    with serve() as fresh:
        other = visit(f"{fresh.url}{link.path}?{link.query}")
        sees(other, value)
        expect(other.locator(".xtick")).to_have_text(["thé", "café", "NA"])
        go_to(other, "explorer")
        sees(other, "Utility against ε")
        sees(other, f"{optimum:#.4g} nats")


def test_data_too_large_for_a_link_is_never_replaced_in_silence(server, visit):
    page = visit(f"{server.url}/data")
    upload(page, "large.csv", "".join(f"answer {n},{n},{2000 - n}\n" for n in range(2000)).encode())
    sees(page, "too large for a link")
    saved = save(page, page.get_by_role("button", name="Save scenario"))
    page.reload()
    sees(page, "did not survive the reload")
    upload(page, "scenario.json", saved)
    sees(page, "group the 2,000 answers")
    expect(page.get_by_text("did not survive")).to_have_count(0)


def test_users_text_stays_text_on_the_page_and_in_downloads(server, visit, tmp_path):
    names = (":red[x] $a$ <b>x</b> [x](y) **b**", ":smile: www.example.org a -> b")
    pair = make_hypotheses(range(1, 9), range(8, 0, -1), HOSTILE, names)
    page = visit(f"{server.url}/?{query(write_link(AppScenario(Data(pair, ''))))}")
    page.get_by_text("A slider for each answer").click()
    expect(page.get_by_role("slider", name="P₀ of :red[x]")).to_be_visible()
    shown = page.locator("body").inner_text().replace("\u2060", "")
    assert all(text in shown for text in (*names, *(f"P₁ of {label}" for label in HOSTILE[:5])))
    drawn = [" ".join(label.split()) for label in HOSTILE]
    chart = page.locator(".st-key-chart-partition")
    expect(chart.locator(".xtick")).to_have_text(drawn)
    picture = ElementTree.fromstring(save_chart(page, chart, "SVG"))
    assert "<b>x</b>" in picture.itertext()
    assert save_chart(page, chart, "PNG").startswith(b"\x89PNG")
    assert b"'=1+1," in save_chart(page, chart, "CSV")
    page.get_by_role("button", name="Download", exact=False).first.click()
    (tmp_path / "report.html").write_bytes(save(page, page.get_by_role("button", name="Live copy")))
    report = visit((tmp_path / "report.html").as_uri(), offline=True)
    expect(report.locator(".js-plotly-plot")).to_have_count(4)
    expect(report.locator(".js-plotly-plot").first.locator(".xtick")).to_have_text(drawn)
    sees(report, names[0])

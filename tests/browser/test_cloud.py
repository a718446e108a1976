"""The whole app through the stand-in for Community Cloud."""

import pytest
import segno
from playwright.sync_api import expect

from benchmarks.chromium import drag, place_on
from spr_ui.views.data.templates import TEMPLATES
from tests.browser.driving import settle
from tests.browser.phones import phones_of
from tests.hosting.cloud import community_cloud
from tests.oracle import PAPER, brute_force

DRINKS = b"answer,p0,p1\ntea,10,1\nmilk,3,7\nwater,1,20\n"


@pytest.fixture(scope="module")
def cloud(browser, tool, tmp_path_factory):
    tool("nginx")
    folder = tmp_path_factory.mktemp("cloud")
    secrets = f'SPR_MEMORY_MB = 690\nSPR_POLL_DATABASE = "{folder}/secret.sqlite3"\n'
    with community_cloud(folder, secrets) as (front, app):
        yield front.url, folder
        assert "Traceback" not in app.log.read_text()


@pytest.fixture
def framed(cloud, visit):
    def open_path(path):
        page = visit("about:blank")
        page.goto(cloud[0] + path)
        frame = page.wait_for_selector("iframe").content_frame()
        frame.wait_for_selector("h1")
        settle(frame)
        return page, frame

    return open_path


def test_a_drag_gets_its_pictures_and_a_copied_link_has_no_inner_path(cloud, framed):
    page, app = framed("/")
    expect(app.locator(".js-plotly-plot")).to_have_count(4)
    settle(app)
    slider = app.get_by_role("slider", name="Privacy")
    with page.expect_response(f"{cloud[0]}/~/+/preview") as preview:
        drag(page, place_on(slider, 2), place_on(slider, 5), 0.3)
    assert preview.value.json()["pictures"]
    expect(app.locator(".spr-figures")).to_contain_text(f"{brute_force(*PAPER, 5, 'kl'):#.4g}")
    assert "eps=2" in app.url  # so the picture came with no run of the page
    page.mouse.up()
    app.wait_for_url(lambda url: "eps=5" in url)
    app.get_by_role("button", name="Copy link").click()
    expect(app.locator("body")).to_contain_text("Copied")
    link = page.evaluate("navigator.clipboard.readText()")
    assert link.startswith(f"{cloud[0]}/?")
    assert "eps=5" in link


def test_a_file_goes_up_and_comes_down_within_the_limits_of_the_secrets(cloud, framed):
    page, app = framed("/data")
    expect(app.get_by_test_id("stFileUploader").first).to_contain_text("6MB")
    file = {"name": "drinks.csv", "mimeType": "text/csv", "buffer": DRINKS}
    app.locator("input[type=file]").first.set_input_files(file)
    app.wait_for_url(lambda url: "tea" in url)
    settle(app)
    app.get_by_text("Templates to start from").click()
    title, content = next(iter(TEMPLATES.values()))
    with page.expect_download() as download:
        app.get_by_role("button", name=title, exact=True).click()
    assert download.value.url.startswith(f"{cloud[0]}/~/+/media/")
    assert download.value.path().read_text("utf-8") == content


def test_a_phone_that_follows_the_qr_code_votes(browser, cloud, framed):
    _, app = framed("/poll")
    app.get_by_role("button", name="Open the poll").click()
    url = app.locator(".spr-stage a").get_attribute("href")
    assert url.startswith(f"{cloud[0]}/~/+/vote/")
    picture = segno.make_qr(url, error="m").svg_data_uri(light="#fff", omitsize=True)
    assert app.locator(".spr-qr").get_attribute("src") == picture
    with phones_of(browser) as phone:
        phone(url).tap("Yes")
    expect(app.locator("body")).to_contain_text("1 report")
    assert (cloud[1] / "secret.sqlite3").exists()

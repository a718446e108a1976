"""The live copy opened from a disk, and the demo site on a plain file server."""

import math
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import pytest
from playwright.sync_api import expect

from benchmarks.browser import WATCH
from benchmarks.chromium import drag, glide, place_on
from benchmarks.file_host import file_host
from spr_ui.export import page as page_module
from spr_ui.export import pictures
from spr_ui.export.command import export
from spr_ui.export.site.choices import CHOICES
from spr_ui.export.site.writing import write_site
from spr_ui.state.app_scenario import AppScenario
from spr_ui.widgets.live import plotly_script
from tests.browser.driving import save, save_chart, sees
from tests.browser.test_live import PHONE, plot, point_of, shows, swipe
from tests.oracle import PAPER, ROOT, brute_force, close
from tests.ui.claims import weights


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    file = tmp_path_factory.mktemp("copy") / "live copy.html"
    command = [sys.executable, "-m", "spr_ui.export.command", file, "example=paper&eps=1.25"]
    assert subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stderr == b""
    return file.as_uri()


def test_a_file_from_disk_follows_a_drag_with_the_solvers_numbers(copy, visit):
    page = visit(copy, offline=True)
    shows(page, 1.25)
    page.evaluate(WATCH.read_text("utf-8"))
    slider = page.get_by_role("slider", name="Privacy")
    drag(page, place_on(slider, 1.3), place_on(slider, 5), 0.5)
    shows(page, 5)  # with the button still down
    expect(plot(page, "heatmap")).to_contain_text(f"{math.exp(5) / (math.exp(5) + 2):.3f}")
    expect(page.locator("#blocks td:nth-child(2)")).to_have_text(["1, 2", "3", "4, 5"])
    for start, end in ((5, 9), (9, 1), (1, 7.3)):
        glide(page, place_on(slider, start), place_on(slider, end), 0.15)
    page.mouse.up()
    expect(page).to_have_url(f"{copy}#eps=7.3")
    watch = page.evaluate("watch")
    assert (watch["blank"], len(watch["pictures"]) > 2) == ([], True)
    for picture in watch["pictures"]:
        assert picture["value"] == close(brute_force(*PAPER, picture["epsilon"], "kl"), 1e-9)

    page.reload()
    shows(page, 7.3)
    page.mouse.move(*point_of(page, "partition", 3, 0.4))
    expect(page.locator('.spr-veil[data-block="2"]')).to_have_count(4)
    page.mouse.click(*point_of(page, "curve", 9.5, 0.3))
    shows(page, 9.5)
    page.get_by_role("button", name="Play").click()
    expect(page).to_have_url(f"{copy}#eps=10")
    shows(page, 10)
    page.get_by_role("button", name="Back to ε = 1.25").click()
    shows(page, 1.25)
    page.goto(f"{copy}#eps=3.14159")
    sees(page, "no picture for that ε, so it shows ε = 3.1.")
    shows(page, 3.1)


def test_a_dark_phone_takes_a_finger_and_prints_and_saves_on_white(copy, visit):
    page = visit(copy, color_scheme="dark", **PHONE)
    shows(page, 1.25)
    slider = page.get_by_role("slider", name="Privacy")
    swipe(page, place_on(slider, 1.3), place_on(slider, 6))()
    shows(page, 6)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390

    picture = save_chart(page, page.locator("#plot-curve"), "SVG").decode()
    assert "rgb(255, 255, 255)" in picture
    assert "rgb(14, 17, 23)" not in picture
    points_in_a_column = 85 / 25.4 * 72 / int(re.search(r'width="(\d+)"', picture)[1])
    sizes = re.findall(r"font-size: ([\d.]+)px", picture)
    assert min(map(float, sizes)) * points_in_a_column >= 8

    look = """() => [...document.querySelectorAll(".main-svg:first-child")].map(svg =>
        [svg.style.background, svg.clientWidth === svg.closest(".spr-plot").clientWidth])"""
    page.evaluate(f"addEventListener('beforeprint', () => window.printed = ({look})())")
    page.pdf()
    assert page.evaluate("printed") == [["rgb(255, 255, 255)", True]] * 4
    assert page.evaluate(look) == [["rgb(14, 17, 23)", True]] * 4


def test_with_no_scripts_the_result_can_still_be_read(copy, visit):
    page = visit(copy, java_script_enabled=False)
    for text in ("At ε = 1.25,", f"{brute_force(*PAPER, 1.25, 'kl'):#.4g} nats", "scripts allowed"):
        expect(page.get_by_text(text)).to_be_visible()


def hosted(copy, policy=None):
    folder = Path(url2pathname(urlsplit(copy).path)).parent
    return file_host(folder, policy and {"Content-Security-Policy": policy})


def test_it_works_under_the_policy_of_a_course_platform(copy, visit):
    with hosted(copy, "script-src 'self' 'unsafe-eval' 'unsafe-inline'") as host:
        page = visit(f"{host.url}/live copy.html?verifier=abc")
        shows(page, 1.25)
        page.get_by_role("slider", name="Privacy").press("End")
        shows(page, 10)
        expect(page).to_have_url(f"{host.url}/live%20copy.html?verifier=abc#eps=10")
        expect(page.get_by_role("alert")).to_have_count(0)


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda text: text[:-500_000], "could not start"),
        (lambda text: text.replace('pack-pictures">H4sI', 'pack-pictures">AAAA'), "is damaged"),
        (lambda text: text.replace('type="module"', 'type="removed"'), "has removed a script"),
        (lambda text: text.replace("script-src 'unsafe-inline'", "script-src"), "scripts allowed"),
    ],
    ids=["cut short", "damaged", "stripped", "forbidden"],
)
def test_scripts_that_cannot_start_leave_the_text_and_a_reason(
    copy, visit, tmp_path, damage, reason
):
    whole = Path(url2pathname(urlsplit(copy).path)).read_text("utf-8")
    (tmp_path / "copy.html").write_text(damage(whole), "utf-8")
    page = visit((tmp_path / "copy.html").as_uri())
    expect(page.get_by_role("alert")).to_contain_text(reason)
    value = f"{brute_force(*PAPER, 1.25, 'kl'):#.4g} nats"
    expect(page.get_by_role("cell", name=value)).to_be_visible()


def test_a_link_that_asks_for_more_than_epsilon_is_told_so(copy, visit):
    page = visit(f"{copy}?tol=0.1&utm_source=mail#p0=1,2&p1=2,1&f=kl&eps=3")
    shows(page, 3)
    expect(page.get_by_role("alert")).to_contain_text("does not show the link's “tol”, “p0”, “p1”.")


def test_on_a_phone_the_buttons_are_in_the_dock_and_cover_nothing(copy, visit):
    with hosted(copy) as host:
        page = visit(f"{host.url}/live copy.html#eps=4", **PHONE)
        shows(page, 4)
        dock = page.locator(".dock").bounding_box()
        for name in ("Copy link", "Back to ε"):
            box = page.get_by_role("button", name=name).bounding_box()
            assert dock["y"] <= box["y"] < box["y"] + box["height"] <= dock["y"] + dock["height"]


def test_a_label_turns_no_other_text_round_and_its_commas_are_its_own(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "_MAX_WORK", 0)
    labels = quote('\u2069\u202eabc,"x, y",שלום,עולם,last')
    link = f"p0=1,2,3,4,90&p1=20,21,22,23,1&eps=1&labels={labels}&name0=%E2%80%AEfirst&name1=second"
    export([str(tmp_path / "copy.html"), link])
    page = visit((tmp_path / "copy.html").as_uri())
    lefts = """(element, words) => words.map((word) => {
        const texts = document.createTreeWalker(element, NodeFilter.SHOW_TEXT);
        while (!texts.nextNode().data.includes(word));
        const [range, at] = [new Range(), texts.currentNode.data.indexOf(word)];
        range.setStart(texts.currentNode, at), range.setEnd(texts.currentNode, at + 1);
        return range.getBoundingClientRect().left;
    })"""
    for selector, words in (
        ("#blocks td:nth-child(2)", ["abc", "x,", "y", "שלום", "עולם"]),
        ("#introduction", ["first", "P₁", "second"]),
        ("#facts td", ["first", "against", "second", "answers"]),
    ):
        places = page.locator(selector).first.evaluate(lefts, words)
        assert places == sorted(places), selector
    expect(page.locator("#blocks q")).to_have_text(["x, y"])


def test_charts_follow_the_slider_if_plotly_renames_its_private_parts(visit, tmp_path, monkeypatch):
    renamed = plotly_script().replace("_fullLayout", "_computedLayout")
    monkeypatch.setattr(page_module, "packed_plotly", lambda: page_module.pack(renamed))
    monkeypatch.setattr(pictures, "_MAX_WORK", 0)
    (tmp_path / "copy.html").write_bytes(page_module.live_copy(pictures.picture_set(AppScenario())))
    page, warnings = visit((tmp_path / "copy.html").as_uri()), []
    page.on("console", lambda message: warnings.append(message.text))
    shows(page, 2)
    for name in ("partition", "curve"):
        plot(page, name).click(force=True)
    for epsilon in (4, 6, 8):
        page.get_by_role("slider", name="Privacy").press("ArrowRight")
        shows(page, epsilon)
    expect(plot(page, "partition")).to_contain_text("block 4")
    assert sum("draws each in full" in text for text in warnings) == 1


def test_a_slow_scenario_is_prepared_before_it_is_downloaded(server, visit, tmp_path):
    page = visit(f"{server.url}/?f=chernoff")
    page.get_by_role("button", name="Download").click()
    page.evaluate("""new MutationObserver(() => {
        window.hadBar ||= document.body.textContent.includes("Solving each position");
    }).observe(document, {childList: true, subtree: true})""")
    page.get_by_role("button", name="Prepare a live copy").click()
    file = tmp_path / "copy.html"
    file.write_bytes(save(page, page.get_by_role("button", name="Live copy to send, with")))
    assert page.evaluate("window.hadBar")
    page = visit(f"{file.as_uri()}#eps=7")
    sees(page, f"{brute_force(*PAPER, 7, 'chernoff'):#.4g} nats")
    expect(page.locator("h1")).to_contain_text("At ε = 7,")


@pytest.fixture
def course(tmp_path, monkeypatch):
    """Serve course notes that hold a small demo site in a sandboxed frame, under a sub-path."""
    monkeypatch.setattr(pictures, "_MAX_WORK", 0)
    monkeypatch.setitem(CHOICES, "example", {"paper": "Paper", "party": "Election"})
    monkeypatch.setitem(CHOICES, "f", {"kl": "KL", "renyi:2": "Rényi"})
    write_site(tmp_path / "course" / "week 3")
    (tmp_path / "notes.html").write_text(
        '<iframe src="course/week 3/#example=party&eps=4" sandbox="allow-scripts" '
        'width="1000" height="700"></iframe>'
    )
    with file_host(tmp_path) as host:
        yield host.url


def test_the_site_loads_each_choice_when_asked_and_links_to_it(course, visit, tmp_path):
    page, packs, party = visit("about:blank"), [], weights("party")
    page.on("request", lambda r: "/packs/" in r.url and packs.append(r.url.rpartition("/")[2]))
    page.goto(f"{course}/notes.html")
    frame = page.frame_locator("iframe")
    shows(frame, 4, party)
    sees(frame, "944 Americans")
    assert sorted(packs) == ["pictures-party-kl.js", "plotly.js"]
    frame.get_by_label("Maximum outputs").select_option("3")
    frame.get_by_label("Divergence").first.select_option("renyi:2")
    frame.get_by_role("slider", name="Privacy").press("ArrowRight")
    value = f"{brute_force(*party, 6, 'renyi:2', 3):#.4g} nats"
    sees(frame, value)

    page.frames[1].wait_for_url(lambda url: url.endswith("eps=6"))  # written after the picture
    page.goto(page.frames[1].url)
    page.get_by_role("button", name="Copy link").click()
    sees(page, "Copied")
    fragment = "#example=party&f=renyi:2&ell=3&eps=6"
    assert page.evaluate("navigator.clipboard.readText()") == f"{course}/course/week%203/{fragment}"
    page.route("**/pictures-paper-*", lambda route: route.abort(), times=1)
    page.get_by_label("Example").select_option("paper")
    sees(page, "The pictures did not load")
    expect(page.get_by_label("Example")).to_have_value("party")
    page.get_by_label("Example").select_option("paper")
    sees(page, f"{brute_force(*PAPER, 6, 'renyi:2', 3):#.4g} nats")

    page.goto((tmp_path / "course" / "week 3" / "index.html").as_uri() + fragment)
    sees(page, value)

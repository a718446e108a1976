"""What a visitor does."""

from pathlib import Path

from playwright.sync_api import expect

from benchmarks.chromium import await_rest
from spr_ui.state.menu import PAGES, SECTIONS


def settle(page):
    """Wait until the server has ended its run and begun no other, and the browser has drawn it."""
    for _ in range(2):
        page.wait_for_timeout(250)
        await_rest(page)
        page.evaluate("new Promise((done) => requestIdleCallback(done))")


def sees(page, text):
    expect(page.locator("body")).to_contain_text(text)


def go_to(page, name):
    """Open the page `pages/NAME.py` through the menu, which a phone keeps in its sidebar."""
    if page.viewport_size["width"] < 768:
        page.get_by_test_id("stExpandSidebarButton").click()
        page.get_by_test_id("stSidebarNavLink").get_by_text(PAGES[name], exact=True).click()
    else:
        section = next(title for title, pages in SECTIONS.items() if name in pages)
        page.get_by_role("button", name=section, exact=True).click()
        page.get_by_test_id("stTopNavPopover").get_by_text(PAGES[name], exact=True).click()
    expect(page).to_have_title(f"SPR dashboard · {PAGES[name]}")
    settle(page)


def unfold(page, title):
    """Open a fold, and wait until its contents have stopped moving."""
    page.get_by_text(title).click()
    settle(page)
    fold = page.locator("details", has_text=title).last
    fold.evaluate("(fold) => Promise.allSettled(fold.getAnimations().map((a) => a.finished))")
    settle(page)


def pick(page, label, option):
    settle(page)
    box = page.get_by_role("combobox", name=label)
    box.click()
    box.fill("")
    box.fill(option)
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def type_in(page, label, text):
    await_rest(page)  # a picture can be ahead of the run that renews the box
    box = page.locator(f'input[aria-label="{label}"]')
    box.fill(str(text))
    box.press("Enter")
    settle(page)


def upload(page, name, content, within=None):
    file = {"name": name, "mimeType": "text/csv", "buffer": content}
    (within or page).locator("input[type=file]").first.set_input_files(file)
    sees(page, name[-8:])
    settle(page)


def save(page, button):
    with page.expect_download() as download:
        button.click()
    return Path(download.value.path()).read_bytes()


def save_chart(page, chart, kind):
    """Save a chart's "PNG", "SVG" or "CSV" through its menu."""
    chart.locator("summary").click()
    return save(page, chart.get_by_role("button", name=kind))


def copy_link(page):
    # The button needs its script, and a first drawing can outlast the word "Copied".
    page.wait_for_function("""() => [...document.querySelectorAll("[class*=st-key-live-plot-]")]
        .every(part => !part.checkVisibility() || part.querySelector(".js-plotly-plot"))""")
    page.get_by_role("button", name="Copy link").click()
    sees(page, "Copied")
    return page.evaluate("navigator.clipboard.readText()")

import pytest
from playwright.sync_api import expect

from benchmarks.chromium import PROGRAMS, chromium, slow_link
from benchmarks.serving import serve
from tests.browser.driving import settle
from tests.browser.profiles import FLAGS, Profiles

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser(tool):
    with chromium(tool(*PROGRAMS), *FLAGS) as running:
        yield running


@pytest.fixture(scope="session")
def server(browser):
    with serve() as running:
        yield running
        log = running.log.read_text()
        assert "Traceback" not in log, log


@pytest.fixture(scope="session")
def profiles(browser):
    return Profiles(browser)


@pytest.fixture
def visit(profiles):
    """Open an address as a new visitor. Every test also holds that no other host is asked."""
    errors = []

    def open_address(url, delay=0, **options):
        page = profiles.lend(**options).new_page()
        page.on("pageerror", errors.append)
        if delay:
            slow_link(page, delay)
        page.goto(url)
        if url.startswith("http"):
            page.wait_for_selector("h1")
            settle(page)
        return page

    yield open_address
    foreign = profiles.take_back()
    assert (foreign, errors) == ([], [])

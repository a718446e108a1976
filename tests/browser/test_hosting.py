import os
import re
import sys
from contextlib import ExitStack

from playwright.sync_api import expect

from benchmarks.serving import behind_nginx, fetch, serve
from spr_ui.state.menu import PAGES
from tests.browser.driving import copy_link, save_chart, sees, settle, upload
from tests.browser.relay import Relay
from tests.oracle import brute_force

SECRET = b"answer,p0,p1\nsecret-tea,10,1\nsecret-milk,3,7\nsecret-water,1,20\n"


def optimum(epsilon):
    return f"{brute_force([10, 3, 1], [1, 7, 20], epsilon, 'kl'):#.4g}"


def has_a_session(replica):
    metrics = fetch(f"{replica.url}/spr/_stcore/metrics?families=active_sessions").decode()
    return bool(re.search(r"^active_sessions [1-9]", metrics, re.M))


class Pair:
    """Two replicas behind nginx, and a page whose answers from them can be held back."""

    def __init__(self, stack, visit, path):
        self.stack = stack
        self.replicas = [stack.enter_context(serve(base="/spr")) for _ in range(2)]
        self.front = stack.enter_context(behind_nginx(self.replicas))
        self.page = visit("about:blank")
        self.relay = Relay(self.page)
        self.page.goto(f"{self.front.url}/spr/{path}")

    def fail_over(self, hold=False):
        """Kill the page's replica, wait until the other has the page, and bring the first back."""
        settle(self.page)
        (busy,) = filter(has_a_session, self.replicas)
        self.replicas.remove(busy)
        if hold:
            self.relay.hold()
        busy.process.kill()
        busy.process.wait()
        for _ in range(600):
            self.page.wait_for_timeout(100)
            if has_a_session(self.replicas[0]):
                break
        self.page.wait_for_selector("[data-test-connection-state=CONNECTED]")
        return lambda: self.replicas.append(
            self.stack.enter_context(serve(base="/spr", port=busy.port))
        )


def test_files_follow_a_session_to_another_replica_and_stay_there(visit, tool):
    tool("nginx")
    with ExitStack() as stack:
        pair = Pair(stack, visit, "data")
        page, logs = pair.page, [pair.front.log, *(replica.log for replica in pair.replicas)]
        table = page.locator(".spr-chart").first
        upload(page, "drinks.csv", SECRET)
        sees(page, "secret-tea")
        assert b"secret-tea," in save_chart(page, table, "CSV")
        link = copy_link(page)
        assert link.startswith(f"{pair.front.url}/spr/data?source=upload&p0=10,3,1&")

        bring_back = pair.fail_over()
        sees(page, "Numbers from a link")  # with no act of the visitor's
        bring_back()
        page.wait_for_timeout(11_000)  # nginx shuns a failed replica for ten seconds
        upload(page, "more.csv", SECRET.replace(b"tea", b"coffee"))
        sees(page, "secret-coffee")
        assert b"secret-coffee," in save_chart(page, table, "CSV")
        assert "/spr/data" in logs[0].read_text()
        assert not any("secret" in log.read_text() for log in logs)


def test_the_first_edit_after_a_failure_counts_even_before_the_new_replica_answers(visit, tool):
    tool("nginx")
    with ExitStack() as stack:
        pair = Pair(stack, visit, "?p0=10,3,1&p1=1,7,20&eps=1")
        page = pair.page
        slider = page.get_by_role("slider", name="Privacy ε")
        box = page.locator('input[aria-label="Exact ε"]')
        sees(page, optimum(1))
        slider.fill("2")  # which gives the box a key that a new session would not choose
        expect(page).to_have_url(re.compile("eps=2"))

        bring_back = pair.fail_over(hold=True)
        box.fill("3")
        box.press("Enter")
        pair.relay.release()
        sees(page, optimum(3))
        expect(page).to_have_url(re.compile("eps=3"))
        bring_back()

        pair.fail_over(hold=True)
        slider.fill("5")
        pair.relay.release()
        sees(page, optimum(5))
        expect(page).to_have_url(re.compile("eps=5"))


def test_a_first_visit_is_under_three_megabytes(server, visit):
    page, sizes = visit("about:blank"), []
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.on("requestfinished", lambda request: sizes.extend(request.sizes().values()))
    page.on("websocket", lambda socket: socket.on("framereceived", lambda f: sizes.append(len(f))))
    page.goto(server.url)
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    settle(page)
    assert 1_000_000 < sum(sizes) < 3_000_000


def test_a_refused_upload_says_why_and_the_next_one_is_read(visit):
    with serve(env=os.environ | {"SPR_MAX_ALL_UPLOADS_MB": "10"}) as small:
        page = visit(f"{small.url}/data")
        large = {"name": "large.csv", "mimeType": "text/csv", "buffer": SECRET + b" " * 2**22}
        page.locator("input[type=file]").first.set_input_files(large)
        sees(page, "This file is too large for this server")
        settle(page)
        upload(page, "drinks.csv", SECRET)
        sees(page, "secret-tea")
        expect(page.get_by_text("too large for this server")).to_have_count(0)


def test_no_page_asks_another_host_and_none_overflows_a_phone(server, visit):
    page = visit(server.url, viewport={"width": 390, "height": 800}, color_scheme="dark")
    for name in list(PAGES)[1:]:
        page.goto(f"{server.url}/{name}?step=7")
        expect(page.locator(".js-plotly-plot, iframe, details").first).to_be_attached()
        settle(page)
        assert (
            page.get_by_test_id("stMain").evaluate("main => main.scrollWidth - main.clientWidth")
            <= 1
        )


def test_one_visitor_never_sees_anothers_labels(server, visit):
    first = visit(f"{server.url}/data")
    upload(first, "drinks.csv", SECRET)
    sees(first, "secret-tea")
    second = visit(f"{server.url}/?p0=10,3,1&p1=1,7,20")  # the same numbers share cached results
    expect(second.locator(".js-plotly-plot")).to_have_count(4)
    assert "secret" not in second.content()
    assert "secret" not in server.log.read_text()


def test_plain_streamlit_serves_a_page_embedded_in_course_notes(visit, tmp_path):
    command = (sys.executable, "-m", "streamlit", "run", "app.py")
    with serve("--server.address=127.0.0.1", command=command) as fresh:
        address = f"{fresh.url}/learn?embed=true&step=6&eps=5"
        (tmp_path / "notes.html").write_text(
            f'<iframe src="{address}" width="1200" height="700"></iframe>'
        )
        frame = visit((tmp_path / "notes.html").as_uri()).frame_locator("iframe")
        frame.get_by_role("button", name="Next step").click()
        expect(frame.locator("body")).to_contain_text("Fill F(1, 1)")
        expect(frame.get_by_test_id("stMainMenu")).to_have_count(0)

        (tmp_path / "notes.html").write_text(
            f'<iframe src="{fresh.url}/data?embed=true" width="1200" height="700"></iframe>'
        )
        frame = visit((tmp_path / "notes.html").as_uri()).frame_locator("iframe")
        file = {"name": "drinks.csv", "mimeType": "text/csv", "buffer": SECRET}
        frame.locator("input[type=file]").first.set_input_files(file)
        expect(frame.locator("body")).to_contain_text("secret-tea")

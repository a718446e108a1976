import sys
from contextlib import ExitStack

import psutil
from playwright.sync_api import expect

from benchmarks.serving import free_port, running, serve
from spr_ui.runtime.navigation import PAGES
from tests.browser.driving import copy_link, save, sees, settle, type_in, upload
from tests.oracle import ROOT, brute_force

SECRET = b"answer,p0,p1\nsecret-tea,10,1\nsecret-milk,3,7\nsecret-water,1,20\n"


def nginx_command(nginx, folder, port, replicas):
    """Run the shipped configuration, with only its ports and its log moved."""
    site = (ROOT / "deploy" / "nginx.conf").read_text()
    site = site.replace("listen 80;", f"listen 127.0.0.1:{port};").replace(
        "/var/log/nginx", str(folder)
    )
    for shipped, replica in zip((8501, 8502), replicas, strict=True):
        site = site.replace(f":{shipped};", f":{replica.port};")
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = "".join(f"{kind}_temp_path {folder / kind};" for kind in kinds)
    (folder / "nginx.conf").write_text(
        f"daemon off; pid {folder / 'pid'}; events {{}} http {{ access_log off; {paths}\n{site} }}"
    )
    return [nginx, "-e", "stderr", "-p", folder, "-c", folder / "nginx.conf"]


def test_replicas_behind_nginx_under_a_sub_path(visit, tool, tmp_path):
    nginx, port = tool("nginx"), free_port()
    values = [f"{brute_force([10, 3, 1], [1, 7, 20], x, 'kl'):#.6g}" for x in (2, 5, 3)]
    with ExitStack() as stack:
        replicas = [stack.enter_context(serve(base="/spr")) for _ in range(2)]
        command = nginx_command(nginx, tmp_path, port, replicas)
        front = stack.enter_context(running(command, port, "/spr/_stcore/health"))
        page = visit(f"{front.url}/spr/data")
        upload(page, "drinks.csv", SECRET)
        sees(page, values[0])
        assert b"secret-tea," in save(page, page.get_by_role("button", name="CSV", exact=True))
        type_in(page, "Exact ε", 5)
        sees(page, values[1])
        link = copy_link(page)
        assert link.startswith(f"{front.url}/spr/data?p0=10,3,1&")

        def is_connected(replica):
            connections = psutil.Process(replica.process.pid).net_connections()
            return any(connection.status == "ESTABLISHED" for connection in connections)

        (busy,) = filter(is_connected, replicas)
        busy.process.kill()
        busy.process.wait()
        (spare,) = (replica for replica in replicas if replica is not busy)
        for _ in range(240):
            page.wait_for_timeout(250)
            if is_connected(spare) and page.locator('input[aria-label="Exact ε"]').is_enabled():
                break
        type_in(page, "Exact ε", 4)  # Streamlit spends the first edit on starting a session
        sees(page, "Numbers from a link")
        sees(page, values[1])
        settle(page)
        type_in(page, "Exact ε", 3)
        sees(page, values[2])
        sees(visit(link), values[1])
        logs = [tmp_path / "spr.log", *(replica.log for replica in replicas)]
        assert "/spr/data" in logs[0].read_text()
        assert not any("secret" in log.read_text() for log in logs)


def test_no_page_asks_another_host_and_none_overflows_a_phone(server, visit):
    page = visit(server.url, viewport={"width": 390, "height": 800}, color_scheme="dark")
    for name in list(PAGES)[1:]:
        page.goto(f"{server.url}/{name}?step=7")
        expect(page.locator(".js-plotly-plot").first).to_be_attached()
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
        address = f"{fresh.url}/learn?embed=true&step=5&eps=5"
        (tmp_path / "notes.html").write_text(
            f'<iframe src="{address}" width="1200" height="700"></iframe>'
        )
        frame = visit((tmp_path / "notes.html").as_uri()).frame_locator("iframe")
        expect(frame.locator("body")).to_contain_text("At this ε the best is s = 3")
        frame.get_by_role("button", name="Next step").click()
        expect(frame.locator("body")).to_contain_text("Fill F(1, 1)")
        expect(frame.get_by_test_id("stMainMenu")).to_have_count(0)

"""The route that gives a drag its pictures, on a real server."""

import asyncio
import json
import threading
from types import SimpleNamespace

import pytest
from starlette.requests import Request

from spr_ui.server import previews
from tests.hosting.clients import BASE, ask, ask_preview, tab, until
from tests.oracle import PAPER, brute_force, close


def dot(visitor, control, value):
    """Return the ε and the optimum that the curve marks in the picture of one value."""
    answer = json.loads(ask_preview(visitor.port, BASE, visitor.key, control, [value]).content)
    ((_, (picture,)),) = answer["pictures"]
    trace = picture["plot-curve"]["spec"]["data"][-1]
    return *trace["x"], *trace["y"]


@pytest.mark.parametrize(("sent", "epsilon"), [(5, 5), (99, 10), (-1, 0), ("5", 2), ([], 2)])
def test_a_picture_is_exact_stays_within_the_slider_and_changes_nothing(port, sent, epsilon):
    with tab(port, "", BASE) as visitor:
        expected = close(brute_force(*PAPER, epsilon, "kl"), 1e-9)
        assert dot(visitor, "epsilon", sent) == (epsilon, expected)
        assert visitor.run().part("heading")["text"].startswith("At ε = 2,")


def test_each_key_opens_only_its_own_visit(port):
    with tab(port, "", BASE) as first, tab(port, "", BASE, "p0=10,3,1&p1=1,7,20") as second:
        for visitor, pair in ((first, PAPER), (second, ([10, 3, 1], [1, 7, 20]))):
            assert dot(visitor, "epsilon", 3)[1] == close(brute_force(*pair, 3, "kl"), 1e-9)
        assert ask_preview(port, BASE, first.key[:-1], "epsilon", [3]).status == 404


def test_pictures_end_with_the_page_and_the_key_with_the_visit(port):
    with tab(port, "", BASE) as visitor:
        key = visitor.key
        reply = ask_preview(port, BASE, key, "epsilon", [3])
        assert (b"At" in reply.content, reply.headers["Cache-Control"]) == (True, "no-store")
        visitor.page = "geometry"
        visitor.run()
        assert ask_preview(port, BASE, key, "epsilon", [3]).content == b"{}"
    until(lambda: ask_preview(port, BASE, key, "epsilon", [3]).status == 404)


@pytest.mark.parametrize(
    "body",
    [
        "",
        "{",
        "[" * 1_999,
        '{"key": 1}',
        json.dumps({"key": "", "control": "", "values": [0] * 999}),
    ],
    ids=["none", "cut short", "nested", "wrong type", "too long"],
)
def test_a_malformed_request_is_refused(port, body):
    reply = ask(port, f"{BASE}/preview", "POST", body)
    assert (reply.status, b"malformed" in reply.content) == (400, True)


def test_one_visit_cannot_fill_the_queue_and_spare_pictures_give_way(monkeypatch):
    free = threading.Event()
    monkeypatch.setattr(previews, "_SPARE_SECONDS", 60)
    offer = SimpleNamespace(basis="", pictures=lambda values: free.wait(60) and values)
    monkeypatch.setattr(previews, "offers_of", lambda _: {"epsilon": offer})
    route = previews.preview_route()

    def request(key):
        async def receive():
            asked = {"key": key, "control": "epsilon", "values": [1, 2]}
            return {"type": "http.request", "body": json.dumps(asked).encode()}

        return asyncio.ensure_future(route.endpoint(Request({"type": "http"}, receive)))

    async def crowd():
        queued = [request(key) for key in ["greedy", "greedy", *map(str, range(30))]]
        refused = await request("greedy")
        free.set()
        return refused, await asyncio.gather(*queued), await request("greedy")

    async def release():
        free.clear()
        dragged, released = request("one"), request("one")
        await request("one")  # refused, so both are in
        free.set()
        return await asyncio.gather(dragged, released)

    assert [1] in [json.loads(each.body)["pictures"] for each in asyncio.run(release())]
    free.clear()
    refused, queued, later = asyncio.run(crowd())
    assert refused.status_code == 429
    assert json.loads(queued[2].body)["pictures"] == [1]
    assert json.loads(later.body)["pictures"] == [1, 2]

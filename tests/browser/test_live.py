"""The explorer under the hand: by mouse, finger and keyboard, on a quick link and a slow one."""

import math
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.browser import TWO_HUNDRED, WATCH
from benchmarks.chromium import drag, glide, place_on
from spr_ui.widgets.live import ASSETS_PATH
from tests.browser.driving import sees, settle, type_in, unfold
from tests.oracle import PAPER, brute_force, close

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def address(page):
    return {name: value for name, (value,) in parse_qs(urlsplit(page.url).query).items()}


def plot(page, name):
    return page.locator(f".st-key-chart-{name} .js-plotly-plot")


def point_of(page, name, x, y):
    """Return the place on screen of a point in a chart's own units."""
    plot(page, name).scroll_into_view_if_needed()
    place = """(plot, [x, y]) => {
        const {xaxis, yaxis} = plot._fullLayout, {left, top} = plot.getBoundingClientRect();
        return [left + xaxis._offset + xaxis.d2p(x), top + yaxis._offset + yaxis.d2p(y)];
    }"""
    return tuple(plot(page, name).evaluate(place, [x, y]))


def shows(page, epsilon, pair=PAPER):
    """Wait for the sentence, and hold the figure and the curve's dot against brute force."""
    value = brute_force(*pair, epsilon, "kl")
    expect(page.locator("h1")).to_contain_text(f"At ε = {epsilon:g},")
    expect(page.locator(".spr-figures dd").nth(2)).to_have_text(f"{value:#.4g} nats")
    curve = plot(page, "curve").element_handle()  # a run's parts are drawn one after another
    is_there = "([plot, x]) => plot.data.at(-1).x[0] === x"
    curve.owner_frame().wait_for_function(is_there, arg=[curve, epsilon])
    assert curve.evaluate("plot => plot.data.at(-1).y") == [close(value, 1e-9)]


def await_charts(page):
    """Wait until the four charts are drawn at their final size."""
    expect(page.locator(".js-plotly-plot")).to_have_count(4)
    page.evaluate("document.fonts.ready.then(() => {})")  # a late font resizes all four
    settle(page)


def swipe(page, start, end):
    """Put a finger down and move it. Return the function that lifts it."""
    session = page.context.new_cdp_session(page)

    def touch(kind, *points):
        session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": list(points)})

    for step in range(9):
        x, y = (a + (b - a) * step / 8 for a, b in zip(start, end, strict=True))
        touch("touchMove" if step else "touchStart", {"x": x, "y": y})
    return lambda: touch("touchEnd")


@pytest.mark.parametrize("delay", [0, 150])
def test_a_drag_shows_exact_pictures_and_is_one_step_back(server, visit, delay):
    page = visit(server.url, delay)
    shows(page, 2)
    page.evaluate(WATCH.read_text("utf-8"))
    slider, steps = page.get_by_role("slider", name="Privacy"), page.evaluate("history.length")
    drag(page, place_on(slider, 2), place_on(slider, 5), 0.5)
    shows(page, 5)  # with the button still down
    sees(page, "odds of an answer by at most 148.")
    expect(plot(page, "heatmap")).to_contain_text(f"{math.exp(5) / (math.exp(5) + 2):.3f}")
    expect(plot(page, "partition")).to_contain_text("block 3")
    sees(page, "All 10 dots are corners")
    assert address(page)["eps"] == "2"
    for start, end in ((5, 9), (9, 1), (1, 7.3)):
        glide(page, place_on(slider, start), place_on(slider, end), 0.15)
    page.mouse.up()
    settle(page)
    shows(page, 7.3)
    assert (address(page)["eps"], page.evaluate("history.length")) == ("7.3", steps + 1)
    watch = page.evaluate("watch")
    assert watch["blank"] == []
    for picture in watch["pictures"]:
        assert picture["value"] == close(brute_force(*PAPER, picture["epsilon"], "kl"), 1e-9)
    page.go_back()
    shows(page, 2)
    expect(slider).to_have_value("2")


@pytest.mark.parametrize("delay", [0, 150])
def test_the_last_of_many_quick_gestures_wins(server, visit, delay):
    page = visit(server.url, delay)
    slider = page.get_by_role("slider", name="Privacy")
    for end in (9, 3, 6):
        page.mouse.click(*place_on(slider, end))
    for key in ["ArrowRight"] * 7 + ["ArrowLeft"] * 2:
        slider.press(key)
    settle(page)
    shows(page, 6.5)
    assert address(page)["eps"] == "6.5"
    type_in(page, "Exact ε", 0.55)
    shows(page, 0.55)
    expect(slider).to_have_attribute("aria-valuetext", "0.55")
    slider.press("End")
    shows(page, 10)


def test_the_address_follows_a_gesture_that_undoes_one_still_in_flight(server, visit):
    page = visit(server.url, 2_000)
    shows(page, 2)
    settle(page)
    slider = page.get_by_role("slider", name="Privacy")
    slider.press("ArrowRight")
    page.wait_for_timeout(1_200)  # the server answers the first key before it hears the second
    slider.press("ArrowLeft")
    settle(page)
    shows(page, 2)
    assert address(page)["eps"] == "2"


def test_a_gesture_that_waits_for_its_picture_is_sent_once(server, visit):
    """The second waits past the moment at which the first, if it had been lost, is sent again."""
    gestures = """async (path) => {
        const { Channel, pause } = await import(path);
        const [channel, sent] = [new Channel(() => {}), []];
        const report = ({ serial, value }) => {
            sent.push(value);
            channel.update({ heard: serial }, report);
        };
        channel.update({ heard: null }, report);
        channel.send("first", false);
        const picture = pause(2300);
        channel.send("second", false, picture);
        await picture.then(() => pause(100));
        return sent;
    }"""
    page = visit("about:blank")
    page.goto(f"{server.url}/_stcore/health")
    assert page.evaluate(gestures, f"/{ASSETS_PATH}/channel.js") == ["first", "second"]


def test_a_hand_that_stops_on_a_picture_in_flight_gets_it(server, visit):
    page = visit(server.url, 1_000)
    shows(page, 2)
    settle(page)
    page.get_by_role("slider", name="Privacy").focus()
    for tenths in range(21, 56):  # past all that one answer holds, and never letting go
        page.keyboard.down("ArrowRight")
        page.wait_for_function(
            "text => document.querySelector('h1').textContent.includes(text)",
            arg=f"At ε = {tenths / 10:g},",
        )
    shows(page, 5.5)


def test_a_drag_runs_the_page_only_on_release(server, visit):
    page, runs = visit("about:blank"), []

    def note(frame):
        runs.append(frame)

    page.on("websocket", lambda socket: socket.on("framesent", note))
    page.goto(server.url)
    shows(page, 2)
    settle(page)
    slider, before = page.get_by_role("slider", name="Privacy"), len(runs)
    drag(page, place_on(slider, 2), place_on(slider, 8), 0.5)
    shows(page, 8)
    assert len(runs) == before > 0
    page.mouse.up()
    expect(page).to_have_url(re.compile("eps=8&"))


@pytest.mark.parametrize("answer", [{"status": 404}, {"body": "<html>Please sign in</html>"}])
def test_a_drag_is_still_live_where_a_host_keeps_previews_from_the_app(server, visit, answer):
    page = visit(server.url)
    page.route("**/preview", lambda route: route.fulfill(**answer))
    slider, steps = page.get_by_role("slider", name="Privacy"), page.evaluate("history.length")
    for start, end in ((2, 5), (5, 8)):
        drag(page, place_on(slider, start), place_on(slider, end), 0.5)
        shows(page, end)
        assert address(page)["eps"] == str(start)
        page.mouse.up()
        expect(page).to_have_url(re.compile(f"eps={end}&"))
        settle(page)
    assert page.evaluate("history.length") == steps + 2


def test_no_run_refers_to_a_message_that_the_browser_may_have_dropped(server, visit):
    page, kinds = visit("about:blank"), set()

    def note(frame):
        kinds.add(ForwardMsg.FromString(frame).WhichOneof("type"))

    page.on("websocket", lambda socket: socket.on("framereceived", note))
    page.goto(server.url)
    shows(page, 2)
    type_in(page, "Exact ε", 5)
    shows(page, 5)
    assert kinds & {"delta", "ref_hash"} == {"delta"}


def test_epsilon_is_live_on_a_page_with_no_previews(server, visit):
    page = visit(f"{server.url}/geometry", 150)
    slider, steps = page.get_by_role("slider", name="Privacy"), page.evaluate("history.length")
    drag(page, place_on(slider, 2), place_on(slider, 5), 0.5)
    expect(page.locator("h1")).to_contain_text("ε = 5")
    assert address(page)["eps"] == "2"
    page.mouse.up()
    expect(page).to_have_url(re.compile("eps=5&"))
    assert page.evaluate("history.length") == steps + 1


def test_dragging_a_bar_or_a_knob_changes_the_hypotheses(server, visit):
    page = visit(server.url, 150)
    drag(page, point_of(page, "partition", 0.8, 0.04), point_of(page, "partition", 0.8, 0.52), 0.3)
    halved = [0.52, 0.045, 0.11, 0.235, 0.09]
    expect(plot(page, "partition").locator(".xtick")).to_have_text(["2", "3", "1", "4", "5"])
    expect(page.locator(".spr-figures")).to_contain_text(
        f"{brute_force(halved, PAPER[1], 2, 'kl'):#.4g}"
    )
    page.mouse.up()
    settle(page)
    assert address(page)["p0"] == "0.52,0.045,0.11,0.235,0.09"
    unfold(page, "A slider for each answer")
    weight = page.get_by_role("slider", name="P₁ of 5")
    weight.hover()  # which scrolls there
    drag(page, place_on(weight, 0.03), place_on(weight, 1.2), 0.3)
    shows(page, 2, (halved, [*PAPER[1][:4], 1]))
    page.mouse.up()

    page = visit(f"{server.url}/?family=binomial&k=3&theta0=0.4&theta1=0.5")
    knob = page.get_by_role("slider", name="P₀ chance")
    drag(page, place_on(knob, 0.4), place_on(knob, 1.2), 0.3)
    shows(page, 2, ([0, 0, 1], [1, 2, 1]))
    page.mouse.up()
    expect(page).to_have_url(re.compile("theta0=1&"))


def test_the_bars_stay_in_place_as_the_labels_of_their_ratios_grow(server, visit):
    page = visit(f"{server.url}/?family=binomial&k=12&theta0=0.5&theta1=0.6")
    knob, places = page.get_by_role("slider", name="P₀ chance"), set()
    for chance, least_ratio in (("0.55", "0.38"), ("0.31", "0.00070"), ("0.05", "1.3e-12")):
        knob.fill(chance)  # the least ratio is (chance / 0.6)¹¹
        expect(plot(page, "partition")).to_contain_text(least_ratio)
        settle(page)
        places.add(point_of(page, "partition", 1, 0)[0])
    assert len(places) == 1


def test_the_curve_sets_epsilon_and_play_sweeps_it(server, visit):
    page = visit(server.url)
    shows(page, 2)
    page.mouse.click(*point_of(page, "curve", 9, 0.3))
    shows(page, 9)
    expect(page).to_have_url(re.compile("eps=9&"))
    settle(page)
    steps = page.evaluate("history.length")
    page.get_by_role("button", name="Play").click()
    expect(page).to_have_url(re.compile("eps=10&"))
    shows(page, 10)
    assert page.evaluate("history.length") == steps + 1
    expect(page.get_by_role("button", name="Play")).to_have_attribute("aria-pressed", "false")


def test_pointing_at_a_block_lights_it_in_all_four_charts(server, visit):
    page = visit(f"{server.url}/?eps=5")
    shows(page, 5)
    page.mouse.move(*point_of(page, "partition", 3, 0.4))
    expect(page.locator('.spr-veil[data-block="2"]')).to_have_count(4)
    page.mouse.move(*point_of(page, "heatmap", 0, 4))
    expect(page.locator('.spr-veil[data-block="3"]')).to_have_count(4)
    page.mouse.move(5, 5)
    expect(page.locator(".spr-veil")).to_have_count(0)
    page.get_by_role("img", name="③ Randomize").press("ArrowRight")
    expect(page.locator('.spr-veil[data-block="1"]')).to_have_count(4)


def test_a_finger_moves_the_slider_the_curve_and_a_bar_and_still_scrolls(server, visit):
    page = visit(server.url, **PHONE)
    shows(page, 2)
    slider = page.get_by_role("slider", name="ε", exact=True)
    lift = swipe(page, place_on(slider, 2), place_on(slider, 6))
    shows(page, 6)
    lift()
    settle(page)
    page.touchscreen.tap(*point_of(page, "curve", 4, 0.5))
    shows(page, 4)
    settle(page)
    tip, top = (point_of(page, "partition", 0.8, height) for height in (0.04, 0.52))
    swipe(page, tip, top)()
    expect(page).to_have_url(re.compile("p0=0.52"))
    settle(page)
    before, (x, y) = page.url, point_of(page, "curve", 8, 0.3)
    swipe(page, (x, y), (x, y - 100))()
    settle(page)
    assert point_of(page, "curve", 8, 0.3)[1] < y
    assert page.url == before
    assert page.evaluate("document.querySelector('.stMain').scrollWidth") <= 390


@pytest.mark.parametrize(
    ("query", "control", "values", "most_in_full"),
    [
        ("example=party&tol=0.02&eps=4", "Privacy", ["4.1", "4.2", "4.3"], 3),
        (f"{TWO_HUNDRED}&eps=4", "Privacy", ["4.1", "4.2", "4.3"], 3),
        (f"{TWO_HUNDRED}&eps=4", "Privacy", ["5", "7", "7.5"], 6),
        ("family=binomial&k=12&theta0=0.1&theta1=0.6", "P₀ chance", ["0.2", "0.3", "0.45"], 6),
    ],
    ids=["party", "200 answers", "more blocks", "bars and axes"],
)
def test_the_quick_redrawing_equals_a_full_one(server, visit, query, control, values, most_in_full):
    page = visit(f"{server.url}/?{query}")
    await_charts(page)
    page.evaluate("""() => {
        const {react} = Plotly;
        window.full = 0;
        Plotly.react = (...all) => { full++; return react(...all); };
    }""")
    for value in values:
        page.get_by_role("slider", name=control).fill(value)
        sentence = f"At ε = {value if control == 'Privacy' else 2},"
        sees(page, sentence)
        expect(page).to_have_url(re.compile(f"={value}(&|$)"))
        settle(page)
    assert page.evaluate("full") <= most_in_full  # of twelve drawings
    marks = """plots => plots.map(plot =>
        [...plot.querySelectorAll(
            ":is(.overplot, .subplot, .infolayer) :is(path, text, image)")]
        .map(mark => [mark.textContent, mark.style.fill, mark.style.stroke,
            ...["d", "transform", "x", "y", "href"].map(name => mark.getAttribute(name))].join())
        .map(mark => mark.replace(/url[(].*?[)]/g, "hatched")).sort())"""
    quick = page.locator(".js-plotly-plot").evaluate_all(marks)
    page.reload()
    sees(page, sentence)
    await_charts(page)
    assert all(len(each) > 10 for each in quick)
    assert quick == page.locator(".js-plotly-plot").evaluate_all(marks)


@pytest.mark.parametrize("size", [(1366, 768), (1920, 1080)])
def test_the_first_screen_fits_and_the_joint_range_is_square(server, visit, size):
    page = visit(server.url, viewport={"width": size[0], "height": size[1]})
    for example in ("1996 election", "Yes or no"):
        page.get_by_role("radio", name=example).click()
        settle(page)
        assert page.evaluate("document.querySelector('.stMain').scrollHeight") <= size[1]
        (left, bottom), (right, top) = (point_of(page, "joint-range", at, at) for at in (0, 1))
        assert right - left == pytest.approx(bottom - top, abs=1)
        assert bottom - top > size[1] / 3.2
        assert bottom > 0.8 * size[1]
    assert address(page)["example"] == "yes-no"

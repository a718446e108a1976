import re

import pytest
from playwright.sync_api import expect

from benchmarks.chromium import await_rest, drag, place_on, slow_link
from benchmarks.serving import serve
from spr_ui.pictures.lesson.steps import STEPS
from spr_ui.widgets.live import ASSETS_PATH
from tests.browser.driving import copy_link, go_to, pick, save, sees, settle
from tests.ui.driving import HOSTILE

PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "is_mobile": True}


def card(page, answer):
    return page.get_by_role("button", name=f"Answer {answer}, ratio")


def block(page, name):
    return page.get_by_role("group", name=name, exact=True)


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def grouping(page):
    expect(card(page, 1)).to_be_visible()
    bins = page.locator(".spr-bin:visible").all()
    return ["".join(re.findall(r"Answer (\d)", each.inner_text())) for each in bins]


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["laptop", "phone"])
def test_the_menu_leads_on_and_keeps_the_scenario(server, visit, screen):
    page = visit(f"{server.url}/learn?step=5&eps=5", **screen)
    go_to(page, "explorer")
    sees(page, "0.8947")


def test_walking_the_lesson(server, visit):
    page = visit(f"{server.url}/learn")
    page.get_by_role("button", name="Toss the coin").click()
    sees(page, "Toss 1 says")
    for number, step in enumerate(STEPS, 1):
        sees(page, step.title)
        settle(page)
        expect(page.locator(".st-key-formal .katex-display").first).to_be_visible()
        expect(page.locator(".katex-error")).to_have_count(0)
        answer = list(step.replies)[step.right]
        page.locator(".st-key-question").get_by_text(answer, exact=True).click()
        sees(page, f"Right. {step.replies[answer]}")
        if number < len(STEPS):
            page.get_by_role("button", name="Next step").press("Enter")
            expect(page.get_by_role("heading", name=STEPS[number].title)).to_be_focused()
    copy = visit(copy_link(page))
    sees(copy, STEPS[-1].title)
    sees(copy, "Right. Each yes")
    page.go_back()
    expect(page.locator("body")).not_to_contain_text("Right. ")
    page.go_back()
    sees(page, STEPS[-2].title)


def test_on_a_phone_each_step_opens_at_its_top_and_fits_the_width(server, visit):
    page = visit(f"{server.url}/learn?example=party", **PHONE)
    widths = """() => [...document.querySelectorAll("[data-testid=stMain], .katex-display")]
        .map(box => box.scrollWidth - box.clientWidth)"""
    for step in STEPS[1:]:
        button = page.get_by_role("button", name="Next step")
        button.scroll_into_view_if_needed()
        expect(page.locator("h1")).not_to_be_in_viewport()
        button.tap()
        expect(page.get_by_role("heading", name=step.title)).to_be_in_viewport()
        expect(page.locator(".st-key-steps").get_by_text(step.short)).to_be_in_viewport(ratio=1)
        settle(page)
        assert max(page.evaluate(widths)) <= 2, step.title


def test_the_words_of_steps_1_2_and_7_agree_with_their_pictures(server, visit):
    page = visit(f"{server.url}/learn")
    sees(page, "39.5 % reported yes. Correcting for the coin gives 29 %")
    page.get_by_role("button", name="Next step").click()
    sees(page, "At ε = 2 the factor is 7.389")
    expect(page.locator(".st-key-lesson")).not_to_contain_text("three times")
    page.get_by_text("7 Hockey stick").click()
    sees(page, "The cut at P₀/P₁ = 2")
    pick(page, "Example", "Teenage drinking")
    sees(page, "The cut at P₀/P₁ = 1.2")
    sees(page, "this cut is best")


@pytest.mark.parametrize(
    ("step", "label", "ends", "text"),
    [
        (8, "People who change", (0, 100), "65 %"),  # answers 4 and 5 have 47 % and 18 % of P₀
        (9, "People asked", (4, 16), "With 1,000,000 people"),
        (10, "Times asked", (3, 25), "At m = 25"),
    ],
)
def test_the_last_steps_follow_the_hand(server, visit, step, label, ends, text):
    page = visit(f"{server.url}/learn?step={step}&eps=5")
    slider = page.get_by_role("slider", name=label)
    expect(page.locator(".st-key-lesson")).not_to_contain_text(text)
    drag(page, *(place_on(slider, end) for end in ends), 0.5)
    expect(page.locator(".st-key-lesson")).to_contain_text(text)  # the button is still down


def test_the_exercises_link_to_their_own_server_under_any_path(visit):
    with serve(base="/class") as server:
        page = visit(f"{server.url}/class/exercises")
        expect(page.get_by_text("= 26 %")).to_be_hidden()
        page.get_by_text("Answer", exact=True).first.click()
        expect(page.get_by_text("= 26 %")).to_be_visible()
        page.get_by_role("link", name="Open the best mechanism").click()
        sees(page, "At ε = 2, group the 5 answers")
        sees(page, "0.4563")
        assert page.url.startswith(f"{server.url}/class")
        page.go_back()
        sheet = save(page, page.get_by_role("button", name="Download as Markdown")).decode()
        assert f"]({server.url}/class/learn?step=1)" in sheet
        assert "open only on a computer that runs the dashboard" in sheet


def test_a_pasted_matrix_goes_along_from_the_audit_to_the_proof(server, visit):
    page = visit(f"{server.url}/audit?p0=1,3,6&p1=6,3,1&input=paste")
    box = page.get_by_role("textbox", name="Q(report")
    box.fill("0.75 0.25\n0.25 0.75\n0.75 0.25")
    box.press("Control+Enter")
    sees(page, "has ε = 1.099")
    go_to(page, "paper")
    page.get_by_text("2 Close the gaps").click()
    sees(page, "form a zigzag")


def test_a_slider_survives_each_change_of_step(server, visit):
    page = visit(f"{server.url}/learn?step=4")
    for number in (5, 7, 5, 6, 7, 4):
        page.get_by_text(f"{number} {STEPS[number - 1].short}", exact=True).click()
        sees(page, STEPS[number - 1].title)
        settle(page)
        expect(page.get_by_role("slider", name="Privacy ε")).to_be_visible()
    page.get_by_role("slider", name="Privacy ε").press("ArrowRight")
    expect(page).to_have_url(re.compile("eps=2.1"))


def test_a_part_goes_back_to_its_new_place_when_the_old_one_was_mounted_last(server, visit):
    """The order is a race in Streamlit, so here it is forced."""
    page = visit(f"{server.url}/learn?step=2")
    script = """async (module) => {
        const { mount } = await import(module);
        const [fresh, stale] = ["new", "old"].map((text) => {
            const place = document.body.appendChild(document.createElement("div"));
            return { place, leave: mount(place, { name: "moved", text }) };
        });
        stale.place.remove();
        stale.leave();
        return fresh.place.textContent;
    }"""
    assert page.evaluate(script, f"/{ASSETS_PATH}/heading.js") == "new"


def test_dragging_answers_to_the_optimum(server, visit):
    page = visit(f"{server.url}/learn?step=4&eps=5")
    assert grouping(page) == ["135", "24", ""]
    for answer, to in ((4, "+ New block"), (5, "Block 3"), (3, "Block 2"), (2, "Block 1")):
        expect(page.locator("body")).not_to_contain_text("That is the optimum")
        drag(page, middle(card(page, answer)), middle(block(page, to)), 0.1)
        page.mouse.up()
    sees(page, "That is the optimum")
    drag(page, middle(card(page, 1)), (5, 5), 0.1)  # dropped on nothing, it goes back
    page.mouse.up()
    assert grouping(page) == ["12", "3", "45", ""]
    page.get_by_role("button", name="Next step").click()
    sees(page, STEPS[4].title)
    page.get_by_role("button", name="Back").click()
    sees(page, "That is the optimum")
    assert grouping(page) == grouping(visit(copy_link(page))) == ["12", "3", "45", ""]


def test_the_keyboard_moves_answers_and_a_slow_link_loses_no_move(server, visit):
    page = visit("about:blank")
    slow_link(page, 150)
    page.goto(f"{server.url}/learn?step=4&eps=5")
    for answer, keys in ((2, ["ArrowLeft"] * 2), (5, ["ArrowRight"] * 2), (4, ["3"]), (3, ["2"])):
        card(page, answer).focus()
        for key in keys:
            page.keyboard.press(key)
        expect(card(page, answer)).to_be_focused()
    expect(page.locator(".spr-board").get_by_role("status")).to_contain_text("1.692, in block 2")
    sees(page, "That is the optimum")
    settle(page)
    expect(card(page, 3)).to_be_focused()
    assert grouping(page) == ["12", "3", "45", ""]
    page.keyboard.press("Enter")  # as a screen reader does it: choose the answer, then the block
    page.get_by_role("button", name="Block 1", exact=True).press("Enter")
    sees(page, "has more blocks")
    assert grouping(page) == ["123", "", "45", ""]


def test_a_finger_taps_or_drags_an_answer(server, visit):
    page = visit(f"{server.url}/learn?step=4", **PHONE)
    for answer, target in ((2, block(page, "Block 1").get_by_text("Block 1")), (3, card(page, 4))):
        card(page, answer).tap()
        expect(card(page, answer)).to_have_attribute("aria-pressed", "true")
        target.tap()
    assert grouping(page) == ["125", "34", ""]
    finger = page.context.new_cdp_session(page)
    (x, y), (to, _) = middle(card(page, 5)), middle(block(page, "Block 2"))
    for kind, places in (("Start", [x]), ("Move", [(x + to) / 2]), ("Move", [to]), ("End", [])):
        points = [{"x": place, "y": y} for place in places]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    sees(page, "That is the optimum")


def test_a_label_on_the_board_stays_text(server, visit):
    labels = [HOSTILE[n] for n in (1, 2, 3)]
    page = visit(f"{server.url}/learn?step=4&p0=1,2,4&p1=4,2,1&labels={','.join(labels)}")
    expect(page.locator(".spr-card")).to_have_count(3)
    assert sorted(page.locator(".spr-card b").all_inner_texts()) == sorted(labels)
    sees(page, "on both sides of “$a$”")


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("learn?step=5&", "kept"),
        ("tradeoff?", "curve"),
        ("geometry?", "geometry"),
        ("audit?", "audited"),
    ],
)
def test_the_picture_follows_epsilon_before_it_is_released(server, visit, path, name):
    page = visit(f"{server.url}/{path}eps=1")
    plot = page.locator(f".st-key-chart-{name} .js-plotly-plot")
    expect(plot).to_be_visible()
    axes = "plot => [plot._fullLayout.xaxis.range, plot._fullLayout.yaxis.range]"
    before = plot.evaluate(axes)
    plot.evaluate("plot => { window.first = { plot, data: JSON.stringify(plot.data) }; }")
    slider = page.get_by_role("slider", name="Privacy ε")
    drag(page, place_on(slider, 1), place_on(slider, 6), 0.3)
    sees(page, "ε = 6")
    page.wait_for_function(
        "first.plot.isConnected && JSON.stringify(first.plot.data) != first.data"
    )
    assert "eps=1" in page.url
    assert plot.evaluate(axes) == before
    page.mouse.up()
    await_rest(page)
    expect(page).to_have_url(re.compile("eps=6"))


def test_clicking_a_corner_of_a_square_and_playing_along_epsilon(server, visit):
    page = visit(f"{server.url}/geometry")
    chosen = page.get_by_role("combobox", name="Click a large dot")
    expect(chosen).to_have_value("Report 1 favours 1, 2")
    expect(page.locator(".st-key-chart-geometry .nsewdrag")).to_be_visible()
    area = page.locator(".st-key-chart-geometry .nsewdrag").bounding_box()
    assert area["width"] == pytest.approx(area["height"], abs=2)
    assert area["y"] + area["height"] < 768
    # Favouring answers 4 and 5 at ε = 2 gives the point (0.614, 0.218), on axes from −0.04 to 1.04.
    page.mouse.click(
        area["x"] + area["width"] * 0.654 / 1.08, area["y"] + area["height"] * 0.822 / 1.08
    )
    expect(chosen).to_have_value("Report 1 favours 4, 5")
    sees(page, "This dot is a corner")
    settle(page)
    page.get_by_role("button", name="Play").click()
    sees(page, "a polygon with 10 corners")


def test_the_audits_link_and_the_back_button_hold_its_choices(server, visit):
    page = visit(f"{server.url}/audit?mechanism=cycle")
    page.get_by_text("2 Close the gaps").click()
    sees(page, "form a 3-cycle")
    settle(page)
    sees(visit(copy_link(page)), "form a 3-cycle")
    page.go_back()
    sees(page, "Slice each column")


def test_the_trade_offs_at_a_large_epsilon_fit_a_phone(server, visit):
    main = visit(f"{server.url}/tradeoff?eps=6", **PHONE).locator("[data-testid=stMain]")
    assert main.evaluate("main => main.scrollWidth") <= 390

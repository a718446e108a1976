from playwright.sync_api import expect

from spr_ui.views.learn.steps import STEPS
from tests.browser.driving import copy_link, sees, settle


def test_walking_the_lesson(server, visit):
    page = visit(f"{server.url}/learn")
    page.get_by_role("button", name="Toss the coin").click()
    sees(page, "Toss 1 says")
    for number, step in enumerate(STEPS, 1):
        sees(page, step.title)
        settle(page)
        answer = list(step.replies)[step.right]
        page.locator(f".st-key-question-{number}").get_by_text(answer, exact=True).click()
        sees(page, f"Right. {step.replies[answer]}")
        if number < len(STEPS):
            page.get_by_role("button", name="Next step").click()
    sees(visit(copy_link(page)), STEPS[-1].title)
    page.go_back()
    sees(page, STEPS[-2].title)


def test_clicking_a_corner_and_playing_the_film(server, visit):
    page = visit(f"{server.url}/geometry")
    chosen = page.get_by_role("combobox", name="Chosen point")
    expect(chosen).to_have_value("Report 1 favours 3, 4, 5")
    traces = page.locator(".st-key-chart-geometry .scatterlayer .trace")
    corners = traces.filter(has=page.locator(".point:nth-child(6):last-child")).locator(".point")
    corners.nth(1).click(force=True)
    expect(chosen).to_have_value("Report 1 favours 4, 5")
    sees(page, "This point is a corner")
    settle(page)
    film = page.locator(".st-key-chart-film")
    expect(film).to_contain_text("ε = 0.2: 4 corners")
    page.context.set_offline(True)
    film.get_by_text("Play", exact=True).click(force=True)
    expect(film).to_contain_text(": 6 corners")
    expect(film).to_contain_text("ε = 8: 10 corners")

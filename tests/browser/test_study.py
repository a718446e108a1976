from tests.browser.driving import pick, save, sees, settle, type_in, upload


def test_from_a_wish_for_power_to_a_decision(server, visit):
    page = visit(f"{server.url}/test")
    pick(page, "Example", "Weekend drinking: girls or boys?")
    type_in(page, "Exact ε", 1)
    sees(page, "At ε = 1 you need 116 reports")
    page.get_by_role("tab", name="Simulate").click()
    sees(page, "Each study draws 116 answers")
    page.get_by_role("tab", name="Run it for real").click()
    sees(page, "on the respondent's device")
    settle(page)
    upload(page, "answers.csv", b"drinking\n" + b"very high\nlow\n" * 500)
    reports = save(page, page.get_by_role("button", name="Download the reports"))
    assert len(reports.split()) == 1001
    for tab, text in (("Plan", "Power against n"), ("Run it for real", "Remove answers.csv")):
        page.get_by_role("tab", name=tab).click()
        sees(page, text)
    for epsilon in (2, 1):
        type_in(page, "Exact ε", epsilon)
    sees(page, "Release only one of the sets")
    assert save(page, page.get_by_role("button", name="Download the reports")) == reports
    assert set(reports.split()[1:]) == {b"1", b"2"}
    upload(page, "reports.csv", reports, within=page.locator(".st-key-reports-file"))
    sees(page, "Reject P₀ in favour of P₁")
    assert "just privatized" not in page.locator("body").inner_text()

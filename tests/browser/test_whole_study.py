"""One study from its plan, through phones and a saved file, to a report on another server."""

import json
import math
import re
from html import unescape
from itertools import product

import numpy as np
from playwright.sync_api import expect
from scipy.stats import fisher_exact

from benchmarks.serving import serve
from spr_core.model.response import chance_of_lying
from tests.browser.driving import pick, save, sees, settle, type_in, upload
from tests.browser.phones import first_draw, phones_of
from tests.browser.test_poll import download_tallies, open_poll, press
from tests.browser.test_study import open_tab
from tests.polls.driving import vote
from tests.ui.claims import stated

GIRLS, BOYS = np.array([94, 51, 45, 14, 4]) / 208, np.array([57, 34, 35, 37, 24]) / 187
EPSILON, WORDING = 4, "How much did you drink last weekend?"


def fisher_information(block_of):
    outputs = len(set(block_of))
    weights = np.where(np.equal.outer(block_of, sorted(set(block_of))), math.exp(EPSILON), 1)
    m0, m1 = np.array([GIRLS, BOYS]) @ weights / (math.exp(EPSILON) + outputs - 1)
    return ((m1 - m0) ** 2 / (m0 + m1)).sum()


def together(block_of):
    """Say which answers share a block, however the blocks are numbered."""
    return np.equal.outer(block_of, block_of).tolist()


def test_a_one_sided_study_keeps_its_mechanism_p_value_and_verdict(browser, server, visit):
    # The sidebar's optimum has three blocks here, and these counts differ at 5 % but not at 1 %.
    blocks = together(max(product(range(5), repeat=5), key=fisher_information))
    p_value = fisher_exact([[5, 5], [0, 10]], "greater").pvalue
    assert 0.01 < p_value < 0.025

    def check_verdict(text):
        verdict = "No difference between the groups was found at the level 1 %: p = #"
        assert stated(text, verdict) == [p_value]
        assert "The p-value is one-sided" in text

    def check_page(page):
        sees(page, "at the level")
        check_verdict(page.locator("body").inner_text())

    page = visit(f"{server.url}/test?example=drinking&eps={EPSILON}&question=differ")
    type_in(page, "Significance level α (%)", 1)
    pick(page, "Look for a difference", "as guessed (one-sided)")
    size = int(re.search(r"you need (\d+) reports in each", page.locator("h1").inner_text())[1])
    open_tab(page, "Collect")
    type_in(page, "The question to ask", WORDING)
    program = {}
    exec(save(page, page.get_by_role("button", name="Randomizer in Python")), program)
    planned = program["MECHANISM"]
    assert together(planned["block_of"]) == blocks
    assert (planned["study"]["wording"], planned["study"]["size"]) == (WORDING, size)

    press(page, "Run this study as a poll")
    sees(page, "a one-sided test")
    page.reload()
    page.get_by_text("Two groups, and how long").click()
    type_in(page, "First group", "boys")
    type_in(page, "Second group", "girls")
    boys, girls = open_poll(page)
    truthful = first_draw(chance_of_lying(EPSILON, 2).numerator)
    with phones_of(browser) as phone:
        for url, group, answers in ((boys, "boys", {0: 4, 4: 5}), (girls, "girls", {0: 4, 2: 5})):
            own = phone(url, truthful).tap("low", f"in the group {group}")
            shown = json.loads(own.page.locator("#poll").text_content())
            assert (shown["question"], shown["blockOf"]) == (WORDING, planned["block_of"])
            lies = int(shown["lies"]) / int(shown["outOf"])
            assert math.isclose(lies, 1 / (1 + math.exp(EPSILON)))
            others = phone(url, truthful)
            for answer, people in answers.items():
                others.vote_as_many(answer, people)
    expect(page.get_by_text(f"{size} planned: {size - 10} to go")).to_have_count(2)
    press(page, "Reveal the reports", "Close and reveal", "Show the verdict")
    check_page(page)
    tallies = download_tallies(page)
    assert together(json.loads(tallies)["block_of"]) == blocks
    assert json.loads(tallies)["epsilon"] == EPSILON
    press(page, "Analyse and get a report")
    sees(page, "match the plan above")
    check_page(page)

    with serve() as fresh:
        page = visit(f"{fresh.url}/test")
        open_tab(page, "Analyse")
        upload(page, "tallies.json", tallies)
        check_page(page)
        assert download_tallies(page) == tallies
        report = unescape(
            save(page, page.get_by_role("button", name="Download the report")).decode()
        )
        check_verdict(report)
        for text in (WORDING, "chosen beforehand", json.loads(tallies)["fingerprint"]):
            assert text in report
        link = re.search('href="([^"]*)"', report)[1]
        assert link.startswith(f"{fresh.url}/test?")
        press(page, "Show their plan")
        sees(page, "match the plan above")
        check_page(page)
        sees(visit(link), f"At ε = {EPSILON} you need {size} reports in each group")


def test_two_studies_in_one_tab_and_back_through_both(server, visit):
    def run_as_poll():
        press(page, "Run this study as a poll")
        sees(page, "Collect your study's reports on phones")
        return [url[-7:] for url in open_poll(page)]

    def back_to(text):
        page.go_back()
        sees(page, text)
        settle(page)

    page = visit(f"{server.url}/test?example=drinking&eps=3&question=differ&tab=collect")
    first = run_as_poll()
    sees(page, "a two-sided test of whether two groups differ, at the significance level 5")
    back_to("Collect your study's reports on phones")
    back_to("Run this study as a poll")
    type_in(page, "Significance level α (%)", 1)
    pick(page, "Look for a difference", "as guessed (one-sided)")
    second = run_as_poll()
    sees(page, "a one-sided test of whether two groups differ, at the significance level 1")
    assert set(first).isdisjoint(second)

    for code, counts in zip(second, ((12, 70), (24, 58)), strict=True):
        for report in np.repeat((1, 2), counts).tolist():
            assert vote(server.port, code, report)[0] == 200
    expect(page.locator(".spr-count")).to_have_text(["82 reports"] * 2)
    press(page, "Reveal the reports", "Close and reveal", "Show the verdict")
    verdict = "No difference between the groups was found at the level 1"
    sees(page, verdict)
    page.reload()
    sees(page, verdict)
    press(page, "Analyse and get a report")
    sees(page, "match the plan above")
    back_to("Back to the raw reports")
    back_to("164 reports came in")

    press(page, "New poll")
    page.get_by_text("Find a poll again").click()
    press(page, "open, 0 reports")
    sees(page, first[0])
    back_to("Collect your study's reports on phones")

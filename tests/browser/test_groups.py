import csv
import io
import json

import numpy as np
import pytest

from benchmarks.chromium import drag, place_on
from tests.browser.driving import copy_link, go_to, save, sees, settle, upload
from tests.oracle import ROOT
from tests.ui.test_groups import FOUR

CASES = list(map(json.loads, (ROOT / "tests/cases/many.jsonl").read_text("utf-8").splitlines()))


def test_a_file_of_three_groups_reaches_its_value_its_link_and_its_matrix(server, visit):
    case = next(c for c in CASES if len(c["hypotheses"]) == 3 and c["epsilon"] == 0.5)
    people = "".join(
        f"{group},option {at}\n" * count
        for group, counts in zip(("young", "middle", "old"), case["hypotheses"], strict=True)
        for at, count in enumerate(counts)
    )
    page = visit(f"{server.url}/groups")
    page.get_by_text("Use your own groups").click()
    upload(page, "ages.csv", f"group,answer\n{people}".encode())
    slider = page.get_by_role("slider", name="Privacy ε")
    slider.scroll_into_view_if_needed()
    drag(page, place_on(slider, 2), place_on(slider, 0.5), 0.5)
    page.mouse.up()
    sees(page, f"{case['value']:#.4g}")
    settle(page)

    page = visit(copy_link(page))
    sees(page, f"{case['value']:#.4g}")
    file = save(page, page.get_by_role("button", name="Download the matrix"))
    _, *rows = csv.reader(io.StringIO(file.decode("utf-8-sig")))
    weights = np.array(case["hypotheses"], dtype=float)
    reports = weights / weights.sum(axis=1, keepdims=True) @ np.array([r[1:] for r in rows], float)
    overlaps = np.sqrt(reports) @ np.sqrt(reports).T
    assert 1 - overlaps[np.triu_indices(3, 1)].max() == pytest.approx(case["value"], rel=1e-6)


def test_an_upload_and_each_choice_are_one_step_of_the_history(server, visit):
    page = visit(f"{server.url}/groups")
    page.get_by_text("Use your own groups").click()
    upload(page, "four.csv", FOUR.encode())
    sees(page, "With 11,129 reports")
    page.get_by_role("combobox", name="Group columns").press("Backspace")
    sees(page, "With 118 reports")
    page.keyboard.press("Escape")
    settle(page)
    steps = (page.go_back, "With 11,129"), (page.go_back, "Democrats"), (page.go_forward, "11,129")
    for step, text in (*steps, (page.go_forward, "With 118")):
        step()
        sees(page, text)
        settle(page)
    go_to(page, "data")
    go_to(page, "groups")
    sees(page, "In use: four.csv")
    sees(page, "With 118 reports")

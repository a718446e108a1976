"""The live copy's contents and the spr-export command, without a browser."""

import base64
import errno
import gzip
import json
import math
import os
import re
import tracemalloc

import pytest

from spr_core.model.hypotheses import Caution, make_hypotheses
from spr_ui.export import pictures
from spr_ui.export.command import export
from spr_ui.export.site.choices import CHOICES
from spr_ui.state.app_scenario import AppScenario, Data
from spr_ui.state.saved import write_scenario
from tests.oracle import PAPER, brute_force, close
from tests.ui.driving import HOSTILE


def patched(old, patch):
    if isinstance(patch, list):
        return patch[0]
    new = old.copy()
    for key, part in patch.items():
        place = int(key) if isinstance(old, list) else key
        new[place] = patched(old[place], part)
    return new


def unpacked(text):
    """Return a set of pictures, with each picture whole and under its ε."""
    found, picture = json.loads(gzip.decompress(base64.b64decode(text))), None
    whole = {}
    for epsilon, patch in found["pictures"]:
        whole[epsilon] = picture = patched(picture, patch)
    return found | {"pictures": whole}


def exported(folder, scenario):
    export([str(folder / "copy.html"), scenario])
    page = (folder / "copy.html").read_text("utf-8")
    return page, unpacked(re.search(r'id="pack-pictures">(.*?)<', page)[1])


def optimum(picture):
    return float(re.search(r"in full</th><td>(.*?)<", picture["facts"]["html"])[1])


@pytest.fixture
def few_positions(monkeypatch):
    monkeypatch.setattr(pictures, "_MAX_WORK", 0)


def test_every_picture_is_the_optimum_and_the_first_is_at_the_exact_epsilon(tmp_path):
    page, found = exported(tmp_path, "example=paper&eps=1.234&f=hellinger&ell=3")
    assert list(found["pictures"]) == [1.234, *(tenths / 10 for tenths in range(101))]
    assert found["slider"] == {"min": 0, "max": 10, "step": 0.1}
    for epsilon, picture in found["pictures"].items():
        value = pytest.approx(brute_force(*PAPER, epsilon, "hellinger", 3), rel=1e-9, abs=1e-15)
        dot = picture["plot-curve"]["spec"]["data"][-1]
        assert (dot["x"], dot["y"], optimum(picture)) == ([epsilon], [value], value)
        assert picture["heading"]["text"].startswith(f"At ε = {epsilon:g},")
    assert len(page.encode()) < 2_500_000
    assert "large or slow" not in page
    for text in ("At ε = 1.234, group", "Ghazi, Nasser, Calmon and Issa", "<td>1, 2</td>"):
        assert text in page  # for a reader with no scripts


def test_a_slow_scenario_gets_fewer_positions_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(pictures, "_MAX_WORK", 150)
    page, found = exported(tmp_path, "https://example.org/spr/?example=paper&eps=37.5")
    assert sorted(found["pictures"]) == sorted([37.5, *range(0, 51, 5)])
    assert "the slider has 11 positions in place of 101" in page
    assert optimum(found["pictures"][45]) == close(brute_force(*PAPER, 45, "kl"))


def test_the_slider_ends_where_a_typed_f_does(tmp_path):
    # f'' = 2 − 2 (t − 1)² is negative past t = 2, and e^ε bounds the ratio of a report.
    page, found = exported(tmp_path, "p0=1,0&p1=0,1&eps=0.55&f=f:(t-1)^2-(t-1)^4/6")
    assert found["slider"]["max"] == math.floor(10 * math.log(2)) / 10
    assert "The slider ends at ε = 0.6" in page


def test_a_scenario_file_keeps_its_warnings_and_its_text_stays_text(tmp_path, few_positions):
    notes = ["<u>note</u>", Caution("<u>doubt</u> $source")]
    pair = make_hypotheses(range(1, 9), range(8, 0, -1), HOSTILE, ("<u>a", "<u>b"), notes)
    (tmp_path / "own.json").write_bytes(write_scenario(AppScenario(Data(pair, "</title><u>"))))
    page, found = exported(tmp_path, str(tmp_path / "own.json"))
    assert '<p class="warning">&lt;u&gt;doubt&lt;/u&gt; $source</p>' in page
    assert "&lt;u&gt;note" in page
    assert "&lt;/script&gt;" in found["pictures"][4]["blocks"]["html"]
    assert "<u>" not in page + json.dumps(found["pictures"][4]["facts"])


def test_the_blocks_of_a_number_are_ranges(tmp_path, few_positions):
    page, _ = exported(tmp_path, "p0=60,30,10,50&p1=10,30,90,1&labels=1 to 3,4 to 6,7 to 9,refused")
    assert "<td>7 or above</td>" in page or "<td>4 or above</td>" in page
    assert re.search(r"<td>below [47], refused</td>", page)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["copy.html", "exmaple=party"], "no parameter “exmaple”"),
        (["copy.html", "example=party&eps=99"], "“eps” is damaged"),
        (["copy.html", "absent.json"], "absent.json"),
        (["copy.html", "index.html"], "spr-export: "),
        (["copy.html"], "a folder and no scenario"),
        (["own.json", "copy.html"], "a file that ends in .html"),
        (["."], "was not written by spr-export"),
        (["copy.html", "http://[bad"], "is not a link"),
        (["copy.html", "example=party", "--with-solver"], "the solver is for a site"),
        (["site", "--solver-from", "."], "Get it with: npm pack"),
        (["site", "--source", "me/spr"], "must start with https://"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "index.html").write_text("my own page")
    with pytest.raises(SystemExit) as stopped:
        export(arguments)
    message = f"{stopped.value.code} {capsys.readouterr().err}"
    assert cause in message
    assert "instead" not in message
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("index.html", "my own page")
    ]


def test_a_huge_scenario_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge.json", "wb") as file:
        file.truncate(4 * 2**30)  # a hole, which takes no room
    tracemalloc.start()
    try:
        with pytest.raises(SystemExit, match="larger than the limit"):
            export([str(tmp_path / "copy.html"), str(tmp_path / "huge.json")])
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


def test_a_full_disk_leaves_the_earlier_copy_whole(tmp_path, monkeypatch, few_positions):
    def fill_up(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "copy.html").write_text("the earlier copy")
    monkeypatch.setattr(os, "fsync", fill_up)
    with pytest.raises(SystemExit, match="No space left"):
        export([str(tmp_path / "copy.html"), "example=paper"])
    assert [file.read_text() for file in tmp_path.iterdir()] == ["the earlier copy"]


def test_the_site_has_the_right_pictures_for_each_choice(tmp_path, monkeypatch, few_positions):
    monkeypatch.setitem(CHOICES, "example", {"paper": "The paper's example"})
    monkeypatch.setitem(CHOICES, "ell", {"": "no limit", "3": "3"})
    export([str(tmp_path), "--source", "https://example.org/spr"])
    assert 'href="https://example.org/spr"' in (tmp_path / "index.html").read_text("utf-8")
    for objective in CHOICES["f"]:
        for ending, outputs in (("", None), ("-3", 3)):
            name = f"pictures-paper-{objective.replace(':', '-')}{ending}.js"
            found = unpacked((tmp_path / "packs" / name).read_text().split('"')[1])
            expected = brute_force(*PAPER, 8, objective, outputs)
            assert optimum(found["pictures"][8]) == close(expected)

"""With NumPy alone, the site reads a visitor's data as the app does, or says why it cannot."""

import json
import subprocess
import sys

import numpy as np
import pytest

from spr_core import Scenario, solve
from spr_ui.uploads.in_browser import (
    MAX_ANSWERS,
    MAX_BYTES,
    MAX_COLUMNS,
    MAX_LINES,
    File,
    NeedsAppError,
    read_files,
    read_pasted_lists,
)
from tests.core.reading.files import csv_of, weights
from tests.oracle import ROOT
from tests.ui.driving import open_app, words
from tests.ui.own_data import CASES, SAVINGS, outcome, outcomes, saved_again, uploads
from tests.ui.test_data import drop

WITH_NUMPY_ALONE = """
import json, sys
class Absent:
    def find_spec(name, path=None, target=None):
        top = name.partition(".")[0]
        if top not in {*sys.stdlib_module_names, "numpy", "spr_core", "spr_ui", "tests"}:
            if not top.startswith("_sysconfig"):
                raise ModuleNotFoundError(name)
sys.meta_path.insert(0, Absent)
from tests.ui.own_data import outcomes
print(json.dumps(outcomes()))
"""
UPLOADS = uploads()
WORDS = [
    [f"word {at}", *pair]
    for at, pair in enumerate(np.random.default_rng(0).integers(50, 5000, (MAX_ANSWERS + 1, 2)))
]


@pytest.mark.slow
def test_numpy_alone_gives_what_arrow_gives_for_every_fixture():
    alone = json.loads(subprocess.check_output([sys.executable, "-c", WITH_NUMPY_ALONE], cwd=ROOT))
    assert alone == outcomes()
    assert sum("labels" in found for found in alone.values()) > 100
    for name, found in alone.items():
        original = alone[name.partition(" in ")[0]]
        assert found.get("weights") == original.get("weights"), name


@pytest.mark.slow
def test_the_app_shows_the_same_data_and_no_other_warning_for_every_fixture():
    compared = 0
    for name, files in UPLOADS.items():
        if " in " in name or "labels" not in (site := outcome(files)):
            continue
        app = drop(open_app("data"), {file.name: file.content for file in files})
        pair = app.session_state.visit.scenario.pair
        assert weights(pair) == dict(
            zip(site["labels"], zip(*site["weights"], strict=True), strict=True)
        )
        assert (list(pair.names), pair.reading) == (site["names"], site["reading"])
        assert list(pair.warnings) == [text for text, warns, _ in site["notes"] if warns]
        assert "Check the columns" not in words(app), name
        compared += 1
    assert compared > 40


@pytest.mark.parametrize(
    "case", [case for case in CASES if "files" in case], ids=lambda c: c["trait"]
)
def test_two_files_give_their_optimum_or_a_warning(case):
    pair = read_files(UPLOADS[" and ".join(case["files"])]).data.pair
    value = Scenario(pair, 2).solve().value
    assert value == pytest.approx(case["value"], rel=1e-6) or ("or_names" in case and pair.warnings)


@pytest.mark.parametrize("saving", SAVINGS, ids=lambda saving: saving[1])
def test_the_largest_table_of_counts_is_read_with_no_warning(saving):
    expected = {label: (first, second) for label, first, second in WORDS[1:]}
    text = csv_of([["answer", "old", "new"], *WORDS[1:]])
    pair = read_files([File("words.csv", saved_again(text.encode(), *saving))]).data.pair
    assert (weights(pair), pair.names, pair.warnings) == (expected, ("old", "new"), ())


def test_one_click_overrules_a_guess_about_a_file_or_about_lists():
    file = File("a.csv", b"answer,a,b\nyes,30,10\nno,20,40\nNA,1,2")
    (said,) = (said for said in read_files([file]).notes if said.remedies)
    clicked = read_files([file._replace(chosen=said.remedies[:1])])
    assert clicked.data.pair.labels == ("yes", "no")

    rng = np.random.default_rng(0)
    lists = [" ".join(map(str, rng.normal(mean, 15, 300).round(2))) for mean in (100, 110)]
    first = read_pasted_lists(*lists)
    ways = [remedy for said in first.notes for remedy in said.remedies]
    sizes = {len(read_pasted_lists(*lists, [way]).data.pair.labels) for way in ways}
    assert len(first.data.pair.labels) < 10
    assert 300 in sizes


def test_pasted_numbers_and_saved_files():
    pair = read_pasted_lists("0,25; 0,75", "50% 50%").data.pair
    assert solve(pair.p0, pair.p1, 1).value == pytest.approx(solve([1, 3], [1, 1], 1).value)
    (file,) = UPLOADS["mechanism-2.json"]
    own, fields = read_files([file]), json.loads(file.content)
    assert (own.is_mechanism, own.saved.tolerance) == (True, fields["tolerance"])


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (b"a,1,2\n" * (MAX_BYTES // 6 + 1), "larger than 500 kB"),
        (b"a,1,2\r" * (MAX_LINES + 1), "more than 20,000 lines"),
        (b"1," * MAX_COLUMNS + b"1\n", "more than 2,000 columns"),
        (json.dumps({n: {f"k{n}": 1} for n in range(600)}).encode(), "250,000 cells"),
        (csv_of([["answer", "a", "b"], *WORDS]).encode(), "1,001 answers"),
        (b"$FL2@(#) SPSS", "no SPSS file"),
        (b"\x1f\x8b", "compressed"),
        (b"answer,a,b,c\nyes,1,2,3\nno,4,5,7\nmaybe,3,3,1", "choose among its columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_the_site_cannot_read_needs_the_app(content, why):
    with pytest.raises(NeedsAppError, match=f"needs the full app, since .*{why}"):
        read_files([File("file", content)])


def test_a_very_long_list_needs_the_app():
    with pytest.raises(NeedsAppError, match="20,000 entries"):
        read_pasted_lists("1," * (MAX_LINES + 1), "1")

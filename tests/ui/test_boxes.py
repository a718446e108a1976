"""Typed numbers: a decimal comma, grouped thousands, and what has two readings."""

import pytest

from spr_core.support.errors import InputError
from spr_ui.state.typed_numbers import read_count, read_typed_decimal
from tests.oracle import ROOT
from tests.ui.driving import change, find, open_app, run, sliders, words

DECIMALS = {
    "0,5": 0.5,
    ",5": 0.5,
    " 1,25 ": 1.25,
    "0,125": 0.125,
    "1,2345": 1.2345,
    "1234,567": 1234.567,
    "2.350": 2.35,
    "3.": 3,
    "1,5e-3": 0.0015,
    "−2": -2,
    "1\u202f000": 1000,
    "1,000,000": 1e6,
}
COUNTS = {"1,000": 1000, "12,345,678": 12_345_678, "1’000": 1000, "1e4": 10_000, "7.0": 7, "0": 0}
JUNK = ["", "abc", "nan", "inf", "1,2,3", "1.5.2", "1 2", "1,000.000", "0x10", "1e9999", "9" * 5000]


def test_numbers_are_read_as_people_write_them():
    assert {text: read_typed_decimal(text) for text in DECIMALS} == DECIMALS
    assert {text: read_count(text) for text in COUNTS} == COUNTS


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_typed_decimal, "1,250", "could mean 1250 or 1.25"),
        (read_count, "2.000", "could mean 2000 or 2"),
        (read_count, "1,5", "not a whole number"),
        (read_count, "1,00", "not a whole number"),
    ],
)
def test_text_with_two_readings_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("read", [read_typed_decimal, read_count])
def test_other_text_is_refused(read):
    for text in JUNK:
        with pytest.raises(InputError, match="a number"):
            read(text)


def test_refused_text_stays_in_its_box_and_changes_nothing():
    app = change(open_app("geometry", "f=renyi:2").text_input, "Exact ε", "0,5")
    assert change(app.text_input, "Order", "1,5").query_params["f"] == "renyi:1.5"
    for text, message in (("1,250", "1250 or 1.25"), ("51", "from 0 to 50"), ("", "a number")):
        run(change(app.text_input, "Exact ε", text, errors=True), errors=True)
        assert message in words(app)
        assert (find(app.text_input, "Exact ε").value, app.query_params["eps"]) == (text, "0.5")
    change(sliders(app), "Privacy", 3.0)
    assert find(app.text_input, "Exact ε").value == "3"


def test_no_page_uses_the_box_that_drops_a_comma():
    files = [*(ROOT / "spr_ui").rglob("*.py"), *(ROOT / "pages").glob("*.py")]
    assert len(files) > 100
    assert [file.name for file in files if "number_input(" in file.read_text("utf-8")] == []

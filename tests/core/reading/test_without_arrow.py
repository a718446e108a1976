"""Columns and splitters that need no Arrow give what Arrow gives."""

import random
import sys

import numpy as np
import pytest

from spr_core import InputError
from spr_core.reading.cells import arrow_texts, numbers, plain_texts
from spr_core.reading.counting import missing
from spr_core.reading.formats.arrow_split import split_quickly
from spr_core.reading.formats.plain_split import split_plainly

CELLS = [
    *(
        "",
        " ",
        "1",
        "1\n",
        "1.500",
        "1,500",
        "1e5",
        "٣",
        "１２",
        "−9",
        "NA",
        "n/a\n",
        "null",
        "NULL",
    ),
    *("missing", "MİSSİNG", "mıssıng", "miſſing", "-9\xa0refused", "-9 refused", "99:\vno idea"),
    *("Total", "subtotal", "ıtotal", "ΣΎΝΟΛΟ", "total\n", "é", "e\u0301", "1", "NA", " x\u3000"),
]


def both(name, cells, *arguments):
    results = (
        getattr(kind, name)(kind.of_strings(cells), *arguments)
        for kind in (plain_texts, arrow_texts)
    )
    return list(map(as_lists, results))


def as_lists(value):
    if isinstance(value, tuple):
        return list(map(as_lists, value))
    if isinstance(value, np.ndarray):
        return value.dtype, value.tolist()
    return value.to_pylist() if hasattr(value, "to_pylist") else value


@pytest.mark.parametrize("cells", [CELLS, []], ids=["odd cells", "none"])
@pytest.mark.parametrize(
    "call",
    [
        ("are_filled",),
        ("beyond_ascii",),
        ("encoded",),
        ("trimmed",),
        ("among", ["NA", "é", "absent"]),
        ("place_of", "NA"),
        ("place_of", "absent"),
        ("replaced", "1", "22"),
        *(("matching", form) for form in (numbers._PLAIN, numbers._TWO_READINGS, missing._WORDS)),
        ("matching", r"(^|[^a-z])(total|σύνολο)($|[^a-z])", True),
        ("matching", r"^[\d$]+\b\W?$|\s\w"),
    ],
    ids=lambda call: call[0],
)
def test_both_kinds_of_column_agree(call, cells):
    plain, arrow = both(call[0], cells, *call[1:])
    assert plain == arrow


def test_both_know_the_same_spaces_and_round_alike():
    spaces = [chr(code) for code in range(min(sys.maxunicode, 0xD800))]
    plain, arrow = both("trimmed", [f"{space}x{space}" for space in spaces])
    assert plain == arrow
    plain, arrow = both(
        "as_floats", ["0.1", "9007199254740993", "2.2250738585072011e-08", "1" * 30]
    )
    assert plain == arrow


def test_both_splitters_agree_on_any_text():
    def outcome(split, text, width):
        try:
            grid = split(text, ",", width)
        except InputError as error:
            return str(error)
        return [column.to_pylist() for column in grid.columns], grid.lengths.tolist()

    rng, signs = random.Random(1), [*'aaaé,,,,\n\n\n" \r', "\r\n"]
    for _ in range(1_500):
        text, width = "".join(rng.choices(signs, k=rng.randint(1, 14))), rng.randint(1, 3)
        assert outcome(split_plainly, text, width) == outcome(split_quickly, text, width), text

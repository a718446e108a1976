"""Write random tables in random dialects, and read them back."""

import csv
import io
import json

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.reading.files import people, read, weights, workbook

WORDS = [
    *("yes", "no", "café", "Zürich", "não sei", "a, b", "x; y", 'said "so"', "two\nlines", "it's"),
    *("50% off", "=A1", "<b>", "1st", "007x", "a|b", "None", "True", "北京", "да", "#2", "[x] y"),
]
NUMBERS = {
    "plain": str,
    "point": lambda n: f"{n}.0",
    "comma": lambda n: f"{n},00",
    "grouped": lambda n: f"{n:,}.00",
    "spaced": lambda n: f"{n:,}".replace(",", "\u202f"),
    "with share": lambda n: f"{n:,} ({n % 97}.5%)",
}
seeded = settings(max_examples=120, derandomize=True, deadline=None, database=None)


@st.composite
def tables(draw):
    """Return counts, the rows that hold them, and the arguments that name their columns."""
    labels = draw(st.lists(st.sampled_from(WORDS), min_size=2, max_size=7, unique=True))
    shape = draw(st.sampled_from(["answers", "cells", "people"]))
    # No sum of these is near another, since each is 11 more than a multiple of 100.
    count = (
        st.integers(1, 9)
        if shape == "people"
        else st.integers(0, 9_000).map(lambda n: 100 * n + 11)
    )
    counts = {label: (draw(count), draw(count)) for label in labels}
    write = NUMBERS[draw(st.sampled_from(list(NUMBERS)))]
    arguments = {"category": "answer", "p0": "old", "p1": "new"}
    if shape == "answers":
        header, rows = ["answer", "old", "new"], [[x, *map(write, p)] for x, p in counts.items()]
    elif shape == "cells":
        header, arguments = ["answer", "arm", "n"], arguments | {"group": "arm", "count": "n"}
        rows = [
            [x, g, write(n)]
            for x, p in counts.items()
            for g, n in zip(("old", "new"), p, strict=True)
        ]
    else:
        header, arguments = ["answer", "arm"], arguments | {"group": "arm"}
        rows = people(counts, ("old", "new"))
    rows = [header, *draw(st.permutations(rows))]
    order = draw(st.permutations(range(len(header))))
    return counts, [[row[at] for at in order] for row in rows], arguments


@st.composite
def dialects(draw):
    """Return a function that writes rows as a file."""
    form = draw(st.sampled_from(["text"] * 6 + ["json", "xlsx"]))
    above = draw(st.sampled_from([[], [["Survey of 2024"]], [["Table 1"], []]]))
    below = draw(st.sampled_from([[], [[], ["Source: our survey"]], [[]]]))
    style = {
        "delimiter": draw(st.sampled_from(",;\t|")),
        "lineterminator": draw(st.sampled_from(["\n", "\r\n"])),
        "quoting": draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
    }
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]))
    extra = draw(st.sampled_from(["", "", "index", "row names", "trailing separator"]))

    def write(rows):
        if form == "json":
            return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]])
        if extra in ("index", "row names"):
            short = extra == "row names" and form == "text"
            rows = [[""] * (not short) + rows[0], *([n, *row] for n, row in enumerate(rows[1:], 1))]
        elif extra:
            rows = [[*row, ""] for row in rows]
        rows = [*above, *rows, *below]
        if form == "xlsx":
            return workbook(s=[["'=A1" if cell == "=A1" else cell for cell in row] for row in rows])
        csv.writer(text := io.StringIO(), **style).writerows(rows)
        return text.getvalue().encode(encoding)

    return write


@seeded
@given(tables(), dialects())
def test_any_table_in_any_dialect_reads_back(table, write):
    counts, rows, arguments = table
    pair = read(write(rows), **arguments)
    assert {label.lstrip("'"): both for label, both in weights(pair).items()} == counts
    assert not [warning for warning in pair.warnings if "one cell short" not in warning]

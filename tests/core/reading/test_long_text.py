"""The odd rows of a long text are set aside and put back. Python's csv is the judge."""

import csv
import io

import numpy as np
import pytest

from spr_core.reading.formats.delimited import split_text

ROWS = 120_000


@pytest.mark.parametrize("ending", ["\n", "\r\n"])
@pytest.mark.parametrize(
    "odd",
    [[], [0], [ROWS - 1], [0, 1, ROWS // 2, ROWS - 2], range(ROWS // 2 - 40, ROWS // 2 + 40),
     range(5, ROWS, 97)],
    ids=["none", "first", "last", "few", "around the middle", "many"],
)  # fmt: skip
def test_every_cell_keeps_its_place(odd, ending):
    lines = [f"answer {row},{row % 7}" for row in range(ROWS)]
    for row in odd:
        lines[row] = (f"a lone note {row}", f"wide {row},1,2", "")[row % 3]
    text = ending.join(lines) + ending
    expected = list(csv.reader(io.StringIO(text, newline="")))
    grid = split_text(text)
    for at, column in enumerate(grid.columns):
        assert column.to_pylist() == [row[at] if at < len(row) else "" for row in expected]
    lengths = np.array([len(row) for row in expected])
    assert len(grid.columns) == lengths.max()
    assert np.array_equal(grid.lengths[lengths > 0], lengths[lengths > 0])


def test_a_quoted_line_end_stays_in_its_cell():
    half = "some answer,1\n" * (ROWS // 2)
    grid = split_text(half + '"' + "long,\n" * 50 + '",2\n' + half)
    assert len(grid.columns[0]) == ROWS + 1
    assert [column[ROWS // 2].as_py() for column in grid.columns] == ["long,\n" * 50, "2"]

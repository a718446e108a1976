"""The notebook and the 50-minute class, held to the lesson and to independent answers."""

import json
import math
import re

import pytest
from scipy.stats import binom

from spr_ui.pictures.lesson.steps import STEPS
from tests.oracle import PAPER, ROOT, brute_force, close, partition_value
from tests.ui.test_lesson import learn

CELLS = json.loads((ROOT / "docs" / "lesson.ipynb").read_text("utf-8"))["cells"]


def test_the_notebook_prints_what_it_shows_and_its_numbers_are_right(capsys):
    found = {}
    for cell in CELLS:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), found)
            shown = "".join("".join(output["text"]) for output in cell["outputs"])
            assert capsys.readouterr().out == shown
    assert found["estimate"] == pytest.approx(0.3, abs=0.02)
    assert (found["factor"], found["belief"]) == close((3, 0.25))
    assert list(found["winner"]) == found["best"].block_of.tolist()
    for epsilon, count in found["block_counts"].items():
        fewer, enough, free = (brute_force(*PAPER, epsilon, "kl", n) for n in (count - 1, count, 5))
        assert fewer < enough == free
    assert max(found["values"].values()) == close(brute_force(*PAPER, 5, "kl"))
    assert found["formula"] == close(brute_force(*PAPER, 8, "hockey-stick:2"))
    assert found["histogram"] == pytest.approx(found["other"], abs=0.01)
    assert found["kept"] == close(partition_value(*PAPER, 2, "kl", [[n] for n in range(5)]))
    errors = math.sqrt(math.e / 1000) / (math.e - 1), math.sqrt(2) / 1000
    assert (found["local"], found["central"]) == close(errors, 0.02)
    assert found["spent"] == close([9 * math.log(3), math.log(3)])
    assert found["majority"] == close(binom.sf(4, 9, 0.75))


def test_the_notebook_and_the_class_go_through_every_step():
    steps = [str(number) for number in range(1, len(STEPS) + 1)]
    assert [n for cell in CELLS for n in re.findall(r"^## (\d+)\.", cell["source"][0])] == steps
    rows = re.findall(
        r"^\| (\d+)–(\d+) \|(.*)", (ROOT / "docs" / "teaching.md").read_text("utf-8"), re.M
    )
    starts, ends, texts = zip(*rows, strict=True)
    assert [*starts, "50"] == ["0", *ends]
    assert re.findall(r"step=(\d+)", "".join(texts)) == steps
    assert "±31 percentage points" in "".join(texts)
    assert "±31 percentage points" in learn("step=2&eps=1.1").words

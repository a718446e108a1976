import json
import re
import subprocess
import sys

import numpy as np
import pytest
from scipy.stats import chisquare, norm, poisson

from spr_core import InputError, solve
from spr_core.reading.cells.matching import match_answers
from spr_core.saving.device import device_program
from tests.ui.driving import HOSTILE

_RUNNERS = {
    "python": """
import json, privatize as p
def attempt(answer):
    try:
        return p.privatize(answer)
    except ValueError as error:
        return str(error)
json.dump([attempt(answer) for answer in json.load(open("in"))], open("out", "w"))
""",
    "javascript": """
const fs = require("fs"), p = require("./privatize.js");
const attempt = (answer) => { try { return p.privatize(answer) } catch (e) { return e.message } };
fs.writeFileSync("out", JSON.stringify(JSON.parse(fs.readFileSync("in")).map(attempt)));
""",
}


@pytest.fixture(params=_RUNNERS)
def run_program(request, tmp_path, tool):
    """Return the report, or the error's message, that the program gives for each answer."""

    def run(best, labels, answers):
        program, python = device_program(best, request.param, labels), request.param == "python"
        assert not re.search(r"</script|<!--|Math.random|import random|\$epsilon\.", program)
        (tmp_path / f"privatize.{'py' if python else 'js'}").write_text(program, "ascii")
        (tmp_path / "in").write_text(json.dumps(answers))
        command = [sys.executable, "-S", "-B", "-c"] if python else [tool("node"), "-e"]
        subprocess.run([*command, _RUNNERS[request.param]], cwd=tmp_path, check=True)
        return json.loads((tmp_path / "out").read_text())

    return run


def test_the_programs_follow_the_matrix(run_program):
    labels = [*HOSTILE, "__proto__", "é\u2028\\${x}$header\\1😀"]
    best = solve(np.arange(1, 11) ** 4, np.arange(10, 0, -1) ** 4, 4.5)
    assert best.outputs > 2
    reports = np.reshape(run_program(best, labels, labels * 8_000), (-1, 10))
    for row, column in zip(best.matrix, reports.T, strict=True):
        # Secure randomness takes no seed, so this bound fails by chance once in 10⁸ runs.
        assert chisquare(np.bincount(column)[1:], 8_000 * row).pvalue > 1e-9


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (
            ["caf\u00e9", "3", "Yes", "=x"],
            {"cafe\u0301": 0, 3: 1, "3.0": 1, " yes\t": 2, "\xa0YES": 2, "'=x": 3, "3.5": -1},
        ),
        (["cafe\u0301 ", "a", "A"], {"caf\u00e9": 0, "a ": 1, "A": 2, "secret": -1}),
        (
            ["-5 to 4", "5", "6.5 to 1e3", "refused"],
            {3: 0, "-9": 0, 5.5: 1, "7.25": 2, "1e9": 2, "7 x": -1},
        ),
        (["0 to 17", "18 to 64", "65+"], {17: 0, "40": 1, "70": 2, "65+": 2}),
        (["0 to 17", "18 to 64", "65 or so"], {17: 0, "40": 1, "70": -1, "65 or so": 2}),
    ],
)
def test_the_programs_take_what_the_reader_takes(run_program, labels, expected):
    # At ε = 50 each answer has a block of its own, and a lie has a chance of 10⁻²¹.
    best = solve(np.arange(len(labels)) + 1, np.ones(len(labels)), 50)
    assert match_answers(list(map(str, expected)), labels) == list(expected.values())
    found = run_program(best, labels, list(expected))
    for (answer, place), report in zip(expected.items(), found, strict=True):
        if place < 0:
            assert report.startswith("Unknown answer")
            assert answer not in report
        else:
            assert report == best.block_of[place] + 1


def test_a_mechanism_with_one_block(run_program):
    assert run_program(solve([1, 1], [1, 1], 1), ["a", "b"], ["a", "b"]) == [1, 1]


def test_the_python_program_reads_an_answer_that_is_typed(tmp_path):
    (tmp_path / "privatize.py").write_text(device_program(solve({"no": 1}, {"yes": 1}, 50)))
    options = {"cwd": tmp_path, "capture_output": True, "text": True}
    known, unknown = (
        subprocess.run([sys.executable, "privatize.py"], input=text, check=False, **options)
        for text in ("yes\n", "my secret\n")
    )
    assert known.stdout == "1\n"
    assert "Unknown answer" in unknown.stderr
    assert "my secret" not in unknown.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"), [(("c",), "language"), (("python", ["a", "a"]), "different labels")]
)
def test_bad_input(arguments, cause):
    with pytest.raises(InputError, match=cause):
        device_program(solve([1, 2], [2, 1], 1), *arguments)


@pytest.mark.parametrize("pair", [(norm(0, 1), norm(0.5, 2)), (poisson(3), poisson(7))])
def test_a_program_for_a_distribution_takes_a_number(run_program, pair):
    best = solve(*pair, 50, "js", max_outputs=3)
    cuts = [low for own in best.intervals for low, _ in own if np.isfinite(low)]
    values = [-1e300, -2, 0, 3, 1e-7, 1e21, *cuts, *np.nextafter(cuts, -np.inf).tolist()]
    expected = [
        next(at for at, own in enumerate(best.intervals, 1) if any(a <= x < b for a, b in own))
        for x in values
    ]
    *reports, refusal = run_program(best, None, [*values, "NaN"])
    assert (reports, refusal[:14]) == (expected, "Unknown answer")
    assert len(device_program(best)) < 5_000


def test_the_cells_of_a_family_take_a_number_by_their_labels_alone(run_program):
    labels, answers = ["below -1", "-1 to 2.5", "2.5 or above"], ["-7", "-1", "2.49", "2.5", "1e9"]
    best = solve([1, 2, 9], [9, 2, 1], 50)
    assert run_program(best, labels, answers) == [1, 2, 2, 3, 3]
    assert match_answers(answers, labels) == [0, 1, 1, 2, 2]

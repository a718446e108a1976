"""Small files with the faults of real ones, and tables shaped like well-known public files."""

import json
import warnings
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from spr_core import InputError, read_distribution, read_hypotheses, solve
from tests.core.reading.files import csv_of, read, weights

INPUTS = Path(__file__).parent / "inputs"
CASES = [json.loads(line) for line in (INPUTS / "expected.jsonl").read_text("utf-8").splitlines()]


ONE_FILE, TWO_FILES = ([case for case in CASES if key in case] for key in ("file", "files"))


@pytest.mark.parametrize("case", ONE_FILE, ids=lambda case: case["file"])
def test_a_sample_gives_its_weights_or_names_its_fault(case):
    try:
        pair = read_hypotheses(INPUTS / case["file"], **case["arguments"])
        found, said = {k: list(v) for k, v in weights(pair).items()}, " ".join(pair.warnings)
    except InputError as error:
        found, said = {}, str(error)
    if found != case.get("weights"):
        assert case.get("or_names", case.get("names", "the weights")) in said, found
    assert not (case.get("quiet") and said)


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("case", TWO_FILES, ids=lambda case: case["files"][0])
def test_two_samples_give_their_optimum_in_silence_or_name_their_fault(case, together):
    paths = [INPUTS / name for name in case["files"]]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pair = read_hypotheses(paths) if together else None
        sides = (pair.p0, pair.p1) if pair else map(read_distribution, paths)
        value = solve(*sides, 2).value
    said = " ".join(pair.warnings if pair else (str(warning.message) for warning in caught))
    if value == pytest.approx(case["value"], rel=1e-9):
        assert not said
    else:
        assert case.get("or_names", "the optimum") in said, value


def tallied(answers, groups, first, second, counts=None):
    cells = Counter()
    for answer, group, count in zip(answers, groups, counts or [1] * len(groups), strict=True):
        cells[str(answer), group] += count
    labels = {answer for answer, group in cells if answer and group in (first, second)}
    return {label: (cells[label, first], cells[label, second]) for label in labels}


def many_columns(rng):
    """A row for each answer among other columns, with a zero and a row that has no counts."""
    counts = {
        f"SUBJECT {n}, APPLIED": (rng.randrange(9000), rng.randrange(9000)) for n in range(170)
    }
    counts["SUBJECT 7, APPLIED"] = (124, 0)
    rows = [
        [n, 1100 + 7 * n, label, a + b, a, b, f"Field {n % 9}", b / (a + b), rng.randrange(99)]
        for n, (label, (a, b)) in enumerate(counts.items(), 1)
    ]
    rows.insert(21, [171, 99, "UNKNOWN", "", "", "", "Field 1", "", 36])
    header = ["Rank", "Code", "Subject", "Total", "Men", "Women", "Field", "Share", "Sample_size"]
    return csv_of([header, *rows]), ("Subject", None, None, "Men", "Women"), counts


def semicolons_and_quotes(rng):
    rows = [(rng.choice("FM"), rng.randint(15, 22), rng.randint(1, 5)) for _ in range(300)]
    text = "".join(f'"GP";"{sex}";{age};{score};"{age - 9}"\n' for sex, age, score in rows)
    sexes, _, scores = zip(*rows, strict=True)
    expected = tallied(scores, sexes, "F", "M")
    return "school;sex;age;score;G1\n" + text, ("score", "sex", None, "F", "M"), expected


def cells_to_add_up(rng):
    cells = [(a, g, d, rng.randint(8, 500)) for d in "ABCDEF" for g in "MF" for a in ("In", "Out")]
    rows = [
        ["rownames", "Result", "Sex", "Dept", "Freq"],
        *([n, *c] for n, c in enumerate(cells, 1)),
    ]
    _, groups, answers, counts = zip(*cells, strict=True)
    return (
        csv_of(rows),
        ("Dept", "Sex", "Freq", "M", "F"),
        tallied(answers, groups, "M", "F", counts),
    )


def tabs_and_numeric_groups(rng):
    rows = [(rng.randrange(900), rng.randrange(7), rng.randrange(2)) for _ in range(400)]
    _, answers, groups = zip(*rows, strict=True)
    text = csv_of([("'size'", "'party'", "'vote'"), *rows], "\t")
    return text, ("party", "vote", None, 0, "1"), tallied(answers, groups, 0, 1)


def second_header_and_blanks(rng):
    header = [
        "RespondentID",
        "Suppose this: <br>you have $10, and so on?",
        "Do you cook?",
        "Gender",
    ]
    rows = [
        [
            3 * 10**9 + 17 * n,
            rng.choice("AB"),
            rng.choice(["Yes", "No", ""]),
            rng.choice(["F", "M", ""]),
        ]
        for n in range(200)
    ]
    rows[0][2:] = "", ""
    *_, answers, groups = zip(*rows, strict=True)
    text = csv_of([header, ["", *["Response"] * 3], *rows])
    return text, ("Do you cook?", "Gender", None, "F", "M"), tallied(answers, groups, "F", "M")


def no_header_and_many_ties(rng):
    names = ["True", "Infinity", "Nan", "Na", "None", *(f"Name{n}" for n in range(3000))][::-1]
    rows = [
        (name, sex, max(20_000 // rank, 5))
        for sex in "FM"
        for rank, name in enumerate((n for n in names if rng.random() < 0.6), 1)
    ]
    answers, groups, counts = zip(*rows, strict=True)
    text = csv_of(rows).replace("\n", "\r\n")
    return text, (0, 1, 2, "F", "M"), tallied(answers, groups, "F", "M", counts)


PUBLIC_SHAPES = [
    many_columns,
    semicolons_and_quotes,
    cells_to_add_up,
    tabs_and_numeric_groups,
    second_header_and_blanks,
    no_header_and_many_ties,
]


@pytest.mark.parametrize("make", PUBLIC_SHAPES)
def test_files_shaped_like_public_ones_are_read_without_a_warning(make):
    content, columns, expected = make(Random(1))
    names = ("category", "group", "count", "p0", "p1")
    pair = read(content, **dict(zip(names, columns, strict=True)))
    assert (weights(pair), pair.warnings) == (expected, ())

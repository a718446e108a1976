"""Each parser reads valid input rightly, and gives a result or an InputError for any other.

FUZZ_ROUNDS and FUZZ_SEED make a longer run.
"""

import io
import json
import math
import os
import random
import zipfile
from contextlib import suppress
from urllib.parse import parse_qsl

import pytest

from spr_core import InputError, audit, no_privacy_value, read_distribution, solve
from spr_core.reading.adjust import put_in_bins
from spr_core.reading.answers import read_answer_table, read_answers
from spr_core.reading.cells.options import Counting, Layout
from spr_core.reading.counting.mapping import (
    ColumnMapping,
    propose_groups,
    propose_mapping,
    propose_weights,
)
from spr_core.reading.counting.one_distribution import count_distribution, pair_distributions
from spr_core.reading.entry_points import open_distribution
from spr_core.reading.lists import read_lists
from spr_core.reading.matrices import read_matrix
from spr_core.saving.fields import read_saved_matrix
from spr_ui.state.link import open_link, query, write_link
from spr_ui.state.saved import read_scenario, write_scenario
from tests.core.reading.files import csv_of, people, read, read_table, tally, weights, workbook
from tests.oracle import PAPER, ROOT

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "1000"))
LABELS = ["yes", "no", "not sure", "café", "a, b", 'say "hi"', "18-24", "да", "x;y", "None"]
PIECES = [
    *(bytes([code]) for code in b",;\t\n\r\"' .-%0019()[]{}:=&*^/\\\0\xff\xe9"),
    *(
        b"1e308",
        b"1e999",
        b"1e-320",
        b"nan",
        b"null",
        b"true",
        b"Total",
        b"NA",
        b"1,234",
        b"9" * 400,
    ),
    *(b"\xef\xbb\xbf", b"\xff\xfe", b"\\ud800", b"sep=", b"[]", b"{}", b"\n\n", "²٣ ".encode()),
    *(b"t", b"log(", b"exp(", b"max(", b"^9", b"-t", b"f:"),
]
TABLES = [
    b"Title\nanswer,p0,p1\n1,10,2.5\n2,30%,4\nTotal,40,6.5\nNote: x\n",
    b"a;g;n\nx;F;1,5\nx;M;2\ny;F;3\ny;M;1e308\n",
    b'"a"\t"g"\nx\tF\ny\tM\nx\tM\ny\tF\nz\tF\n',
    b"0.5 0.5\n0.25 0.75\n",
    b'[{"a": "x", "p": 1, "q": 2}, {"a": "y", "p": 3, "q": 1e308}]',
    b'{"p0": {"x": 1, "y": 2}, "p1": {"x": 2, "y": 1}}',
    b'{"columns": ["p", "q"], "index": ["x", "y"], "data": [[1, 2], [2, 1]]}',
]


@pytest.fixture
def rng():
    return random.Random(os.environ.get("FUZZ_SEED", "0"))


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 3, 8])):
        start = rng.randint(0, len(data))
        end = min(start + rng.choice([0, 0, 1, 1, 3, 12, 99]), len(data))
        data = (
            data[:start]
            + rng.choice([b"", data[start:end] * 2, *rng.sample(PIECES, 4)])
            + data[end:]
        )
    return data


def assert_usable(pair):
    assert len(set(pair.labels)) == len(pair.p0) == len(pair.p1)
    assert (pair.p0.sum(), pair.p1.sum()) == pytest.approx((1, 1))
    "".join([*pair.labels, *pair.names, *pair.notes]).encode()


def random_counts(rng):
    """Return labels with two counts each. No count is a sum of others, or looks like a year."""
    labels = rng.sample(LABELS, rng.randint(3, 6))
    sides = [
        [rng.choice([100, 7_000]) + 3**n for n in rng.sample(range(6), len(labels))] for _ in "ab"
    ]
    return dict(zip(labels, zip(*sides, strict=True), strict=True))


def written(rows, rng):
    """Return a table as one of the kinds of text that people save."""
    if rng.random() < 0.2:
        return json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode()
    text = rng.choice(["", "Survey of May\n\n"]) + csv_of(rows, rng.choice(",;\t"))
    text = text.replace("\n", rng.choice(["\n", "\r\n"]))
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16"]))


def assert_read_rightly(write, rng):
    """Write random counts in one of the shapes, and require them back."""
    counts, shape = random_counts(rng), rng.choice(["answers", "cells", "people", "one", "matrix"])
    if shape == "answers":
        rows = [["answer", "a", "b"], *([x, *pair] for x, pair in counts.items())]
        assert weights(read(write(rows))) == counts
    elif shape == "cells":
        cells = [[x, arm, n] for x in counts for arm, n in zip("ab", counts[x], strict=True)]
        assert weights(read(write([["answer", "arm", "n"], *cells]))) == counts
    elif shape == "people":
        counts = {x: (1 + a % 7, 1 + b % 7) for x, (a, b) in counts.items()}
        rows = [["answer", "arm"], *rng.sample(everyone := people(counts), len(everyone))]
        assert weights(read(write(rows), category="answer", group="arm", p0="a")) == counts
    elif shape == "one":
        first = {x: a for x, (a, _) in counts.items()}
        data = write([["answer", "count"], *first.items()])
        assert read_distribution(io.BytesIO(data)).to_dict() == first
    else:
        matrix = {x: [a % 100 / 100, (100 - a % 100) / 100] for x, (a, _) in counts.items()}
        data = write([["answer", "u", "v"], *([x, *matrix[x]] for x in reversed(matrix))])
        assert read_matrix(data, list(matrix), []).tolist() == list(matrix.values())


def read_as_table(data, rng):
    """Return how many readings gave hypotheses."""
    found = 0
    with suppress(InputError):
        table = read_table(data, header=rng.choice([None, None, True, False]))
        for mapping in (propose_mapping(table)[0], propose_groups(table), propose_weights(table)):
            with suppress(InputError):
                pair = tally(table, mapping, rng.choice([None, None, ",", "."]))
                assert_usable(pair)
                found += 1
                assert_usable(put_in_bins(pair, 2, rng.random() < 0.5))
    return found


def read_every_way(data, rng):
    with suppress(InputError):
        one = count_distribution(open_distribution(data, Layout()), ColumnMapping(), Counting())
        assert_usable(pair_distributions(one, one))
    with suppress(InputError):
        assert audit(read_matrix(data, ["x", "y"], []), [1, 2], [2, 1]).value >= 0
    with suppress(InputError):
        table = read_answer_table(data, ["x", "y", "z"])
        assert read_answers(table, table.columns[0], ["x", "y", "z"])[0].min() >= 0
    return read_as_table(data, rng)


@pytest.mark.slow
def test_files(rng):
    for _ in range(ROUNDS // 5):
        assert_read_rightly(lambda rows: written(rows, rng), rng)
    assert (
        sum(read_every_way(mutated(rng.choice(TABLES), rng), rng) for _ in range(ROUNDS))
        > ROUNDS / 4
    )


@pytest.mark.slow
def test_workbooks(rng):
    for _ in range(ROUNDS // 50):
        assert_read_rightly(lambda rows: workbook(data=rows), rng)
    whole = workbook(data=[["a", "p", "q"], ["x", 1, 2.5], ["y", 3, 1], [None, "=1", True]])
    source = zipfile.ZipFile(io.BytesIO(whole))
    for _ in range(ROUNDS // 10):
        damaged, victim = io.BytesIO(), rng.choice([*source.namelist(), "xl/worksheets/sheet1.xml"])
        with zipfile.ZipFile(damaged, "w") as archive:
            for name in source.namelist():
                archive.writestr(
                    name, mutated(source.read(name), rng) if name == victim else source.read(name)
                )
        read_as_table(rng.choice([damaged.getvalue(), mutated(whole, rng)]), rng)


def test_lists(rng):
    for _ in range(ROUNDS // 5):
        values = [rng.randint(1, 9_999) / rng.choice([1, 100]) for _ in range(rng.randint(2, 6))]
        between = rng.choice([", ", ",", " ", "; ", "\t", "\n", "\r\n"])
        text = rng.choice(["{}", "[{}]", " {}\n"]).format(between.join(f"{x:g}" for x in values))
        text = text.replace(".", rng.choice(".,") if between.strip() != "," else ".")
        assert read_lists(text, text).weights0.tolist() == values, text
    for _ in range(ROUNDS):
        with suppress(InputError):
            assert_usable(read_lists(mutated(b"1, 2.5; 30%", rng).decode("latin-1"), "1 2 3"))


def random_link(rng):
    """Return the parameters of a valid link, and what its scenario must hold."""
    counts, epsilon = random_counts(rng), rng.randint(1, 99) / 10
    first, second = (csv_of([side]).strip() for side in zip(*counts.values(), strict=True))
    link = {"p0": first, "p1": second, "labels": csv_of([counts]).strip(), "eps": str(epsilon)}
    return link, (counts, epsilon)


def test_links(rng):
    for _ in range(ROUNDS // 10):
        link, expected = random_link(rng)
        scenario, problems = open_link(link)
        assert ((weights(scenario.pair), scenario.epsilon), problems) == (expected, [])
    links = [
        b"p0=4,9,22&p1=25,49,13&labels=a,%22b,c%22,d&name0=x&eps=2&ell=3&f=renyi:2",
        b"family=normal&k=12&theta0=0.4,0.1&theta1=0.6,0.2&f=f:t*log(t)",
        b"family=dirichlet&k=3&theta0=0.05,1&theta1=1,2&eps=50",
        b"example=party&f=hockey-stick:2",
    ]
    for _ in range(ROUNDS):
        text = mutated(rng.choice(links), rng).decode("latin-1")
        scenario, _ = open_link(dict(parse_qsl(text, keep_blank_values=True)))
        assert_usable(scenario.pair)
        again, problems = open_link(
            dict(parse_qsl(query(write_link(scenario)), keep_blank_values=True))
        )
        assert (write_link(again), problems) == (write_link(scenario), [])


def test_saved_files(rng):
    sample = (ROOT / "tests" / "samples" / "mechanism-1.json").read_bytes()
    fields = json.loads(sample)
    truth, lie = fields["truth_probability"], fields["lie_probability"]
    for row, block in zip(
        read_saved_matrix(sample, fields["labels"]), fields["block_of"], strict=True
    ):
        assert row == pytest.approx([truth if report == block else lie for report in range(3)])
    for _ in range(ROUNDS // 10):
        link, expected = random_link(rng)
        scenario = read_scenario(write_scenario(open_link(link)[0]))
        assert (weights(scenario.pair), scenario.epsilon) == expected
    oddities = [
        None,
        True,
        -1,
        10**400,
        math.nan,
        "",
        "\ud800",
        [],
        [[]],
        {},
        [{}],
        [None] * 5,
        [10**400] * 5,
    ]
    for _ in range(ROUNDS):
        swapped = json.dumps(fields | {rng.choice(list(fields)): rng.choice(oddities)}).encode()
        data = rng.choice([swapped, mutated(sample, rng)])
        with suppress(InputError):
            scenario = read_scenario(data)
            assert_usable(scenario.pair)
            assert write_scenario(read_scenario(write_scenario(scenario))) == write_scenario(
                scenario
            )
        with suppress(InputError):
            assert len(read_saved_matrix(data, fields["labels"])) == 5


@pytest.mark.filterwarnings("ignore:The value without privacy is unknown")
@pytest.mark.slow
def test_formulas(rng):
    convex = {
        "t*log(t)": lambda t: t * math.log(t),
        "(t-1)^2": lambda t: (t - 1) ** 2,
        "abs(t-1)": lambda t: abs(t - 1),
        "(1-sqrt(t))^2": lambda t: (1 - math.sqrt(t)) ** 2,
        "max(t-2, 0)": lambda t: max(t - 2, 0),
    }
    p0, p1 = (0.1, 0.3, 0.6), (0.5, 0.3, 0.2)
    for _ in range(ROUNDS // 20):
        terms = {text: rng.randint(1, 9) for text in rng.sample(list(convex), rng.randint(1, 3))}
        text = "f:" + " + ".join(f"{factor} * {term}" for term, factor in terms.items())
        expected = sum(
            b * factor * convex[term](a / b)
            for a, b in zip(p0, p1, strict=True)
            for term, factor in terms.items()
        )
        assert no_privacy_value(p0, p1, text) == pytest.approx(expected), text

    def grown(depth):
        if depth == 0:
            return rng.choice(["t", "t", "t", "1", "0", "2", "0.5", "1e300", "e", "99"])
        shape = rng.choice(
            [
                "{}+{}",
                "{}-{}",
                "({})*({})",
                "({})/({})",
                "({})^({})",
                "max({},{})",
                "-log({})",
                "exp({})",
                "sqrt({})",
                "abs({})",
            ]
        )
        return shape.format(grown(depth - 1), grown(rng.randrange(depth)))

    for _ in range(ROUNDS):
        text = grown(rng.randint(1, 4))
        text = "f:" + rng.choice([text, text, mutated(text.encode(), rng).decode("latin-1")])
        with suppress(InputError):
            assert 0 <= solve(*PAPER, rng.choice([1e-6, 2, 50]), text).value < math.inf, text
            assert not no_privacy_value([0, 1, 2], [1, 1, 0], text) < 0

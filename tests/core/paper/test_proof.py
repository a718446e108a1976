import math

import numpy as np
import pytest

from spr_core import InputError, audit, solve
from spr_core.model.alphabet import sort_symbols
from spr_core.paper.known import KNOWN
from spr_core.paper.mixtures import peel, split_merged
from spr_core.paper.obstruction import find_obstruction, perturb
from spr_core.paper.staircase import merge_tied_rows, refine
from spr_core.reading.matrices import read_matrix
from tests import oracle
from tests.oracle import PAPER, close, hard_pair, random_mechanism

ALPHABET = sort_symbols(*PAPER)


def assert_private(matrix, epsilon):
    assert matrix.min() >= 0
    assert matrix.sum(axis=1) == close(np.ones(len(matrix)))
    assert (matrix.max(axis=0) <= math.exp(epsilon) * matrix.min(axis=0) * (1 + 1e-9)).all()


def high_sets(stairs):
    return [(np.flatnonzero(column) + 1).tolist() for column in stairs.high.T]


def test_an_audit_against_the_definitions():
    rng = np.random.default_rng(0)
    for objective in ("kl", "tv", "renyi:2", "lr:2", "chernoff") * 4:
        pair, epsilon = hard_pair("zeros", 4, rng), rng.uniform(0.1, 5)
        matrix = random_mechanism(4, 3, epsilon, rng)
        report = audit(np.insert(matrix, 1, 0, axis=1), *pair, objective)
        assert report.epsilon == close(np.log(matrix.max(axis=0) / matrix.min(axis=0)).max())
        assert report.value == close(oracle.matrix_value(matrix, *pair, objective))
        assert report.optimum == close(
            oracle.brute_force(*pair, report.epsilon, objective, 3), 1e-8
        )
        assert report.better.outputs <= report.outputs == 3


def test_the_optimum_passes_its_own_audit_even_when_rounded():
    for epsilon in (0, 1e-6, 5, 50):
        best = solve(*PAPER, epsilon)
        report = audit(best.matrix, *PAPER)
        assert (report.epsilon, report.value, report.optimum) == close(
            (epsilon, best.value, best.value), 1e-8
        )
    assert "rescaled" in audit(np.full((5, 3), 0.3333), *PAPER).notes[0]


def test_a_mechanism_with_no_privacy():
    plain = float(np.dot(PAPER[0], np.log(np.divide(*PAPER))))
    report = audit(np.eye(5), *PAPER)
    assert (report.epsilon, report.value, report.optimum) == (math.inf, close(plain), close(plain))
    report = audit(np.eye(2)[[0, 1, 0, 1, 0]], *PAPER)
    assert report.optimum == close(oracle.brute_force(*PAPER, 200, "kl", 2))
    assert audit(np.eye(2)[[0, 0, 1]], [9, 1, 1e-9], [1, 9, 0]).optimum == math.inf
    assert audit([[1, 1e-40], [1e-40, 1]], [1, 0], [0, 1]).optimum == close(40 * math.log(10))


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[0.5, 0.4], [0.5, 0.5]], "Row 1 .* sums to 0.9"),
        ([[0.9, 0.3], [0.1, 0.7]], "transposed"),
        ([[0.5, 0.2], [0.3, 0.3], [0.2, 0.5]], "3 rows.*transposed"),
        ([[1.5, -0.5], [0.5, 0.5]], "-0.5 in row 1, column 2"),
        ([0.5, 0.5], "shape"),
    ],
)
def test_a_bad_matrix_is_explained(matrix, cause):
    with pytest.raises(InputError, match=cause):
        audit(matrix, [1, 2], [2, 1])


@pytest.mark.parametrize(
    "text",
    [
        "0.75,0.25\n0.4,0.6",
        "3/4 1/4\n2/5 3/5",
        "0,75;0,25\n40 %;60 %",
        "[[0.75, 0.25], [0.4, 0.6]]",
        "[[0.75 0.25]\n [0.4  0.6 ]]",
        "answer,report_1,report_2\n2,0.4,0.6\n1,0.75,0.25",
        "\t1\t2\nx\t0.75\t0.25\ny\t0.4\t0.6\n",
    ],
)
def test_a_matrix_as_people_write_it(text):
    assert read_matrix(text.encode(), ["1", "2"], []).tolist() == [[0.75, 0.25], [0.4, 0.6]]


def test_one_mistyped_row_name_is_an_error():
    with pytest.raises(InputError, match="“hgih”"):
        read_matrix(b"hgih,.3,.7\nlow,.7,.3", ["low", "high"], [])


@pytest.mark.parametrize("name", KNOWN)
def test_each_known_mechanism_has_the_epsilon_that_it_claims(name):
    known = KNOWN[name]
    pair = (known.hypotheses.p0, known.hypotheses.p1) if known.hypotheses else PAPER
    report = audit(known.build(sort_symbols(*pair), 1.0), *pair)
    assert report.epsilon == close(math.log(0.4279 / 0.2865) if name == "refinement" else 1)
    assert report.value <= report.optimum * (1 + 1e-12)


def test_the_papers_six_answers():
    expected = np.where(np.eye(3), math.e, 1)[[0, 0, 1, 1, 1, 2]] / (math.e + 2)
    assert KNOWN["six"].build(None, 1.0) == close(expected)


def test_the_papers_refinement():
    stairs = refine(KNOWN["refinement"].build(), 1.0)
    whole = [1, 2, 3, 4, 5]
    assert high_sets(stairs)[:5] == [whole, [1, 2, 4, 5], [2, 4, 5], [2, 5], [5]]
    assert high_sets(stairs)[5:] == [whole, [1, 2, 3, 4], [1, 3, 4], [1, 3], [3]]
    expected = [0.2042, 0.0151, 0.027, 0.025, 0.0152, 0.4898, 0.0152, 0.025, 0.027, 0.0151]
    assert stairs.matrix.min(axis=0) == pytest.approx(expected, abs=5e-5)


def test_the_papers_peeling():
    stairs = refine(KNOWN["peeling"].build(), 1.0)
    layers, e = peel(stairs), math.e
    assert find_obstruction(stairs, sort_symbols(*PAPER).masses) is None
    assert [np.flatnonzero(part.matrix[0]).tolist() for part in layers] == [
        [0, 3],
        [1, 4],
        [0, 2, 4],
    ]
    expected = np.array([7 * (e + 1), 4 * (e + 1), 3 * (e + 2)]) / (17 + 14 * e)
    assert [part.weight for part in layers] == close(expected)


def test_every_refinement_adds_back_up_and_every_gap_makes_a_midpoint():
    rng, kinds = np.random.default_rng(1), []
    for trial in range(300):
        pair = hard_pair(rng.choice(["plain", "zeros", "ties"]), rng.integers(3, 8), rng)
        alphabet, epsilon = sort_symbols(*pair), rng.choice([0.01, 1, 4, 12])
        given = random_mechanism(alphabet.symbols, rng.integers(2, 5), epsilon, rng)
        given = KNOWN["cycle"].build(alphabet, epsilon) if trial % 3 == 0 else given
        matrix, masses = merge_tied_rows(given, alphabet)
        image = np.array(alphabet.masses[:2]) @ given
        assert np.array(masses[:2]) @ matrix == close(image)
        stairs = refine(matrix, epsilon)
        assert stairs.merged(stairs.matrix) == close(matrix, 1e-8)
        assert_private(stairs.matrix, epsilon)
        same = stairs.parents[1:] == stairs.parents[:-1]
        assert (stairs.high[:, 1:] <= stairs.high[:, :-1])[:, same].all()
        gaps = any(max(rows) - min(rows) >= len(rows) for rows in high_sets(stairs))
        found = find_obstruction(stairs, masses)
        assert bool(found) == gaps
        if found:
            kinds.append(found.kind)
            ends = []
            for fine in perturb(stairs, found, masses):
                assert_private(fine, epsilon)
                ends.append(np.array(masses[:2]) @ stairs.merged(fine))
            assert (ends[0] + ends[1]) / 2 == close(image, 1e-8)
            assert (ends[0] != ends[1]).any()
    assert min(kinds.count("zigzag"), kinds.count("3-cycle")) > 40


def test_every_contiguous_staircase_peels_into_private_partitions():
    rng = np.random.default_rng(2)
    for _ in range(100):
        epsilon, columns = rng.choice([0.01, 1, 12, 50]), []
        for weight in rng.dirichlet(np.ones(rng.integers(1, 5))):
            blocks = np.cumsum(rng.random(6) < 0.5)
            high = np.where(blocks[:, None] == np.unique(blocks), math.exp(epsilon), 1)
            columns.append(weight * high / high[0].sum())
        matrix = rng.permutation(np.hstack(columns), axis=1)
        stairs = refine(matrix, epsilon)
        layers = peel(stairs)
        assert stairs.merged(sum(part.weight * part.matrix for part in layers)) == close(matrix)
        for part in layers:
            assert_private(part.matrix, epsilon)
            favourite = part.matrix.argmax(axis=1)
            assert np.count_nonzero(np.diff(favourite)) + 1 == np.count_nonzero(part.matrix[0])


@pytest.mark.parametrize("merge", [[0, 0, 1, 2], [0, 1, 0, 1], [1, 0, 0, 0]])
def test_merging_outputs_adds_only_noise(merge):
    merged, signal, noise = split_merged(np.array([0, 1, 1, 2, 3]), np.array(merge), 2.0)
    assert signal.weight == close((math.exp(2) + max(merge)) / (math.exp(2) + 3))
    assert signal.weight * signal.matrix + noise.weight * noise.matrix == close(merged)
    assert_private(signal.matrix, 2)
    assert_private(noise.matrix, 0)
    assert oracle.matrix_value(merged, *PAPER, "kl") < oracle.matrix_value(
        signal.matrix, *PAPER, "kl"
    )

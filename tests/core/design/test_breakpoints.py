"""Breakpoints, against the reference cases, brute force and closed forms."""

import math
from itertools import cycle, pairwise

import numpy as np
import pytest

from spr_core import InputError, breakpoints, solve
from spr_core.design.breakpoints import find_ranges
from spr_core.design.warm_up import compile_kernel
from spr_core.model.alphabet import sort_symbols
from spr_core.objectives.catalogue import parse_objective
from spr_core.support.thresholds import bound_text
from tests.oracle import KINDS, PAPER, brute_force, cases_in, close, hard_pair, partition_value


@pytest.fixture(autouse=True, scope="module")
def _compiled():
    compile_kernel()


@pytest.mark.parametrize("case", cases_in("breakpoints.jsonl"))
def test_the_reference_cases(case):
    found = breakpoints(case["p0"], case["p1"], case["objective"], case["max_outputs"])
    assert found.tolist() == pytest.approx(case["epsilons"], abs=1e-9)


@pytest.mark.parametrize(
    ("kind", "objective", "budget"),
    list(zip(KINDS, cycle(["kl", "renyi:3", "fisher:0.3"]), cycle([None, 3]))),
)
def test_each_ranges_blocks_are_optimal_at_both_of_its_ends(kind, objective, budget):
    pair = hard_pair(kind, 5, np.random.default_rng(len(kind + objective)))
    alphabet = sort_symbols(*pair)
    ranges = find_ranges(alphabet, parse_objective(objective), budget, 50)
    assert (np.diff(ranges.bounds) > 0).all()
    for ends, edges in zip(pairwise(ranges.bounds), ranges.edges, strict=True):
        blocks = np.split(alphabet.order, edges[1:-1])
        for epsilon in np.maximum(ends, 1e-4):
            best = brute_force(*pair, epsilon, objective, budget)
            assert partition_value(*pair, epsilon, objective, blocks) == close(best)


@pytest.mark.parametrize("tolerance", [0, 0.02])
def test_the_solver_changes_its_blocks_at_each_breakpoint_and_nowhere_else(tolerance):
    pair = np.random.default_rng(0).dirichlet(np.ones(200), 2)
    found = breakpoints(*pair, tolerance=tolerance)
    sides = np.sort(np.concatenate(([0.001, 10], found - 1e-6, found + 1e-6)))
    edges = [solve(*pair, epsilon, tolerance=tolerance).edges.tolist() for epsilon in sides]
    assert len(found) > 50
    assert [a != b for a, b in pairwise(edges)] == [False, True] * len(found) + [False]


def test_mirror_images_that_tie_at_every_epsilon_are_no_breakpoints():
    # {0}, {1, 2} and {0, 1}, {2} are equally good, until each answer gets a block.
    [found] = breakpoints([1, 3, 6], [6, 3, 1], "hellinger")
    two, three = (
        partition_value([1, 3, 6], [6, 3, 1], found, "hellinger", blocks)
        for blocks in ([[0], [1, 2]], [[0], [1], [2]])
    )
    assert two == close(three)


@pytest.mark.parametrize("objective", ["hockey-stick:1.5", "f:max(t-1.5, 0)"])
def test_the_hockey_stick_leaves_zero_where_its_best_block_passes_the_ratio(objective):
    # 1 + c·0.87 = 1.5·(1 + c·0.26), for the three answers whose ratio is at least 1.5.
    assert breakpoints(*PAPER, objective, up_to=2).tolist() == [close(math.log1p(0.5 / 0.48))]


def test_what_has_no_breakpoints():
    assert breakpoints(*PAPER, "tv").size == breakpoints(*PAPER, "lr:2").size == 0
    assert breakpoints(*PAPER, max_outputs=1).size == breakpoints(*PAPER, up_to=0).size == 0
    assert breakpoints([1, 2, 3], [2, 4, 6]).size == breakpoints([1], [1]).size == 0


@pytest.mark.parametrize(
    "formula",
    [
        "abs(t-2)",
        "abs(t/3-0.7)",
        "3*t-3",
        "abs(t-0.3)+1e6*t",
        "(t+1)^2-t^2",
        "max(0.3*t-0.7,0.1*t)",
    ],
)
def test_an_optimum_that_is_zero_throughout_has_one_block_and_no_breakpoints(formula):
    pair = [2, 1, 1, 1, 2], [3, 1, 2, 2, 2]  # every ratio is where f is straight
    assert breakpoints(*pair, f"f:{formula}").size == 0
    assert {solve(*pair, epsilon, f"f:{formula}").outputs for epsilon in range(10)} == {1}


@pytest.mark.parametrize("formula", ["abs(t-1.5)", "max(t/3, 0.1*t+0.35)", "abs(t-1.5)-1e3*t"])
def test_a_line_added_to_the_hockey_stick_moves_no_breakpoint(formula):
    expected = breakpoints(*PAPER, "hockey-stick:1.5", up_to=3)
    assert breakpoints(*PAPER, f"f:{formula}", up_to=3) == pytest.approx(expected, abs=1e-8)


def test_a_bump_between_two_straight_stretches_still_counts():
    bump = "f:t + min(max(t-2, 0), max(30-t, 0))"
    assert solve(*PAPER, 2, bump).value == close(brute_force(*PAPER, 2, "hockey-stick:2", None))


def test_typing_a_printed_breakpoint_gives_the_blocks_that_begin_there():
    pair = np.random.default_rng(0).dirichlet(np.ones(200), 2)
    ranges = find_ranges(sort_symbols(*pair), parse_objective("kl"), None, 10)
    texts = [bound_text(ranges.bounds, at) for at in range(len(ranges.bounds))]
    assert (texts[0], texts[-1]) == ("0", "10")
    for text, edges in zip(texts[1:-1], ranges.edges[1:], strict=True):
        assert solve(*pair, float(text)).edges.tolist() == edges.tolist()
    close_together = np.array([0, 2.69104, 2.69108, 10])
    assert [bound_text(close_together, at) for at in (1, 2)] == ["2.69105", "2.692"]


def test_labels_are_paired_and_the_search_ends_where_asked():
    p0, p1 = (dict(zip("abcde", side, strict=True)) for side in PAPER)
    whole = breakpoints(*PAPER)
    found = breakpoints(p0, dict(reversed(p1.items())), up_to=5)
    assert found.tolist() == close(whole[whole < 5].tolist())
    assert 0 < len(found) < len(whole)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"objective": "chernoff"}, "Chernoff information is neither"),
        ({"up_to": 51}, "up_to must be"),
        ({"up_to": math.nan}, "up_to must be"),
        ({"max_outputs": 0}, "max_outputs"),
        ({"tolerance": 2}, "tolerance"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        breakpoints(*PAPER, **arguments)

import math
from itertools import combinations, pairwise, product

import numpy as np
import pytest
from scipy.special import bdtrc, expit, stirling2

from spr_core import solve_reference
from spr_core.model.alphabet import sort_symbols
from spr_core.objectives.catalogue import parse_objective
from spr_core.paper import teaching
from tests import oracle
from tests.oracle import PAPER, close

KL, ALPHABET = parse_objective("kl"), sort_symbols(*PAPER)


def test_warners_estimate_is_unbiased_with_the_error_that_it_states():
    surveys = teaching.warner_surveys(2000, 200, 60, 0.75, seed=0)
    assert {survey.truths.sum() for survey in surveys} == {60}
    estimates = [survey.estimate for survey in surveys]
    assert np.mean(estimates) == pytest.approx(0.3, abs=0.005)
    assert np.std(estimates) == close(surveys[0].error, 0.05)


def test_odds_errors_and_evidence():
    assert teaching.belief_after(np.array([0.1]), math.log(3)) == close([0.25])
    assert teaching.threshold_errors(ALPHABET, 2) == close((0.13, 0.26))
    assert teaching.evidence_path(ALPHABET, 100_000, 0)[-1] / 100_000 == close(0.939795, 0.02)


def test_no_grouping_at_all_beats_the_sorted_one():
    values = [
        teaching.grouping_value(ALPHABET, np.array(g), 5, KL.divergence)
        for g in product(range(4), repeat=5)
    ]
    assert max(values) == close(0.8947423230998675)


def test_the_lessons_table_has_the_papers_own_scores():
    def score(start, end):
        u, v = (1 + math.expm1(5) * sum(side[start:end]) for side in PAPER)
        return v * (u / v) * math.log(u / v)

    table = teaching.paper_table(ALPHABET, 5)
    for blocks, end in ((s, i) for s in range(1, 6) for i in range(s, 6)):
        best = max(
            sum(score(*run) for run in pairwise((0, *cuts, end)))
            for cuts in combinations(range(1, end), blocks - 1)
        )
        assert table.totals[blocks - 1, end] == pytest.approx(best, abs=1e-11)
    assert table.values.max() == close(oracle.brute_force(*PAPER, 5, "kl"))


def test_blocks_with_no_lies_are_the_limit_of_a_large_epsilon():
    limits = [oracle.brute_force(*PAPER, 60, "kl", blocks) for blocks in range(1, 6)]
    assert teaching.kl_without_lies(ALPHABET) == close(limits)


def test_a_gap_is_found_exactly_when_a_block_is_no_run():
    for blocks in map(np.array, product(range(3), repeat=5)):
        gap = teaching.first_gap(ALPHABET, blocks)
        assert (gap is None) == (np.count_nonzero(np.diff(blocks)) + 1 == len(set(blocks)))
        if gap:
            block, skipped = gap
            assert block in set(blocks[:skipped]) & set(blocks[skipped + 1 :])
            assert blocks[skipped] != block


def test_each_row_of_the_table_is_the_best_with_that_many_blocks():
    table = teaching.algorithm_table(ALPHABET, 5, KL.divergence)
    assert table.values[:3] == close([oracle.brute_force(*PAPER, 5, "kl", n) for n in (1, 2, 3)])
    assert table.values[4] == close(
        oracle.partition_value(*PAPER, 5, "kl", [[n] for n in range(5)])
    )


@pytest.mark.parametrize("gamma", [1, 1.5, 4])
def test_the_hockey_stick_closed_form_and_its_fixed_threshold(gamma):
    for epsilon in (0.2, 2, 8):
        expected = oracle.brute_force(*PAPER, epsilon, f"hockey-stick:{gamma}")
        assert teaching.hockey_stick_optimum(ALPHABET, epsilon, gamma) == close(expected)
        if expected:
            top = solve_reference(*PAPER, epsilon, f"hockey-stick:{gamma}").blocks[-1]
            assert top.tolist() == np.flatnonzero(np.divide(*PAPER) >= gamma).tolist()


@pytest.mark.parametrize("epsilon", [0.1, 1.1, 8])
def test_the_closed_forms_agree_with_scipy(epsilon):
    truth = expit(epsilon)
    for reports in range(1, 26, 2):
        expected = bdtrc(reports // 2, reports, truth)
        assert teaching.majority_is_true(epsilon, reports) == close(expected)
    local = math.sqrt(truth * (1 - truth) / 300) / (2 * truth - 1)
    assert teaching.standard_errors(epsilon, 300)[0] == close(local)


def test_the_groupings_are_counted_as_scipy_counts_them():
    for answers in range(1, 9):
        expected = stirling2(answers, range(answers + 1), exact=True).sum()
        assert teaching.count_groupings(answers) == expected

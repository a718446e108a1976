import os
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp, mpf
from scipy.stats import chisquare

from spr_core import InputError, solve
from spr_core.model.response import chance_of_lying
from spr_core.support.randomness import coins, uniform_below
from tests.oracle import PAPER, close


def scripted(*rounds):
    queue = list(rounds)
    return lambda count: np.array(queue.pop(0), dtype=np.uint64).reshape(count)


def test_frequencies_follow_the_matrix():
    best, rng = solve(np.arange(1, 9) ** 3, np.arange(8, 0, -1) ** 3, 6), np.random.default_rng(0)
    assert best.outputs > 3
    for symbol in range(8):
        counts = np.bincount(best.privatize(np.full(200_000, symbol), rng))
        assert chisquare(counts, 200_000 * best.matrix[symbol]).pvalue > 1e-4
    fresh = solve(*PAPER, 2)
    fresh.privatize([1])
    assert "matrix" not in vars(fresh)


def test_the_coin_compares_every_digit():
    chance = Fraction(5 * 2**64 + 7, 2**128)
    assert coins(chance, 5, scripted([4, 5, 5, 5, 6], [6, 7, 8])).tolist() == [1, 1, 0, 0, 0]


def test_words_that_would_bias_a_lie_are_drawn_again():
    assert uniform_below(3, 2, scripted([2**64 - 1, 2**64 - 2], [4])).tolist() == [1, 2]


def test_a_lie_of_probability_2e_22_can_happen(monkeypatch):
    best = solve([1, 9], [9, 1], 50)
    chance = chance_of_lying(50, 2)
    assert float(chance) == close(float(1 / (1 + mp.exp(50))), 1e-14)
    assert mpf((1 - chance).numerator) / chance.numerator <= mp.exp(50)
    rounds = [
        bytes(16),
        bytes(8) + b"\xff" * 8,
    ]  # both first words tie; only one second word is low
    monkeypatch.setattr(os, "urandom", lambda size: rounds.pop(0))
    assert best.privatize([0, 0]).tolist() == [1, 0]


def test_no_global_seed_is_read_or_set():
    best, answers = solve(*PAPER, 0.5), np.zeros((20, 20), int)
    before = np.random.get_state()[1].copy()  # noqa: NPY002
    assert (best.privatize(answers) != best.privatize(answers)).any()
    first, second = (best.privatize(answers, np.random.default_rng(1)) for _ in range(2))
    assert first.shape == (20, 20)
    assert (first == second).all()
    assert (np.random.get_state()[1] == before).all()  # noqa: NPY002


def test_one_block_and_no_answers():
    assert solve(*PAPER, 0).privatize([0, 4]).tolist() == [0, 0]
    assert solve(*PAPER, 1).privatize([]).tolist() == []


@pytest.mark.parametrize("answer", [5, -1, 0.5, float("nan")])
def test_an_answer_outside_the_alphabet_is_named(answer):
    with pytest.raises(InputError, match=f"answer {answer} is outside"):
        solve(*PAPER, 1).privatize([0, answer])

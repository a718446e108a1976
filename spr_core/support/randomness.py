"""Exact draws from random bits.

At ε = 50 a lie has probability 2e-22, which one uniform float cannot express.
"""

import os
from collections.abc import Callable
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from spr_core.support.arrays import Flags, Indices
from spr_core.support.errors import InputError, quote

Words = Callable[[int], NDArray[np.uint64]]


def word_source(rng: np.random.Generator | None) -> Words:
    """Return a source of random 64-bit words: the operating system's, unless given a Generator."""
    if rng is None:
        return lambda count: np.frombuffer(os.urandom(8 * count), dtype=np.uint64)
    if not isinstance(rng, np.random.Generator):
        raise InputError(
            f"rng must be a numpy.random.Generator, or None for secure bits, not {quote(rng)}."
        )
    return lambda count: rng.integers(0, 2**64, count, dtype=np.uint64)


def coins(chance: Fraction, count: int, words: Words) -> Flags:
    """Toss coins with exactly this chance, below 1, by comparing digits in base 2^64."""
    heads, undecided = np.zeros(count, dtype=bool), np.arange(count)
    while len(undecided) and chance:
        whole, chance = divmod(chance * 2**64, 1)
        digit, drawn = np.uint64(whole), words(len(undecided))
        heads[undecided] = drawn < digit
        undecided = undecided[drawn == digit]
    return heads


def uniform_below(bound: int, count: int, words: Words) -> Indices:
    """Draw whole numbers from 0 to bound − 1, rejecting the words that would bias them."""
    values, missing = np.zeros(count, dtype=np.int64), np.arange(count)
    last = np.uint64(2**64 - 2**64 % bound - 1)
    while len(missing) and bound > 1:
        drawn = words(len(missing))
        values[missing] = drawn % np.uint64(bound)
        missing = missing[drawn > last]
    return values

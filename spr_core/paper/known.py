"""Mechanisms in common use, and the specimens of the paper's proof, as matrices."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from spr_core.compare.frequency_oracles import MAX_EXACT, all_sets, set_weights
from spr_core.datasets.examples import EXAMPLES
from spr_core.model.alphabet import Alphabet
from spr_core.model.hypotheses import Hypotheses, make_hypotheses
from spr_core.model.response import block_response
from spr_core.support.arrays import Floats, Indices
from spr_core.support.errors import InputError
from spr_core.support.limits import MAX_CELLS


@dataclass(frozen=True)
class KnownMechanism:
    """A mechanism for any hypotheses and ε, or a worked example with its own."""

    title: str
    build: Callable[[Alphabet, float], Floats]
    hypotheses: Hypotheses | None = None
    epsilon: float | None = None


def grouped_response(block_of: Indices, epsilon: float) -> Floats:
    """Return randomized response on any grouping. Block numbers that nobody has are left out."""
    blocks = np.unique(block_of)
    if len(block_of) * len(blocks) > MAX_CELLS:
        raise InputError(f"This matrix would have more than the limit of {MAX_CELLS:,} entries.")
    return block_response(block_of[:, None] == blocks, epsilon)


def _by_rank(rule: Callable[[Indices], Indices], alphabet: Alphabet, epsilon: float) -> Floats:
    return grouped_response(rule(alphabet.order.argsort()), epsilon)


def _binary(alphabet: Alphabet, epsilon: float) -> Floats:
    cut = alphabet.starts[alphabet.split_at(1.0)[1]]
    return _by_rank(lambda ranks: (ranks >= cut).astype(np.intp), alphabet, epsilon)


def _sets(name: str, alphabet: Alphabet, epsilon: float) -> Floats:
    if alphabet.symbols > MAX_EXACT:
        raise InputError(
            "This mechanism has a column for each set of answers, so it is written out for up to "
            f"{MAX_EXACT} answers."
        )
    sets = all_sets(alphabet.symbols)
    weights = set_weights(name, sets.sum(axis=0), alphabet.symbols, epsilon)
    return np.asarray(weights * (1 + math.expm1(epsilon) * sets))[:, weights > 0]


def _one_bit(alphabet: Alphabet, epsilon: float) -> Floats:
    """Send one bit, whose chance rises evenly from the first answer to the last."""
    places = np.linspace(0, 1, alphabet.symbols)
    return np.asarray(
        (1 + math.expm1(epsilon) * np.column_stack((1 - places, places))) / (math.exp(epsilon) + 1)
    )


def _all_but_one(alphabet: Alphabet, epsilon: float) -> Floats:
    high = 1 - (alphabet.order.argsort()[:, None] * 3 // alphabet.symbols == np.arange(3))
    return np.asarray((1 + math.expm1(epsilon) * high) / (3 + 2 * math.expm1(epsilon)))


def _refinement_example(*_: object) -> Floats:
    first = np.array([0.3124, 0.4017, 0.2865, 0.3588, 0.4279])
    return np.column_stack((first, 1 - first))


def _peeling_example(*_: object) -> Floats:
    rows = np.arange(1, 6)[:, None]
    high = (rows >= [1, 1, 2, 2, 3]) & (rows <= [1, 2, 2, 5, 5])
    return np.asarray(np.where(high, math.e, 1) * [10, 4, 3, 7, 7] / (17 + 14 * math.e))


_PAPER = EXAMPLES["paper"].hypotheses
IN_USE = {
    "one-bit": KnownMechanism("One-bit mean estimation, as used for telemetry", _one_bit),
    "randomized-response": KnownMechanism(
        "k-ary randomized response", lambda a, x: grouped_response(np.arange(a.symbols), x)
    ),
    "symmetric-unary": KnownMechanism(
        "Symmetric unary encoding (basic RAPPOR)", partial(_sets, "symmetric-unary")
    ),
    "optimised-unary": KnownMechanism(
        "Optimised unary encoding (OUE)", partial(_sets, "optimised-unary")
    ),
    "subset-selection": KnownMechanism("Subset selection", partial(_sets, "subset-selection")),
    "binary": KnownMechanism("The binary mechanism", _binary),
}
SPECIMENS = {
    "refinement": KnownMechanism("The paper's example of slicing", _refinement_example, _PAPER, 1),
    "zigzag": KnownMechanism(
        "A zigzag: odd against even ranks", partial(_by_rank, lambda ranks: ranks % 2)
    ),
    "cycle": KnownMechanism("A 3-cycle: name a third that you are not in", _all_but_one),
    "peeling": KnownMechanism("The paper's example of peeling", _peeling_example, _PAPER, 1),
    "six": KnownMechanism(
        "The paper's six answers in three blocks",
        lambda _, x: grouped_response(np.array([0, 0, 1, 1, 1, 2]), x),
        make_hypotheses(range(1, 7), range(6, 0, -1)),  # the paper fixes only their order
    ),
}
KNOWN = SPECIMENS | IN_USE

"""Randomized response with a die, coins or cards, for a survey that uses no computer."""

import math
from dataclasses import dataclass
from fractions import Fraction

from spr_core.design.mechanism import Mechanism
from spr_core.design.solver import design
from spr_core.model.alphabet import Alphabet
from spr_core.objectives.catalogue import Objective
from spr_core.support.errors import InputError, listing, quote


@dataclass(frozen=True)
class Device:
    """Something with equally likely outcomes, which are laid out in rows and columns.

    Attributes:
        title: What it is called in a sentence.
        action: How to get one outcome.
        again: How to start over.
        rows: The name of each row.
        columns: The name of each column.
    """

    title: str
    action: str
    again: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]

    @property
    def outcomes(self) -> int:
        """The number of equally likely outcomes."""
        return len(self.rows) * len(self.columns)


_FACES, _SIDES = tuple("123456"), ("heads", "tails")
DEVICES = {
    "die": Device("a die", "Roll a die.", "Roll again", ("The die shows",), _FACES),
    "coins": Device(
        "two coins",
        "Toss one coin, and then another.",
        "Toss both again",
        tuple(f"First coin {side}" for side in _SIDES),
        tuple(f"Second coin {side}" for side in _SIDES),
    ),
    "dice": Device(
        "two dice",
        "Roll one die, and then another.",
        "Roll both again",
        tuple(f"First die {face}" for face in _FACES),
        tuple(f"Second die {face}" for face in _FACES),
    ),
    "cards": Device(
        "a pack of cards",
        "Shuffle a pack of 52 cards, with no jokers, and draw one.",
        "Put it back, shuffle and draw again",
        ("Spades", "Hearts", "Diamonds", "Clubs"),
        ("A", *map(str, range(2, 11)), "J", "Q", "K"),
    ),
}


@dataclass(frozen=True)
class Procedure:
    """What to do on each outcome of a device.

    Attributes:
        device: The die, coins or cards.
        blocks: The number of reports to choose from.
        truthful: On this many outcomes, report your own block.
        forced: On this many for each block, report that block whatever the truth.
    """

    device: Device
    blocks: int
    truthful: int
    forced: int

    @property
    def repeats(self) -> int:
        """The number of outcomes on which to start over."""
        return self.device.outcomes - self.truthful - self.blocks * self.forced

    @property
    def odds(self) -> Fraction:
        """e^ε: how many times likelier a report is from its own block than from another."""
        return Fraction(self.truthful + self.forced, self.forced)

    @property
    def epsilon(self) -> float:
        """The privacy level that this really gives."""
        return math.log(self.odds)


def check_device(name: object) -> Device:
    """Return the device of this name."""
    if not isinstance(name, str) or name not in DEVICES:
        raise InputError(f"device must be one of {listing(list(DEVICES))}, not {quote(name)}.")
    return DEVICES[name]


def best_procedure(device: Device, blocks: int, epsilon: float) -> Procedure | None:
    """Return the procedure with the highest ε that is allowed, and then the fewest repeats."""
    every = (
        Procedure(device, blocks, truthful, forced)
        for forced in range(1, device.outcomes // blocks + 1)
        for truthful in range(1, device.outcomes - blocks * forced + 1)
    )
    allowed = (procedure for procedure in every if procedure.epsilon <= epsilon)
    return max(allowed, key=lambda procedure: (procedure.odds, procedure.forced), default=None)


def design_for_device(
    alphabet: Alphabet, epsilon: float, objective: Objective, budget: int | None, device: Device
) -> tuple[Mechanism, Procedure]:
    """Return the best mechanism that a device can run within ε, and how to run it.

    For a number of blocks, a higher ε is never worse, so one procedure for each number will do.
    """
    found: list[tuple[Mechanism, Procedure]] = []
    for blocks in range(2, min(budget or alphabet.classes, alphabet.classes) + 1):
        procedure = best_procedure(device, blocks, epsilon)
        if procedure is None:
            break
        best = design(alphabet, procedure.epsilon, objective, blocks)
        if best.outputs < blocks:  # more blocks do not help at this ε, and would only lower it
            break
        found.append((best, procedure))
    if found:
        return max(found, key=lambda pair: pair[0].value)
    if best_procedure(device, 2, epsilon):
        raise InputError(f"No rule for {device.title} tells these hypotheses apart.")
    min_epsilon = Procedure(device, 2, 1, (device.outcomes - 1) // 2).epsilon
    raise InputError(
        f"No rule for {device.title} is as private as ε = {epsilon:g}. The least that it can give "
        f"is ε = {math.ceil(1000 * min_epsilon) / 1000:g}."
    )

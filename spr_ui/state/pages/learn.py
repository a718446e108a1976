"""What the links to the lesson and to its exercises hold."""

from dataclasses import replace
from typing import TypeVar

from spr_core.support.errors import InputError
from spr_ui.state.parameters import Parameter, decimal, option, whole

_Value = TypeVar("_Value")

_PAGE = ("learn",)

# The lesson's pictures have room for this many answers.
MAX_ANSWERS = 8
_CELLS = MAX_ANSWERS * (MAX_ANSWERS + 1) // 2


def _read_blocks(text: str) -> tuple[int, ...]:
    numbers, names = text.split(","), [str(block + 1) for block in range(MAX_ANSWERS)]
    if not set(numbers) <= set(names):
        raise InputError(f"must be numbers from 1 to {MAX_ANSWERS} with commas between them")
    return tuple(map(names.index, numbers))


def _write_blocks(blocks: tuple[int, ...]) -> str:
    return ",".join(str(block + 1) for block in blocks)


def _odd(parameter: Parameter[int]) -> Parameter[int]:
    low, high = map(int, parameter.ends)

    def read(text: str) -> int:
        if text not in map(str, range(low, high + 1, 2)):
            raise InputError(f"must be an odd number from {low} to {high}")
        return int(text)

    return replace(parameter, read=read)


def _about_the_answers(parameter: Parameter[_Value]) -> Parameter[_Value]:
    """Let a value go when P₀ or P₁ changes, on whichever page that happens."""
    return replace(parameter, lapses=lambda old, new: old.pair.digest != new.pair.digest)


STEP = whole("step", 1, 1, 10, _PAGE)
# The answer that is chosen for the step's question.
REPLY = option("reply", "", ("1", "2", "3"), _PAGE)

TRUTH = option("truth", "no", ("no", "yes"), _PAGE)
TOSSES = whole("tosses", 0, 0, 1_000_000, _PAGE)
# How the last toss fell.
COIN = option("coin", "truth", ("truth", "opposite"), _PAGE)
CROWD = whole("crowd", 1, 1, 1_000, _PAGE)
PRIOR = whole("prior", 10, 1, 99, _PAGE)
CUT = _about_the_answers(whole("cut", 1, 1, MAX_ANSWERS - 1, _PAGE))
SAMPLE = whole("sample", 1, 1, 1_000, _PAGE)
# Each answer's block, from 0. Without any, neighbours are kept apart.
BLOCKS = _about_the_answers(
    Parameter[tuple[int, ...]]("blocks", (), _read_blocks, _PAGE, _write_blocks)
)
MOVE = _about_the_answers(whole("move", 1, 1, _CELLS + 1 + MAX_ANSWERS, _PAGE))
GAMMA = _about_the_answers(decimal("gamma", None, 1, 6, _PAGE))
MOVED = whole("moved", 0, 0, 100, _PAGE)
PEOPLE = whole("people", 1_000, 100, 1_000_000, _PAGE)
TIMES = _odd(whole("times", 3, 1, 25, _PAGE))

SHEET = option("sheet", "exercises", ("exercises", "key"), ("exercises",))

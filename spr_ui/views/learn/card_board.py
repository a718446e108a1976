"""The board on which a student moves answers between blocks by hand."""

from dataclasses import dataclass, field

import numpy as np

from spr_core.model.alphabet import Alphabet
from spr_core.model.hypotheses import Hypotheses
from spr_core.support.arrays import Indices
from spr_ui.charts.base import block_colour
from spr_ui.pictures.wording import answer_name
from spr_ui.runtime.visit import current_visit
from spr_ui.text import number
from spr_ui.widgets.live import mount, new_gesture


@dataclass
class _Grouping:
    """The student's block for each answer, and the fingerprint of those answers' weights."""

    digest: bytes = b""
    blocks: list[int] = field(default_factory=list)


def block_board(pair: Hypotheses, alphabet: Alphabet) -> Indices:
    """Draw the board, and return each answer's block. At first, neighbours are kept apart."""
    state, size = current_visit().part(_Grouping), alphabet.symbols
    if state.digest != pair.digest:
        state.digest, state.blocks = pair.digest, (alphabet.order.argsort() % 2).tolist()
    elif (gesture := new_gesture("board")) and _is_grouping(gesture.value, size):
        state.blocks = gesture.value
    tallest = float(max(pair.p0.max(), pair.p1.max()))
    answers = [
        {
            "label": answer_name(label, 24),
            "ratio": number(first / second),
            "bars": [round(first / tallest, 3), round(second / tallest, 3)],
        }
        for label, first, second in zip(
            pair.labels, pair.p0.tolist(), pair.p1.tolist(), strict=True
        )
    ]
    mount(
        "board",
        "board",
        {
            "answers": answers,
            "order": alphabet.order.tolist(),
            "blocks": state.blocks,
            "colours": list(map(block_colour, range(size))),
        },
    )
    return np.array(state.blocks)


def _is_grouping(sent: object, size: int) -> bool:
    return (
        isinstance(sent, list)
        and len(sent) == size
        and all(type(block) is int and 0 <= block < size for block in sent)
    )

"""The board on which a student moves answers between blocks by hand."""

import numpy as np

from spr_core.support.arrays import Indices
from spr_ui.charts.base import block_colour
from spr_ui.pictures.parts import Alert, Live, Part
from spr_ui.pictures.results import Results
from spr_ui.pictures.wording import answer_name
from spr_ui.state.pages.learn import BLOCKS
from spr_ui.state.values import Values
from spr_ui.text import number


def block_board(values: Values, results: Results) -> tuple[list[Part], Indices]:
    """Return the board, and each answer's block. At first, neighbours are kept apart."""
    pair, order, size = results.pair, results.alphabet.order, results.alphabet.symbols
    blocks, notes = list(values[BLOCKS]), []
    if not _is_grouping(blocks, size):
        if blocks:
            misfit = f"The link's blocks do not fit these {size} answers, so the board starts anew."
            notes.append(Alert("warning", misfit))
        blocks = (order.argsort() % 2).tolist()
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

    def move(before: Values, sent: list[int]) -> Values:
        return before.set(BLOCKS, tuple(sent)) if _is_grouping(sent, size) else before

    colours = list(map(block_colour, range(size)))
    data = {"answers": answers, "order": order.tolist(), "blocks": blocks, "colours": colours}
    # The note comes after the board, which would lose the keyboard's focus if it had to move up.
    return [Live("board", "board", data, move), *notes], np.array(blocks)


def _is_grouping(sent: object, size: int) -> bool:
    return (
        isinstance(sent, list)
        and len(sent) == size
        and all(type(block) is int and 0 <= block < size for block in sent)
    )

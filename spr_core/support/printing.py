"""Print long lists briefly, so that a result stays short at any number of answers."""

from collections.abc import Callable

_MAX_SHOWN = 8
_MAX_CHARACTERS = 40


def shown_places(count: int) -> list[int]:
    """Return the places of every item, or of the first and last few if there are many."""
    return list(range(count)) if count <= _MAX_SHOWN else [0, 1, 2, *range(count - 3, count)]


def abridged(count: int, write: Callable[[int], str], gap: str = "… {:,} more …") -> list[str]:
    """Write the items at `shown_places` in order, with the number that is left out between."""
    texts = list(map(write, shown_places(count)))
    if left_out := count - len(texts):
        texts.insert(len(texts) // 2, gap.format(left_out))
    return texts


def clipped(text: str) -> str:
    """Cut a long label short."""
    return text if len(text) <= _MAX_CHARACTERS else f"{text[: _MAX_CHARACTERS - 1]}…"

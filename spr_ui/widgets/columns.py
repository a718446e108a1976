"""Offer a table's columns in a select box, under titles that tell them apart."""

from collections.abc import Sequence
from itertools import takewhile

from spr_core.reading.cells.table import Table
from spr_ui.text import shorten

NO_COLUMN = -1


def shorten_apart(texts: Sequence[str], width: int) -> list[str]:
    """Shorten texts, keeping the place at which those that start alike differ.

    >>> shorten_apart(["How often do you take the bus?", "How often do you take the tram?"], 20)
    ['How often… the bus?', 'How often… the tram?']
    """
    texts = [" ".join(text[:2_000].split()) for text in texts]
    alike: dict[str, list[int]] = {}
    for at, text in enumerate(texts):
        alike.setdefault(shorten(text, width), []).append(at)
    titles = [""] * len(texts)
    for title, places in alike.items():
        letters = zip(*(texts[at] for at in places), strict=False)
        shared = sum(1 for _ in takewhile(lambda column: len(set(column)) == 1, letters))
        start = texts[places[0]].rfind(" ", 0, max(shared - 1, 0)) + 1
        start = start if shared - start < width // 4 else shared - 3
        for at in places:
            rest = shorten(texts[at][start:], width // 2)
            cut = f"{shorten(texts[at], width // 2)} {rest}"
            titles[at] = cut if len(places) > 1 and len(texts[at]) > width else title
    return titles


def column_options(table: Table, none: str = "") -> dict[int, str]:
    """Return a title for each column's position, with its question if the file gives one.

    `none` is the title of a first option for no column.
    """
    texts = [
        f"{column.title}: {column.codebook.question}" if column.codebook.question else column.title
        for column in table.columns
    ]
    return ({NO_COLUMN: none} if none else {}) | dict(enumerate(shorten_apart(texts, 90)))

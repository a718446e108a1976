"""Columns of text without Arrow. Each function gives what its namesake in `arrow_texts` gives."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import chain, compress
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from spr_core.support.arrays import Flags, Floats

_TOKEN = re.compile(r"\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\$", re.DOTALL)
# In RE2 these classes hold ASCII only, and the end of a text is not before a last line break.
_CLASSES = {r"\d": "0-9", r"\s": r"\t\n\f\r ", r"\w": "0-9A-Za-z_"}
_OUTSIDE = {"$": r"\Z", r"\b": r"(?a:\b)", r"\B": r"(?a:\B)"}
_OUTSIDE |= {name: f"[{members}]" for name, members in _CLASSES.items()}
_OUTSIDE |= {name.upper(): f"[^{members}]" for name, members in _CLASSES.items()}
# Python takes Turkish İ and ı for cases of i, and RE2 does not. Noncharacters stand in for them.
_TURKISH = str.maketrans("İı", "\ufdd0\ufdd1")


class Cell(str):
    """One cell of a column."""

    __slots__ = ()

    def as_py(self) -> str:
        """Return the cell as a string."""
        return str(self)


class PlainTexts:
    """A list of strings, with those methods of an Arrow array that the reader uses."""

    __slots__ = ("cells",)

    def __init__(self, cells: Iterable[str]) -> None:
        self.cells = list(cells)

    def __len__(self) -> int:
        return len(self.cells)

    @overload
    def __getitem__(self, rows: int) -> Cell: ...
    @overload
    def __getitem__(self, rows: slice) -> PlainTexts: ...
    def __getitem__(self, rows: int | slice) -> Cell | PlainTexts:
        return PlainTexts(self.cells[rows]) if isinstance(rows, slice) else Cell(self.cells[rows])

    def take(self, rows: Sequence[int] | NDArray[Any]) -> PlainTexts:
        """Return the cells of these rows."""
        return PlainTexts(map(self.cells.__getitem__, np.asarray(rows).tolist()))

    def filter(self, kept: Flags) -> PlainTexts:
        """Return the cells that are marked."""
        return PlainTexts(compress(self.cells, kept.tolist()))

    def to_pylist(self) -> list[str]:
        """Return the cells as strings."""
        return self.cells.copy()


def of_strings(cells: Sequence[str]) -> PlainTexts:
    """Return a column. Half of a Unicode character raises UnicodeError."""
    "".join(cells).encode()
    return PlainTexts(cells)


def joined(columns: Iterable[PlainTexts]) -> PlainTexts:
    """Return one column after the other."""
    return PlainTexts(chain.from_iterable(column.cells for column in columns))


def _flags(marks: Iterable[object]) -> Flags:
    return np.fromiter(map(bool, marks), bool)


def are_filled(texts: PlainTexts) -> Flags:
    """Mark the cells that are not empty."""
    return _flags(texts.cells)


def beyond_ascii(texts: PlainTexts) -> list[str]:
    """Return the cells that hold other characters than ASCII's."""
    return [cell for cell in texts.cells if not cell.isascii()]


@cache
def _as_in_re2(pattern: str, ignore_case: bool) -> re.Pattern[str]:
    def rewritten(token: re.Match[str]) -> str:
        if token[0].startswith("["):
            return re.sub(r"\\.", lambda name: _CLASSES.get(name[0], name[0]), token[0])
        return _OUTSIDE.get(token[0], token[0])

    flags = re.IGNORECASE if ignore_case else re.NOFLAG
    return re.compile(_TOKEN.sub(rewritten, pattern.translate(_TURKISH)), flags)


def matching(texts: PlainTexts, pattern: str, ignore_case: bool = False) -> Flags:
    """Mark the cells in which a pattern of RE2 is found."""
    cells = (cell if cell.isascii() else cell.translate(_TURKISH) for cell in texts.cells)
    return _flags(map(_as_in_re2(pattern, ignore_case).search, cells))


def replaced(texts: PlainTexts, old: str, new: str) -> PlainTexts:
    """Replace a piece of text wherever it occurs."""
    return PlainTexts(cell.replace(old, new) for cell in texts.cells)


def among(texts: PlainTexts, wanted: Sequence[str]) -> Flags:
    """Mark the cells that are one of these."""
    return _flags(map(set(wanted).__contains__, texts.cells))


def place_of(texts: PlainTexts, wanted: str) -> int:
    """Return the first row that holds this text, or −1."""
    return texts.cells.index(wanted) if wanted in texts.cells else -1


def as_floats(texts: PlainTexts) -> Floats:
    """Read cells that are all plainly written numbers."""
    return np.fromiter(map(float, texts.cells), np.float64)


def encoded(texts: PlainTexts) -> tuple[PlainTexts, NDArray[np.int32]]:
    """Return each text once, in order of first appearance, and each row's place among them."""
    places: dict[str, int] = {}
    codes = np.array([places.setdefault(cell, len(places)) for cell in texts.cells], np.int32)
    return PlainTexts(places), codes


def trimmed(texts: PlainTexts) -> PlainTexts:
    """Strip the space around each cell. A column that has none is returned itself."""
    cells = list(map(str.strip, texts.cells))
    return texts if cells == texts.cells else PlainTexts(cells)

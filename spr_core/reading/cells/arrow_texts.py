"""Columns of text as Arrow arrays, in which a million cells cost no Python objects."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from spr_core.support.arrays import Flags, Floats

_CACHED_ROWS = 100_000  # longer scratch arrays leave the cache


def of_strings(cells: Sequence[str]) -> Any:
    """Return a column. Half of a Unicode character raises UnicodeError."""
    return pa.array(cells, pa.string())


def joined(columns: Iterable[Any]) -> Any:
    """Return one column after the other."""
    return pa.concat_arrays(list(columns))


def are_filled(texts: Any) -> Flags:
    """Mark the cells that are not empty."""
    return np.asarray(pc.binary_length(texts)) > 0


def beyond_ascii(texts: Any) -> list[str]:
    """Return the cells that hold other characters than ASCII's."""
    return list(texts.filter(pc.invert(pc.string_is_ascii(texts))).to_pylist())


def matching(texts: Any, pattern: str, ignore_case: bool = False) -> Flags:
    """Mark the cells in which a pattern is found. It is one of RE2, so it cannot look around."""
    return np.array(pc.match_substring_regex(texts, pattern, ignore_case=ignore_case), dtype=bool)


def replaced(texts: Any, old: str, new: str) -> Any:
    """Replace a piece of text wherever it occurs."""
    return pc.replace_substring(texts, old, new)


def among(texts: Any, wanted: Sequence[str]) -> Flags:
    """Mark the cells that are one of these."""
    return np.asarray(pc.is_in(texts, of_strings(wanted)))


def place_of(texts: Any, wanted: str) -> int:
    """Return the first row that holds this text, or −1."""
    return int(texts.index(wanted).as_py())


def as_floats(texts: Any) -> Floats:
    """Read cells that are all plainly written numbers."""
    return np.asarray(pc.cast(texts, pa.float64()))


def encoded(texts: Any) -> tuple[Any, NDArray[np.int32]]:
    """Return each text once, in order of first appearance, and each row's place among them."""
    if pa.types.is_dictionary(texts.type):
        used = texts.indices.dictionary_encode()
        distinct, codes = encoded(texts.dictionary.take(used.dictionary))
        return distinct, codes[np.asarray(used.indices)]
    coded = texts.dictionary_encode()
    return coded.dictionary, np.asarray(coded.indices)


def trimmed(texts: Any) -> Any:
    """Strip the space around each cell. Most columns have none, which their end bytes show."""
    _, offsets, data = texts.buffers()
    if not data:
        return texts
    ends = np.frombuffer(offsets, np.int32, len(texts) + 1, 4 * texts.offset)
    codes = np.frombuffer(data, np.int8)  # in which all but ASCII is negative
    lowest = codes.min()
    if lowest <= ord(" "):
        parts = (
            part.astype(np.intp) for part in np.array_split(ends, len(ends) // _CACHED_ROWS + 1)
        )
        lowest = min(codes.take(at - side, mode="clip").min() for at in parts for side in (0, 1))
    return pc.utf8_trim_whitespace(texts) if lowest <= ord(" ") else texts

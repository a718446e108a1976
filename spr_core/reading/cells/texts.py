"""Columns of text, held by Arrow where it is installed and by NumPy where it is not.

The static site runs the reader in a browser, which has NumPy and no Arrow. Both kinds give the same
results, so the reader's rules are written once. Besides the functions here, a rule may use only
`len(texts)`, a slice, `texts[row].as_py()`, and the methods `take`, `filter` and `to_pylist`.
"""

from typing import Any

try:
    from spr_core.reading.cells import arrow_texts as _kind
except ModuleNotFoundError:
    from spr_core.reading.cells import plain_texts as _kind  # type: ignore[no-redef]

Texts = Any

HAS_ARROW = _kind.__name__.endswith("arrow_texts")

among = _kind.among
are_filled = _kind.are_filled
as_floats = _kind.as_floats
beyond_ascii = _kind.beyond_ascii
encoded = _kind.encoded
joined = _kind.joined
matching = _kind.matching
of_strings = _kind.of_strings
place_of = _kind.place_of
replaced = _kind.replaced
trimmed = _kind.trimmed

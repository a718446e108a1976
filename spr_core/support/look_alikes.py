"""Labels that differ for Python, but that a person would take for one: 1 and “1”, Yes and yes."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator
from numbers import Integral

_WHOLE = re.compile(r"[-+]?[0-9]{1,300}")
_DECIMAL = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+(e[-+]?[0-9]{1,2})?")


def _appearance(label: Hashable) -> Hashable:
    """Return what is left of a label without its type, case, spacing and way of writing numbers."""
    if isinstance(label, tuple):
        return tuple(map(_appearance, label))
    text = " ".join(unicodedata.normalize("NFKC", str(label)).casefold().split())
    if _WHOLE.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text):
        return float(f"{float(text.replace(',', '.')):.14g}")
    return text.removesuffix(" 00:00:00")


def look_alikes(
    some: Iterable[Hashable], others: Iterable[Hashable]
) -> Iterator[tuple[Hashable, Hashable]]:
    """Yield each of some labels that looks like one of the others, together with that one.

    >>> list(look_alikes(["Yes ", "1,50", 7], ["yes", 1.5, 8]))
    [('Yes ', 'yes'), ('1,50', 1.5)]
    """
    seen = {_appearance(label): label for label in some}
    for label in others if seen else ():
        if (appearance := _appearance(label)) in seen:
            yield seen[appearance], label


def differ_in_type(first: Hashable, second: Hashable) -> bool:
    """Say whether two look-alikes are more than two spellings of a text, or two near numbers."""
    if isinstance(first, tuple) and isinstance(second, tuple):
        return any(a != b and differ_in_type(a, b) for a, b in zip(first, second, strict=True))
    kinds = str, (float, Integral)
    return not any(isinstance(first, kind) and isinstance(second, kind) for kind in kinds)

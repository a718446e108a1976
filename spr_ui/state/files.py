"""A file that a visitor has brought."""

from dataclasses import KW_ONLY, dataclass, field
from itertools import count


@dataclass(frozen=True, eq=False)
class File:
    """An upload, or pasted text. It lives in its visitor's session and nowhere else.

    Attributes:
        is_typed: Whether it was pasted, and so has no name of its own.
        serial: Greater for a file that came later.
    """

    name: str
    content: bytes
    _: KW_ONLY
    is_typed: bool = False
    serial: int = field(default_factory=count().__next__)

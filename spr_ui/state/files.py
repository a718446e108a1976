"""A file that a visitor has brought."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class File:
    """An upload, or pasted text. It lives in its visitor's session and nowhere else."""

    name: str
    content: bytes

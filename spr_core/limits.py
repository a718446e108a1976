"""The limits past which input is refused."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """Upper bounds on what one request may ask for."""

    epsilon: int = 50
    symbols: int = 1_000_000
    upload_mb: int = 50
    reference_ratios: int = 2_000
    program_symbols: int = 14
    link_characters: int = 4_000


LIMITS = Limits()

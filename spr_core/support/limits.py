"""The limits past which input is refused, and the settings with which a host changes them."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace

# The most entries of a matrix that is written out in full.
MAX_CELLS = 2_000_000
# The server with no visitor takes the first, and works from the second. The third holds every
# limit at its default.
_IDLE_MB, _MIN_MEMORY_MB, _ROOMY_MB = 300, 512, 3_500


@dataclass(frozen=True)
class Limits:
    """Upper bounds on what visitors may ask for.

    A host may lower each. Those with a `maximum` may be raised too, since they depend on the host.
    Those that are `scaled` shrink with `memory_mb`, the memory that the server may use.
    """

    epsilon: int = 50
    symbols: int = field(default=1_000_000, metadata={"scaled": True})
    upload_mb: int = field(default=50, metadata={"scaled": True})
    workbook_mb: int = field(default=250, metadata={"scaled": True})
    reference_ratios: int = 2_000
    formula_characters: int = 200
    program_symbols: int = 14
    link_characters: int = 4_000
    all_uploads_mb: int = field(default=1_000, metadata={"maximum": 1_000_000, "scaled": True})
    polls: int = 1_000
    daily_polls: int = field(default=40, metadata={"maximum": 1_000_000})
    poll_reports: int = 100_000
    poll_days: int = 90
    poll_guesses: int = 600
    memory_mb: int | None = None

    @property
    def _memory_share(self) -> float:
        return ((self.memory_mb or _ROOMY_MB) - _IDLE_MB) / (_ROOMY_MB - _IDLE_MB)

    def scaled(self, default: int) -> int:
        """Return the part of a default size that the memory has room for, to two digits.

        >>> Limits(memory_mb=690).scaled(1_000_000), Limits(memory_mb=64_000).scaled(50)
        (120000, 50)
        """
        share = self._memory_share
        return default if share >= 1 else max(int(float(f"{default * share:.2g}")), 1)

    @property
    def sessions_mb(self) -> int:
        """What all visitors may hold together, with or without uploads."""
        return max(10 * round(100 * self._memory_share), self.all_uploads_mb)


def _whole_number(environment: Mapping[str, str], name: str, low: int, high: int) -> int | None:
    text = environment.get(name, "").strip()
    if text and not (text.isdecimal() and low <= int(text) <= high):
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {text!r}.")
    return int(text) if text else None


def read_limits(environment: Mapping[str, str]) -> Limits:
    """Apply settings such as SPR_MAX_UPLOAD_MB=5. One that is wrong stops the program."""
    limits = Limits(memory_mb=_whole_number(environment, "SPR_MEMORY_MB", _MIN_MEMORY_MB, 10**9))
    chosen = {}
    for limit in fields(Limits):
        if isinstance(default := limit.default, int):
            name, maximum = f"SPR_MAX_{limit.name.upper()}", limit.metadata.get("maximum", default)
            fitting = limits.scaled(default) if "scaled" in limit.metadata else default
            chosen[limit.name] = _whole_number(environment, name, 1, maximum) or fitting
    return replace(limits, **chosen)


LIMITS = read_limits(os.environ)

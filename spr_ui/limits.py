"""The host's limits. The first import reads the `SPR_` settings, and hands them to the library."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from spr_core.support.limits import Limits, set_limits

# What the site that computes takes, in a visitor's browser: answers, and bytes of a file.
SITE_ANSWERS, SITE_BYTES = 1_000, 500_000
# The server with no visitor takes the first, and works from the second. The third holds every
# limit at its default.
_IDLE_MB, _MIN_MEMORY_MB, _ROOMY_MB = 300, 512, 3_500
# These have no setting of their own, and follow the memory.
_UNSET = ("table_columns", "table_cells")
_SCALED = ("symbols", "upload_mb", "workbook_mb", "all_uploads_mb", *_UNSET)
# A host may lower each limit. These depend on the host, and may be raised too.
_MAXIMA = {"all_uploads_mb": 1_000_000, "daily_polls": 1_000_000}


@dataclass(frozen=True)
class HostLimits(Limits):
    """Upper bounds on what visitors may ask for. `memory_mb` is what the server may use."""

    link_characters: int = 4_000
    all_uploads_mb: int = 1_000
    polls: int = 1_000
    daily_polls: int = 40
    poll_reports: int = 100_000
    poll_days: int = 90
    poll_guesses: int = 600
    memory_mb: int | None = None

    @property
    def _memory_share(self) -> float:
        return ((self.memory_mb or _ROOMY_MB) - _IDLE_MB) / (_ROOMY_MB - _IDLE_MB)

    def scaled(self, default: int) -> int:
        """Return the part of a default size that the memory has room for, to two digits.

        >>> HostLimits(memory_mb=690).scaled(1_000_000), HostLimits(memory_mb=64_000).scaled(50)
        (120000, 50)
        """
        share = self._memory_share
        return default if share >= 1 else max(int(float(f"{default * share:.2g}")), 1)

    @property
    def sessions_mb(self) -> int:
        """What all visitors may hold together, with or without uploads."""
        return max(10 * round(100 * self._memory_share), self.all_uploads_mb)


# The name of each limit that a host can set, with its setting.
SETTINGS = {
    limit.name: f"SPR_MAX_{limit.name.upper()}"
    for limit in fields(HostLimits)
    if limit.name not in (*_UNSET, "memory_mb")
}


def _whole_number(environment: Mapping[str, str], name: str, low: int, high: int) -> int | None:
    text = environment.get(name, "").strip()
    if text and not (text.isdecimal() and low <= int(text) <= high):
        raise ValueError(f"{name} must be a whole number from {low} to {high}, not {text!r}.")
    return int(text) if text else None


def read_limits(environment: Mapping[str, str]) -> HostLimits:
    """Apply settings such as SPR_MAX_UPLOAD_MB=5. One that is wrong stops the program."""
    memory_mb = _whole_number(environment, "SPR_MEMORY_MB", _MIN_MEMORY_MB, 10**9)
    defaults = HostLimits(memory_mb=memory_mb)
    chosen = {name: defaults.scaled(getattr(defaults, name)) for name in _SCALED}
    for name, setting in SETTINGS.items():
        maximum = _MAXIMA.get(name, getattr(defaults, name))
        if given := _whole_number(environment, setting, 1, maximum):
            chosen[name] = given
    return replace(defaults, **chosen)


LIMITS = read_limits(os.environ)
set_limits(LIMITS)

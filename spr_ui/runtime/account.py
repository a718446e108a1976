"""The one account of the server's memory: what each visitor holds, and what heavy work reserves.

Nothing large is kept, and no heavy work starts, before the account has said that it fits.
"""

import threading
from dataclasses import dataclass
from weakref import WeakSet

from spr_core.support.errors import MemoryLimitError
from spr_ui.limits import LIMITS, HostLimits
from spr_ui.runtime import memory

MB = 2**20
# A visit may grow by this much even on a full server, so that whoever is in can go on working.
_SLACK_BYTES = MB
# Of the server's memory. The rest is for the pages that are drawn beside heavy work.
_WORK_SHARE = 0.95


class NoRoomError(MemoryLimitError):
    """Something that was not kept, or not begun, since the account has no room for it."""


@dataclass(eq=False)
class Charge:
    """The bytes of a visit, or of a file on its way. They count while something refers to this.

    Attributes:
        session: Streamlit's name for the visit.
        size: All that it holds.
        has_files: Whether that includes an upload, so that it counts against their limit too.
        granted: The size for which the account last had room, or 0 before it has had any.
        is_embedded: Whether its page is in a frame, where a browser may withhold cookies.
    """

    session: str = ""
    size: int = 0
    has_files: bool = False
    granted: int = 0
    is_embedded: bool = False


class Account:
    """The charges and the reservations of one process."""

    def __init__(self, limits: HostLimits) -> None:
        self.limits = limits
        self._lock = threading.RLock()
        self._charges: WeakSet[Charge] = WeakSet()
        self._reserved: dict[object, int] = {}

    @property
    def charges(self) -> list[Charge]:
        """Every charge that counts."""
        with self._lock:
            return list(self._charges)

    def held(self, files_only: bool = False) -> int:
        """Return the total of all charges, or of those with uploads."""
        return sum(each.size for each in self.charges if each.has_files or not files_only)

    def is_embedded(self, session: str) -> bool:
        """Say whether a session's page is in a frame."""
        return any(each.is_embedded and each.session == session for each in self.charges)

    @property
    def is_crowded(self) -> bool:
        """Whether visitors hold too much to keep the visits of those who have left."""
        return self.held() > self.limits.scaled(500) * MB

    def grant(self, charge: Charge, size: int, has_files: bool) -> None:
        """Let a charge have a new size, or raise `NoRoomError` and change nothing."""
        with self._lock:
            if not (reason := self._refusal(charge, size, has_files)):
                charge.granted = size
            elif not charge.granted or size > max(charge.granted + _SLACK_BYTES, charge.size):
                raise NoRoomError(reason)
            self.record(charge, size, has_files)

    def record(self, charge: Charge, size: int, has_files: bool) -> None:
        """Note what a charge holds already, as when it has let something go."""
        with self._lock:
            charge.size, charge.has_files = size, has_files
            charge.granted = min(charge.granted, size)
            self._charges.add(charge)

    def _refusal(self, charge: Charge, size: int, has_files: bool) -> str:
        for files_only in (True, False) if has_files else (False,):
            megabytes = self.limits.all_uploads_mb if files_only else self.limits.sessions_mb
            limit = megabytes * MB
            # The last tenth is for small visits, so that a few large ones cannot shut a class out.
            room = limit if size <= max(limit // 100, MB // 2) else limit * 9 // 10
            own = charge.size if charge.has_files or not files_only else 0
            if self.held(files_only) - own + size <= room:
                continue
            subject = "file" if has_files else "scenario"
            sharers = "all visitors' files" if files_only else "all visitors"
            facts = f"it needs {size / MB:,.1f} MB of memory, and {sharers} share {megabytes:,} MB"
            smaller = "keep only the columns that you need" if has_files else "use fewer answers"
            if size > room:
                return f"This {subject} is too large for this server: {facts}. Please {smaller}."
            return (
                f"The server has no room for this {subject} now: {facts}, most of which is in use. "
                f"Try again in a few minutes, or {smaller}."
            )
        return ""

    def reserve(self, job: object, peak: int) -> bool:
        """Set aside what a job expects to need beyond what it has now, if that fits.

        The memory in use is measured. It includes a part of each other job's peak, which is so
        counted twice: nobody knows how much of that is still to come.
        """
        limit = self.limits.memory_mb
        in_use = 0 if limit is None else memory.memory_in_use()
        with self._lock:
            self.release(job)
            wanted = in_use + sum(self._reserved.values()) + peak
            if fits := limit is None or wanted <= _WORK_SHARE * limit * MB:
                self._reserved[job] = peak
            return fits

    def release(self, job: object) -> None:
        """Give up a job's reservation."""
        with self._lock:
            self._reserved.pop(job, None)

    def too_heavy(self, peak: int) -> NoRoomError:
        """Return the error for work that does not fit even when it runs alone."""
        return NoRoomError(
            f"The server has no room for this work now: it needs about {peak / MB:,.0f} MB, and "
            f"too much of the server's {self.limits.memory_mb:,} MB of memory is in use. "
            f"{memory.ADVICE}"
        )


ACCOUNT = Account(LIMITS)

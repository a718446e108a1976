"""A poll's code and its teacher's key, and the rate limits on guessing codes and opening polls."""

import hashlib
import ipaddress
import math
import re
import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cachetools import LRUCache

from spr_core.support.errors import InputError, counted

# No vowels, so that a code spells no word, and nothing that a projector could blur into 0 or 1.
_ALPHABET, _LENGTH = "23456789BCDFGHJKMNPQRSTVWXZ", 7
_CODE = re.compile(f"[{_ALPHABET}]{{{_LENGTH}}}")
_KEY = re.compile("[0-9a-f]{32}")
_BUCKETS = 1024
_SALT = secrets.token_hex(16)
_DAY_SECONDS = 24 * 3600


def new_code() -> str:
    """Draw one of 10^10 codes."""
    return "".join(secrets.choice(_ALPHABET) for _ in range(_LENGTH))


def read_code(text: str) -> str | None:
    """Return the code that someone typed, if the text could be one.

    >>> read_code(" bcd-23 45"), read_code("BCD234")
    ('BCD2345', None)
    """
    code = re.sub(r"[\s-]", "", text).upper()
    return code if _CODE.fullmatch(code) else None


def new_key() -> str:
    """Draw a teacher's key of 128 bits."""
    return secrets.token_hex(16)


def read_key(text: str) -> str | None:
    """Return the key in a recovery link, or a key given alone, if the text could be one."""
    key = text.strip().rpartition("#")[2]
    return key if _KEY.fullmatch(key) else None


def digest(*parts: str) -> bytes:
    """Hash a key or a token. Both are random and long, so a fast hash is enough."""
    return hashlib.sha256(":".join(parts).encode()).digest()[:16]


def _bucket(client: str) -> int:
    """Map a client's address to one of 1,024 buckets, so that no address need be kept."""
    try:
        address = ipaddress.IPv6Address(client)
    except ValueError:
        pass
    else:  # one subscriber holds a whole /64
        client = str(address.ipv4_mapped or address.packed[:8].hex())
    return int.from_bytes(digest(_SALT, client)) % _BUCKETS


class GuessLimit:
    """Limits the different codes that one client may try in a minute.

    Past the limit a right code is refused too, or the refusal would tell right from wrong. But a
    code that the client has reached before stays open to it, so that one guesser cannot shut out a
    class that shares an address.
    """

    def __init__(self, limit: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._limit, self._clock = limit, clock
        self._since = clock()
        self._tried: defaultdict[int, set[str]] = defaultdict(set)
        self._reached: LRUCache[str, int] = LRUCache(10_000)  # a bit for each bucket

    def allows(self, client: str, code: str) -> bool:
        """Count a try, and say whether the code may be looked up."""
        if self._clock() - self._since >= 60:
            self._since = self._clock()
            self._tried.clear()
        bucket = _bucket(client)
        if self._reached.get(code, 0) >> bucket & 1:
            return True
        tried = self._tried[bucket]
        if len(tried) < self._limit:
            tried.add(code)
        return code in tried

    def reached(self, client: str, code: str) -> None:
        """Note that a code was right."""
        self._reached[code] = self._reached.get(code, 0) | 1 << _bucket(client)


class OpeningLimit:
    """Limits the polls that one client may open in any 24 hours."""

    def __init__(self, limit: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._limit, self._clock = limit, clock
        self._lock = threading.Lock()
        self._opened: defaultdict[int, list[float]] = defaultdict(list)

    @contextmanager
    def opening(self, client: str) -> Iterator[None]:
        """Count a poll against the client, unless the block fails to open it.

        Raises:
            InputError: The client has opened its most polls.
        """
        with self._lock:
            now, times = self._clock(), self._opened[_bucket(client)]
            times[:] = [at for at in times if now - at < _DAY_SECONDS]
            if len(times) >= self._limit:
                hours = math.ceil((times[0] + _DAY_SECONDS - now) / 3600)
                raise InputError(
                    f"This server lets one network address open {counted(self._limit, 'poll')} a "
                    f"day, and yours has reached that limit. Try again in {counted(hours, 'hour')}."
                )
            times.append(now)
        try:
            yield
        except InputError:
            with self._lock:
                times.remove(now)
            raise

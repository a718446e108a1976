"""The code that lets one vote, the key that lets one manage, and the limit on guessing."""

import hashlib
import ipaddress
import re
import secrets
import time
from collections import defaultdict
from collections.abc import Callable

from cachetools import LRUCache

# No vowels, so that a code spells no word, and nothing that a projector could blur into 0 or 1.
_ALPHABET, _LENGTH = "23456789BCDFGHJKMNPQRSTVWXZ", 7
_CODE = re.compile(f"[{_ALPHABET}]{{{_LENGTH}}}")
_KEY = re.compile("[0-9a-f]{32}")
_BUCKETS = 1024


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


class GuessLimit:
    """Limits the different codes that one client may try in a minute.

    Past the limit a right code is refused too, or the refusal would tell right from wrong. But a
    code that the client has reached before stays open to it, so that one guesser cannot shut out a
    class that shares an address. No address is kept: each falls into one of 1,024 buckets.
    """

    def __init__(self, most: int, clock: Callable[[], float] = time.monotonic) -> None:
        self._most, self._clock = most, clock
        self._salt = secrets.token_hex(16)
        self._since = clock()
        self._tried: defaultdict[int, set[str]] = defaultdict(set)
        self._reached: LRUCache[str, int] = LRUCache(10_000)  # a bit for each bucket

    def allows(self, client: str, code: str) -> bool:
        """Count a try, and say whether the code may be looked up."""
        if self._clock() - self._since >= 60:
            self._since = self._clock()
            self._tried.clear()
        bucket = self._bucket(client)
        if self._reached.get(code, 0) >> bucket & 1:
            return True
        tried = self._tried[bucket]
        if len(tried) < self._most:
            tried.add(code)
        return code in tried

    def reached(self, client: str, code: str) -> None:
        """Note that a code was right."""
        self._reached[code] = self._reached.get(code, 0) | 1 << self._bucket(client)

    def _bucket(self, client: str) -> int:
        try:
            address = ipaddress.IPv6Address(client)
        except ValueError:
            pass
        else:  # one subscriber holds a whole /64
            client = str(address.ipv4_mapped or address.packed[:8].hex())
        return int.from_bytes(digest(self._salt, client)) % _BUCKETS

"""Find the least whole number that is enough."""

from bisect import bisect_left
from collections.abc import Callable


def least_enough(enough: Callable[[int], bool], start: int, most: int) -> int | None:
    """Search from 1 to `most`, doubling from `start` first, because large trials cost the most."""
    low, high = 0, min(start, most)
    while not enough(high):
        if high == most:
            return None
        low, high = high, min(2 * high, most)
    return bisect_left(range(high), True, low + 1, key=enough)

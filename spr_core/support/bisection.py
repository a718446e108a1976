"""Binary search for the smallest whole number that meets a condition."""

from collections.abc import Callable


def smallest_sufficient(suffices: Callable[[int], bool], start: int, maximum: int) -> int | None:
    """Search from 1 to `maximum`, doubling from `start` first, as large trials cost the most."""
    low, high = 0, min(start, maximum)
    while not suffices(high):
        if high == maximum:
            return None
        low, high = high, min(2 * high, maximum)
    while high - low > 1:  # not `bisect`, whose indices end at 2^63
        middle = (low + high) // 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high

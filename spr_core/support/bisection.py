"""Search an interval: for the least whole number that suffices, and for a root."""

from collections.abc import Callable


def smallest_sufficient(suffices: Callable[[int], bool], start: int, maximum: int) -> int | None:
    """Search from 1 to `maximum`, doubling from `start` first, as large trials cost the most."""
    low, high = 0, min(start, maximum)
    while not suffices(high):
        if high == maximum:
            return None
        low, high = high, min(2 * high, maximum)
    return first_true(suffices, high, low + 1)


def first_true(holds: Callable[[int], bool], end: int, start: int = 0) -> int:
    """Return the least whole number from `start` at which a condition holds, or else `end`.

    `bisect` would do, but its indices end at 2³¹ in a browser.
    """
    while start < end:
        middle = (start + end) // 2
        start, end = (start, middle) if holds(middle) else (middle + 1, end)
    return end


def root_between(
    function: Callable[[float], float], low: float, high: float, tolerance: float
) -> float:
    """Find where a function changes sign between two points, by Chandrupatla's method.

    It interpolates where three points show that to be safe, and bisects elsewhere.

    >>> round(root_between(lambda x: x * x - 2, 0, 2, 1e-12), 10)
    1.4142135624
    """
    new, at_new, far, at_far = high, function(high), low, function(low)
    share = 0.5
    while at_new and at_far and abs(far - new) > 2 * tolerance:
        least = tolerance / abs(far - new)
        point = new + min(max(share, least), 1 - least) * (far - new)
        if point in (new, far):  # no float lies between them
            break
        value = function(point)
        if (value > 0) == (at_new > 0):
            old, at_old = new, at_new
        else:
            old, at_old, far, at_far = far, at_far, new, at_new
        new, at_new, share = point, value, 0.5
        across, up = (new - far) / (old - far), (at_new - at_far) / (at_old - at_far)
        if up * up < across and (1 - up) ** 2 < 1 - across:
            to_far = at_new / (at_far - at_new) * at_old / (at_far - at_old)
            to_old = at_new / (at_old - at_new) * at_far / (at_old - at_far)
            share = to_far + (old - new) / (far - new) * to_old
    return new if abs(at_new) < abs(at_far) else far

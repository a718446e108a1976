"""Huber's least favourable pair, for hypotheses that are only roughly known.

The optimum for this pair is the mechanism whose worst case is best, when each true distribution
lies within η of its hypothesis in total variation. docs/mathematics.md has the proof.
"""

from bisect import bisect_left
from dataclasses import replace
from fractions import Fraction

import numpy as np

from spr_core.model.alphabet import Alphabet
from spr_core.support.arrays import Floats
from spr_core.support.thresholds import threshold_text

# A class this close to the clipped ratio is on it, and must not be split from it by rounding.
_ON_THE_CLIP = 1e-12


def _mass(alphabet: Alphabet, start: int, end: int) -> list[float]:
    """Return P0, P1 and P0 − P1 of the classes between two cuts."""
    parts = (alphabet.sums[end] - alphabet.sums[start]).tolist()
    return [parts[at] + parts[at + 1] for at in (0, 2, 4)]


def meeting_tolerance(alphabet: Alphabet) -> float:
    """Return half the total variation: from this tolerance on, one distribution fits both."""
    return abs(_mass(alphabet, 0, int(alphabet.tilts.searchsorted(0.0)))[2]) / 2


def meeting_text(alphabet: Alphabet) -> str:
    """Write that tolerance rounded up. The balls meet at it, and within rounding of it too."""
    meeting = meeting_tolerance(alphabet)
    return threshold_text(meeting, margin=-min(2.0**-52, 1e-10 * meeting))


def least_favourable(alphabet: Alphabet, tolerance: float) -> Alphabet:
    """Move a mass of η toward the other hypothesis, which clips the ratio at both ends.

    Each clipped end becomes one class, and the symbols keep their order. Where the two balls meet,
    both distributions become their midpoint, and there is one class.
    """
    if tolerance == 0:
        return alphabet
    if meeting_tolerance(alphabet) - tolerance <= min(2.0**-51, 1e-9 * tolerance):
        sums = np.array([[0.0, 0, -1, 0, 0, 0], [1, 0, 0, 0, 0, 0]])
        starts = alphabet.starts[[0, -1]]
        return replace(alphabet, starts=starts, tilts=np.zeros(1), sums=sums, tolerance=tolerance)
    tilts, top = alphabet.tilts, alphabet.classes

    def low_tilt(cut: int) -> float:
        first, _, gap = _mass(alphabet, 0, cut)
        return (gap + 2 * tolerance) / (max(first, 0) + tolerance)

    def high_tilt(cut: int) -> float:
        _, second, gap = _mass(alphabet, cut, top)
        return (gap - 2 * tolerance) / (max(second, 0) + tolerance)

    # An end takes in classes for as long as the next one is more extreme than the end so far.
    below, above = int(tilts.searchsorted(0.0)), int(tilts.searchsorted(0.0, "right"))
    near = 1 - _ON_THE_CLIP
    low = bisect_left(range(below), True, 1, key=lambda cut: tilts[cut] > near * low_tilt(cut))
    high = top - bisect_left(
        range(top - above), True, 1, key=lambda n: tilts[top - n - 1] < near * high_tilt(top - n)
    )

    # The classes between the ends keep their running sums, so only the two outer rows change.
    sums = alphabet.sums[low - 1 : high + 2].copy()
    starts = alphabet.starts[low - 1 : high + 2].copy()
    sums[0], sums[-1] = (_shifted(alphabet.sums[cut], tolerance) for cut in (0, top))
    starts[0], starts[-1] = 0, alphabet.symbols
    clipped = np.concatenate(([low_tilt(low)], tilts[low:high], [high_tilt(high)]))
    return replace(alphabet, starts=starts, tilts=clipped, sums=sums, tolerance=tolerance)


def _shifted(row: Floats, tolerance: float) -> list[float]:
    """Add (−η, η, −2η) to a row of running sums, each of which stays exact as two doubles."""
    shifted = []
    for at, factor in ((0, -1), (2, 1), (4, -2)):
        total = Fraction(row[at]) + Fraction(row[at + 1]) + factor * Fraction(tolerance)
        shifted += [float(total), float(total - Fraction(float(total)))]
    return shifted

"""Cut a row of masses into bins of about equal mass."""

import heapq

import numpy as np

from spr_core.support.arrays import Flags, Floats, Indices

_EDGE_SLACK = 1e-9  # of a bin, so that rounding cannot drop a value on an edge into the bin below


def slot_starts(places: Floats, bins: int) -> Indices:
    """Cut 0 to 1 into equal slots, and return the first of the rising places in each used one."""
    slots = np.minimum(np.floor(places * bins + _EDGE_SLACK), bins - 1)
    return np.flatnonzero(np.diff(slots, prepend=-1))


def equal_mass_starts(mass: Floats, bins: int) -> Indices:
    """Return where each bin starts.

    A value that is heavier than a bin would leave the bins beside it empty. It then takes one bin,
    and the other values share the rest.

    >>> equal_mass_starts(np.array([90.0, 1, 1, 1, 1]), 3).tolist()
    [0, 1, 3]
    """
    starts = slot_starts((mass.cumsum() - mass / 2) / (mass.sum() or 1), bins)
    if len(starts) >= min(bins, int(np.count_nonzero(mass))):
        return starts
    heavy = _heavy(mass, bins)
    if not heavy.any():
        return starts
    ends = np.flatnonzero(np.diff(~heavy, prepend=False, append=False)).reshape(-1, 2).tolist()
    runs = [mass[first:end] for first, end in ends]
    shares = _share_out(runs, bins - int(np.count_nonzero(heavy)))
    inner = (
        first + equal_mass_starts(run, share)
        for (first, _), run, share in zip(ends, runs, shares, strict=True)
    )
    return np.sort(np.concatenate([np.flatnonzero(heavy), *inner]))


def _heavy(mass: Floats, bins: int) -> Flags:
    """Mark the values that fill a bin alone, while each run between them can still have one."""
    heavy = np.zeros(len(mass), dtype=bool)
    order = np.argsort(-mass, kind="stable")
    rests = mass[order][::-1].cumsum()[::-1]  # summed from the lightest, so that none is lost
    needed = 1
    for taken, at in enumerate(order[:bins].tolist()):
        if not mass[at] or mass[at] * (bins - taken) < rests[taken] * (1 - _EDGE_SLACK):
            break
        needed += sum(0 <= near < len(mass) and not heavy[near] for near in (at - 1, at + 1))
        if needed > bins:
            break
        heavy[at] = True
    return heavy


def _share_out(runs: list[Floats], bins: int) -> list[int]:
    """Give each run a bin, and each further one to the run whose bins are then the heaviest."""
    shares, masses = [1] * len(runs), [float(run.sum()) for run in runs]
    room = [int(np.count_nonzero(run)) for run in runs]
    queue = [(-mass, at) for at, mass in enumerate(masses) if room[at] > 1]
    heapq.heapify(queue)
    for _ in range(bins - len(runs)):
        if not queue:
            break
        _, at = heapq.heappop(queue)
        shares[at] += 1
        if shares[at] < room[at]:
            heapq.heappush(queue, (-masses[at] / shares[at], at))
    return shares

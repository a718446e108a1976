"""The best partition at a fixed price for each block.

Clamped scores are Monge (docs/mathematics.md, “The clamped score”), so this is the concave
least-weight subsequence problem. Once a later cut overtakes an earlier one as the start of the
last block, it stays ahead, and a queue of leaders solves it (Hirschberg and Larmore, 1987).
"""

import numpy as np

from spr_core.compiled.jit import compiled, inlined
from spr_core.compiled.scores import Score, output_score
from spr_core.compiled.sums import block_column
from spr_core.support.arrays import Floats, Indices


@inlined
def clamped_score(
    sums: Floats, tangents: Floats, expm1_eps: float, score: Score, start: int, end: int
) -> float:
    """Score classes start to end − 1 by the best tangent that lies between their neighbours.

    Row j + 1 of `tangents` is class j's tilt and the two coefficients of its tangent.
    """
    u, v, gap = block_column(sums, start, end, expm1_eps)
    # Noise pulls a block's ratio toward 1, so only the neighbour on that side can be passed.
    if gap > 0:
        row = np.uintp(start)
        if gap < tangents[row, 0] * v:
            return float(tangents[row, 1] * v + tangents[row, 2] * gap)
    else:
        row = np.uintp(end + 1)
        if gap > tangents[row, 0] * u:
            return float(tangents[row, 1] * u - tangents[row, 2] * gap)
    return output_score(score, u, v, gap)


@compiled
def best_at_price(
    sums: Floats, tangents: Floats, expm1_eps: float, score: Score, allowed: Indices, price: float
) -> Indices:
    """Return the cuts, among those allowed, that maximise Σ (clamped score − price)."""
    size = len(allowed)
    best, lead_total = np.empty(size), np.empty(size)
    parent, leader = np.empty(size, np.int32), np.empty(size, np.int32)
    lead_from = np.empty(size, np.int32)

    def through(cut: int, end: int) -> float:
        a, b = np.uintp(cut), np.uintp(end)
        return float(best[a]) + clamped_score(
            sums, tangents, expm1_eps, score, allowed[a], allowed[b]
        )

    best[0], leader[0], lead_from[0] = 0.0, 0, 0
    head = tail = 0
    for new in range(1, size):
        if head < tail and lead_from[head + 1] <= new:
            head += 1
        parent[new] = leader[head]
        reached = lead_total[head] if lead_from[head] == new else through(leader[head], new)
        best[new] = reached - price
        if new == size - 1:
            break

        # Bracket the first end at which the new cut leads: it loses at `lose`, wins at `win`.
        lose, win, win_total = new, size, 0.0
        while tail >= head:
            end = max(lead_from[tail], new + 1)
            total = through(new, end)
            if total <= (
                lead_total[tail] if end == lead_from[tail] else through(leader[tail], end)
            ):
                lose = end
                break
            win, win_total = end, total
            tail -= 1

        # That end is usually next to the last one found, so gallop out from there. After a cut
        # that never leads, the next seldom does, and one look at the far end shows it.
        downward = win < size
        step = 1 if downward or leader[tail] == new - 1 else size
        while win - lose > 1:
            if win == size:
                end = min(lose + step, size - 1)
            elif downward:
                end = max(win - step, (lose + win) // 2)
            else:
                end = (lose + win) // 2
            step *= 2
            total = through(new, end)
            if total > through(leader[tail], end):
                win, win_total = end, total
            else:
                lose = end
        if win < size:
            tail += 1
            leader[tail], lead_from[tail], lead_total[tail] = new, win, win_total

    blocks, at = 0, size - 1
    while at:
        blocks, at = blocks + 1, parent[at]
    cuts, at = np.zeros(blocks + 1, np.intp), size - 1
    for block in range(blocks, 0, -1):
        cuts[block], at = allowed[at], parent[at]
    return cuts
